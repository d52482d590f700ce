//! The answer of a solve.

use taustar_model::method::{BoundSource, SetSource, Status};

use super::relaxation::Bounds;
use super::stages::Checked;

/// What a solve found. All of it is checked.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    /// If the instance is infeasible, the arcs of a cycle that cannot be cut.
    pub witness: Option<Vec<u32>>,
    pub bounds: Option<Bounds>,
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
        }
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
