//! The statistics of tables and figures.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const RESAMPLES: usize = 2000;
const SEED: u64 = 1;

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// Unknown for no values, or a negative one.
pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    let (least, most) = range(values)?;
    (least >= 0.0).then(|| {
        mean(values.iter().map(|value| value.ln()))
            .exp()
            .max(least)
            .min(most)
    })
}

pub fn range(values: &[f64]) -> Option<(f64, f64)> {
    values
        .iter()
        .map(|&value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// The 95% percentile bootstrap interval of the geometric mean, with a fixed seed.
/// Unknown for fewer than two values.
pub fn bootstrap_interval(values: &[f64]) -> Option<(f64, f64)> {
    let (least, most) = range(values).filter(|range| values.len() >= 2 && range.0 >= 0.0)?;
    let mut logs: Vec<f64> = values.iter().map(|value| value.ln()).collect();
    logs.sort_by(f64::total_cmp);
    let mut resampler = Resampler::new();
    let mut resampled_mean = || {
        mean((0..values.len()).map(|_| *resampler.pick(&logs)))
            .exp()
            .clamp(least, most)
    };
    percentile_interval((0..RESAMPLES).map(|_| resampled_mean()).collect())
}

/// The range of the middle 95%.
pub fn percentile_interval(mut values: Vec<f64>) -> Option<(f64, f64)> {
    values.sort_by(f64::total_cmp);
    let tail = values.len() / 40;
    Some((*values.get(tail)?, values[values.len() - 1 - tail]))
}

/// Draws with replacement, from a fixed seed.
pub struct Resampler(ChaCha8Rng);

impl Resampler {
    pub fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(SEED))
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[((u64::from(self.0.next_u32()) * items.len() as u64) >> 32) as usize]
    }
}

/// The b of y ≈ a·xᵇ, by least squares on the logarithms of the positive points.
/// Unknown unless the largest x is at least 1.5 times the least.
pub fn growth_exponent(points: &[(f64, f64)]) -> Option<f64> {
    let (xs, ys): (Vec<f64>, Vec<f64>) = points
        .iter()
        .filter(|(x, y)| *x > 0.0 && *y > 0.0)
        .map(|(x, y)| (x.ln(), y.ln()))
        .unzip();
    range(&xs).filter(|(least, most)| most - least >= 1.5f64.ln() - 1e-12)?;
    let (mean_x, mean_y) = (mean(xs.iter().copied()), mean(ys.iter().copied()));
    let covariance: f64 = xs
        .iter()
        .zip(&ys)
        .map(|(x, y)| (x - mean_x) * (y - mean_y))
        .sum();
    Some(covariance / xs.iter().map(|x| (x - mean_x).powi(2)).sum::<f64>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn geometric_means_match_values_worked_out_exactly() {
        assert!((geometric_mean(&[2.0, 4.0, 27.0]).unwrap() - 6.0).abs() < 1e-12);
        assert_eq!(
            [
                geometric_mean(&[0.0, 5.0]),
                geometric_mean(&[]),
                geometric_mean(&[-1.0, 2.0])
            ],
            [Some(0.0), None, None]
        );
    }

    /// With 50 ones and 50 fours, a resample's mean is 4^(B/100) for B ~ Binomial(100, ½), whose
    /// 2.5% and 97.5% quantiles are 40 and 60.
    #[test]
    fn the_bootstrap_matches_the_binomial_quantiles() {
        let values: Vec<f64> = (0..100)
            .map(|at| if at % 2 == 0 { 1.0 } else { 4.0 })
            .collect();
        let (low, high) = bootstrap_interval(&values).unwrap();
        assert!(
            (100.0 * low.log(4.0) - 40.0).abs() < 1.01
                && (100.0 * high.log(4.0) - 60.0).abs() < 1.01,
            "{low} {high}"
        );
        assert_eq!(
            [bootstrap_interval(&[3.0]), bootstrap_interval(&[3.0, 3.0])],
            [None, Some((3.0, 3.0))]
        );
    }

    /// In base-2 logarithms the points are (0, 0), (1, 3), (2, 4) and (3, 7), with slope 11/5.
    #[test]
    fn the_exponent_is_the_least_squares_slope() {
        assert!(
            (growth_exponent(&[
                (1.0, 1.0),
                (2.0, 8.0),
                (4.0, 16.0),
                (8.0, 128.0),
                (0.0, 9.0)
            ])
            .unwrap()
                - 2.2)
                .abs()
                < 1e-12
        );
        assert_eq!(growth_exponent(&[(5.0, 1.0), (5.0, 2.0)]), None);
    }
}
