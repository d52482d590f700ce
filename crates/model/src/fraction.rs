//! Weights and evidence in exact arithmetic.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

use crate::instance::Instance;
use crate::numeric::EXACT_INTEGERS;

/// A rational number of any size. It prints and parses as `7/3`, or as `2` if it is whole.
pub type Fraction = num_rational::BigRational;

/// A cycle with its value in a packing, as in [`crate::evidence::PackedCycle`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExactCycle {
    pub arcs: Vec<u32>,
    #[serde(with = "as_text")]
    pub value: Fraction,
}

/// τ*, with a cover of that weight and a packing of that value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fractions {
    #[serde(with = "as_text")]
    pub tau_star: Fraction,
    /// A length for each element.
    #[serde(with = "as_texts")]
    pub cover: Vec<Fraction>,
    pub packing: Vec<ExactCycle>,
}

impl Fractions {
    /// The bound on the integer optimum that follows: τ*, rounded up if all weights are whole.
    pub fn integer_bound(&self, instance: &Instance) -> f64 {
        if instance.has_integer_weights() {
            nearest_float(&self.tau_star.ceil())
        } else {
            nearest_float(&self.tau_star)
        }
    }
}

/// What a finite weight stands for: the shortest decimal that reads as this float. So 0.1 is 1/10, and any weight that
/// was written with up to 15 digits is taken as written.
pub fn of_weight(weight: f64) -> Fraction {
    if weight.fract() == 0.0 && weight < EXACT_INTEGERS {
        return BigInt::from(weight as u64).into();
    }
    let text = format!("{weight:e}");
    let (mantissa, exponent) = text.split_once('e').expect("the weight is finite");
    let (whole, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigInt = [whole, decimals].concat().parse().expect("they are digits");
    let exponent: i32 = exponent.parse().expect("it is a small number");
    Fraction::from(digits) * Fraction::from(BigInt::from(10)).pow(exponent - decimals.len() as i32)
}

/// The cost of a set of removable elements.
pub fn exact_cost(instance: &Instance, set: &[u32]) -> Fraction {
    set.iter()
        .map(|&element| of_weight(instance.weights[element as usize]))
        .sum()
}

pub fn nearest_float(fraction: &Fraction) -> f64 {
    fraction.to_f64().expect("a fraction is never NaN")
}

/// The least common denominator, and each fraction's numerator over it. Sums of those need no reducing.
pub fn over_common_denominator<'a>(
    fractions: impl Iterator<Item = &'a Fraction> + Clone,
) -> (Vec<BigInt>, BigInt) {
    let mut common = BigInt::one();
    for fraction in fractions.clone() {
        if !common.is_multiple_of(fraction.denom()) {
            common = common.lcm(fraction.denom());
        }
    }
    let numerators = fractions.map(|fraction| fraction.numer() * (&common / fraction.denom()));
    (numerators.collect(), common)
}

/// An instance's weights as whole multiples of their greatest common divisor. Every cost is such a multiple too.
#[derive(Clone, Debug)]
pub struct WholeWeights {
    /// That divisor; 1 if no weight is positive.
    pub unit: Fraction,
    /// Per element; nothing if it may not be removed.
    pub multiples: Vec<Option<BigInt>>,
}

impl WholeWeights {
    pub fn new(instance: &Instance) -> Self {
        let finite = instance.weights.iter().filter(|weight| weight.is_finite());
        let finite: Vec<Fraction> = finite.map(|&weight| of_weight(weight)).collect();
        let (numerators, denominator) = over_common_denominator(finite.iter());
        let mut divisor = BigInt::zero();
        for numerator in &numerators {
            if !divisor.is_one() {
                divisor = divisor.gcd(numerator);
            }
        }
        let divisor = divisor.max(BigInt::one());
        let mut quotients = numerators.into_iter().map(|numerator| numerator / &divisor);
        let multiple = |weight: &f64| {
            if weight.is_finite() {
                quotients.next()
            } else {
                None
            }
        };
        Self {
            multiples: instance.weights.iter().map(multiple).collect(),
            unit: Fraction::new(divisor, denominator),
        }
    }

    /// The weight of a removable element, in units.
    pub fn of(&self, element: u32) -> &BigInt {
        self.multiples[element as usize]
            .as_ref()
            .expect("the element is removable")
    }

    /// The cost of a set of removable elements, in units.
    pub fn cost(&self, set: &[u32]) -> BigInt {
        set.iter().map(|&element| self.of(element)).sum()
    }
}

/// For `#[serde(with)]`: a fraction as its text, since JSON's numbers are read as floats.
pub mod as_text {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Fraction;
    use crate::digits::quoted;

    pub fn serialize<S: Serializer>(fraction: &Fraction, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(fraction)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Fraction, D::Error> {
        let text = String::deserialize(input)?;
        let complaint =
            |_| D::Error::custom(format!("{} is not a fraction such as 7/3", quoted(&text)));
        text.parse().map_err(complaint)
    }
}

/// Likewise for a list.
mod as_texts {
    use serde::{Deserialize, Deserializer, Serializer};

    use super::Fraction;

    #[derive(Deserialize)]
    struct Text(#[serde(with = "super::as_text")] Fraction);

    pub fn serialize<S: Serializer>(fractions: &[Fraction], out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(fractions.iter().map(Fraction::to_string))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<Fraction>, D::Error> {
        let texts = Vec::<Text>::deserialize(input)?;
        Ok(texts.into_iter().map(|text| text.0).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_is_the_decimal_that_was_written() {
        let weights = [0.0, 0.1, 2.5, 1e-9, 1e23, 9_007_199_254_740_991.0];
        let expected = [
            "0",
            "1/10",
            "5/2",
            "1/1000000000",
            "100000000000000000000000",
            "9007199254740991",
        ];
        assert_eq!(
            weights.map(|weight| of_weight(weight).to_string()),
            expected
        );
    }
}
