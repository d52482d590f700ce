//! Closes the last digits of the gap, on the cycles and elements that are nearly tight.
//!
//! A round solves their program a little more finely than the gap so far, then looks at the whole graph: short cycles
//! and overloaded elements join the program, and long idle cycles leave it.

use super::halpern::Halpern;
use crate::network::{Pool, Query, Searcher};
use crate::relax::bounds::{Best, Packing, made_feasible};
use crate::relax::components::Settings;

/// Rounds in which the gap must shrink by a tenth. Their length grows, so this is a long time.
const PATIENCE: u64 = 40;

/// A round may take this many steps at first, and more by this factor each time that they do not suffice. These and the
/// next two values close the gap on `gnm n=3000` in about ten rounds; they have not been tuned further.
const FIRST_STEPS: f64 = 200.0;
const GROWTH: f64 = 1.5;
/// A round aims at this share of the gap so far.
const AIM: f64 = 0.1;
const CYCLES: usize = 8;

/// From a pool with its values, and lengths. Returns the number of rounds.
pub fn close_gap(
    searcher: &Searcher,
    settings: Settings,
    start: (Pool, Vec<f64>, Vec<f64>),
    best: &mut Best,
) -> u64 {
    let component = searcher.component;
    let (mut pool, mut values, mut lengths) = start;
    let (mut rounds, mut last_progress) = (0, (0, f64::INFINITY));
    let (mut steps, mut balance) = (FIRST_STEPS, 1.0);
    while !best.within(settings.epsilon)
        && !settings.deadline.passed()
        && rounds - last_progress.0 <= PATIENCE
    {
        rounds += 1;
        let gap = best.upper / best.lower - 1.0;
        if gap < 0.9 * last_progress.1 {
            last_progress = (rounds, gap);
        }
        let margin = gap.sqrt().min(0.1);
        let query = Query {
            shorter_than: 1.0 + margin,
            cycles: CYCLES * searcher.breadth(),
        };
        pool.add_shortest_cycles(searcher, &lengths, query, settings.deadline);
        values.resize(pool.len(), 0.0);
        let is_needed = |&number: &usize| {
            values[number] > 0.0 || pool.length(number, &lengths) < 1.0 + 2.0 * margin
        };
        let kept: Vec<usize> = (0..pool.len()).filter(is_needed).collect();
        values = kept.iter().map(|&number| values[number]).collect();
        pool.select(&kept);

        let mut program = Halpern::new(&pool, &component.weights, (&lengths, &values), balance);
        let reached = program.solve(
            (gap * AIM).max(settings.epsilon * 0.5),
            steps as usize,
            settings.deadline,
        );
        (lengths, values, balance) = program.into_answer();
        best.offer_packing(&pool, &Packing::fitted(&pool, &values, &component.weights));
        best.offer_cover(
            component,
            made_feasible(searcher, &lengths, settings.repair_by, |cycle| {
                _ = pool.insert(cycle)
            }),
        );
        steps *= if reached { 1.0 } else { GROWTH };
        (settings.report)(best, &|| best.cover.clone());
    }
    rounds
}
