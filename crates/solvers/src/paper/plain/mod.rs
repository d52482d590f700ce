//! §3 and §5 as the paper states them, with no regard for speed.
//!
//! Both work on the internal form, in which every element is an arc: for FVS, each vertex has been split (§2). Where
//! the paper leaves a choice, they make the one that the fast versions make, so that the sets can be compared.

pub mod figure_1;
pub mod spheres;

use std::collections::BTreeSet;

use crate::network::{Adjacency, Counting, Demand, Network, component_numbers};

/// Some arcs of the network, and the nodes at their ends.
#[derive(Clone)]
pub struct Subgraph<'a> {
    network: &'a Network,
    arcs: Vec<u32>,
}

impl<'a> Subgraph<'a> {
    pub fn without(network: &'a Network, removed: &[u32]) -> Self {
        Self {
            network,
            arcs: (0..network.weights.len() as u32)
                .filter(|arc| !removed.contains(arc))
                .collect(),
        }
    }

    fn ends(&self, arc: u32) -> (u32, u32) {
        self.network.graph.ends[arc as usize]
    }

    fn nodes(&self) -> BTreeSet<u32> {
        self.arcs
            .iter()
            .flat_map(|&arc| <[u32; 2]>::from(self.ends(arc)))
            .collect()
    }

    /// The arcs that are not cut and have both ends among these nodes.
    fn induced(&self, holds: impl Fn(u32) -> bool, cut: &[u32]) -> Self {
        let stays =
            |&arc: &u32| holds(self.ends(arc).0) && holds(self.ends(arc).1) && !cut.contains(&arc);
        Self {
            arcs: self.arcs.iter().copied().filter(stays).collect(),
            ..*self
        }
    }

    /// Without the nodes that have no way in or no way out.
    fn trimmed(mut self) -> Self {
        loop {
            let (tails, heads): (BTreeSet<u32>, BTreeSet<u32>) =
                self.arcs.iter().map(|&arc| self.ends(arc)).unzip();
            if tails == heads {
                return self;
            }
            self = self.induced(|node| tails.contains(&node) && heads.contains(&node), &[]);
        }
    }

    /// The strongly connected components that hold a root or a pair (§4).
    fn components(&self) -> Vec<Self> {
        let ends: Vec<_> = self.arcs.iter().map(|&arc| self.ends(arc)).collect();
        let numbers = component_numbers(
            &Adjacency::forward(self.network.graph.nodes(), &ends),
            |_| true,
        );
        let present: BTreeSet<u32> = self
            .nodes()
            .into_iter()
            .map(|node| numbers[node as usize])
            .collect();
        let components = present
            .into_iter()
            .map(|number| self.induced(|node| numbers[node as usize] == number, &[]));
        components
            .filter(|component| !component.demands().is_empty())
            .collect()
    }

    fn demands(&self) -> Vec<Demand> {
        let nodes = self.nodes();
        let mut demands = self.network.demands.clone();
        demands.retain(|(source, sink)| nodes.contains(source) && nodes.contains(sink));
        demands.sort_by_key(|&(source, _)| source);
        demands
    }

    /// A pair of `separate` may be cut from either end.
    fn orientations(&self, (source, sink): Demand) -> Vec<Demand> {
        if self.network.counting == Counting::Pairs {
            vec![(source, sink), (sink, source)]
        } else {
            vec![(source, sink)]
        }
    }
}
