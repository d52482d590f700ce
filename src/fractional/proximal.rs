//! `proximal`: an augmented Lagrangian method on a pool of cycles. It is not from the paper.
//!
//! The pool's values y and a centre x̄ give the lengths x = max(0, x̄ + (load/w − 1)/ρ). A round
//! finds short cycles, sweeps the pool with exact coordinate steps, and then measures the gap.
//! No rate of convergence is known: the certificate is the guarantee, and `multiplicative` takes
//! over if the gap stops closing. The number of iterations is that of rounds.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::bounds::{Best, Packing, repaired};
use super::{Part, Settings, multiplicative};
use crate::error::Result;
use crate::network::{Cycle, Lengths, Next, Pool, Query, Searcher};
use crate::tune;

/// Rounds in which the gap must shrink by a tenth.
const PATIENCE: u64 = 400;
/// Most graphs are done by this round. After it, the running means give bounds too.
const AVERAGING_FROM: u64 = 8;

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

pub(super) fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let (component, epsilon) = (searcher.component, settings.epsilon);
    let mut state = State::new(&component.weights, settings.seed);
    let mut best = Best::new(component);
    let stretch = 1.0 + epsilon * tune("UP", 0.5);
    let (mut rounds, mut mark) = (0, (0, f64::INFINITY));
    let mut optimism = tune("OPT", 1.0);
    let t0 = std::time::Instant::now();
    while !settings.deadline.passed() {
        rounds += 1;
        let t1 = t0.elapsed();
        let shortfall = state.find_cycles(searcher, settings, 1.0 / stretch);
        let t2 = t0.elapsed();
        state.optimise(rounds, settings);
        best.offer_packing(&state.pool, &Packing::fitted(&state.pool, &state.values, state.weights));
        if rounds >= AVERAGING_FROM {
            best.offer_packing(&state.pool, &Packing::fitted(&state.pool, &state.mean_values, state.weights));
        }
        if rounds > AVERAGING_FROM && rounds.is_multiple_of(4) && !best.within(epsilon) && !settings.deadline.passed() {
            let mut shortest: f64 = 1.0;
            let stretched: Vec<_> = state.mean_lengths.iter().map(|x| x * stretch).collect();
            best.offer_cover(component, repaired(searcher, stretched, settings.last_call, |cycle| { shortest = shortest.min(cycle.length); state.admit(cycle); }));
            if component.weigh(&state.mean_lengths) * stretch < best.upper * shortest {
                best.offer_cover(component, super::bounds::normalised(&state.mean_lengths, searcher.girth(&state.mean_lengths)));
            }
        }
        let t3 = t0.elapsed();
        // Measuring the upper bound costs a pass, so it waits until it may succeed.
        let weight = component.weigh(&state.lengths().collect::<Vec<_>>()) * stretch;
        let hopeful = weight + optimism * shortfall * tune("HOPE", 0.3) <= (1.0 + epsilon) * best.lower;
        if !best.within(epsilon) && hopeful {
            let stretched: Vec<_> = state.lengths().map(|x| x * stretch).collect();
            let cover = repaired(searcher, stretched, settings.last_call, |cycle| _ = state.admit(cycle));
            best.offer_cover(component, cover);
            optimism *= 1.3;
        }
        if tune("LOG", 0.0) > 0.0 { eprintln!("r{rounds} n {} roots {} pool {} rho {:.1} low {:.3} F {:.3} short {:.3} up {:.3} | {:.3} {:.3} {:.3}", component.graph.nodes(), component.demands.len(), state.pool.len(), state.rho, best.lower, weight / stretch, shortfall, best.upper, (t2-t1).as_secs_f64(), (t3-t2).as_secs_f64(), (t0.elapsed()-t3).as_secs_f64()); }
        if best.within(epsilon) {
            return Ok(best.into_part(rounds, true));
        }
        let gap = best.upper / best.lower - 1.0;
        if gap < 0.9 * mark.1 {
            mark = (rounds, gap);
        } else if rounds - mark.0 > PATIENCE {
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
        let rho = tune("RHO", 3.0);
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
        let query = Query { shorter_than: 1.0 - settings.epsilon * tune("LIM", 0.25), cycles: tune("PC", 6.0) as usize * breadth };
        let searches = tune("PS", 2.0) as usize * breadth;
        let mut shortfall = 0.0;
        searcher.pass(&mut lengths, query, settings.deadline, |lengths, _, cycles, earlier| {
            for cycle in &cycles {
                let length = lengths.total(&cycle.elements);
                if length < query.shorter_than {
                    let number = self.admit(cycle);
                    let cheapest = cycle.elements.iter().map(|&element| self.weights[element as usize]).fold(f64::INFINITY, f64::min);
                    shortfall += cheapest * (enough - length).max(0.0);
                    step(&mut self.elements, &cycle.elements, &mut self.values[number], 1.0);
                    cycle.elements.iter().for_each(|&element| lengths.set(element, self.elements[element as usize].level.max(0.0)));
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
        let blocks = tune("BLOCKS", 6.0) as u64 + (round as f64 * tune("GROW", 0.1)) as u64;
        let omega = tune("OMEGA", 1.4);
        let (inner, rest) = (tune("INNER", 3.0) as usize, tune("REST", 2.0) as u64);
        for block in 0..blocks {
            if block + rest < blocks + 1 {
                self.recentre();
            }
            // Cycles at 0 that are long enough sit out the rest of the block.
            let mut active: Vec<u32> = (0..self.pool.len() as u32).collect();
            for sweep in 0..inner {
                if tune("SHUF", 0.0) > sweep as f64 { active.shuffle(&mut self.rng); }
                active.retain(|&number| {
                    let value = &mut self.values[number as usize];
                    step(&mut self.elements, self.pool.elements(number as usize), value, omega) < 1.02 || *value > 0.0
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
        let negligible = tune("NEG", 1e-3) * self.mean_values.iter().sum::<f64>() / self.pool.len() as f64;
        let is_in_use = |&number: &usize| self.idle[number] < tune("IDLE", 3.0) as u8 || self.values[number] > 0.0 || self.mean_values[number] > negligible;
        let mut kept: Vec<_> = (0..self.pool.len()).filter(is_in_use).collect();
        kept.shuffle(&mut self.rng);
        self.pool.select(&kept);
        self.values = kept.iter().map(|&number| self.values[number]).collect();
        self.mean_values = kept.iter().map(|&number| self.mean_values[number]).collect();
        self.idle = kept.iter().map(|&number| self.idle[number]).collect();
    }

    /// Lengths are about 1 ÷ a cycle's number of elements, and ρ must grow as they shrink.
    fn set_rho(&mut self) {
        let total: f64 = self.values.iter().sum();
        if total <= 0.0 {
            return;
        }
        let loaded = |number: usize| self.pool.elements(number).iter().filter(|&&e| self.elements[e as usize].level > 0.0).count();
        let typical = (0..self.pool.len()).map(|number| self.values[number] * loaded(number) as f64).sum::<f64>() / total;
        let rho = tune("RHOK", 1.0) * typical.max(1.0) * (typical / 8.0).max(1.0).powf(tune("RHOP", 0.5));
        for ((element, centre), weight) in self.elements.iter_mut().zip(&self.centre).zip(self.weights) {
            *element = Element { level: centre + (element.level - centre) * self.rho / rho, slope: 1.0 / (rho * weight) };
        }
        self.rho = rho;
    }

    /// Later samples weigh more, so that a poor start is forgotten.
    fn sample(&mut self) {
        let k = tune("FORGET", 3.0);
        let share = k / (self.samples + k);
        self.samples += 1.0;
        self.mean_values.iter_mut().zip(&self.values).for_each(|(mean, value)| *mean += share * (value - *mean));
        self.mean_lengths.iter_mut().zip(&self.elements).for_each(|(mean, element)| *mean += share * (element.level.max(0.0) - *mean));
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
fn step(elements: &mut [Element], cycle: &[u32], value: &mut f64, omega: f64) -> f64 {
    let (length, slope) = measure(elements, cycle, 0.0);
    let change = if length >= 1.0 {
        if *value == 0.0 {
            return length;
        }
        (omega * (1.0 - length) / slope).max(-*value)
    } else {
        // The length is convex in the value, so Newton's method closes in from above.
        let alone = |&element: &u32| (1.0 - elements[element as usize].level) / elements[element as usize].slope;
        let mut change = if slope > 0.0 { (1.0 - length) / slope } else { cycle.iter().map(alone).fold(f64::INFINITY, f64::min) };
        for _ in 0..cycle.len() + 32 {
            let (reached, slope) = measure(elements, cycle, change);
            if reached - 1.0 <= 0.1 * (1.0 - length) + 1e-12 {
                break;
            }
            change = (change - (reached - 1.0) / slope).max(change * 1e-9);
        }
        change * omega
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
