//! A round of `proximal`: find cycles, iterate on the pool, and measure the gap.
//!
//! The pass takes a step on each cycle that it finds, so that the next search finds others. Only the
//! first pass under a guess does not: the guess is near a cover, and the pool has no values yet.

use super::lagrangian::Lagrangian;
use super::start;
use crate::network::{Cycle, Lengths, Next, Query, Searcher};
use crate::relax::bounds::Best;
use crate::relax::components::Settings;
use crate::relax::guess::Start;
use crate::relax::repair::repaired;
use crate::relax::survey::survey;

/// Cycles for each search. Tuned.
const CYCLES: usize = 16;
/// Long cycles are costly to keep, so fewer of them in more rounds are quicker. Tuned.
const LONG_CYCLES: usize = 2;
/// They also have few demands, so one whose cycles are still this short gets up to so many searches.
/// With weights over many decades, thousands of light elements must be filled first. Tuned.
const VERY_SHORT: f64 = 0.3;
const SEARCHES_WHILE_VERY_SHORT: usize = 64;
/// A cycle joins the pool if it is short by more than this share of ε.
const SHORTFALL_PER_EPSILON: f64 = 0.25;

/// ρ for each element with length on a typical cycle, and the same under a guess. Tuned.
const PENALTY: f64 = 0.6;
const PENALTY_UNDER_GUESS: f64 = 1.2;
/// Long cycles have more rivals outside the pool, and need steadier lengths. So ρ is at least this
/// factor times this power of that number of elements. Tuned.
const LONG_PENALTY: (f64, f64) = (0.115, 1.6);

/// A graph that needs many rounds needs finer ones: one more epoch after each so many. Tuned.
const ROUNDS_PER_EXTRA_EPOCH: u64 = 10;
/// Under a guess, epochs save passes. So they go on until they have looked at this many entries for
/// each link that the pass scanned, up to a number. Tuned.
const ENTRIES_PER_LINK: f64 = 1.5;
const MOST_EPOCHS_FOR_THAT: u64 = 5;

/// Before a repair, this share of ε goes to lengthening everything, which leaves few cycles short.
/// The rest is for the repair, and for what the packing lacks. Tuned.
const STRETCH_PER_EPSILON: f64 = 0.6;
/// The share of a pass's cost of mending that is at first expected to outlast the epochs. Tuned.
const FIRST_LASTING_SHARE: f64 = 0.4;
/// A repair takes many searches at each demand unless their shortest cycles lack less than this, on
/// average. On fewer arcs than so many, that does not matter. Guesses.
const REPAIRABLE: f64 = 0.04;
const FEW_ARCS: usize = 2000;
/// A repair that does not close the gap raises that share by this factor. A guess.
const LASTING_SHARE_GROWTH: f64 = 1.3;

pub struct Descent<'a> {
    pub lagrangian: Lagrangian<'a>,
    pub rounds: u64,
    has_long_cycles: bool,
    /// What the first pass looks for, if it starts from a guess.
    under_guess: Option<Query>,
    lasting_share: f64,
}

/// What a pass has seen.
struct Seen {
    cover: Vec<f64>,
    /// By how much the shortest cycle of each search was too short, added up.
    shortfall: f64,
    /// About what it would cost to lengthen those cycles.
    cost_of_mending: f64,
    work: usize,
}

impl<'a> Descent<'a> {
    pub fn new(searcher: &Searcher<'a>, start: Start, seed: u64) -> Self {
        let component = searcher.component;
        let has_long_cycles = matches!(start, Start::LongCycles(_));
        let two_cycles = start::two_cycles(component);
        // The guess does not see 2-cycles, and where they are many they say more than it does.
        let has_few_two_cycles = two_cycles.len() < component.demands.len();
        let (centre, under_guess) = match start {
            Start::Guess(lengths, query) if has_few_two_cycles => (lengths, Some(query)),
            _ => (vec![0.0; component.elements()], None),
        };
        let mut lagrangian = Lagrangian::new(&component.weights, centre, seed);
        for cycle in two_cycles {
            match under_guess {
                Some(_) => lagrangian.add(&cycle, 0.0),
                None => lagrangian.add_and_step(&cycle),
            }
        }
        Self {
            lagrangian,
            rounds: 0,
            has_long_cycles,
            under_guess,
            lasting_share: FIRST_LASTING_SHARE,
        }
    }

    pub fn round(&mut self, searcher: &Searcher, settings: Settings, best: &mut Best) {
        let component = searcher.component;
        let epsilon = settings.epsilon;
        self.rounds += 1;

        // 1. Add the cycles that are short. That gives a cover too.
        let seen = self.add_short_cycles(searcher, settings);
        best.offer_cover(component, seen.cover);
        if best.within(epsilon) {
            return;
        }

        // 2. Move the values and the lengths towards the optimum of the pool.
        self.iterate(seen.work, settings);
        self.under_guess = None;

        // 3. The lower bound: the mean values, fitted to the weights.
        let lagrangian = &self.lagrangian;
        best.offer_packing(component, &lagrangian.pool, &lagrangian.mean_values);

        // 4. Repairing the lengths cycle by cycle can give a lighter cover than step 1, but costs a
        // pass. So it waits until that cover is expected to close the gap.
        let stretched = self.stretched(epsilon);
        let expected_weight =
            component.weigh(&stretched) + self.lasting_share * seen.cost_of_mending;
        let may_close_gap = expected_weight <= (1.0 + epsilon) * best.lower;
        let mean_shortfall = seen.shortfall / component.demands.len() as f64;
        let is_quick = mean_shortfall < REPAIRABLE || component.graph.ends.len() < FEW_ARCS;
        if may_close_gap && is_quick && !best.within(epsilon) && !settings.deadline.passed() {
            let add = |cycle: &Cycle| self.lagrangian.add(cycle, 0.0);
            best.offer_cover(
                component,
                repaired(searcher, stretched, settings.repair_by, add),
            );
            self.lasting_share *= LASTING_SHARE_GROWTH;
        }
    }

    /// The lengths, repaired. On long cycles that is slow and no help, so it gives nothing.
    pub fn current_cover(&self, searcher: &Searcher, settings: Settings) -> Option<Vec<f64>> {
        let stretched = self.stretched(settings.epsilon);
        (!self.has_long_cycles).then(|| repaired(searcher, stretched, settings.repair_by, |_| {}))
    }

    fn stretched(&self, epsilon: f64) -> Vec<f64> {
        let lengths = self.lagrangian.lengths().into_iter();
        lengths.map(|x| x * stretch(epsilon)).collect()
    }

    fn add_short_cycles(&mut self, searcher: &Searcher, settings: Settings) -> Seen {
        let breadth = searcher.breadth();
        let lagrangian = &mut self.lagrangian;
        let is_guess = self.under_guess.is_some();
        let has_long_cycles = self.has_long_cycles;
        let query = self.under_guess.unwrap_or(Query {
            shorter_than: 1.0 - SHORTFALL_PER_EPSILON * settings.epsilon,
            cycles: breadth * if has_long_cycles { LONG_CYCLES } else { CYCLES },
        });
        let lengths = if is_guess {
            lagrangian.centre.clone()
        } else {
            lagrangian.lengths()
        };
        let mut shortfall = 0.0;
        let mut cost_of_mending = 0.0;
        let add = |lengths: &mut Lengths, cycles: &[Cycle], earlier_searches| {
            let lack = (stretch(settings.epsilon).recip() - cycles[0].length).max(0.0);
            shortfall += lack;
            cost_of_mending += lack * lagrangian.least_weight(&cycles[0]);
            if is_guess {
                cycles.iter().for_each(|cycle| lagrangian.add(cycle, 0.0));
                return Next::MoveOn;
            }
            for cycle in cycles {
                // A step on an earlier cycle may have lengthened this one.
                if lengths.total(&cycle.elements) < query.shorter_than {
                    lagrangian.add_and_step(cycle);
                    for &element in &cycle.elements {
                        lengths.set(element, lagrangian.length(element));
                    }
                }
            }
            let searches = match (has_long_cycles, cycles[0].length < VERY_SHORT) {
                (false, _) => 1,
                (true, false) => breadth,
                (true, true) => breadth * SEARCHES_WHILE_VERY_SHORT,
            };
            Next::up_to(searches, earlier_searches)
        };
        let work_before = searcher.work();
        Seen {
            cover: survey(searcher, &lengths, query, settings.deadline, add),
            shortfall,
            cost_of_mending,
            work: searcher.work() - work_before,
        }
    }

    fn iterate(&mut self, pass_work: usize, settings: Settings) {
        let lagrangian = &mut self.lagrangian;
        let (penalty, extra_work) = match self.under_guess {
            Some(_) => (PENALTY_UNDER_GUESS, ENTRIES_PER_LINK * pass_work as f64),
            None => (PENALTY, 0.0),
        };
        let (factor, power) = LONG_PENALTY;
        lagrangian.set_penalty(|support| (penalty * support).max(factor * support.powf(power)));

        let least = if self.has_long_cycles { 1 } else { 2 } + self.rounds / ROUNDS_PER_EXTRA_EPOCH;
        let enough_work = lagrangian.work + extra_work as usize;
        for epoch in 1.. {
            lagrangian.run_epoch();
            let has_done_enough = lagrangian.work >= enough_work || epoch >= MOST_EPOCHS_FOR_THAT;
            if epoch >= least && has_done_enough || settings.deadline.passed() {
                break;
            }
        }
        lagrangian.drop_idle_cycles();
    }
}

fn stretch(epsilon: f64) -> f64 {
    1.0 + STRETCH_PER_EPSILON * epsilon
}
