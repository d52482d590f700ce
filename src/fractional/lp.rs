//! `lp`: the exact relaxation, by HiGHS on cycle rows that are added lazily.
//!
//! The row duals are the packing. The number of iterations is that of re-solves.

use super::bounds::{Best, Packing, normalised, repaired};
use super::{Part, Settings};
use crate::covering::{Covering, Ending};
use crate::error::Result;
use crate::network::{Pool, Query, Searcher};
use crate::tune;

/// A row is missing when its cycle is shorter than this.
const VIOLATED: f64 = 1.0 - 2e-8;

pub(super) fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let component = searcher.component;
    let mut program = Covering::new(component)?;
    program.set("presolve", "off")?;
    program.set("simplex_dual_edge_weight_strategy", tune("EDGE", -1.0) as i32)?;
    if tune("IPM", 0.0) > 0.0 {
        program.set("solver", "ipx")?;
        program.set("run_crossover", if tune("IPM", 0.0) > 1.0 { "on" } else { "off" })?;
    }
    let (mut pool, mut slack_rounds) = (Pool::default(), Vec::<u8>::new());
    let mut best = Best::new(component);
    let mut values = vec![0.0; component.elements()];
    let query = Query { shorter_than: VIOLATED, cycles: tune("LPC", 2.0) as usize };
    let searches = tune("LPS", 2.0) as usize * searcher.breadth();
    let (mut rounds, mut objective) = (0, 0.0);
    loop {
        let known = pool.len();
        let Some(shortest) = pool.add_short_cycles(searcher, &values, query, searches, settings.deadline) else { break };
        if pool.len() == known {
            let girth = if shortest.is_finite() { searcher.girth(&values) } else { searcher.girth_up_to(&values, 1.0) };
            best.offer_cover(component, normalised(&values, girth));
            return Ok(best.into_part(rounds, true));
        }
        program.add_rows((known..pool.len()).map(|number| (pool.row(number), 1.0)))?;
        rounds += 1;
        if program.solve(settings.deadline)? == Ending::Stopped {
            break;
        }
        let duals;
        (values, duals) = program.solution();
        best.offer_packing(&pool, &Packing::fitted(&pool, &duals, &component.weights));
        slack_rounds.resize(pool.len(), 0);
        for (number, rounds) in slack_rounds.iter_mut().enumerate() {
            let length: f64 = pool.elements(number).iter().map(|&element| values[element as usize]).sum();
            *rounds = if length > 1.0 + tune("SLACK", 1e-3) { rounds.saturating_add(1) } else { 0 };
        }
        if tune("LOG", 0.0) > 0.0 { eprintln!("lp {rounds} rows {} +{} obj {}", pool.len(), pool.len() - known, component.weigh(&values)); }
        // Dropping rows only after progress rules out cycling.
        if std::mem::replace(&mut objective, component.weigh(&values)) * (1.0 + 1e-7) < objective {
            let stays = |number: usize| slack_rounds[number] < tune("AGE", 2.0) as u8;
            program.drop_rows(|number| !stays(number))?;
            let kept: Vec<_> = (0..pool.len()).filter(|&number| stays(number)).collect();
            pool.select(&kept);
            slack_rounds = kept.iter().map(|&number| slack_rounds[number]).collect();
        }
    }
    best.offer_cover(component, repaired(searcher, values, settings.last_call, |_| {}));
    Ok(best.into_part(rounds, false))
}
