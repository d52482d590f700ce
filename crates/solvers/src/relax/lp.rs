//! `lp`: the exact relaxation, by HiGHS on cycle rows that are added lazily.
//!
//! The row duals are the packing. The number of iterations is that of re-solves.

use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::covering::{Covering, Finish};
use crate::network::{Contracted, Pool, Query, Searcher, Shape};
use crate::relax::bounds::{Best, Packing, Part, made_feasible, normalised, repaired};
use crate::relax::components::{Settings, solve_each};
use taustar_model::error::Result;

/// A row is missing when its cycle is shorter than this.
const VIOLATED: f64 = 1.0 - 2e-8;
/// Warm simplex solves win up to about this many elements, and the interior point method beyond.
const SIMPLEX_ELEMENTS: usize = 1200;
/// What the interior point method leaves under this is 0.
const TRACE: f64 = 2e-8;
/// A row goes once its cycle has been longer than this for that many rounds.
const SLACK: f64 = 1.15;
const SLACK_ROUNDS: u8 = 3;

built_in!(
    Lp,
    "lp",
    Baseline,
    "Exact: HiGHS on cycle rows that are added lazily."
);

impl FractionalMethod for Lp {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        solve_each(
            input,
            &Contracted::new(input.network, Shape::Contracted),
            solve,
        )
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let component = searcher.component;
    let mut program = Covering::new(component)?;
    program.set("presolve", "off")?;
    let mut interior = component.elements() > SIMPLEX_ELEMENTS;
    program.use_interior_point(interior)?;
    let (mut pool, mut slack_rounds) = (Pool::default(), Vec::new());
    let mut best = Best::new(component);
    let mut values = vec![0.0; component.elements()];
    let effort = if interior { 8 } else { 3 };
    let query = Query {
        shorter_than: VIOLATED,
        cycles: effort,
    };
    let mut rounds = 0;
    loop {
        let known = pool.len();
        if !pool.add_short_cycles(
            searcher,
            &values,
            query,
            effort * searcher.breadth(),
            settings.deadline,
        ) {
            break;
        }
        if pool.len() == known {
            // Sphere growing would take the interior point method's traces for lengths.
            let cleaned: Vec<_> = values
                .iter()
                .map(|&value| {
                    if interior && value < TRACE {
                        0.0
                    } else {
                        value
                    }
                })
                .collect();
            best.offer_cover(
                component,
                normalised(&cleaned, searcher.girth_up_to(&cleaned, 1.0)),
            );
            if !interior || best.within(5e-7) {
                return Ok(best.into_part(rounds, true));
            }
            // Weights over many decades can defeat the interior point method's tolerances.
            interior = false;
            program.use_interior_point(false)?;
        }
        program.add_rows((known..pool.len()).map(|number| (pool.row(number), 1.0)))?;
        rounds += 1;
        let ending = program.solve(settings.deadline).or_else(|error| {
            std::mem::take(&mut interior).then_some(()).ok_or(error)?;
            program
                .use_interior_point(false)
                .and_then(|()| program.solve(settings.deadline))
        });
        if ending? == Finish::Stopped {
            break;
        }
        let (before, duals) = (component.weigh(&values), program.duals());
        values = program.values();
        best.offer_packing(&pool, &Packing::fitted(&pool, &duals, &component.weights));
        let draft = || made_feasible(searcher, &values, settings.repair_by, |_| {});
        if let Some(gap) = settings.gap {
            best.offer_cover(component, draft());
            if best.within(gap) {
                return Ok(best.into_part(rounds, true));
            }
        }
        (settings.report)(&best, &draft);
        // Dropping rows only after progress rules out cycling.
        if component.weigh(&values) > before * (1.0 + 1e-7) {
            drop_slack_rows(&mut program, &mut pool, &mut slack_rounds, &values)?;
        }
    }
    best.offer_cover(
        component,
        repaired(searcher, values, settings.repair_by, |_| {}),
    );
    Ok(best.into_part(rounds, false))
}

fn drop_slack_rows(
    program: &mut Covering,
    pool: &mut Pool,
    slack_rounds: &mut Vec<u8>,
    values: &[f64],
) -> Result<()> {
    slack_rounds.resize(pool.len(), 0);
    for (number, rounds) in slack_rounds.iter_mut().enumerate() {
        *rounds = if pool.length(number, values) > SLACK {
            *rounds + 1
        } else {
            0
        };
    }
    program.drop_rows(|number| slack_rounds[number] >= SLACK_ROUNDS)?;
    pool.select(
        &(0..pool.len())
            .filter(|&number| slack_rounds[number] < SLACK_ROUNDS)
            .collect::<Vec<_>>(),
    );
    slack_rounds.retain(|&rounds| rounds < SLACK_ROUNDS);
    Ok(())
}
