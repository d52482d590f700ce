//! `lp-first-order`: HiGHS's PDLP on cycle rows that are added lazily, stopped at a certified gap.
//!
//! It is the rival of the combinatorial solvers at equal accuracy, and shares their contraction, search and repair.
//! A round is solved only as finely as the last gap calls for, from the last round's answer. The number of iterations
//! is that of rounds.

use taustar_model::error::Result;

use super::bounds::{Best, Packing, Part, made_feasible, repaired};
use super::components::{Settings, solve_each};
use crate::covering::{Covering, scaled_costs};
use crate::knob;
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::{Component, Core, Pool, Query, Searcher, Shape};

built_in!(FirstOrder, "lp-first-order", Baseline, "Within 1+ε: HiGHS's first-order method on cycle rows that are added lazily.");

impl FractionalMethod for FirstOrder {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        solve_each(input, &Core::new(input.network, Shape::Contracted), solve)
    }

    fn default_epsilon(&self, _arcs: usize) -> Option<f64> {
        Some(0.01)
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let (component, epsilon) = (searcher.component, settings.epsilon);
    let (mut pool, mut duals) = (Pool::default(), Vec::new());
    let (mut best, mut values) = (Best::new(component), vec![0.0; component.elements()]);
    let (mut rounds, mut tolerance) = (0, knob("FIRST", 0.1));
    while !settings.deadline.passed() {
        rounds += 1;
        let known = pool.len();
        let query = Query { shorter_than: 1.0 - epsilon / 4.0, cycles: knob("CYC", 4.0) as usize * searcher.breadth() };
        if !pool.add_short_cycles(searcher, &values, query, knob("SEA", 2.0) as usize * searcher.breadth(), settings.deadline) {
            break;
        }
        let added = (pool.len() - known) as f64 / pool.len() as f64;
        duals.resize(pool.len(), 0.0);
        (values, duals) = solve_pool(component, &pool, (&values, &duals), tolerance, settings)?;
        best.offer_packing(&pool, &Packing::fitted(&pool, &duals, &component.weights));
        let stretched: Vec<f64> = values.iter().map(|x| x * (1.0 + knob("STR", 0.4) * epsilon)).collect();
        let draft = || made_feasible(searcher, &stretched, settings.last_call, |_| {});
        if component.weigh(&stretched) <= (1.0 + epsilon) * best.lower && added < knob("ADD", 0.3) {
            best.offer_cover(component, draft());
        }
        if knob("LOG", 0.0) > 0.0 {
            eprintln!("{rounds} tol {tolerance:.2e} rows {} added {added:.3} lower {} w {} upper {}", pool.len(), best.lower, component.weigh(&values), best.upper);
        }
        if best.within(epsilon) {
            return Ok(best.into_part(rounds, true));
        }
        (settings.report)(&best, &draft);
        let floor = if added < knob("SET", 0.02) { 1e-10 } else { knob("FLOOR", 0.3) * epsilon };
        tolerance = (tolerance * knob("DEC", 0.5)).max(floor.max(knob("NEW", 0.01) * added * added).min(tolerance));
        let is_needed = |&number: &usize| duals[number] > 0.0 || pool.length(number, &values) < knob("SLACK", 1.15);
        let kept: Vec<usize> = (0..pool.len()).filter(is_needed).collect();
        duals = kept.iter().map(|&number| duals[number]).collect();
        pool.select(&kept);
    }
    best.offer_cover(component, repaired(searcher, values, settings.last_call, |_| {}));
    Ok(best.into_part(rounds, false))
}

/// Lengths and cycle values that nearly solve the pool's program, from a start of the same kind.
fn solve_pool(component: &Component, pool: &Pool, start: (&[f64], &[f64]), tolerance: f64, settings: Settings) -> Result<(Vec<f64>, Vec<f64>)> {
    let (costs, scale) = scaled_costs(component);
    let mut program = Covering::with_costs(costs.iter().map(|cost| cost / scale).collect(), 1.0)?;
    program.set("presolve", "off")?;
    program.set("solver", if knob("HI", 0.0) > 0.0 { "hipdlp" } else { "pdlp" })?;
    program.set("kkt_tolerance", tolerance)?;
    program.add_rows((0..pool.len()).map(|number| (pool.row(number), 1.0)))?;
    if knob("WARM", 1.0) > 0.0 && start.0.iter().any(|&x| x > 0.0) {
        let activities: Vec<f64> = (0..pool.len()).map(|number| pool.length(number, start.0)).collect();
        program.warm_start(start.0, &activities, start.1)?;
    }
    program.approximate(settings.deadline)?;
    Ok((program.values(), program.duals()))
}
