//! Solvers of the relaxation. Each turns a component into a cover and a packing.

mod bounds;
mod greedy;
mod lp;
mod lp_compact;
mod matrix;
mod multiplicative;
mod proximal;
mod set_cover;
mod tournament;
mod wide;

use crate::claim::{Evaluation, keep_tightest};
use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::instance::PackedCycle;
use crate::method::Fractional;
use crate::network::{Core, Network, Searcher, Shape};

/// A solver's answer for the whole instance, before it is checked.
#[derive(Clone, Debug, Default)]
pub struct Relaxation {
    /// Per element, in [0, 1].
    pub cover: Vec<f64>,
    pub packing: Vec<PackedCycle>,
    /// Vertices that the checker does well to search from first.
    pub root_order: Vec<u32>,
    pub iterations: u64,
    /// False if the deadline cut the solver short.
    pub finished: bool,
    pub claims: Vec<Evaluation>,
    /// The weight that Theorem 8 speaks of: the cover's before it is divided by its shortest cycle.
    pub unscaled_weight: Option<f64>,
    /// Time spent on a lower bound that is no part of the method.
    pub untimed_seconds: f64,
}

/// A solver's answer for one component, in its units.
#[derive(Clone, Debug, Default)]
struct Part {
    cover: Vec<f64>,
    packing: Vec<PackedCycle>,
    iterations: u64,
    finished: bool,
    claims: Vec<Evaluation>,
    unscaled_weight: f64,
    untimed_seconds: f64,
}

/// What a solver is asked for.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub epsilon: f64,
    pub seed: u64,
    pub deadline: &'a Deadline,
    /// When even making the cover feasible must stop.
    pub last_call: &'a Deadline,
}

pub fn validate_epsilon(epsilon: f64) -> Result<f64> {
    if epsilon > 0.0 && epsilon <= 1.0 {
        Ok(epsilon)
    } else {
        Err(Error::Invalid(format!("epsilon must be in (0, 1], not {epsilon}")))
    }
}

/// The ε that a solver runs with when none is given.
pub fn default_epsilon(method: Fractional, arcs: usize) -> f64 {
    match method {
        Fractional::Proximal if arcs <= 50_000 => 0.01,
        Fractional::Proximal => 0.05,
        Fractional::Multiplicative => 0.1,
        _ => 0.5,
    }
}

/// Solves the relaxation of a feasible network.
pub fn solve(network: &Network, method: Fractional, settings: Settings) -> Result<Relaxation> {
    type Solver = fn(&Searcher, Settings) -> Result<Part>;
    let (solver, shape): (Solver, _) = match method {
        Fractional::Lp => (lp::solve, Shape::Contracted),
        Fractional::LpCompact => (lp_compact::solve, Shape::Split),
        Fractional::Greedy => (greedy::solve, Shape::Contracted),
        Fractional::Matrix => (matrix::solve, Shape::Split),
        Fractional::Multiplicative => (multiplicative::solve, Shape::Contracted),
        Fractional::Proximal => (proximal::solve, Shape::Contracted),
    };
    let core = Core::new(network, shape);
    match method {
        Fractional::LpCompact => core.components.iter().try_for_each(lp_compact::admit)?,
        Fractional::Matrix => matrix::admit(network.counting, &core.components)?,
        _ => {}
    }
    let cover = network.weights[..network.elements].iter().map(|&weight| f64::from(weight == 0.0)).collect();
    let mut whole = Relaxation { cover, root_order: core.root_order(), finished: true, ..Relaxation::default() };
    let mut unscaled_weight = 0.0;
    for (element, cycle) in core.forced() {
        whole.cover[element as usize] = 1.0;
        unscaled_weight += cycle.value;
        whole.packing.push(cycle);
    }
    // Small components first, so that a deadline strikes as few as possible.
    let mut components: Vec<_> = core.components.iter().collect();
    components.sort_by_key(|component| component.elements());
    for component in components {
        let part = solver(&Searcher::new(component), settings)?;
        component.given.iter().zip(&part.cover).for_each(|(&element, x)| whole.cover[element as usize] = x.min(1.0));
        whole.packing.extend(part.packing.iter().map(|cycle| core.lift(component, &cycle.arcs, cycle.value)));
        whole.iterations += part.iterations;
        whole.finished &= part.finished;
        whole.untimed_seconds += part.untimed_seconds;
        unscaled_weight += part.unscaled_weight * component.unit;
        part.claims.into_iter().for_each(|claim| keep_tightest(&mut whole.claims, claim));
    }
    let theorem_8 =
        matches!(method, Fractional::Greedy | Fractional::Matrix) && set_cover::is_claimed_for(network.counting);
    whole.unscaled_weight = (theorem_8 && whole.finished).then_some(unscaled_weight);
    Ok(whole)
}
