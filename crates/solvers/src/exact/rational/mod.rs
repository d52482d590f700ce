//! τ* as a fraction, with a cover and a packing that meet it exactly.

mod linear;
mod relaxation;
mod row;
mod simplex;

pub(super) use relaxation::Relaxation;

use num_bigint::BigInt;
use num_traits::One;
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::evidence::Hints;
use taustar_model::fraction::{ExactCycle, Fraction, Fractions, WholeWeights, of_weight};
use taustar_model::instance::Instance;

use crate::network::{Contracted, Network, Shape};

/// For a feasible instance. The hints speed the check up.
pub fn fractions(
    instance: &Instance,
    network: &Network,
    deadline: &Deadline,
) -> Result<(Fractions, Hints)> {
    let weights = WholeWeights::new(instance);
    let contracted = Contracted::new(network, Shape::Contracted);
    let whole_if_free = |&weight: &f64| Fraction::from(BigInt::from(weight == 0.0));
    let mut cover: Vec<Fraction> = instance.weights.iter().map(whole_if_free).collect();
    let mut packing = Vec::new();
    for (element, cycle) in contracted.forced() {
        cover[element as usize] = Fraction::one();
        packing.push(ExactCycle {
            arcs: cycle.arcs,
            value: of_weight(cycle.value),
        });
    }
    let stretch = of_weight(network.stretch());
    // The largest first, so that one over the limit is refused at once.
    let mut components: Vec<_> = contracted.components.iter().collect();
    components.sort_by_key(|component| std::cmp::Reverse(component.elements()));
    for component in components {
        let mut relaxation = Relaxation::new(component, &weights, deadline)?;
        relaxation.solve()?;
        let solution = relaxation.solve_exactly()?;
        for (&element, length) in component.given.iter().zip(solution.cover) {
            cover[element as usize] = length * &stretch;
        }
        for (row, units) in solution.packing {
            let value = units * &weights.unit;
            for cycle in contracted.lift(component, &relaxation.rows[row].cycles[0], 0.0) {
                packing.push(ExactCycle {
                    arcs: cycle.arcs,
                    value: value.clone(),
                });
            }
        }
    }
    let tau_star = packing.iter().map(|cycle| &cycle.value).sum();
    let hints = Hints {
        root_order: contracted.root_order(),
        ..Hints::default()
    };
    Ok((
        Fractions {
            tau_star,
            cover,
            packing,
        },
        hints,
    ))
}
