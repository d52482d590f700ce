//! `heavy-wheel`: the pattern of the hunts' winners.
//!
//! The rim is a cycle of k heavy vertices, and each forms a 2-cycle with a hub of weight 1. Packing 1/k on each 2-cycle
//! and the rest on the rim shows that the only optimal cover is 1/k on the rim and 1 − 1/k on the hub. So τ* is about
//! one heavy vertex, and a rounding that takes each root in turn pays for k of them.

use super::{BuiltIn, Plan};
use crate::Graph;

pub const FAMILY: BuiltIn = BuiltIn {
    name: "heavy-wheel",
    summary: "a cycle of n − 1 vertices that weigh heavy, each in a 2-cycle with a hub that weighs 1: a worst case",
    parameters: &["n", "heavy"],
    plan: |given| {
        let n = given.vertices(4)?;
        let hub = n - 1;
        let heavy = f64::from(given.whole("heavy", 1, 1_000_000_000, Some(100))?);
        Plan::fixed(n, 3.0 * f64::from(hub), move || {
            let mut graph = Graph::new(
                n,
                (0..hub).flat_map(|u| [(u, (u + 1) % hub), (u, hub), (hub, u)]),
            );
            graph.vertex_weights =
                Some((0..n).map(|u| if u == hub { 1.0 } else { heavy }).collect());
            graph
        })
    },
};
