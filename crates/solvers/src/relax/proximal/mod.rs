//! `proximal`: an augmented Lagrangian method on a pool of cycles. It is not from the paper.
//!
//! | File | Job |
//! |---|---|
//! | [`lagrangian`] | the derivation, and the iteration on the pool |
//! | [`step`] | the coordinate step on one cycle |
//! | [`start`] | cycles and a cover that are known before any search |
//! | [`descent`] | the rounds that bring the gap down to [`COARSE_GAP`] |
//! | [`finish`], with [`halpern`] | the rounds that close smaller gaps |
//!
//! No rate of convergence is known: the cover and the packing are the guarantee, and
//! `multiplicative` takes over if the gap stops closing. The number of iterations is that of rounds.
//!
//! A constant that is called *tuned* in these files did best on `gnm`, weighted tournaments and
//! `winding`, where halving or doubling it costs under a third of the time. A *guess* has no such
//! measurement behind it. No constant can make an answer wrong.

mod descent;
mod finish;
mod halpern;
mod lagrangian;
mod progress;
mod start;
mod step;

use taustar_model::error::Result;

use super::bounds::{Best, Part};
use super::components::{Settings, solve_each};
use super::multiplicative;
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::{Contracted, Searcher, Shape};
use lagrangian::Lagrangian;

/// Coordinate steps are the quicker way down to about this gap, as measured on `gnm` from 1,000 to
/// 30,000 vertices.
const COARSE_GAP: f64 = 0.004;

/// The default ε is 1% up to this many arcs, and 5% beyond, so that a large graph takes minutes.
const MOST_ARCS_AT_ONE_PERCENT: usize = 50_000;

built_in!(
    Proximal,
    "proximal",
    Ours,
    "Within 1+ε: the fast solver; not from the paper."
);

impl FractionalMethod for Proximal {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        let contracted = Contracted::new(input.network, Shape::Contracted);
        solve_each(input, &contracted, solve)
    }

    fn default_epsilon(&self, arcs: usize) -> Option<f64> {
        if arcs <= MOST_ARCS_AT_ONE_PERCENT {
            Some(0.01)
        } else {
            Some(0.05)
        }
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let must_go_on = |best: &Best| !best.within(settings.epsilon) && !settings.deadline.passed();
    let mut lagrangian = Lagrangian::new(&searcher.component.weights, settings.seed);
    let mut best = Best::new(searcher.component);

    let coarse = Settings {
        epsilon: settings.epsilon.max(COARSE_GAP),
        ..settings
    };
    let mut rounds = descent::close_gap(searcher, coarse, &mut lagrangian, &mut best);

    if must_go_on(&best) {
        rounds += finish::close_gap(searcher, settings, lagrangian, &mut best);
    }

    if must_go_on(&best) {
        let mut part = multiplicative::close_gap(searcher, settings, best);
        part.iterations += rounds;
        return Ok(part);
    }
    let finished = best.within(settings.epsilon);
    Ok(best.into_part(rounds, finished))
}
