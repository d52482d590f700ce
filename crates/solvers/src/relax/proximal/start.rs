//! What `proximal` knows before its first search.

use taustar_model::deadline::Deadline;

use crate::network::{Component, Counting, Cycle, NONE, Searcher};
use crate::relax::bounds::{Best, normalised};

/// The 2-cycles at the roots. A hub may lie on thousands, of which each search would find only a few.
pub fn two_cycles(component: &Component) -> Vec<Cycle> {
    let (graph, mut cycles) = (&component.graph, Vec::new());
    let mut arc_to = vec![NONE; graph.nodes()];
    for &(root, _) in component
        .demands
        .iter()
        .filter(|_| component.counting != Counting::Pairs)
    {
        graph
            .out
            .of(root)
            .iter()
            .for_each(|link| arc_to[link.node as usize] = link.arc);
        let backs = graph
            .into
            .of(root)
            .iter()
            .filter(|back| back.node > root && arc_to[back.node as usize] != NONE);
        cycles.extend(
            backs.map(|back| component.cycle(vec![arc_to[back.node as usize], back.arc], 0.0)),
        );
        graph
            .out
            .of(root)
            .iter()
            .for_each(|link| arc_to[link.node as usize] = NONE);
    }
    cycles
}

/// Equal lengths are optimal wherever all elements look alike, and there the lengths of a pool settle slowest.
pub fn offer_uniform_cover(searcher: &Searcher, deadline: &Deadline, best: &mut Best) {
    let component = searcher.component;
    let uniform = vec![1.0 / component.elements() as f64; component.elements()];
    if let Some(girth) = searcher.girth_in_time(&uniform, deadline) {
        best.offer_cover(component, normalised(&uniform, girth));
    }
}
