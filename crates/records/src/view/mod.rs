//! What a figure or a table is to show: a `[[figures]]` or `[[tables]]` entry.

mod colour;
mod condition;
mod validate;

pub use colour::Colour;
pub use condition::Condition;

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

impl Plot {
    /// Whether it draws y against a column x.
    pub fn has_x(self) -> bool {
        matches!(self, Self::Line | Self::Scatter)
    }

    pub fn counts_instances(self) -> bool {
        matches!(self, Self::Profile | Self::Solved)
    }
}

named! {
    /// What a table works out.
    pub enum Statistic ("statistic") {
        Summary = "summary": "The geometric mean of y, with its interval and the worst case.",
        Growth = "growth": "Tests of y against the curves of a constant, log x, log x log log x and log² x.",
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

named! {
    /// How the runs of one point of a line become its mark.
    pub enum Aggregate ("aggregate") {
        Mean = "mean": "Their geometric mean.",
        Median = "median": "Their median.",
        Max = "max": "The largest.",
        Min = "min": "The smallest.",
    }
}

named! {
    /// Where a figure's bound is drawn.
    pub enum BoundAxis ("bound_axis") {
        Own = "own": "In a strip above the data, on a scale of its own.",
        Same = "same": "Among the data.",
    }
}

named! {
    /// Where a figure's legend stands. The corners are those of the first panel.
    pub enum LegendPlace ("place for the legend") {
        Above = "above": "Above the panels.",
        Below = "below": "Below the panels.",
        TopLeft = "top-left": "In that corner.",
        TopRight = "top-right": "In that corner.",
        BottomLeft = "bottom-left": "In that corner.",
        BottomRight = "bottom-right": "In that corner.",
        None = "none": "Nowhere.",
    }
}

/// A limit, which may be "auto"; or a reference line, which may be a column.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected a finite number, or a name in quotation marks"
)]
pub enum NumberOrName {
    Number(f64),
    Name(String),
}

impl NumberOrName {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Number(number) => Some(number),
            Self::Name(_) => None,
        }
    }

    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Number(_) => None,
            Self::Name(name) => Some(name),
        }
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
    /// The author's colours, by series.
    pub colors: BTreeMap<String, Colour>,
    /// The two ends of the axis, or nothing.
    pub x_limits: Vec<NumberOrName>,
    pub y_limits: Vec<NumberOrName>,
    pub x_ticks: Vec<f64>,
    pub y_ticks: Vec<f64>,
    /// Reference lines.
    #[serde(deserialize_with = "one_or_many")]
    pub x_lines: Vec<NumberOrName>,
    #[serde(deserialize_with = "one_or_many")]
    pub y_lines: Vec<NumberOrName>,
    pub aggregate: Option<Aggregate>,
    pub bound_axis: Option<BoundAxis>,
    /// Whether a figure of ratios shows the searched set; by default it does, if there is one.
    pub searched: Option<bool>,
    pub legend: Option<LegendPlace>,
    /// In points.
    pub font_size: Option<f64>,
    /// The columns that a table shows, in order; by default, all that say something.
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

/// The keys of a figure that start with `x_`, or those that start with `y_`.
pub struct AxisKeys<'a> {
    pub label: Option<&'a str>,
    pub scale: Scale,
    pub limits: &'a [NumberOrName],
    pub ticks: &'a [f64],
    pub lines: &'a [NumberOrName],
}

impl View {
    pub fn plot(&self) -> Plot {
        self.kind.unwrap_or(Plot::Line)
    }

    /// For x, then y.
    pub fn axes(&self) -> [AxisKeys<'_>; 2] {
        let [x_scale, y_scale] = match self.plot() {
            Plot::Line | Plot::Scatter => [Scale::Linear, Scale::Linear],
            Plot::Profile | Plot::Solved => [Scale::Log, Scale::Linear],
            Plot::Convergence => [Scale::Log, Scale::Log],
        };
        let x = AxisKeys {
            label: self.x_label.as_deref(),
            scale: self.x_scale.unwrap_or(x_scale),
            limits: &self.x_limits,
            ticks: &self.x_ticks,
            lines: &self.x_lines,
        };
        let y = AxisKeys {
            label: self.y_label.as_deref(),
            scale: self.y_scale.unwrap_or(y_scale),
            limits: &self.y_limits,
            ticks: &self.y_ticks,
            lines: &self.y_lines,
        };
        [x, y]
    }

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
            .chain(self.line_columns())
    }

    fn line_columns(&self) -> impl Iterator<Item = &str> {
        self.y_lines.iter().filter_map(NumberOrName::name)
    }
}
