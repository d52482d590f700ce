//! The curves of `convergence`: each run's certified gap against its time.

use super::chart::{Point, Values};
use crate::observe::Observation;

/// The checker's tolerance. A logarithmic axis could not show the gap 0.
const LEAST_GAP: f64 = 1e-9;
/// Bounds that are further apart say nothing, and would squeeze the rest of the axis.
const GREATEST_GAP: f64 = 10.0;

pub fn values(run: &Observation) -> Values {
    let mut points = Vec::new();
    for bounds in run.trace.iter() {
        if let Some(gap) = bounds.gap().filter(|&gap| gap <= GREATEST_GAP) {
            points.push(Point::single(bounds.seconds, gap.max(LEAST_GAP)));
        }
    }
    points.into()
}
