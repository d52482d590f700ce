//! Clique rows: of elements that pairwise form cycles, all but one must go.

use rustc_hash::FxHashSet;

use crate::network::{Component, Counting};

/// Cliques that together cover every counting cycle of two nodes with an element each.
pub fn covering_cliques(component: &Component) -> Vec<Vec<u32>> {
    let conflicts = conflicts(component);
    let mut covered = FxHashSet::default();
    let mut cliques = Vec::new();
    for (partners, first) in conflicts.iter().zip(0u32..) {
        for &second in partners.iter().filter(|&&second| first < second) {
            if covered.contains(&(first, second)) {
                continue;
            }
            let mut clique = vec![first];
            let mut candidates = partners.clone();
            let mut newest = Some(second);
            while let Some(member) = newest {
                clique.push(member);
                candidates.retain(|candidate| {
                    conflicts[member as usize].binary_search(candidate).is_ok()
                });
                let fresh_pairs = |&candidate: &u32| {
                    clique
                        .iter()
                        .filter(|&&m| !covered.contains(&(m.min(candidate), m.max(candidate))))
                        .count()
                };
                newest = candidates.iter().copied().max_by_key(fresh_pairs);
            }
            clique.sort_unstable();
            for (at, &member) in clique.iter().enumerate() {
                covered.extend(clique[at + 1..].iter().map(|&later| (member, later)));
            }
            cliques.push(clique);
        }
    }
    cliques
}

/// Per element, in rising order, those with which it alone makes up a cycle that counts.
fn conflicts(component: &Component) -> Vec<Vec<u32>> {
    let graph = &component.graph;
    let mut counts = vec![component.counting == Counting::All; graph.nodes()];
    component
        .demands
        .iter()
        .for_each(|root| counts[root.0 as usize] |= root.0 == root.1);
    let bare =
        (graph.ends.iter().zip(0..)).filter(|(_, arc)| component.arc_element(*arc).is_none());
    let bare: FxHashSet<(u32, u32)> = bare.map(|(&ends, _)| ends).collect();
    let mut conflicts = vec![Vec::new(); component.elements()];
    for &(tail, head) in bare.iter().filter(|&&(tail, head)| {
        bare.contains(&(head, tail)) && (counts[tail as usize] || counts[head as usize])
    }) {
        if let (Some(first), Some(second)) =
            (component.node_element(tail), component.node_element(head))
        {
            conflicts[first as usize].push(second);
        }
    }
    conflicts
        .iter_mut()
        .for_each(|partners| partners.sort_unstable());
    conflicts
}
