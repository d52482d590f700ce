//! Small tables, and their forms: CSV, Markdown, LaTeX and plain text.

mod blocks;
mod growth;
mod latex;
mod pairs;
mod summary;
mod text;
mod time_to_gap;

pub use latex::text as latex_text;

use polars::prelude::{Column, DataFrame};

use crate::observe::observe;
use crate::runs::{Runs, broken, write_csv};
use taustar_model::digits::significant;
use taustar_model::failure::Fallible;
use taustar_records::view::{Statistic, View};

#[derive(Clone, Debug)]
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

    /// On one line, with numbers rounded. A dash is for what is unknown.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.replace(char::is_control, " "),
            Self::Count(count) => count.to_string(),
            Self::UnknownCount => "–".into(),
            Self::Real(Some(f64::INFINITY)) => "∞".into(),
            Self::Real(Some(real)) if (0.1..10.0).contains(real) => format!("{real:.3}"),
            Self::Real(real) => real.map_or("–".into(), |real| significant(real, 3)),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub name: String,
    pub caption: String,
    /// Each column's name in CSV; people see it with blanks for underscores.
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// What it shows, in computed sentences.
    pub findings: Vec<String>,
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

    /// Only these columns, in this order.
    pub fn with_columns(self, names: &[&str]) -> Self {
        let places: Vec<_> = names
            .iter()
            .filter_map(|name| self.columns.iter().position(|column| column == name))
            .collect();
        let rows = self
            .rows
            .iter()
            .map(|row| places.iter().map(|&place| row[place].clone()).collect())
            .collect();
        Self {
            columns: places
                .iter()
                .map(|&place| self.columns[place].clone())
                .collect(),
            rows,
            ..self
        }
    }

    pub fn headings(&self) -> Vec<String> {
        self.columns
            .iter()
            .map(|name| name.replace("ci_", "95% ").replace('_', " "))
            .collect()
    }

    pub fn is_text(&self, column: usize) -> bool {
        self.rows
            .first()
            .is_none_or(|row| matches!(row[column], Cell::Text(_)))
    }

    /// Through Polars, with every digit.
    pub fn csv(&self) -> Fallible<Vec<u8>> {
        let column = |(at, name): (usize, &String)| {
            let cells = self.rows.iter().map(|row| &row[at]);
            match self.rows.first().map(|row| &row[at]) {
                Some(Cell::Real(_)) => {
                    Column::new(name.into(), cells.map(Cell::number).collect::<Vec<_>>())
                }
                Some(Cell::Count(_) | Cell::UnknownCount) => Column::new(
                    name.into(),
                    cells
                        .map(|cell| cell.number().map(|count| count as i64))
                        .collect::<Vec<_>>(),
                ),
                _ => Column::new(
                    name.into(),
                    cells
                        .map(|cell| Some(cell.shown()).filter(|text| !text.is_empty()))
                        .collect::<Vec<_>>(),
                ),
            }
        };
        let mut bytes = Vec::new();
        let frame = DataFrame::new(
            self.rows.len(),
            self.columns.iter().enumerate().map(column).collect(),
        );
        frame
            .and_then(|frame| write_csv(&frame, &mut bytes))
            .map_err(broken)?;
        Ok(bytes)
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
