//! The weights that every family can have.

use crate::Error;
use crate::parameters::Parameters;
use crate::random::Random;

pub const PARAMETERS: [&str; 3] = ["weights", "max_weight", "decades"];

#[derive(Clone, Copy, PartialEq)]
pub enum Weights {
    Unit,
    /// Whole numbers from 1 to this.
    Uniform(u32),
    /// From 1 to ten to this power.
    LogUniform(f64),
}

impl Weights {
    pub fn read(parameters: &mut Parameters) -> Result<Self, Error> {
        if !parameters.has("weights") {
            return Ok(Self::Unit);
        }
        Ok(
            match parameters.choice("weights", &["unit", "uniform", "log-uniform"])? {
                "uniform" => {
                    Self::Uniform(parameters.whole("max_weight", 1, u32::MAX, Some(100))?)
                }
                "log-uniform" => {
                    Self::LogUniform(parameters.number("decades", 0.0..=100.0, Some(6.0))?)
                }
                _ => {
                    // Naming the default must not change the instance's name.
                    parameters.used.pop();
                    Self::Unit
                }
            },
        )
    }

    pub fn draw(self, count: usize, mut random: Random) -> Option<Vec<f64>> {
        match self {
            Self::Unit => None,
            Self::Uniform(most) => Some(
                (0..count)
                    .map(|_| f64::from(1 + random.below(most)))
                    .collect(),
            ),
            Self::LogUniform(decades) => Some(
                (0..count)
                    .map(|_| libm::exp10(decades * random.unit()))
                    .collect(),
            ),
        }
    }
}
