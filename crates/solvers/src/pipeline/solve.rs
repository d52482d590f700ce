//! One instance through every stage.

use std::sync::Arc;

use taustar_model::claim::Evaluation;
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::instance::Instance;
use taustar_model::method::{BoundSource, Improve, Status};
use taustar_model::numeric::meets_bound;

use super::stages::{Ask, Bounds, Checked, Cuts, Stages};
use crate::improve::Goal;
use crate::method::{FractionalMethod, RoundingMethod};
use crate::network::Network;
use crate::paper::threshold::Threshold;
use crate::relax::proximal::Proximal;
use crate::round::best::Best;

/// Under a time limit that a search or a proof is to use, the relaxation gets this much of it.
const RELAXATION_SHARE: f64 = 0.25;

/// The methods of a solve.
#[derive(Clone)]
pub struct Request {
    pub solver: Arc<dyn FractionalMethod>,
    pub epsilon: Option<f64>,
    /// Nothing for no set at all.
    pub rounding: Option<Arc<dyn RoundingMethod>>,
    /// Whether the user chose the rounding, which must then run in full.
    pub rounding_is_named: bool,
    pub improve: Improve,
    pub exact: bool,
    pub seed: u64,
}

impl Default for Request {
    fn default() -> Self {
        Self {
            solver: Arc::new(Proximal),
            epsilon: None,
            rounding: Some(Arc::new(Best)),
            rounding_is_named: false,
            improve: Improve::Search,
            exact: false,
            seed: 1,
        }
    }
}

/// What a solve found. All of it is checked.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub status: Status,
    /// If the instance is infeasible, the arcs of a cycle that cannot be cut.
    pub witness: Option<Vec<u32>>,
    pub bounds: Option<Bounds>,
    pub rounded: Option<Checked>,
    pub best: Option<Checked>,
    pub improve_seconds: f64,
    /// On the integer optimum.
    pub lower_bound: Option<(f64, BoundSource)>,
}

impl Outcome {
    /// The claims that do not hold, in words.
    pub fn violations(&self) -> Vec<String> {
        let claims =
            self.bounds.iter().flat_map(|bounds| &bounds.claims).chain(self.rounded.iter().flat_map(|set| &set.claims));
        let describe = |failed: &Evaluation| {
            format!("the claim {} is violated: {} > {}", failed.claim, failed.value, failed.limit)
        };
        claims.filter(|claim| !claim.holds()).map(describe).collect()
    }
}

/// Solves on the current threads.
pub fn solve(instance: &Instance, request: &Request, deadline: &Deadline) -> Result<Outcome> {
    let stages = Stages { instance, network: &Network::new(instance), seed: request.seed };
    let mut outcome = Outcome {
        status: Status::Infeasible,
        witness: stages.witness()?,
        bounds: None,
        rounded: None,
        best: None,
        improve_seconds: 0.0,
        lower_bound: None,
    };
    if outcome.witness.is_some() {
        return Ok(outcome);
    }
    let later_work = request.improve == Improve::Search || request.exact;
    let ask = Ask { epsilon: request.epsilon, ..Ask::default() };
    let bounds =
        stages.relax(&*request.solver, ask, &deadline.share(if later_work { RELAXATION_SHARE } else { 1.0 }))?;
    let mut finished = bounds.finished;
    let (mut lower_bound, mut source) = (instance.integer_bound(bounds.lower), BoundSource::Packing);
    if let Some(rounding) = &request.rounding {
        let rounded = match stages.round(&**rounding, &bounds.cover, Cuts::Unchecked, deadline) {
            Err(Error::OutOfTime) => stages.round(&Threshold, &bounds.cover, Cuts::Unchecked, deadline)?,
            other => other?,
        };
        let goal = Goal { lower_bound, seed: request.seed, deadline, use_time: !request.exact };
        let mut best = stages.improve(&rounded.set, &bounds.cover, request.improve, goal)?;
        outcome.improve_seconds = best.seconds;
        if request.exact && !meets_bound(best.cost, lower_bound) {
            let bound;
            (best, bound) = stages.prove(&best.set, goal)?;
            if bound > lower_bound {
                (lower_bound, source) = (bound, BoundSource::BranchAndBound);
            }
            finished = false;
        }
        lower_bound = lower_bound.min(best.cost);
        (outcome.rounded, outcome.best) = (Some(rounded), Some(best));
    }
    outcome.status = match &outcome.best {
        Some(best) if meets_bound(best.cost, lower_bound) => Status::Optimal,
        _ if finished && !deadline.interrupted() => Status::Feasible,
        _ => Status::Timeout,
    };
    Ok(Outcome { bounds: Some(bounds), lower_bound: Some((lower_bound, source)), ..outcome })
}
