//! The observations that a view selects from `runs`, sorted into facets and series.

use rustc_hash::{FxHashMap, FxHashSet};

use super::runs::{Runs, Trace};
use crate::titles::title;
use taustar_model::failure::Fallible;
use taustar_records::Ending;
use taustar_records::view::View;

/// How a run ended. An infeasible instance counts as skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Skipped,
    #[default]
    Solved,
    Failed,
}

/// One run's values. Only a solved run can have a y, which is infinite for a positive cost against 0.
#[derive(Clone, Debug, Default)]
pub struct Observation {
    pub instance: usize,
    /// The point of a line that it belongs to.
    pub point: usize,
    pub state: State,
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub bound: Option<f64>,
    pub trace: Trace,
}

#[derive(Default)]
pub struct Series {
    /// Its value in each series column; with several y, the y's title comes first.
    pub values: Vec<String>,
    pub label: String,
    pub origin: Option<MethodOrigin>,
    pub observations: Vec<Observation>,
}

/// The method that a series is of, and whose that is.
pub struct MethodOrigin {
    method: String,
    pub whose: String,
}

impl Series {
    /// The label, with whose method it is.
    pub fn legend(&self) -> String {
        let Some(MethodOrigin { method, whose }) = &self.origin else {
            return self.label.clone();
        };
        let mut words: Vec<String> = self.label.split(' ').map(String::from).collect();
        if let Some(word) = words
            .iter_mut()
            .rfind(|word| word.trim_end_matches([',', ':']) == method)
        {
            word.insert_str(method.len(), &format!(" ({whose})"));
        }
        words.join(" ")
    }
}

pub struct Facet {
    pub values: Vec<String>,
    pub label: String,
    pub series: Vec<Series>,
}

/// A column's value is shared by several rows unless it belongs to the set. Returns the column
/// that says whether it was found, and the columns that tell its measurements on one instance apart.
fn level(column: &str) -> (&'static str, &'static [&'static str]) {
    match column {
        _ if column.starts_with("frac_") || column == "target_gap" => ("frac_status", &["solver"]),
        _ if column.starts_with("exact_") || ["optimum", "gap"].contains(&column) => {
            ("exact_status", &[])
        }
        "tau" | "tau_star" | "vertices" | "arcs" | "elements" | "roots" | "published"
        | "total_weight" => ("", &[]),
        _ => ("status", &["solver", "rounding", "improve"]),
    }
}

/// What a ratio's cost is divided by, where that is known exactly.
fn base_of(column: &str) -> &'static str {
    match column {
        "ratio" => "tau_star",
        "loss" => "optimum",
        "over_published" => "published",
        _ => "",
    }
}

fn state_of<'a>(statuses: impl Iterator<Item = &'a String>) -> State {
    let endings: Vec<Ending> = statuses.filter_map(|status| status.parse().ok()).collect();
    if endings.iter().any(|ending| ending.is_failure()) {
        State::Failed
    } else if endings
        .iter()
        .any(|ending| matches!(ending, Ending::Skipped | Ending::Infeasible))
    {
        State::Skipped
    } else {
        State::Solved
    }
}

/// The facets in order of appearance. A series is left out if its runs all finished and none has a value.
pub fn observe(runs: &Runs, view: &View) -> Fallible<Vec<Facet>> {
    let identity = ["instance", "instance_hash", "problem"];
    let always = [
        "solver",
        "rounding",
        "improve",
        "status",
        "frac_status",
        "exact_status",
        "fractional",
        "origin",
        "frac_origin",
        "cost",
        "tau_star",
        "optimum",
        "published",
    ];
    let runs = runs.select(
        view.filter.iter(),
        &view
            .columns()
            .chain(identity)
            .chain(always)
            .collect::<Vec<_>>(),
    )?;
    let numbered = |columns: &[&str]| {
        let mut numbers = vec![0; runs.len()];
        runs.groups(columns)?
            .into_iter()
            .enumerate()
            .for_each(|(number, rows)| rows.into_iter().for_each(|row| numbers[row] = number));
        Fallible::Ok(numbers)
    };
    let optional = |column: &Option<String>| runs.numbers(column.as_deref().unwrap_or_default());
    let [series_columns, facet_columns, per] = [&view.series, &view.facet, &view.per]
        .map(|columns| columns.iter().map(String::as_str).collect::<Vec<_>>());
    let (xs, bounds, instances) = (
        optional(&view.x)?,
        optional(&view.bound)?,
        numbered(&identity)?,
    );
    let points = numbered(&if per.is_empty() {
        view.x.as_deref().into_iter().collect()
    } else {
        per
    })?;
    let texts = |columns: &[&str]| {
        columns
            .iter()
            .map(|column| runs.texts(column))
            .collect::<Fallible<Vec<_>>>()
    };
    let (series_texts, facet_texts, facet_numbers) = (
        texts(&series_columns)?,
        texts(&facet_columns)?,
        numbered(&facet_columns)?,
    );
    let names_any =
        |columns: [&str; 2]| series_columns.iter().any(|column| columns.contains(column));
    let [method_names, origins] = if names_any(["rounding", "method"]) {
        ["rounding", "origin"]
    } else if names_any(["solver", "fractional"]) {
        ["fractional", "frac_origin"]
    } else {
        ["", ""]
    }
    .map(|column| runs.texts(column));
    let (method_names, origins) = (method_names?, origins?);
    let (mut facets, mut places) = (Vec::<Facet>::new(), FxHashMap::default());
    for y in &view.y {
        let (status_column, methods) = level(y);
        let (ys, statuses) = (runs.numbers(y)?, runs.texts(status_column)?);
        // A loss is unknown where the proof failed, and those are the hard instances.
        let proofs = runs.texts(if y == "loss" { "exact_status" } else { "" })?;
        let (costs, bases) = (runs.numbers("cost")?, runs.numbers(base_of(y))?);
        let measurements = numbered(&[&identity[..], methods].concat())?;
        let own_series = if methods.is_empty() && view.y.len() > 1 {
            &[][..]
        } else {
            &series_columns
        };
        for rows in runs.groups(&[&facet_columns[..], own_series].concat())? {
            let mut seen = FxHashSet::default();
            let observation = |&row: &usize| {
                let state = state_of([&statuses[row], &proofs[row]].into_iter().flatten());
                let unbounded = (bases[row] == Some(0.0)
                    && costs[row].is_some_and(|cost| cost > 0.0))
                .then_some(f64::INFINITY);
                // A row without a solver, or an instance without a proof, has nothing to say of one.
                let applies =
                    status_column.is_empty() || statuses[row].is_some() || ys[row].is_some();
                (applies && seen.insert(measurements[row])).then(|| Observation {
                    instance: instances[row],
                    point: points[row],
                    state,
                    x: xs[row],
                    y: ys[row].or(unbounded).filter(|_| state == State::Solved),
                    bound: bounds[row],
                    trace: runs.trace(row),
                })
            };
            let observations: Vec<_> = rows.iter().filter_map(observation).collect();
            if observations
                .iter()
                .all(|run| run.state == State::Solved && run.y.is_none())
            {
                continue;
            }
            let values_at = |texts: &[Vec<Option<String>>]| {
                texts
                    .iter()
                    .map(|column| column[rows[0]].clone().unwrap_or_default())
                    .collect::<Vec<_>>()
            };
            let place = *places.entry(facet_numbers[rows[0]]).or_insert(facets.len());
            if place == facets.len() {
                let values = values_at(&facet_texts);
                facets.push(Facet {
                    label: label(&facet_columns, &values),
                    values,
                    series: Vec::new(),
                });
            }
            let mut values = values_at(&series_texts[..own_series.len()]);
            let mut label = label(own_series, &values);
            values.resize(series_columns.len(), String::new());
            if view.y.len() > 1 {
                label = if label.is_empty() {
                    title(y).into()
                } else {
                    format!("{label}: {}", title(y))
                };
                values.insert(0, title(y).into());
            }
            let origin = method_names[rows[0]]
                .clone()
                .zip(origins[rows[0]].clone())
                .filter(|_| !own_series.is_empty());
            let origin = origin.map(|(method, whose)| MethodOrigin { method, whose });
            facets[place].series.push(Series {
                values,
                label,
                origin,
                observations,
            });
        }
    }
    Ok(facets)
}

/// Values that do not explain themselves get their column's name.
fn label(columns: &[&str], values: &[String]) -> String {
    let part = |(&column, value): (&&str, &String)| match (column, value.as_str()) {
        ("improve", "none") => "unimproved".into(),
        ("improve", _) => format!("after {value}"),
        ("problem", "fvs" | "fes") => value.to_uppercase(),
        ("target_gap", _) => format!("gap {value}"),
        ("epsilon", _) => format!("ε={value}"),
        _ if value.parse::<f64>().is_ok() && !["instance", "group"].contains(&column) => {
            format!("{column} = {value}")
        }
        _ => value.clone(),
    };
    columns
        .iter()
        .zip(values)
        .filter(|(_, value)| !value.is_empty())
        .map(part)
        .collect::<Vec<_>>()
        .join(", ")
}
