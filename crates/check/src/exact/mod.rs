//! The checks that use no floating point: of τ* as a fraction, and of a proof of optimality.

mod fractions;
mod proof;

pub use fractions::fractions;
pub use proof::proof;

use std::collections::BTreeMap;

use num_bigint::BigInt;
use taustar_model::fraction::{Fraction, WholeWeights, over_common_denominator};

use crate::Rejection;

/// The total of a packing in which each cycle is given as the elements that it loads, with repeats, and a value that is
/// not negative.
fn packing_value(
    weights: &WholeWeights,
    cycles: &[(Vec<u32>, &Fraction)],
) -> Result<Fraction, Rejection> {
    let (values, denominator) = over_common_denominator(cycles.iter().map(|(_, value)| *value));
    let mut loads: BTreeMap<u32, BigInt> = BTreeMap::new();
    for ((elements, _), value) in cycles.iter().zip(&values) {
        for &element in elements {
            *loads.entry(element).or_default() += value;
        }
    }
    // load ÷ denominator ≤ multiple × unit, with the denominators cleared.
    let capacity_per_multiple = weights.unit.numer() * &denominator;
    for (element, load) in loads {
        if let Some(multiple) = &weights.multiples[element as usize]
            && &load * weights.unit.denom() > multiple * &capacity_per_multiple
        {
            return Err(Rejection::OverloadedExactly {
                element,
                load: Fraction::new(load, denominator).to_string(),
                weight: (&weights.unit * multiple).to_string(),
            });
        }
    }
    Ok(Fraction::new(values.into_iter().sum(), denominator))
}
