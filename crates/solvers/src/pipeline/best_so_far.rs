//! What the stages of a solve have found so far, and the answer that it amounts to.

use taustar_model::evidence::PackedCycle;
use taustar_model::instance::{Instance, flags};
use taustar_model::method::{BoundSource, SetSource, Status};
use taustar_model::numeric::meets_bound;

use super::outcome::Outcome;
use super::relaxation::Bounds;
use super::stages::Checked;

/// All of it is checked.
pub(super) struct BestSoFar<'a> {
    instance: &'a Instance,
    wants_a_set: bool,
    pub best: Checked,
    pub source: SetSource,
    pub quick_packing: Vec<PackedCycle>,
    /// The value of the quick packing.
    pub quick_lower: f64,
    /// The solver's own.
    pub bounds: Bounds,
    pub rounded: Option<Checked>,
    pub improve_seconds: f64,
    /// Branch and bound's lower bound on the optimum.
    pub proved: f64,
}

impl<'a> BestSoFar<'a> {
    pub fn new(instance: &'a Instance, quick_set: Checked, wants_a_set: bool) -> Self {
        Self {
            instance,
            wants_a_set,
            best: quick_set,
            source: SetSource::Quick,
            quick_packing: Vec::new(),
            quick_lower: 0.0,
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
            self.best = set;
            self.source = source;
        }
    }

    /// The bound of a solver that finished is reported as it is, even if the quick packing has a better one.
    fn prefers_quick_packing(&self) -> bool {
        !self.bounds.finished && self.quick_lower > self.bounds.lower
    }

    /// On τ*.
    pub fn lower(&self) -> f64 {
        if self.prefers_quick_packing() {
            self.quick_lower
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
        let packing_is_quick = self.prefers_quick_packing();
        let cover_is_a_set = !bounds.finished && self.best.cost < bounds.upper;
        if cover_is_a_set {
            // The set's check has shown that every cycle that counts has an element of length 1.
            let in_set = flags(self.instance.weights.len(), &self.best.set);
            bounds.cover = in_set.into_iter().map(f64::from).collect();
            bounds.upper = self.best.cost;
        }
        if packing_is_quick {
            bounds.packing.clone_from(&self.quick_packing);
        }
        bounds.lower = self.lower().min(bounds.upper);
        let status = if self.wants_a_set && self.is_optimal() {
            Status::Optimal
        } else if complete {
            Status::Feasible
        } else {
            Status::Timeout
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
