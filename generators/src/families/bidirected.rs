//! `bidirected`: an undirected graph with each edge as two arcs. Its FVS is a vertex cover.

use super::{BuiltIn, Plan, unordered_pair};
use crate::Graph;

fn both_ways(n: u32, edges: impl Iterator<Item = (u32, u32)>) -> Graph {
    Graph::new(n, edges.flat_map(|(u, v)| [(u, v), (v, u)]))
}

pub const FAMILY: BuiltIn = BuiltIn {
    name: "bidirected",
    summary: "each edge of an undirected base (gnm, cycle or grid) as two arcs",
    parameters: &["n", "base", "degree"],
    plan: |given| {
        let n = given.vertices(3)?;
        let size = f64::from(n);
        match given.choice("base", &["gnm", "cycle", "grid"])? {
            "cycle" => Plan::fixed(n, 2.0 * size, move || {
                both_ways(n, (0..n).map(|u| (u, (u + 1) % n)))
            }),
            "grid" => Plan::fixed(n, 4.0 * size, move || {
                let width = n.isqrt();
                let across = (1..n).filter(|v| v % width != 0).map(|v| (v - 1, v));
                both_ways(n, across.chain((width..n).map(|v| (v - width, v))))
            }),
            _ => {
                let degree =
                    given.number("degree", 0.0..=size - 1.0, Some(4f64.min(size - 1.0)))?;
                let edges = (degree * size / 2.0).round();
                let pairs = u64::from(n) * u64::from(n - 1) / 2;
                Plan::random(n, 2.0 * edges, move |random| {
                    let numbers = random.distinct(edges as u64, pairs);
                    both_ways(n, numbers.into_iter().map(unordered_pair))
                })
            }
        }
    },
};
