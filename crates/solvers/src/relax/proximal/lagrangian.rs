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
//!    longer even then. That is a [step](super::step), and a *sweep* takes one on each cycle.
//! 5. **Move the centre** to the lengths after a few sweeps, without waiting for the maximum.
//!
//! At a fixed point x = x̄. Then no element is overloaded, those with length are full, no cycle is
//! short, and those with value have length 1: x and y are both optimal. Seen from the packing's
//! side this is the augmented Lagrangian method, with the lengths as its multipliers.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::step::{Element, QUAD, Quad, change};
use super::tight::{PADDING, Tight, double_repeated};
use crate::network::{Cycle, Pool, selected};

/// The centre moves once for each block of sweeps, and an *epoch* has this many blocks. Within an
/// epoch, the same cycles and elements take part. Tuned.
const BLOCKS: usize = 3;
/// Tuned.
const SWEEPS_PER_BLOCK: usize = 3;
/// A sweep's steps are longer by this factor, as in successive over-relaxation. Tuned.
const OVER_RELAXATION: f32 = 1.3;
/// A cycle without value sits out an epoch if it is at least this long. Tuned.
const INACTIVE_LENGTH: f64 = 1.03;
/// An element without length sits out if its load is under this share of its weight. Tuned.
const NEARLY_FULL: f64 = 0.85;
/// None does while cycles have fewer elements than this, on average. A guess.
const FEW_ELEMENTS: usize = 20;

/// ρ until the pool has cycles from which to set it. A guess.
const FIRST_PENALTY: f64 = 3.0;
/// ρ is set from about this many cycles.
const CYCLES_SAMPLED: usize = 1000;

/// The kth epoch has the share d/(k + d − 1) of a running mean, for this d. So its weight grows as
/// k to the power d − 1, and a poor start is forgotten. Tuned.
const AVERAGING_DEGREE: f64 = 7.0;

/// A cycle leaves the pool after this many rounds without value. Tuned.
const IDLE_ROUNDS: u8 = 3;
/// It stays, though, while its mean value is over this share of the average cycle's. A guess.
const NEGLIGIBLE_MEAN: f64 = 1e-3;

pub struct Lagrangian<'a> {
    /// ρ.
    penalty: f64,
    epochs: f64,
    rng: Xoshiro256PlusPlus,
    /// The entries of the pool that have been looked at.
    pub work: usize,

    // For each element:
    weights: &'a [f64],
    loads: Vec<f64>,
    pub centre: Vec<f64>,
    /// Whether it was ever overloaded while it sat out. Then it always takes part.
    was_missed: Vec<bool>,

    // For each cycle:
    pub pool: Pool,
    pub values: Vec<f64>,
    /// A running mean, in which the swings of the iteration cancel.
    pub mean_values: Vec<f64>,
    /// For how many rounds its value has been 0.
    idle_rounds: Vec<u8>,
}

impl<'a> Lagrangian<'a> {
    /// Starts with no cycles.
    pub fn new(weights: &'a [f64], centre: Vec<f64>, seed: u64) -> Self {
        Self {
            penalty: FIRST_PENALTY,
            epochs: 0.0,
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            work: 0,
            weights,
            loads: vec![0.0; weights.len()],
            was_missed: vec![false; weights.len()],
            centre,
            pool: Pool::default(),
            values: Vec::new(),
            mean_values: Vec::new(),
            idle_rounds: Vec::new(),
        }
    }

    /// The length, where it is positive.
    #[inline]
    fn level(&self, element: usize) -> f64 {
        self.centre[element] + (self.loads[element] / self.weights[element] - 1.0) / self.penalty
    }

    #[inline]
    fn element(&self, element: usize) -> Element {
        Element::new(
            self.level(element),
            (self.penalty * self.weights[element]).recip(),
        )
    }

    pub fn length(&self, element: u32) -> f64 {
        self.level(element as usize).max(0.0)
    }

    pub fn lengths(&self) -> Vec<f64> {
        (0..self.weights.len() as u32)
            .map(|element| self.length(element))
            .collect()
    }

    /// Adds a cycle to the pool if it is new, and this much to its value.
    pub fn add(&mut self, cycle: &Cycle, value: f64) {
        let number = self.pool.insert(cycle);
        self.values.resize(self.pool.len(), 0.0);
        self.mean_values.resize(self.pool.len(), 0.0);
        self.idle_rounds.resize(self.pool.len(), 0);
        if value != 0.0 {
            self.values[number] += value;
            for &element in &cycle.elements {
                self.loads[element as usize] += value;
            }
        }
    }

    /// Adds a cycle, with the value that makes it long enough.
    pub fn add_and_step(&mut self, cycle: &Cycle) {
        let copy = |elements: &[u32]| {
            let element = |lane| elements.get(lane).map(|&e| self.element(e as usize));
            Quad::new(std::array::from_fn(|lane| {
                element(lane).unwrap_or(Element::PADDING)
            }))
        };
        let mut copies: Vec<Quad> = cycle.elements.chunks(QUAD).map(copy).collect();
        double_repeated(&cycle.elements, &mut copies);
        self.add(cycle, change(&copies, 0.0, 1.0).into());
    }

    pub fn least_weight(&self, cycle: &Cycle) -> f64 {
        let weight = |&element: &u32| self.weights[element as usize];
        let weights = cycle.elements.iter().map(weight);
        weights.fold(f64::INFINITY, f64::min)
    }

    /// Sets ρ from the number of elements with length on a typical cycle. A length moves by up to
    /// 1/ρ with the centre, and is about 1 ÷ that number, so ρ should grow with it.
    pub fn set_penalty(&mut self, for_support: impl Fn(f64) -> f64) {
        let is_fresh = self.is_fresh();
        let lengths = if is_fresh {
            self.centre.clone()
        } else {
            self.lengths()
        };
        let mut weighted = 0.0;
        let mut total = 0.0;
        for number in (0..self.pool.len()).step_by(self.pool.len() / CYCLES_SAMPLED + 1) {
            let value = if is_fresh { 1.0 } else { self.values[number] };
            let has_length = |&&element: &&u32| lengths[element as usize] > 0.0;
            weighted += value * self.pool.elements(number).iter().filter(has_length).count() as f64;
            total += value;
        }
        if total > 0.0 {
            self.penalty = for_support((weighted / total).max(1.0));
        }
    }

    fn is_fresh(&self) -> bool {
        self.values.iter().all(|&value| value == 0.0)
    }

    /// Steps 4 and 5 of the derivation, on the cycles and elements that are nearly tight.
    pub fn run_epoch(&mut self) {
        let is_fresh = self.is_fresh();
        let numbers = self.nearly_tight_cycles();
        let mut tight = Tight::new();
        let mut indices = vec![PADDING; self.weights.len()];
        for (element, takes_part) in self.nearly_tight_elements(&numbers).into_iter().enumerate() {
            if takes_part {
                indices[element] = tight.add_element(self.element(element), self.centre[element]);
            }
        }
        tight.set_cycles(&self.pool, &numbers, &self.values, &indices);

        for block in 0..BLOCKS {
            // Without loads, the lengths say nothing yet.
            if block > 0 || !is_fresh {
                tight.move_centre();
            }
            for _ in 0..SWEEPS_PER_BLOCK {
                tight.sweep(OVER_RELAXATION);
            }
            tight.note();
        }
        self.work += BLOCKS * SWEEPS_PER_BLOCK * tight.entries() + 2 * self.pool.entries();
        self.take_over(&tight, &indices);
    }

    /// They are shuffled. Coordinate ascent is slow in an order in which neighbours share elements,
    /// as they do when they are found.
    fn nearly_tight_cycles(&mut self) -> Vec<u32> {
        let lengths = self.lengths();
        let mut numbers = self.pool.filter_map(self.pool.len(), |number| {
            let is_nearly_tight =
                self.values[number] > 0.0 || self.pool.length(number, &lengths) < INACTIVE_LENGTH;
            is_nearly_tight.then_some(number as u32)
        });
        numbers.shuffle(&mut self.rng);
        numbers
    }

    fn nearly_tight_elements(&self, cycles: &[u32]) -> Vec<bool> {
        if self.pool.entries() < FEW_ELEMENTS * self.pool.len() || self.is_fresh() {
            return vec![true; self.weights.len()];
        }
        let is_nearly_tight = |element: usize| {
            self.centre[element] > 0.0
                || self.loads[element] >= NEARLY_FULL * self.weights[element]
                || self.was_missed[element]
        };
        let mut takes_part: Vec<bool> = (0..self.weights.len()).map(is_nearly_tight).collect();
        // A new cycle's value is bounded by the element with the least room.
        let numbers = cycles.iter().map(|&number| number as usize);
        for number in numbers.filter(|&number| self.values[number] == 0.0) {
            // The bits of non-negative floats are ordered as the floats are.
            let room = |&element: &usize| {
                (self.weights[element] - self.loads[element])
                    .max(0.0)
                    .to_bits()
            };
            let elements = self
                .pool
                .elements(number)
                .iter()
                .map(|&element| element as usize);
            takes_part[elements.min_by_key(room).expect("a cycle has an element")] = true;
        }
        takes_part
    }

    /// Reads back an epoch's centre and values. The loads are summed anew, in double precision.
    fn take_over(&mut self, tight: &Tight, indices: &[u32]) {
        let share = AVERAGING_DEGREE / (self.epochs + AVERAGING_DEGREE);
        self.epochs += 1.0;
        for mean in &mut self.mean_values {
            *mean *= 1.0 - share;
        }
        for (number, swept) in tight.values() {
            self.values[number] = swept.last;
            self.mean_values[number] += share * swept.mean;
        }
        self.loads = self.pool.loads(&self.values, self.weights.len());
        for (element, &index) in indices.iter().enumerate() {
            // No length need pass 1, and one that did would be slow to come back.
            self.centre[element] = tight.centre(index).min(1.0);
            let is_overloaded = self.loads[element] > self.weights[element];
            self.was_missed[element] |= index == PADDING && is_overloaded;
        }
    }

    /// To be called once in each round.
    pub fn drop_idle_cycles(&mut self) {
        for (idle, &value) in self.idle_rounds.iter_mut().zip(&self.values) {
            *idle = if value > 0.0 {
                0
            } else {
                idle.saturating_add(1)
            };
        }
        let total: f64 = self.mean_values.iter().sum();
        let negligible = NEGLIGIBLE_MEAN * total / self.pool.len() as f64;
        let is_in_use = |&number: &usize| {
            self.idle_rounds[number] < IDLE_ROUNDS || self.mean_values[number] > negligible
        };
        let kept: Vec<_> = (0..self.pool.len()).filter(is_in_use).collect();
        self.pool.select(&kept);
        self.values = selected(&self.values, &kept);
        self.mean_values = selected(&self.mean_values, &kept);
        self.idle_rounds = selected(&self.idle_rounds, &kept);
    }
}
