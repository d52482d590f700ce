//! `proximal`: an augmented Lagrangian method on a pool of cycles. It is not from the paper.
//!
//! A round finds short cycles, sweeps the pool with exact coordinate steps, and then measures the gap. Gaps under
//! [`COARSE_GAP`] are closed by [`finish`]. No rate of convergence is known: the certificate is the guarantee, and
//! `multiplicative` takes over if the gap stops closing. The number of iterations is that of rounds.

mod finish;
mod halpern;
mod lagrangian;
mod start;
mod step;

use taustar_model::error::Result;

use super::bounds::{Best, Packing, Part, made_feasible, repaired};
use super::components::{Settings, solve_each};
use super::multiplicative;
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::{Contracted, Searcher, Shape};
use lagrangian::{AVERAGING_FROM, State};

/// Coordinate steps are the quicker way down to about this gap, on `gnm` from 1,000 to 30,000 vertices.
const COARSE_GAP: f64 = 0.004;
/// Rounds in which the gap must shrink by a tenth.
const PATIENCE: u64 = 400;

built_in!(
    Proximal,
    "proximal",
    Ours,
    "Within 1+ε: the fast solver; not from the paper."
);

impl FractionalMethod for Proximal {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        solve_each(
            input,
            &Contracted::new(input.network, Shape::Contracted),
            solve,
        )
    }

    fn default_epsilon(&self, arcs: usize) -> Option<f64> {
        Some(if arcs <= 50_000 { 0.01 } else { 0.05 })
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let mut state = State::new(&searcher.component.weights, settings.seed);
    let mut best = Best::new(searcher.component);
    let coarse = Settings {
        epsilon: settings.epsilon.max(COARSE_GAP),
        ..settings
    };
    let mut rounds = descend(searcher, coarse, &mut state, &mut best);
    if !best.within(settings.epsilon) && !settings.deadline.passed() {
        let lengths = state.lengths().collect();
        rounds += finish::close_gap(
            searcher,
            settings,
            (state.pool, state.values, lengths),
            &mut best,
        );
    }
    if !best.within(settings.epsilon) && !settings.deadline.passed() {
        let part = multiplicative::close_gap(searcher, settings, best);
        return Ok(Part {
            iterations: rounds + part.iterations,
            ..part
        });
    }
    let finished = best.within(settings.epsilon);
    Ok(best.into_part(rounds, finished))
}

/// Runs rounds until the gap is 1+ε or stops closing, or the deadline strikes. Returns their number.
fn descend(searcher: &Searcher, settings: Settings, state: &mut State, best: &mut Best) -> u64 {
    let (component, epsilon) = (searcher.component, settings.epsilon);
    start::two_cycles(component)
        .iter()
        .for_each(|cycle| state.load(cycle));
    start::offer_uniform_cover(searcher, settings.deadline, best);
    // Half of ε goes to lengthening everything, which leaves few cycles to repair.
    let stretch = 1.0 + epsilon / 2.0;
    // The share of a round's shortfall that is expected to outlast its sweeps.
    let mut lasting = 0.3;
    let (mut rounds, mut last_progress) = (0, (0, f64::INFINITY));
    while rounds == 0 || !settings.deadline.passed() {
        rounds += 1;
        let shortfall = state.find_cycles(searcher, settings, 1.0 / stretch);
        state.optimise(rounds, settings);
        for values in [&state.values, &state.mean_values]
            .into_iter()
            .take(1 + usize::from(rounds >= AVERAGING_FROM))
        {
            best.offer_packing(
                &state.pool,
                &Packing::fitted(&state.pool, values, &component.weights),
            );
        }
        if rounds > AVERAGING_FROM && rounds.is_multiple_of(4) && !best.within(epsilon) {
            let stretched: Vec<_> = state.mean_lengths.iter().map(|x| x * stretch).collect();
            best.offer_cover(
                component,
                made_feasible(searcher, &stretched, settings.repair_by, |cycle| {
                    _ = state.admit(cycle)
                }),
            );
        }
        // Repairing costs a pass, so it waits until it may close the gap.
        let stretched: Vec<_> = state.lengths().map(|x| x * stretch).collect();
        if !best.within(epsilon)
            && component.weigh(&stretched) + lasting * shortfall <= (1.0 + epsilon) * best.lower
        {
            let cover = repaired(
                searcher,
                stretched.iter().copied(),
                settings.repair_by,
                |cycle| _ = state.admit(cycle),
            );
            best.offer_cover(component, cover);
            lasting *= 1.3;
        }
        let gap = best.upper / best.lower - 1.0;
        if gap < 0.9 * last_progress.1 {
            last_progress = (rounds, gap);
        }
        if best.within(epsilon) || rounds - last_progress.0 > PATIENCE {
            return rounds;
        }
        (settings.report)(best, &|| {
            repaired(
                searcher,
                stretched.iter().copied(),
                settings.repair_by,
                |_| {},
            )
        });
    }
    best.offer_cover(
        component,
        repaired(searcher, state.lengths(), settings.repair_by, |_| {}),
    );
    rounds
}
