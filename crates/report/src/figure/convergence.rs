//! The curves of `convergence`: each run's certified gap against its time.

use super::chart::{Curve, Point};
use crate::observe::{Facet, Observation, Series};

/// The checker's tolerance. A logarithmic axis could not show the gap 0.
const LEAST_GAP: f64 = 1e-9;
/// Bounds that are further apart say nothing, and would squeeze the rest of the axis.
const GREATEST_GAP: f64 = 10.0;

pub(super) fn curves(facet: &Facet) -> Vec<Curve> {
    let curve = |series: &Series, run: &Observation| {
        let gaps = run.trace.iter().filter_map(|point| {
            Some((
                point.seconds,
                point.gap().filter(|&gap| gap <= GREATEST_GAP)?,
            ))
        });
        Curve::of(
            series,
            gaps.map(|(seconds, gap)| Point::single(seconds, gap.max(LEAST_GAP)))
                .collect(),
        )
    };
    facet
        .series
        .iter()
        .flat_map(|series| {
            series
                .observations
                .iter()
                .map(move |run| curve(series, run))
        })
        .collect()
}
