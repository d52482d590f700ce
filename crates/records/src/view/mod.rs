//! What a figure or a table is to show: a `[[figures]]` or `[[tables]]` entry.

mod condition;
mod validate;

pub use condition::Condition;
pub use validate::ColumnKind;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use taustar_model::named;

use crate::one_or_many;

named! {
    /// What a figure draws.
    pub enum Plot ("kind of figure") {
        Line = "line": "The geometric mean of y at each x, with its range.",
        Scatter = "scatter": "A mark for each run.",
        Profile = "profile": "Dolan and Moré's performance profile of y.",
        Solved = "solved": "How many instances are solved within each y.",
        Convergence = "convergence": "Each fractional solver's certified gap against its time.",
    }
}

named! {
    /// What a table works out.
    pub enum Statistic ("statistic") {
        Summary = "summary": "The geometric mean of y, with its interval and the worst case.",
        Growth = "growth": "Fits of y against a constant, log x, log x log log x and log² x.",
        Pairs = "pairs": "Each series against one of them, instance by instance.",
        TimeToGap = "time-to-gap": "When each fractional solver reached a certified gap of 10%, 1%, 0.1% and 1e-6.",
    }
}

named! {
    /// How an axis is divided.
    pub enum Scale ("scale") {
        Linear = "linear": "Evenly.",
        Log = "log": "By powers of ten.",
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Presentation {
    pub question: Option<String>,
    pub standard_figures: bool,
    pub figures: Vec<View>,
    pub tables: Vec<View>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct View {
    pub name: String,
    pub caption: Option<String>,
    pub kind: Option<Plot>,
    pub x: Option<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub y: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub series: Vec<String>,
    #[serde(deserialize_with = "one_or_many")]
    pub facet: Vec<String>,
    /// The runs that agree in these columns make one point of a line; by default, in x.
    #[serde(deserialize_with = "one_or_many")]
    pub per: Vec<String>,
    /// The column that is drawn as the proven bound.
    pub bound: Option<String>,
    pub filter: BTreeMap<String, Condition>,
    pub x_scale: Option<Scale>,
    pub y_scale: Option<Scale>,
    pub x_label: Option<String>,
    pub y_label: Option<String>,
    /// In columns of a paper: 1 or 2.
    pub width: Option<u8>,
    /// Drawn above a figure.
    pub title: Option<String>,
    /// Whether a figure draws the growth law that fits best, and not lines between its marks.
    pub fit: bool,
    pub statistic: Option<Statistic>,
    /// For pairs, the series that the others are compared with; by default, the first.
    pub against: Option<String>,
    /// Whether a table answers the experiment's question. If none does, the first is taken.
    pub answer: bool,
    /// The author's names: of series in a figure, and of series and columns in a table.
    pub labels: BTreeMap<String, String>,
    /// The columns that a table shows, in order; by default, all.
    pub columns: Vec<String>,
    /// How many significant digits a table shows.
    pub digits: Option<u8>,
    /// Whether a table sets the best value of each comparison in bold.
    pub bold: bool,
    /// A failed run counts as this many times the time limit.
    pub penalty: Option<f64>,
    /// Added to each value before the geometric mean, and taken off after it.
    pub shift: Option<f64>,
}

impl View {
    /// The columns of `runs` that it reads.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        let lists = [&self.y, &self.series, &self.facet, &self.per];
        lists
            .into_iter()
            .flatten()
            .chain(&self.x)
            .chain(&self.bound)
            .chain(self.filter.keys())
            .map(String::as_str)
    }
}
