//! `greedy`: Figure 2 on cycles found on demand.
//!
//! It runs on the cycles known so far, and again whenever its cover leaves a cycle short. The
//! known cycles' optimum is at most τ*, so Theorem 8 holds for the last run. The number of
//! iterations is that of the last run.

use super::set_cover::{is_claimed_for, multi_cover};
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::{Contracted, Pool, Query, Searcher, Shape};
use crate::relax::bounds::{Best, Packing, Part, made_feasible, normalised, repaired};
use crate::relax::components::{Settings, Solver, solve_and_weigh};
use taustar_model::claim::{Claim, keep_tightest};
use taustar_model::error::Result;

/// Runs that only look for cycles start with this ε, as a run takes 1/ε² steps.
const SCOUTING_EPSILON: f64 = 2.0;
/// The pool has settled when a round adds less than this share to it.
const SETTLED: f64 = 0.05;
/// From then on, cycles that are only just long enough are added too, or the next run would
/// leave a few of them short.
const NEARLY_SHORT: f64 = 1.05;

built_in!(
    Greedy,
    "greedy",
    Paper,
    "Within 1+ε: Figure 2, on cycles found on demand."
);

impl FractionalMethod for Greedy {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        under_theorem_8(
            input,
            &Contracted::new(input.network, Shape::Contracted),
            solve,
        )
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
    let (whole, weight) = solve_and_weigh(input, contracted, solver)?;
    let is_claimed =
        whole.finished && input.gap.is_none() && is_claimed_for(input.network.counting);
    Ok(Relaxation {
        unscaled_weight: is_claimed.then_some(weight),
        ..whole
    })
}

pub(super) fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let component = searcher.component;
    let (mut pool, mut best, mut claims) = (Pool::default(), Best::new(component), Vec::new());
    let mut values = vec![0.0; component.elements()];
    // Asked for a certified gap, it halves ε for as long as that gap is not reached.
    let least_epsilon = if settings.gap.is_some() {
        0.0
    } else {
        settings.epsilon
    };
    let (mut epsilon, mut iterations) = (SCOUTING_EPSILON, 0);
    loop {
        let known = pool.len();
        let query = Query {
            shorter_than: 1.0,
            cycles: 4,
        };
        if !pool.add_short_cycles(
            searcher,
            &values,
            query,
            4 * searcher.breadth(),
            settings.deadline,
        ) {
            break;
        }
        if pool.len() == known && epsilon == least_epsilon {
            let Some(girth) = searcher.girth_in_time(&values, settings.repair_by) else {
                break;
            };
            claims.push(Claim::GreedyFeasible.evaluate_if(1.0, girth, true));
            claims.retain(|_| is_claimed_for(component.counting));
            best.offer_cover(component, normalised(&values, girth));
            return Ok(Part {
                claims,
                unscaled_weight: component.weigh(&values),
                ..best.into_part(iterations, true)
            });
        }
        if ((pool.len() - known) as f64) < SETTLED * known as f64 {
            let query = Query {
                shorter_than: NEARLY_SHORT,
                cycles: 32 * searcher.breadth(),
            };
            pool.add_shortest_cycles(searcher, &values, query, settings.deadline);
            epsilon = (epsilon / 2.0).max(least_epsilon);
        }
        let run = multi_cover(
            &component.weights,
            pool.len(),
            |number| pool.elements(number),
            epsilon,
            settings.deadline,
        );
        best.offer_packing(
            &pool,
            &Packing::fitted(&pool, &run.packing_shape, &component.weights),
        );
        iterations = run.multiplicities.iter().sum();
        if !run.finished {
            break;
        }
        keep_tightest(
            &mut claims,
            run.parameters.iteration_claim(&run.multiplicities),
        );
        values = run.parameters.cover(&run.multiplicities);
        // Figure 2 overshoots, so the lengths are scaled to make the shortest known cycle 1.
        let draft = || {
            made_feasible(
                searcher,
                &normalised(&values, pool.girth(&values)),
                settings.repair_by,
                |_| {},
            )
        };
        if let Some(gap) = settings.gap {
            if component.weigh(&values) <= (1.0 + gap) * best.lower * pool.girth(&values) {
                best.offer_cover(component, draft());
            }
            if best.within(gap) {
                return Ok(best.into_part(iterations, true));
            }
        }
        (settings.report)(&best, &draft);
    }
    best.offer_cover(
        component,
        repaired(searcher, values, settings.repair_by, |_| {}),
    );
    Ok(best.into_part(iterations, false))
}
