//! The curves of line and scatter plots.

use super::chart::{Curve, Point};
use crate::laws::Growth;
use crate::observe::{Facet, Observation};
use crate::statistics::{geometric_mean, range};
use taustar_records::view::Plot;

/// The graph of a fit has this many steps.
const FIT_STEPS: i32 = 24;

/// With the name of x, each curve also gets the law that fits it best.
pub(super) fn curves(facet: &Facet, plot: Plot, fit_against: Option<&str>) -> Vec<Curve> {
    let mut curves = Vec::new();
    for series in &facet.series {
        let mut runs = series.observations.clone();
        runs.sort_by_key(|run| run.point);
        let mut curve = Curve::of(series, Vec::new());
        for runs in runs.chunk_by(|a, b| plot == Plot::Line && a.point == b.point) {
            let values = |value: fn(&Observation) -> Option<f64>| {
                runs.iter().filter_map(value).collect::<Vec<_>>()
            };
            let (Some(x), ys) = (centre(&values(|run| run.x)), values(|run| run.y)) else {
                continue;
            };
            // A mean of only the runs that finished would flatter.
            match centre(&ys)
                .zip(range(&ys))
                .filter(|_| ys.len() == runs.len())
            {
                Some((y, (low, high))) => curve.points.push(Point {
                    x,
                    y,
                    low,
                    high,
                    runs: ys.len(),
                    bound: centre(&values(|run| run.bound)),
                }),
                None => curve.failures.push(x),
            }
        }
        curve.points.sort_by(|a, b| a.x.total_cmp(&b.x));
        if let Some((x_name, growth)) =
            fit_against.and_then(|x_name| Some((x_name, Growth::of(series)?)))
        {
            let [(first, _), (last, _)] = growth.ends;
            let xs = (0..=FIT_STEPS)
                .map(|step| first * (last / first).powf(f64::from(step) / f64::from(FIT_STEPS)));
            curve.fit = Some((
                growth.best().law.name(x_name),
                xs.map(|x| (x, growth.best().at(x))).collect(),
            ));
        }
        curves.push(curve);
    }
    curves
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
