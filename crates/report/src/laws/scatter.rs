//! How far chance moves the mean of each size.
//!
//! A ratio scatters ten times as much on small graphs as on large ones, so one pooled variance will not do. Nor will
//! each size's own: four seeds may agree by luck, and the largest sizes often have one. So a power of x is fitted to all
//! the variances, and each size gets the larger of that and its own. This errs towards rejecting too seldom.

use taustar_model::numeric::TOLERANCE;

use super::Size;
use crate::statistics::variance;

/// The power of x has two parameters, so it needs this many sizes whose instances differ.
const LEAST_SCATTERED: usize = 3;
/// The variance of a time that grows as x³ goes with x⁶; none that we measure is steeper.
const STEEPEST_POWER: f64 = 6.0;
/// These narrow the power to under 1e-8.
const BISECTIONS: usize = 32;

pub struct Scatter {
    /// For each size, 1 ÷ the variance of its mean.
    pub weights: Vec<f64>,
    pub degrees_of_freedom: f64,
}

/// A size with several instances.
struct Sample {
    log_x: f64,
    variance: f64,
    degrees_of_freedom: f64,
}

impl Scatter {
    /// The scatter of `residual(x, y)` in sizes of rising x. Nothing if too few of them have any.
    pub fn of(sizes: &[Size], residual: impl Fn(f64, f64) -> f64) -> Option<Self> {
        let magnitudes = sizes.iter().map(|size| size.mean(|_, y| y.abs()));
        let rounding_error = (TOLERANCE * magnitudes.fold(0.0, f64::max)).powi(2);
        let is_scattered = |size: &&Size| {
            variance(&size.values(|_, y| y)).is_some_and(|variance| variance > rounding_error)
        };
        let scattered: Vec<&Size> = sizes.iter().filter(is_scattered).collect();
        if scattered.len() < LEAST_SCATTERED {
            return None;
        }
        let log_x = |size: &Size| size.centre().0.ln();
        let own_variance = |size: &Size| variance(&size.values(&residual));
        let sample = |size: &Size| {
            Some(Sample {
                log_x: log_x(size),
                variance: own_variance(size)?.max(rounding_error),
                degrees_of_freedom: (size.0.len() - 1) as f64,
            })
        };
        let samples: Vec<Sample> = sizes.iter().filter_map(sample).collect();
        let fitted = fit_power(&samples);
        let weight = |size: &Size| {
            // Past the sizes with several instances, the variance is not trusted to go on falling.
            let nearest = log_x(size).clamp(samples[0].log_x, samples[samples.len() - 1].log_x);
            let smooth = fitted(log_x(size)).max(fitted(nearest));
            size.0.len() as f64 / own_variance(size).map_or(smooth, |own| own.max(smooth))
        };
        let replicates: usize = scattered.iter().map(|size| size.0.len() - 1).sum();
        Some(Self {
            weights: sizes.iter().map(weight).collect(),
            // The power takes two. A fit leans on the variances at the ends, which are the least certain, so half of the
            // rest count: with all, simulations rejected a true law up to twice as often as they should.
            degrees_of_freedom: (replicates - 2) as f64 / 2.0,
        })
    }
}

/// The variance c·xᵖ of greatest likelihood, as a function of ln x.
fn fit_power(samples: &[Sample]) -> impl Fn(f64) -> f64 + use<> {
    let mean = |term: &dyn Fn(&Sample) -> f64| {
        let weighted = |sample: &Sample| sample.degrees_of_freedom * term(sample);
        let total: f64 = samples.iter().map(|sample| sample.degrees_of_freedom).sum();
        samples.iter().map(weighted).sum::<f64>() / total
    };
    let centre = mean(&|sample| sample.log_x);
    let levelled =
        |sample: &Sample, power: f64| sample.variance * (-power * (sample.log_x - centre)).exp();
    // At the best power, the variances divided by xᵖ show no trend.
    let mut low = -STEEPEST_POWER;
    let mut high = STEEPEST_POWER;
    for _ in 0..BISECTIONS {
        let power = low.midpoint(high);
        let trend = mean(&|sample| levelled(sample, power) * (sample.log_x - centre));
        if trend > 0.0 {
            low = power;
        } else {
            high = power;
        }
    }
    let power = low.midpoint(high);
    let level = mean(&|sample| levelled(sample, power));
    move |log_x| level * (power * (log_x - centre)).exp()
}
