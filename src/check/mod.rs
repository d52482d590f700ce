//! Checks sets, covers and packings against the instance as it was stated.
//!
//! Nothing here uses `network` or any solver: components come from petgraph, and the search for
//! short cycles is a second one. Every check returns the value that it has confirmed.

mod cover;
mod packing;
mod set;
mod shortest;

pub use cover::{cover, shortest_cycle};
pub use packing::{packing, witness};
pub use set::set;

use crate::error::Error;
use crate::instance::{Instance, Kind, Scope};

/// Why the checker rejects an answer. Ids are the instance's.
#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    NoSuchElement(u32),
    Repeated(u32),
    Uncuttable(u32),
    /// A cycle that counts is left; it passes this vertex.
    CycleLeft(u32),
    CoverSize {
        given: usize,
        needed: usize,
    },
    CoverValue {
        element: u32,
        value: f64,
    },
    ShortCycle {
        through: u32,
        length: f64,
    },
    /// The walk at this place in the packing is at fault.
    BadWalk {
        place: usize,
        cause: &'static str,
    },
    Overloaded {
        element: u32,
        load: f64,
        weight: f64,
    },
}

impl Fault {
    pub fn describe(&self, vertex: impl Fn(u32) -> String, element: impl Fn(u32) -> String) -> String {
        match *self {
            Self::NoSuchElement(id) => format!("there is no element number {id}"),
            Self::Repeated(id) => format!("the set holds {} twice", element(id)),
            Self::Uncuttable(id) => format!("{} may not be removed", element(id)),
            Self::CycleLeft(through) => format!("the set leaves a cycle through vertex {}", vertex(through)),
            Self::CoverSize { given, needed } => format!("the cover has {given} values for {needed} elements"),
            Self::CoverValue { element: id, value } => format!("the cover gives {} the value {value}", element(id)),
            Self::ShortCycle { through, length } => {
                format!("the cover leaves a cycle of length {length} through vertex {}", vertex(through))
            }
            Self::BadWalk { place, cause } => format!("cycle {place} {cause}"),
            Self::Overloaded { element: id, load, weight } => {
                format!("the packing loads {} with {load}, over its weight {weight}", element(id))
            }
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Rejected(fault.describe(|vertex| vertex.to_string(), |element| format!("element {element}")))
    }
}

/// The element that a cycle meets when it takes this arc.
fn element_at(instance: &Instance, arc: usize) -> usize {
    if instance.kind == Kind::Fvs { instance.arcs[arc].1 as usize } else { arc }
}

/// The vertices through which every cycle counts. A multicut's cycles are those through a source.
fn special_vertices(instance: &Instance) -> Vec<bool> {
    let mut special = vec![instance.scope == Scope::All; instance.vertices];
    match &instance.scope {
        Scope::Through { vertices, .. } => vertices.iter().for_each(|&vertex| special[vertex as usize] = true),
        Scope::Pairs(pairs) if instance.kind == Kind::Multicut => {
            pairs.iter().for_each(|pair| special[pair.0 as usize] = true)
        }
        _ => {}
    }
    special
}

fn special_arcs(instance: &Instance) -> &[u32] {
    if let Scope::Through { arcs, .. } = &instance.scope { arcs } else { &[] }
}

fn separated_pairs(instance: &Instance) -> &[(u32, u32)] {
    match &instance.scope {
        Scope::Pairs(pairs) if instance.kind == Kind::Separate => pairs,
        _ => &[],
    }
}

/// The arcs that lie on a cycle of `kept` arcs, and each vertex's strongly connected component.
fn arcs_on_cycles(instance: &Instance, kept: impl Fn(usize) -> bool) -> (Vec<usize>, Vec<u32>) {
    let mut arcs: Vec<usize> = (0..instance.arcs.len()).filter(|&arc| kept(arc)).collect();
    let mut graph = petgraph::Graph::<(), ()>::with_capacity(instance.vertices, arcs.len());
    (0..instance.vertices).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(arcs.iter().map(|&arc| instance.arcs[arc]));
    let mut component = vec![0; instance.vertices];
    // Unlike petgraph's Tarjan, its Kosaraju does not recurse.
    for (members, number) in petgraph::algo::kosaraju_scc(&graph).into_iter().zip(0..) {
        members.into_iter().for_each(|vertex| component[vertex.index()] = number);
    }
    arcs.retain(|&arc| component[instance.arcs[arc].0 as usize] == component[instance.arcs[arc].1 as usize]);
    (arcs, component)
}
