//! What a figure or a table is to show: a `[[figures]]` or `[[tables]]` entry.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use taustar_model::digits::quoted;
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

/// A value, a list of values, or a table with any of `min`, `max` and `not`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Condition(Value);

impl Condition {
    pub fn admits(&self, cell: Option<&str>) -> bool {
        fn test(condition: &Value, cell: Option<&str>) -> bool {
            let number = cell.and_then(|cell| cell.parse::<f64>().ok());
            match condition {
                Value::Array(options) => options.iter().any(|option| test(option, cell)),
                Value::Object(parts) => parts.iter().all(|(part, operand)| match part.as_str() {
                    "not" => !test(operand, cell),
                    _ => number.zip(operand.as_f64()).is_some_and(|(number, limit)| {
                        if part == "min" {
                            number >= limit
                        } else {
                            number <= limit
                        }
                    }),
                }),
                Value::Number(wanted) => number.is_some() && number == wanted.as_f64(),
                other => cell.is_some() && cell == other.as_str(),
            }
        }
        test(&self.0, cell)
    }

    fn is_valid(&self) -> bool {
        let part_is_valid = |(part, operand): (&String, &Value)| {
            part == "not" || ["min", "max"].contains(&part.as_str()) && operand.is_number()
        };
        self.0
            .as_object()
            .is_none_or(|parts| parts.iter().all(part_is_valid))
    }
}

/// A column of `runs`, and whether it holds numbers.
pub type ColumnKind = (&'static str, bool);

impl View {
    /// Confirms the names in the entry for a "figure" or a "table", and names it if need be.
    pub fn validated(
        &self,
        what: &str,
        earlier: &[Self],
        columns: &[ColumnKind],
    ) -> Result<Self, String> {
        let mut view = self.clone();
        if view.name.is_empty() {
            view.name = format!("{what}-{}", earlier.len() + 1);
        }
        let is_file_name = view.name.len() <= 100
            && view
                .name
                .chars()
                .all(|letter| letter.is_alphanumeric() || "-_ ".contains(letter));
        if !is_file_name || earlier.iter().any(|other| other.name == view.name) {
            return Err(format!(
                "the name {} becomes a file's: it must be new, and of letters, digits, - and _",
                quoted(&view.name)
            ));
        }
        if view.kind == Some(Plot::Convergence) || view.statistic == Some(Statistic::TimeToGap) {
            // Both read the solvers' traces, and no column.
            (view.x, view.y) = (None, vec!["frac_seconds".into()]);
            view.series
                .extend(view.series.is_empty().then(|| "solver".into()));
        }
        let plots_x =
            what == "figure" && matches!(view.kind, None | Some(Plot::Line | Plot::Scatter));
        let needs_x = plots_x || view.statistic == Some(Statistic::Growth);
        if view.y.is_empty() || needs_x && view.x.is_none() {
            return Err(format!(
                "this {what} needs {}",
                if needs_x {
                    "the columns x and y"
                } else {
                    "the column y"
                }
            ));
        }
        for name in view.columns() {
            let Some((_, holds_numbers)) = columns.iter().copied().find(|column| column.0 == name)
            else {
                return Err(format!(
                    "unknown column {}; valid names: {}",
                    quoted(name),
                    columns
                        .iter()
                        .copied()
                        .map(|column| column.0)
                        .collect::<Vec<_>>()
                        .join(", ")
                ));
            };
            if !holds_numbers
                && view
                    .y
                    .iter()
                    .chain(&view.bound)
                    .chain(view.x.iter().filter(|_| what == "figure" || needs_x))
                    .any(|measured| measured == name)
            {
                return Err(format!(
                    "the column {} holds text, so it can be a series, a facet or a filter, but no axis",
                    quoted(name)
                ));
            }
        }
        if !view.filter.values().all(Condition::is_valid)
            || !matches!(view.width, None | Some(1 | 2))
        {
            return Err(
                "a filter is a value, a list, or a table of min, max and not; and width is 1 or 2"
                    .into(),
            );
        }
        // A table cannot fit growth against a text, so it has a row for each instead.
        if let Some(x) = view
            .x
            .take_if(|x| columns.iter().copied().any(|column| column == (x, false)))
        {
            view.facet.push(x);
        }
        Ok(view)
    }

    pub fn columns(&self) -> impl Iterator<Item = &str> {
        let lists = [&self.y, &self.series, &self.facet, &self.per]
            .into_iter()
            .flatten();
        lists
            .chain(&self.x)
            .chain(&self.bound)
            .chain(self.filter.keys())
            .map(String::as_str)
    }
}
