//! Common heuristics that experiments run beside the roundings. None has a guarantee here.

use petgraph::visit::EdgeRef;

use crate::deadline::Deadline;
use crate::error::{Error, Result};
use crate::instance::{Instance, Kind, Scope};
use crate::method::named;
use crate::network::elimination::Elimination;
use crate::network::{Core, Digraph, Lengths, Network, Next, Query, Searcher, Shape};

named! {
    /// A heuristic that needs no fractional solution.
    pub enum Baseline ("baseline") {
        Eades = "eades": "Eades, Lin and Smyth's ordering, from petgraph; fes only, and blind to weights.",
        DegreeGreedy = "degree-greedy": "Removes the vertex of greatest in-degree × out-degree ÷ weight; fvs only.",
        LocalRatio = "local-ratio": "Pays off the cheapest element of a shortest cycle, until none is left.",
    }
}

/// A solution of a feasible instance; nothing if the deadline strikes.
pub fn run(
    instance: &Instance,
    network: &Network,
    baseline: Baseline,
    deadline: &Deadline,
) -> Result<Option<Vec<u32>>> {
    let plain = |kind: Kind| instance.kind == kind && instance.scope == Scope::All;
    match baseline {
        Baseline::Eades if plain(Kind::Fes) && instance.removable() == instance.arcs.len() => Ok(Some(eades(instance))),
        Baseline::Eades => Err(Error::Unsupported("eades is for fes with all cycles and no uncuttable arc".into())),
        Baseline::DegreeGreedy if plain(Kind::Fvs) => Ok(Some(degree_greedy(instance))),
        Baseline::DegreeGreedy => Err(Error::Unsupported("degree-greedy is for fvs with all cycles".into())),
        Baseline::LocalRatio => Ok(local_ratio(network, deadline)),
    }
}

fn eades(instance: &Instance) -> Vec<u32> {
    let graph = petgraph::Graph::<(), ()>::from_edges(&instance.arcs);
    petgraph::algo::greedy_feedback_arc_set(&graph).map(|arc| arc.id().index() as u32).collect()
}

fn degree_greedy(instance: &Instance) -> Vec<u32> {
    let graph = Digraph::new(instance.vertices, instance.arcs.clone());
    let weight = |vertex: u32| instance.weights[vertex as usize];
    let removable = (0..instance.vertices as u32).filter(|&vertex| weight(vertex).is_finite());
    Elimination::new(&graph).by_degree(removable, |vertex| weight(vertex).max(f64::MIN_POSITIVE)).roots
}

fn local_ratio(network: &Network, deadline: &Deadline) -> Option<Vec<u32>> {
    let core = Core::new(network, Shape::Merged);
    let free = network.elements_at_stake().into_iter().filter(|&element| network.weights[element as usize] == 0.0);
    let mut set: Vec<u32> = free.chain(core.forced().map(|forced| forced.0)).collect();
    for component in &core.components {
        let mut unpaid = component.weights.clone();
        // An element that is paid off has length 1, so the short cycles are those still uncut.
        let query = Query { shorter_than: 0.5, cycles: 1 };
        let finished = Searcher::new(component).pass(
            &mut Lengths::new(component, []),
            query,
            deadline,
            |lengths, _, mut cycles, _| {
                let elements = &mut cycles[0].elements;
                elements.dedup();
                let payment = elements.iter().map(|&element| unpaid[element as usize]).fold(f64::INFINITY, f64::min);
                for &element in elements.iter().filter(|_| payment > 0.0) {
                    unpaid[element as usize] -= payment;
                    if unpaid[element as usize] == 0.0 {
                        lengths.set(element, 1.0);
                        set.push(component.given[element as usize]);
                    }
                }
                Next::SearchAgain
            },
        );
        if finished < component.demands.len() {
            return None;
        }
    }
    Some(set)
}
