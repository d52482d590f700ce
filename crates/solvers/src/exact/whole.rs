//! Restates weights such as 0.25 and 1.5, or 2000 and 5000, as the smallest whole numbers in the same proportion.
//!
//! Sums of those are exact, and a bound on them may be rounded up.

use taustar_model::instance::Instance;
use taustar_model::numeric::EXACT_INTEGERS;

use super::tree::common_divisor;

/// A float holds no more decimal digits for certain.
const MOST_DECIMALS: i32 = 15;

/// An instance whose weights count a unit of `divisor ÷ power_of_ten`.
pub struct InUnits {
    pub instance: Instance,
    divisor: f64,
    power_of_ten: f64,
}

impl InUnits {
    /// Nothing if the weights are in that form already, or if a set of this cost would be too many units to be exact.
    pub fn of(instance: &Instance, cost: f64) -> Option<Self> {
        let finite = || instance.weights.iter().filter(|weight| weight.is_finite());
        let power_of_ten = (0..=MOST_DECIMALS)
            .map(|decimals| 10f64.powi(decimals))
            .take_while(|power| cost * power < EXACT_INTEGERS)
            .find(|power| finite().all(|weight| (weight * power).round() / power == *weight))?;
        let whole = |weight: &f64| (weight * power_of_ten).round();
        let divisor = finite().map(whole).fold(0.0, common_divisor).max(1.0);
        if power_of_ten == 1.0 && divisor == 1.0 {
            return None;
        }
        let weights = instance
            .weights
            .iter()
            .map(|weight| whole(weight) / divisor)
            .collect();
        Some(Self {
            instance: Instance {
                weights,
                ..instance.clone()
            },
            divisor,
            power_of_ten,
        })
    }

    pub fn in_given_weights(&self, units: f64) -> f64 {
        units * self.divisor / self.power_of_ten
    }
}
