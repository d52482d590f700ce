//! `heavy-wheel`: the pattern of the hunts' winners.
//!
//! The rim is a cycle of k heavy vertices, and each forms a 2-cycle with a hub of weight 1. Packing 1/k on each 2-cycle
//! and the rest on the rim shows that the only optimal cover is 1/k on the rim and 1 − 1/k on the hub. So τ* is about
//! one heavy vertex, and a rounding that takes each root in turn pays for k of them, unless the hub comes early.

use super::{BuiltIn, Plan};
use crate::{Graph, Removing};

pub const FAMILY: BuiltIn = BuiltIn {
    name: "heavy-wheel",
    summary: "a cycle of n − 1 vertices that weigh heavy, each in a 2-cycle with a hub that weighs 1: a worst case",
    parameters: &["n", "heavy", "hub"],
    plan: |given| {
        let n = given.vertices(4)?;
        let heavy = f64::from(given.whole("heavy", 1, 1_000_000_000, Some(100))?);
        // A default is not read, so that it stays out of the instance's name.
        let hub = if given.has("hub") {
            given.whole("hub", 0, n - 1, None)?
        } else {
            n - 1
        };
        let plan = Plan::fixed(n, 3.0 * f64::from(n - 1), move || wheel(n, hub, heavy))?;
        Ok(plan.with_optimum(Removing::Vertices, heavy + 1.0))
    },
};

fn wheel(n: u32, hub: u32, heavy: f64) -> Graph {
    let rim: Vec<u32> = (0..n).filter(|&vertex| vertex != hub).collect();
    let steps = rim.iter().zip(rim.iter().cycle().skip(1));
    let arcs = steps.flat_map(|(&vertex, &next)| [(vertex, next), (vertex, hub), (hub, vertex)]);
    let mut weights = vec![heavy; n as usize];
    weights[hub as usize] = 1.0;
    Graph {
        vertex_weights: Some(weights),
        ..Graph::new(n, arcs)
    }
}
