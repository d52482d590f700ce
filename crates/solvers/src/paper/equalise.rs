//! §3.1: the cover φ, and the equalised graph H.
//!
//! N is the number of removable elements. It stands for the paper's n.

use taustar_model::numeric::{PRODUCT_ROUNDING, at_most, sum};

use crate::method::RoundingInput;

/// H, as the length of each element's chain. It has up to 2N² vertices, so it is never built.
pub struct Equalised {
    /// 2N·φ. An element with φ = 0 has length 0, which is the same as bypassing it.
    pub chains: Vec<f64>,
    /// g = 2N.
    pub girth: f64,
}

impl Equalised {
    /// φ is 0 where x < 1/2N, and else 2x rounded up to a multiple of 1/2N, at most 1.
    pub fn new(input: &RoundingInput) -> Self {
        let girth = 2.0 * input.removable();
        let chain = |x: f64| {
            if at_most(1.0, x * girth) {
                (2.0 * x * girth * (1.0 - PRODUCT_ROUNDING))
                    .ceil()
                    .min(girth)
            } else {
                0.0
            }
        };
        Self {
            chains: input.lengths().into_iter().map(chain).collect(),
            girth,
        }
    }

    /// Φ, the weight of φ.
    pub fn weight(&self, weights: &[f64]) -> f64 {
        sum(self.support(weights).map(|(chain, weight)| chain * weight)) / self.girth
    }

    /// u, the least positive weight in H. μ expects weights of at least 1, so they are divided by this.
    pub fn unit(&self, weights: &[f64]) -> f64 {
        self.support(weights)
            .map(|(_, weight)| weight)
            .fold(f64::INFINITY, f64::min)
    }

    fn support(&self, weights: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        let all = self.chains.iter().copied().zip(weights.iter().copied());
        all.filter(|&(chain, weight)| chain > 0.0 && weight > 0.0)
    }
}
