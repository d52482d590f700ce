//! The main loop of `proximal`: find cycles, iterate on the pool, and measure the gap.

use super::lagrangian::{AVERAGING_FROM, Lagrangian};
use super::progress::Progress;
use super::start;
use crate::network::{Cycle, Searcher};
use crate::relax::bounds::Best;
use crate::relax::components::Settings;
use crate::relax::repair::{made_feasible, repaired};

/// This share of ε goes to lengthening everything, which leaves few cycles to repair. The rest is
/// for the repair, and for what the packing lacks. A guess.
const STRETCH_PER_EPSILON: f64 = 0.5;
/// The share of a round's shortfall that is at first expected to outlast its sweeps. A guess.
const FIRST_LASTING_SHARE: f64 = 0.3;
/// A repair that does not close the gap raises that share by this factor. A guess.
const LASTING_SHARE_GROWTH: f64 = 1.3;
/// The mean lengths change slowly, so they are repaired only once in this many rounds. A guess.
const ROUNDS_PER_MEAN_COVER: u64 = 4;
/// Rounds without progress after which the loop gives up. Most graphs need under ten in all, so
/// this only guards against a stall.
const MOST_STALLED_ROUNDS: u64 = 400;

/// Runs rounds until the gap is ε or stops closing, or the deadline strikes. Returns their number.
pub fn close_gap(
    searcher: &Searcher,
    settings: Settings,
    lagrangian: &mut Lagrangian,
    best: &mut Best,
) -> u64 {
    let component = searcher.component;
    let epsilon = settings.epsilon;
    let repair_by = settings.repair_by;
    for cycle in start::two_cycles(component) {
        lagrangian.add_and_step(&cycle);
    }
    start::offer_uniform_cover(searcher, settings.deadline, best);

    let stretch = 1.0 + STRETCH_PER_EPSILON * epsilon;
    let mut lasting_share = FIRST_LASTING_SHARE;
    let mut progress = Progress::new();
    let mut round = 0;
    while round == 0 || !settings.deadline.passed() {
        round += 1;

        // 1. Add the cycles that the current lengths leave short.
        let shortfall = lagrangian.add_short_cycles(searcher, settings, 1.0 / stretch);

        // 2. Move the values and the lengths towards the optimum of the pool.
        lagrangian.iterate(round, settings.deadline);

        // 3. The lower bound: the values, and later their means, fitted to the weights.
        best.offer_packing(component, &lagrangian.pool, &lagrangian.values);
        if round >= AVERAGING_FROM {
            best.offer_packing(component, &lagrangian.pool, &lagrangian.mean_values);
        }

        // 4. An upper bound from the mean lengths, for the graphs on which the lengths swing.
        if round > AVERAGING_FROM
            && round.is_multiple_of(ROUNDS_PER_MEAN_COVER)
            && !best.within(epsilon)
        {
            let means = &lagrangian.mean_lengths;
            let stretched: Vec<_> = means.iter().map(|x| x * stretch).collect();
            let add = |cycle: &Cycle| _ = lagrangian.add(cycle);
            let cover = made_feasible(searcher, &stretched, repair_by, add);
            best.offer_cover(component, cover);
        }

        // 5. An upper bound from the current lengths. Repairing them costs a pass over the graph,
        // so it waits until the repaired cover is expected to close the gap.
        let stretched: Vec<_> = lagrangian.lengths().map(|x| x * stretch).collect();
        let expected_weight = component.weigh(&stretched) + lasting_share * shortfall;
        if !best.within(epsilon) && expected_weight <= (1.0 + epsilon) * best.lower {
            let add = |cycle: &Cycle| _ = lagrangian.add(cycle);
            let cover = repaired(searcher, stretched.iter().copied(), repair_by, add);
            best.offer_cover(component, cover);
            lasting_share *= LASTING_SHARE_GROWTH;
        }

        // 6. Stop if the gap is closed, or has stopped closing.
        progress.record(round, best.gap());
        if best.within(epsilon) || progress.rounds_since(round) > MOST_STALLED_ROUNDS {
            return round;
        }
        let current_cover = || repaired(searcher, stretched.iter().copied(), repair_by, |_| {});
        (settings.report)(best, &current_cover);
    }
    let cover = repaired(searcher, lagrangian.lengths(), repair_by, |_| {});
    best.offer_cover(component, cover);
    round
}
