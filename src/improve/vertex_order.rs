//! Annealing for FVS on a topological order, after Galinier, Lemamou and Bouzidi.
//!
//! A removed vertex goes in after its last in-neighbour or before its first out-neighbour, and
//! evicts the neighbours that are then on the wrong side. Kept vertices drift within their slack.

use super::anneal::{ABSENT, Cooling, Order, Run, standard_sweeps};
use crate::instance::{Instance, flags};
use crate::network::Digraph;
use crate::tune;

const MOVES_PER_STEP: usize = 256;

struct Annealer<'a> {
    weights: &'a [f64],
    /// Per vertex, where its out-neighbours start and where its in-neighbours start.
    starts: Vec<[u32; 2]>,
    neighbours: Vec<u32>,
    order: Order,
    removed: Vec<u32>,
}

/// The best set seen, from a solution of an instance without loops in which all cycles count.
pub fn anneal(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let mut annealer = Annealer::new(instance, set);
    let cooling = Cooling::new(instance, set, tune("VHOT", 0.3), tune("VCOLD", 0.1));
    let (work, mut moves) = (standard_sweeps(instance) * instance.vertices as f64, 0);
    let drifts = (MOVES_PER_STEP as f64 * tune("DRIFT", 0.5)) as usize;
    while let Some(progress) = run.progress(moves as f64, work, annealer.order.best_cost) {
        let temperature = cooling.at(progress);
        for _ in 0..MOVES_PER_STEP {
            annealer.try_insertion(temperature, run);
        }
        for _ in 0..drifts {
            annealer.drift(run.below(instance.vertices as u32), run);
        }
        moves += MOVES_PER_STEP;
        if tune("LOG", 0.0) > 0.0 && moves % (1 << 22) == 0 { eprintln!("T {temperature:.3} {} best {} n {}", annealer.order.cost, annealer.order.best_cost, instance.vertices); }
    }
    (0..instance.vertices as u32).filter(|&vertex| annealer.order.best_labels[vertex as usize] == ABSENT).collect()
}

impl<'a> Annealer<'a> {
    fn new(instance: &'a Instance, set: &[u32]) -> Self {
        let graph = Digraph::new(instance.vertices, instance.arcs.clone());
        let (mut starts, mut neighbours) = (Vec::new(), Vec::new());
        for vertex in 0..instance.vertices as u32 {
            starts.push([&graph.out, &graph.into].map(|side| {
                neighbours.extend(side.of(vertex).iter().map(|link| link.node));
                (neighbours.len() - side.of(vertex).len()) as u32
            }));
        }
        starts.push([neighbours.len() as u32; 2]);
        let is_removed = flags(instance.vertices, set);
        let order = Order::topological(&graph.out, |link| !is_removed[link.node as usize], set, instance.cost(set));
        Self { weights: &instance.weights, starts, neighbours, order, removed: set.to_vec() }
    }

    /// The ranges of `neighbours` with the vertex's successors and its predecessors.
    #[inline]
    fn sides(&self, vertex: u32) -> [std::ops::Range<usize>; 2] {
        let ([out, into], [end, _]) = (self.starts[vertex as usize], self.starts[vertex as usize + 1]);
        [out as usize..into as usize, into as usize..end as usize]
    }

    /// The labels of the last predecessor and of the first successor.
    #[inline]
    fn slack(&self, vertex: u32) -> (u32, u32) {
        let [successors, predecessors] = self.sides(vertex).map(|side| self.neighbours[side].iter().map(|&n| self.order.labels[n as usize]));
        (predecessors.fold(ABSENT, u32::max), successors.map(|label| label.wrapping_sub(1)).fold(u32::MAX - 1, u32::min) + 1)
    }

    #[inline]
    fn try_insertion(&mut self, temperature: f64, run: &mut Run) {
        let at = run.below(self.removed.len() as u32) as usize;
        let Some(&vertex) = self.removed.get(at) else { return };
        let (last, first) = self.slack(vertex);
        let mut change = -self.weights[vertex as usize];
        if last >= first {
            // On either side, the neighbours in conflict are those labelled from `first` to `last`.
            let conflicts = |label: u32| label.wrapping_sub(first) <= last - first;
            let prices = self.sides(vertex).map(|side| {
                let price = |&n: &u32| if conflicts(self.order.labels[n as usize]) { self.weights[n as usize] } else { 0.0 };
                self.neighbours[side].iter().map(price).sum::<f64>()
            });
            let side = if prices[0] == prices[1] { run.below(2) as usize } else { usize::from(prices[1] < prices[0]) };
            change += prices[side];
            if change > 0.0 && (change > 20.0 * temperature || run.uniform() >= (-change / temperature).exp()) {
                return;
            }
            for index in self.sides(vertex)[side].clone() {
                let neighbour = self.neighbours[index];
                if conflicts(self.order.labels[neighbour as usize]) {
                    self.order.set(neighbour, ABSENT);
                    self.removed.push(neighbour);
                }
            }
        }
        self.removed.swap_remove(at);
        self.place(vertex, run);
        self.order.pay(change);
    }

    #[inline]
    fn drift(&mut self, vertex: u32, run: &mut Run) {
        if self.order.labels[vertex as usize] != ABSENT {
            self.place(vertex, run);
        }
    }

    /// Puts a vertex without conflicts anywhere between its neighbours.
    #[inline]
    fn place(&mut self, vertex: u32, run: &mut Run) {
        let (mut last, mut first) = self.slack(vertex);
        if first - last < 2 {
            self.order.spread();
            (last, first) = self.slack(vertex);
        }
        self.order.set(vertex, last + 1 + run.below(first - last - 1));
    }
}
