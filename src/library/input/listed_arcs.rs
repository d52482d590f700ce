//! Matches the arcs that a file lists by their ends to those of the graph.

use rustc_hash::{FxHashMap, FxHashSet};
use taustar_formats::side::Located;
use taustar_formats::{GraphFile, quoted};
use taustar_model::instance::{Instance, Kind};

type Ends = (u32, u32);

pub fn arrow(file: &GraphFile, (tail, head): Ends) -> String {
    format!(
        "{} -> {}",
        quoted(file.labels.get(tail)),
        quoted(file.labels.get(head))
    )
}

/// An undirected edge may be listed from either end.
pub fn turn_as_in_the_graph(listed: &mut [Located<Ends>], instance: &Instance) {
    if instance.kind != Kind::UndirectedMulticut {
        return;
    }
    let edges: FxHashSet<_> = instance.arcs.iter().collect();
    for (_, ends) in listed {
        let turned = (ends.1, ends.0);
        if !edges.contains(&*ends) && edges.contains(&turned) {
            *ends = turned;
        }
    }
}

/// For each listed tail and head that the graph has, the arcs between them.
pub fn parallel_arcs(arcs: &[Ends], listed: &[Located<Ends>]) -> FxHashMap<Ends, Vec<u32>> {
    let wanted: FxHashSet<_> = listed.iter().map(|(_, ends)| *ends).collect();
    let mut between = FxHashMap::<_, Vec<u32>>::default();
    for (arc, ends) in (0..).zip(arcs) {
        if wanted.contains(ends) {
            between.entry(*ends).or_default().push(arc);
        }
    }
    between
}
