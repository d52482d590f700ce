//! The part of `proximal` for long cycles.
//!
//! A long cycle has countless rivals that differ from it in a few elements. Lengths that fit a pool
//! are uneven in small ways, and some rival always collects enough of those to be far too short. So
//! a pool's cover stays poor long after its packing is good. The cure is to look at all cycles at
//! once, as Figure 3 does: here through sums that take a few sweeps over the graph.
//!
//! | File | Job |
//! |---|---|
//! | [`unrolled`], [`wide`] | the graph and the numbers that the sweeps work on |
//! | [`sums`] | the sum over all cycles, and each element's share of it |
//! | [`ascent`] | gradient steps on the lengths |
//! | [`sample`] | cycles for a packing |

mod ascent;
mod sample;
mod sums;
#[cfg(test)]
mod tests;
mod unrolled;
mod wide;

use super::lagrangian::Lagrangian;
use crate::network::{Component, Next, Query, Searcher};
use crate::relax::bounds::Best;
use crate::relax::components::Settings;
use crate::relax::survey::survey;
use ascent::{Aim, Ascent};
use sums::Sums;
use unrolled::Unrolled;

// These were tuned on `ring`, `winding`, `circulant` and `torus`.

/// The gradient steps of the first turn for the cover. Those for the packing take half as many.
const FIRST_STEPS: usize = 100;
/// With this many roots, the pool gets about as much work as the turns. Its share grows with the
/// square of their number: they make each step costlier, but give the pool more cycles in a round.
const EVEN_ROOTS: f64 = 120.0;
/// That share has a floor, which grows after each turn that gains next to nothing. Guesses.
const LEAST_POOL_SHARE: f64 = 0.03;
const POOL_SHARE_GROWTH: f64 = 3.0;
const MOST_POOL_SHARE: f64 = 2.0;
/// The pool alone solves a small graph in less than this work, about that of one turn on a large one.
const HEAD_START: usize = 8_000_000;
/// There is no turn while so many of the pool's rounds shrink the gap to this share.
const BRISK_ROUNDS: usize = 3;
const BRISK_SHRINKAGE: f64 = 0.8;
/// A turn's gain counts up to this share, since a larger one says little about the next.
const MOST_GAIN: f64 = 0.05;
/// It counts as this share of ε more, so that neither bound is passed over for ever.
const LEAST_GAIN_PER_EPSILON: f64 = 0.3;
/// The sample of cycles passes an average element this often for each step of the turn, and at
/// most so often in all.
const USES_PER_STEP: f64 = 0.4;
const MOST_USES: f64 = 200.0;
/// Of all its cycles together, so that it takes under a gigabyte.
const MOST_ENTRIES: f64 = 2e7;
/// The epochs on the sample, and their ρ for each element with length on a cycle.
const EPOCHS: usize = 4;
const PENALTY: f64 = 0.7;

pub struct Smoother<'a> {
    component: &'a Component,
    /// Made for the first turn, which many graphs never need.
    ascent: Option<Ascent<'a>>,
    /// About the number of elements on a cycle.
    cycle_size: f64,
    cover: Turns,
    packing: Turns,
    least_pool_share: f64,
    /// After each round since the last turn.
    gaps: Vec<f64>,
}

/// What is known of the turns for one of the two bounds.
struct Turns {
    /// The gradient steps of the next one. They double each time.
    steps: usize,
    /// The share by which the last one improved the bound.
    gain: f64,
}

impl Turns {
    fn new(steps: usize) -> Self {
        Self {
            steps,
            gain: f64::INFINITY,
        }
    }

    fn promise(&self, epsilon: f64) -> f64 {
        (self.gain + LEAST_GAIN_PER_EPSILON * epsilon) / self.steps as f64
    }
}

impl<'a> Smoother<'a> {
    /// Every cycle of the component must count.
    pub fn new(component: &'a Component, cycle_size: f64) -> Self {
        Self {
            component,
            ascent: None,
            least_pool_share: LEAST_POOL_SHARE,
            gaps: Vec::new(),
            cycle_size,
            cover: Turns::new(FIRST_STEPS),
            packing: Turns::new(FIRST_STEPS),
        }
    }

    /// Whether the pool has had its share. To be asked after each round, with the pool's work so far.
    pub fn is_due(&mut self, pool_work: usize, gap: f64) -> bool {
        let earlier = self.gaps.iter().nth_back(BRISK_ROUNDS - 1);
        let is_brisk = earlier.is_some_and(|earlier| gap < BRISK_SHRINKAGE * earlier);
        self.gaps.push(gap);
        !is_brisk && pool_work >= HEAD_START + self.pool_share()
    }

    /// Whether the first turn has only been put off, in the hope that the pool would not need it.
    pub fn is_overdue(&self, pool_work: usize) -> bool {
        self.ascent.is_none() && pool_work >= self.pool_share()
    }

    /// The work that the pool may do before the next turn.
    fn pool_share(&self) -> usize {
        let roots = self.component.demands.len() as f64;
        let arcs = self.component.graph.ends.len() as f64;
        // Three sweeps for each block of roots, and the joining of the segments.
        let per_step = (roots / wide::LANES as f64).ceil() * (3.0 * arcs + roots * roots);
        let steps = self.cover.steps.min(self.packing.steps) as f64;
        let share = (roots / EVEN_ROOTS).powi(2).max(self.least_pool_share);
        (steps * per_step * share) as usize
    }

    /// Improves the bound that promises more. A sample that gives the best packing replaces the pool.
    /// Returns nothing if the sums broke down, as they can with weights over very many decades.
    pub fn take_turn(
        &mut self,
        lagrangian: &mut Lagrangian<'a>,
        searcher: &Searcher,
        settings: Settings,
        best: &mut Best,
    ) -> Option<()> {
        self.gaps.clear();
        let ratio_before = best.upper / best.lower;
        let epsilon = settings.epsilon;
        let component = self.component;
        let new = || Ascent::new(&component.weights, Sums::new(Unrolled::new(component)));
        let ascent = self.ascent.get_or_insert_with(new);
        let turns = if self.cover.promise(epsilon) >= self.packing.promise(epsilon) {
            improve_cover(ascent, searcher, self.cover.steps, settings, best)?;
            &mut self.cover
        } else {
            let steps = self.packing.steps / 2;
            let uses = (USES_PER_STEP * steps as f64).min(MOST_USES);
            let cycles = (uses * component.elements() as f64).min(MOST_ENTRIES) / self.cycle_size;
            ascent.run(Aim::Flow, steps, settings.deadline)?;
            let lower = best.lower;
            if let Some(sampled) =
                improve_packing(ascent, component, cycles as usize, settings, best)
                && best.lower > lower
            {
                let work = lagrangian.work;
                *lagrangian = sampled;
                lagrangian.work = work;
            }
            &mut self.packing
        };
        turns.steps *= 2;
        turns.gain = (ratio_before / (best.upper / best.lower) - 1.0).min(MOST_GAIN);
        if turns.gain < LEAST_GAIN_PER_EPSILON * epsilon {
            self.least_pool_share =
                (POOL_SHARE_GROWTH * self.least_pool_share).min(MOST_POOL_SHARE);
        }
        Some(())
    }
}

fn improve_cover(
    ascent: &mut Ascent,
    searcher: &Searcher,
    steps: usize,
    settings: Settings,
    best: &mut Best,
) -> Option<()> {
    let component = searcher.component;
    let gains = ascent.run(Aim::Cover, steps, settings.deadline)?;
    // The smoothing leaves a bias in the lengths, which is not in what they have gained lately.
    for lengths in [&ascent.lengths, &gains] {
        let lengths = &lengths[..component.elements()];
        let total: f64 = lengths.iter().sum();
        if total.is_normal() {
            let shares: Vec<f64> = lengths.iter().map(|x| x / total).collect();
            let query = Query {
                shorter_than: 1.0,
                cycles: 1,
            };
            let cover = survey(searcher, &shares, query, settings.repair_by, |_, _, _| {
                Next::MoveOn
            });
            best.offer_cover(component, cover);
        }
    }
    Some(())
}

/// A pool of sampled cycles is nearly a packing, and a few epochs on it take off the overloads.
fn improve_packing<'a>(
    ascent: &Ascent,
    component: &'a Component,
    count: usize,
    settings: Settings,
    best: &mut Best,
) -> Option<Lagrangian<'a>> {
    if settings.deadline.passed() {
        return None;
    }
    let cycles = sample::sample(&ascent.sums, &component.graph.ends, count);
    // A cycle is drawn in proportion to its number of segments too.
    let share = |segments: usize| (segments as f64).recip();
    let total: f64 = cycles.iter().map(|cycle| share(cycle.segments)).sum();
    let flow = ascent.flow.min(best.upper);
    let mut lagrangian = Lagrangian::new(&component.weights, best.cover.clone(), settings.seed);
    for cycle in cycles {
        let value = flow * share(cycle.segments) / total;
        lagrangian.add(&component.cycle(cycle.arcs, 0.0), value);
    }
    for _ in (0..EPOCHS).take_while(|_| !settings.deadline.passed()) {
        lagrangian.set_penalty(|support| PENALTY * support);
        lagrangian.run_epoch();
    }
    best.offer_packing(component, &lagrangian.pool, &lagrangian.mean_values);
    Some(lagrangian)
}
