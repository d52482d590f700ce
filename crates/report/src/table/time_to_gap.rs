//! The statistic `time-to-gap`: when each solver's trace first reached a certified gap.

use taustar_model::digits::significant;
use taustar_records::view::View;

use super::blocks::{Blocks, name, users_first};
use super::{Cell, Table};
use crate::observe::{Facet, Observation, Series, State};
use crate::statistics::shifted_geometric_mean;
use crate::text::listed;

const GAPS: [(f64, &str); 4] = [(0.1, "10%"), (0.01, "1%"), (1e-3, "0.1%"), (1e-6, "1e-6")];

pub fn table(facets: &[Facet], view: &View) -> Table {
    let names = GAPS.map(|(_, gap)| [format!("reached_{gap}"), format!("seconds_to_{gap}")]);
    let columns: Vec<&str> = names.iter().flatten().map(String::as_str).collect();
    let mut blocks = Blocks::new(facets, view, &columns);
    for (block, facet) in facets.iter().enumerate() {
        // With no traces there is nothing to read. A solver that always failed before its first bound still has a row.
        let has_trace =
            |series: &Series| series.observations.iter().any(|run| !run.trace.is_empty());
        if !facet.series.iter().any(has_trace) {
            continue;
        }
        let has_failed = |series: &Series| {
            series
                .observations
                .iter()
                .any(|run| run.state == State::Failed)
        };
        let raced: Vec<&Series> = users_first(facet)
            .filter(|series| has_trace(series) || has_failed(series))
            .collect();
        for series in &raced {
            let cells = GAPS.iter().flat_map(|&(gap, _)| {
                let runs = series.observations.iter();
                let reached = runs.filter_map(|run| seconds_to(run, gap)).count();
                [
                    Cell::Count(reached),
                    Cell::Real(mean_seconds(series, gap, view)),
                ]
            });
            blocks.push(block, series, cells.collect());
        }
        blocks.find(
            facet,
            sentences(&raced, view),
            "A solver has a mean only for the gaps that it always reached.",
        );
    }
    for [_, seconds] in &names {
        blocks.mark_best(seconds, |_, _| true);
    }
    blocks.finish(
        "How many runs reached each certified gap, and the geometric mean of their time if all did. \
         A run that timed out counts for the gaps that it reached first.",
    )
}

fn seconds_to(run: &Observation, gap: f64) -> Option<f64> {
    let mut points = run.trace.iter();
    let first = points.find(|point| point.gap().is_some_and(|own| own <= gap))?;
    Some(first.seconds)
}

/// Unknown unless every run got there or has a penalty: a mean of the others would flatter.
fn mean_seconds(series: &Series, gap: f64, view: &View) -> Option<f64> {
    let seconds = |run: &Observation| {
        let penalty = run.y.filter(|_| run.state == State::Failed);
        seconds_to(run, gap).or(penalty)
    };
    let runs = series.observations.iter();
    let ran = runs.filter(|run| run.state != State::Skipped);
    let times: Vec<f64> = ran.map(seconds).collect::<Option<_>>()?;
    shifted_geometric_mean(&times, view.shift.unwrap_or(0.0))
}

/// A sentence for each gap that some solver has a mean for, with the fastest first.
fn sentences(raced: &[&Series], view: &View) -> Vec<String> {
    let mut sentences = Vec::new();
    for (gap, gap_name) in GAPS {
        let with_mean =
            |&series: &&Series| Some((mean_seconds(series, gap, view)?, name(view, series)));
        let mut means: Vec<(f64, String)> = raced.iter().filter_map(with_mean).collect();
        means.sort_by(|a, b| a.0.total_cmp(&b.0));
        let in_words =
            |(mean, name): &(f64, String)| format!("{} s for {name}", significant(*mean, 2));
        let times: Vec<String> = means.iter().map(in_words).collect();
        if times.is_empty() {
            sentences.push(format!("No solver reaches {gap_name} on every instance."));
            break;
        }
        let others = if times.len() < raced.len() {
            "; no other solver always reaches it"
        } else {
            ""
        };
        let times = listed(&times);
        sentences.push(format!(
            "A certified gap of {gap_name} takes {times}{others}."
        ));
    }
    sentences
}
