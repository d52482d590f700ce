//! Tells when the gap has stopped closing.

/// The gap has made progress when it has shrunk to this share. A guess.
const SHRINKAGE: f64 = 0.9;

/// The last round in which the gap made progress, and the gap then.
pub struct Progress {
    round: u64,
    gap: f64,
}

impl Progress {
    pub fn new() -> Self {
        Self {
            round: 0,
            gap: f64::INFINITY,
        }
    }

    pub fn record(&mut self, round: u64, gap: f64) {
        if gap < SHRINKAGE * self.gap {
            *self = Self { round, gap };
        }
    }

    pub fn rounds_since(&self, round: u64) -> u64 {
        round - self.round
    }
}
