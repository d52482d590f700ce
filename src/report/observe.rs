//! The observations that a view selects from `runs`, sorted into facets and series.

use rustc_hash::{FxHashMap, FxHashSet};

use super::runs::Runs;
use super::view::{View, title};
use crate::failure::Fallible;
use crate::harness::Ending;

/// One run's values. A run that failed has no y.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    pub instance: usize,
    /// The point of a line that it belongs to.
    pub point: usize,
    pub x: Option<f64>,
    pub y: Option<f64>,
    pub bound: Option<f64>,
}

pub struct Series {
    /// Its value in each series column; with several y, the y's title comes first.
    pub values: Vec<String>,
    pub label: String,
    pub observations: Vec<Observation>,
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
        _ if column.starts_with("frac_") => ("frac_status", &["solver"]),
        _ if column.starts_with("exact_") || ["optimum", "gap"].contains(&column) => ("exact_status", &[]),
        "tau" | "tau_star" | "vertices" | "arcs" | "elements" | "roots" | "published" => ("", &[]),
        _ => ("status", &["solver", "rounding", "improve"]),
    }
}

/// The facets in order of appearance. Runs that were skipped or infeasible are left out.
pub fn observe(runs: &Runs, view: &View) -> Fallible<Vec<Facet>> {
    let identity = ["instance", "instance_hash", "problem"];
    let always = ["solver", "rounding", "improve", "status", "frac_status", "exact_status"];
    let runs = runs.select(view.filter.iter(), &view.columns().chain(identity).chain(always).collect::<Vec<_>>())?;
    let numbered = |columns: &[&str]| {
        let mut numbers = vec![0; runs.len()];
        runs.groups(columns)?
            .into_iter()
            .enumerate()
            .for_each(|(number, rows)| rows.into_iter().for_each(|row| numbers[row] = number));
        Fallible::Ok(numbers)
    };
    let optional = |column: &Option<String>| runs.numbers(column.as_deref().unwrap_or_default());
    let [series_columns, facet_columns, per] =
        [&view.series, &view.facet, &view.per].map(|columns| columns.iter().map(String::as_str).collect::<Vec<_>>());
    let (xs, bounds, instances) = (optional(&view.x)?, optional(&view.bound)?, numbered(&identity)?);
    let points = numbered(&if per.is_empty() { view.x.as_deref().into_iter().collect() } else { per })?;
    let texts = |columns: &[&str]| columns.iter().map(|column| runs.texts(column)).collect::<Fallible<Vec<_>>>();
    let (series_texts, facet_texts, facet_numbers) =
        (texts(&series_columns)?, texts(&facet_columns)?, numbered(&facet_columns)?);
    let (mut facets, mut places) = (Vec::<Facet>::new(), FxHashMap::default());
    for y in &view.y {
        let (status_column, methods) = level(y);
        let (ys, statuses) = (runs.numbers(y)?, runs.texts(status_column)?);
        // A loss is unknown where the proof failed, and those are the hard instances.
        let proofs = runs.texts(if y == "loss" { "exact_status" } else { "" })?;
        let measurements = numbered(&[&identity[..], methods].concat())?;
        let own_series = if methods.is_empty() && view.y.len() > 1 { &[][..] } else { &series_columns };
        for rows in runs.groups(&[&facet_columns[..], own_series].concat())? {
            let mut seen = FxHashSet::default();
            let observation = |&row: &usize| {
                let failed = [&statuses[row], &proofs[row]]
                    .into_iter()
                    .flatten()
                    .any(|status| status.parse().is_ok_and(Ending::is_failure));
                let y = ys[row].filter(|_| !failed);
                ((failed || y.is_some()) && seen.insert(measurements[row])).then_some(Observation {
                    instance: instances[row],
                    point: points[row],
                    x: xs[row],
                    y,
                    bound: bounds[row],
                })
            };
            let observations: Vec<_> = rows.iter().filter_map(observation).collect();
            if observations.is_empty() {
                continue;
            }
            let values_at = |texts: &[Vec<Option<String>>]| {
                texts.iter().map(|column| column[rows[0]].clone().unwrap_or_default()).collect::<Vec<_>>()
            };
            let place = *places.entry(facet_numbers[rows[0]]).or_insert(facets.len());
            if place == facets.len() {
                let values = values_at(&facet_texts);
                facets.push(Facet { label: label(&facet_columns, &values), values, series: Vec::new() });
            }
            let mut values = values_at(&series_texts[..own_series.len()]);
            let mut label = label(own_series, &values);
            values.resize(series_columns.len(), String::new());
            if view.y.len() > 1 {
                label = if label.is_empty() { title(y).into() } else { format!("{label}: {}", title(y)) };
                values.insert(0, title(y).into());
            }
            facets[place].series.push(Series { values, label, observations });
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
        ("epsilon", _) => format!("ε={value}"),
        _ if value.parse::<f64>().is_ok() && !["instance", "group"].contains(&column) => format!("{column} = {value}"),
        _ => value.clone(),
    };
    columns.iter().zip(values).filter(|(_, value)| !value.is_empty()).map(part).collect::<Vec<_>>().join(", ")
}
