//! What the stages of a solve have found so far, and the answer that it amounts to.

use taustar_model::claim::Evaluation;
use taustar_model::evidence::PackedCycle;
use taustar_model::instance::{Instance, flags};
use taustar_model::method::{BoundSource, SetSource, Status};
use taustar_model::numeric::meets_bound;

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
        let claims = self
            .bounds
            .iter()
            .flat_map(|bounds| &bounds.claims)
            .chain(self.rounded.iter().flat_map(|set| &set.claims));
        let describe = |failed: &Evaluation| {
            format!(
                "the claim {} is violated: {} > {}",
                failed.claim, failed.value, failed.limit
            )
        };
        claims
            .filter(|claim| !claim.holds())
            .map(describe)
            .collect()
    }
}

/// All of it is checked.
pub(super) struct Findings<'a> {
    instance: &'a Instance,
    wants_a_set: bool,
    pub best: Checked,
    pub source: SetSource,
    /// The quick packing, with its value.
    pub quick: (Vec<PackedCycle>, f64),
    /// The solver's own.
    pub bounds: Bounds,
    pub rounded: Option<Checked>,
    pub improve_seconds: f64,
    /// Branch and bound's lower bound on the optimum.
    pub proved: f64,
}

impl<'a> Findings<'a> {
    pub fn new(instance: &'a Instance, quick_set: Checked, wants_a_set: bool) -> Self {
        Self {
            instance,
            wants_a_set,
            best: quick_set,
            source: SetSource::Quick,
            quick: (Vec::new(), 0.0),
            bounds: Bounds {
                upper: f64::INFINITY,
                ..Bounds::default()
            },
            rounded: None,
            improve_seconds: 0.0,
            proved: 0.0,
        }
    }

    /// Keeps the set if it is cheaper.
    pub fn offer(&mut self, set: Checked, source: SetSource) {
        if set.cost < self.best.cost {
            (self.best, self.source) = (set, source);
        }
    }

    /// A solver that finished speaks for itself, whatever else is known.
    fn prefers_quick_packing(&self) -> bool {
        !self.bounds.finished && self.quick.1 > self.bounds.lower
    }

    /// On τ*.
    pub fn lower(&self) -> f64 {
        if self.prefers_quick_packing() {
            self.quick.1
        } else {
            self.bounds.lower
        }
    }

    /// On the integer optimum.
    pub fn lower_bound(&self) -> (f64, BoundSource) {
        let packed = self.instance.integer_bound(self.lower());
        let (bound, source) = if self.proved > packed {
            (self.proved, BoundSource::BranchAndBound)
        } else {
            (packed, BoundSource::Packing)
        };
        (bound.min(self.best.cost), source)
    }

    pub fn is_optimal(&self) -> bool {
        meets_bound(self.best.cost, self.lower_bound().0)
    }

    /// `complete` says whether every stage that was asked for has run to its end.
    pub fn outcome(&self, complete: bool) -> Outcome {
        let mut bounds = self.bounds.clone();
        let (packing_is_quick, cover_is_a_set) = (
            self.prefers_quick_packing(),
            !bounds.finished && self.best.cost < bounds.upper,
        );
        if cover_is_a_set {
            // The set's check has shown that every cycle that counts has an element of length 1.
            bounds.cover = flags(self.instance.weights.len(), &self.best.set)
                .into_iter()
                .map(f64::from)
                .collect();
            bounds.upper = self.best.cost;
        }
        if packing_is_quick {
            bounds.packing.clone_from(&self.quick.0);
        }
        bounds.lower = self.lower().min(bounds.upper);
        let status = match () {
            () if self.wants_a_set && self.is_optimal() => Status::Optimal,
            () if complete => Status::Feasible,
            () => Status::Timeout,
        };
        Outcome {
            status,
            witness: None,
            bounds: Some(bounds),
            rounded: self.rounded.clone(),
            best: self.wants_a_set.then(|| self.best.clone()),
            set_source: self.wants_a_set.then_some(self.source),
            packing_is_quick,
            cover_is_a_set,
            improve_seconds: self.improve_seconds,
            lower_bound: Some(self.lower_bound()),
        }
    }
}
