//! What the stages of a solve have found so far, and the answer that it amounts to.

use taustar_model::error::{Error, Result};
use taustar_model::evidence::PackedCycle;
use taustar_model::fraction::Fractions;
use taustar_model::instance::{Instance, flags};
use taustar_model::method::{BoundSource, SetSource, Status};
use taustar_model::numeric::meets_bound;
use taustar_model::proof::Proof;

use super::outcome::Outcome;
use super::relaxation::Bounds;
use super::request::Request;
use super::stages::Checked;

const OUT_OF_TIME: &str = "the time ran out";

/// Evidence that is made only on request.
pub(super) enum OnRequest<T> {
    NotWanted,
    /// With the reason, were the solve to end now.
    Missing(String),
    Found(T),
}

impl<T: Clone> OnRequest<T> {
    fn new(wanted: bool) -> Self {
        if wanted {
            Self::Missing(OUT_OF_TIME.into())
        } else {
            Self::NotWanted
        }
    }

    /// Reaching a limit is no error, since the rest of the answer stands.
    pub fn record(&mut self, result: Result<T>) -> Result<()> {
        *self = match result {
            Ok(found) => Self::Found(found),
            Err(Error::Unsupported(reason)) => Self::Missing(reason),
            Err(Error::OutOfTime) => Self::Missing(OUT_OF_TIME.into()),
            Err(error) => return Err(error),
        };
        Ok(())
    }

    fn found(&self) -> Option<T> {
        match self {
            Self::Found(found) => Some(found.clone()),
            _ => None,
        }
    }

    fn warning(&self, what: &str) -> Option<String> {
        match self {
            Self::Missing(reason) => Some(format!("{what}: {reason}")),
            _ => None,
        }
    }
}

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
    pub fractions: OnRequest<Fractions>,
    pub proof: OnRequest<Proof>,
}

impl<'a> BestSoFar<'a> {
    pub fn new(instance: &'a Instance, quick_set: Checked, request: &Request) -> Self {
        Self {
            instance,
            wants_a_set: request.set_maker().is_some(),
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
            fractions: OnRequest::new(request.fractions),
            proof: OnRequest::new(request.proof),
        }
    }

    /// Keeps the set if it is cheaper.
    pub fn offer(&mut self, set: Checked, source: SetSource) {
        if set.cost < self.best.cost {
            self.best = set;
            self.source = source;
        }
    }

    /// Takes the set of the rounding or the baseline. The quick set only stands in, so if the methods that were asked
    /// for have finished, the set is theirs even if it is dearer.
    pub fn offer_unimproved(&mut self, set: Checked, source: SetSource, finished: bool) {
        if finished && self.source == SetSource::Quick {
            self.best = set.clone();
            self.source = source;
        }
        self.offer(set.clone(), source);
        self.rounded = Some(set);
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
        if let OnRequest::Found(_) = self.proof {
            return (self.best.cost, BoundSource::Proof);
        }
        let packed = match &self.fractions {
            OnRequest::Found(fractions) => fractions.integer_bound(self.instance),
            _ => self.instance.integer_bound(self.lower()),
        };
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
        let warnings = [
            self.fractions.warning("τ* is not given as a fraction"),
            self.proof.warning("there is no proof that can be checked"),
        ];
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
            fractions: self.fractions.found(),
            proof: self.proof.found(),
            warnings: warnings.into_iter().flatten().collect(),
        }
    }
}
