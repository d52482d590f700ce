//! The one internal form of every problem, and the searches on it.
//!
//! A [`Network`] has its elements on arcs. The fractional solvers see it [`Contracted`]: as
//! [`Component`]s, shrunk in ways that keep τ*. A [`Searcher`] finds a component's short cycles,
//! and a [`Pool`] keeps them. [`Counting`] says which cycles count, or that paths stand in their place.

mod component;
mod contract;
mod contracted;
mod counting;
pub(crate) mod covering;
pub mod elimination;
pub(crate) mod lanes;
mod lengths;
mod lists;
mod min_cut;
pub(crate) mod padded;
mod parts;
mod pass;
mod pool;
mod search;
mod spare_roots;
mod strong;
mod sweep_order;
pub(crate) mod tolerances;
mod tree;

pub use component::{Component, Cycle, Shape};
pub use contracted::Contracted;
pub use counting::{Counting, Demand};
pub use lengths::Lengths;
pub(crate) use min_cut::{MinCut, min_cut};
pub use parts::in_parts;
pub use pass::{Next, Query, Searcher};
pub use pool::{Pool, selected};
pub use search::{Detours, pace};
pub use spare_roots::order_from;
pub use strong::{Tarjan, component_numbers};
pub use taustar_model::adjacency::{Adjacency, Digraph, Direction, Link, NONE};
pub use tree::PathTree;

use std::ops::Range;

use taustar_model::evidence::{PackedCycle, Terminal};
use taustar_model::instance::undirected::WalkSplitter;
use taustar_model::instance::{Instance, Kind, Scope};

/// A graph whose first arcs are the instance's elements, under the same ids.
#[derive(Debug)]
pub struct Network {
    pub graph: Digraph,
    /// One per arc; infinite where it cannot be cut.
    pub weights: Vec<f64>,
    pub counting: Counting,
    pub demands: Vec<Demand>,
    pub elements: usize,
    /// The arcs that are the instance's arcs.
    given_arcs: Range<u32>,
    /// The first nodes stand for the instance's vertices, of which there are this many.
    vertices: u32,
    /// 2 for FVS, where an arc from a vertex's first node to its second is the element; else 1.
    nodes_per_vertex: u32,
    /// For an undirected instance. The "instance" of the fields above is then its directed form.
    splitter: Option<WalkSplitter>,
}

impl Network {
    pub fn new(given: &Instance) -> Self {
        let instance = &*given.directed();
        let vertices = instance.vertices as u32;
        let splits_vertices = instance.kind == Kind::Fvs;
        let nodes_per_vertex = if splits_vertices { 2 } else { 1 };
        let entry = |vertex: u32| vertex * nodes_per_vertex;
        let exit = |vertex: u32| entry(vertex + 1) - 1;

        let mut ends = Vec::new();
        if splits_vertices {
            ends.extend((0..vertices).map(|vertex| (entry(vertex), exit(vertex))));
        }
        let first_arc = ends.len() as u32;
        let arcs = instance.arcs.iter();
        ends.extend(arcs.map(|&(tail, head)| (exit(tail), entry(head))));
        let given_arcs = first_arc..ends.len() as u32;

        let mut nodes = vertices * nodes_per_vertex;
        let root = |vertex: u32| (entry(vertex), entry(vertex));
        let (counting, demands) = match &instance.scope {
            Scope::All => (Counting::All, (0..vertices).map(root).collect()),
            Scope::Pairs(pairs) if instance.kind == Kind::Separate => {
                (Counting::Pairs, pairs.clone())
            }
            Scope::Pairs(pairs) if instance.kind == Kind::DirectedMulticut => {
                (Counting::Paths, pairs.clone())
            }
            Scope::Pairs(pairs) => (
                Counting::Rooted,
                pairs.iter().map(|pair| root(pair.0)).collect(),
            ),
            Scope::Through { vertices, arcs } => {
                let mut roots: Vec<_> = vertices.iter().copied().map(root).collect();
                // A special arc is led through a new node, which is a root.
                for &arc in arcs {
                    let head = std::mem::replace(&mut ends[(first_arc + arc) as usize].1, nodes);
                    ends.push((nodes, head));
                    roots.push((nodes, nodes));
                    nodes += 1;
                }
                (Counting::Rooted, roots)
            }
        };
        let mut weights = instance.weights.clone();
        weights.resize(ends.len(), f64::INFINITY);
        let graph = Digraph::new(nodes as usize, ends);
        Self {
            graph,
            weights,
            counting,
            demands,
            elements: given.weights.len(),
            given_arcs,
            vertices,
            nodes_per_vertex,
            splitter: WalkSplitter::of(given),
        }
    }

    /// The instance's covers, packings and τ* are this many times the network's.
    pub fn stretch(&self) -> f64 {
        if self.splitter.is_some() { 2.0 } else { 1.0 }
    }

    /// What a cycle of given arcs adds to the instance's packing: itself, or two undirected paths.
    pub fn as_given(&self, cycle: PackedCycle) -> Vec<PackedCycle> {
        match &self.splitter {
            Some(splitter) => splitter.paths(&cycle),
            None => vec![cycle],
        }
    }

    /// The instance's arc that this arc is, if any.
    pub fn given_arc(&self, arc: u32) -> Option<u32> {
        self.given_arcs
            .contains(&arc)
            .then(|| arc - self.given_arcs.start)
    }

    /// The instance's vertex that this node belongs to, if any.
    pub fn given_vertex(&self, node: u32) -> Option<u32> {
        Some(node / self.nodes_per_vertex).filter(|&vertex| vertex < self.vertices)
    }

    /// A root or the end of a pair, in the instance's terms.
    pub fn given_terminal(&self, node: u32) -> Terminal {
        let special_arc = || self.graph.into.of(node)[0].arc - self.given_arcs.start;
        self.given_vertex(node)
            .map_or_else(|| Terminal::SpecialArc(special_arc()), Terminal::Vertex)
    }

    /// Marks the roots and the ends of pairs; nothing where all cycles count.
    pub fn terminals(&self) -> Vec<bool> {
        let mut terminal = vec![false; self.graph.nodes()];
        if self.counting == Counting::All {
            return terminal;
        }
        for &(source, sink) in &self.demands {
            terminal[source as usize] = true;
            terminal[sink as usize] = true;
        }
        terminal
    }

    /// Each node's component, as in [`Counting::components`], if the graph had these arcs.
    pub fn components(&self, out: &Adjacency) -> Vec<u32> {
        self.counting.components(out, &self.demands, |_| true)
    }

    /// The demands that still have a cycle of usable arcs.
    pub fn unmet_demands(&self, usable: impl Fn(Link) -> bool) -> Vec<Demand> {
        self.counting.unmet(&self.graph.out, &self.demands, usable)
    }

    /// The elements in components that hold a cycle that counts.
    pub fn elements_at_stake(&self) -> Vec<u32> {
        let numbers = self.components(&self.graph.out);
        let counts = components_with_demand(&numbers, &self.demands);
        let at_stake = |&arc: &u32| {
            let (tail, head) = self.graph.ends[arc as usize];
            let number = numbers[tail as usize];
            number == numbers[head as usize]
                && counts[number as usize]
                && self.weights[arc as usize].is_finite()
        };
        (0..self.elements as u32).filter(at_stake).collect()
    }

    /// A cycle that counts and cannot be cut, as arcs of the instance.
    pub fn uncuttable_cycle(&self) -> Option<Vec<u32>> {
        if self.weights[..self.elements]
            .iter()
            .all(|weight| weight.is_finite())
        {
            return None;
        }
        let arcs = self.cycle_along(|link| self.weights[link.arc as usize].is_infinite())?;
        let arcs = arcs
            .into_iter()
            .filter_map(|arc| self.given_arc(arc))
            .collect();
        self.as_given(PackedCycle { arcs, value: 0.0 })
            .pop()
            .map(|cycle| cycle.arcs)
    }

    /// The removable elements of a cycle that counts and has none that `is_removed`.
    pub fn cycle_left(&self, is_removed: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
        let is_removable = |arc: u32| self.weights[arc as usize].is_finite();
        let mut arcs =
            self.cycle_along(|link| !(is_removable(link.arc) && is_removed(link.arc)))?;
        arcs.retain(|&arc| is_removable(arc));
        Some(arcs)
    }

    /// A cycle that counts, of usable arcs.
    pub fn cycle_along(&self, usable: impl Fn(Link) -> bool) -> Option<Vec<u32>> {
        let &(source, sink) = self.unmet_demands(&usable).first()?;
        let mut arcs = self.graph.path(source, sink, &usable)?;
        if self.counting == Counting::Pairs {
            arcs.extend(self.graph.path(sink, source, &usable)?);
        }
        Some(arcs)
    }
}

/// For each component number, whether both ends of some demand lie in it.
fn components_with_demand(numbers: &[u32], demands: &[Demand]) -> Vec<bool> {
    let mut counts = vec![false; numbers.len()];
    for &(source, sink) in demands {
        counts[numbers[source as usize] as usize] |=
            numbers[source as usize] == numbers[sink as usize];
    }
    counts
}
