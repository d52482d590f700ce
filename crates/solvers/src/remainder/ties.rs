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
    let lateness = |element: u32| {
        if instance.kind == Kind::Fvs {
            return i64::from(element);
        }
        let (tail, head) = instance.arcs[element as usize];
        i64::from(tail) - i64::from(head)
    };
    let mut remainder = Remainder::new(instance, set);
    let mut settled = set.to_vec();
    for element in &mut settled {
        if remainder.work.get() >= MOST_WORK {
            break;
        }
        let Some(cycle) = remainder.cycle_broken_by(*element) else {
            continue;
        };
        // Only an element of this cycle can take its place.
        let mut substitutes: Vec<u32> = cycle
            .iter()
            .map(|&arc| remainder.element_at_tail(arc))
            .collect();
        substitutes.retain(|&substitute| {
            instance.weights[substitute as usize] == instance.weights[*element as usize]
                && lateness(substitute) > lateness(*element)
        });
        substitutes.sort_by_key(|&substitute| -lateness(substitute));
        for substitute in substitutes {
            remainder.removed[substitute as usize] = true;
            if remainder.work.get() < MOST_WORK && remainder.cycle_broken_by(*element).is_none() {
                remainder.removed[std::mem::replace(element, substitute) as usize] = false;
                break;
            }
            remainder.removed[substitute as usize] = false;
        }
    }
    settled.sort_unstable();
    check::set(instance, &settled)?;
    Ok(settled)
}
