//! Edits that keep a candidate well formed.

use rustc_hash::FxHashSet;
use taustar_model::instance::{Instance, Kind, Scope};
use taustar_records::hunt::{Candidate, HuntPlan};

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
pub fn rename(candidate: &mut Candidate, new: impl Fn(u32) -> u32) {
    candidate
        .arcs
        .iter_mut()
        .chain(&mut candidate.pairs)
        .for_each(|ends| *ends = (new(ends.0), new(ends.1)));
    candidate
        .special
        .iter_mut()
        .flatten()
        .for_each(|vertex| *vertex = new(*vertex));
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
    candidate
        .special
        .iter_mut()
        .for_each(|special| special.retain(|&other| other != last));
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
    let (mut seen, mut sources, mut sinks) = (FxHashSet::default(), Vec::new(), Vec::new());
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

/// An instance to start from, filled up with isolated vertices.
pub fn candidate_of(instance: &Instance, plan: &HuntPlan) -> Result<Candidate, String> {
    if instance.kind != plan.problem || instance.vertices > plan.vertices as usize {
        return Err(format!(
            "is no instance of {} with at most {} vertices",
            plan.problem, plan.vertices
        ));
    }
    let weight = |&weight: &f64| match weight {
        f64::INFINITY => Ok(None),
        _ if weight.fract() == 0.0 && (1.0..=f64::from(plan.max_weight)).contains(&weight) => {
            Ok(Some(weight as u32))
        }
        _ => Err(format!(
            "has the weight {weight}, which is no whole number from 1 to --max-weight"
        )),
    };
    let mut weights: Vec<_> = instance
        .weights
        .iter()
        .map(weight)
        .collect::<Result<_, _>>()?;
    if plan.problem == Kind::Fvs {
        weights.resize(plan.vertices as usize, Some(1));
    }
    let (special, pairs) = match &instance.scope {
        Scope::All => (
            plan.special
                .then(|| (0..instance.vertices as u32).collect()),
            Vec::new(),
        ),
        Scope::Pairs(pairs) => (None, pairs.clone()),
        Scope::Through { vertices, arcs } if plan.special && arcs.is_empty() => {
            (Some(vertices.clone()), Vec::new())
        }
        Scope::Through { .. } => {
            return Err("has special arcs, or special vertices that need --special".into());
        }
    };
    let (problem, vertices, arcs) = (plan.problem, plan.vertices, instance.arcs.clone());
    let mut candidate = Candidate {
        problem,
        vertices,
        arcs,
        weights,
        special,
        pairs,
    };
    tidy(&mut candidate);
    Ok(candidate)
}
