//! The traces of line and scatter plots.

use super::{Point, Trace};
use crate::report::observe::{Facet, Observation};
use crate::report::statistics::{geometric_mean, range};
use crate::report::view::Plot;

pub(super) fn traces(facet: &Facet, plot: Plot) -> Vec<Trace> {
    let mut traces = Vec::new();
    for series in &facet.series {
        let mut runs = series.observations.clone();
        runs.sort_by_key(|run| run.point);
        let mut trace = Trace { label: series.label.clone(), ..Trace::default() };
        for runs in runs.chunk_by(|a, b| plot == Plot::Line && a.point == b.point) {
            let values = |value: fn(&Observation) -> Option<f64>| runs.iter().filter_map(value).collect::<Vec<_>>();
            let (Some(x), ys) = (centre(&values(|run| run.x)), values(|run| run.y)) else { continue };
            // A mean of only the runs that finished would flatter.
            match centre(&ys).zip(range(&ys)).filter(|_| ys.len() == runs.len()) {
                Some((y, (low, high))) => trace.points.push(Point {
                    x,
                    y,
                    low,
                    high,
                    runs: ys.len(),
                    bound: centre(&values(|run| run.bound)),
                }),
                None => trace.failures.push(x),
            }
        }
        trace.points.sort_by(|a, b| a.x.total_cmp(&b.x));
        traces.push(trace);
    }
    traces
}

/// The geometric mean; where a 0 would swallow it, the median.
fn centre(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    if *sorted.first()? > 0.0 {
        geometric_mean(values)
    } else {
        Some(sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2]))
    }
}
