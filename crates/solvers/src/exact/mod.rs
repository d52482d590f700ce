//! The integer optimum: reductions, then branch and bound on each piece with lazily added rows.
//!
//! `rational` has τ* as a fraction, and `proof` an optimum with a proof that can be checked.

mod branching;
mod cliques;
mod maxsat;
mod piece;
mod program;
mod proof;
mod rational;
mod subproblem;
#[cfg(test)]
mod tests;
mod tree;
mod whole;

pub use proof::prove;
pub use rational::fractions;

use self::whole::InUnits;
use crate::improve::{Goal, prune};
use crate::kernel::{Kernel, Rule};
use crate::network::Network;
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::instance::Instance;
use taustar_model::numeric::{meets_bound, sum};

/// The best set found, and a bound on the optimum that equals its cost if it is proved optimal.
pub struct BoundedSet {
    pub set: Vec<u32>,
    pub bound: f64,
}

/// Solves a feasible instance, from the solution `set` and a known lower bound.
pub fn solve(
    instance: &Instance,
    network: &Network,
    set: &[u32],
    lower_bound: f64,
    seed: u64,
    deadline: &Deadline,
) -> Result<BoundedSet> {
    if meets_bound(instance.cost(set), lower_bound) {
        return Ok(BoundedSet {
            set: set.to_vec(),
            bound: instance.cost(set),
        });
    }
    let goal = Goal {
        lower_bound: 0.0,
        seed,
        deadline,
        use_time: false,
    };
    let (found, bound) = match InUnits::of(instance, instance.cost(set)) {
        Some(whole) => {
            let (found, units) =
                solve_pieces(&whole.instance, &Network::new(&whole.instance), set, goal)?;
            (found, whole.in_given_weights(units))
        }
        None => solve_pieces(instance, network, set, goal)?,
    };
    let set = if instance.cost(&found) <= instance.cost(set) {
        found
    } else {
        set.to_vec()
    };
    let cost = instance.cost(&set);
    let bound = bound.max(lower_bound);
    Ok(BoundedSet {
        set,
        bound: if meets_bound(cost, bound) {
            cost
        } else {
            bound
        },
    })
}

/// The best set found, and a lower bound on the optimum.
fn solve_pieces(
    instance: &Instance,
    network: &Network,
    set: &[u32],
    goal: Goal,
) -> Result<(Vec<u32>, f64)> {
    let mut kernel = Kernel::new(instance, network, set, Rule::ALL, goal.deadline);
    let mut bounds = vec![kernel.paid];
    for piece in &mut kernel.pieces {
        bounds.push(piece::solve(piece, goal)?);
    }
    Ok((
        prune(network, &kernel.lift(), &[], goal.deadline),
        sum(bounds),
    ))
}
