//! The integer optimum: reductions, then branch and bound on each piece with lazily added rows.

mod branching;
mod cliques;
mod maxsat;
mod piece;
mod program;
mod subproblem;
#[cfg(test)]
mod tests;
mod tree;

use crate::improve::{Goal, prune};
use crate::kernel::{Kernel, Rule};
use crate::network::Network;
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::instance::Instance;
use taustar_model::numeric::meets_bound;

/// The best set found, and a bound on the optimum that equals its cost if it is proved optimal.
pub struct Proof {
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
) -> Result<Proof> {
    if meets_bound(instance.cost(set), lower_bound) {
        return Ok(Proof {
            set: set.to_vec(),
            bound: instance.cost(set),
        });
    }
    let mut kernel = Kernel::new(instance, network, set, Rule::ALL, deadline);
    let mut bound = kernel.paid;
    let mut proved = true;
    for piece in &mut kernel.pieces {
        let piece_bound = piece::solve(
            piece,
            Goal {
                lower_bound: 0.0,
                seed,
                deadline,
                use_time: false,
            },
        )?;
        proved &= meets_bound(piece.cost(), piece_bound);
        bound += piece_bound;
    }
    let found = prune(network, &kernel.lift(), &[], deadline);
    let set = if instance.cost(&found) <= instance.cost(set) {
        found
    } else {
        set.to_vec()
    };
    let cost = instance.cost(&set);
    proved |= meets_bound(cost, bound.max(lower_bound));
    Ok(Proof {
        set,
        bound: if proved { cost } else { bound.max(lower_bound) },
    })
}
