//! One instance through the whole pipeline: relax, round, improve, prove.

mod options;
mod solution;
mod stages;

pub use options::Options;
pub use solution::{FractionalSolution, RoundingOutcome, Solution};
pub use stages::{Bounds, Stages};

use petgraph::graph::EdgeIndex;

use crate::deadline::{Deadline, timed};
use crate::error::{Error, Result};
use crate::fractional::{default_epsilon, validate_epsilon};
use crate::improve::Goal;
use crate::instance::Instance;
use crate::method::{BoundSource, Improve, Rounding, Status};
use crate::network::Network;
use crate::numeric::meets_bound;

const MAX_THREADS: usize = 1024;
/// HiGHS recurses, and runs on the pool's threads.
const STACK_BYTES: usize = 16 << 20;

/// Under a time limit that a search or a proof is to use, the relaxation gets this much of it.
const RELAXATION_SHARE: f64 = 0.25;

/// Runs `work` with this many threads for its searches.
pub fn on_threads<T: Send>(threads: Option<usize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return Err(Error::Invalid(format!("the number of threads must be from 1 to {MAX_THREADS}")));
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES).build();
    pool.map_err(|error| Error::Failed(format!("cannot start threads: {error}")))?.install(work)
}

/// Solves an instance. `id` turns its element numbers into the caller's ids.
pub fn solve<Id: Send>(instance: &Instance, options: &Options, id: fn(u32) -> Id) -> Result<Solution<Id>> {
    options.epsilon.map(validate_epsilon).transpose()?;
    if options.rounding == Some(Rounding::None)
        && (options.exact || options.improve.is_some_and(|improve| improve != Improve::None))
    {
        return Err(Error::Invalid("the rounding 'none' gives no set to improve or to prove optimal".into()));
    }
    let deadline = Deadline::new(options.time_limit, options.interrupt.clone());
    let (solution, seconds) = timed(|| on_threads(options.threads, || pipeline(instance, options, &deadline, id)));
    Ok(Solution { seconds, ..solution? })
}

/// Solves on the current threads, to this deadline.
pub fn pipeline<Id>(
    instance: &Instance,
    options: &Options,
    deadline: &Deadline,
    id: fn(u32) -> Id,
) -> Result<Solution<Id>> {
    let stages = Stages { instance, network: &Network::new(instance) };
    let improve = options.improve.unwrap_or(if options.rounding.is_some() { Improve::None } else { Improve::Search });
    let edges = |arcs: &[u32]| arcs.iter().copied().map(EdgeIndex::from).collect::<Vec<_>>();
    let mut solution = Solution {
        status: Status::Infeasible,
        set: None,
        cost: None,
        lower_bound: None,
        lower_bound_source: None,
        fractional: None,
        rounding: None,
        improve,
        witness: stages.witness()?.as_deref().map(edges),
        seconds: 0.0,
        improve_seconds: 0.0,
        root_order: Vec::new(),
        claims: Vec::new(),
    };
    if solution.witness.is_some() {
        return Ok(solution);
    }

    let (method, seed) = (options.fractional, options.seed);
    let epsilon = options.epsilon.unwrap_or_else(|| default_epsilon(method, instance.arcs.len()));
    let later_work = improve == Improve::Search || options.exact;
    let bounds =
        stages.relax(method, epsilon, seed, &deadline.share(if later_work { RELAXATION_SHARE } else { 1.0 }))?;
    let relaxation = bounds.relaxation;
    let mut finished = relaxation.finished;
    let (mut lower_bound, mut source) = (instance.integer_bound(bounds.lower), BoundSource::Packing);
    solution.claims = relaxation.claims;

    let rounding = options.rounding.unwrap_or(Rounding::Best);
    let rounding_deadline = deadline.share(if later_work && options.rounding.is_none() { 0.03 } else { 1.0 });
    if let Some(rounded) = stages.round(&relaxation.cover, rounding, &rounding_deadline)? {
        finished &= options.rounding != Some(Rounding::Best) || !rounding_deadline.passed();
        solution.rounding = Some(RoundingOutcome {
            method: rounding,
            cost: rounded.cost,
            bound: rounded.answer.bound,
            seconds: rounded.seconds,
        });
        solution.claims.extend(rounded.answer.claims);
        let goal = Goal { lower_bound, seed, deadline, use_time: !options.exact };
        let improved = stages.improve(&rounded.answer.set, &relaxation.cover, improve, goal)?;
        solution.improve_seconds = improved.seconds;
        let (mut set, mut cost) = (improved.answer, improved.cost);
        if options.exact && !meets_bound(cost, lower_bound) {
            let proof = stages.prove(&set, goal)?;
            if proof.answer.bound > lower_bound {
                (lower_bound, source) = (proof.answer.bound, BoundSource::BranchAndBound);
            }
            (set, cost, finished) = (proof.answer.set, proof.cost, proof.answer.proved);
        }
        lower_bound = lower_bound.min(cost);
        (solution.set, solution.cost) = (Some(set.into_iter().map(id).collect()), Some(cost));
    }

    solution.status = match solution.cost {
        Some(cost) if meets_bound(cost, lower_bound) => Status::Optimal,
        _ if finished && !deadline.interrupted() => Status::Feasible,
        _ => Status::Timeout,
    };
    (solution.lower_bound, solution.lower_bound_source) = (Some(lower_bound), Some(source));
    solution.root_order = relaxation.root_order;
    solution.fractional = Some(FractionalSolution {
        method,
        epsilon: (!method.is_exact()).then_some(epsilon),
        lower: bounds.lower,
        upper: bounds.upper,
        cover: (relaxation.cover.iter().zip(0..))
            .filter(|(x, _)| **x > 0.0)
            .map(|(&x, element)| (id(element), x))
            .collect(),
        packing: relaxation.packing.iter().map(|cycle| (edges(&cycle.arcs), cycle.value)).collect(),
        iterations: relaxation.iterations,
        seconds: bounds.seconds,
    });
    Ok(solution)
}
