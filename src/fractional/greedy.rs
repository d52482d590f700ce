//! `greedy`: Figure 2 on cycles found on demand.
//!
//! It runs on the cycles known so far, and again whenever its cover leaves a cycle short. The
//! known cycles' optimum is at most τ*, so Theorem 8 holds for the last run. The number of
//! iterations is that of the last run.

use super::bounds::{Best, Packing, normalised, repaired};
use super::set_cover::{is_claimed_for, multi_cover};
use super::{Part, Settings};
use crate::claim::{Claim, keep_tightest};
use crate::error::Result;
use crate::network::{Pool, Query, Searcher};
use crate::tune;

/// Runs that only look for cycles use this ε, as a run takes 1/ε² steps.
const SCOUTING_EPSILON: f64 = 1.0;

pub(super) fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let component = searcher.component;
    let (mut pool, mut best, mut claims) = (Pool::default(), Best::new(component), Vec::new());
    let mut values = vec![0.0; component.elements()];
    // Cycles that are only just long enough would be short after the next run.
    let query = Query { shorter_than: 1.0 + tune("MARGIN", 0.0) * settings.epsilon, cycles: tune("GC", 4.0) as usize };
    let searches = tune("GS", 4.0) as usize * searcher.breadth();
    let (mut epsilon, mut iterations) = (SCOUTING_EPSILON, 0);
    let mut ran_with = None;
    loop {
        let known = pool.len();
        let Some(shortest) = pool.add_short_cycles(searcher, &values, query, searches, settings.deadline) else { break };
        if tune("LOG", 0.0) > 0.0 { eprintln!("greedy eps {epsilon} pool {known} +{} shortest {shortest} F {}", pool.len() - known, component.weigh(&values)); }
        if ran_with == Some(settings.epsilon) && (shortest >= 1.0 || pool.len() == known) {
            let girth = searcher.girth(&values);
            if girth >= 1.0 || !add_shortest(&mut pool, searcher, &values, settings) && pool.len() == known {
                claims.push(Claim::GreedyFeasible.evaluate(1.0, girth));
                claims.retain(|_| is_claimed_for(component.counting));
                best.offer_cover(component, normalised(&values, girth));
                return Ok(Part { claims, unscaled_weight: component.weigh(&values), ..best.into_part(iterations, true) });
            }
        }
        if ((pool.len() - known) as f64) < tune("SCOUT", 0.02) * known as f64 {
            epsilon = (epsilon / 2.0).max(settings.epsilon);
        }
        let run = multi_cover(&component.weights, pool.len(), |number| pool.elements(number), epsilon, settings.deadline);
        best.offer_packing(&pool, &Packing::fitted(&pool, &run.packing_shape, &component.weights));
        iterations = run.multiplicities.iter().sum();
        if !run.finished {
            break;
        }
        keep_tightest(&mut claims, run.parameters.iteration_claim(&run.multiplicities));
        values = run.parameters.cover(&run.multiplicities);
        ran_with = Some(epsilon);
    }
    best.offer_cover(component, repaired(searcher, values, settings.last_call, |_| {}));
    Ok(best.into_part(iterations, false))
}

/// Adds cycles that are short outright, which lengthening others can have hidden.
/// Returns whether there is more to do.
fn add_shortest(pool: &mut Pool, searcher: &Searcher, values: &[f64], settings: Settings) -> bool {
    let known = pool.len();
    let query = Query { shorter_than: 1.0, cycles: 4 };
    pool.add_short_cycles(searcher, values, query, 4, settings.deadline).is_none() || pool.len() > known
}
