//! Small tables, and their forms: CSV, Markdown, LaTeX and plain text.

mod latex;
mod summary;
mod text;

pub use summary::summarise;

use std::borrow::Cow;

use polars::prelude::{Column, DataFrame};

use super::runs::write_csv;
use crate::digits::significant;
use crate::failure::Fallible;

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Count(usize),
    Real(Option<f64>),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Text(_) => None,
            Self::Count(count) => Some(count as f64),
            Self::Real(real) => real,
        }
    }

    /// On one line, with numbers rounded. A dash is for what is unknown.
    pub fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.replace(char::is_control, " "),
            Self::Count(count) => count.to_string(),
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
    /// What it shows, in a computed sentence.
    pub finding: Option<String>,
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

    pub fn headings(&self) -> Vec<String> {
        self.columns.iter().map(|name| name.replace("ci_", "95% ").replace('_', " ")).collect()
    }

    pub fn is_text(&self, column: usize) -> bool {
        self.rows.first().is_none_or(|row| matches!(row[column], Cell::Text(_)))
    }

    /// Through Polars, with every digit.
    pub fn csv(&self) -> Fallible<Vec<u8>> {
        let column = |(at, name): (usize, &String)| {
            let cells = self.rows.iter().map(|row| &row[at]);
            match self.rows.first().map(|row| &row[at]) {
                Some(Cell::Real(_)) => Column::new(name.into(), cells.map(Cell::number).collect::<Vec<_>>()),
                Some(Cell::Count(_)) => Column::new(
                    name.into(),
                    cells.map(|cell| cell.number().map(|count| count as i64)).collect::<Vec<_>>(),
                ),
                _ => Column::new(
                    name.into(),
                    cells.map(|cell| Some(cell.shown()).filter(|text| !text.is_empty())).collect::<Vec<_>>(),
                ),
            }
        };
        let mut bytes = Vec::new();
        write_csv(
            &DataFrame::new(self.rows.len(), self.columns.iter().enumerate().map(column).collect())?,
            &mut bytes,
        )?;
        Ok(bytes)
    }

    /// Each extension with its file's content.
    pub fn files(&self) -> Fallible<Vec<(&'static str, Vec<u8>)>> {
        Ok(vec![("csv", self.csv()?), ("md", self.markdown().into()), ("tex", self.latex().into())])
    }
}

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    if text.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}
