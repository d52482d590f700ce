//! The statistic `summary`: a geometric mean for each series, on the instances that all of a block solved.

use std::collections::{BTreeMap, BTreeSet};

use taustar_model::digits::{counted, significant};
use taustar_records::view::View;

use super::blocks::{
    Blocks, instances_in_words, measure, name, name_without_measure, pooling_note, sizes_pooled,
    values, x_title, y_title,
};
use super::{Cell, Table};
use crate::observe::{Facet, Observation, Series};
use crate::statistics::{growth_exponent, shifted_geometric_mean, t_interval};
use crate::text::listed;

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
/// A finding gives the means of at most this many series, and otherwise the user's and the two extremes.
const NAMED_SERIES: usize = 5;

/// A series on the compared instances.
struct Summary<'a> {
    series: &'a Series,
    compared: usize,
    sizes_pooled: usize,
    mean: Option<f64>,
    interval: Option<(f64, f64)>,
    /// How many values the mean leaves out because they are 0, and because they are infinite.
    zero: usize,
    unbounded: usize,
    worst: Option<f64>,
    bound: Option<f64>,
    exponent: Option<f64>,
}

pub fn table(facets: &[Facet], view: &View) -> Table {
    let summaries: Vec<_> = facets.iter().map(|facet| summarise(facet, view)).collect();
    let all = || summaries.iter().flatten();
    let has_extremes = all().any(|summary| summary.zero + summary.unbounded > 0);
    let mut columns = vec!["compared", "geomean", "ci_low", "ci_high", "worst"];
    columns.extend(view.bound.as_ref().map(|_| "proven_bound"));
    columns.extend(view.x.as_ref().map(|_| "exponent"));
    if has_extremes {
        columns.extend(["zero", "unbounded"]);
    }
    columns.push("sizes_pooled");

    let mut blocks = Blocks::new(facets, view, &columns);
    for (block, summaries) in summaries.iter().enumerate() {
        for summary in summaries {
            let cells = columns.iter().map(|column| summary.cell(column));
            blocks.push(block, summary.series, cells.collect());
        }
        let by_measure =
            summaries.chunk_by(|a, b| measure(view, a.series) == measure(view, b.series));
        blocks.find(
            &facets[block],
            by_measure.flat_map(|own| sentences(own, view)).collect(),
            "An instance on which one failed is left out for all, unless that one solved none.",
        );
    }
    blocks.mark_best("geomean", |table, row| {
        let unbounded = table.position("unbounded");
        unbounded.is_none_or(|column| table.rows[row][column] == Cell::Count(0))
    });
    blocks.mark_best("worst", |_, _| true);

    let mut method = format!(
        "Geometric mean of {}, its 95% t interval and the worst case, on the instances that all methods{} solved.",
        y_title(view),
        if view.facet.is_empty() {
            ""
        } else {
            " of a block"
        },
    );
    if all().any(|summary| summary.compared == 0 && has_lost_run(summary.series)) {
        method += " A method that solved none has no mean, and takes no instance from the others.";
    }
    method += pooling_note(
        all()
            .map(|summary| summary.sizes_pooled)
            .fold(0, usize::max),
    );
    if let Some(x) = x_title(view) {
        method += &format!(" The exponent is a fit against {x}.");
    }
    if has_extremes {
        method += " The mean leaves out the values counted as zero, and those counted as unbounded: a positive cost against 0.";
    }
    blocks.finish(&method)
}

fn has_lost_run(series: &Series) -> bool {
    series.observations.iter().any(Observation::is_lost)
}

fn summarise<'a>(facet: &'a Facet, view: &View) -> Vec<Summary<'a>> {
    let common = solved_by_all(facet, view);
    let shift = view.shift.unwrap_or(0.0);
    let summary = |series| Summary::new(series, &common, shift);
    facet.series.iter().map(summary).collect()
}

/// The instances on which no series failed. Series that are methods must also all have a value on them. A series with
/// no value at all has no say, since it would leave nothing to compare.
fn solved_by_all(facet: &Facet, view: &View) -> BTreeSet<usize> {
    let is_method = |column: &String| METHOD_COLUMNS.contains(&column.as_str());
    let are_methods = view.series.iter().all(is_method);
    let mut common: Option<BTreeSet<usize>> = None;
    let mut lost = BTreeSet::new();
    for series in &facet.series {
        let solved: BTreeSet<usize> = values(series, |run| run.y, 0.0).into_keys().collect();
        if solved.is_empty() {
            continue;
        }
        let lost_runs = series.observations.iter().filter(|run| run.is_lost());
        lost.extend(lost_runs.map(|run| run.instance));
        common = Some(match common {
            Some(common) if are_methods => &common & &solved,
            Some(common) => &common | &solved,
            None => solved,
        });
    }
    &common.unwrap_or_default() - &lost
}

impl<'a> Summary<'a> {
    fn new(series: &'a Series, common: &BTreeSet<usize>, shift: f64) -> Self {
        let mut ys = values(series, |run| run.y, shift);
        ys.retain(|instance, _| common.contains(instance));
        let mut bounds = values(series, |run| run.bound, shift);
        bounds.retain(|instance, _| ys.contains_key(instance));
        let is_zero = |value: &&f64| **value + shift == 0.0;
        let ordinary = |values: &BTreeMap<usize, f64>| -> Vec<f64> {
            let finite = values.values().filter(|value| value.is_finite());
            finite.filter(|value| !is_zero(value)).copied().collect()
        };
        let runs = || {
            let runs = series.observations.iter();
            runs.filter(|run| ys.contains_key(&run.instance))
        };
        let point = |run: &Observation| run.x.zip(run.y.filter(|y| y.is_finite()));
        let points: Vec<_> = runs().filter_map(point).collect();
        let zero = ys.values().filter(is_zero).count();
        let all_zero = zero > 0 && zero == ys.len();
        Self {
            series,
            compared: ys.len(),
            sizes_pooled: sizes_pooled(series, |instance| ys.contains_key(instance)),
            mean: shifted_geometric_mean(&ordinary(&ys), shift).or(all_zero.then_some(0.0)),
            interval: t_interval(&ordinary(&ys), shift),
            zero,
            unbounded: ys.values().filter(|y| y.is_infinite()).count(),
            worst: runs().filter_map(|run| run.y).reduce(f64::max),
            bound: shifted_geometric_mean(&ordinary(&bounds), shift),
            exponent: growth_exponent(&points),
        }
    }

    fn cell(&self, column: &str) -> Cell {
        match column {
            "compared" => Cell::Count(self.compared),
            "geomean" => Cell::Real(self.mean),
            "ci_low" => Cell::Real(self.interval.unzip().0),
            "ci_high" => Cell::Real(self.interval.unzip().1),
            "worst" => Cell::Real(self.worst),
            "proven_bound" => Cell::Real(self.bound),
            "exponent" => Cell::Real(self.exponent),
            "zero" => Cell::Count(self.zero),
            "unbounded" => Cell::Count(self.unbounded),
            "sizes_pooled" => Cell::Count(self.sizes_pooled),
            _ => unreachable!("a summary has no column {column}"),
        }
    }
}

fn sentences(summaries: &[Summary], view: &View) -> Vec<String> {
    let mut means: Vec<(f64, &Series)> = summaries
        .iter()
        .filter_map(|summary| Some((summary.mean?, summary.series)))
        .collect();
    means.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut sentences = Vec::new();
    if !means.is_empty() {
        let compared = summaries.iter().filter(|summary| summary.mean.is_some());
        let counts = BTreeSet::from_iter(compared.map(|own| (own.compared, own.sizes_pooled)));
        let &(instances, sizes) = counts.last().expect("a series has a mean");
        sentences.push(format!(
            "On {}{}, the {}geometric mean of {} {}.",
            if counts.len() > 1 { "up to " } else { "" },
            instances_in_words(instances, sizes),
            if view.shift > Some(0.0) {
                "shifted "
            } else {
                ""
            },
            measure(view, means[0].1).map_or(y_title(view), String::from),
            means_in_words(&means, view),
        ));
    }
    let unbounded: Vec<String> = summaries
        .iter()
        .filter(|summary| summary.unbounded > 0)
        .map(|summary| {
            let instances = counted(summary.unbounded, "instance");
            format!("{} on {instances}", name(view, summary.series))
        })
        .collect();
    if !unbounded.is_empty() {
        sentences.push(format!(
            "The means leave out a positive cost where 0 was possible: for {}.",
            listed(&unbounded)
        ));
    }
    sentences
}

/// The end of a sentence about these rising means, of which there is at least one.
fn means_in_words(means: &[(f64, &Series)], view: &View) -> String {
    let shown = |mean: f64| significant(mean, 3);
    let in_words = |&(mean, series): &(f64, &Series)| match name_without_measure(view, series) {
        Some(name) => format!("{} for {name}", shown(mean)),
        None => shown(mean),
    };
    let (users, others): (Vec<_>, Vec<_>) = means.iter().partition(|own| own.1.is_users());
    if means.len() <= NAMED_SERIES {
        let all: Vec<_> = users.iter().chain(&others).map(in_words).collect();
        return format!("is {}", listed(&all));
    }
    let extreme = |at: usize| {
        let equal = means
            .iter()
            .filter(|other| shown(other.0) == shown(means[at].0));
        match equal.count() - 1 {
            0 => in_words(&means[at]),
            ties => format!("{} and {}", in_words(&means[at]), counted(ties, "other")),
        }
    };
    let last = means.len() - 1;
    if shown(means[0].0) == shown(means[last].0) {
        return format!("is {} for all {}", shown(means[0].0), means.len());
    }
    let range = format!("runs from {} to {}", extreme(0), extreme(last));
    if users.is_empty() {
        return range;
    }
    let users: Vec<_> = users.iter().map(in_words).collect();
    format!(
        "is {}. Among all {}, it {range}",
        listed(&users),
        means.len()
    )
}
