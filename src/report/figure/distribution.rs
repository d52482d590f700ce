//! The traces that count instances: performance profiles, and solved against time.

use std::collections::{BTreeMap, BTreeSet};

use super::{Point, Trace};
use crate::numeric::ratio;
use crate::report::observe::{Facet, Series};
use crate::report::statistics::geometric_mean;
use crate::report::view::Plot;

/// A series' value on each instance that it solved: the geometric mean, if it has several runs.
fn solved(series: &Series) -> BTreeMap<usize, f64> {
    let mut runs = BTreeMap::<usize, Vec<Option<f64>>>::new();
    series.observations.iter().for_each(|run| runs.entry(run.instance).or_default().push(run.y));
    runs.into_iter()
        .filter_map(|(instance, ys)| Some((instance, geometric_mean(&ys.into_iter().collect::<Option<Vec<_>>>()?)?)))
        .collect()
}

pub(super) fn traces(facet: &Facet, plot: Plot) -> Vec<Trace> {
    let instances: BTreeSet<usize> =
        facet.series.iter().flat_map(|series| &series.observations).map(|run| run.instance).collect();
    let solved: Vec<_> = facet.series.iter().map(solved).collect();
    let best = |instance: &usize| {
        solved.iter().filter_map(|values| values.get(instance).copied()).fold(f64::INFINITY, f64::min)
    };
    let trace = |(series, values): (&Series, &BTreeMap<usize, f64>)| {
        let (mut xs, whole): (Vec<f64>, _) = match plot {
            Plot::Profile => {
                (values.iter().filter_map(|(instance, &y)| ratio(y, best(instance))).collect(), instances.len())
            }
            _ => (values.values().copied().collect(), 1),
        };
        xs.sort_by(f64::total_cmp);
        let mut count = 0;
        let step = |equal: &[f64]| {
            count += equal.len();
            Point { runs: equal.len(), ..Point::single(equal[0], count as f64 / whole as f64) }
        };
        Trace {
            label: series.label.clone(),
            points: xs.chunk_by(|a, b| a == b).map(step).collect(),
            failures: Vec::new(),
        }
    };
    facet.series.iter().zip(&solved).map(trace).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::observe::Observation;

    #[test]
    fn a_profile_matches_one_worked_out_from_the_definition() {
        let series = |ys: [Option<f64>; 4]| {
            let run = |(instance, y)| Observation { instance, point: 0, x: None, y, bound: None };
            Series {
                values: Vec::new(),
                label: String::new(),
                observations: ys.into_iter().enumerate().map(run).collect(),
            }
        };
        let series =
            vec![series([Some(1.0), Some(6.0), Some(4.0), None]), series([Some(2.0), Some(2.0), Some(4.0), Some(9.0)])];
        let traces = traces(&Facet { values: Vec::new(), label: String::new(), series }, Plot::Profile);
        let steps = |trace: &Trace| trace.points.iter().map(|point| (point.x, point.y)).collect::<Vec<_>>();
        assert_eq!(steps(&traces[0]), [(1.0, 0.5), (3.0, 0.75)]);
        assert_eq!(steps(&traces[1]), [(1.0, 0.75), (2.0, 1.0)]);
    }
}
