//! The curves that count instances: performance profiles, and solved against time.

use std::collections::{BTreeMap, BTreeSet};

use super::chart::{Curve, Point};
use crate::observe::{Facet, Series};
use crate::statistics::geometric_mean;
use taustar_model::numeric::ratio;
use taustar_records::view::Plot;

/// A series' value on each instance that it solved: the geometric mean, if it has several runs.
fn solved(series: &Series) -> BTreeMap<usize, f64> {
    let mut runs = BTreeMap::<usize, Vec<Option<f64>>>::new();
    series
        .observations
        .iter()
        .for_each(|run| runs.entry(run.instance).or_default().push(run.y));
    runs.into_iter()
        .filter_map(|(instance, ys)| {
            Some((
                instance,
                geometric_mean(&ys.into_iter().collect::<Option<Vec<_>>>()?)?,
            ))
        })
        .collect()
}

pub(super) fn curves(facet: &Facet, plot: Plot) -> Vec<Curve> {
    let instances: BTreeSet<usize> = facet
        .series
        .iter()
        .flat_map(|series| &series.observations)
        .map(|run| run.instance)
        .collect();
    let solved: Vec<_> = facet.series.iter().map(solved).collect();
    let best = |instance: &usize| {
        solved
            .iter()
            .filter_map(|values| values.get(instance).copied())
            .fold(f64::INFINITY, f64::min)
    };
    let curve = |(series, values): (&Series, &BTreeMap<usize, f64>)| {
        let (mut xs, whole): (Vec<f64>, _) = match plot {
            Plot::Profile => (
                values
                    .iter()
                    .filter_map(|(instance, &y)| ratio(y, best(instance)))
                    .collect(),
                instances.len(),
            ),
            _ => (values.values().copied().collect(), 1),
        };
        xs.sort_by(f64::total_cmp);
        let mut count = 0;
        let step = |equal: &[f64]| {
            count += equal.len();
            Point {
                runs: equal.len(),
                ..Point::single(equal[0], count as f64 / whole as f64)
            }
        };
        Curve::of(series, xs.chunk_by(|a, b| a == b).map(step).collect())
    };
    facet.series.iter().zip(&solved).map(curve).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::observe::Observation;

    #[test]
    fn a_profile_matches_one_worked_out_from_the_definition() {
        let series = |ys: [Option<f64>; 4]| {
            let run = |(instance, y)| Observation {
                instance,
                y,
                ..Observation::default()
            };
            Series {
                observations: ys.into_iter().enumerate().map(run).collect(),
                ..Series::default()
            }
        };
        let series = vec![
            series([Some(1.0), Some(6.0), Some(4.0), None]),
            series([Some(2.0), Some(2.0), Some(4.0), Some(9.0)]),
        ];
        let curves = curves(
            &Facet {
                values: Vec::new(),
                label: String::new(),
                series,
            },
            Plot::Profile,
        );
        let steps = |curve: &Curve| {
            curve
                .points
                .iter()
                .map(|point| (point.x, point.y))
                .collect::<Vec<_>>()
        };
        assert_eq!(steps(&curves[0]), [(1.0, 0.5), (3.0, 0.75)]);
        assert_eq!(steps(&curves[1]), [(1.0, 0.75), (2.0, 1.0)]);
    }
}
