//! `lp-compact`: the polynomial formulation of §1, with a distance label per root and node.
//!
//! The duals of the label rows are a flow for each root; its paths are the packing.

use good_lp::solvers::highs::HighsProblem;
use good_lp::{
    DualValues, Expression, ProblemVariables, Solution, SolutionStatus, SolutionWithDual,
    SolverModel, Variable, variable,
};

use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::covering::scaled_costs;
use crate::network::{Component, Contracted, Counting, Pool, Searcher, Shape};
use crate::relax::bounds::{Best, Packing, Part, normalised, repaired};
use crate::relax::components::{Settings, solve_each};
use taustar_model::error::{Error, Result};

const MAX_ROWS: usize = 50_000;
const NEGLIGIBLE_FLOW: f64 = 1e-13;

/// The ways that a demand's closed walk is made of, each from one node to another.
fn legs((source, sink): (u32, u32)) -> Vec<(u32, u32)> {
    if source == sink {
        vec![(source, sink)]
    } else {
        vec![(source, sink), (sink, source)]
    }
}

fn admit(component: &Component) -> Result<()> {
    let legs = if component.counting == Counting::Pairs {
        2
    } else {
        1
    };
    let rows = legs * component.demands.len() * component.graph.ends.len();
    if rows > MAX_ROWS {
        let message = format!(
            "lp-compact takes at most {MAX_ROWS} rows (roots × arcs) in a component, and this needs {rows}; use lp"
        );
        return Err(Error::Unsupported(message));
    }
    Ok(())
}

built_in!(
    LpCompact,
    "lp-compact",
    Paper,
    "Exact: the polynomial formulation of §1, for small graphs."
);

impl FractionalMethod for LpCompact {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        let contracted = Contracted::new(input.network, Shape::Split);
        contracted.components.iter().try_for_each(admit)?;
        solve_each(input, &contracted, solve)
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let component = searcher.component;
    let (costs, scale) = scaled_costs(component);
    let mut variables = ProblemVariables::new();
    let x = variables.add_vector(variable().min(0), component.elements());
    let legs_of = |&demand| {
        legs(demand)
            .into_iter()
            .map(|leg| {
                (
                    leg,
                    variables.add_vector(variable().min(0), component.graph.nodes()),
                )
            })
            .collect()
    };
    let labels: Vec<Vec<(_, Vec<Variable>)>> = component.demands.iter().map(legs_of).collect();
    let objective: Expression = x.iter().zip(&costs).map(|(&x, &cost)| cost * x).sum();
    let mut model = configured(
        variables.minimise(objective).using(good_lp::highs),
        settings,
    );
    let mut label_rows = Vec::new();
    for legs in &labels {
        for ((from, _), label) in legs {
            for (&(tail, head), arc) in component.graph.ends.iter().zip(0..) {
                // The label of `from` is that of coming back to it; leaving it starts at 0.
                let start = if tail == *from {
                    Expression::default()
                } else {
                    label[tail as usize].into()
                };
                let length = component
                    .arc_element(arc)
                    .map_or_else(Expression::default, |element| x[element as usize].into());
                label_rows
                    .push(model.add_constraint(
                        Expression::from(label[head as usize]).leq(start + length),
                    ));
            }
        }
        model.add_constraint(
            legs.iter()
                .map(|((_, to), label)| label[*to as usize])
                .sum::<Expression>()
                .geq(1),
        );
    }
    let mut best = Best::new(component);
    let mut solution = match model.solve() {
        Ok(solution) if matches!(solution.status(), SolutionStatus::Optimal) => solution,
        Err(error) if !settings.deadline.passed() => {
            return Err(Error::Failed(format!(
                "HiGHS failed on lp-compact: {error}"
            )));
        }
        _ => {
            best.offer_cover(
                component,
                repaired(searcher, [], settings.repair_by, |_| {}),
            );
            return Ok(best.into_part(1, false));
        }
    };
    let values: Vec<f64> = x.iter().map(|&x| solution.value(x).max(0.0)).collect();
    best.offer_cover(component, normalised(&values, searcher.girth(&values)));
    let duals = solution.compute_dual();
    // The sign of a dual depends on how good_lp wrote its row.
    let mut flows: Vec<f64> = label_rows
        .into_iter()
        .map(|row| duals.dual(row).abs() / scale)
        .collect();
    let (pool, amounts) = decompose(component, &mut flows);
    best.offer_packing(&pool, &Packing::fitted(&pool, &amounts, &component.weights));
    Ok(best.into_part(1, true))
}

fn configured(model: HighsProblem, settings: Settings) -> HighsProblem {
    let limit = settings
        .deadline
        .remaining()
        .map_or(f64::INFINITY, |left| left.as_secs_f64() + 1e-3);
    (model.set_threads(1).set_time_limit(limit))
        .set_option("primal_feasibility_tolerance", 1e-9)
        .set_option("dual_feasibility_tolerance", 1e-8)
}

/// Splits the flows, one per leg, into closed walks with their amounts.
fn decompose(component: &Component, flows: &mut [f64]) -> (Pool, Vec<f64>) {
    let (mut pool, mut amounts) = (Pool::default(), Vec::new());
    let mut flows = flows.chunks_mut(component.graph.ends.len());
    for &demand in &component.demands {
        let mut legs: Vec<_> = legs(demand).into_iter().zip(flows.by_ref()).collect();
        while let Some(ways) = legs
            .iter()
            .map(|(leg, flow)| way_with_flow(component, *leg, flow))
            .collect::<Option<Vec<_>>>()
        {
            let along = legs
                .iter()
                .zip(&ways)
                .flat_map(|((_, flow), way)| way.iter().map(|&arc| flow[arc as usize]));
            let amount = along.fold(f64::INFINITY, f64::min);
            for ((_, flow), way) in legs.iter_mut().zip(&ways) {
                way.iter().for_each(|&arc| flow[arc as usize] -= amount);
            }
            let number = pool.insert(&component.cycle(ways.concat(), 1.0));
            amounts.resize(pool.len(), 0.0);
            amounts[number] += amount;
        }
    }
    (pool, amounts)
}

fn way_with_flow(component: &Component, (from, to): (u32, u32), flow: &[f64]) -> Option<Vec<u32>> {
    component
        .graph
        .path(from, to, |link| flow[link.arc as usize] > NEGLIGIBLE_FLOW)
}
