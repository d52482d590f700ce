//! The statistic `summary`: a geometric mean for each series, on the instances that all of a block solved.

use std::collections::BTreeSet;

use taustar_model::digits::{counted, significant};
use taustar_records::view::View;

use super::blocks::{Blocks, values, x_title, y_title};
use super::{Cell, Table};
use crate::observe::{Facet, Series, State};
use crate::statistics::{bootstrap_interval, geometric_mean, growth_exponent};

const METHOD_COLUMNS: [&str; 9] = [
    "fractional",
    "epsilon",
    "target_gap",
    "solver",
    "rounding",
    "improve",
    "method",
    "kind",
    "origin",
];
/// A finding names at most this many series, and otherwise the two extremes.
const NAMED_SERIES: usize = 8;

/// A series on the compared instances.
struct Summary {
    compared: usize,
    /// The values that a geometric mean can take in: neither 0 nor ∞.
    ordinary: Vec<f64>,
    zero: usize,
    unbounded: usize,
    worst: Option<f64>,
    bound: Option<f64>,
    exponent: Option<f64>,
}

pub fn table(facets: &[Facet], view: &View) -> Table {
    let summarise = |facet: &Facet| {
        let common = solved_by_all(facet, view);
        facet
            .series
            .iter()
            .map(|series| Summary::new(series, &common))
            .collect::<Vec<_>>()
    };
    let summaries: Vec<_> = facets.iter().map(summarise).collect();
    let has_extremes = summaries
        .iter()
        .flatten()
        .any(|summary| summary.zero + summary.unbounded > 0);
    let mut columns = vec!["compared", "geomean", "ci_low", "ci_high", "worst"];
    columns.extend(view.bound.as_ref().map(|_| "proven_bound"));
    columns.extend(view.x.as_ref().map(|_| "exponent"));
    columns.extend(["zero", "unbounded"].into_iter().filter(|_| has_extremes));
    let (mut blocks, measure) = (Blocks::new(facets, view, &columns), y_title(view));
    for (facet, summaries) in facets.iter().zip(&summaries) {
        for (series, summary) in facet.series.iter().zip(summaries) {
            let (low, high) = bootstrap_interval(&summary.ordinary).unzip();
            let mut cells = vec![Cell::Count(summary.compared)];
            cells.extend([summary.mean(), low, high, summary.worst].map(Cell::Real));
            cells.extend(view.bound.as_ref().map(|_| Cell::Real(summary.bound)));
            cells.extend(view.x.as_ref().map(|_| Cell::Real(summary.exponent)));
            cells.extend(
                [summary.zero, summary.unbounded]
                    .map(Cell::Count)
                    .into_iter()
                    .filter(|_| has_extremes),
            );
            blocks.push(facet, series, cells);
        }
        let most = summaries
            .iter()
            .map(|summary| summary.compared)
            .max()
            .unwrap_or(0);
        blocks.find(
            facet,
            &format!(
                "geometric mean of {measure} on {}",
                counted(most, "instance")
            ),
            &ranked(facet, summaries),
        );
    }
    let of_block = if view.facet.is_empty() {
        ""
    } else {
        " of a block"
    };
    let growth = x_title(view).map_or(String::new(), |x| {
        format!(" The exponent is a fit against {x}.")
    });
    let extremes = if has_extremes {
        " The mean leaves out the values counted as zero, and those counted as unbounded: a positive cost against 0."
    } else {
        ""
    };
    blocks.finish(&format!("Geometric mean of {measure}, its 95% bootstrap interval and the worst case, on the instances that all methods{of_block} solved.{growth}{extremes}"))
}

/// The instances on which no series failed. Series that are methods must also all have a value on them, unless they
/// have none at all.
fn solved_by_all(facet: &Facet, view: &View) -> BTreeSet<usize> {
    let are_methods = view
        .series
        .iter()
        .all(|column| METHOD_COLUMNS.contains(&column.as_str()));
    let solved = facet.series.iter().map(|series| {
        values(series, |run| run.y)
            .into_keys()
            .collect::<BTreeSet<_>>()
    });
    let mut common = (solved.filter(|solved| !solved.is_empty()))
        .reduce(|a, b| if are_methods { &a & &b } else { &a | &b })
        .unwrap_or_default();
    for run in facet
        .series
        .iter()
        .flat_map(|series| &series.observations)
        .filter(|run| run.state == State::Failed)
    {
        common.remove(&run.instance);
    }
    common
}

impl Summary {
    fn new(series: &Series, common: &BTreeSet<usize>) -> Self {
        let on_common = |value| -> Vec<f64> {
            values(series, value)
                .into_iter()
                .filter(|(instance, _)| common.contains(instance))
                .map(|(_, value)| value)
                .collect()
        };
        let is_ordinary = |value: &f64| *value > 0.0 && value.is_finite();
        let (ys, mut bounds) = (on_common(|run| run.y), on_common(|run| run.bound));
        bounds.retain(is_ordinary);
        let runs = || {
            series
                .observations
                .iter()
                .filter(|run| common.contains(&run.instance))
        };
        Self {
            compared: ys.len(),
            zero: ys.iter().filter(|&&y| y == 0.0).count(),
            unbounded: ys.iter().filter(|y| y.is_infinite()).count(),
            ordinary: ys.into_iter().filter(is_ordinary).collect(),
            worst: runs().filter_map(|run| run.y).reduce(f64::max),
            bound: geometric_mean(&bounds),
            exponent: growth_exponent(
                &runs()
                    .filter_map(|run| run.x.zip(run.y.filter(is_ordinary)))
                    .collect::<Vec<_>>(),
            ),
        }
    }

    fn mean(&self) -> Option<f64> {
        geometric_mean(&self.ordinary).or((self.zero > 0 && self.unbounded == 0).then_some(0.0))
    }
}

/// The series by rising mean.
fn ranked(facet: &Facet, summaries: &[Summary]) -> Vec<String> {
    let mut means: Vec<_> = facet
        .series
        .iter()
        .zip(summaries)
        .filter_map(|(series, summary)| Some((summary.mean()?, series, summary)))
        .collect();
    means.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut parts: Vec<String> = (means.iter())
        .map(|(mean, series, summary)| {
            let unbounded = if summary.unbounded > 0 {
                format!(", but unbounded on {}", summary.unbounded)
            } else {
                String::new()
            };
            format!("{} {}{unbounded}", series.legend(), significant(*mean, 3))
                .trim()
                .into()
        })
        .collect();
    if parts.len() > NAMED_SERIES {
        parts.splice(
            NAMED_SERIES / 2..parts.len() - NAMED_SERIES / 2,
            ["…".into()],
        );
    }
    parts
}
