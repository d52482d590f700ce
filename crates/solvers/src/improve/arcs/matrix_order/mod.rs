//! Search for FES on a dense graph, as the linear ordering problem: a memetic algorithm on annealed orders.
//!
//! The good orders of such a matrix lie far from each other, and one annealing run settles early near one of them. After
//! Lugo, Segura and Miranda, children come from the cycle crossover, and survivors must keep a distance that falls to 0.

mod matrix;

use rand::seq::SliceRandom;
use taustar_model::instance::{Instance, flags};

use self::matrix::{Matrix, Order};
use crate::improve::anneal::{Run, backward_arcs, kept_ranks, standard_sweeps};
use crate::network::Digraph;

const MOST_VERTICES: usize = 3000;
/// Temperatures, in units of what a vertex's weights add up to like a random walk. These and the next constants are
/// from trials on the XLOLIB matrices `be75eec_150` and `be75eec_250`.
const HOT: f64 = 0.4;
const CHILD_HEAT: f64 = 0.032;
const COLD: f64 = 0.028;
const SWEEPS_PER_CHILD: usize = 5;
/// The share of a run that goes to the first generation.
const FIRST_GENERATION_SHARE: f64 = 0.2;
/// The first distance between survivors, as a share of that in the first generation.
const FIRST_DISTANCE: f64 = 0.25;
/// The population is the square root of the sweeps that the run can afford, divided by this.
const POPULATION_DIVISOR: f64 = 13.0;
const POPULATION: std::ops::RangeInclusive<usize> = 4..=100;

pub fn suits(instance: &Instance) -> bool {
    instance.vertices <= MOST_VERTICES
        && 8 * instance.arcs.len() >= instance.vertices * instance.vertices
        && instance.weights.iter().all(|weight| weight.is_finite())
}

/// The best set seen, from a solution of an instance without loops in which all cycles count.
pub fn search(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let mut memetic = Memetic::new(instance, set);
    let mut probe = memetic.best.clone();
    memetic.matrix.sweep(&mut probe, CHILD_HEAT, run);
    let affordable_sweeps = memetic.progress(run).map_or(0.0, |progress| 1.0 / progress);
    let size = ((affordable_sweeps.sqrt() / POPULATION_DIVISOR) as usize).min(*POPULATION.end());
    if POPULATION.contains(&size) {
        memetic.evolve(size, run);
    } else {
        memetic.annealed(0.0, 1.0, run);
    }
    backward_arcs(instance, &memetic.best.places())
}

struct Memetic {
    matrix: Matrix,
    best: Order,
    /// What every order costs beyond its price in the matrix.
    base_cost: f64,
    standard_sweeps: f64,
}

impl Memetic {
    fn new(instance: &Instance, set: &[u32]) -> Self {
        let matrix = Matrix::new(instance);
        let graph = Digraph::new(instance.vertices, instance.arcs.clone());
        let ranks = kept_ranks(&graph, &flags(instance.arcs.len(), set));
        let mut vertices: Vec<u16> = (0..instance.vertices as u16).collect();
        vertices.sort_by_key(|&vertex| ranks[vertex as usize]);
        let best = matrix.priced(vertices);
        Self {
            base_cost: instance.cost(&backward_arcs(instance, &ranks))
                - best.cost as f64 / matrix.scale,
            standard_sweeps: 6.0 * standard_sweeps(instance),
            matrix,
            best,
        }
    }

    fn progress(&self, run: &Run) -> Option<f64> {
        let cost = self.base_cost + self.best.cost as f64 / self.matrix.scale;
        run.progress(self.matrix.sweeps as f64, self.standard_sweeps, cost)
    }

    /// A random order, cooled while the run goes from one point of its progress to another.
    fn annealed(&mut self, from: f64, to: f64, run: &mut Run) -> Order {
        let mut vertices = self.best.vertices.clone();
        vertices.shuffle(&mut run.rng);
        let mut order = self.matrix.priced(vertices);
        while let Some(progress) = self.progress(run).filter(|&progress| progress < to) {
            // The last temperatures fall to nothing, since the clock may leave no time to quench.
            let share = ((progress - from) / (to - from)).max(0.0);
            let temperature = HOT * (COLD / HOT).powf(share) * (10.0 * (1.0 - share)).min(1.0);
            self.matrix.sweep(&mut order, temperature, run);
        }
        self.settled(order, run)
    }

    /// The order after a descent to a local optimum. It is kept if it is the best so far.
    fn settled(&mut self, mut order: Order, run: &mut Run) -> Order {
        self.matrix.quench(&mut order, run);
        debug_assert_eq!(order.cost, self.matrix.priced(order.vertices.clone()).cost);
        if order.cost < self.best.cost {
            self.best = order.clone();
        }
        order
    }

    fn evolve(&mut self, size: usize, run: &mut Run) {
        let turn = |number: usize| FIRST_GENERATION_SHARE * number as f64 / size as f64;
        let mut population: Vec<Order> = (0..size)
            .map(|at| self.annealed(turn(at), turn(at + 1), run))
            .collect();
        let spread = population
            .windows(2)
            .map(|pair| distance(&pair[0].places(), &pair[1]))
            .sum::<f64>()
            / size as f64;
        while let Some(progress) = self.progress(run) {
            for first in 0..size {
                if run.deadline.passed() {
                    return;
                }
                let second = (first + 1 + run.below(size as u32 - 1) as usize) % size;
                let mut child = self.matrix.priced(cycle_crossover(
                    [&population[first], &population[second]],
                    run,
                ));
                for sweep in 0..SWEEPS_PER_CHILD {
                    let share = sweep as f64 / SWEEPS_PER_CHILD as f64;
                    self.matrix
                        .sweep(&mut child, CHILD_HEAT * (1.0 - share / 3.0), run);
                }
                population.push(self.settled(child, run));
            }
            population = survivors(population, size, FIRST_DISTANCE * spread * (1.0 - progress));
        }
    }
}

/// Every vertex stands where one of the parents has it.
fn cycle_crossover(parents: [&Order; 2], run: &mut Run) -> Vec<u16> {
    let places = parents[0].places();
    let mut child = vec![u16::MAX; places.len()];
    for start in 0..child.len() {
        let parent = parents[run.below(2) as usize];
        let mut at = start;
        while child[at] == u16::MAX {
            child[at] = parent.vertices[at];
            at = places[parents[1].vertices[at] as usize] as usize;
        }
    }
    child
}

/// How far the order's vertices are from these places, in all.
fn distance(places: &[u32], order: &Order) -> f64 {
    f64::from(
        order
            .vertices
            .iter()
            .zip(0..)
            .map(|(&vertex, at)| places[vertex as usize].abs_diff(at))
            .sum::<u32>(),
    )
}

/// Again and again the cheapest that is far enough from those already chosen, or else the farthest.
fn survivors(mut all: Vec<Order>, size: usize, least_distance: f64) -> Vec<Order> {
    all.sort_by_key(|order| order.cost);
    let mut nearest = vec![f64::INFINITY; all.len()];
    let mut chosen = Vec::new();
    while chosen.len() < size {
        let farthest = || (0..all.len()).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b]));
        let Some(at) = nearest
            .iter()
            .position(|&far| far > least_distance)
            .or_else(farthest)
        else {
            break;
        };
        let next = all.remove(at);
        nearest.remove(at);
        let places = next.places();
        for (order, far) in all.iter().zip(&mut nearest) {
            *far = far.min(distance(&places, order));
        }
        chosen.push(next);
    }
    chosen
}
