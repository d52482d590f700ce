//! Floating-point helpers, and the tolerances that decide what is accepted and reported.
//!
//! A tolerance that only steers one method, and so cannot make an answer wrong, is named at the top of that method's file.

/// Relative slack of every comparison between a computed value and its bound. A sum of a million terms errs by up to
/// 1e-10, and HiGHS is asked to keep its rows to this.
pub const TOLERANCE: f64 = 1e-9;

/// Sums of the same decimal weights differ by this much, relatively, if they are grouped in different ways.
const OPTIMALITY_TOLERANCE: f64 = 1e-12;

/// 2⁵³. Every whole number below it is a float, so whole costs below it are exact.
pub const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;

/// A lower bound that passes a whole number by more than this is rounded up, however large it is.
const MOST_EXCESS: f64 = 0.25;

/// Bounds on τ* that are this close, relatively, count as τ*. The interior point method gets no closer on large graphs.
pub const EXACT_GAP: f64 = 1e-6;

/// A product of a few floats that is this little above a whole number, relatively, is that number but for rounding.
pub const PRODUCT_ROUNDING: f64 = 1e-14;

/// Whether `value ≤ limit` up to [`TOLERANCE`]. False if either is NaN.
#[inline]
pub fn at_most(value: f64, limit: f64) -> bool {
    value <= limit + TOLERANCE * limit.abs()
}

/// Whether a lower bound proves that a set of this cost is optimal. The tolerance never hides a whole unit, so with
/// whole weights there is no cheaper set at all, up to [`EXACT_INTEGERS`].
#[inline]
pub fn meets_bound(cost: f64, lower_bound: f64) -> bool {
    let within_a_unit = cost - lower_bound < 1.0 || cost >= EXACT_INTEGERS;
    within_a_unit && cost <= lower_bound * (1.0 + OPTIMALITY_TOLERANCE)
}

/// A lower bound on a whole number as a whole number: rounded up, unless it passes one only by rounding error.
pub fn rounded_up(lower_bound: f64) -> f64 {
    (lower_bound - (lower_bound * TOLERANCE).min(MOST_EXCESS)).ceil()
}

/// `cost ÷ base`; 1 when both are 0, and unknown when only the base is.
pub fn ratio(cost: f64, base: f64) -> Option<f64> {
    if base > 0.0 {
        Some(cost / base)
    } else {
        (cost == 0.0).then_some(1.0)
    }
}

/// A sum of about 32 digits, so that taking a heavy term out leaves the light ones intact.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, term: f64) {
        let high = self.high + term;
        let absorbed = high - self.high;
        let low = self.low + ((self.high - (high - absorbed)) + (term - absorbed));
        self.high = high + low;
        self.low = low - (self.high - high);
    }

    /// Adds `a·b` without rounding the product.
    #[inline]
    pub fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        self.add(product);
        self.add(a.mul_add(b, -product));
    }

    #[inline]
    pub fn add_multiple(&mut self, other: Sum, factor: f64) {
        self.add_product(other.high, factor);
        self.add(other.low * factor);
    }

    #[inline]
    pub fn value(self) -> f64 {
        self.high + self.low
    }
}

/// The accurate sum of finite terms; +0 for none.
pub fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let mut total = Sum::default();
    terms.into_iter().for_each(|term| total.add(term));
    total.value()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn light_terms_survive_a_heavy_one() {
        assert_eq!(sum([1e-9, 3e12, 2e-9, -3e12]), 1e-9 + 2e-9);
    }

    #[test]
    fn no_tolerance_hides_a_whole_unit() {
        for cost in [2.0, 1e9, 1e15, EXACT_INTEGERS - 1.0] {
            assert!(meets_bound(cost, cost) && !meets_bound(cost, cost - 1.0));
            assert_eq!(rounded_up(cost), cost);
        }
        assert_eq!(rounded_up(11.000_000_000_000_004), 11.0);
        assert_eq!(rounded_up(1e14 + 0.5), 1e14 + 1.0);
    }

    #[test]
    fn a_ratio_against_nothing_is_unknown() {
        assert_eq!(
            (ratio(0.0, 0.0), ratio(2.0, 0.0), ratio(3.0, 2.0)),
            (Some(1.0), None, Some(1.5))
        );
    }
}
