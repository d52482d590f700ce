//! Confirms the symmetries of a cover. Each cycle is then the image of an equally long one through a representative
//! of some orbit, so one search for each orbit checks the whole cover.

use petgraph::unionfind::UnionFind;
use taustar_model::instance::{Instance, Scope};

use crate::{Rejection, element_at};

/// A vertex of each orbit; nothing if there are no symmetries, or if only some cycles count.
pub fn orbit_representatives(
    instance: &Instance,
    values: &[f64],
    symmetries: &[Vec<u32>],
) -> Result<Option<Vec<u32>>, Rejection> {
    if symmetries.is_empty() || instance.scope != Scope::All {
        return Ok(None);
    }
    let identity: Vec<u32> = (0..instance.vertices as u32).collect();
    let arcs_under = |image: &[u32]| {
        let moved = |(arc, &(tail, head)): (usize, &(u32, u32))| {
            (
                image[tail as usize],
                image[head as usize],
                values[element_at(instance, arc)].to_bits(),
            )
        };
        let mut arcs: Vec<_> = instance.arcs.iter().enumerate().map(moved).collect();
        arcs.sort_unstable();
        arcs
    };
    let arcs = arcs_under(&identity);
    let mut orbits = UnionFind::new(instance.vertices);
    for image in symmetries {
        let mut sorted = image.clone();
        sorted.sort_unstable();
        if sorted != identity || arcs_under(image) != arcs {
            return Err(Rejection::NotSymmetric);
        }
        for (&vertex, &other) in identity.iter().zip(image) {
            orbits.union(vertex, other);
        }
    }
    Ok(Some(
        identity
            .into_iter()
            .filter(|&vertex| orbits.find_mut(vertex) == vertex)
            .collect(),
    ))
}
