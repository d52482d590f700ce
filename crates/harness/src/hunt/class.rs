//! What the graphs of each class are, and how a graph that a move has taken out of its class is brought back.

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;
use taustar_records::hunt::{Candidate, Class};

use super::candidate::{add_arc, retain_arcs};

/// Balancing the degrees sends this share of its arcs by way of another vertex, so that longer cycles arise.
const DETOUR_SHARE: f64 = 0.4;

/// The weights are not looked at. The graph must have no parallel arcs.
pub fn contains(class: Class, candidate: &Candidate) -> bool {
    let vertices = candidate.vertices as usize;
    match class {
        Class::Unweighted => true,
        Class::Oriented => is_oriented(candidate),
        Class::Tournament => {
            is_oriented(candidate) && 2 * candidate.arcs.len() + vertices == vertices * vertices
        }
        Class::Eulerian => {
            surpluses(candidate).iter().all(|&surplus| surplus == 0) && is_connected(candidate)
        }
    }
}

/// Changes few arcs, and keeps the later ones, which a move has just added. It may fail to reach an Eulerian graph.
pub fn restore(class: Class, candidate: &mut Candidate, rng: &mut Xoshiro256PlusPlus) {
    match class {
        Class::Unweighted => {}
        Class::Oriented => orient(candidate),
        Class::Tournament => {
            orient(candidate);
            complete(candidate, || rng.random());
        }
        Class::Eulerian => balance(candidate, rng),
    }
}

/// Joins each two vertices that no arc joins: from the earlier to the later where `is_forwards` says so.
pub fn complete(candidate: &mut Candidate, mut is_forwards: impl FnMut() -> bool) {
    let joined: FxHashSet<_> = candidate.arcs.iter().copied().map(unordered).collect();
    for v in 0..candidate.vertices {
        for u in (0..v).filter(|&u| !joined.contains(&(u, v))) {
            let ends = if is_forwards() { (u, v) } else { (v, u) };
            add_arc(candidate, ends, Some(1));
        }
    }
}

fn unordered((u, v): (u32, u32)) -> (u32, u32) {
    (u.min(v), u.max(v))
}

fn is_oriented(candidate: &Candidate) -> bool {
    let mut joined = FxHashSet::default();
    let is_new = |&(u, v): &(u32, u32)| u != v && joined.insert(unordered((u, v)));
    candidate.arcs.iter().all(is_new)
}

/// Drops the earlier arc of each 2-cycle.
fn orient(candidate: &mut Candidate) {
    let mut later: FxHashSet<_> = candidate.arcs.iter().copied().collect();
    retain_arcs(candidate, |_, (tail, head)| {
        later.remove(&(tail, head));
        !later.contains(&(head, tail))
    });
}

/// Each vertex's in-degree less its out-degree.
fn surpluses(candidate: &Candidate) -> Vec<i32> {
    let mut surpluses = vec![0; candidate.vertices as usize];
    for &(tail, head) in &candidate.arcs {
        surpluses[tail as usize] -= 1;
        surpluses[head as usize] += 1;
    }
    surpluses
}

/// Whether all arcs can be reached from the first.
fn is_connected(candidate: &Candidate) -> bool {
    let mut is_reached = vec![false; candidate.vertices as usize];
    let mut open: Vec<u32> = candidate.arcs.iter().take(1).map(|arc| arc.0).collect();
    while let Some(vertex) = open.pop() {
        if !std::mem::replace(&mut is_reached[vertex as usize], true) {
            let leaving = candidate.arcs.iter().filter(|arc| arc.0 == vertex);
            open.extend(leaving.map(|arc| arc.1));
        }
    }
    candidate.arcs.iter().all(|arc| is_reached[arc.0 as usize])
}

/// Passes a surplus on from one vertex to another, by adding the arc between them or dropping the opposite one.
fn balance(candidate: &mut Candidate, rng: &mut Xoshiro256PlusPlus) {
    // Each arc leaves at most one surplus, and about two passes take that to a vertex that lacks one.
    for _ in 0..4 * (candidate.arcs.len() + 1) {
        let surpluses = surpluses(candidate);
        let with_sign = |sign: i32| -> Vec<u32> {
            let vertices = 0..candidate.vertices;
            vertices
                .filter(|&vertex| surpluses[vertex as usize].signum() == sign)
                .collect()
        };
        let Some(&from) = with_sign(1).choose(rng) else {
            return;
        };
        let to = if rng.random_bool(DETOUR_SHARE) {
            rng.random_range(0..candidate.vertices)
        } else {
            *with_sign(-1)
                .choose(rng)
                .expect("the surpluses add up to 0")
        };
        if candidate.arcs.contains(&(to, from)) && rng.random() {
            retain_arcs(candidate, |_, ends| ends != (to, from));
        } else if from != to && !candidate.arcs.contains(&(from, to)) {
            add_arc(candidate, (from, to), Some(1));
        }
    }
}
