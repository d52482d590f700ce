//! The best bounds on τ* that a solver has found for one component, and its answer.

use taustar_model::claim::Evaluation;
use taustar_model::evidence::PackedCycle;

use super::packing::Packing;
use crate::network::tolerances::GAP_MARGIN;
use crate::network::{Component, Pool};

/// A solver's answer for one component, in its units.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub cover: Vec<f64>,
    pub packing: Vec<PackedCycle>,
    pub iterations: u64,
    pub finished: bool,
    pub claims: Vec<Evaluation>,
    /// The weight that Theorem 8 speaks of; 0 from the solvers that it is not about.
    pub unscaled_weight: f64,
    pub untimed_seconds: f64,
}

/// The best cover and packing that a solver has seen, so that `lower ≤ τ* ≤ upper`.
pub struct Best {
    pub cover: Vec<f64>,
    pub upper: f64,
    pub packing: Vec<PackedCycle>,
    pub lower: f64,
}

impl Best {
    /// Starts from the cover that takes everything, and the empty packing.
    pub fn new(component: &Component) -> Self {
        let cover = vec![1.0; component.elements()];
        Self {
            upper: component.weigh(&cover),
            cover,
            packing: Vec::new(),
            lower: 0.0,
        }
    }

    /// Keeps a feasible cover if it is the lightest so far.
    pub fn offer_cover(&mut self, component: &Component, cover: Vec<f64>) {
        let weight = component.weigh(&cover);
        if weight < self.upper {
            self.cover = cover;
            self.upper = weight;
        }
    }

    /// Fits values for the pool's cycles to the weights, and keeps that packing if it is the
    /// greatest so far.
    pub fn offer_packing(&mut self, component: &Component, pool: &Pool, values: &[f64]) {
        let packing = Packing::fitted(pool, values, &component.weights);
        if packing.total > self.lower {
            // Two packings at once could be the peak of the memory.
            self.packing.clear();
            self.packing = packing.cycles(pool);
            self.lower = packing.total;
        }
    }

    /// The certified gap; infinite while there is no packing.
    pub fn gap(&self) -> f64 {
        self.upper / self.lower - 1.0
    }

    /// Whether the certified gap is at most ε.
    pub fn within(&self, epsilon: f64) -> bool {
        let aim = (epsilon - GAP_MARGIN).max(GAP_MARGIN);
        self.upper <= (1.0 + aim) * self.lower
    }

    pub fn into_part(self, iterations: u64, finished: bool) -> Part {
        Part {
            cover: self.cover,
            packing: self.packing,
            iterations,
            finished,
            ..Default::default()
        }
    }
}
