//! `layered`: like a circuit, with gates in layers and a few wires running back.

use super::{BuiltIn, Plan, product};
use crate::Graph;

pub const FAMILY: BuiltIn = BuiltIn {
    name: "layered",
    summary: "like a circuit: each vertex has degree inputs from the layer before, and feedback arcs run back",
    parameters: &["n", "layers", "degree", "feedback"],
    plan: |given| {
        let n = given.vertices(2)?;
        let layers = given.whole("layers", 2, n, Some(n.isqrt().max(2)))?;
        let degree = given.whole("degree", 1, n / layers, Some(2.min(n / layers)))?;
        let feedback = given.whole("feedback", 0, n, Some(n.div_ceil(10)))?;
        Plan::random(n, product(n, degree) + f64::from(feedback), move |random| {
            let start = |layer: u32| (u64::from(layer) * u64::from(n) / u64::from(layers)) as u32;
            let mut arcs = Vec::new();
            for layer in 1..layers {
                for gate in start(layer)..start(layer + 1) {
                    let inputs =
                        random.distinct(degree.into(), (start(layer) - start(layer - 1)).into());
                    arcs.extend(
                        inputs
                            .into_iter()
                            .map(|input| (start(layer - 1) + input as u32, gate)),
                    );
                }
            }
            for _ in 0..feedback {
                let layer = 1 + random.below(layers - 1);
                let tail = start(layer) + random.below(start(layer + 1) - start(layer));
                let head = random.below(start(layer));
                arcs.push((tail, head));
            }
            arcs.sort_unstable();
            arcs.dedup();
            Graph::new(n, arcs)
        })
    },
};
