//! What the local searches share: a budget, a cooling schedule and a record of the best.

use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::Goal;
use crate::network::{Adjacency, Digraph, component_numbers};
use taustar_model::deadline::Deadline;
use taustar_model::instance::Instance;
use taustar_model::numeric::meets_bound;

/// A move that costs more than this many temperatures is refused without a draw: its chance is e⁻²⁰.
const HOPELESS: f64 = 20.0;
/// A running cost drifts by rounding errors, so a new best must be below this share of the old one.
const REAL_GAIN: f64 = 1.0 - 1e-12;
/// The least time that a run is taken to have, so that its progress is a number.
const LEAST_SECONDS: f64 = 1e-9;
/// The standard work looks at about this many vertices and arcs, within the limits on the sweeps.
const STANDARD_VISITS: f64 = 4e7;
const FEWEST_SWEEPS: f64 = 40.0;
const MOST_SWEEPS: f64 = 500.0;
const MOST_SWEEPS_PER_VERTEX: f64 = 40.0;

/// One run of a local search. It ends when its work or its time is used, or its target is met.
pub struct Run {
    /// A multiple of the standard amount of work; infinite to go by the clock alone.
    effort: f64,
    pub rng: Xoshiro256PlusPlus,
    target: f64,
    pub deadline: Deadline,
    started: Instant,
    allowed: Option<Duration>,
}

impl Run {
    pub fn new(effort: f64, goal: Goal) -> Self {
        let rng = Xoshiro256PlusPlus::seed_from_u64(goal.seed);
        let allowed = goal.deadline.remaining().filter(|_| goal.use_time);
        Self {
            effort,
            rng,
            target: goal.lower_bound,
            started: Instant::now(),
            allowed,
            deadline: goal.deadline.clone(),
        }
    }

    /// How far the run has come, from 0 to 1; nothing once it is over.
    pub fn progress(&self, work_done: f64, standard_work: f64, best_cost: f64) -> Option<f64> {
        let by_clock = self.allowed.map_or(0.0, |allowed| {
            self.started.elapsed().as_secs_f64() / allowed.as_secs_f64().max(LEAST_SECONDS)
        });
        let progress = by_clock.max(work_done / (standard_work * self.effort));
        let goes_on =
            progress < 1.0 && !self.deadline.passed() && !meets_bound(best_cost, self.target);
        goes_on.then_some(progress)
    }

    /// A number in `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: u32) -> u32 {
        ((u64::from(self.rng.next_u32()) * u64::from(bound)) >> 32) as u32
    }

    /// Metropolis's rule.
    #[inline]
    pub fn accepts(&mut self, change: f64, temperature: f64) -> bool {
        change <= 0.0
            || change < HOPELESS * temperature && self.uniform() < (-change / temperature).exp()
    }

    /// About −ln of a uniform number, from the bits of a float.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        // Read as a number, the bits of a float y are about 2⁵²·(1023 + log₂ y). Here y is uniform up to 2³².
        let bits = (f64::from(self.rng.next_u32()) + 1.0).to_bits();
        (1023.0 + 32.0 - bits as i64 as f64 / (1u64 << 52) as f64) * std::f64::consts::LN_2
    }

    /// A number in [0, 1).
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        f64::from(self.rng.next_u32()) / 4_294_967_296.0
    }
}

/// The standard amount of work, in visits to each vertex: fewer on larger graphs.
pub fn standard_sweeps(instance: &Instance) -> f64 {
    (STANDARD_VISITS / (instance.vertices + instance.arcs.len()) as f64)
        .clamp(FEWEST_SWEEPS, MOST_SWEEPS)
        .min(MOST_SWEEPS_PER_VERTEX * instance.vertices as f64)
}

/// The vertices that are not removed, in a topological order.
pub fn kept_in_order(graph: &Digraph, is_removed: &[bool]) -> Vec<u32> {
    let ranks = component_numbers(&graph.into, |link| !is_removed[link.node as usize]);
    let mut kept: Vec<u32> = (0..ranks.len() as u32)
        .filter(|&vertex| !is_removed[vertex as usize])
        .collect();
    kept.sort_by_key(|&vertex| ranks[vertex as usize]);
    kept
}

/// Each vertex's place in a topological order of the arcs that are not removed.
pub fn kept_ranks(graph: &Digraph, is_removed: &[bool]) -> Vec<u32> {
    component_numbers(&graph.into, |link| !is_removed[link.arc as usize])
}

/// The feedback set of an order of the vertices.
pub fn backward_arcs(instance: &Instance, labels: &[u32]) -> Vec<u32> {
    // A pair of equal opposite arcs leaves its ends free to share a label; the ids then decide.
    let place = |vertex: u32| (labels[vertex as usize], vertex);
    (instance.arcs.iter().zip(0..))
        .filter(|((tail, head), _)| place(*tail) >= place(*head))
        .map(|(_, arc)| arc)
        .collect()
}

/// An adjacency without the arcs' ids, so that twice as much of it fits in the cache.
pub struct Neighbours {
    starts: Vec<u32>,
    vertices: Vec<u32>,
}

impl Neighbours {
    pub fn new(side: &Adjacency) -> Self {
        let mut starts = vec![0];
        let mut vertices = Vec::new();
        for vertex in 0..side.nodes() as u32 {
            vertices.extend(side.of(vertex).iter().map(|link| link.node));
            starts.push(vertices.len() as u32);
        }
        Self { starts, vertices }
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[u32] {
        &self.vertices
            [self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }
}

/// Temperatures that fall geometrically, from the scale of a solution's mean weight to that of
/// its light elements.
pub struct Cooling {
    hot: f64,
    cold: f64,
}

impl Cooling {
    /// `hot` is in mean weights of the set, and `cold` in weights of its lower quartile.
    pub fn new(instance: &Instance, set: &[u32], hot: f64, cold: f64) -> Self {
        let mut weights: Vec<f64> = set
            .iter()
            .map(|&element| instance.weights[element as usize])
            .collect();
        weights.sort_by(f64::total_cmp);
        let mean = instance.cost(set) / weights.len().max(1) as f64;
        let light = weights
            .get(weights.len() / 4)
            .map_or(1.0, |light| light.clamp(mean / 1000.0, mean));
        Self {
            hot: hot * mean,
            cold: cold * light,
        }
    }

    pub fn at(&self, progress: f64) -> f64 {
        self.hot * (self.cold / self.hot).powf(progress)
    }
}

/// A value for each vertex with its cost, and the cheapest such state so far.
pub struct Tracked<T> {
    pub current: Vec<T>,
    cost: f64,
    pub best: Vec<T>,
    pub best_cost: f64,
    /// Where the two may differ, so that a new best costs only its changes.
    changed: Vec<u32>,
    is_changed: Vec<bool>,
}

impl<T: Copy> Tracked<T> {
    pub fn new(state: Vec<T>, cost: f64) -> Self {
        Self {
            is_changed: vec![false; state.len()],
            best: state.clone(),
            current: state,
            cost,
            best_cost: cost,
            changed: Vec::new(),
        }
    }

    #[inline]
    pub fn set(&mut self, vertex: u32, value: T) {
        self.current[vertex as usize] = value;
        if !std::mem::replace(&mut self.is_changed[vertex as usize], true) {
            self.changed.push(vertex);
        }
    }

    /// Records what the last move cost.
    #[inline]
    pub fn pay(&mut self, change: f64) {
        self.cost += change;
        if self.cost < self.best_cost * REAL_GAIN {
            self.best_cost = self.cost;
            for vertex in self.changed.drain(..) {
                self.best[vertex as usize] = self.current[vertex as usize];
                self.is_changed[vertex as usize] = false;
            }
        }
    }
}

impl Tracked<bool> {
    /// The vertices that are flagged in the cheapest state.
    pub fn best_set(&self) -> Vec<u32> {
        (0..self.best.len() as u32)
            .filter(|&vertex| self.best[vertex as usize])
            .collect()
    }
}
