//! `far-pairs`: Garg, Vazirani and Yannakakis's gap for undirected multicut.
//!
//! Length 1/distance on each edge is a cover. A multicut leaves no part with more than half of the vertices, and in an
//! expander that costs a share of all the edges. So the gap is Ω(distance), which is Ω(log k).

use std::collections::VecDeque;

use super::{BuiltIn, Plan, product};
use crate::Graph;
use crate::random::Random;

/// The pairs are about n²/2.
const MAX_VERTICES: u32 = 2048;

pub const FAMILY: BuiltIn = BuiltIn {
    name: "far-pairs",
    summary: "for undirected-multicut: a cycle with random matchings, and all pairs at least distance apart",
    parameters: &["n", "degree", "distance"],
    plan: |given| {
        let n = given.whole("n", 4, MAX_VERTICES, None)?;
        let degree = given.whole("degree", 3, n - 1, Some(3))?;
        let distance = given.whole("distance", 1, n, Some(usual_distance(n, degree)))?;
        let plan = Plan::random(n, product(n, degree) / 2.0, move |random| {
            let mut graph = Graph::new(n, edges(n, degree, random));
            graph.pairs = far_pairs(&graph, distance);
            graph
        })?;
        Ok(Plan {
            is_undirected: true,
            ..plan
        })
    },
};

/// The greatest at which fewer steps cannot reach more than half of the vertices.
fn usual_distance(n: u32, degree: u32) -> u32 {
    let mut distance = 1;
    let mut reached = 1;
    let mut next = degree;
    while 2 * (reached + next) <= n {
        distance += 1;
        reached += next;
        next *= degree - 1;
    }
    distance
}

fn edges(n: u32, degree: u32, random: &mut Random) -> Vec<(u32, u32)> {
    let mut edges: Vec<_> = (0..n).map(|u| (u, (u + 1) % n)).collect();
    let mut vertices: Vec<_> = (0..n).collect();
    for _ in 2..degree {
        random.shuffle(&mut vertices);
        edges.extend(vertices.chunks_exact(2).map(|ends| (ends[0], ends[1])));
    }
    for edge in edges.iter_mut() {
        *edge = (edge.0.min(edge.1), edge.0.max(edge.1));
    }
    edges.sort_unstable();
    edges.dedup();
    edges
}

fn far_pairs(graph: &Graph, distance: u32) -> Vec<(u32, u32)> {
    let mut neighbours = vec![Vec::new(); graph.vertices];
    for &(u, v) in &graph.arcs {
        neighbours[u as usize].push(v);
        neighbours[v as usize].push(u);
    }
    let mut pairs = Vec::new();
    for source in 0..graph.vertices as u32 {
        let mut steps = vec![u32::MAX; graph.vertices];
        let mut queue = VecDeque::from([source]);
        steps[source as usize] = 0;
        while let Some(vertex) = queue.pop_front() {
            for &next in &neighbours[vertex as usize] {
                if steps[next as usize] == u32::MAX {
                    steps[next as usize] = steps[vertex as usize] + 1;
                    queue.push_back(next);
                }
            }
        }
        let sinks =
            (source + 1..graph.vertices as u32).filter(|&sink| steps[sink as usize] >= distance);
        pairs.extend(sinks.map(|sink| (source, sink)));
    }
    pairs
}
