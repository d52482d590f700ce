//! `planted`: a hidden order with k arcs against it, each closing a cycle of its own.
//!
//! The cycles share no vertex, so with unit weights τ* and the optimum are k, for FVS and FES.

use super::{BuiltIn, Plan, product, unordered_pair};
use crate::{Graph, Removing};

pub const FAMILY: BuiltIn = BuiltIn {
    name: "planted",
    summary: "an acyclic graph plus k arcs that close disjoint cycles of length vertices: the optimum is k",
    parameters: &["n", "k", "degree", "length"],
    plan: |given| {
        let n = given.vertices(2)?;
        let k = given.whole("k", 0, n / 2, Some(n.div_ceil(10)))?;
        let most = f64::from(n - 1) / 2.0;
        let degree = given.number("degree", 0.0..=most, Some(most.min(4.0)))?;
        let forward = (degree * f64::from(n)).round();
        let longest = n / k.max(1);
        let length = given.whole("length", 2, longest, Some(longest.min(5)))?;
        let plan = Plan::random(n, forward + product(k, length), move |random| {
            let mut places: Vec<u32> = (0..n).collect();
            random.shuffle(&mut places);
            let mut arcs: Vec<_> = random
                .distinct(forward as u64, u64::from(n) * u64::from(n - 1) / 2)
                .into_iter()
                .map(unordered_pair)
                .collect();
            for cycle in places.chunks_exact_mut(length as usize).take(k as usize) {
                cycle.sort_unstable();
                arcs.extend(
                    cycle
                        .iter()
                        .copied()
                        .zip(cycle.iter().copied().cycle().skip(1)),
                );
            }
            random.shuffle(&mut places);
            for arc in arcs.iter_mut() {
                *arc = (places[arc.0 as usize], places[arc.1 as usize]);
            }
            arcs.sort_unstable();
            arcs.dedup();
            Graph::new(n, arcs)
        })?;
        Ok(plan
            .with_optimum(Removing::Vertices, k)
            .with_optimum(Removing::Arcs, k))
    },
};
