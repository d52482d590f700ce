//! `seymour-truncated` (§3.3): Figure 1 after the light elements are taken outright.
//!
//! With F the weight of the cover and N the number of removable elements,
//! it costs at most F·(1 + 16·ln(16N)·ln log₂(16N)), whatever the weights. IN is the elements of
//! weight at most F/N. OUT needs no step: an element over 2N·F has x < 1/2N, so §3.1 drops it.

use taustar_model::claim::Claim;
use taustar_model::error::Result;

use super::regions::RootOrder;
use super::seymour::{cut_all, separator};
use crate::method::{Rounded, RoundingInput, RoundingMethod, built_in};

built_in!(
    Truncated,
    "seymour-truncated",
    Paper,
    "Figure 1 on truncated weights (§3.3): O(log n log log n)."
);

impl RoundingMethod for Truncated {
    fn round(&self, input: &RoundingInput) -> Result<Rounded> {
        let f = input.weight();
        let n = input.removable();
        let light = input.lighter_than(f / n);
        let light_weight = input.instance.cost(&light);
        let rounded = cut_all(input, light, RootOrder::Given, separator)?;
        let support = rounded.guarantee.and_then(|guarantee| guarantee.dearest);
        let dearest =
            light_weight + support.expect("cut_all states the weight of all that it may take");
        let bound = f * (1.0 + 16.0 * (16.0 * n).ln() * (16.0 * n).log2().ln());
        Ok(rounded.claiming(input, Claim::Truncated, bound, dearest))
    }
}
