//! `lp-first-order`: HiGHS's PDLP on cycle rows that are added lazily, stopped at a certified gap.
//!
//! It is the rival of the combinatorial solvers at equal accuracy, and shares their contraction, search and repair.
//! A round is solved only as finely as the last gap calls for, from the last round's answer. The number of iterations
//! is that of rounds.

use taustar_model::error::Result;

use super::bounds::{Best, Part};
use super::components::{Settings, solve_each};
use super::repair::{made_feasible, repaired};
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::covering::{Covering, scaled_costs};
use crate::network::tolerances::FINEST_TOLERANCE;
use crate::network::{Component, Contracted, Pool, Query, Searcher, Shape, selected};

// Each constant did best among two to four values, at a gap of 1% on `gnm`, weighted tournaments and `winding`. So did
// warm starts, and `pdlp` against HiGHS's other variant, `hipdlp`, which took twice as long on long cycles.
/// The first round's tolerance. Each later one has this share of the last,
const FIRST_TOLERANCE: f64 = 0.1;
const TIGHTENING: f64 = 0.35;
/// down to this share of ε, or lower once a round adds less than `SETTLED` to the rows.
const TOLERANCE_PER_EPSILON: f64 = 0.3;
const SETTLED: f64 = 0.02;
/// While a round still adds a share s of the rows, the tolerance stays above this times s².
const TOLERANCE_PER_NEWS: f64 = 0.01;
/// Repairing costs a pass, and is in vain while a round adds more than this share.
const WORTH_REPAIRING: f64 = 0.1;
/// This share of ε goes to lengthening everything, which leaves few cycles to repair.
const STRETCH: f64 = 0.4;
/// Cycles for each search, and searches for each demand.
const CYCLES: usize = 8;
const SEARCHES: usize = 2;
/// A row without value goes once its cycle is this long.
const SLACK: f64 = 1.15;

built_in!(
    FirstOrder,
    "lp-first-order",
    Baseline,
    "Within 1+ε: HiGHS's first-order method on cycle rows that are added lazily."
);

impl FractionalMethod for FirstOrder {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        solve_each(
            input,
            &Contracted::new(input.network, Shape::Contracted),
            solve,
        )
    }

    fn default_epsilon(&self, _arcs: usize) -> Option<f64> {
        Some(0.01)
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let (component, epsilon) = (searcher.component, settings.epsilon);
    let (mut pool, mut duals) = (Pool::default(), Vec::new());
    let (mut best, mut values) = (Best::new(component), vec![0.0; component.elements()]);
    let (mut rounds, mut tolerance) = (0, FIRST_TOLERANCE);
    while !settings.deadline.passed() {
        rounds += 1;
        let known = pool.len();
        let query = Query {
            shorter_than: 1.0 - epsilon / 4.0,
            cycles: CYCLES * searcher.breadth(),
        };
        if !pool.add_short_cycles(
            searcher,
            &values,
            query,
            SEARCHES * searcher.breadth(),
            settings.deadline,
        ) {
            break;
        }
        let added = (pool.len() - known) as f64 / pool.len() as f64;
        duals.resize(pool.len(), 0.0);
        (values, duals) = solve_pool(component, &pool, (&values, &duals), tolerance, settings)?;
        best.offer_packing(component, &pool, &duals);
        let stretched: Vec<f64> = values
            .iter()
            .map(|x| x * (1.0 + STRETCH * epsilon))
            .collect();
        let draft = || made_feasible(searcher, &stretched, settings.repair_by, |_| {});
        if component.weigh(&stretched) <= (1.0 + epsilon) * best.lower && added < WORTH_REPAIRING {
            best.offer_cover(component, draft());
        }
        if best.within(epsilon) {
            return Ok(best.into_part(rounds, true));
        }
        (settings.report)(&best, &draft);
        let floor = if added < SETTLED {
            FINEST_TOLERANCE
        } else {
            TOLERANCE_PER_EPSILON * epsilon
        };
        tolerance = (tolerance * TIGHTENING)
            .max(floor.max(TOLERANCE_PER_NEWS * added * added).min(tolerance));
        let kept = pool.drop_slack(&values, &duals, SLACK);
        duals = selected(&duals, &kept);
    }
    best.offer_cover(
        component,
        repaired(searcher, values, settings.repair_by, |_| {}),
    );
    Ok(best.into_part(rounds, false))
}

/// Lengths and cycle values that nearly solve the pool's program, from a start of the same kind.
fn solve_pool(
    component: &Component,
    pool: &Pool,
    start: (&[f64], &[f64]),
    tolerance: f64,
    settings: Settings,
) -> Result<(Vec<f64>, Vec<f64>)> {
    let (costs, scale) = scaled_costs(component);
    let mut program = Covering::with_costs(costs.iter().map(|cost| cost / scale).collect(), 1.0)?;
    program.set("presolve", "off")?;
    program.set("solver", "pdlp")?;
    program.set("kkt_tolerance", tolerance)?;
    program.add_rows((0..pool.len()).map(|number| (pool.row(number), 1.0)))?;
    if start.0.iter().any(|&x| x > 0.0) {
        let activities: Vec<f64> = (0..pool.len())
            .map(|number| pool.length(number, start.0))
            .collect();
        program.warm_start(start.0, &activities, start.1)?;
    }
    program.approximate(settings.deadline)?;
    Ok((program.values(), program.duals()))
}
