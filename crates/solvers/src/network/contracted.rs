//! A network as the components that a solver sees, and the way back from their cycles.

use taustar_model::evidence::PackedCycle;

use super::contract::{ContractedArc, Contraction, Forced, Paths};
use super::{Component, Counting, NONE, Network, Shape};

/// What is left of a network for a solver.
pub struct Contracted<'a> {
    network: &'a Network,
    paths: Paths,
    forced: Vec<Forced>,
    pub components: Vec<Component>,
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
            mut arcs,
            paths,
            forced,
            ..
        } = contraction;

        // Sort the arcs and the demands by component. Where all cycles count, a component
        // chooses its own roots.
        let number = |node: u32| numbers[node as usize];
        arcs.sort_by_key(|arc| number(arc.tail));
        let mut demands = Vec::new();
        if network.counting != Counting::All {
            let all = network.demands.iter().copied();
            demands.extend(all.filter(|&(source, sink)| number(source) == number(sink)));
        }
        demands.sort_by_key(|&(source, _)| number(source));

        let mut local = vec![NONE; network.graph.nodes()];
        let mut components = Vec::new();
        let together = |a: &ContractedArc, b: &ContractedArc| number(a.tail) == number(b.tail);
        for arcs in arcs.chunk_by(together) {
            let own = number(arcs[0].tail);
            let first = demands.partition_point(|&(source, _)| number(source) < own);
            let end = demands.partition_point(|&(source, _)| number(source) <= own);
            let demands = &demands[first..end];
            components.push(Component::new(network, arcs, demands, shape, &mut local));
        }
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
        let paths = arcs.iter().flat_map(|&arc| component.paths_along(arc));
        self.network
            .as_given(self.expand(paths, value * component.unit))
    }

    /// The instance's vertices behind the roots, in the order that makes searches short.
    pub fn root_order(&self) -> Vec<u32> {
        let roots = self.components.iter().flat_map(Component::network_roots);
        roots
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
