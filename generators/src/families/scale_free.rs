//! `scale-free`: Barabási and Albert's preferential attachment, with random directions.

use super::{BuiltIn, Plan, product};
use crate::Graph;

pub const FAMILY: BuiltIn = BuiltIn {
    name: "scale-free",
    summary: "each new vertex links to degree older ones by preferential attachment, in random directions",
    parameters: &["n", "degree"],
    plan: |given| {
        let n = given.vertices(2)?;
        let degree = given.degree_below(n, 3)?;
        Plan::random(n, product(n, degree), move |random| {
            let mut arcs: Vec<(u32, u32)> = Vec::new();
            let mut linked_by = vec![0; n as usize];
            for new in 1..n {
                let older = arcs.len();
                while arcs.len() < older + degree.min(new) as usize {
                    let old = match new <= degree {
                        true => (arcs.len() - older) as u32,
                        false => <[u32; 2]>::from(arcs[random.below(older as u32) as usize])
                            [random.below(2) as usize],
                    };
                    if std::mem::replace(&mut linked_by[old as usize], new) != new {
                        arcs.push(random.orient(new, old));
                    }
                }
            }
            Graph::new(n, arcs)
        })
    },
};
