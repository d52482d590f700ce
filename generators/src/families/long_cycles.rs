//! Random graphs in which every cycle is long. Under a cover spread thinly over them, the paper's bounds on the cost
//! lie below the weight of the graph, and so could fail.

use super::{BuiltIn, Plan, product};
use crate::parameters::MAX_VERTICES;
use crate::random::Random;
use crate::{ClosedForm, Graph, Removing};

pub const RING: BuiltIn = BuiltIn {
    name: "ring",
    summary: "a ring of layers of width vertices, each with degree arcs into the next layer: the FVS optimum is width",
    parameters: &["layers", "width", "degree"],
    plan: |given| {
        let layers = given.whole("layers", 2, MAX_VERTICES, None)?;
        let width = given.whole("width", 1, MAX_VERTICES, Some(10))?;
        let ring = Ring {
            layers,
            width,
            degree: given.whole("degree", 1, width, Some(2.min(width)))?,
        };
        let n = product(layers, width);
        let plan = Plan::random(n, n * f64::from(ring.degree), move |random| {
            ring.graph(random)
        })?;
        Ok(plan
            .with_closed_form(move |random, removing| Some(ring.closed_form(random, removing)))
            .with_optimum(Removing::Vertices, width))
    },
};

/// Each vertex's first arc keeps its place in the layer, which makes `width` disjoint cycles.
#[derive(Clone, Copy)]
struct Ring {
    layers: u32,
    width: u32,
    degree: u32,
}

impl Ring {
    /// The vertex at each place. They are shuffled, or the first roots would be a whole layer.
    fn names(self, random: &mut Random) -> Vec<u32> {
        let mut names: Vec<u32> = (0..self.layers * self.width).collect();
        random.shuffle(&mut names);
        names
    }

    fn graph(self, random: &mut Random) -> Graph {
        let names = self.names(random);
        let mut arcs = Vec::new();
        for (place, &tail) in (0..).zip(&names) {
            let next_layer = (place / self.width + 1) % self.layers * self.width;
            let others = random.distinct((self.degree - 1).into(), (self.width - 1).into());
            let shifts = std::iter::once(0).chain(others.into_iter().map(|other| other as u32 + 1));
            arcs.extend(shifts.map(|shift| {
                (
                    tail,
                    names[(next_layer + (place + shift) % self.width) as usize],
                )
            }));
        }
        Graph::new(self.layers * self.width, arcs)
    }

    fn closed_form(self, random: &mut Random, removing: Removing) -> ClosedForm {
        let names = self.names(random);
        let per_vertex = if removing == Removing::Arcs {
            self.degree
        } else {
            1
        };
        let straight = |place: u32| {
            (
                (0..self.layers)
                    .map(|layer| (layer * self.width + place) * self.degree)
                    .collect(),
                1.0,
            )
        };
        ClosedForm {
            cover: vec![1.0 / f64::from(self.layers); names.len() * per_vertex as usize],
            packing: (0..self.width).map(straight).collect(),
            symmetries: Vec::new(),
            roots: names[..self.width as usize].to_vec(),
        }
    }
}

pub const WINDING: BuiltIn = BuiltIn {
    name: "winding",
    summary: "n points on a circle, each with degree arcs to random points at most reach ahead",
    parameters: &["n", "reach", "degree"],
    plan: |given| {
        let n = given.vertices(3)?;
        let reach = given.whole("reach", 1, n - 1, Some(n.isqrt()))?;
        let degree = given.whole("degree", 1, reach, Some(3.min(reach)))?;
        let graph = move |random: &mut Random| {
            let jumps = (0..n).flat_map(|u| {
                random
                    .distinct(degree.into(), reach.into())
                    .into_iter()
                    .map(move |jump| (u, jump as u32 + 1))
            });
            Graph::new(n, jumps.map(|(u, jump)| (u, (u + jump) % n)))
        };
        // An arc is as long as its share of the circle, and a vertex as its longest arc. No packing is known.
        let closed_form = move |random: &mut Random, removing| {
            let share =
                |&(tail, head): &(u32, u32)| f64::from((head + n - tail) % n) / f64::from(n);
            let shares: Vec<f64> = graph(random).arcs.iter().map(share).collect();
            let longest = shares
                .chunks(degree as usize)
                .map(|own| own.iter().copied().fold(0.0, f64::max));
            let cover = if removing == Removing::Vertices {
                longest.collect()
            } else {
                shares
            };
            Some(ClosedForm {
                cover,
                roots: (0..reach).collect(),
                ..ClosedForm::default()
            })
        };
        Ok(Plan::random(n, product(n, degree), graph)?.with_closed_form(closed_form))
    },
};
