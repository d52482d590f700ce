//! §3.1, Figure 1 and §4, with H built in full.
//!
//! It departs from the text as the fast version does: φ is capped at 1, weights are divided by the least, B is split
//! into components only now and then, and X_g holds only the vertices at distance g.

use std::collections::{BTreeSet, VecDeque};

use taustar_model::numeric::{PRODUCT_ROUNDING, at_most, sum};

use super::Subgraph;
use crate::method::RoundingInput;
use crate::network::Demand;

use crate::paper::mu::allowance;
use crate::paper::seymour::{SPLIT_AFTER, SPLIT_BELOW};

/// The set, in rising order.
pub fn round(input: &RoundingInput) -> Vec<u32> {
    let n = input.removable();
    // §3.1: drop what is under 1/2n and double the rest; then round up to a multiple of 1/2n.
    let doubled = input.lengths().into_iter().map(|x| {
        if at_most(1.0, x * 2.0 * n) {
            2.0 * x
        } else {
            0.0
        }
    });
    let mut chains: Vec<usize> = doubled
        .map(|x| (x * 2.0 * n * (1.0 - PRODUCT_ROUNDING)).ceil().min(2.0 * n) as usize)
        .collect();
    chains.resize(input.network.weights.len(), 0);
    // μ expects weights of at least 1.
    let in_h = input
        .weights()
        .iter()
        .zip(&chains)
        .filter(|&(&weight, &chain)| chain > 0 && weight > 0.0);
    let unit = in_h
        .map(|(&weight, _)| weight)
        .fold(f64::INFINITY, f64::min);
    let weights = input
        .network
        .weights
        .iter()
        .map(|weight| weight / unit)
        .collect();

    let mut algorithm = Algorithm {
        chains,
        weights,
        g: 2 * n as usize,
        set: input.lighter_than(0.0),
    };
    algorithm.solve(&Subgraph::without(input.network, &algorithm.set));
    algorithm.set.sort_unstable();
    algorithm.set
}

struct Algorithm {
    /// Per arc of the network: 2n·φ, and w.
    chains: Vec<usize>,
    weights: Vec<f64>,
    g: usize,
    set: Vec<u32>,
}

/// A vertex of H. Each node of the network is one too, but has no weight and adds no length: it stands for the arcs
/// that bypassing it would add.
struct Vertex {
    /// The element whose chain it is on.
    element: Option<u32>,
    weight: f64,
    successors: Vec<usize>,
}

impl Algorithm {
    /// §3.2 and §4: cut a separator at a root of each component, and go on in A and in B.
    fn solve(&mut self, graph: &Subgraph) {
        for component in graph.components() {
            let mut b = component.clone();
            for demand in component.demands() {
                if !b.demands().contains(&demand) {
                    continue;
                }
                let h = self.equalise(&b);
                let (a, x) = b
                    .orientations(demand)
                    .into_iter()
                    .find_map(|ends| separator(&h, ends, self.g))
                    .expect("Theorem 3");
                let cut: Vec<u32> = x.iter().filter_map(|&vertex| h[vertex].element).collect();
                self.set.extend(&cut);
                self.solve(&b.induced(|node| a.contains(&(node as usize)), &cut));
                b = b
                    .induced(|node| !a.contains(&(node as usize)), &cut)
                    .trimmed();
                // The bound does not need B to be strongly connected, so it is split only now and then.
                let gone = (component.arcs.len() - b.arcs.len()) as f64;
                if gone >= SPLIT_AFTER * component.arcs.len() as f64
                    || self.weight(&b) < SPLIT_BELOW * self.weight(&component)
                {
                    self.solve(&b);
                    break;
                }
            }
        }
    }

    /// §3.1: each element becomes a chain of 2n·φ vertices of its weight.
    fn equalise(&self, graph: &Subgraph) -> Vec<Vertex> {
        let node = |_| Vertex {
            element: None,
            weight: 0.0,
            successors: Vec::new(),
        };
        let mut h: Vec<Vertex> = (0..graph.network.graph.nodes()).map(node).collect();
        for &arc in &graph.arcs {
            let mut last = graph.ends(arc).0 as usize;
            for _ in 0..self.chains[arc as usize] {
                let next = h.len();
                h.push(Vertex {
                    element: Some(arc),
                    weight: self.weights[arc as usize],
                    successors: Vec::new(),
                });
                h[last].successors.push(next);
                last = next;
            }
            h[last].successors.push(graph.ends(arc).1 as usize);
        }
        h
    }

    fn weight(&self, graph: &Subgraph) -> f64 {
        sum(self.equalise(graph).iter().map(|vertex| vertex.weight))
    }
}

/// Figure 1. Returns A and X. For a pair, the layers end where `target` is reached.
fn separator(
    h: &[Vertex],
    (v0, target): Demand,
    g: usize,
) -> Option<(BTreeSet<usize>, BTreeSet<usize>)> {
    let dist = distances(h, v0 as usize);
    let w = |vertices: &BTreeSet<usize>| sum(vertices.iter().map(|&vertex| h[vertex].weight));
    let those = |test: &dyn Fn(usize) -> bool| {
        (0..h.len())
            .filter(|&u| test(dist[u]))
            .collect::<BTreeSet<_>>()
    };
    let last = if v0 == target {
        g
    } else {
        g.min(dist[target as usize])
    };
    for i in 1..=last {
        let a = those(&|j| j < i);
        let x = those(&|j| j == i);
        let b = those(&|j| j > i);
        // until w(X) ≤ μ(w(V(H))/g) − μ(w(A)/g) − μ(w(B)/g)
        if at_most(
            w(&x),
            allowance(w(&a) / g as f64, w(&x) / g as f64, w(&b) / g as f64).max(0.0),
        ) {
            return Some((a, x));
        }
    }
    None
}

/// The number of chain vertices on a shortest path to each vertex.
fn distances(h: &[Vertex], v0: usize) -> Vec<usize> {
    let mut dist = vec![usize::MAX; h.len()];
    dist[v0] = 0;
    let mut queue = VecDeque::from([v0]);
    while let Some(u) = queue.pop_front() {
        for &v in &h[u].successors {
            let through_u = dist[u] + usize::from(h[v].element.is_some());
            if through_u < dist[v] {
                dist[v] = through_u;
                queue.push_back(v);
            }
        }
    }
    dist
}
