//! The augmented Lagrangian on a pool of cycles.
//!
//! The pool's values y and a centre x̄ give the lengths x = max(0, x̄ + (load/w − 1)/ρ).

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use super::step::{Element, step};
use crate::network::{Cycle, Lengths, Next, Pool, Query, Searcher};
use crate::relax::components::Settings;

// The constants did best on `gnm`, weighted tournaments and `winding`. Halving or doubling one costs under a third.
/// Most graphs are done by this round. After it, the running means give bounds too.
pub const AVERAGING_FROM: u64 = 8;
/// The centre moves once for each block of sweeps. Later rounds have more blocks.
const BLOCKS: u64 = 12;
const SWEEPS_PER_BLOCK: usize = 3;
/// Sweeps overshoot by this factor, as in successive over-relaxation.
const OVERSHOOT: f64 = 1.4;
/// Cycles for each search. One search for many is quicker than two for half as many.
const CYCLES: usize = 12;
/// ρ for each element with length on a typical cycle.
const RHO_PER_ELEMENT: f64 = 0.7;
/// A cycle goes after this many rounds at 0.
const IDLE_ROUNDS: u8 = 3;

pub struct State<'a> {
    weights: &'a [f64],
    rho: f64,
    elements: Vec<Element>,
    centre: Vec<f64>,
    pub pool: Pool,
    pub values: Vec<f64>,
    /// Per cycle, for how many rounds its value has been 0.
    idle: Vec<u8>,
    /// Running means of the values and the lengths, in which their swings cancel.
    pub mean_values: Vec<f64>,
    pub mean_lengths: Vec<f64>,
    samples: f64,
    rng: Xoshiro256PlusPlus,
}

impl<'a> State<'a> {
    pub fn new(weights: &'a [f64], seed: u64) -> Self {
        let rho = 3.0;
        Self {
            weights,
            rho,
            elements: weights
                .iter()
                .map(|weight| Element {
                    level: -1.0 / rho,
                    slope: 1.0 / (rho * weight),
                })
                .collect(),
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

    pub fn lengths(&self) -> impl Iterator<Item = f64> {
        self.elements.iter().map(|element| element.level.max(0.0))
    }

    pub fn admit(&mut self, cycle: &Cycle) -> usize {
        let number = self.pool.insert(cycle);
        self.values.resize(self.pool.len(), 0.0);
        self.idle.resize(self.pool.len(), 0);
        self.mean_values.resize(self.pool.len(), 0.0);
        number
    }

    /// Pools a cycle, and steps on it.
    pub fn load(&mut self, cycle: &Cycle) {
        let number = self.admit(cycle);
        step(
            &mut self.elements,
            &cycle.elements,
            &mut self.values[number],
            1.0,
        );
    }

    /// Pools short cycles and steps on each at once. Returns about what it would cost to
    /// lengthen them to `enough`.
    pub fn find_cycles(&mut self, searcher: &Searcher, settings: Settings, enough: f64) -> f64 {
        let mut lengths = Lengths::new(searcher.component, self.lengths());
        let breadth = searcher.breadth();
        let query = Query {
            shorter_than: 1.0 - settings.epsilon / 4.0,
            cycles: CYCLES * breadth,
        };
        let mut shortfall = 0.0;
        searcher.pass(
            &mut lengths,
            query,
            settings.deadline,
            |lengths, _, cycles, earlier| {
                for cycle in &cycles {
                    let length = lengths.total(&cycle.elements);
                    if length < query.shorter_than {
                        let cheapest = cycle
                            .elements
                            .iter()
                            .map(|&element| self.weights[element as usize])
                            .fold(f64::INFINITY, f64::min);
                        shortfall += cheapest * (enough - length).max(0.0);
                        self.load(cycle);
                        cycle.elements.iter().for_each(|&element| {
                            lengths.set(element, self.elements[element as usize].level.max(0.0))
                        });
                    }
                }
                if earlier + 1 < breadth {
                    Next::SearchAgain
                } else {
                    Next::MoveOn
                }
            },
        );
        shortfall
    }

    /// Solves the pool's problem roughly. The centre rests at the end, so that the loads settle.
    pub fn optimise(&mut self, round: u64, settings: Settings) {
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
                    step(
                        &mut self.elements,
                        self.pool.elements(number as usize),
                        value,
                        OVERSHOOT,
                    ) < 1.02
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
            *idle = if value > 0.0 {
                0
            } else {
                idle.saturating_add(1)
            };
        }
    }

    /// Drops the cycles that stay at 0, and shuffles the rest.
    fn tidy_pool(&mut self) {
        let negligible = 1e-3 * self.mean_values.iter().sum::<f64>() / self.pool.len() as f64;
        let is_in_use = |&number: &usize| {
            self.idle[number] < IDLE_ROUNDS
                || self.values[number] > 0.0
                || self.mean_values[number] > negligible
        };
        let mut kept: Vec<_> = (0..self.pool.len()).filter(is_in_use).collect();
        kept.shuffle(&mut self.rng);
        self.pool.select(&kept);
        self.values = kept.iter().map(|&number| self.values[number]).collect();
        self.mean_values = kept
            .iter()
            .map(|&number| self.mean_values[number])
            .collect();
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
            self.pool
                .elements(number)
                .iter()
                .filter(|&&e| self.elements[e as usize].level > 0.0)
                .count()
        };
        let typical = (0..self.pool.len())
            .map(|number| self.values[number] * loaded(number) as f64)
            .sum::<f64>()
            / total;
        let rho = RHO_PER_ELEMENT * typical.max(1.0) * (typical / 8.0).max(1.0).sqrt();
        for ((element, centre), weight) in
            self.elements.iter_mut().zip(&self.centre).zip(self.weights)
        {
            *element = Element {
                level: centre + (element.level - centre) * self.rho / rho,
                slope: 1.0 / (rho * weight),
            };
        }
        self.rho = rho;
    }

    /// Later samples weigh more, so that a poor start is forgotten.
    fn sample(&mut self) {
        let share = 3.0 / (self.samples + 3.0);
        self.samples += 1.0;
        self.mean_values
            .iter_mut()
            .zip(&self.values)
            .for_each(|(mean, value)| *mean += share * (value - *mean));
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
