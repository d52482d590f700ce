//! An experiment's table, for Rust.

use taustar_model::error::{Error, Result};
use taustar_report::Runs;

use super::report::Report;

/// The table `runs` of an experiment. It is also in the folder's `runs.parquet`, for Polars and other tools.
#[derive(Clone)]
pub struct Results {
    runs: Runs,
    problems: Vec<String>,
    warnings: Vec<String>,
}

impl Results {
    pub(super) fn new(report: Report, warnings: Vec<String>) -> Self {
        Self {
            runs: report.runs,
            problems: report.problems,
            warnings,
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.runs.len()
    }

    /// The columns' names.
    pub fn columns(&self) -> Vec<&str> {
        self.runs.columns()
    }

    /// A column as numbers. What is not known is `None`.
    pub fn numbers(&self, column: &str) -> Result<Vec<Option<f64>>> {
        Ok(self.runs.numbers(self.existing(column)?)?)
    }

    /// A column as texts.
    pub fn texts(&self, column: &str) -> Result<Vec<Option<String>>> {
        Ok(self.runs.texts(self.existing(column)?)?)
    }

    /// Failed checks, violated claims and crashes, for which `taustar run` would exit with 1.
    pub fn problems(&self) -> &[String] {
        &self.problems
    }

    /// What `taustar run` would warn of.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn existing<'a>(&self, column: &'a str) -> Result<&'a str> {
        if self.columns().contains(&column) {
            return Ok(column);
        }
        let valid = self.columns().into_iter().map(String::from).collect();
        Err(Error::UnknownName {
            what: "column",
            name: column.into(),
            valid,
        })
    }
}

impl std::fmt::Debug for Results {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Results")
            .field("rows", &self.rows())
            .field("problems", &self.problems)
            .finish()
    }
}
