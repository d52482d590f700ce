//! A *draw* is one run of a random method. This says which seeds the draws get, and what follows from their costs.

use taustar_model::numeric::sum;

pub const MAX_REPEATS: u32 = 1_000_000;
/// A result is the mean of at least this many draws.
const CONFIRMING_DRAWS: u32 = 200;
/// To choose between the instances that a search has found, or to shrink one, this many must do.
const COMPARING_DRAWS: u32 = 64;
/// A method that does not say whether it is random, and gives the same set this often, is taken not to be.
pub const PROBING_DRAWS: u32 = 8;
/// The search has the seeds from here on, and leaves those below for confirming its result. All stay under 2³¹, which
/// any program takes as a seed.
const SEARCH_SEEDS: std::ops::Range<u64> = 1 << 24..1 << 30;
/// The most that the chance may be of calling a true bound on the mean violated, in one test. A hunt makes millions.
pub const FALSE_ALARM: f64 = 1e-12;

/// Consecutive seeds. A method that is not random gets only the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seeds {
    pub first: u64,
    pub count: u32,
    /// Whether to try a few of them in any case, to find out about a method that has randomness of its own.
    pub probes: bool,
}

impl Seeds {
    /// For a figure that is reported. From 1 they are the seeds of `taustar solve`, and no search has used them.
    pub fn confirming(first: u64, repeats: Option<u32>) -> Self {
        Self {
            first,
            count: repeats.unwrap_or(CONFIRMING_DRAWS),
            probes: true,
        }
    }

    /// Those on which a hunt with this many repeats confirms its result.
    pub fn fresh(repeats: u32) -> Self {
        Self::confirming(1, Some(repeats.max(CONFIRMING_DRAWS)))
    }

    /// For the steps of a search. `choice` is any random number.
    pub(super) fn searching(choice: u64, repeats: u32) -> Self {
        Self {
            first: SEARCH_SEEDS.start + choice % (SEARCH_SEEDS.end - SEARCH_SEEDS.start),
            count: repeats,
            probes: false,
        }
    }

    pub(super) fn comparing(choice: u64, repeats: u32) -> Self {
        Self::searching(choice, repeats.max(COMPARING_DRAWS))
    }
}

pub fn mean(values: &[f64]) -> f64 {
    sum(values.iter().copied()) / values.len() as f64
}

/// Of mean(values) ÷ mean(bases), to first order. One draw does not tell.
pub fn standard_error(values: &[f64], bases: &[f64]) -> Option<f64> {
    let count = values.len() as f64;
    let ratio = mean(values) / mean(bases);
    let pairs = values.iter().zip(bases);
    let squares = sum(pairs.map(|(value, base)| (value - ratio * base).powi(2)));
    (values.len() > 1).then(|| (squares / (count - 1.0) / count).sqrt() / mean(bases))
}

#[test]
fn the_standard_error_is_that_of_the_mean_over_a_fixed_base() {
    assert_eq!(standard_error(&[2.0, 6.0], &[4.0, 4.0]), Some(0.5));
    assert_eq!(standard_error(&[2.0], &[4.0]), None);
}
