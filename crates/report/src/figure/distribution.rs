//! The curves that count instances: performance profiles, and solved against time.

use std::collections::{BTreeMap, BTreeSet};

use taustar_model::numeric::ratio;

use super::chart::{Point, Values};
use crate::observe::Series;
use crate::statistics::geometric_mean;

/// How many instances any of the series was run on.
pub fn instances(series: &[Series]) -> usize {
    let runs = series.iter().flat_map(|series| &series.observations);
    runs.map(|run| run.instance).collect::<BTreeSet<_>>().len()
}

/// For each series, the share of the instances on which it is within each factor of the best.
pub fn profiles(series: &[Series]) -> Vec<Values> {
    let solved: Vec<_> = series.iter().map(by_instance).collect();
    let whole = instances(series);
    let factor = |(instance, &y): (&usize, &f64)| {
        let rivals = solved.iter().filter_map(|ys| ys.get(instance).copied());
        ratio(y, rivals.fold(y, f64::min))
    };
    let profile = |ys: &BTreeMap<usize, f64>| steps(ys.iter().filter_map(factor).collect(), whole);
    solved.iter().map(profile).collect()
}

/// How many instances are solved within each y.
pub fn solved(series: &Series) -> Values {
    steps(by_instance(series).into_values().collect(), 1)
}

/// A series' value on each instance that it solved: the geometric mean, if it has several runs.
fn by_instance(series: &Series) -> BTreeMap<usize, f64> {
    let mut runs = BTreeMap::<usize, Vec<Option<f64>>>::new();
    for run in &series.observations {
        runs.entry(run.instance).or_default().push(run.y);
    }
    let mean = |(instance, ys): (usize, Vec<Option<f64>>)| {
        let ys: Vec<f64> = ys.into_iter().collect::<Option<_>>()?;
        Some((instance, geometric_mean(&ys)?))
    };
    runs.into_iter().filter_map(mean).collect()
}

/// At each x, how many of them are no greater, divided by `whole`.
fn steps(mut xs: Vec<f64>, whole: usize) -> Values {
    xs.sort_by(f64::total_cmp);
    let mut points = Vec::new();
    let mut count = 0;
    for equal in xs.chunk_by(|a, b| a == b) {
        count += equal.len();
        points.push(Point {
            runs: equal.len(),
            ..Point::single(equal[0], count as f64 / whole as f64)
        });
    }
    points.into()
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
        let curves = profiles(&[
            series([Some(1.0), Some(6.0), Some(4.0), None]),
            series([Some(2.0), Some(2.0), Some(4.0), Some(9.0)]),
        ]);
        let steps =
            |curve: &Values| Vec::from_iter(curve.points.iter().map(|point| (point.x, point.y)));
        assert_eq!(steps(&curves[0]), [(1.0, 0.5), (3.0, 0.75)]);
        assert_eq!(steps(&curves[1]), [(1.0, 0.75), (2.0, 1.0)]);
    }
}
