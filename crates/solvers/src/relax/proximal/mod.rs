//! `proximal`: an augmented Lagrangian method on a pool of cycles. It is not from the paper.
//!
//! | File | Job |
//! |---|---|
//! | [`lagrangian`] | the derivation, and the iteration on the pool |
//! | [`tight`], [`step`] | the sweeps of that iteration, and the coordinate step on one cycle |
//! | [`start`] | cycles and a cover that are known before any search |
//! | [`descent`] | the rounds that bring the gap down to [`COARSE_GAP`] |
//! | [`smooth`] | the turns that help them where cycles are long |
//! | [`finish`], with [`halpern`] | the rounds that close smaller gaps |
//!
//! No rate of convergence is known: the cover and the packing are the guarantee, and
//! `multiplicative` takes over if the gap stops closing. The number of iterations is that of rounds.
//!
//! A constant that is called *tuned* in these files took the least time to a gap of 1% among the
//! values tried, on the families that `docs/race.md` names. A *guess* has no such measurement behind
//! it. No constant can make an answer wrong.

mod descent;
mod finish;
mod halpern;
mod lagrangian;
mod progress;
mod smooth;
mod start;
mod step;
mod tight;

use taustar_model::error::Result;

use super::bounds::{Best, Part};
use super::components::{Settings, solve_each};
use super::guess::{self, Start};
use super::multiplicative;
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::{Contracted, Counting, Searcher, Shape};
use descent::Descent;
use progress::Progress;
use smooth::Smoother;

/// Coordinate steps are the quicker way down to about this gap, as measured on `gnm` from 1,000 to
/// 30,000 vertices.
const COARSE_GAP: f64 = 0.004;

/// Rounds without progress after which the descent gives up. Most graphs need under ten in all, so
/// this only guards against a stall.
const MOST_STALLED_ROUNDS: u64 = 400;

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
    let mut best = Best::new(searcher.component);

    let coarse = Settings {
        epsilon: settings.epsilon.max(COARSE_GAP),
        ..settings
    };
    let descent = descend(searcher, coarse, &mut best);
    let mut rounds = descent.rounds;

    if must_go_on(&best) {
        rounds += finish::close_gap(searcher, settings, descent.lagrangian, &mut best);
    }

    if must_go_on(&best) {
        let mut part = multiplicative::close_gap(searcher, settings, best);
        part.iterations += rounds;
        return Ok(part);
    }
    let finished = best.within(settings.epsilon);
    Ok(best.into_part(rounds, finished))
}

/// Runs rounds until the gap is ε or stops closing, or the deadline strikes. Where cycles are long,
/// the smoother takes turns between them.
fn descend<'a>(searcher: &Searcher<'a>, settings: Settings, best: &mut Best) -> Descent<'a> {
    let component = searcher.component;
    let is_over = |best: &Best| best.within(settings.epsilon) || settings.deadline.passed();
    start::offer_uniform_cover(searcher, settings.deadline, best);
    let start = guess::start(searcher, settings.deadline);
    let mut smoother = match start {
        Start::LongCycles(size) if component.counting == Counting::All => {
            Some(Smoother::new(component, size))
        }
        _ => None,
    };
    let mut descent = Descent::new(searcher, start, settings.seed);
    let mut progress = Progress::new();
    loop {
        descent.round(searcher, settings, best);
        if let Some(due) = smoother.as_mut()
            && due.is_due(descent.lagrangian.work, best.gap())
            && !is_over(best)
            && due
                .take_turn(&mut descent.lagrangian, searcher, settings, best)
                .is_none()
        {
            smoother = None;
        }
        progress.record(descent.rounds, best.gap());
        if is_over(best) || progress.rounds_since(descent.rounds) > MOST_STALLED_ROUNDS {
            break;
        }
        let current = || descent.current_cover(searcher, settings);
        (settings.report)(best, &|| current().unwrap_or_else(|| best.cover.clone()));
    }
    if best.within(settings.epsilon) {
        return descent;
    }

    // The gap is open, so what is left of the time goes to the cover.
    if let Some(cover) = descent.current_cover(searcher, settings) {
        best.offer_cover(component, cover);
    }
    if let Some(mut smoother) = smoother.filter(|it| it.is_overdue(descent.lagrangian.work)) {
        let last_call = Settings {
            deadline: settings.repair_by,
            ..settings
        };
        smoother.take_turn(&mut descent.lagrangian, searcher, last_call, best);
    }
    descent
}
