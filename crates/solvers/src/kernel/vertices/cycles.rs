//! The rules that look at cycles: those of Levy and Low, and of Lin and Jou, and two of ours.

use super::graph::{Graph, IN, OUT};
use crate::network::{Adjacency, component_numbers};

/// The search for a cycle without a chord gives up after this many vertices.
const CHORDLESS_BUDGET: usize = 40;

impl Graph<'_> {
    /// Every cycle through the vertex passes its only neighbour on this side. That one does as
    /// well if it is no dearer, and keeps the cycles counting if it is special where the vertex is.
    pub fn bypass(&mut self, vertex: u32, side: usize) -> bool {
        let only = self
            .neighbours_of(vertex, side)
            .iter()
            .next()
            .copied()
            .filter(|_| self.neighbours_of(vertex, side).len() == 1);
        let (v, Some(survivor)) = (vertex as usize, only) else {
            return false;
        };
        if self.weights[survivor as usize] > self.weights[v]
            || self.special[v] && !self.special[survivor as usize]
        {
            return false;
        }
        self.chosen[survivor as usize] |= self.chosen[v];
        for other in self.neighbours_of(vertex, 1 - side).clone() {
            self.link(1 - side, survivor, other);
        }
        self.isolate(vertex);
        true
    }

    pub fn drop_arcs_between_components(&mut self) {
        let one_way: Vec<_> = self
            .arcs()
            .filter(|&(tail, head)| !self.in_conflict(tail, OUT, head))
            .collect();
        let numbers =
            component_numbers(&Adjacency::forward(self.weights.len(), &one_way), |_| true);
        for (tail, head) in one_way
            .into_iter()
            .filter(|&(tail, head)| numbers[tail as usize] != numbers[head as usize])
        {
            self.unlink(OUT, tail, head);
        }
    }

    /// Whether each cycle over the arc between the two can skip the vertex and still count.
    pub fn has_shortcuts(&self, vertex: u32, side: usize, other: u32) -> bool {
        let skips = |&before: &u32| {
            self.neighbours_of(other, 1 - side).contains(&before)
                || self.in_conflict(vertex, 1 - side, before)
        };
        (!self.special[vertex as usize] || self.special[other as usize])
            && self.neighbours_of(vertex, 1 - side).iter().all(skips)
    }

    /// A solution that keeps `other` has removed the vertex and all else in conflict with `other`.
    /// Swapping the two is safe if the vertex then has no neighbour on one side, or none that
    /// `other` lacks.
    pub fn dominates(&self, vertex: u32, other: u32) -> bool {
        let v = vertex as usize;
        let o = other as usize;
        let shared = |side: usize| {
            self.neighbours_of(vertex, side)
                .iter()
                .all(|n| *n == other || self.neighbours_of(other, side).contains(n))
        };
        let gone = |side: usize| {
            self.neighbours_of(vertex, side)
                .iter()
                .all(|&n| n == other || self.in_conflict(other, side, n))
        };
        self.weights[o] <= self.weights[v]
            && match [shared(OUT), shared(IN)] {
                [true, true] if !self.special[v] || self.special[o] => true,
                [out, into] => out && gone(OUT) || into && gone(IN),
            }
    }

    /// A vertex whose every cycle passes a special one may as well be special.
    pub fn promote(&mut self) {
        let is_plain = |vertex: u32| !self.special[vertex as usize];
        let arcs: Vec<_> = self
            .arcs()
            .filter(|&(tail, head)| is_plain(tail) && is_plain(head))
            .collect();
        let numbers = component_numbers(&Adjacency::forward(self.weights.len(), &arcs), |_| true);
        self.special.fill(true);
        let on_cycles = arcs
            .iter()
            .filter(|&&(tail, head)| numbers[tail as usize] == numbers[head as usize]);
        on_cycles.for_each(|&(tail, _)| self.special[tail as usize] = false);
    }

    /// Whether each cycle over this one-way arc has among its vertices a shorter cycle that counts.
    /// `barred` is all 0, and is left so.
    pub fn lies_only_on_cycles_with_chords(
        &self,
        (tail, head): (u32, u32),
        barred: &mut [u32],
    ) -> bool {
        if !self.special[tail as usize] && !self.special[head as usize] {
            return false;
        }
        let mut walk = Walk {
            graph: self,
            goal: tail,
            barred,
            budget: CHORDLESS_BUDGET,
        };
        walk.bar(tail, OUT, true, 1);
        let may_close = walk.may_close_from(head);
        walk.bar(tail, OUT, true, -1);
        !may_close
    }
}

/// A depth-first search for a path without chords. Its depth is bounded by its budget.
struct Walk<'a> {
    graph: &'a Graph<'a>,
    goal: u32,
    /// Per vertex, the number of reasons why the path may not go there.
    barred: &'a mut [u32],
    budget: usize,
}

impl Walk<'_> {
    fn may_close_from(&mut self, vertex: u32) -> bool {
        let onward = self.graph.neighbours_of(vertex, OUT);
        if self.budget == 0 || onward.contains(&self.goal) {
            return true;
        }
        self.budget -= 1;
        self.barred[vertex as usize] += 1;
        self.bar(vertex, IN, true, 1);
        let next: Vec<u32> = onward
            .iter()
            .copied()
            .filter(|&next| self.barred[next as usize] == 0)
            .collect();
        // A path that reaches one of these later is a detour of one that goes there now.
        self.bar(vertex, OUT, false, 1);
        let may_close = next.into_iter().any(|next| self.may_close_from(next));
        self.bar(vertex, OUT, false, -1);
        self.bar(vertex, IN, true, -1);
        self.barred[vertex as usize] -= 1;
        may_close
    }

    /// Bars or frees a vertex's neighbours; with `must_count`, those with which a chord surely makes a cycle that counts.
    fn bar(&mut self, vertex: u32, side: usize, must_count: bool, change: i32) {
        let special = &self.graph.special;
        for &other in self.graph.neighbours_of(vertex, side) {
            if !must_count || special[vertex as usize] || special[other as usize] {
                self.barred[other as usize] =
                    self.barred[other as usize].wrapping_add_signed(change);
            }
        }
    }
}
