//! A whole tree of shortest paths, for the methods that need every distance.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Digraph, Direction, NONE};

pub struct PathTree {
    /// Infinite where a node is not reached.
    pub distances: Vec<f64>,
    /// `NONE` at the roots.
    pub entered_by: Vec<u32>,
    /// The nodes reached, nearest first.
    pub order: Vec<u32>,
}

impl PathTree {
    /// An arc of infinite length is absent.
    pub fn new(graph: &Digraph, roots: &[u32], direction: Direction, lengths: &[f64]) -> Self {
        let nodes = graph.nodes();
        let mut tree = Self {
            distances: vec![f64::INFINITY; nodes],
            entered_by: vec![NONE; nodes],
            order: Vec::with_capacity(nodes),
        };
        // The bits of non-negative floats are ordered as the floats are.
        let mut frontier: BinaryHeap<_> = roots.iter().map(|&root| Reverse((0, root))).collect();
        for &root in roots {
            tree.distances[root as usize] = 0.0;
        }
        while let Some(Reverse((bits, node))) = frontier.pop() {
            let distance = f64::from_bits(bits);
            if distance > tree.distances[node as usize] {
                continue;
            }
            tree.order.push(node);
            for link in graph.links(node, direction) {
                let further = distance + lengths[link.arc as usize];
                if further < tree.distances[link.node as usize] {
                    tree.distances[link.node as usize] = further;
                    tree.entered_by[link.node as usize] = link.arc;
                    frontier.push(Reverse((further.to_bits(), link.node)));
                }
            }
        }
        tree
    }

    /// In a tree that follows the arcs, those from a node back to its root.
    pub fn arcs_back_from(&self, graph: &Digraph, node: u32) -> Vec<u32> {
        let entering = |node: u32| Some(self.entered_by[node as usize]).filter(|&arc| arc != NONE);
        std::iter::successors(entering(node), |&arc| entering(graph.ends[arc as usize].0)).collect()
    }
}
