//! `threshold` (§3.3): every element with x ≥ 1/N. It costs at most N·F and takes O(N).

use super::{Input, Rounded};
use crate::claim::Claim;
use crate::numeric::at_most;

pub(super) fn round(input: &Input) -> Rounded {
    let long_enough = |&element: &u32| at_most(1.0 / input.removable, input.lengths[element as usize]);
    let set = input.at_stake.iter().copied().filter(long_enough).collect();
    input.rounded(set, Claim::Threshold, input.removable * input.weight)
}
