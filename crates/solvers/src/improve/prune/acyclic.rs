//! An acyclic part of a graph, which takes further arcs unless they close a cycle.
//!
//! It keeps a topological order, as Haeupler, Kavitha, Mathew, Sen and Tarjan do: for an arc against the order, the
//! descendants of its head and the ancestors of its tail are searched towards each other, and change places if they
//! never meet. Most arcs that close a cycle are refused without a search, by [`Landmarks`].

use std::collections::BinaryHeap;

use super::landmarks::Landmarks;
use crate::network::{Digraph, Direction, component_numbers};

const DESCENDANTS: usize = 0;
const ANCESTORS: usize = 1;

pub struct Acyclic<'a> {
    graph: &'a Digraph,
    is_absent: Vec<bool>,
    /// Rising along every arc that is present.
    places: Vec<u64>,
    /// The room between neighbours in the order when it is spread evenly.
    spacing: u64,
    /// A bit for each side that has reached the node.
    marks: Vec<u8>,
    /// Per side, the nodes reached and not yet searched from, the nearest first.
    waiting: [BinaryHeap<(u64, u32)>; 2],
    /// Per side, the nodes searched from, the nearest first.
    searched: [Vec<u32>; 2],
    landmarks: Landmarks,
}

impl<'a> Acyclic<'a> {
    /// The arcs that are not absent must form no cycle.
    pub fn new(graph: &'a Digraph, is_absent: Vec<bool>) -> Self {
        let spacing = u64::MAX / 4 / (graph.nodes() as u64 + 1);
        let ranks = component_numbers(&graph.into, |link| !is_absent[link.arc as usize]);
        Self {
            graph,
            is_absent,
            places: ranks
                .into_iter()
                .map(|rank| place_of(rank, spacing))
                .collect(),
            spacing,
            marks: vec![0; graph.nodes()],
            waiting: Default::default(),
            searched: Default::default(),
            landmarks: Landmarks::default(),
        }
    }

    /// Adds the arc unless it closes a cycle, and says whether it did.
    pub fn try_to_add(&mut self, arc: u32) -> bool {
        let (tail, head) = self.graph.ends[arc as usize];
        if self.places[tail as usize] >= self.places[head as usize] {
            if tail == head || self.landmarks.show_a_path(head, tail) {
                return false;
            }
            let meeting = self.search(head, tail);
            let reordered = meeting.is_none() && self.swap_sides();
            let work = self.clear_search();
            if let Some(node) = meeting {
                if self.landmarks.missed(node, work, self.graph) {
                    let order = self.spread_evenly();
                    self.landmarks.survey(self.graph, &self.is_absent, &order);
                }
                return false;
            }
            if !reordered {
                // Then there is room between any two nodes.
                self.spread_evenly();
                return self.try_to_add(arc);
            }
        }
        self.is_absent[arc as usize] = false;
        true
    }

    /// A node on a path from `head` to `tail`. The search ends when the two sides have passed each other.
    fn search(&mut self, head: u32, tail: u32) -> Option<u32> {
        self.reach(DESCENDANTS, head);
        self.reach(ANCESTORS, tail);
        let mut work = [0, 0];
        while self.next_place(DESCENDANTS) <= self.next_place(ANCESTORS) {
            let side = usize::from(work[ANCESTORS] < work[DESCENDANTS]);
            let (_, node) = self.waiting[side].pop()?;
            self.searched[side].push(node);
            let links = self.graph.links(node, Direction::BOTH[side]);
            work[side] += 1 + links.len();
            for link in links {
                if !self.is_absent[link.arc as usize] && self.reach(side, link.node) {
                    return Some(link.node);
                }
            }
        }
        None
    }

    /// Returns whether the other side has reached the node too.
    fn reach(&mut self, side: usize, node: u32) -> bool {
        let mark = &mut self.marks[node as usize];
        if *mark & (1 << side) == 0 {
            *mark |= 1 << side;
            let place = self.places[node as usize];
            // The heap gives its greatest key, and descendants are wanted from the least place on.
            let key = if side == DESCENDANTS { !place } else { place };
            self.waiting[side].push((key, node));
        }
        *mark == 1 << DESCENDANTS | 1 << ANCESTORS
    }

    /// The place of a side's next node; if it has none, the far end of the order.
    fn next_place(&self, side: usize) -> u64 {
        let key = self.waiting[side].peek().map_or(0, |&(key, _)| key);
        if side == DESCENDANTS { !key } else { key }
    }

    /// Moves the searched nodes to where the sides passed each other, the ancestors first. False if there is no room.
    fn swap_sides(&mut self) -> bool {
        let last_place = |side: usize| {
            self.searched[side]
                .last()
                .map(|&node| self.places[node as usize])
        };
        let after = self
            .next_place(ANCESTORS)
            .max(last_place(DESCENDANTS).unwrap_or(0));
        let before = self
            .next_place(DESCENDANTS)
            .min(last_place(ANCESTORS).unwrap_or(u64::MAX));
        let moved = (self.searched[DESCENDANTS].len() + self.searched[ANCESTORS].len()) as u64;
        let step = (before.saturating_sub(after) / (moved + 1)).min(self.spacing);
        if step == 0 {
            return false;
        }
        let nodes = self.searched[ANCESTORS]
            .iter()
            .rev()
            .chain(&self.searched[DESCENDANTS]);
        for (&node, rank) in nodes.zip(1..) {
            self.places[node as usize] = after + rank * step;
        }
        true
    }

    /// Returns how many nodes the search reached.
    fn clear_search(&mut self) -> usize {
        let waiting = self
            .waiting
            .iter_mut()
            .flat_map(|side| side.drain())
            .map(|(_, node)| node);
        let mut reached = 0;
        for node in waiting.chain(self.searched.iter_mut().flat_map(|side| side.drain(..))) {
            self.marks[node as usize] = 0;
            reached += 1;
        }
        reached
    }

    /// Returns the nodes in order.
    fn spread_evenly(&mut self) -> Vec<u32> {
        let mut order: Vec<(u64, u32)> = self.places.iter().copied().zip(0..).collect();
        order.sort_unstable();
        for (&(_, node), rank) in order.iter().zip(0..) {
            self.places[node as usize] = place_of(rank, self.spacing);
        }
        order.into_iter().map(|(_, node)| node).collect()
    }
}

/// Leaves room before the first node and after the last.
fn place_of(rank: u32, spacing: u64) -> u64 {
    u64::MAX / 4 + u64::from(rank) * spacing
}
