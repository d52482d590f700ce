//! Small tables, and their forms: CSV, Markdown, LaTeX and plain text.
//!
//! Each statistic has a file, and fills in its table through `blocks`. The CSV holds all of a table, for programs. The
//! other forms are for people, and show what `shown` makes of it.

mod blocks;
mod growth;
mod latex;
mod pairs;
mod shown;
mod summary;
mod text;
mod time_to_gap;

pub use shown::{ShownCell, ShownColumn};

use polars::prelude::{Column, DataFrame};
use taustar_model::failure::Fallible;
use taustar_records::view::{Statistic, View};

use self::shown::Layout;
use crate::observe::observe;
use crate::runs::{Runs, broken, write_csv};
use crate::titles::Label;

pub fn latex_text(text: &str) -> String {
    Label::text(text).latex
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Count(usize),
    UnknownCount,
    Real(Option<f64>),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Text(_) | Self::UnknownCount => None,
            Self::Count(count) => Some(count as f64),
            Self::Real(real) => real,
        }
    }
}

/// What one block of a table shows, in computed sentences.
#[derive(Clone, Debug)]
pub struct Finding {
    /// The block's name, if there are several.
    pub place: String,
    pub text: String,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub name: String,
    /// How to read it. An author's own caption is shown before this.
    caption: String,
    /// Each column's name in CSV.
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub findings: Vec<Finding>,
    /// What its view asked for in vain.
    pub warnings: Vec<String>,
    layout: Layout,
}

impl Table {
    pub fn new(caption: &str, columns: &[&str], rows: Vec<Vec<Cell>>) -> Self {
        Self {
            caption: caption.into(),
            columns: columns.iter().map(|name| name.to_string()).collect(),
            rows,
            ..Self::default()
        }
    }

    /// The table that a view asks for.
    pub fn of_view(runs: &Runs, view: &View) -> Fallible<Self> {
        let facets = observe(runs, view)?;
        Ok(match view.statistic.unwrap_or(Statistic::Summary) {
            Statistic::Summary => summary::table(&facets, view),
            Statistic::Growth => growth::table(&facets, view),
            Statistic::Pairs => pairs::table(&facets, view),
            Statistic::TimeToGap => time_to_gap::table(&facets, view),
        })
    }

    /// People see only these columns, in this order.
    pub fn showing(mut self, columns: &[&str]) -> Self {
        self.layout.chosen = columns.iter().map(|name| name.to_string()).collect();
        self
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }

    /// Through Polars, with every digit.
    pub fn csv(&self) -> Fallible<Vec<u8>> {
        let columns = (0..self.columns.len()).map(|at| self.polars_column(at));
        let frame = DataFrame::new(self.rows.len(), columns.collect()).map_err(broken)?;
        let mut bytes = Vec::new();
        write_csv(&frame, &mut bytes).map_err(broken)?;
        Ok(bytes)
    }

    fn polars_column(&self, at: usize) -> Column {
        let name = self.columns[at].as_str().into();
        let cells = self.rows.iter().map(|row| &row[at]);
        match self.rows.first().map(|row| &row[at]) {
            Some(Cell::Real(_)) => Column::new(name, cells.map(Cell::number).collect::<Vec<_>>()),
            Some(Cell::Count(_) | Cell::UnknownCount) => {
                let counts = cells.map(|cell| cell.number().map(|count| count as i64));
                Column::new(name, counts.collect::<Vec<_>>())
            }
            _ => {
                let texts =
                    cells.map(|cell| Some(cell.shown(None)).filter(|text| !text.is_empty()));
                Column::new(name, texts.collect::<Vec<_>>())
            }
        }
    }

    /// Each extension with its file's content.
    pub fn files(&self) -> Fallible<Vec<(&'static str, Vec<u8>)>> {
        Ok(vec![
            ("csv", self.csv()?),
            ("md", self.markdown().into()),
            ("tex", self.latex().into()),
        ])
    }
}
