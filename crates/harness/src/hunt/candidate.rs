//! Edits that keep a candidate well formed.

use rustc_hash::FxHashSet;
use taustar_model::instance::Kind;
use taustar_records::hunt::Candidate;

/// Where vertices are removed, the weight is not used.
pub fn add_arc(candidate: &mut Candidate, ends: (u32, u32), weight: Option<u32>) {
    candidate.arcs.push(ends);
    if candidate.problem != Kind::Fvs {
        candidate.weights.push(weight);
    }
}

pub fn retain_arcs(candidate: &mut Candidate, mut keep: impl FnMut(usize, (u32, u32)) -> bool) {
    let kept: Vec<usize> = (0..candidate.arcs.len())
        .filter(|&arc| keep(arc, candidate.arcs[arc]))
        .collect();
    candidate.arcs = kept.iter().map(|&arc| candidate.arcs[arc]).collect();
    if candidate.problem != Kind::Fvs {
        candidate.weights = kept.iter().map(|&arc| candidate.weights[arc]).collect();
    }
}

pub fn isolate(candidate: &mut Candidate, vertex: u32) {
    retain_arcs(candidate, |_, (tail, head)| {
        tail != vertex && head != vertex
    });
}

/// Gives every vertex the number `new(vertex)`, but leaves the vertices' weights where they are.
fn rename(candidate: &mut Candidate, new: impl Fn(u32) -> u32) {
    for ends in candidate.arcs.iter_mut().chain(&mut candidate.pairs) {
        *ends = (new(ends.0), new(ends.1));
    }
    for vertex in candidate.special.iter_mut().flatten() {
        *vertex = new(*vertex);
    }
}

/// Lets two vertices change places in the order.
pub fn exchange_vertices(candidate: &mut Candidate, u: u32, v: u32) {
    rename(candidate, |vertex| {
        if vertex == u {
            v
        } else if vertex == v {
            u
        } else {
            vertex
        }
    });
    if candidate.problem == Kind::Fvs {
        candidate.weights.swap(u as usize, v as usize);
    }
}

/// Gives `copy` the weight and the arcs of `original`, in the place of its own.
pub fn copy_vertex(candidate: &mut Candidate, original: u32, copy: u32) {
    isolate(candidate, copy);
    let swapped = |vertex| if vertex == original { copy } else { vertex };
    for arc in 0..candidate.arcs.len() {
        let (tail, head) = candidate.arcs[arc];
        if tail == original || head == original {
            let weight = candidate.weights[element_of(candidate, arc)];
            add_arc(candidate, (swapped(tail), swapped(head)), weight);
        }
    }
    if candidate.problem == Kind::Fvs {
        candidate.weights[copy as usize] = candidate.weights[original as usize];
    }
}

/// The arc itself, or its tail where vertices are removed.
pub fn element_of(candidate: &Candidate, arc: usize) -> usize {
    if candidate.problem == Kind::Fvs {
        candidate.arcs[arc].0 as usize
    } else {
        arc
    }
}

pub fn make_ordinary(candidate: &mut Candidate, vertex: u32) {
    if let Some(special) = &mut candidate.special {
        special.retain(|&other| other != vertex);
    }
}

/// Moves a vertex to another place in the order.
pub fn reorder(candidate: &mut Candidate, from: u32, to: u32) {
    rename(candidate, |vertex| {
        let without = vertex - u32::from(vertex > from);
        if vertex == from {
            to
        } else {
            without + u32::from(without >= to)
        }
    });
    if candidate.problem == Kind::Fvs {
        let weight = candidate.weights.remove(from as usize);
        candidate.weights.insert(to as usize, weight);
    }
}

pub fn remove_vertex(candidate: &mut Candidate, vertex: u32) {
    let last = candidate.vertices - 1;
    reorder(candidate, vertex, last);
    isolate(candidate, last);
    candidate
        .pairs
        .retain(|pair| pair.0 != last && pair.1 != last);
    make_ordinary(candidate, last);
    candidate.vertices = last;
    if candidate.problem == Kind::Fvs {
        candidate.weights.pop();
    }
}

/// Drops loops, repeated arcs and roots, and whatever keeps a multicut's network from being circular.
pub fn tidy(candidate: &mut Candidate) {
    let problem = candidate.problem;
    let key = |(u, v): (u32, u32)| {
        if problem == Kind::UndirectedMulticut {
            (u.min(v), u.max(v))
        } else {
            (u, v)
        }
    };
    let mut seen = FxHashSet::default();
    let mut sources = Vec::new();
    let mut sinks = Vec::new();
    candidate.pairs.retain(|&(source, sink)| {
        let is_taken = |end| sources.contains(end) || sinks.contains(end);
        let is_kept = source != sink
            && !is_taken(&source)
            && !is_taken(&sink)
            && seen.insert(key((source, sink)));
        if is_kept && problem == Kind::Multicut {
            sources.push(source);
            sinks.push(sink);
        }
        is_kept
    });
    seen.clear();
    retain_arcs(candidate, |_, (tail, head)| {
        tail != head
            && !sinks.contains(&tail)
            && !sources.contains(&head)
            && seen.insert(key((tail, head)))
    });
    if let Some(special) = &mut candidate.special {
        special.sort_unstable();
        special.dedup();
    }
}
