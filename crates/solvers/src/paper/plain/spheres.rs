//! §5.2 and §5.3, with every distance, cut and volume worked out afresh.

use std::collections::BTreeSet;

use taustar_model::numeric::{at_most, sum};

use super::Subgraph;
use crate::method::RoundingInput;
use crate::network::Demand;

/// The set, in rising order.
pub fn round(input: &RoundingInput) -> Vec<u32> {
    let mut d = input.lengths();
    d.resize(input.network.weights.len(), 0.0);
    let mut algorithm = Algorithm {
        c: &input.network.weights,
        d,
        set: input.lighter_than(0.0),
    };
    algorithm.solve(&Subgraph::without(input.network, &algorithm.set));
    algorithm.set.sort_unstable();
    algorithm.set
}

struct Algorithm<'a> {
    /// Per arc of the network: its capacity and its length.
    c: &'a [f64],
    d: Vec<f64>,
    set: Vec<u32>,
}

struct Sphere {
    nodes: BTreeSet<u32>,
    cut: Vec<u32>,
}

impl Algorithm<'_> {
    /// §5.3: while more than (k−1)/2 pairs are left, cut off a sphere with at most that many; then recurse.
    fn solve(&mut self, graph: &Subgraph) {
        for network in graph.components() {
            let k = network.demands().len() as f64;
            let seed = sum(network
                .arcs
                .iter()
                .map(|&e| self.volume(e, self.d[e as usize])))
                / k;
            let epsilon = 2.005 * (k + 1.0).ln();
            let mut rest = network.clone();
            while rest.demands().len() as f64 > (k - 1.0) / 2.0 {
                let starts = rest
                    .orientations(rest.demands()[0])
                    .into_iter()
                    .flat_map(|(s, t)| [((s, t), false), ((t, s), true)]);
                let has_few_pairs = |(sphere, (_, far)): &(Sphere, Demand)| {
                    let inside = |(s, t): &&Demand| {
                        sphere.nodes.contains(s) && sphere.nodes.contains(t) && t != far
                    };
                    rest.demands().iter().filter(inside).count() as f64 <= (k - 1.0) / 2.0
                };
                let spheres = starts.filter_map(|(ends, reversed)| {
                    Some((self.grow(&rest, ends, reversed, seed, epsilon)?, ends))
                });
                let (sphere, _) = spheres.into_iter().find(has_few_pairs).expect("Lemma 5");
                self.set.extend(&sphere.cut);
                self.solve(&rest.induced(|node| sphere.nodes.contains(&node), &sphere.cut));
                rest = rest
                    .induced(|node| !sphere.nodes.contains(&node), &sphere.cut)
                    .trimmed();
            }
            self.solve(&rest);
        }
    }

    /// §5.2: the first sphere around `source` whose cut is at most ε times its weight, if that leaves `sink` out.
    fn grow(
        &self,
        graph: &Subgraph,
        (source, sink): Demand,
        reversed: bool,
        seed: f64,
        epsilon: f64,
    ) -> Option<Sphere> {
        // The arcs into the sink end at a node of their own, which splits a root in two.
        let t = graph.network.graph.nodes();
        let ends = |e: u32| {
            let (from, to) = if reversed {
                (graph.ends(e).1, graph.ends(e).0)
            } else {
                graph.ends(e)
            };
            (from as usize, if to == sink { t } else { to as usize })
        };
        let mut dist = vec![f64::INFINITY; t + 1];
        dist[source as usize] = 0.0;
        for _ in 0..t {
            for &e in &graph.arcs {
                dist[ends(e).1] = dist[ends(e).1].min(dist[ends(e).0] + self.d[e as usize]);
            }
        }
        let mut radii = dist.clone();
        radii.push(f64::INFINITY);
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        for (&radius, &next) in radii
            .iter()
            .zip(&radii[1..])
            .take_while(|&(&radius, _)| radius < dist[t])
        {
            let reached = graph
                .arcs
                .iter()
                .copied()
                .filter(|&e| dist[ends(e).0] <= radius);
            let (inside, cut): (Vec<u32>, Vec<u32>) =
                reached.partition(|&e| dist[ends(e).1] <= radius);
            let weight = seed
                + sum(inside.iter().map(|&e| self.volume(e, self.d[e as usize])))
                + sum(cut.iter().map(|&e| self.volume(e, next - dist[ends(e).0])));
            if at_most(
                sum(cut.iter().map(|&e| self.c[e as usize])),
                epsilon * weight,
            ) {
                return Some(Sphere {
                    nodes: (0..t as u32)
                        .filter(|&node| dist[node as usize] <= radius)
                        .collect(),
                    cut,
                });
            }
        }
        None
    }

    /// An uncuttable arc has length 0 and volume 0.
    fn volume(&self, e: u32, length: f64) -> f64 {
        if length > 0.0 {
            self.c[e as usize] * length
        } else {
            0.0
        }
    }
}
