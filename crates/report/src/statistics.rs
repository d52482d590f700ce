//! The means and intervals of tables and figures.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// An exponent is fitted only where the largest x is at least this many times the least.
const LEAST_SPAN: f64 = 1.5;

pub fn range(values: &[f64]) -> Option<(f64, f64)> {
    let least = values.iter().copied().reduce(f64::min)?;
    let most = values.iter().copied().reduce(f64::max)?;
    Some((least, most))
}

/// Keeps rounding error from moving a mean out of the values' range, so that equal values give that value.
fn within_range(mean: f64, values: &[f64]) -> Option<f64> {
    range(values).map(|(least, most)| mean.max(least).min(most))
}

/// The arithmetic mean. Unknown for no values.
pub fn mean(values: &[f64]) -> Option<f64> {
    within_range(values.iter().sum::<f64>() / values.len() as f64, values)
}

/// The unbiased estimate of the variance. Unknown for fewer than two values.
pub fn variance(values: &[f64]) -> Option<f64> {
    let mean = mean(values).filter(|_| values.len() >= 2)?;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    Some(squares / (values.len() - 1) as f64)
}

/// How many standard errors a 95% interval reaches to each side.
pub fn t_quantile(degrees_of_freedom: f64) -> f64 {
    StudentsT::new(0.0, 1.0, degrees_of_freedom)
        .expect("the degrees of freedom are positive")
        .inverse_cdf(0.975)
}

/// Unknown for no values, or a negative one.
pub fn geometric_mean(values: &[f64]) -> Option<f64> {
    shifted_geometric_mean(values, 0.0)
}

/// The geometric mean of each value plus `shift`, less `shift`. A shift keeps the smallest values from ruling it.
pub fn shifted_geometric_mean(values: &[f64], shift: f64) -> Option<f64> {
    let logs = shifted_logs(values, shift)?;
    within_range(mean(&logs)?.exp() - shift, values)
}

/// Student's 95% interval of the shifted geometric mean, from the logarithms.
/// Unknown for fewer than two values, or one whose logarithm is not finite.
pub fn t_interval(values: &[f64], shift: f64) -> Option<(f64, f64)> {
    let logs = shifted_logs(values, shift)?;
    let variance = variance(&logs).filter(|variance| variance.is_finite())?;
    let count = values.len() as f64;
    let factor = (t_quantile(count - 1.0) * (variance / count).sqrt()).exp();
    let centre = shifted_geometric_mean(values, shift)?;
    let low = centre / factor - shift * (1.0 - 1.0 / factor);
    let high = centre * factor + shift * (factor - 1.0);
    Some((low.max(0.0), high))
}

fn shifted_logs(values: &[f64], shift: f64) -> Option<Vec<f64>> {
    let log = |&value: &f64| (value >= 0.0).then(|| (value + shift).ln());
    values.iter().map(log).collect()
}

/// The line y = intercept + slope·x of weighted least squares.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub intercept: f64,
    /// 0 if all x are equal.
    pub slope: f64,
    /// The weighted sum of the squared residuals.
    pub squared_error: f64,
    /// The weighted sum of the squared distances of x from its mean.
    pub spread: f64,
}

impl Line {
    pub fn through(points: &[(f64, f64)]) -> Self {
        Self::weighted(points, &vec![1.0; points.len()])
    }

    pub fn weighted(points: &[(f64, f64)], weights: &[f64]) -> Self {
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            let terms = points.iter().zip(weights);
            terms.map(|(&(x, y), weight)| weight * term(x, y)).sum()
        };
        let total = sum(&|_, _| 1.0);
        let mean_x = sum(&|x, _| x) / total;
        let mean_y = sum(&|_, y| y) / total;
        let spread = sum(&|x, _| (x - mean_x).powi(2));
        let slope = if points.iter().all(|point| point.0 == points[0].0) {
            0.0
        } else {
            sum(&|x, y| (x - mean_x) * (y - mean_y)) / spread
        };
        let intercept = mean_y - slope * mean_x;
        Self {
            intercept,
            slope,
            squared_error: sum(&|x, y| (y - intercept - slope * x).powi(2)),
            spread,
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// The b of y ≈ a·xᵇ, by least squares on the logarithms of the positive points. Unknown if x spans too little.
pub fn growth_exponent(points: &[(f64, f64)]) -> Option<f64> {
    let positive = || points.iter().filter(|(x, y)| *x > 0.0 && *y > 0.0);
    let xs: Vec<f64> = positive().map(|point| point.0).collect();
    let (least, most) = range(&xs)?;
    let logs: Vec<_> = positive().map(|(x, y)| (x.ln(), y.ln())).collect();
    (most >= LEAST_SPAN * least).then(|| Line::through(&logs).slope)
}

/// Seeded noise for simulations.
#[cfg(test)]
pub mod noise {
    use rand_chacha::ChaCha8Rng;
    use rand_chacha::rand_core::{Rng, SeedableRng};
    use statrs::distribution::{ContinuousCDF, Normal};

    pub struct Noise(ChaCha8Rng);

    impl Noise {
        pub fn new(seed: u64) -> Self {
            Self(ChaCha8Rng::seed_from_u64(seed))
        }

        /// Between 0 and 1, and neither.
        pub fn uniform(&mut self) -> f64 {
            (f64::from(self.0.next_u32()) + 0.5) / 2f64.powi(32)
        }

        pub fn normal(&mut self) -> f64 {
            Normal::standard().inverse_cdf(self.uniform())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::noise::Noise;
    use super::*;

    #[test]
    fn geometric_means_match_values_worked_out_exactly() {
        assert!((geometric_mean(&[2.0, 4.0, 27.0]).unwrap() - 6.0).abs() < 1e-12);
        assert_eq!(geometric_mean(&[0.0, 5.0]), Some(0.0));
        assert_eq!(geometric_mean(&[]), None);
        assert_eq!(geometric_mean(&[-1.0, 2.0]), None);
        assert!((shifted_geometric_mean(&[0.0, 30.0], 10.0).unwrap() - 10.0).abs() < 1e-12);
    }

    /// The base-2 logarithms 1, 2 and 3 have the standard error 1/√3, and tables give t = 4.3027 for them.
    #[test]
    fn an_interval_matches_the_table_of_t() {
        let reach = 4.3027 / 3f64.sqrt();
        for shift in [0.0, 0.5] {
            let values = [2.0, 4.0, 8.0].map(|value| value - shift);
            let (low, high) = t_interval(&values, shift).unwrap();
            assert!(((low + shift).log2() - (2.0 - reach)).abs() < 1e-4);
            assert!(((high + shift).log2() - (2.0 + reach)).abs() < 1e-4);
        }
        assert_eq!(t_interval(&[3.0], 0.0), None);
        assert_eq!(t_interval(&[0.0, 3.0], 0.0), None);
        assert_eq!(t_interval(&[3.0, 3.0], 0.0), Some((3.0, 3.0)));
    }

    /// The logarithms are normal, or else skewed as those of a ratio that cannot fall below 1.
    #[test]
    fn intervals_cover_93_to_97_percent_at_3_5_and_20_seeds() {
        const TRIALS: usize = 4000;
        let normal = |noise: &mut Noise| 0.3 * noise.normal();
        let skewed = |noise: &mut Noise| {
            let gamma: f64 = (0..8).map(|_| -noise.uniform().ln()).sum();
            (gamma - 8.0) / 20.0
        };
        let mut noise = Noise::new(1);
        for log_error in [normal as fn(&mut Noise) -> f64, skewed] {
            for seeds in [3, 5, 20] {
                let mut covers = || {
                    let draw = |_| 1.5 * log_error(&mut noise).exp();
                    let values: Vec<f64> = (0..seeds).map(draw).collect();
                    let (low, high) = t_interval(&values, 0.0).unwrap();
                    (low..=high).contains(&1.5)
                };
                let share = (0..TRIALS).filter(|_| covers()).count() as f64 / TRIALS as f64;
                assert!((0.93..=0.97).contains(&share), "{share} at {seeds} seeds");
            }
        }
    }

    /// In base-2 logarithms the points are (0, 0), (1, 3), (2, 4) and (3, 7), with slope 11/5.
    #[test]
    fn the_exponent_is_the_least_squares_slope() {
        let points = [(1., 1.), (2., 8.), (4., 16.), (8., 128.), (0., 9.)];
        assert!((growth_exponent(&points).unwrap() - 2.2).abs() < 1e-12);
        assert_eq!(growth_exponent(&[(5.0, 1.0), (5.0, 2.0)]), None);
    }
}
