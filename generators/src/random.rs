//! Random numbers that never change: only ChaCha's raw output is used, since `rand` may change
//! how it draws ranges and shuffles.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// A stream of random numbers that is the same on every platform and in every version.
pub struct Random(ChaCha8Rng);

impl Random {
    /// Each purpose has its own stream, so that drawing weights does not change the arcs.
    pub(crate) fn new(seed: u64, purpose: &str) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        for (at, byte) in purpose.bytes().enumerate() {
            key[8 + at % 24] ^= byte;
        }
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Lemire's method: the high half of a product, drawn again where it would be biased.
    pub(crate) fn below_u64(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.0.next_u64()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// Uniform in `0..bound`.
    pub fn below(&mut self, bound: u32) -> u32 {
        self.below_u64(bound.into()) as u32
    }

    /// Uniform in [0, 1).
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// The pair in either order.
    pub(crate) fn orient(&mut self, a: u32, b: u32) -> (u32, u32) {
        if self.below(2) == 0 { (a, b) } else { (b, a) }
    }

    /// Puts the items in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below_u64(last as u64 + 1) as usize);
        }
    }

    /// `count` distinct numbers below `population`, in rising order.
    pub fn distinct(&mut self, count: u64, population: u64) -> Vec<u64> {
        if count > population / 2 {
            let mut left_out = self
                .distinct(population.saturating_sub(count), population)
                .into_iter()
                .peekable();
            return (0..population)
                .filter(|number| left_out.next_if_eq(number).is_none())
                .collect();
        }
        let mut drawn = Vec::with_capacity(count as usize);
        while (drawn.len() as u64) < count {
            drawn.extend((drawn.len() as u64..count).map(|_| self.below_u64(population)));
            drawn.sort();
            drawn.dedup();
        }
        drawn
    }
}

/// Draws `count` distinct numbers below `population`, or all if there are fewer, in rising order.
/// The same arguments always give the same numbers, and each `purpose` is independent.
pub fn sample(seed: u64, purpose: &str, count: u64, population: u64) -> Vec<u64> {
    Random::new(seed, purpose).distinct(count, population)
}
