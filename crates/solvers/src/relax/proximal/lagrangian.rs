//! The proximal point method on a pool of cycles, by coordinate ascent on its dual.
//!
//! # Derivation
//!
//! The pool's program is to minimise Σ w·x over lengths x ≥ 0, such that each cycle C of the pool
//! has length x(C) ≥ 1.
//!
//! 1. **Add a proximal term.** Fix a *centre* x̄ and a *penalty* ρ > 0, and minimise
//!    Σ w·x + (ρ/2)·Σ w·(x − x̄)² instead. Moving the centre to that minimum, again and again,
//!    converges to an optimum of the program itself.
//! 2. **Price the cycles.** Give each cycle a *value* y ≥ 0, and add Σ y·(1 − x(C)) in the place
//!    of the constraints. An element's *load* is the sum of the values of its cycles.
//! 3. **Solve for the lengths.** The elements are now independent. The derivative in one length is
//!    w − load + ρ·w·(x − x̄), so the best length is x = max(0, x̄ + (load/w − 1)/ρ).
//!    An overloaded element grows longer than its centre, and one with room grows shorter.
//! 4. **Maximise over the values.** What is left is concave in y, and its derivative in one value
//!    is 1 − x(C). So the best value for one cycle makes its length 1, or is 0 if the cycle is
//!    longer even then. That is a [`step`], and a *sweep* takes one on each cycle.
//! 5. **Move the centre** to the lengths after a few sweeps, without waiting for the maximum.
//!
//! At a fixed point x = x̄. Then no element is overloaded, those with length are full, no cycle is
//! short, and those with value have length 1: x and y are both optimal. Seen from the packing's
//! side this is the augmented Lagrangian method, with the lengths as its multipliers.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use taustar_model::deadline::Deadline;

use super::step::{Element, step};
use crate::network::{Cycle, Lengths, Next, Pool, Query, Searcher, selected};
use crate::relax::components::Settings;

/// Cycles for each search. One search for many is quicker than two for half as many. Tuned.
const CYCLES: usize = 12;
/// A cycle joins the pool if it is short by more than this share of ε. That is half of what
/// stretching the lengths makes up for.
const SHORTFALL_PER_EPSILON: f64 = 0.25;

/// The centre moves once for each block of sweeps, and a round has this many blocks. Tuned.
const BLOCKS: u64 = 12;
/// A graph that needs many rounds needs finer ones: one more block after each so many. A guess.
const ROUNDS_PER_EXTRA_BLOCK: u64 = 10;
/// Tuned.
const SWEEPS_PER_BLOCK: usize = 3;
/// A sweep's steps are longer by this factor, as in successive over-relaxation. Tuned.
const OVER_RELAXATION: f64 = 1.4;
/// A cycle without value that is at least this long is skipped for the rest of a block. A guess.
const INACTIVE_LENGTH: f64 = 1.02;

/// ρ until the pool has values from which to set it. A guess.
const FIRST_PENALTY: f64 = 3.0;
/// ρ for each element with length on a typical cycle. Tuned.
const PENALTY_PER_ELEMENT: f64 = 0.7;
/// Beyond this many such elements, ρ grows with the power 1.5 of their number. A guess.
const LONG_CYCLE: f64 = 8.0;

/// Most graphs are done by this round. From then on, running means give bounds too. Tuned.
pub const AVERAGING_FROM: u64 = 8;
/// The kth sample has the share d/(k + d − 1) of a running mean, for this d. So its weight grows
/// as k², and a poor start is forgotten. A guess.
const AVERAGING_DEGREE: f64 = 3.0;

/// A cycle leaves the pool after this many rounds without value. Tuned.
const IDLE_ROUNDS: u8 = 3;
/// It stays, though, while its mean value is over this share of the average cycle's. A guess.
const NEGLIGIBLE_MEAN: f64 = 1e-3;

pub struct Lagrangian<'a> {
    /// ρ.
    penalty: f64,
    /// How many samples the running means have.
    samples: f64,
    rng: Xoshiro256PlusPlus,

    // For each element:
    weights: &'a [f64],
    elements: Vec<Element>,
    centre: Vec<f64>,
    /// A running mean, in which the swings of the iteration cancel.
    pub mean_lengths: Vec<f64>,

    // For each cycle:
    pub pool: Pool,
    pub values: Vec<f64>,
    pub mean_values: Vec<f64>,
    /// For how many rounds its value has been 0.
    idle_rounds: Vec<u8>,
}

impl<'a> Lagrangian<'a> {
    /// Starts with no cycles, and the centre at 0.
    pub fn new(weights: &'a [f64], seed: u64) -> Self {
        let unloaded = |weight: &f64| Element {
            level: -1.0 / FIRST_PENALTY,
            slope: 1.0 / (FIRST_PENALTY * weight),
        };
        Self {
            penalty: FIRST_PENALTY,
            samples: 0.0,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            weights,
            elements: weights.iter().map(unloaded).collect(),
            centre: vec![0.0; weights.len()],
            mean_lengths: vec![0.0; weights.len()],
            pool: Pool::default(),
            values: Vec::new(),
            mean_values: Vec::new(),
            idle_rounds: Vec::new(),
        }
    }

    pub fn lengths(&self) -> impl Iterator<Item = f64> {
        self.elements.iter().map(Element::length)
    }

    /// Adds a cycle to the pool, with the value 0 if it is new. Returns its number.
    pub fn add(&mut self, cycle: &Cycle) -> usize {
        let number = self.pool.insert(cycle);
        self.values.resize(self.pool.len(), 0.0);
        self.mean_values.resize(self.pool.len(), 0.0);
        self.idle_rounds.resize(self.pool.len(), 0);
        number
    }

    pub fn add_and_step(&mut self, cycle: &Cycle) {
        let number = self.add(cycle);
        let value = &mut self.values[number];
        step(&mut self.elements, &cycle.elements, value, 1.0);
    }

    /// Adds short cycles, and steps on each at once, so that the next search finds others.
    /// Returns their *shortfall*: about what it would have cost to lengthen them to `enough`.
    pub fn add_short_cycles(
        &mut self,
        searcher: &Searcher,
        settings: Settings,
        enough: f64,
    ) -> f64 {
        let mut lengths = Lengths::new(searcher.component, self.lengths());
        let breadth = searcher.breadth();
        let query = Query {
            shorter_than: 1.0 - SHORTFALL_PER_EPSILON * settings.epsilon,
            cycles: CYCLES * breadth,
        };
        let mut shortfall = 0.0;
        let add = |lengths: &mut Lengths, _, cycles: Vec<Cycle>, earlier_searches| {
            for cycle in &cycles {
                // A step on an earlier cycle may have lengthened this one.
                let length = lengths.total(&cycle.elements);
                if length < query.shorter_than {
                    shortfall += self.least_weight(cycle) * (enough - length).max(0.0);
                    self.add_and_step(cycle);
                    for &element in &cycle.elements {
                        lengths.set(element, self.elements[element as usize].length());
                    }
                }
            }
            Next::up_to(breadth, earlier_searches)
        };
        searcher.pass(&mut lengths, query, settings.deadline, add);
        shortfall
    }

    /// One round's iterations on the pool: steps 4 and 5 of the derivation.
    pub fn iterate(&mut self, round: u64, deadline: &Deadline) {
        self.drop_idle_cycles_and_shuffle();
        self.update_penalty();
        let blocks = BLOCKS + round / ROUNDS_PER_EXTRA_BLOCK;
        for block in 1..=blocks {
            // The centre rests in the last block, so that the loads settle before they are judged.
            if block < blocks {
                self.move_centre();
            }
            self.sweep_block();
            if round >= AVERAGING_FROM {
                self.update_means();
            }
            if deadline.passed() {
                return;
            }
        }
        for (idle, &value) in self.idle_rounds.iter_mut().zip(&self.values) {
            *idle = if value > 0.0 {
                0
            } else {
                idle.saturating_add(1)
            };
        }
    }

    fn sweep_block(&mut self) {
        let mut active: Vec<u32> = (0..self.pool.len() as u32).collect();
        for _ in 0..SWEEPS_PER_BLOCK {
            active.retain(|&number| {
                let cycle = self.pool.elements(number as usize);
                let value = &mut self.values[number as usize];
                let length = step(&mut self.elements, cycle, value, OVER_RELAXATION);
                length < INACTIVE_LENGTH || *value > 0.0
            });
        }
    }

    /// Sets x̄ to x. The loads stay, so each level moves as far as its centre.
    fn move_centre(&mut self) {
        for (element, centre) in self.elements.iter_mut().zip(&mut self.centre) {
            let length = element.length();
            element.level += length - *centre;
            *centre = length;
        }
    }

    fn least_weight(&self, cycle: &Cycle) -> f64 {
        let weight = |&element: &u32| self.weights[element as usize];
        let weights = cycle.elements.iter().map(weight);
        weights.fold(f64::INFINITY, f64::min)
    }

    /// Coordinate ascent is slow in an order in which neighbours share elements, as they do when
    /// they are found.
    fn drop_idle_cycles_and_shuffle(&mut self) {
        let total: f64 = self.mean_values.iter().sum();
        let negligible = NEGLIGIBLE_MEAN * total / self.pool.len() as f64;
        let is_in_use = |&number: &usize| {
            self.idle_rounds[number] < IDLE_ROUNDS
                || self.values[number] > 0.0
                || self.mean_values[number] > negligible
        };
        let mut kept: Vec<_> = (0..self.pool.len()).filter(is_in_use).collect();
        kept.shuffle(&mut self.rng);
        self.pool.select(&kept);
        self.values = selected(&self.values, &kept);
        self.mean_values = selected(&self.mean_values, &kept);
        self.idle_rounds = selected(&self.idle_rounds, &kept);
    }

    /// A length moves by up to 1/ρ with the centre, and is about 1 ÷ the number of elements with
    /// length on a cycle. So ρ grows with that number. Long cycles have more rivals outside the
    /// pool, and need steadier lengths still.
    fn update_penalty(&mut self) {
        let Some(typical) = self.typical_support() else {
            return;
        };
        let for_long_cycles = (typical / LONG_CYCLE).max(1.0).sqrt();
        let penalty = PENALTY_PER_ELEMENT * typical.max(1.0) * for_long_cycles;
        for (index, element) in self.elements.iter_mut().enumerate() {
            let centre = self.centre[index];
            element.level = centre + (element.level - centre) * self.penalty / penalty;
            element.slope = 1.0 / (penalty * self.weights[index]);
        }
        self.penalty = penalty;
    }

    /// The mean number of elements with length on a cycle, weighted by the cycles' values.
    fn typical_support(&self) -> Option<f64> {
        let has_length = |&&element: &&u32| self.elements[element as usize].level > 0.0;
        let mut weighted = 0.0;
        for (number, value) in self.values.iter().enumerate() {
            let support = self.pool.elements(number).iter().filter(has_length).count();
            weighted += value * support as f64;
        }
        let total: f64 = self.values.iter().sum();
        (total > 0.0).then(|| weighted / total)
    }

    fn update_means(&mut self) {
        let share = AVERAGING_DEGREE / (self.samples + AVERAGING_DEGREE);
        self.samples += 1.0;
        for (mean, value) in self.mean_values.iter_mut().zip(&self.values) {
            *mean += share * (value - *mean);
        }
        for (mean, element) in self.mean_lengths.iter_mut().zip(&self.elements) {
            *mean += share * (element.length() - *mean);
        }
    }
}
