//! The marks of line and scatter plots.

use taustar_records::view::Aggregate;

use super::chart::{Fit, Point, Values};
use crate::laws::Growth;
use crate::observe::{Observation, Series};
use crate::statistics::{geometric_mean, range};

/// The graph of a fit has this many steps.
const FIT_STEPS: i32 = 24;

/// A mark for the runs of each point; or, without an aggregate, for each run.
pub fn values(runs: &[Observation], aggregate: Option<Aggregate>) -> Values {
    let mut runs: Vec<&Observation> = runs.iter().collect();
    runs.sort_by_key(|run| run.point);
    let mut values = Values::default();
    for runs in runs.chunk_by(|a, b| aggregate.is_some() && a.point == b.point) {
        let Some(x) = mean(&known(runs, |run| run.x)) else {
            continue;
        };
        match point(x, runs, aggregate.unwrap_or(Aggregate::Mean)) {
            Some(point) => values.points.push(point),
            None => values.failures.push(x),
        }
    }
    values.points.sort_by(|a, b| a.x.total_cmp(&b.x));
    values
}

/// Nothing if a run failed, since those that finished would flatter.
fn point(x: f64, runs: &[&Observation], aggregate: Aggregate) -> Option<Point> {
    let ys: Vec<f64> = runs.iter().map(|run| run.y).collect::<Option<_>>()?;
    let bounds = known(runs, |run| run.bound);
    let (low, high) = range(&ys)?;
    // An extreme is one run, so it has that run's x and bound.
    let of_run = |y: f64| {
        let run = runs.iter().find(|run| run.y == Some(y))?;
        Some((run.x.unwrap_or(x), y, run.bound))
    };
    let (x, y, bound) = match aggregate {
        Aggregate::Mean => (x, mean(&ys)?, mean(&bounds)),
        Aggregate::Median => (x, median(&ys)?, median(&bounds)),
        Aggregate::Max => of_run(high)?,
        Aggregate::Min => of_run(low)?,
    };
    Some(Point {
        x,
        y,
        low,
        high,
        runs: ys.len(),
        bound,
    })
}

/// The growth law that fits the series best, unless the data reject it.
pub fn fit(series: &Series, x_name: &str) -> Option<Fit> {
    let growth = Growth::of(series)?;
    let best = growth.best();
    let [(first, _), (last, _)] = growth.ends;
    let x_at = |step| first * (last / first).powf(f64::from(step) / f64::from(FIT_STEPS));
    Some(Fit {
        law: best.law.name(x_name),
        graph: (0..=FIT_STEPS).map(x_at).map(|x| (x, best.at(x))).collect(),
    })
}

fn known(runs: &[&Observation], value: fn(&Observation) -> Option<f64>) -> Vec<f64> {
    runs.iter().filter_map(|run| value(run)).collect()
}

/// The geometric mean; where a 0 would swallow it, the median.
fn mean(values: &[f64]) -> Option<f64> {
    if values.iter().all(|&value| value > 0.0) {
        geometric_mean(values)
    } else {
        median(values)
    }
}

fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let upper = sorted.get(sorted.len() / 2)?;
    Some(upper.midpoint(sorted[(sorted.len() - 1) / 2]))
}
