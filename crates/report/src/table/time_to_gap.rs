//! The statistic `time-to-gap`: when each solver's trace first reached a certified gap.

use taustar_model::digits::significant;
use taustar_records::view::View;

use super::blocks::Blocks;
use super::{Cell, Table};
use crate::observe::{Facet, Observation, State};
use crate::statistics::geometric_mean;

const GAPS: [(f64, &str); 4] = [(0.1, "10%"), (0.01, "1%"), (1e-3, "0.1%"), (1e-6, "1e-6")];

pub fn table(facets: &[Facet], view: &View) -> Table {
    let names = GAPS.map(|(_, name)| [format!("reached_{name}"), format!("seconds_to_{name}")]);
    let mut blocks = Blocks::new(
        facets,
        view,
        &names
            .iter()
            .flatten()
            .map(String::as_str)
            .collect::<Vec<_>>(),
    );
    for facet in facets {
        let mut parts = Vec::new();
        for series in facet
            .series
            .iter()
            .filter(|series| series.observations.iter().any(|run| !run.trace.is_empty()))
        {
            let runs: Vec<_> = series
                .observations
                .iter()
                .filter(|run| run.state != State::Skipped)
                .collect();
            let (mut cells, mut reached) = (Vec::new(), Vec::new());
            for (gap, name) in GAPS {
                let times: Vec<f64> = runs.iter().filter_map(|run| seconds_to(run, gap)).collect();
                // A mean of only the runs that got there would flatter.
                let mean = geometric_mean(&times).filter(|_| times.len() == runs.len());
                cells.extend([Cell::Count(times.len()), Cell::Real(mean)]);
                reached.extend(mean.map(|mean| format!("{name} in {} s", significant(mean, 2))));
            }
            blocks.push(facet, series, cells);
            let reached = if reached.is_empty() {
                "not 10% on every instance".into()
            } else {
                reached.join(", ")
            };
            parts.push(format!("{} {reached}", series.legend()));
        }
        blocks.find(facet, "certified gaps", &parts);
    }
    blocks.finish("How many runs reached each certified gap, and the geometric mean of their time if all did. A run that timed out counts for the gaps that it reached first.")
}

fn seconds_to(run: &Observation, gap: f64) -> Option<f64> {
    run.trace
        .iter()
        .find(|point| point.gap().is_some_and(|own| own <= gap))
        .map(|point| point.seconds)
}
