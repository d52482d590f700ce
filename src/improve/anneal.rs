//! What the local searches share: a budget, a cooling schedule and an order kept as labels.

use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::Goal;
use crate::deadline::Deadline;
use crate::instance::Instance;
use crate::network::{Adjacency, Link, component_numbers};
use crate::numeric::meets_bound;

/// One run of a local search. It ends when its work or its time is used, or its target is met.
pub struct Run {
    /// A multiple of the standard amount of work; infinite to go by the clock alone.
    effort: f64,
    pub rng: Xoshiro256PlusPlus,
    target: f64,
    deadline: Deadline,
    started: Instant,
    allowed: Option<Duration>,
}

impl Run {
    pub fn new(effort: f64, goal: Goal) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(goal.seed);
        let allowed = goal.deadline.remaining().filter(|_| goal.use_time);
        Self { effort, rng, target: goal.lower_bound, started: Instant::now(), allowed, deadline: goal.deadline.clone() }
    }

    /// How far the run has come, from 0 to 1; nothing once it is over.
    pub fn progress(&self, work_done: f64, standard_work: f64, best_cost: f64) -> Option<f64> {
        let by_clock = self.allowed.map_or(0.0, |allowed| self.started.elapsed().as_secs_f64() / allowed.as_secs_f64().max(1e-9));
        let progress = by_clock.max(work_done / (standard_work * self.effort));
        (progress < 1.0 && !self.deadline.passed() && !meets_bound(best_cost, self.target)).then_some(progress)
    }

    /// A number in `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        ((u64::from(self.rng.next_u32()) * u64::from(bound)) >> 32) as u32
    }

    /// A number in [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        f64::from(self.rng.next_u32()) / 4_294_967_296.0
    }
}

/// The standard amount of work, in visits to each vertex: fewer on larger graphs.
pub fn standard_sweeps(instance: &Instance) -> f64 {
    (4e7 / (instance.vertices + instance.arcs.len()) as f64).clamp(40.0, 500.0).min(40.0 * instance.vertices as f64)
}

/// Temperatures that fall geometrically, from the scale of a solution's mean weight to that of
/// its light elements.
pub struct Cooling {
    hot: f64,
    cold: f64,
}

impl Cooling {
    pub fn new(instance: &Instance, set: &[u32], hot: f64, cold: f64) -> Self {
        let mut weights: Vec<f64> = set.iter().map(|&element| instance.weights[element as usize]).collect();
        weights.sort_by(f64::total_cmp);
        let mean = instance.cost(set) / weights.len().max(1) as f64;
        let light = weights.get(weights.len() / 4).map_or(1.0, |light| light.clamp(mean / 1000.0, mean));
        Self { hot: hot * mean, cold: cold * light }
    }

    pub fn at(&self, progress: f64) -> f64 {
        self.hot * (self.cold / self.hot).powf(progress)
    }
}

/// The label of a vertex that is not in the order.
pub const ABSENT: u32 = 0;

/// Vertices in an order given by labels with room between them, and the best such order so far.
pub struct Order {
    pub labels: Vec<u32>,
    pub cost: f64,
    pub best_labels: Vec<u32>,
    pub best_cost: f64,
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl Order {
    /// A topological order of the arcs that are `kept`, without the `absent` vertices.
    pub fn topological(out: &Adjacency, kept: impl Fn(Link) -> bool, absent: &[u32], cost: f64) -> Self {
        let mut labels: Vec<u32> = component_numbers(out, kept).into_iter().map(|number| u32::MAX - number).collect();
        absent.iter().for_each(|&vertex| labels[vertex as usize] = ABSENT);
        let count = labels.len();
        let mut order = Self { best_labels: labels.clone(), labels, cost, best_cost: cost, changed: Vec::new(), is_changed: vec![false; count] };
        order.spread();
        order
    }

    #[inline]
    pub fn set(&mut self, vertex: u32, label: u32) {
        self.labels[vertex as usize] = label;
        if !std::mem::replace(&mut self.is_changed[vertex as usize], true) {
            self.changed.push(vertex);
        }
    }

    /// Records what the last move cost.
    #[inline]
    pub fn pay(&mut self, change: f64) {
        self.cost += change;
        if self.cost < self.best_cost * (1.0 - 1e-12) {
            self.best_cost = self.cost;
            for vertex in self.changed.drain(..) {
                self.best_labels[vertex as usize] = self.labels[vertex as usize];
                self.is_changed[vertex as usize] = false;
            }
        }
    }

    /// Spaces the labels evenly, in the same order.
    pub fn spread(&mut self) {
        let mut present: Vec<u64> = (self.labels.iter().zip(0..)).filter(|(label, _)| **label != ABSENT).map(|(&label, vertex)| u64::from(label) << 32 | vertex).collect();
        present.sort_unstable();
        let gap = u32::MAX / (present.len() as u32 + 2);
        present.into_iter().zip(1..).for_each(|(key, rank): (u64, u32)| self.set(key as u32, rank * gap));
    }
}
