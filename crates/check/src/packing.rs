//! Checks a cycle packing, which bounds τ* from below, and a witness of infeasibility.

use crate::{Rejection, element_at, separated_pairs, special_arcs, special_vertices};
use taustar_model::evidence::PackedCycle;
use taustar_model::instance::{Instance, Kind, flags};
use taustar_model::numeric::{at_most, sum};

/// The value of a packing that overloads no element.
pub fn packing(instance: &Instance, cycles: &[PackedCycle]) -> Result<f64, Rejection> {
    let mut walks = Walks::new(instance);
    let mut loads = vec![0.0; instance.weights.len()];
    for (place, cycle) in cycles.iter().enumerate() {
        if !(cycle.value >= 0.0 && cycle.value.is_finite()) {
            return Err(Rejection::BadWalk {
                place,
                cause: "has a value that is negative or not finite",
            });
        }
        walks.confirm(place, &cycle.arcs)?;
        cycle
            .arcs
            .iter()
            .for_each(|&arc| loads[element_at(instance, arc as usize)] += cycle.value);
    }
    let mut overload: f64 = 1.0;
    for ((&load, &weight), element) in loads.iter().zip(&instance.weights).zip(0..) {
        if !at_most(load, weight) {
            return Err(Rejection::Overloaded {
                element,
                load,
                weight,
            });
        }
        overload = overload.max(load / weight);
    }
    Ok(sum(cycles.iter().map(|cycle| cycle.value)) / overload)
}

/// Confirms that these arcs are a cycle that counts and that nothing on it can be removed.
pub fn witness(instance: &Instance, arcs: &[u32]) -> Result<(), Rejection> {
    Walks::new(instance).confirm(0, arcs)?;
    if arcs
        .iter()
        .any(|&arc| instance.weights[element_at(instance, arc as usize)].is_finite())
    {
        return Err(Rejection::BadWalk {
            place: 0,
            cause: "can be cut",
        });
    }
    Ok(())
}

/// Recognises closed walks that count. One that repeats a vertex holds a cycle that counts too.
struct Walks<'a> {
    instance: &'a Instance,
    special_vertex: Vec<bool>,
    special_arc: Vec<bool>,
    /// The pairs, sorted.
    pairs: Vec<(u32, u32)>,
    last_walk_through: Vec<usize>,
}

impl<'a> Walks<'a> {
    fn new(instance: &'a Instance) -> Self {
        let mut pairs = separated_pairs(instance).to_vec();
        pairs.sort_unstable();
        Self {
            instance,
            special_vertex: special_vertices(instance),
            special_arc: flags(instance.arcs.len(), special_arcs(instance)),
            pairs,
            last_walk_through: vec![usize::MAX; instance.vertices],
        }
    }

    fn confirm(&mut self, place: usize, arcs: &[u32]) -> Result<(), Rejection> {
        let fault = |cause| Rejection::BadWalk { place, cause };
        if self.instance.kind == Kind::UndirectedMulticut {
            return crate::undirected::path_fault(self.instance, &self.pairs, arcs)
                .map(fault)
                .map_or(Ok(()), Err);
        }
        let ends: Option<Vec<_>> = arcs
            .iter()
            .map(|&arc| self.instance.arcs.get(arc as usize))
            .collect();
        let ends = ends.ok_or_else(|| fault("has an arc that is not in the graph"))?;
        if ends.is_empty()
            || ends
                .iter()
                .zip(ends.iter().cycle().skip(1))
                .any(|(arc, next)| arc.1 != next.0)
        {
            return Err(fault("is not a closed walk"));
        }
        ends.iter()
            .for_each(|arc| self.last_walk_through[arc.0 as usize] = place);
        let joins_pair = |vertex: u32| {
            let from_here = self.pairs[self.pairs.partition_point(|pair| pair.0 < vertex)..].iter();
            from_here
                .take_while(|pair| pair.0 == vertex)
                .any(|pair| self.last_walk_through[pair.1 as usize] == place)
        };
        let counts = arcs.iter().any(|&arc| self.special_arc[arc as usize])
            || ends
                .iter()
                .any(|arc| self.special_vertex[arc.0 as usize] || joins_pair(arc.0));
        if counts {
            Ok(())
        } else {
            Err(fault("is not one that counts"))
        }
    }
}
