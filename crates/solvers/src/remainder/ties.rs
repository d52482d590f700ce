//! Among sets of equal cost, prefers one that leaves the vertices in the order of their numbers.

use taustar_check as check;
use taustar_model::error::Result;
use taustar_model::instance::{Instance, Kind, Scope};

use super::Remainder;

/// It is a courtesy to people who read the answer, so it looks at no more arcs than this: some 20 ms.
const MOST_WORK: usize = 1_000_000;
const MOST_ARCS: usize = 20_000;

/// Exchanges elements for equally heavy ones that come later: later vertices, or arcs that point further back.
pub fn latest_of_equal_cost(instance: &Instance, set: &[u32]) -> Result<Vec<u32>> {
    if instance.scope != Scope::All || instance.arcs.len() > MOST_ARCS {
        return Ok(set.to_vec());
    }
    let is_vertex = instance.kind == Kind::Fvs;
    let lateness = |element: u32| match is_vertex {
        true => i64::from(element),
        false => {
            i64::from(instance.arcs[element as usize].0)
                - i64::from(instance.arcs[element as usize].1)
        }
    };
    let (mut remainder, mut settled) = (Remainder::new(instance, set), set.to_vec());
    for element in &mut settled {
        let cycle = (remainder.work.get() < MOST_WORK)
            .then(|| remainder.cycle_broken_by(*element))
            .flatten();
        let mut rivals: Vec<u32> = cycle
            .into_iter()
            .flatten()
            .map(|arc| {
                if is_vertex {
                    instance.arcs[arc as usize].0
                } else {
                    arc
                }
            })
            .collect();
        rivals.retain(|&rival| {
            instance.weights[rival as usize] == instance.weights[*element as usize]
                && lateness(rival) > lateness(*element)
        });
        rivals.sort_by_key(|&rival| -lateness(rival));
        for rival in rivals {
            remainder.removed[rival as usize] = true;
            if remainder.work.get() < MOST_WORK && remainder.cycle_broken_by(*element).is_none() {
                remainder.removed[std::mem::replace(element, rival) as usize] = false;
                break;
            }
            remainder.removed[rival as usize] = false;
        }
    }
    settled.sort_unstable();
    check::set(instance, &settled)?;
    Ok(settled)
}
