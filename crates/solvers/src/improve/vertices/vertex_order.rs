//! Annealing for FVS on a topological order of the kept vertices.
//!
//! A move puts a removed vertex back and evicts enough to break the cycles that it closes. The
//! quick move is Galinier, Lemamou and Bouzidi's: it evicts the neighbours on the wrong side of the
//! order. The thorough move follows the cycles themselves, and evicts their cheapest cut across the
//! order. On sparse graphs the order alone is too rigid, and the thorough move does the work.

use super::slots::{NOWHERE, Slots};
use crate::improve::anneal::{Cooling, Neighbours, Run, Tracked, kept_in_order, standard_sweeps};
use crate::network::Digraph;
use taustar_model::instance::{Instance, flags};
use taustar_model::numeric::TOLERANCE;

/// The first and last temperature, in weights of a removed vertex.
const HOT: f64 = 0.29;
const COLD: f64 = 0.11;
/// Added to the progress, so that the first estimate of a run's turns is a number.
const HEAD_START: f64 = 1e-3;
/// The clock is read after about this many arcs have been looked at.
const WORK_PER_STEP: usize = 8000;
/// With fewer turns than this for each removed vertex, a run stays colder in proportion: it could
/// not undo the damage of heating.
const TURNS_TO_RECOVER: f64 = 1500.0;
const THOROUGH_WORK_PER_QUICK: usize = 25;
/// A refused vertex sits out some turns, the more the dearer its cut was, up to this many.
const LONGEST_REST: f64 = 20.0;

struct Annealer<'a> {
    weights: &'a [f64],
    /// Successors and predecessors; the two swap whenever the order is turned around.
    sides: [Neighbours; 2],
    order: Slots,
    removed: Vec<u32>,
    /// Per vertex, how many more turns it sits out.
    rests: Vec<u8>,
    record: Tracked<bool>,
    /// The number of arcs looked at.
    work: usize,
    /// A bit for each place, all clear between moves.
    marks: Vec<u64>,
    /// The places that the vertex in hand reaches, rising.
    reached: Vec<u32>,
    /// For a place on a cycle, the last place that it has an arc to on such a cycle; else 0.
    furthest: Vec<u32>,
    cut_changes: Vec<f64>,
    evicted: Vec<u32>,
}

/// The best set seen, from a solution of an instance without loops in which all cycles count.
pub fn anneal(instance: &Instance, set: &[u32], run: &mut Run) -> Vec<u32> {
    let mut annealer = Annealer::new(instance, set);
    let cooling = Cooling::new(instance, set, HOT, COLD);
    let size = instance.vertices + instance.arcs.len();
    let standard_work = 4.0 * standard_sweeps(instance) * size as f64;
    let mut turns = 0;
    let mut turned_at = 0;
    while let Some(progress) = run.progress(
        annealer.work as f64,
        standard_work,
        annealer.record.best_cost,
    ) {
        let turns_each = turns as f64 / (progress + HEAD_START) / annealer.removed.len() as f64;
        let temperature = cooling.at(progress) * (turns_each / TURNS_TO_RECOVER).clamp(0.1, 1.0);
        let before = annealer.work;
        while annealer.work - before < size.min(WORK_PER_STEP) && !annealer.removed.is_empty() {
            turns += 1;
            annealer.thorough_move(turns % annealer.removed.len(), temperature, run);
        }
        let quick_until = annealer.work + (annealer.work - before) / THOROUGH_WORK_PER_QUICK;
        while annealer.work < quick_until {
            annealer.quick_move(
                run.below(annealer.removed.len() as u32) as usize,
                temperature,
                run,
            );
        }
        if annealer.removed.is_empty() {
            break;
        }
        if annealer.work - turned_at > 8 * size {
            annealer.sides.swap(0, 1);
            annealer.order.turn_around();
            turned_at = annealer.work;
        }
    }
    annealer.record.best_set()
}

impl<'a> Annealer<'a> {
    fn new(instance: &'a Instance, set: &[u32]) -> Self {
        let graph = Digraph::new(instance.vertices, instance.arcs.clone());
        let sides = [&graph.out, &graph.into].map(Neighbours::new);
        let is_removed = flags(instance.vertices, set);
        let order = Slots::new(instance.vertices, &kept_in_order(&graph, &is_removed));
        Self {
            weights: &instance.weights,
            sides,
            removed: set.to_vec(),
            rests: vec![0; instance.vertices],
            record: Tracked::new(is_removed, instance.cost(set)),
            work: 0,
            marks: vec![0; order.end() as usize / 64 + 1],
            reached: Vec::new(),
            furthest: vec![0; order.end() as usize + 1],
            cut_changes: vec![0.0; order.end() as usize + 2],
            evicted: Vec::new(),
            order,
        }
    }

    /// The places of the last predecessor and of the first successor.
    #[inline]
    fn slack(&self, vertex: u32) -> (u32, u32) {
        let [successors, predecessors] = [0, 1].map(|side| {
            self.sides[side]
                .of(vertex)
                .iter()
                .map(|&other| self.order.place(other))
        });
        let last = predecessors.fold(NOWHERE, u32::max);
        // Subtracting 1 turns NOWHERE into the greatest number, so removed successors do not count.
        let before_first = successors
            .map(|place| place.wrapping_sub(1))
            .fold(self.order.end() - 1, u32::min);
        (last, before_first + 1)
    }

    #[inline]
    fn quick_move(&mut self, at: usize, temperature: f64, run: &mut Run) {
        self.work += 8;
        let Some(&vertex) = self.removed.get(at) else {
            return;
        };
        let (last, first) = self.slack(vertex);
        let neighbours = self.sides[run.below(2) as usize].of(vertex);
        self.work += 2 * neighbours.len();
        let conflicts = neighbours
            .iter()
            .copied()
            .filter(|&other| (first..=last).contains(&self.order.place(other)));
        let price: f64 = conflicts
            .clone()
            .map(|other| self.weights[other as usize])
            .sum();
        if run.accepts(price - self.weights[vertex as usize], temperature) {
            self.evicted.clear();
            self.evicted.extend(conflicts);
            self.swap_in(at, run);
        }
    }

    fn thorough_move(&mut self, at: usize, temperature: f64, run: &mut Run) {
        let vertex = self.removed[at];
        if let Some(left) = self.rests[vertex as usize].checked_sub(1) {
            self.rests[vertex as usize] = left;
            self.work += 1;
            return;
        }
        let last = self.slack(vertex).0;
        let weight = self.weights[vertex as usize];
        self.reach(vertex, last);
        self.find_cheapest_cut(vertex, last, 2.0 * weight + 40.0 * temperature, run);
        let price: f64 = self
            .evicted
            .iter()
            .map(|&other| self.weights[other as usize])
            .sum();
        if run.accepts(price - weight, temperature) {
            self.swap_in(at, run);
        } else {
            self.rests[vertex as usize] = (price / weight - 1.0).powi(2).min(LONGEST_REST) as u8;
        }
    }

    /// Lists the places up to `last` that the vertex reaches. Arcs lead to later places, so one
    /// scan of the marks finds them all in order.
    fn reach(&mut self, vertex: u32, last: u32) {
        self.reached.clear();
        let mut from = vertex;
        let mut word = 0;
        loop {
            let successors = self.sides[0].of(from);
            self.work += 4 + successors.len();
            for &successor in successors {
                let place = self.order.place(successor);
                self.marks[place as usize / 64] |=
                    u64::from(place.wrapping_sub(1) < last) << (place % 64);
            }
            let Some(skipped) = self.marks[word..=last as usize / 64]
                .iter()
                .position(|&bits| bits != 0)
            else {
                return;
            };
            word += skipped;
            let place = 64 * word as u32 + self.marks[word].trailing_zeros();
            self.marks[word] &= self.marks[word] - 1;
            self.reached.push(place);
            from = self.order.vertex_at(place);
        }
    }

    /// Sets `evicted` to the cheapest cut of the vertex's cycles at some gap in the order: the
    /// tails of the arcs that cross the gap, and the vertex's own successors beyond it.
    /// No vertex is priced above `ceiling`, so that sums stay finite.
    fn find_cheapest_cut(&mut self, vertex: u32, last: u32, ceiling: f64, run: &mut Run) {
        // The vertex itself stands at `goal`, after its predecessors. Going backwards, keep the reached places
        // that lead there.
        let goal = last + 1;
        for &other in self.sides[1].of(vertex) {
            self.furthest[self.order.place(other) as usize] = goal;
        }
        self.furthest[NOWHERE as usize] = 0;
        let mut on_cycles = self.reached.len();
        for index in (0..self.reached.len()).rev() {
            let place = self.reached[index];
            let onward = self.sides[0]
                .of(self.order.vertex_at(place))
                .iter()
                .map(|&other| self.order.place(other));
            self.work += 2 + onward.len();
            let furthest = onward
                .map(|next| {
                    if self.furthest[next as usize] > 0 {
                        next
                    } else {
                        0
                    }
                })
                .fold(self.furthest[place as usize], u32::max);
            self.furthest[place as usize] = furthest;
            self.reached[on_cycles - 1] = place;
            on_cycles -= usize::from(furthest > 0);
        }
        let on_cycles = &self.reached[on_cycles..];
        let successors = self.sides[0]
            .of(vertex)
            .iter()
            .map(|&other| self.order.place(other))
            .filter(|&place| self.furthest[place as usize] > 0);
        let successors = successors.filter(|place| on_cycles.binary_search(place).is_ok());
        let price = |place: u32| self.weights[self.order.vertex_at(place) as usize].min(ceiling);

        // Sweep the gap forwards. A vertex is in the cut from its own place until that of its furthest successor.
        let mut cut = 0.0;
        for place in successors.clone() {
            cut += price(place);
            self.cut_changes[place as usize] -= price(place);
        }
        // The gap is just after the place `gap`.
        let mut least = cut;
        let mut gap = NOWHERE;
        let mut ties = 1;
        for &place in on_cycles {
            cut += price(place) + std::mem::take(&mut self.cut_changes[place as usize]);
            self.cut_changes[self.furthest[place as usize] as usize] -= price(place);
            if cut <= least * (1.0 + TOLERANCE) {
                ties = if cut < least * (1.0 - TOLERANCE) {
                    1
                } else {
                    ties + 1
                };
                least = cut;
                // Each of the equally cheap gaps is as likely to be kept.
                if run.below(ties) == 0 {
                    gap = place;
                }
            }
        }
        let tails = on_cycles
            .iter()
            .copied()
            .filter(|&place| place <= gap && self.furthest[place as usize] > gap);
        self.evicted.clear();
        self.evicted.extend(
            tails
                .chain(successors.filter(|&place| place > gap))
                .map(|place| self.order.vertex_at(place)),
        );

        // Leave the buffers clear for the next move.
        self.cut_changes[goal as usize] = 0.0;
        for &place in on_cycles {
            self.furthest[place as usize] = 0;
        }
        for &other in self.sides[1].of(vertex) {
            self.furthest[self.order.place(other) as usize] = 0;
        }
    }

    /// Evicts `evicted`, and puts the removed vertex at this index into the order.
    fn swap_in(&mut self, at: usize, run: &mut Run) {
        let vertex = self.removed[at];
        let mut change = -self.weights[vertex as usize];
        for &other in &self.evicted {
            self.order.remove(other);
            self.record.set(other, true);
            self.removed.push(other);
            change += self.weights[other as usize];
        }
        self.removed.swap_remove(at);
        let (last, first) = self.slack(vertex);
        if last < first {
            self.order
                .insert_after(last + run.below(first - last), vertex);
        } else {
            self.reach(vertex, last);
            self.order.insert_before_moved(vertex, &self.reached, last);
            self.work += (last - first) as usize / 2;
        }
        self.record.set(vertex, false);
        self.record.pay(change);
    }
}
