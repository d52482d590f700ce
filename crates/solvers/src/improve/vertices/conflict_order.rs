//! Annealing for FVS where many arcs lie on 2-cycles, so that the problem is close to vertex cover.
//!
//! A removed vertex goes back in, and evicts its partners on 2-cycles. Their weight is kept up to date for every vertex,
//! so most moves are refused at a glance. The one-way arcs among the kept vertices are then few: a short search along
//! them finds the cycles that the move really closes, and one vertex of each is evicted too.

use taustar_model::instance::{Instance, flags};

use crate::improve::anneal::{Cooling, Neighbours, Run, Tracked, kept_in_order, standard_sweeps};
use crate::network::{Digraph, NONE};

/// Labels give the order of the kept vertices, and lie strictly between these.
const ABSENT: u64 = 0;
const END: u64 = u64::MAX;
const LEAST_CONFLICT_SHARE: f64 = 0.4;
/// The first and last temperature, in weights of a removed vertex.
const HOT: f64 = 0.25;
const COLD: f64 = 0.1;
/// The clock is read after this many moves.
const MOVES_PER_STEP: usize = 4096;

/// The arcs on 2-cycles, and the others.
fn split(instance: &Instance) -> [Vec<(u32, u32)>; 2] {
    let mut sorted = instance.arcs.clone();
    sorted.sort_unstable();
    sorted.dedup();
    let halves = sorted
        .iter()
        .partition(|&&(tail, head)| sorted.binary_search(&(head, tail)).is_ok());
    <[_; 2]>::from(halves)
}

pub fn suits(instance: &Instance) -> bool {
    split(instance)[0].len() as f64 >= LEAST_CONFLICT_SHARE * instance.arcs.len() as f64
}

/// The best set seen, from a solution of an instance without loops in which all cycles count.
pub fn anneal(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let mut annealer = Annealer::new(instance, set);
    let cooling = Cooling::new(instance, set, HOT, COLD);
    let standard_work = 2.0 * standard_sweeps(instance) * instance.arcs.len() as f64;
    let mut at = 0;
    while let Some(progress) = run.progress(
        annealer.work as f64,
        standard_work,
        annealer.record.best_cost,
    ) {
        let temperature = cooling.at(progress);
        let moves = MOVES_PER_STEP.min(instance.arcs.len());
        annealer.work += moves;
        for _ in 0..moves {
            at = if at + 1 < annealer.removed.len() {
                at + 1
            } else {
                0
            };
            let Some(&vertex) = annealer.removed.get(at) else {
                return Vec::new();
            };
            let allowance = instance.weights[vertex as usize] + temperature * run.exponential();
            if annealer.conflict_weight[vertex as usize] <= allowance {
                annealer.try_to_keep(at, allowance, run);
            }
        }
    }
    annealer.record.best_set()
}

struct Annealer<'a> {
    weights: &'a [f64],
    partners: Neighbours,
    successors: Neighbours,
    predecessors: Neighbours,
    /// Per vertex, the weight of its kept partners.
    conflict_weight: Vec<f64>,
    labels: Vec<u64>,
    removed: Vec<u32>,
    record: Tracked<bool>,
    work: usize,
    insertions: usize,
    /// The vertices that the move in hand evicts, with their labels.
    evicted: Vec<(u32, u64)>,
    /// What the search has reached, and for each such vertex from where.
    reached: Vec<u32>,
    came_from: Vec<u32>,
}

/// How a search from the vertex in hand ends.
enum Found {
    /// A cycle, whose last vertex is this.
    Cycle(u32),
    /// None. The reached vertices must move between these labels.
    Room(u64, u64),
}

impl<'a> Annealer<'a> {
    fn new(instance: &'a Instance, set: &[u32]) -> Self {
        let [mutual, one_way] = split(instance).map(|arcs| Digraph::new(instance.vertices, arcs));
        let is_removed = flags(instance.vertices, set);
        let kept = kept_in_order(&one_way, &is_removed);
        let mut annealer = Self {
            weights: &instance.weights,
            partners: Neighbours::new(&mutual.out),
            successors: Neighbours::new(&one_way.out),
            predecessors: Neighbours::new(&one_way.into),
            conflict_weight: vec![0.0; instance.vertices],
            labels: vec![ABSENT; instance.vertices],
            removed: set.to_vec(),
            record: Tracked::new(is_removed, instance.cost(set)),
            work: 0,
            insertions: 0,
            evicted: Vec::new(),
            reached: Vec::new(),
            came_from: vec![NONE; instance.vertices],
        };
        annealer.spread(&kept);
        for vertex in kept {
            annealer.update_partners(vertex, 1.0);
        }
        annealer
    }

    /// Adds the vertex's weight to its partners' conflicts, or with the sign −1 subtracts it.
    #[inline]
    fn update_partners(&mut self, vertex: u32, sign: f64) {
        let change = sign * self.weights[vertex as usize];
        let partners = self.partners.of(vertex);
        for &partner in partners {
            self.conflict_weight[partner as usize] += change;
        }
        self.work += partners.len();
    }

    /// Puts the removed vertex at this index back, if what it evicts weighs no more than the allowance.
    fn try_to_keep(&mut self, at: usize, allowance: f64, run: &mut Run) {
        let vertex = self.removed[at];
        let mut price = 0.0;
        self.evicted.clear();
        for &partner in self.partners.of(vertex) {
            if self.labels[partner as usize] != ABSENT {
                self.evicted
                    .push((partner, std::mem::take(&mut self.labels[partner as usize])));
                price += self.weights[partner as usize];
            }
        }
        while price <= allowance {
            let other = match self.search(vertex) {
                Found::Room(after, before)
                    if before - after <= 2 * self.reached.len() as u64 + 2 =>
                {
                    break;
                }
                Found::Room(after, before) => {
                    self.label_reached(after, before, run);
                    return self.exchange(at, price);
                }
                Found::Cycle(last) => self.draw_from_cycle(last, run),
            };
            self.evicted
                .push((other, std::mem::take(&mut self.labels[other as usize])));
            price += self.weights[other as usize];
        }
        for &(other, label) in &self.evicted {
            self.labels[other as usize] = label;
        }
        if price <= allowance {
            self.respread();
        }
    }

    /// Follows the kept vertices up to the vertex's last predecessor.
    fn search(&mut self, vertex: u32) -> Found {
        for other in self.reached.drain(..) {
            self.came_from[other as usize] = NONE;
        }
        let predecessors = self.predecessors.of(vertex);
        let last = predecessors
            .iter()
            .map(|&other| self.labels[other as usize])
            .fold(ABSENT, u64::max);
        let mut first_beyond = END;
        let mut done = 0;
        self.reached.push(vertex);
        while let Some(&from) = self.reached.get(done) {
            self.work += 4 + self.successors.of(from).len();
            for &next in self.successors.of(from) {
                let label = self.labels[next as usize];
                if label > last {
                    first_beyond = first_beyond.min(label);
                } else if label != ABSENT && self.came_from[next as usize] == NONE {
                    self.came_from[next as usize] = from;
                    self.reached.push(next);
                    if predecessors.contains(&next) {
                        return Found::Cycle(next);
                    }
                }
            }
            done += 1;
        }
        Found::Room(last, first_beyond)
    }

    /// A vertex of the cycle that was found, the lighter the likelier.
    fn draw_from_cycle(&self, last: u32, run: &mut Run) -> u32 {
        let back = |&vertex: &u32| {
            Some(self.came_from[vertex as usize]).filter(|&from| from != self.reached[0])
        };
        let drawn = std::iter::successors(Some(last), back).map(|vertex| {
            (
                self.weights[vertex as usize] * (1.0 + run.uniform()),
                vertex,
            )
        });
        drawn
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(last, |(_, vertex)| vertex)
    }

    /// Gives the vertex in hand, and then what it reaches, labels in this room.
    fn label_reached(&mut self, after: u64, before: u64, run: &mut Run) {
        self.reached[1..].sort_unstable_by_key(|&vertex| self.labels[vertex as usize]);
        let gap = (before - after) / (self.reached.len() as u64 + 1);
        let start = after + 1 + (gap as f64 * (0.5 + run.uniform())) as u64;
        for (&vertex, rank) in self.reached.iter().zip(0..) {
            self.labels[vertex as usize] = start + rank * gap;
        }
    }

    fn exchange(&mut self, at: usize, price: f64) {
        let vertex = self.removed[at];
        for index in 0..self.evicted.len() {
            let other = self.evicted[index].0;
            self.update_partners(other, -1.0);
            self.record.set(other, true);
            self.removed.push(other);
        }
        self.removed.swap_remove(at);
        self.update_partners(vertex, 1.0);
        self.record.set(vertex, false);
        self.record.pay(price - self.weights[vertex as usize]);
        self.insertions += 1;
        if self.insertions.is_multiple_of(8 * self.labels.len()) {
            self.respread();
        }
    }

    fn respread(&mut self) {
        let mut kept: Vec<u32> = (0..self.labels.len() as u32)
            .filter(|&v| self.labels[v as usize] != ABSENT)
            .collect();
        kept.sort_by_key(|&vertex| self.labels[vertex as usize]);
        self.spread(&kept);
    }

    fn spread(&mut self, kept: &[u32]) {
        let gap = END / (kept.len() as u64 + 1);
        for (&vertex, rank) in kept.iter().zip(1..) {
            self.labels[vertex as usize] = rank * gap;
        }
    }
}
