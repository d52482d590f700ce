//! The answer of a solve.

use serde::{Deserialize, Serialize};
use taustar_model::fraction::{Fractions, nearest_float};
use taustar_model::method::{BoundSource, SetSource, Status};
use taustar_model::numeric::ratio;
use taustar_model::proof::Proof;

use super::relaxation::Bounds;
use super::stages::Checked;

/// What a solve found. All of it is checked.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    /// If the instance is infeasible, the arcs of a cycle that cannot be cut.
    pub witness: Option<Vec<u32>>,
    pub bounds: Option<Bounds>,
    /// The set of the rounding or of the baseline, before any improvement.
    pub rounded: Option<Checked>,
    pub best: Option<Checked>,
    pub set_source: Option<SetSource>,
    /// Whether the solver was cut short, and the quick packing has taken the place of its packing.
    pub packing_is_quick: bool,
    /// Likewise for a set in the place of its cover.
    pub cover_is_a_set: bool,
    pub improve_seconds: f64,
    /// On the integer optimum.
    pub lower_bound: Option<(f64, BoundSource)>,
    pub fractions: Option<Fractions>,
    /// That `best` is optimal.
    pub proof: Option<Proof>,
    /// Why fractions or a proof that were asked for are not there.
    pub warnings: Vec<String>,
}

impl Outcome {
    pub(super) fn infeasible(witness: Vec<u32>) -> Self {
        Self {
            status: Status::Infeasible,
            witness: Some(witness),
            bounds: None,
            rounded: None,
            best: None,
            set_source: None,
            packing_is_quick: false,
            cover_is_a_set: false,
            improve_seconds: 0.0,
            lower_bound: None,
            fractions: None,
            proof: None,
            warnings: Vec::new(),
        }
    }

    /// τ*, if it is known as a fraction or if its bounds meet.
    pub fn tau_star(&self) -> Option<f64> {
        match &self.fractions {
            Some(fractions) => Some(nearest_float(&fractions.tau_star)),
            None => self.bounds.as_ref()?.tau_star(),
        }
    }

    /// Cost ÷ the lower bound on the optimum: at most how far the set is from a cheapest one.
    pub fn ratio_to_lower_bound(&self) -> Option<f64> {
        ratio(self.best.as_ref()?.cost, self.lower_bound?.0)
    }

    /// Cost ÷ τ*, which the paper's theorems bound.
    pub fn ratio_to_tau_star(&self) -> Option<f64> {
        ratio(self.best.as_ref()?.cost, self.tau_star()?)
    }

    /// The claims that do not hold, in words.
    pub fn violations(&self) -> Vec<String> {
        let of_relaxation = self.bounds.iter().flat_map(|bounds| &bounds.claims);
        let of_rounding = self.rounded.iter().flat_map(|set| &set.claims);
        let mut violations = Vec::new();
        for failed in of_relaxation
            .chain(of_rounding)
            .filter(|claim| !claim.holds())
        {
            violations.push(format!(
                "the claim {} is violated: {} > {}",
                failed.claim, failed.value, failed.limit
            ));
        }
        violations
    }
}
