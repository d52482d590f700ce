//! Seeded families of directed graphs. A family, its parameters and a seed always give the same
//! graph, on every platform and in every version.
//!
//! ```
//! use taustar_generators::Recipe;
//!
//! let graph = Recipe::new("gnm", [("n", "100"), ("degree", "4")])?.generate(1);
//! assert_eq!((graph.vertices, graph.arcs.len()), (100, 400));
//! assert_eq!(graph.to_petgraph().edge_count(), 400);
//! # Ok::<(), taustar_generators::Error>(())
//! ```

#![warn(missing_docs)]

mod families;
mod family;
mod parameters;
mod plan;
mod random;
mod recipe;
mod weights;

pub use families::families;
pub use family::{Family, Generator};
pub use parameters::Parameters;
pub use plan::{ClosedForm, Plan, Removing};
pub use random::{Random, sample};
pub use recipe::Recipe;

/// An unknown family or a parameter that is not valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// A directed graph on the vertices `0..vertices`, without self-loops.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Graph {
    /// The number of vertices.
    pub vertices: usize,
    /// Each arc's tail and head.
    pub arcs: Vec<(u32, u32)>,
    /// One per vertex, unless all weigh 1.
    pub vertex_weights: Option<Vec<f64>>,
    /// One per arc, unless all weigh 1.
    pub arc_weights: Option<Vec<f64>>,
    /// The sources and sinks, if the family has any.
    pub pairs: Vec<(u32, u32)>,
}

impl Graph {
    /// A graph with unit weights.
    pub fn new(vertices: u32, arcs: impl IntoIterator<Item = (u32, u32)>) -> Self {
        Self {
            vertices: vertices as usize,
            arcs: arcs.into_iter().collect(),
            ..Self::default()
        }
    }

    /// The same graph with the same indices, and its weights as node and edge weights.
    pub fn to_petgraph(&self) -> petgraph::graph::DiGraph<f64, f64> {
        let weight = |weights: &Option<Vec<f64>>, index: usize| {
            weights.as_ref().map_or(1.0, |weights| weights[index])
        };
        let mut graph = petgraph::graph::DiGraph::with_capacity(self.vertices, self.arcs.len());
        for vertex in 0..self.vertices {
            graph.add_node(weight(&self.vertex_weights, vertex));
        }
        graph.extend_with_edges(
            self.arcs
                .iter()
                .enumerate()
                .map(|(arc, &(tail, head))| (tail, head, weight(&self.arc_weights, arc))),
        );
        graph
    }
}
