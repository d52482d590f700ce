//! `seymour-truncated` (§3.3): Figure 1 after the light elements are taken outright.
//!
//! It costs at most F·(1 + 16·ln(16N)·ln log₂(16N)), whatever the weights. IN is the elements of
//! weight at most F/N. OUT needs no step: an element over 2N·F has x < 1/2N, so §3.1 drops it.

use super::{Choice, Input, Rounded, seymour};
use crate::claim::Claim;

pub(super) fn round(input: &Input) -> Rounded {
    let light = input.lighter_than(input.weight / input.removable);
    let (set, _) = seymour::separators(input, light, Choice::First);
    let scale = 16.0 * input.removable;
    input.rounded(set, Claim::Truncated, input.weight * (1.0 + 16.0 * scale.ln() * scale.log2().ln()))
}
