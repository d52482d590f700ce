//! What is done about opposite arcs: edges become two of them, and margins cancel them.

use rustc_hash::FxHashMap;
use taustar_model::instance::Scope;

use super::{Complaint, GraphFile, Parsed, Weights};

/// Reverses every arc. The pairs that a file states turn with them, so that the problem stays the same.
pub fn transpose(graph: &mut GraphFile) {
    let pairs = match &mut graph.scope {
        Some(Scope::Pairs(pairs)) => &mut pairs[..],
        _ => &mut [],
    };
    for (tail, head) in graph.arcs.iter_mut().chain(pairs) {
        std::mem::swap(tail, head);
    }
}

/// Adds the reverse of each of these arcs, with the same weight.
pub fn mirror(graph: &mut GraphFile, edges: &[u32]) {
    for &arc in edges {
        let (tail, head) = graph.arcs[arc as usize];
        if tail != head {
            if let Some(name) = graph.arc_names.get(arc as usize).cloned() {
                graph.arc_names.resize(graph.arcs.len(), String::new());
                graph.arc_names.push(name);
            }
            graph.arcs.push((head, tail));
            if let Some(weights) = &mut graph.arc_weights {
                weights.values.push(weights.values[arc as usize]);
            }
        }
    }
}

/// How many edges, loops aside, are also listed from their other end, and how many are not.
pub struct Pairing {
    pub paired: usize,
    pub single: usize,
}

pub fn count_paired(graph: &GraphFile, edges: &[u32]) -> Pairing {
    let mut listed: Vec<_> = edges
        .iter()
        .map(|&arc| graph.arcs[arc as usize])
        .filter(|arc| arc.0 != arc.1)
        .collect();
    listed.sort_unstable();
    let paired = listed
        .iter()
        .filter(|&&(tail, head)| listed.binary_search(&(head, tail)).is_ok())
        .count();
    Pairing {
        paired,
        single: listed.len() - paired,
    }
}

/// Leaves one arc between two vertices, in the heavier direction, with the difference of the weights. That lowers the
/// cost of every order by the same amount.
pub fn keep_margins(graph: &mut GraphFile) -> Parsed<()> {
    let mut totals = FxHashMap::<_, f64>::default();
    for (arc, &ends) in graph.arcs.iter().enumerate() {
        *totals.entry(ends).or_default() += graph
            .arc_weights
            .as_ref()
            .map_or(1.0, |weights| weights.values[arc]);
    }
    if graph.scope.is_some() || totals.values().any(|total| total.is_infinite()) {
        return Err(Complaint::of_file(
            "--margins needs finite weights, and all cycles to count",
        ));
    }
    let mut arcs = Vec::new();
    let mut values = Vec::new();
    for &(tail, head) in &graph.arcs {
        let margin = totals[&(tail, head)] - totals.get(&(head, tail)).unwrap_or(&0.0);
        if margin > 0.0 {
            arcs.push((tail, head));
            values.push(margin);
            // The pair's later arcs now have no margin.
            totals.extend([((tail, head), 0.0), ((head, tail), 0.0)]);
        }
    }
    graph.arcs = arcs;
    graph.arc_names.clear();
    graph.arc_weights = Some(Weights {
        values,
        source: "the margins".into(),
    });
    Ok(())
}
