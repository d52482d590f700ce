//! Quick proofs that one node of a growing acyclic graph reaches another: by way of one of a few busy nodes.
//!
//! Arcs are only ever added, so an old survey misses paths but never shows a wrong one.

use crate::network::{Digraph, Direction};

/// A cache line of bits for each node and direction.
const WORDS: usize = 8;
const LANDMARKS: usize = 64 * WORDS;

type Bits = [u64; WORDS];

#[derive(Default)]
pub struct Landmarks {
    /// Per direction and node, the landmarks that it leads to. Empty before the first survey.
    leads_to: [Vec<Bits>; 2],
    /// Nodes on the paths that were missed since the last survey.
    candidates: Vec<u32>,
    wasted_work: usize,
    /// The landmarks of earlier surveys, the latest first.
    chosen: Vec<u32>,
}

impl Landmarks {
    pub fn show_a_path(&self, from: u32, to: u32) -> bool {
        let [onward, back] = &self.leads_to;
        !onward.is_empty()
            && onward[from as usize]
                .iter()
                .zip(&back[to as usize])
                .any(|(a, b)| a & b != 0)
    }

    /// Notes a path through `node` that took `work` to find. Returns whether such work has paid for a new survey.
    pub fn missed(&mut self, node: u32, work: usize, graph: &Digraph) -> bool {
        self.candidates.push(node);
        self.wasted_work += work;
        self.wasted_work > (graph.nodes() + graph.ends.len()) / 2 + 100 * LANDMARKS
    }

    /// `order` must be topological.
    pub fn survey(&mut self, graph: &Digraph, is_absent: &[bool], order: &[u32]) {
        let wanted = LANDMARKS - self.chosen.len() / 2;
        let fresh = self
            .candidates
            .iter()
            .step_by(self.candidates.len().div_ceil(wanted));
        self.chosen = fresh.chain(&self.chosen).copied().take(LANDMARKS).collect();
        self.candidates = Vec::new();
        self.wasted_work = 0;
        for (direction, leads_to) in Direction::BOTH.into_iter().zip(&mut self.leads_to) {
            leads_to.clear();
            leads_to.resize(graph.nodes(), [0; WORDS]);
            for (&node, bit) in self.chosen.iter().zip(0..) {
                leads_to[node as usize][bit / 64] |= 1 << (bit % 64);
            }
            let inherit = |&node: &u32| {
                for link in graph
                    .links(node, direction)
                    .iter()
                    .filter(|link| !is_absent[link.arc as usize])
                {
                    let far = leads_to[link.node as usize];
                    for (own, far) in leads_to[node as usize].iter_mut().zip(far) {
                        *own |= far;
                    }
                }
            };
            match direction {
                Direction::Forward => order.iter().rev().for_each(inherit),
                Direction::Backward => order.iter().for_each(inherit),
            }
        }
    }
}
