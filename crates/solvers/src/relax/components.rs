//! Runs a solver on each strongly connected component, and joins the answers.

use taustar_model::claim::{Evaluation, keep_tightest};
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::evidence::{Hints, PackedCycle};

use crate::method::{FractionalInput, Relaxation};
use crate::network::{Core, Searcher};

/// A solver's answer for one component, in its units.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub cover: Vec<f64>,
    pub packing: Vec<PackedCycle>,
    pub iterations: u64,
    pub finished: bool,
    pub claims: Vec<Evaluation>,
    pub unscaled_weight: f64,
    pub untimed_seconds: f64,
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

pub type Solver = fn(&Searcher, Settings) -> Result<Part>;

pub fn solve_each(input: &FractionalInput, core: &Core, solver: Solver) -> Result<Relaxation> {
    solve_and_weigh(input, core, solver).map(|(whole, _)| whole)
}

/// Also returns the total of the parts' unscaled weights.
pub fn solve_and_weigh(input: &FractionalInput, core: &Core, solver: Solver) -> Result<(Relaxation, f64)> {
    let settings = Settings {
        epsilon: input.epsilon.unwrap_or(0.0),
        seed: input.seed,
        deadline: input.deadline,
        last_call: input.last_call,
    };
    let cover = input.weights().iter().map(|&weight| f64::from(weight == 0.0)).collect();
    let hints = Hints { root_order: core.root_order(), ..Hints::default() };
    let mut whole = Relaxation { cover, hints, finished: true, ..Relaxation::default() };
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
    Ok((whole, unscaled_weight))
}
