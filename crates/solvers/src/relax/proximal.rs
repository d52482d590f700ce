//! `proximal`: an augmented Lagrangian method on a pool of cycles. It is not from the paper.
//!
//! The pool's values y and a centre x̄ give the lengths x = max(0, x̄ + (load/w − 1)/ρ). A round
//! finds short cycles, sweeps the pool with exact coordinate steps, and then measures the gap.
//! No rate of convergence is known: the certificate is the guarantee, and `multiplicative` takes
//! over if the gap stops closing. The number of iterations is that of rounds.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::multiplicative;
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::{Core, Cycle, Lengths, Next, Pool, Query, Searcher, Shape};
use crate::relax::bounds::{Best, Packing, normalised, repaired};
use crate::relax::components::{Part, Settings, solve_each};
use taustar_model::error::Result;

/// Rounds in which the gap must shrink by a tenth.
const PATIENCE: u64 = 400;
/// Most graphs are done by this round. After it, the running means give bounds too.
const AVERAGING_FROM: u64 = 8;
/// The centre moves once for each block of sweeps. Later rounds have more blocks.
const BLOCKS: u64 = 6;
const SWEEPS_PER_BLOCK: usize = 3;
/// Sweeps overshoot by this factor, as in successive over-relaxation.
const OVERSHOOT: f64 = 1.4;
/// A cycle goes after this many rounds at 0.
const IDLE_ROUNDS: u8 = 3;

#[derive(Clone, Copy)]
struct Element {
    /// x̄ + (load/w − 1)/ρ: the length, where it is positive.
    level: f64,
    /// 1/(ρw): what a unit of load adds to the level.
    slope: f64,
}

struct State<'a> {
    weights: &'a [f64],
    rho: f64,
    elements: Vec<Element>,
    centre: Vec<f64>,
    pool: Pool,
    values: Vec<f64>,
    /// Per cycle, for how many rounds its value has been 0.
    idle: Vec<u8>,
    /// Running means of the values and the lengths, in which their swings cancel.
    mean_values: Vec<f64>,
    mean_lengths: Vec<f64>,
    samples: f64,
    rng: Xoshiro256PlusPlus,
}

built_in!(Proximal, "proximal", Ours, "Within 1+ε: the fast solver; not from the paper.");

impl FractionalMethod for Proximal {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        solve_each(input, &Core::new(input.network, Shape::Contracted), solve)
    }

    fn default_epsilon(&self, arcs: usize) -> Option<f64> {
        Some(if arcs <= 50_000 { 0.01 } else { 0.05 })
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let (component, epsilon) = (searcher.component, settings.epsilon);
    let mut state = State::new(&component.weights, settings.seed);
    let mut best = Best::new(component);
    // Half of ε goes to lengthening everything, which leaves few cycles to repair.
    let stretch = 1.0 + epsilon / 2.0;
    // The share of a round's shortfall that is expected to outlast its sweeps.
    let mut lasting = 0.3;
    let (mut rounds, mut last_progress) = (0, (0, f64::INFINITY));
    while !settings.deadline.passed() {
        rounds += 1;
        let shortfall = state.find_cycles(searcher, settings, 1.0 / stretch);
        state.optimise(rounds, settings);
        for values in [&state.values, &state.mean_values].into_iter().take(1 + usize::from(rounds >= AVERAGING_FROM)) {
            best.offer_packing(&state.pool, &Packing::fitted(&state.pool, values, state.weights));
        }
        if rounds > AVERAGING_FROM && rounds.is_multiple_of(4) && !best.within(epsilon) {
            state.offer_mean_cover(searcher, settings, stretch, &mut best);
        }
        // Repairing costs a pass, so it waits until it may close the gap.
        let stretched: Vec<_> = state.lengths().map(|x| x * stretch).collect();
        if !best.within(epsilon) && component.weigh(&stretched) + lasting * shortfall <= (1.0 + epsilon) * best.lower {
            best.offer_cover(
                component,
                repaired(searcher, stretched, settings.last_call, |cycle| _ = state.admit(cycle)),
            );
            lasting *= 1.3;
        }
        if best.within(epsilon) {
            return Ok(best.into_part(rounds, true));
        }
        let gap = best.upper / best.lower - 1.0;
        if gap < 0.9 * last_progress.1 {
            last_progress = (rounds, gap);
        } else if rounds - last_progress.0 > PATIENCE {
            let part = multiplicative::close_gap(searcher, settings, best);
            return Ok(Part { iterations: rounds + part.iterations, ..part });
        }
    }
    best.offer_cover(component, repaired(searcher, state.lengths(), settings.last_call, |_| {}));
    let finished = best.within(epsilon);
    Ok(best.into_part(rounds, finished))
}

impl<'a> State<'a> {
    fn new(weights: &'a [f64], seed: u64) -> Self {
        let rho = 3.0;
        Self {
            weights,
            rho,
            elements: weights.iter().map(|weight| Element { level: -1.0 / rho, slope: 1.0 / (rho * weight) }).collect(),
            centre: vec![0.0; weights.len()],
            pool: Pool::default(),
            values: Vec::new(),
            idle: Vec::new(),
            mean_values: Vec::new(),
            mean_lengths: vec![0.0; weights.len()],
            samples: 0.0,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    fn lengths(&self) -> impl Iterator<Item = f64> {
        self.elements.iter().map(|element| element.level.max(0.0))
    }

    fn admit(&mut self, cycle: &Cycle) -> usize {
        let number = self.pool.insert(cycle);
        self.values.resize(self.pool.len(), 0.0);
        self.idle.resize(self.pool.len(), 0);
        self.mean_values.resize(self.pool.len(), 0.0);
        number
    }

    /// Pools short cycles and steps on each at once. Returns about what it would cost to
    /// lengthen them to `enough`.
    fn find_cycles(&mut self, searcher: &Searcher, settings: Settings, enough: f64) -> f64 {
        let mut lengths = Lengths::new(searcher.component, self.lengths());
        let breadth = searcher.breadth();
        let query = Query { shorter_than: 1.0 - settings.epsilon / 4.0, cycles: 6 * breadth };
        let searches = 2 * breadth;
        let mut shortfall = 0.0;
        searcher.pass(&mut lengths, query, settings.deadline, |lengths, _, cycles, earlier| {
            for cycle in &cycles {
                let length = lengths.total(&cycle.elements);
                if length < query.shorter_than {
                    let number = self.admit(cycle);
                    let cheapest = cycle
                        .elements
                        .iter()
                        .map(|&element| self.weights[element as usize])
                        .fold(f64::INFINITY, f64::min);
                    shortfall += cheapest * (enough - length).max(0.0);
                    step(&mut self.elements, &cycle.elements, &mut self.values[number], 1.0);
                    cycle
                        .elements
                        .iter()
                        .for_each(|&element| lengths.set(element, self.elements[element as usize].level.max(0.0)));
                }
            }
            if earlier + 1 < searches { Next::SearchAgain } else { Next::MoveOn }
        });
        shortfall
    }

    /// Solves the pool's problem roughly. The centre rests at the end, so that the loads settle.
    fn optimise(&mut self, round: u64, settings: Settings) {
        self.tidy_pool();
        self.set_rho();
        let blocks = BLOCKS + round / 10;
        for block in 1..=blocks {
            if block < blocks {
                self.recentre();
            }
            // Cycles at 0 that are long enough sit out the rest of the block.
            let mut active: Vec<u32> = (0..self.pool.len() as u32).collect();
            for _ in 0..SWEEPS_PER_BLOCK {
                active.retain(|&number| {
                    let value = &mut self.values[number as usize];
                    step(&mut self.elements, self.pool.elements(number as usize), value, OVERSHOOT) < 1.02
                        || *value > 0.0
                });
            }
            if round >= AVERAGING_FROM {
                self.sample();
            }
            if settings.deadline.passed() {
                return;
            }
        }
        for (idle, &value) in self.idle.iter_mut().zip(&self.values) {
            *idle = if value > 0.0 { 0 } else { idle.saturating_add(1) };
        }
    }

    /// Drops the cycles that stay at 0, and shuffles the rest.
    fn tidy_pool(&mut self) {
        let negligible = 1e-3 * self.mean_values.iter().sum::<f64>() / self.pool.len() as f64;
        let is_in_use = |&number: &usize| {
            self.idle[number] < IDLE_ROUNDS || self.values[number] > 0.0 || self.mean_values[number] > negligible
        };
        let mut kept: Vec<_> = (0..self.pool.len()).filter(is_in_use).collect();
        kept.shuffle(&mut self.rng);
        self.pool.select(&kept);
        self.values = kept.iter().map(|&number| self.values[number]).collect();
        self.mean_values = kept.iter().map(|&number| self.mean_values[number]).collect();
        self.idle = kept.iter().map(|&number| self.idle[number]).collect();
    }

    /// Lengths are about 1 ÷ a cycle's number of elements, and ρ must grow as they shrink. Long cycles
    /// have more rivals outside the pool, so they need steadier lengths still.
    fn set_rho(&mut self) {
        let total: f64 = self.values.iter().sum();
        if total <= 0.0 {
            return;
        }
        let loaded = |number: usize| {
            self.pool.elements(number).iter().filter(|&&e| self.elements[e as usize].level > 0.0).count()
        };
        let typical =
            (0..self.pool.len()).map(|number| self.values[number] * loaded(number) as f64).sum::<f64>() / total;
        let rho = typical.max(1.0) * (typical / 8.0).max(1.0).sqrt();
        for ((element, centre), weight) in self.elements.iter_mut().zip(&self.centre).zip(self.weights) {
            *element =
                Element { level: centre + (element.level - centre) * self.rho / rho, slope: 1.0 / (rho * weight) };
        }
        self.rho = rho;
    }

    /// Offers the mean lengths, repaired; and divided by their girth, if that may be cheaper.
    fn offer_mean_cover(&mut self, searcher: &Searcher, settings: Settings, stretch: f64, best: &mut Best) {
        let (component, mut shortest) = (searcher.component, 1.0f64);
        let stretched: Vec<_> = self.mean_lengths.iter().map(|x| x * stretch).collect();
        let see = |cycle: &Cycle| {
            shortest = shortest.min(cycle.length);
            self.admit(cycle);
        };
        best.offer_cover(component, repaired(searcher, stretched.iter().copied(), settings.last_call, see));
        if component.weigh(&stretched) < best.upper * shortest && !settings.deadline.passed() {
            best.offer_cover(component, normalised(&stretched, searcher.girth(&stretched)));
        }
    }

    /// Later samples weigh more, so that a poor start is forgotten.
    fn sample(&mut self) {
        let share = 3.0 / (self.samples + 3.0);
        self.samples += 1.0;
        self.mean_values.iter_mut().zip(&self.values).for_each(|(mean, value)| *mean += share * (value - *mean));
        self.mean_lengths
            .iter_mut()
            .zip(&self.elements)
            .for_each(|(mean, element)| *mean += share * (element.level.max(0.0) - *mean));
    }

    fn recentre(&mut self) {
        for (element, centre) in self.elements.iter_mut().zip(&mut self.centre) {
            let length = element.level.max(0.0);
            element.level += length - *centre;
            *centre = length;
        }
    }
}

/// Moves a cycle's value towards where its length is 1. Returns its length before.
#[inline]
fn step(elements: &mut [Element], cycle: &[u32], value: &mut f64, overshoot: f64) -> f64 {
    let (length, slope) = measure(elements, cycle, 0.0);
    let change = if length >= 1.0 {
        if *value == 0.0 {
            return length;
        }
        (overshoot * (1.0 - length) / slope).max(-*value)
    } else {
        // The length is convex in the value, so Newton's method closes in from above.
        let alone = |&element: &u32| (1.0 - elements[element as usize].level) / elements[element as usize].slope;
        let mut change =
            if slope > 0.0 { (1.0 - length) / slope } else { cycle.iter().map(alone).fold(f64::INFINITY, f64::min) };
        for _ in 0..cycle.len() + 32 {
            let (reached, slope) = measure(elements, cycle, change);
            if reached - 1.0 <= 0.1 * (1.0 - length) + 1e-12 {
                break;
            }
            change = (change - (reached - 1.0) / slope).max(change * 1e-9);
        }
        change * overshoot
    };
    *value += change;
    for &element in cycle {
        let element = &mut elements[element as usize];
        element.level += change * element.slope;
    }
    length
}

/// A cycle's length if its value grew by `change`, and how fast the length grows there.
/// An element that a walk uses twice is loaded twice, and counts twice.
#[inline]
fn measure(elements: &[Element], cycle: &[u32], change: f64) -> (f64, f64) {
    let (mut length, mut growth, mut previous) = (0.0, 0.0, u32::MAX);
    for &id in cycle {
        let Element { level, slope } = elements[id as usize];
        let slope = if id == std::mem::replace(&mut previous, id) { 3.0 * slope } else { slope };
        let level = level + change * slope;
        length += level.max(0.0);
        growth += if level > 0.0 { slope } else { 0.0 };
    }
    (length, growth)
}
