//! Fits a series against the growth laws of the paper's bounds, and says which of them the data exclude.

use std::collections::BTreeMap;

use crate::observe::{Series, State};
use crate::statistics::{Resampler, percentile_interval, range};

/// Below this, log log x is under 1 or negative.
pub const LEAST_X: f64 = 4.0;
/// With fewer sizes than this, or a narrower range of x, any law fits.
const LEAST_SIZES: usize = 4;
const LEAST_SPAN: f64 = 8.0;
const RESAMPLES: usize = 1000;
/// A law that fits best in a smaller share of the resamples is excluded.
const EXCLUDED_BELOW: f64 = 0.05;
/// A law that explains less than this share of the variance between sizes is not said to fit.
const GOOD_FIT: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Constant,
    Log,
    LogLogLog,
    LogSquared,
}

const GROWING: [Law; 3] = [Law::Log, Law::LogLogLog, Law::LogSquared];

impl Law {
    fn at(self, x: f64) -> f64 {
        match self {
            Self::Constant => 0.0,
            Self::Log => x.log2(),
            Self::LogLogLog => x.log2() * x.log2().log2(),
            Self::LogSquared => x.log2().powi(2),
        }
    }

    pub fn name(self, x: &str) -> String {
        match self {
            Self::Constant => "constant".into(),
            Self::Log => format!("log {x}"),
            Self::LogLogLog => format!("log {x} log log {x}"),
            Self::LogSquared => format!("log² {x}"),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub intercept: f64,
    slope: f64,
    squared_error: f64,
}

#[derive(Debug)]
pub struct Fit {
    pub law: Law,
    pub line: Line,
    /// Of the coefficient.
    pub interval: (f64, f64),
    pub rms_error: f64,
    /// Among the laws that grow.
    pub best_share: Option<f64>,
}

impl Fit {
    pub fn coefficient(&self) -> f64 {
        if self.law == Law::Constant {
            self.line.intercept
        } else {
            self.line.slope
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.line.intercept + self.line.slope * self.law.at(x)
    }
}

#[derive(Debug)]
pub struct Growth {
    pub sizes: usize,
    /// The mean x and y of the smallest size, and of the largest.
    pub ends: [(f64, f64); 2],
    /// The constant, and then the laws that grow.
    pub fits: Vec<Fit>,
}

/// The x and y of the runs with the same parameters.
type Size = Vec<(f64, f64)>;

impl Growth {
    /// Nothing if there are too few sizes. A size at which a run failed is left out whole.
    pub fn of(series: &Series) -> Option<Self> {
        let mut sizes = BTreeMap::<usize, Option<Size>>::new();
        for run in series
            .observations
            .iter()
            .filter(|run| run.state != State::Skipped)
        {
            let size = sizes.entry(run.point).or_insert(Some(Vec::new()));
            match (run.x.zip(run.y.filter(|y| y.is_finite())), size.as_mut()) {
                (Some(point), Some(points)) => points.push(point),
                _ => *size = None,
            }
        }
        Self::new(
            sizes
                .into_values()
                .flatten()
                .filter(|size| mean(size.iter().copied()).0 >= LEAST_X)
                .collect(),
        )
    }

    fn new(sizes: Vec<Size>) -> Option<Self> {
        let mut means: Vec<_> = sizes
            .iter()
            .map(|size| mean(size.iter().copied()))
            .collect();
        means.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ends = [*means.first()?, *means.last()?];
        if sizes.len() < LEAST_SIZES || ends[1].0 < LEAST_SPAN * ends[0].0 {
            return None;
        }
        let resamples = resample(&sizes);
        let winner = |means: &Vec<(f64, f64)>| {
            GROWING.into_iter().min_by(|&a, &b| {
                fit(a, means)
                    .squared_error
                    .total_cmp(&fit(b, means).squared_error)
            })
        };
        let winners: Vec<Law> = resamples.iter().filter_map(winner).collect();
        let fit_law = |law: Law| {
            let coefficient = |means: &Vec<(f64, f64)>| {
                if law == Law::Constant {
                    fit(law, means).intercept
                } else {
                    fit(law, means).slope
                }
            };
            let (line, wins) = (
                fit(law, &means),
                winners.iter().filter(|&&winner| winner == law).count(),
            );
            Some(Fit {
                law,
                line,
                interval: percentile_interval(resamples.iter().map(coefficient).collect())?,
                rms_error: (line.squared_error / means.len() as f64).sqrt(),
                best_share: (law != Law::Constant).then_some(wins as f64 / winners.len() as f64),
            })
        };
        Some(Self {
            sizes: sizes.len(),
            ends,
            fits: [Law::Constant]
                .into_iter()
                .chain(GROWING)
                .map(fit_law)
                .collect::<Option<_>>()?,
        })
    }

    fn best_growing(&self) -> &Fit {
        self.fits[1..]
            .iter()
            .min_by(|a, b| a.rms_error.total_cmp(&b.rms_error))
            .unwrap_or(&self.fits[0])
    }

    /// Whether the interval of the slope leaves out 0, by more than rounding error.
    fn has_trend(&self) -> bool {
        let ((low, high), noise) = (
            self.best_growing().interval,
            1e-9 * self.fits[0].coefficient().abs(),
        );
        low > noise || high < -noise
    }

    pub fn best(&self) -> &Fit {
        if self.has_trend() {
            self.best_growing()
        } else {
            &self.fits[0]
        }
    }

    fn fits_well(&self) -> bool {
        1.0 - (self.best_growing().rms_error / self.fits[0].rms_error).powi(2) >= GOOD_FIT
    }

    /// The laws that the data leave standing.
    fn standing(&self) -> Vec<Law> {
        if !self.has_trend() {
            return vec![Law::Constant];
        }
        let stands = |fit: &&Fit| {
            fit.line.slope > 0.0
                && self.fits_well()
                && fit.best_share.is_some_and(|share| share >= EXCLUDED_BELOW)
        };
        self.fits.iter().filter(stands).map(|fit| fit.law).collect()
    }

    pub fn verdict_on(&self, law: Law) -> &'static str {
        match &self.standing()[..] {
            [Law::Constant] if law == Law::Constant => "not excluded",
            [Law::Constant] => "no trend shown",
            [only] if *only == law => "fits",
            several if several.contains(&law) => "not told apart",
            _ => "excluded",
        }
    }

    pub fn in_words(&self, x: &str) -> String {
        let names: Vec<_> = self.standing().into_iter().map(|law| law.name(x)).collect();
        match &names[..] {
            _ if !self.has_trend() => "shows no trend".into(),
            [] if self.best().line.slope < 0.0 => "falls".into(),
            [] => "grows, but by none of the laws".into(),
            [only] => format!("grows as {only}"),
            [rest @ .., last] => format!(
                "grows, but the data cannot tell {} from {last}",
                rest.join(" or ")
            ),
        }
    }
}

fn mean(points: impl ExactSizeIterator<Item = (f64, f64)>) -> (f64, f64) {
    let count = points.len() as f64;
    points.fold((0.0, 0.0), |sum, point| {
        (sum.0 + point.0 / count, sum.1 + point.1 / count)
    })
}

/// Draws sizes, and then instances of each. Drawing instances alone would make a law look certain on three sizes.
fn resample(sizes: &[Size]) -> Vec<Vec<(f64, f64)>> {
    let mut resampler = Resampler::new();
    let mut draw = || {
        let drawn: Vec<&Size> = (0..sizes.len()).map(|_| resampler.pick(sizes)).collect();
        let mut distinct: Vec<_> = drawn.iter().map(|size| std::ptr::from_ref(*size)).collect();
        distinct.sort_unstable();
        distinct.dedup();
        // Every law passes through two points.
        (distinct.len() >= 3).then(|| {
            drawn
                .iter()
                .map(|size| mean((0..size.len()).map(|_| *resampler.pick(size))))
                .collect()
        })
    };
    (0..RESAMPLES).filter_map(|_| draw()).collect()
}

fn fit(law: Law, points: &[(f64, f64)]) -> Line {
    let points: Vec<_> = points
        .iter()
        .map(|&(x, y)| (law.at(x.max(2.0)), y))
        .collect();
    let (mean_f, mean_y) = mean(points.iter().copied());
    let spread: f64 = points.iter().map(|(f, _)| (f - mean_f).powi(2)).sum();
    let is_flat = range(&points.iter().map(|point| point.0).collect::<Vec<_>>())
        .is_none_or(|(least, most)| least == most);
    let slope = if is_flat {
        0.0
    } else {
        points
            .iter()
            .map(|(f, y)| (f - mean_f) * (y - mean_y))
            .sum::<f64>()
            / spread
    };
    let intercept = mean_y - slope * mean_f;
    Line {
        intercept,
        slope,
        squared_error: points
            .iter()
            .map(|(f, y)| (y - intercept - slope * f).powi(2))
            .sum(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Five instances at each power of two, off the curve by up to `noise`.
    fn growth(
        curve: impl Fn(f64) -> f64,
        powers: std::ops::Range<i32>,
        noise: f64,
    ) -> Option<Growth> {
        let point = |power: i32, seed: i32| {
            (
                2f64.powi(power),
                curve(2f64.powi(power)) + noise * f64::from(power * 37 + seed * 101).sin(),
            )
        };
        Growth::new(
            powers
                .map(|power| (0..5).map(|seed| point(power, seed)).collect())
                .collect(),
        )
    }

    #[test]
    fn each_law_is_recognised_with_its_coefficient() {
        for law in GROWING {
            let found = growth(|x| 1.0 + 0.25 * law.at(x), 3..17, 0.01).unwrap();
            let (low, high) = found.best().interval;
            assert!(
                found.standing() == [law] && low < 0.25 && 0.25 < high && high - low < 0.01,
                "{found:?}"
            );
        }
        assert_eq!(
            growth(|_| 2.0, 3..17, 0.05).unwrap().standing(),
            [Law::Constant]
        );
        assert_eq!(
            growth(|_| 2.0, 3..17, 0.0).unwrap().standing(),
            [Law::Constant]
        );
    }

    #[test]
    fn noise_a_short_range_or_another_shape_name_no_single_law() {
        assert!(
            growth(|x| Law::LogLogLog.at(x), 8..14, 2.0)
                .unwrap()
                .in_words("x")
                .contains("cannot tell")
        );
        assert!(growth(|x| x.log2(), 5..8, 0.0).is_none());
        assert_eq!(
            growth(|x| 9.0 - 0.3 * x.log2(), 3..17, 0.01)
                .unwrap()
                .in_words("x"),
            "falls"
        );
        assert_eq!(
            growth(|x| x.log2().min(7.0), 3..17, 0.01)
                .unwrap()
                .in_words("x"),
            "grows, but by none of the laws"
        );
    }
}
