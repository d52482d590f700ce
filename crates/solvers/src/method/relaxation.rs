//! What a fractional solver answers.

use taustar_model::claim::Evaluation;
use taustar_model::evidence::{Hints, PackedCycle};

/// A fractional solver's answer, before it is checked.
#[derive(Clone, Debug, Default)]
pub struct Relaxation {
    pub(crate) cover: Vec<f64>,
    pub(crate) packing: Vec<PackedCycle>,
    pub(crate) hints: Hints,
    pub(crate) iterations: u64,
    /// False if the deadline cut the solver short.
    pub(crate) finished: bool,
    pub(crate) claims: Vec<Evaluation>,
    /// The weight that Theorem 8 speaks of: the cover's before it is divided by its shortest cycle.
    pub(crate) unscaled_weight: Option<f64>,
    /// Time spent on a lower bound that is no part of the method.
    pub(crate) untimed_seconds: f64,
}

impl Relaxation {
    /// From a length for each element, and cycles as their arcs in order with their values. The packing may be empty.
    pub fn new(cover: Vec<f64>, packing: Vec<(Vec<u32>, f64)>) -> Self {
        let packing = packing
            .into_iter()
            .map(|(arcs, value)| PackedCycle { arcs, value })
            .collect();
        Self {
            cover,
            packing,
            finished: true,
            ..Self::default()
        }
    }

    /// With the solver's own count of its steps.
    pub fn with_iterations(self, iterations: u64) -> Self {
        Self { iterations, ..self }
    }

    /// Says that the time limit cut the solver short.
    pub fn unfinished(self) -> Self {
        Self {
            finished: false,
            ..self
        }
    }

    #[doc(hidden)]
    pub fn with_hints(self, hints: Hints) -> Self {
        Self { hints, ..self }
    }
}
