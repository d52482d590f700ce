//! Strongly connected components, laid out for the shortest-cycle search.

use std::cmp::Reverse;

use super::contract::{ContractedArc, Contraction, Forced, Paths};
use super::elimination::Elimination;
use super::{Counting, Demand, Digraph, Link, NONE, Network, unmet_demands};
use taustar_model::evidence::PackedCycle;

/// How far a network is simplified. Every shape drops loops and what lies on no cycle that counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// All elements stay on arcs.
    Split,
    /// An element that is the only way out of one node and into another becomes a node.
    Merged,
    /// Also without the elements and nodes that τ* does not need.
    Contracted,
}

/// What is left of a network for a solver.
pub struct Contracted<'a> {
    network: &'a Network,
    paths: Paths,
    forced: Vec<Forced>,
    pub components: Vec<Component>,
}

/// A strongly connected graph without loops, with elements on nodes and on arcs.
///
/// Nodes are numbered in the order in which they drop out, so the search from a root need only
/// visit higher nodes. A *slot* is a node, or the number of nodes plus an arc.
#[derive(Debug)]
pub struct Component {
    /// Each node's links are sorted by falling far end.
    pub graph: Digraph,
    pub counting: Counting,
    pub demands: Vec<Demand>,
    /// Per element, in units of `unit`.
    pub weights: Vec<f64>,
    /// A power of two near the least w such that the elements up to w break every cycle.
    /// So τ* lies between about 1 and N units.
    pub unit: f64,
    /// Per element, its id in the instance.
    pub given: Vec<u32>,
    /// Per element, its node, or its arc counted after the nodes.
    pub slot_of: Vec<u32>,
    element_in: Vec<u32>,
    path_of: Vec<u32>,
    network_node: Vec<u32>,
}

/// A cycle of a component, or a closed walk through a pair.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub arcs: Vec<u32>,
    /// Sorted, each as often as the walk uses it.
    pub elements: Vec<u32>,
    /// Its length when it was found.
    pub length: f64,
}

impl<'a> Contracted<'a> {
    /// The network must be feasible. Elements of weight 0 are treated as removed.
    pub fn new(network: &'a Network, shape: Shape) -> Self {
        let mut contraction = Contraction::new(network);
        if shape == Shape::Contracted {
            contraction.shrink();
        }
        contraction.drop_loops();
        let numbers = contraction.keep_counting_components();
        let Contraction {
            mut strands,
            paths,
            forced,
            ..
        } = contraction;
        let number = |node: u32| numbers[node as usize];
        strands.sort_by_key(|strand| number(strand.tail));
        let mut demands: Vec<_> = match network.counting {
            Counting::All => Vec::new(),
            _ => network
                .demands
                .iter()
                .copied()
                .filter(|&(source, sink)| number(source) == number(sink))
                .collect(),
        };
        demands.sort_by_key(|demand| number(demand.0));
        let mut local = vec![NONE; network.graph.nodes()];
        let components = (strands.chunk_by(|a, b| number(a.tail) == number(b.tail)))
            .map(|strands| {
                let own = number(strands[0].tail);
                let range = demands.partition_point(|d| number(d.0) < own)
                    ..demands.partition_point(|d| number(d.0) <= own);
                Component::new(network, strands, &demands[range], shape, &mut local)
            })
            .collect();
        Self {
            network,
            paths,
            forced,
            components,
        }
    }

    /// The elements that every cover takes whole, each with the cycle that proves it.
    pub fn forced(&self) -> impl Iterator<Item = (u32, PackedCycle)> {
        self.forced.iter().map(|forced| {
            let value = self.network.weights[forced.element as usize];
            (forced.element, self.expand(forced.cycle.into_iter(), value))
        })
    }

    /// What these arcs of a component add to the instance's packing, in the instance's weights.
    pub fn lift(&self, component: &Component, arcs: &[u32], value: f64) -> Vec<PackedCycle> {
        let paths = arcs
            .iter()
            .flat_map(|&arc| component.slots(arc))
            .map(|slot| component.path_of[slot]);
        self.network
            .as_given(self.expand(paths, value * component.unit))
    }

    /// The instance's vertices behind the roots, in the order that makes searches short.
    pub fn root_order(&self) -> Vec<u32> {
        let nodes = self
            .components
            .iter()
            .flat_map(|c| c.demands.iter().map(|root| c.network_node[root.0 as usize]));
        nodes
            .filter_map(|node| self.network.given_vertex(node))
            .collect()
    }

    fn expand(&self, paths: impl DoubleEndedIterator<Item = u32>, value: f64) -> PackedCycle {
        let mut arcs = Vec::new();
        self.paths
            .expand(paths, |arc| arcs.extend(self.network.given_arc(arc)));
        PackedCycle { arcs, value }
    }
}

impl Component {
    fn new(
        network: &Network,
        strands: &[ContractedArc],
        demands: &[Demand],
        shape: Shape,
        local: &mut [u32],
    ) -> Self {
        let merge = shape != Shape::Split && network.counting != Counting::Pairs;
        let (mut nodes, mut arcs) = number_nodes(strands, merge, local);
        let mut demands: Vec<_> = demands
            .iter()
            .map(|d| (local[d.0 as usize], local[d.1 as usize]))
            .collect();
        if network.counting != Counting::Pairs {
            let graph = Digraph::new(
                nodes.len(),
                arcs.iter().map(|arc| (arc.tail, arc.head)).collect(),
            );
            let elimination = match network.counting {
                Counting::All => Elimination::of_all_cycles(&graph),
                _ => Elimination::new(&graph).by_degree(demands.iter().map(|root| root.0), |_| 1.0),
            };
            let positions = elimination.positions();
            let position = |node: u32| positions[node as usize];
            demands = elimination
                .roots
                .iter()
                .map(|&root| (position(root), position(root)))
                .collect();
            nodes
                .clone()
                .into_iter()
                .zip(&positions)
                .for_each(|(node, &at)| nodes[at as usize] = node);
            arcs.iter_mut()
                .for_each(|arc| (arc.tail, arc.head) = (position(arc.tail), position(arc.head)));
        }
        arcs.sort_by_key(|arc| Reverse((arc.tail, arc.head)));
        let mut component = Self {
            graph: Digraph::new(
                nodes.len(),
                arcs.iter().map(|arc| (arc.tail, arc.head)).collect(),
            ),
            counting: network.counting,
            demands,
            weights: Vec::new(),
            unit: 1.0,
            given: Vec::new(),
            slot_of: Vec::new(),
            element_in: vec![NONE; nodes.len() + arcs.len()],
            path_of: nodes
                .iter()
                .chain(&arcs)
                .map(|strand| strand.path)
                .collect(),
            network_node: nodes.iter().map(|node| node.tail).collect(),
        };
        for (slot, strand) in nodes
            .iter()
            .chain(&arcs)
            .enumerate()
            .filter(|(_, strand)| strand.element != NONE)
        {
            component.element_in[slot] = component.given.len() as u32;
            component.given.push(strand.element);
            component.slot_of.push(slot as u32);
            component
                .weights
                .push(network.weights[strand.element as usize]);
        }
        component.unit = component.bottleneck().log2().floor().exp2();
        component
            .weights
            .iter_mut()
            .for_each(|weight| *weight /= component.unit);
        component
    }

    pub fn elements(&self) -> usize {
        self.weights.len()
    }

    pub fn node_element(&self, node: u32) -> Option<u32> {
        Some(self.element_in[node as usize]).filter(|&element| element != NONE)
    }

    pub fn arc_element(&self, arc: u32) -> Option<u32> {
        self.node_element(self.graph.nodes() as u32 + arc)
    }

    pub fn has_arc_elements(&self) -> bool {
        self.slot_of
            .last()
            .is_some_and(|&slot| slot as usize >= self.graph.nodes())
    }

    /// The weight of a cover, in units.
    pub fn weigh(&self, cover: &[f64]) -> f64 {
        cover
            .iter()
            .zip(&self.weights)
            .map(|(x, weight)| x * weight)
            .sum()
    }

    pub fn cycle(&self, arcs: Vec<u32>, length: f64) -> Cycle {
        let mut elements: Vec<_> = arcs
            .iter()
            .flat_map(|&arc| self.elements_along(arc))
            .collect();
        elements.sort_unstable();
        Cycle {
            arcs,
            elements,
            length,
        }
    }

    /// The elements of an arc and of its head.
    fn elements_along(&self, arc: u32) -> impl Iterator<Item = u32> {
        self.slots(arc)
            .into_iter()
            .map(|slot| self.element_in[slot])
            .filter(|&element| element != NONE)
    }

    fn slots(&self, arc: u32) -> [usize; 2] {
        [
            self.graph.nodes() + arc as usize,
            self.graph.ends[arc as usize].1 as usize,
        ]
    }

    /// Whether removing the elements for which `removed` holds breaks every cycle that counts.
    pub fn is_solved_by(&self, removed: impl Fn(u32) -> bool) -> bool {
        let usable = |link: Link| !self.elements_along(link.arc).any(&removed);
        unmet_demands(&self.graph.out, &self.demands, usable)
            .next()
            .is_none()
    }

    fn bottleneck(&self) -> f64 {
        // Only its power of two is needed.
        let mut powers: Vec<_> = self
            .weights
            .iter()
            .map(|weight| weight.log2().floor() as i32)
            .collect();
        powers.sort_unstable();
        powers.dedup();
        let too_light =
            |&power: &i32| !self.is_solved_by(|e| self.weights[e as usize] < 2f64.powi(power + 1));
        let lighter = &powers[..powers.len().saturating_sub(1)];
        powers
            .get(lighter.partition_point(too_light))
            .map_or(1.0, |&power| 2f64.powi(power))
    }
}

/// Numbers a component's nodes from 0, in `local`. Returns a strand for each node, which starts
/// at its network node and holds its element if it has one, and the arcs between the numbers.
fn number_nodes(
    strands: &[ContractedArc],
    merge: bool,
    local: &mut [u32],
) -> (Vec<ContractedArc>, Vec<ContractedArc>) {
    let mut plain = Vec::new();
    for strand in strands {
        if local[strand.tail as usize] == NONE {
            local[strand.tail as usize] = plain.len() as u32;
            plain.push(strand.tail);
        }
    }
    let ends = strands
        .iter()
        .map(|strand| (local[strand.tail as usize], local[strand.head as usize]));
    let graph = Digraph::new(plain.len(), ends.collect());
    plain.iter().for_each(|&node| local[node as usize] = NONE);
    let (mut nodes, mut arcs) = (Vec::new(), Vec::new());
    for (strand, &(tail, head)) in strands.iter().zip(&graph.ends) {
        let becomes_node = merge
            && strand.element != NONE
            && graph.out.of(tail).len() == 1
            && graph.into.of(head).len() == 1
            && local[strand.tail as usize] == NONE
            && local[strand.head as usize] == NONE
            && graph.out.of(head).iter().all(|link| link.node != tail);
        if becomes_node {
            local[strand.tail as usize] = nodes.len() as u32;
            local[strand.head as usize] = nodes.len() as u32;
            nodes.push(*strand);
        } else {
            arcs.push(*strand);
        }
    }
    for node in plain {
        if local[node as usize] == NONE {
            local[node as usize] = nodes.len() as u32;
            nodes.push(ContractedArc {
                tail: node,
                head: node,
                element: NONE,
                path: NONE,
            });
        }
    }
    arcs.iter_mut().for_each(|arc| {
        (arc.tail, arc.head) = (local[arc.tail as usize], local[arc.head as usize])
    });
    (nodes, arcs)
}
