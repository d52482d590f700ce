//! Annealing for FVS on a dense graph, with the move of Galinier, Lemamou and Bouzidi alone: a
//! removed vertex goes just after its last predecessor or just before its first successor, and
//! evicts the neighbours that are then on the wrong side.
//!
//! Hardly one move in fifty is accepted there. So each vertex holds copies of its neighbours'
//! labels, and a move is priced in a few vector instructions.

use std::ops::Range;

use crate::improve::anneal::{Cooling, Run, Tracked, kept_in_order, standard_sweeps};
use crate::network::Digraph;
use crate::network::padded::{LANES, PaddedLists};
use taustar_model::instance::{Instance, flags};

/// Labels give the order of the kept vertices, and lie strictly between `ABSENT` and `END`.
const ABSENT: i32 = 0;
const END: i32 = i32::MAX;
/// A vertex lands within this part of its room from the neighbour that it was put beside. A
/// place anywhere in its room gives sets that are dearer by over 1%.
const NEARNESS: i32 = 10;
/// The first and last temperature, in weights of a removed vertex.
const HOT: f64 = 0.44;
const COLD: f64 = 0.3;
/// The clock is read after this many moves.
const MOVES_PER_STEP: usize = 2048;

/// Whether the order alone moves freely enough: vertices have many neighbours, and many of those
/// are removed.
pub fn suits(instance: &Instance, set: &[u32]) -> bool {
    instance.arcs.len() >= 8 * instance.vertices
        && set.len() as f64 >= 0.45 * instance.vertices as f64
}

/// The best set seen, from a solution of an instance without loops in which all cycles count.
pub fn anneal(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    // Prices are f32, in units of the set's mean weight.
    let unit = instance.cost(set) / set.len() as f64;
    let is_removed = flags(instance.vertices, set);
    let mut order = Order::new(instance, unit);
    order.spread(&kept_in_order(
        &Digraph::new(instance.vertices, instance.arcs.clone()),
        &is_removed,
    ));
    let mut record = Tracked::new(is_removed, instance.cost(set));
    let mut removed = set.to_vec();
    let cooling = Cooling::new(instance, set, HOT, COLD);
    let standard_work = standard_sweeps(instance) * instance.arcs.len() as f64 * 2.0;
    let mut work = 0;
    let mut at = 0;
    let mut accepted = 0;
    while let Some(progress) = run.progress(work as f64, standard_work, record.best_cost) {
        let temperature = cooling.at(progress) / unit;
        for _ in 0..MOVES_PER_STEP {
            at = if at + 1 < removed.len() { at + 1 } else { 0 };
            let Some(&vertex) = removed.get(at) else {
                return removed;
            };
            let near = Side(2 * vertex as usize + run.below(2) as usize);
            let wrong_from = END - order.nearest(near);
            let weight = instance.weights[vertex as usize];
            work += 2 + order.blocks(near).len();
            if !run.accepts(
                f64::from(order.price(near.opposite(), wrong_from)) - weight / unit,
                temperature,
            ) {
                continue;
            }
            let mut change = -weight;
            for slot in order.slots(near.opposite()) {
                if order.seen.as_flattened()[slot] >= wrong_from {
                    let other = order.neighbours[slot];
                    order.set_label(other, ABSENT);
                    record.set(other, true);
                    removed.push(other);
                    change += instance.weights[other as usize];
                }
            }
            removed.swap_remove(at);
            order.insert(near, run);
            record.set(vertex, false);
            record.pay(change);
            work += 8 * order.blocks(near).len();
            accepted += 1;
            if accepted % instance.vertices == 0 {
                order.respread();
            }
        }
    }
    record.best_set()
}

/// The predecessors (2v) or the successors (2v + 1) of a vertex v.
#[derive(Clone, Copy)]
struct Side(usize);

impl Side {
    fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    /// Successors are counted from the end, so that on either side the nearest is the greatest.
    fn view(self, label: i32) -> i32 {
        if self.0.is_multiple_of(2) || label == ABSENT {
            label
        } else {
            END - label
        }
    }
}

/// A side has a slot for each neighbour, padded to whole blocks.
struct Order {
    labels: Vec<i32>,
    sides: PaddedLists,
    /// Per slot: the neighbour, its label in the side's view, and its weight.
    neighbours: Vec<u32>,
    seen: Vec<[i32; LANES]>,
    prices: Vec<[f32; LANES]>,
    /// Per slot, the slot at the arc's other end.
    partners: Vec<u32>,
}

impl Order {
    /// With every vertex absent.
    fn new(instance: &Instance, unit: f64) -> Self {
        let sides_of = |&(tail, head): &(u32, u32)| [2 * tail as usize + 1, 2 * head as usize];
        let sides = PaddedLists::with_room(
            2 * instance.vertices,
            instance.arcs.iter().flat_map(sides_of),
        );
        let blocks = sides.total_blocks();
        let mut order = Self {
            labels: vec![ABSENT; instance.vertices],
            sides,
            neighbours: vec![0; blocks * LANES],
            seen: vec![[ABSENT; LANES]; blocks],
            prices: vec![[0.0; LANES]; blocks],
            partners: vec![0; blocks * LANES],
        };
        for arc in &instance.arcs {
            let [out, into] = sides_of(arc).map(|side| order.sides.push(side));
            for (slot, partner, neighbour) in [(out, into, arc.1), (into, out, arc.0)] {
                order.partners[slot] = partner as u32;
                order.neighbours[slot] = neighbour;
                order.prices.as_flattened_mut()[slot] =
                    (instance.weights[neighbour as usize] / unit) as f32;
            }
        }
        order
    }

    #[inline]
    fn blocks(&self, side: Side) -> Range<usize> {
        self.sides.blocks(side.0)
    }

    #[inline]
    fn slots(&self, side: Side) -> Range<usize> {
        self.sides.slots(side.0)
    }

    /// The last predecessor or the first successor, in the side's view.
    #[inline]
    fn nearest(&self, side: Side) -> i32 {
        let lanes = (self.seen[self.blocks(side)].iter()).fold([ABSENT; LANES], |most, block| {
            std::array::from_fn(|lane| most[lane].max(block[lane]))
        });
        lanes.into_iter().fold(ABSENT, i32::max)
    }

    /// The weight of the neighbours that are at least this near.
    #[inline]
    fn price(&self, side: Side, from: i32) -> f32 {
        let mut sums = [0.0; LANES];
        for (seen, prices) in self.seen[self.blocks(side)]
            .iter()
            .zip(&self.prices[self.blocks(side)])
        {
            for lane in 0..LANES {
                sums[lane] += f32::from_bits(
                    prices[lane].to_bits() & u32::from(seen[lane] >= from).wrapping_neg(),
                );
            }
        }
        let halves: [f32; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
        (halves[0] + halves[2]) + (halves[1] + halves[3])
    }

    /// Gives a vertex a label, and tells its neighbours.
    #[inline]
    fn set_label(&mut self, vertex: u32, label: i32) {
        self.labels[vertex as usize] = label;
        for side in [0, 1].map(|side| Side(2 * vertex as usize + side)) {
            let slots = self.slots(side);
            let view = side.opposite().view(label);
            let seen = self.seen.as_flattened_mut();
            for &partner in &self.partners[slots] {
                seen[partner as usize] = view;
            }
        }
    }

    /// Puts a vertex with no neighbour on the wrong side next to the nearest one on this side.
    fn insert(&mut self, side: Side, run: &mut Run) {
        let room = |order: &Self| END - order.nearest(side) - order.nearest(side.opposite()) - 1;
        if room(self) < 1 {
            self.respread();
        }
        let view = self.nearest(side) + 1 + run.below((room(self) / NEARNESS) as u32) as i32;
        self.set_label((side.0 / 2) as u32, side.view(view));
    }

    fn respread(&mut self) {
        let mut kept: Vec<u32> = (0..self.labels.len() as u32).collect();
        kept.retain(|&vertex| self.labels[vertex as usize] != ABSENT);
        kept.sort_by_key(|&vertex| self.labels[vertex as usize]);
        self.spread(&kept);
    }

    /// Labels these vertices in this order, evenly.
    fn spread(&mut self, kept: &[u32]) {
        let gap = END / (kept.len() as i32 + 1);
        for (&vertex, rank) in kept.iter().zip(1..) {
            self.set_label(vertex, rank * gap);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::improve::{Goal, prune};
    use crate::network::Network;
    use crate::tests::oracle::{
        brute_force, close, is_solution, random_instance, removable_elements,
    };
    use taustar_model::deadline::Deadline;

    #[test]
    fn it_finds_solutions_and_mostly_the_optimum_with_weights_and_blackout() {
        let mut runs = 0;
        let mut optimal = 0;
        // These seeds give FVS with all cycles.
        for seed in (0..3000).step_by(6) {
            let mut instance = random_instance(seed, 12);
            instance.arcs.retain(|arc| arc.0 != arc.1);
            for weight in &mut instance.weights {
                *weight = weight.max(0.1);
            }
            let Some(best) = brute_force(&instance).filter(|best| !best.is_empty()) else {
                continue;
            };
            let goal = Goal {
                lower_bound: 0.0,
                seed,
                deadline: &Deadline::default(),
                use_time: false,
            };
            let found = anneal(
                &instance,
                &removable_elements(&instance),
                &mut Run::new(1.0, goal),
            );
            assert!(is_solution(&instance, &found), "seed {seed}");
            let cost = instance.cost(&prune(&Network::new(&instance), &found, &[], goal.deadline));
            runs += 1;
            optimal += usize::from(close(cost, instance.cost(&best), 1e-4));
        }
        assert!(
            runs > 400 && 100 * optimal >= 90 * runs,
            "{optimal} of {runs}"
        );
    }
}
