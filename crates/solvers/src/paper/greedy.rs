//! `greedy`: Figure 2 on cycles found on demand.
//!
//! It runs on the cycles known so far, and again whenever its cover leaves a cycle short. The
//! known cycles' optimum is at most τ*, so Theorem 8 holds for the last run. The number of
//! iterations is that of the last run.
//!
//! Under a gap it has two more aids that are not the paper's: it repairs each run's cover, and stops
//! as soon as the certified gap is met, at whatever ε that happens.

use taustar_model::claim::{Claim, keep_tightest};
use taustar_model::error::Result;

use super::set_cover::{is_claimed_for, multi_cover};
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::{Contracted, Pool, Query, Searcher, Shape};
use crate::relax::bounds::{Best, Part};
use crate::relax::components::{Settings, Solver, solve_and_weigh};
use crate::relax::repair::{made_feasible, normalised, repaired};

/// Cycles for each search.
const CYCLES: usize = 4;
/// The pool has settled when a round adds less than this share to it. Then ε is halved.
const SETTLED: f64 = 0.05;
/// A settled pool also takes cycles that are only just long enough, up to this length, or the next
/// run would leave a few of them short.
const NEARLY_SHORT: f64 = 1.05;

struct Tuning {
    /// A run takes 1/ε² steps, so the early runs, which only serve to find cycles, have this ε.
    first_epsilon: f64,
    /// For each demand, in each round.
    searches: usize,
    nearly_short_cycles: usize,
}

/// The last run must leave no cycle short, so it pays to know many.
const UNDER_THEOREM_8: Tuning = Tuning {
    first_epsilon: 2.0,
    searches: 4,
    nearly_short_cycles: 32,
};

/// The repair mends a few short cycles, so fewer will do. Tuned as `docs/race.md` tells.
const UNDER_A_GAP: Tuning = Tuning {
    first_epsilon: 4.0,
    searches: 1,
    nearly_short_cycles: 8,
};

built_in!(
    Greedy,
    "greedy",
    Paper,
    "Within 1+ε: Figure 2, on cycles found on demand."
);

impl FractionalMethod for Greedy {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        let contracted = Contracted::new(input.network, Shape::Contracted);
        under_theorem_8(input, &contracted, solve)
    }

    fn default_epsilon(&self, _arcs: usize) -> Option<f64> {
        Some(0.5)
    }
}

/// Solves each component, and keeps the weight that Theorem 8 speaks of.
pub(super) fn under_theorem_8(
    input: &FractionalInput,
    contracted: &Contracted,
    solver: Solver,
) -> Result<Relaxation> {
    let mut whole = solve_and_weigh(input, contracted, solver)?;
    let is_claimed =
        whole.finished && input.gap.is_none() && is_claimed_for(input.network.counting);
    if !is_claimed {
        whole.unscaled_weight = None;
    }
    Ok(whole)
}

pub(super) fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let component = searcher.component;
    let deadline = settings.deadline;
    let mut pool = Pool::default();
    let mut best = Best::new(component);
    let mut claims = Vec::new();
    let mut lengths = vec![0.0; component.elements()];
    // Asked for a certified gap, it halves ε for as long as that gap is not reached.
    let (tuning, last_epsilon) = match settings.gap {
        Some(_) => (UNDER_A_GAP, 0.0),
        None => (UNDER_THEOREM_8, settings.epsilon),
    };
    let mut epsilon = tuning.first_epsilon;
    let mut iterations = 0;
    loop {
        // 1. Add the cycles that the last run left short.
        let known = pool.len();
        let query = Query {
            shorter_than: 1.0,
            cycles: CYCLES,
        };
        let searches = tuning.searches * searcher.breadth();
        if !pool.add_short_cycles(searcher, &lengths, query, searches, deadline) {
            break;
        }
        let added = pool.len() - known;

        // 2. If there are none, and that run had the ε that was asked for, its cover is the answer.
        if added == 0 && epsilon == last_epsilon {
            let Some(girth) = searcher.girth_in_time(&lengths, settings.repair_by) else {
                break;
            };
            claims.push(Claim::GreedyFeasible.evaluate_if(1.0, girth, true));
            if !is_claimed_for(component.counting) {
                claims.clear();
            }
            best.offer_cover(component, normalised(&lengths, girth));
            return Ok(Part {
                claims,
                unscaled_weight: component.weigh(&lengths),
                ..best.into_part(iterations, true)
            });
        }

        // 3. If there are few, go on to a finer ε.
        if (added as f64) < SETTLED * known as f64 {
            let query = Query {
                shorter_than: NEARLY_SHORT,
                cycles: tuning.nearly_short_cycles * searcher.breadth(),
            };
            pool.add_shortest_cycles(searcher, &lengths, query, deadline);
            epsilon = (epsilon / 2.0).max(last_epsilon);
        }

        // 4. Run Figure 2 on the pool, from the start.
        let cycle = |number| pool.elements(number);
        let run = multi_cover(&component.weights, pool.len(), cycle, epsilon, deadline);
        best.offer_packing(component, &pool, &run.packing_shape);
        iterations = run.multiplicities.iter().sum();
        if !run.finished {
            break;
        }
        let claim = run.parameters.iteration_claim(&run.multiplicities);
        keep_tightest(&mut claims, claim);
        lengths = run.parameters.cover(&run.multiplicities);

        // 5. Under a gap, repair the cover once that may close the gap. Figure 2 overshoots, so
        // the lengths are first scaled to make the shortest known cycle 1.
        let current_cover = || {
            let scaled = normalised(&lengths, pool.girth(&lengths));
            made_feasible(searcher, &scaled, settings.repair_by, |_| {})
        };
        if let Some(gap) = settings.gap {
            if component.weigh(&lengths) <= (1.0 + gap) * best.lower * pool.girth(&lengths) {
                best.offer_cover(component, current_cover());
            }
            if best.within(gap) {
                return Ok(best.into_part(iterations, true));
            }
        }
        (settings.report)(&best, &current_cover);
    }
    let cover = repaired(searcher, lengths, settings.repair_by, |_| {});
    best.offer_cover(component, cover);
    Ok(best.into_part(iterations, false))
}
