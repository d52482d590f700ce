//! Edits that keep a specimen well formed.

use rustc_hash::FxHashSet;
use taustar_model::instance::{Instance, Kind, Scope};
use taustar_records::hunt::{Quarry, Specimen};

pub fn add_arc(specimen: &mut Specimen, ends: (u32, u32), weight: Option<u32>) {
    specimen.arcs.push(ends);
    if specimen.problem != Kind::Fvs {
        specimen.weights.push(weight);
    }
}

pub fn retain_arcs(specimen: &mut Specimen, mut keep: impl FnMut(usize, (u32, u32)) -> bool) {
    let kept: Vec<usize> = (0..specimen.arcs.len())
        .filter(|&arc| keep(arc, specimen.arcs[arc]))
        .collect();
    specimen.arcs = kept.iter().map(|&arc| specimen.arcs[arc]).collect();
    if specimen.problem != Kind::Fvs {
        specimen.weights = kept.iter().map(|&arc| specimen.weights[arc]).collect();
    }
}

pub fn isolate(specimen: &mut Specimen, vertex: u32) {
    retain_arcs(specimen, |_, (tail, head)| tail != vertex && head != vertex);
}

/// Gives every vertex the number `new(vertex)`, but leaves the vertices' weights where they are.
pub fn rename(specimen: &mut Specimen, new: impl Fn(u32) -> u32) {
    specimen
        .arcs
        .iter_mut()
        .chain(&mut specimen.pairs)
        .for_each(|ends| *ends = (new(ends.0), new(ends.1)));
    specimen
        .special
        .iter_mut()
        .flatten()
        .for_each(|vertex| *vertex = new(*vertex));
}

/// Moves a vertex to another place in the order.
pub fn reorder(specimen: &mut Specimen, from: u32, to: u32) {
    rename(specimen, |vertex| {
        let without = vertex - u32::from(vertex > from);
        if vertex == from {
            to
        } else {
            without + u32::from(without >= to)
        }
    });
    if specimen.problem == Kind::Fvs {
        let weight = specimen.weights.remove(from as usize);
        specimen.weights.insert(to as usize, weight);
    }
}

pub fn remove_vertex(specimen: &mut Specimen, vertex: u32) {
    let last = specimen.vertices - 1;
    reorder(specimen, vertex, last);
    isolate(specimen, last);
    specimen
        .pairs
        .retain(|pair| pair.0 != last && pair.1 != last);
    specimen
        .special
        .iter_mut()
        .for_each(|special| special.retain(|&other| other != last));
    specimen.vertices = last;
    if specimen.problem == Kind::Fvs {
        specimen.weights.pop();
    }
}

/// Drops loops, repeated arcs and roots, and whatever keeps a multicut's network from being circular.
pub fn tidy(specimen: &mut Specimen) {
    let problem = specimen.problem;
    let key = |(u, v): (u32, u32)| {
        if problem == Kind::UndirectedMulticut {
            (u.min(v), u.max(v))
        } else {
            (u, v)
        }
    };
    let (mut seen, mut sources, mut sinks) = (FxHashSet::default(), Vec::new(), Vec::new());
    specimen.pairs.retain(|&(source, sink)| {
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
    retain_arcs(specimen, |_, (tail, head)| {
        tail != head
            && !sinks.contains(&tail)
            && !sources.contains(&head)
            && seen.insert(key((tail, head)))
    });
    if let Some(special) = &mut specimen.special {
        special.sort_unstable();
        special.dedup();
    }
}

/// An instance to start from, filled up with isolated vertices.
pub fn specimen_of(instance: &Instance, quarry: &Quarry) -> Result<Specimen, String> {
    if instance.kind != quarry.problem || instance.vertices > quarry.vertices as usize {
        return Err(format!(
            "is no instance of {} with at most {} vertices",
            quarry.problem, quarry.vertices
        ));
    }
    let weight = |&weight: &f64| match weight {
        f64::INFINITY => Ok(None),
        _ if weight.fract() == 0.0 && (1.0..=f64::from(quarry.max_weight)).contains(&weight) => {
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
    if quarry.problem == Kind::Fvs {
        weights.resize(quarry.vertices as usize, Some(1));
    }
    let (special, pairs) = match &instance.scope {
        Scope::All => (
            quarry
                .special
                .then(|| (0..instance.vertices as u32).collect()),
            Vec::new(),
        ),
        Scope::Pairs(pairs) => (None, pairs.clone()),
        Scope::Through { vertices, arcs } if quarry.special && arcs.is_empty() => {
            (Some(vertices.clone()), Vec::new())
        }
        Scope::Through { .. } => {
            return Err("has special arcs, or special vertices that need --special".into());
        }
    };
    let (problem, vertices, arcs) = (quarry.problem, quarry.vertices, instance.arcs.clone());
    let mut specimen = Specimen {
        problem,
        vertices,
        arcs,
        weights,
        special,
        pairs,
    };
    tidy(&mut specimen);
    Ok(specimen)
}
