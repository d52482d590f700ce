//! Tests a series against the growth laws of the paper's bounds.
//!
//! A law f gives the curves y = a + b·f(x). The instances of one size scatter, and so show how far chance may move their
//! mean. A law is rejected if its closest curve misses the means by more than that: a test of *lack of fit*. Without
//! scatter, as on fixed graphs, nothing is tested.
//!
//! The verdict is on the curves, at the sizes that were run. It is not on the order of growth, which no finite data can
//! settle: ½·log x + ½·log log x is of the order log x, and exact enough data reject every curve a + b·log x for it.

mod best_share;
mod scatter;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use self::scatter::Scatter;
use crate::observe::{Observation, Series, State};
use crate::statistics::{Line, mean, t_quantile};

/// Below this, log log x is under 1 or negative.
pub const LEAST_X: f64 = 4.0;
/// With fewer sizes than this, or a narrower range of x, any law fits.
pub const LEAST_SIZES: usize = 4;
pub const LEAST_SPAN: f64 = 8.0;
/// A law is rejected at a p-value below this.
pub const LEVEL: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Constant,
    Log,
    LogLogLog,
    LogSquared,
}

impl Law {
    const ALL: [Self; 4] = [Self::Constant, Self::Log, Self::LogLogLog, Self::LogSquared];

    fn at(self, x: f64) -> f64 {
        // One instance may lie below `LEAST_X` although the mean of its size does not.
        let log = x.max(2.0).log2();
        match self {
            Self::Constant => 0.0,
            Self::Log => log,
            Self::LogLogLog => log * log.log2(),
            Self::LogSquared => log * log,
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

/// The x and y of each instance with the same parameters. There is at least one.
#[derive(Clone, Debug)]
struct Size(Vec<(f64, f64)>);

impl Size {
    /// Nothing if a run failed or has no finite value: a mean of the others would flatter.
    fn of(runs: &[&Observation]) -> Option<Self> {
        let mut instances = BTreeMap::<usize, Self>::new();
        for run in runs {
            let y = run
                .y
                .filter(|y| y.is_finite() && run.state == State::Solved);
            let instance = instances.entry(run.instance).or_insert(Self(Vec::new()));
            instance.0.push(run.x.zip(y)?);
        }
        // Several runs on one instance are not independent, so they count as one.
        Some(Self(instances.values().map(Self::centre).collect()))
    }

    fn values(&self, value: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        self.0.iter().map(|&(x, y)| value(x, y)).collect()
    }

    fn mean(&self, value: impl Fn(f64, f64) -> f64) -> f64 {
        mean(&self.values(value)).expect("a size has an instance")
    }

    fn centre(&self) -> (f64, f64) {
        (self.mean(|x, _| x), self.mean(|_, y| y))
    }

    /// The means of f(x) and y, which lie on a line if the law holds.
    fn under(&self, law: Law) -> (f64, f64) {
        (self.mean(|x, _| law.at(x)), self.mean(|_, y| y))
    }
}

/// A law's closest curve.
#[derive(Clone, Debug)]
pub struct Fit {
    pub law: Law,
    /// y against f(x).
    pub line: Line,
    pub rms_error: f64,
    /// The chance of so poor a fit if the law held. Unknown if it could not be tested.
    pub p_value: Option<f64>,
    /// The 95% interval of the coefficient. It presumes the law, so only one that stands has it.
    pub interval: Option<(f64, f64)>,
}

impl Fit {
    fn new(law: Law, sizes: &[Size]) -> Self {
        let points: Vec<_> = sizes.iter().map(|size| size.under(law)).collect();
        let unweighted = Line::through(&points);
        let residual = |x: f64, y: f64| y - unweighted.at(law.at(x));
        let Some(scatter) = Scatter::of(sizes, residual) else {
            return Self::untested(law, unweighted, &points);
        };
        let line = Line::weighted(&points, &scatter.weights);
        let p_value = |squares: f64, count: usize| {
            FisherSnedecor::new(count as f64, scatter.degrees_of_freedom)
                .expect("the degrees of freedom are positive")
                .sf(squares / count as f64)
        };
        let (p_value, precision) = if law == Law::Constant {
            // Lack of fit is slow to notice a gentle slope, so that is tested too, and each test gets half the level.
            let logs: Vec<_> = sizes.iter().map(|size| size.under(Law::Log)).collect();
            let trend = Line::weighted(&logs, &scatter.weights);
            let of_trend = p_value(trend.slope.powi(2) * trend.spread, 1);
            let of_fit = p_value(line.squared_error, sizes.len() - 1);
            let total_weight: f64 = scatter.weights.iter().sum();
            ((2.0 * of_fit.min(of_trend)).min(1.0), total_weight)
        } else {
            (p_value(line.squared_error, sizes.len() - 2), line.spread)
        };
        let mut fit = Self::untested(law, line, &points);
        fit.p_value = Some(p_value);
        if fit.stands() {
            let reach = t_quantile(scatter.degrees_of_freedom) / precision.sqrt();
            fit.interval = Some((fit.coefficient() - reach, fit.coefficient() + reach));
        }
        fit
    }

    fn untested(law: Law, line: Line, points: &[(f64, f64)]) -> Self {
        let squares: f64 = points.iter().map(|&(f, y)| (y - line.at(f)).powi(2)).sum();
        Self {
            law,
            line,
            rms_error: (squares / points.len() as f64).sqrt(),
            p_value: None,
            interval: None,
        }
    }

    /// Whether it was tested, and not rejected.
    pub fn stands(&self) -> bool {
        self.p_value.is_some_and(|p_value| p_value >= LEVEL)
    }

    pub fn verdict(&self) -> &'static str {
        match self.p_value {
            None => "not tested",
            Some(_) if self.stands() => "not rejected",
            Some(_) => "rejected",
        }
    }

    pub fn coefficient(&self) -> f64 {
        if self.law == Law::Constant {
            self.line.intercept
        } else {
            self.line.slope
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.line.at(self.law.at(x))
    }
}

/// A series, and each law's closest curve.
#[derive(Debug)]
pub struct Fits {
    /// By rising x.
    sizes: Vec<Size>,
    /// The constant, and then the laws that grow.
    pub fits: [Fit; 4],
}

impl Fits {
    /// Nothing if there are too few sizes. A size at which a run failed is left out whole.
    pub fn of(series: &Series) -> Option<Self> {
        let mut by_size = BTreeMap::<usize, Vec<&Observation>>::new();
        for run in &series.observations {
            if run.state != State::Skipped {
                by_size.entry(run.point).or_default().push(run);
            }
        }
        Self::new(by_size.values().filter_map(|runs| Size::of(runs)).collect())
    }

    fn new(mut sizes: Vec<Size>) -> Option<Self> {
        let x = |size: &Size| size.centre().0;
        sizes.retain(|size| x(size) >= LEAST_X);
        sizes.sort_by(|a, b| x(a).total_cmp(&x(b)));
        if sizes.len() < LEAST_SIZES || x(sizes.last()?) < LEAST_SPAN * x(&sizes[0]) {
            return None;
        }
        let fits = Law::ALL.map(|law| Fit::new(law, &sizes));
        Some(Self { sizes, fits })
    }

    pub fn size_count(&self) -> usize {
        self.sizes.len()
    }

    /// The mean x and y of the smallest size, and of the largest.
    pub fn ends(&self) -> [(f64, f64); 2] {
        [0, self.sizes.len() - 1].map(|at| self.sizes[at].centre())
    }

    pub fn are_tested(&self) -> bool {
        self.fits[0].p_value.is_some()
    }

    pub fn standing(&self) -> impl Iterator<Item = &Fit> {
        self.fits.iter().filter(|fit| fit.stands())
    }
}

/// The curve that a figure may draw through a series.
#[derive(Debug)]
pub struct Growth {
    /// The mean x and y of the smallest size, and of the largest.
    pub ends: [(f64, f64); 2],
    best: Fit,
}

impl Growth {
    /// Nothing unless a law was tested and not rejected.
    pub fn of(series: &Series) -> Option<Self> {
        Self::among(&Fits::of(series)?)
    }

    fn among(fits: &Fits) -> Option<Self> {
        let constant = fits.standing().find(|fit| fit.law == Law::Constant);
        let closest = fits
            .standing()
            .reduce(|a, b| if b.p_value > a.p_value { b } else { a });
        Some(Self {
            ends: fits.ends(),
            best: constant.or(closest)?.clone(),
        })
    }

    /// The constant if it stands, since then no growth is shown; or else the law with the highest p-value.
    pub fn best(&self) -> &Fit {
        &self.best
    }
}
