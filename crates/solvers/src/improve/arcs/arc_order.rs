//! Annealing for FES on an order of the vertices; the set is the arcs that run backwards.
//!
//! A move takes a vertex out and draws its new place among its neighbours, the cheaper the likelier.

use crate::improve::anneal::{Cooling, Run, Tracked, backward_arcs, kept_ranks, standard_sweeps};
use crate::improve::prune;
use crate::network::{Digraph, Network};
use taustar_model::instance::{Instance, flags};

/// The clock is read after about this many neighbours have been looked at.
const WORK_PER_STEP: usize = 4096;

/// The first and last temperature of annealing, as multiples of what a move typically costs.
const HOT: f64 = 0.13;
const COLD: f64 = 0.04;
/// A place that is dearer than the best by this many temperatures is never drawn.
const REACH: f64 = 12.0;

/// The standard amount of polishing, with its first and last temperature. On a connectome and a social network, three
/// times the heat or a third of the sweeps cost under 0.1%.
const POLISHING_ROUNDS: f64 = 4.0;
const POLISHING_SWEEPS: usize = 8;
const POLISHING_HOT: f64 = 0.08;
const POLISHING_COLD: f64 = 0.04;

/// Each vertex's label; the labels give the order, and have room between them.
type Order = Tracked<u32>;

fn spread_labels(order: &mut Order) {
    let mut keys: Vec<u64> = order
        .current
        .iter()
        .zip(0..)
        .map(|(&label, vertex)| u64::from(label) << 32 | vertex)
        .collect();
    keys.sort_unstable();
    let gap = u32::MAX / (keys.len() as u32 + 2);
    keys.into_iter()
        .zip(1..)
        .for_each(|(key, rank): (u64, u32)| order.set(key as u32, rank * gap));
}

/// Per vertex, its neighbours, each with what it costs to pass it: +∞ or −∞ over an uncuttable arc.
fn passing_costs(instance: &Instance, graph: &Digraph) -> Vec<Vec<(u32, f64)>> {
    let of_vertex = |vertex: u32| {
        let signed = [(&graph.out, 1.0), (&graph.into, -1.0)];
        let links = signed.iter().flat_map(|(side, sign)| {
            side.of(vertex)
                .iter()
                .map(move |link| (link.node, sign * instance.weights[link.arc as usize]))
        });
        let mut links: Vec<_> = links.collect();
        links.sort_by_key(|link| link.0);
        let merged = links
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|link| link.1).sum::<f64>()));
        merged.filter(|link| link.1 != 0.0).collect()
    };
    (0..instance.vertices as u32).map(of_vertex).collect()
}

/// The best set seen, from a solution of an instance without loops in which all cycles count.
pub fn anneal(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let sweeper = Sweeper::new(instance);
    // A move passes many arcs on a dense graph, and their weights add up like a random walk.
    let spread = (2.0 * instance.arcs.len() as f64 / instance.vertices as f64).sqrt();
    let finite: Vec<f64> = instance
        .weights
        .iter()
        .copied()
        .filter(|weight| weight.is_finite())
        .collect();
    let mean_weight = finite.iter().sum::<f64>() / finite.len() as f64;
    let mean_weight_in_set = instance.cost(set) / set.len() as f64;
    // A good set holds the light arcs, but a move passes any.
    let heavier = (mean_weight / mean_weight_in_set).clamp(1.0, 3.0);
    let cooling = Cooling::new(
        instance,
        set,
        HOT * spread * heavier,
        COLD * spread * heavier,
    );
    let work = standard_sweeps(instance) * instance.vertices as f64 / 2.0;
    sweeper.sweep(set, run, |run, moves, best| {
        run.progress(moves as f64, work, best)
            .map(|progress| cooling.at(progress))
    })
}

/// Prunes and sweeps in turn. An arc that runs backwards need not close a cycle, and putting it back gives another order,
/// in which other moves gain.
pub fn polish(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let sweeper = Sweeper::new(instance);
    let network = Network::new(instance);
    let mut best = prune(&network, set, &[], &run.deadline);
    let mut rounds = 0.0;
    let cooling = Cooling::new(instance, set, POLISHING_HOT, POLISHING_COLD);
    while let Some(progress) = run.progress(rounds, POLISHING_ROUNDS, instance.cost(&best)) {
        let moves = POLISHING_SWEEPS * instance.vertices;
        let swept = sweeper.sweep(&best, run, |run, made, _| {
            (made < moves && !run.deadline.passed()).then(|| cooling.at(progress))
        });
        best = prune(&network, &swept, &[], &run.deadline);
        rounds += 1.0;
    }
    best
}

struct Sweeper<'a> {
    instance: &'a Instance,
    graph: Digraph,
    neighbours: Vec<Vec<(u32, f64)>>,
}

impl<'a> Sweeper<'a> {
    fn new(instance: &'a Instance) -> Self {
        let graph = Digraph::new(instance.vertices, instance.arcs.clone());
        Self {
            instance,
            neighbours: passing_costs(instance, &graph),
            graph,
        }
    }

    /// Moves each vertex in turn, for as long as there is a temperature for the moves made and the best cost.
    fn sweep(
        &self,
        set: &[u32],
        run: &mut Run,
        temperature: impl Fn(&Run, usize, f64) -> Option<f64>,
    ) -> Vec<u32> {
        let instance = self.instance;
        let is_removed = flags(instance.arcs.len(), set);
        let ranks = kept_ranks(&self.graph, &is_removed);
        let cost = instance.cost(&backward_arcs(instance, &ranks));
        let mut order = Order::new(ranks, cost);
        let mut mover = Mover::default();
        let mut moves = 0;
        while let Some(temperature) = temperature(run, moves, order.best_cost) {
            let mut looked_at = 0;
            while looked_at < WORK_PER_STEP.min(4 * instance.arcs.len()) {
                let vertex = moves % instance.vertices;
                if moves % (8 * instance.vertices) == 0 {
                    spread_labels(&mut order);
                }
                mover.relocate(
                    &mut order,
                    vertex as u32,
                    &self.neighbours[vertex],
                    temperature,
                    run,
                );
                looked_at += 1 + self.neighbours[vertex].len();
                moves += 1;
            }
        }
        backward_arcs(instance, &order.best)
    }
}

#[derive(Default)]
struct Mover {
    /// A neighbour's label in the high half, and its index in the low.
    keys: Vec<u64>,
    /// Per gap between neighbours, its cost.
    costs: Vec<f64>,
    /// Per gap, the running total of the odds.
    odds: Vec<f64>,
}

impl Mover {
    fn relocate(
        &mut self,
        order: &mut Order,
        vertex: u32,
        neighbours: &[(u32, f64)],
        temperature: f64,
        run: &mut Run,
    ) {
        let own = order.current[vertex as usize];
        // Uncuttable arcs keep the vertex between these labels.
        let mut floor = 0;
        let mut ceiling = u32::MAX;
        self.keys.clear();
        for (&(neighbour, cost), index) in neighbours.iter().zip(0..) {
            let label = order.current[neighbour as usize];
            match cost {
                f64::INFINITY => ceiling = ceiling.min(label),
                f64::NEG_INFINITY => floor = floor.max(label),
                _ => self.keys.push(u64::from(label) << 32 | index),
            }
        }
        let label = |key: u64| (key >> 32) as u32;
        self.keys
            .retain(|&key| floor < label(key) && label(key) < ceiling);
        self.keys.sort_unstable();

        // Price each gap, from the first on.
        self.costs.clear();
        self.costs.push(0.0);
        let mut cost = 0.0;
        let mut least = 0.0f64;
        for &key in &self.keys {
            cost += neighbours[key as u32 as usize].1;
            least = least.min(cost);
            self.costs.push(cost);
        }

        // Draw a gap with odds e^(−cost/temperature).
        let mut total = 0.0;
        self.odds.clear();
        self.odds.extend(self.costs.iter().map(|cost| {
            let excess = (cost - least) / temperature;
            total += if excess == 0.0 {
                1.0
            } else if excess < REACH {
                f64::from((-excess as f32).exp())
            } else {
                0.0
            };
            total
        }));
        let draw = run.uniform() * total;
        let gap = self
            .odds
            .partition_point(|&odds| odds <= draw)
            .min(self.keys.len());
        let after = gap
            .checked_sub(1)
            .map_or(floor, |previous| label(self.keys[previous]));
        let before = self.keys.get(gap).map_or(ceiling, |&key| label(key));
        if before - after >= 2 {
            order.set(vertex, after + 1 + run.below(before - after - 1));
            let own_gap = self.keys.partition_point(|&key| label(key) < own);
            order.pay(self.costs[gap] - self.costs[own_gap]);
        }
    }
}
