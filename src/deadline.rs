//! When a computation must hand back what it has.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A time limit and an interrupt flag, either of which may be absent.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    at: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Deadline {
    pub fn new(limit: Option<Duration>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        Self { at: limit.and_then(|limit| Instant::now().checked_add(limit)), interrupt }
    }

    pub fn interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub fn passed(&self) -> bool {
        self.interrupted() || self.at.is_some_and(|at| Instant::now() >= at)
    }

    pub fn remaining(&self) -> Option<Duration> {
        self.at.map(|at| at.saturating_duration_since(Instant::now()))
    }

    /// The deadline after this fraction of the remaining time.
    pub fn share(&self, fraction: f64) -> Self {
        Self::new(self.remaining().map(|left| left.mul_f64(fraction)), self.interrupt.clone())
    }

    /// This deadline moved later, to leave time for tidying up.
    pub fn extended(&self, grace: Duration) -> Self {
        Self { at: self.at.and_then(|at| at.checked_add(grace)), interrupt: self.interrupt.clone() }
    }
}

/// Runs `work` and returns its result with the wall time in seconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64())
}
