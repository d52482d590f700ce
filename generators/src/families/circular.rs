//! `circular`: a circular network (§2 of the paper), for `multicut`.

use super::uniform::gnm;
use super::{BuiltIn, Plan, product};

pub const FAMILY: BuiltIn = BuiltIn {
    name: "circular",
    summary: "a circular network: gnm on n vertices, and pairs sources and sinks with degree arcs each",
    parameters: &["n", "pairs", "degree"],
    plan: |given| {
        let n = given.vertices(2)?;
        let pairs = given.whole("pairs", 1, 10 * n, Some(n.div_ceil(10)))?;
        let degree = given.degree_below(n, 3)?;
        Plan::random(
            n + 2 * pairs,
            product(n + 2 * pairs, degree) + f64::from(pairs),
            move |random| {
                let mut graph = gnm(n, u64::from(n) * u64::from(degree), random);
                graph.vertices += 2 * pairs as usize;
                graph.pairs = (0..pairs)
                    .map(|pair| (n + 2 * pair, n + 2 * pair + 1))
                    .collect();
                for &(source, sink) in &graph.pairs {
                    for head in random.distinct(degree.into(), n.into()) {
                        graph.arcs.push((source, head as u32));
                    }
                    for tail in random.distinct(degree.into(), n.into()) {
                        graph.arcs.push((tail as u32, sink));
                    }
                    graph.arcs.push((sink, source));
                }
                graph
            },
        )
    },
};
