//! A view as a table: a row for each facet and series.

use std::collections::{BTreeMap, BTreeSet};

use super::{Cell, Table};
use crate::digits::{counted, significant};
use crate::failure::Fallible;
use crate::report::observe::{Facet, Observation, Series, observe};
use crate::report::runs::Runs;
use crate::report::statistics::{bootstrap_interval, geometric_mean, growth_exponent, range};
use crate::report::view::{View, title};

const METHOD_COLUMNS: [&str; 7] = ["fractional", "epsilon", "solver", "rounding", "improve", "method", "kind"];

pub fn summarise(runs: &Runs, view: &View) -> Fallible<Table> {
    let measure = view.y.iter().map(|y| title(y)).collect::<Vec<_>>().join(" and ");
    let measure = view.y_label.clone().unwrap_or(measure);
    let mut columns: Vec<String> = view
        .facet
        .iter()
        .cloned()
        .chain((view.y.len() > 1).then(|| "measure".into()))
        .chain(view.series.iter().cloned())
        .collect();
    let keys = columns.len();
    columns.extend(["solved", "failed", "compared", "geomean", "ci_low", "ci_high", "worst"].map(String::from));
    columns.extend(
        view.bound
            .as_ref()
            .map(|_| "proven_bound".into())
            .into_iter()
            .chain(view.x.as_ref().map(|_| "exponent".into())),
    );
    for at in 1..keys {
        while columns[..at].contains(&columns[at]) {
            columns[at].push('_');
        }
    }
    let (mut rows, mut extremes) = (Vec::new(), Vec::new());
    for facet in observe(runs, view)? {
        let common = solved_by_all(&facet, view);
        let first = rows.len();
        for series in &facet.series {
            let names = facet.values.iter().chain(&series.values).map(Cell::text);
            rows.push(names.chain(figures(series, &common, view)).collect::<Vec<_>>());
        }
        let means = facet.series.iter().zip(&rows[first..]);
        extremes.extend(describe_extremes(
            &facet,
            common.len(),
            means.filter_map(|(series, row)| Some((series, row[keys + 3].number()?))).collect(),
        ));
    }
    let growth = view.x.as_ref().map_or(String::new(), |x| {
        format!(" The exponent is a fit against {}.", view.x_label.as_deref().unwrap_or(title(x)))
    });
    let caption = format!(
        "{} Geometric mean of {measure}, its 95% bootstrap interval and the worst case, on the instances that all methods{} solved.{growth}",
        view.caption.as_deref().unwrap_or_default(),
        if view.facet.is_empty() { "" } else { " of a block" },
    );
    let finding = (1..=4)
        .contains(&extremes.len())
        .then(|| format!("Table {}, geometric mean of {measure}: {}.", view.name, extremes.join("; ")));
    Ok(Table { name: view.name.clone(), caption: caption.trim().into(), columns, rows, finding })
}

/// The instances on which no series failed. Series that are methods must also all have run on them.
fn solved_by_all(facet: &Facet, view: &View) -> BTreeSet<usize> {
    let instances = |series: &Series, failed: bool| {
        series
            .observations
            .iter()
            .filter(|run| run.y.is_none() == failed)
            .map(|run| run.instance)
            .collect::<BTreeSet<_>>()
    };
    let are_methods = view.series.iter().all(|column| METHOD_COLUMNS.contains(&column.as_str()));
    let solved = facet
        .series
        .iter()
        .map(|series| instances(series, false))
        .reduce(|a, b| if are_methods { &a & &b } else { &a | &b });
    facet.series.iter().fold(solved.unwrap_or_default(), |solved, series| &solved - &instances(series, true))
}

fn figures(series: &Series, common: &BTreeSet<usize>, view: &View) -> Vec<Cell> {
    let mut by_instance = BTreeMap::<usize, Vec<Observation>>::new();
    series.observations.iter().for_each(|run| by_instance.entry(run.instance).or_default().push(*run));
    let failed = by_instance.values().filter(|runs| runs.iter().any(|run| run.y.is_none())).count();
    let solved = by_instance.len() - failed;
    by_instance.retain(|instance, _| common.contains(instance));
    // An instance counts once, however many runs a series has on it.
    let per_instance = |value: fn(&Observation) -> Option<f64>| {
        by_instance
            .values()
            .filter_map(move |runs| geometric_mean(&runs.iter().filter_map(value).collect::<Vec<_>>()))
            .collect::<Vec<_>>()
    };
    let (values, runs) = (per_instance(|run| run.y), || by_instance.values().flatten());
    let (interval, worst) = (bootstrap_interval(&values), range(&runs().filter_map(|run| run.y).collect::<Vec<_>>()));
    let mut cells = [solved, failed, by_instance.len()].map(Cell::Count).to_vec();
    cells.extend(
        [geometric_mean(&values), interval.map(|ends| ends.0), interval.map(|ends| ends.1), worst.map(|ends| ends.1)]
            .map(Cell::Real),
    );
    cells.extend(view.bound.as_ref().map(|_| Cell::Real(geometric_mean(&per_instance(|run| run.bound)))));
    cells.extend(
        view.x
            .as_ref()
            .map(|_| Cell::Real(growth_exponent(&runs().filter_map(|run| run.x.zip(run.y)).collect::<Vec<_>>()))),
    );
    cells
}

fn describe_extremes(facet: &Facet, instances: usize, mut means: Vec<(&Series, f64)>) -> Option<String> {
    means.sort_by(|a, b| a.1.total_cmp(&b.1));
    let describe = |(series, mean): &(&Series, f64)| {
        significant(*mean, 4) + &if series.label.is_empty() { String::new() } else { format!(" ({})", series.label) }
    };
    let span = match &means[..] {
        [] => return None,
        [only] => describe(only),
        [least, .., most] => format!("from {} to {}", describe(least), describe(most)),
    };
    let place = if facet.label.is_empty() { String::new() } else { format!(" of {}", facet.label) };
    Some(format!("{span} on {}{place}", counted(instances, "instance")))
}
