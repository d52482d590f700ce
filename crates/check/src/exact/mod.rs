//! The checks that use no floating point: of τ* as a fraction, and of a proof of optimality.

mod fractions;
mod proof;

pub use fractions::fractions;
pub use proof::proof;

use std::collections::BTreeMap;

use num_bigint::BigInt;
use taustar_model::fraction::{Fraction, WholeWeights, over_common_denominator};

use crate::Rejection;

/// A cycle or a clique with its value in a packing, which is not negative.
struct Load<'a> {
    /// The elements that bear the value, with repeats.
    elements: Vec<u32>,
    value: &'a Fraction,
    /// How often the value counts in the total.
    times: usize,
}

/// The total of a packing that overloads no element.
fn packing_value(weights: &WholeWeights, packing: &[Load]) -> Result<Fraction, Rejection> {
    let (values, denominator) = over_common_denominator(packing.iter().map(|load| load.value));
    let mut total = BigInt::ZERO;
    let mut loads: BTreeMap<u32, BigInt> = BTreeMap::new();
    for (load, value) in packing.iter().zip(&values) {
        total += value * load.times;
        for &element in &load.elements {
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
    Ok(Fraction::new(total, denominator))
}
