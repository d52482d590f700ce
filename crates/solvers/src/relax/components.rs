//! Runs a solver on each strongly connected component, and joins the answers.

use taustar_model::claim::keep_tightest;
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::evidence::Hints;

use super::bounds::{Best, Part};
use crate::method::{FractionalInput, Relaxation};
use crate::network::{Component, Contracted, Searcher};

/// What a solver is asked for.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub epsilon: f64,
    /// The certified gap at which to stop, for the solvers that have another rule by default.
    pub gap: Option<f64>,
    pub seed: u64,
    pub deadline: &'a Deadline,
    /// When even making the cover feasible must stop.
    pub repair_by: &'a Deadline,
    /// To be called after each round.
    pub report: &'a dyn Fn(&Best, Draft),
}

/// Makes a feasible cover of a solver's current lengths. It is called only for a trace.
pub type Draft<'a> = &'a dyn Fn() -> Vec<f64>;

pub type Solver = fn(&Searcher, Settings) -> Result<Part>;

pub fn solve_each(
    input: &FractionalInput,
    contracted: &Contracted,
    solver: Solver,
) -> Result<Relaxation> {
    solve_and_weigh(input, contracted, solver).map(|(whole, _)| whole)
}

/// Also returns the total of the parts' unscaled weights.
pub fn solve_and_weigh(
    input: &FractionalInput,
    contracted: &Contracted,
    solver: Solver,
) -> Result<(Relaxation, f64)> {
    let cover = input
        .weights()
        .iter()
        .map(|&weight| f64::from(weight == 0.0))
        .collect();
    let hints = Hints {
        root_order: contracted.root_order(),
        ..Hints::default()
    };
    let mut whole = Relaxation {
        cover,
        hints,
        finished: true,
        ..Relaxation::default()
    };
    let mut unscaled_weight = 0.0;
    for (element, cycle) in contracted.forced() {
        whole.cover[element as usize] = 1.0;
        unscaled_weight += cycle.value;
        whole.packing.push(cycle);
    }
    let (mut lower, stretch) = (unscaled_weight, input.network.stretch());
    // Until a component's turn comes, all of it is taken.
    contracted
        .components
        .iter()
        .flat_map(|component| &component.given)
        .for_each(|&element| whole.cover[element as usize] = 1.0);
    // Small components first, so that a deadline strikes as few as possible.
    let mut components: Vec<_> = contracted.components.iter().collect();
    components.sort_by_key(|component| component.elements());
    for component in components {
        let settings = Settings {
            epsilon: input.epsilon.unwrap_or(0.0),
            gap: input.gap,
            seed: input.seed,
            deadline: input.deadline,
            repair_by: input.repair_by,
            report: &|best, draft| {
                report(input, contracted, component, (&whole, lower), best, draft)
            },
        };
        let part = solver(&Searcher::new(component), settings)?;
        lower +=
            stretch * component.unit * part.packing.iter().map(|cycle| cycle.value).sum::<f64>();
        write_cover(component, &part.cover, stretch, &mut whole.cover);
        whole.packing.extend(
            part.packing
                .iter()
                .flat_map(|cycle| contracted.lift(component, &cycle.arcs, cycle.value)),
        );
        whole.iterations += part.iterations;
        whole.finished &= part.finished;
        whole.untimed_seconds += part.untimed_seconds;
        unscaled_weight += stretch * part.unscaled_weight * component.unit;
        part.claims
            .into_iter()
            .for_each(|claim| keep_tightest(&mut whole.claims, claim));
    }
    Ok((whole, unscaled_weight))
}

fn write_cover(component: &Component, own: &[f64], stretch: f64, whole: &mut [f64]) {
    component
        .given
        .iter()
        .zip(own)
        .for_each(|(&element, x)| whole[element as usize] = (stretch * x).min(1.0));
}

/// Passes on the whole instance's bounds: those of the finished components, with their lower bound, and this one's.
fn report(
    input: &FractionalInput,
    contracted: &Contracted,
    component: &Component,
    finished: (&Relaxation, f64),
    best: &Best,
    draft: Draft,
) {
    let stretch = input.network.stretch();
    let (whole, lower) = (
        finished.0,
        finished.1 + stretch * best.lower * component.unit,
    );
    input.on_lower_bound.inspect(|listener| listener(lower));
    let Some(tracer) = input.tracer else { return };
    let repair = || {
        let (drafted, mut cover) = (draft(), whole.cover.clone());
        let own = if component.weigh(&drafted) < best.upper {
            &drafted
        } else {
            &best.cover
        };
        write_cover(component, own, stretch, &mut cover);
        let upper = input.instance.weigh(&cover);
        (cover, lower, upper)
    };
    let lifted = best
        .packing
        .iter()
        .flat_map(|cycle| contracted.lift(component, &cycle.arcs, cycle.value));
    tracer.look(
        repair,
        || whole.packing.iter().cloned().chain(lifted).collect(),
        &whole.hints,
    );
}
