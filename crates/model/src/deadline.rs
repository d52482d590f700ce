//! When a computation must hand back what it has.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// Whoever interrupts is waiting, so no one extension puts an interrupt off for longer.
const LONGEST_INTERRUPT_DELAY: Duration = Duration::from_millis(400);

/// A time limit and an interrupt flag, either of which may be absent.
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    at: Option<Instant>,
    interrupt: Option<Arc<AtomicBool>>,
    /// Nanoseconds that do not count against the limit, shared with the deadlines made from this one.
    postponed: Option<Arc<AtomicU64>>,
    countdown: Option<Arc<Countdown>>,
    /// When the interrupt was first seen, by this deadline or one that shares its origin.
    interrupted_at: Arc<OnceLock<Instant>>,
    /// For how long after that it has not yet passed.
    interrupt_delay: Duration,
}

/// Stands in for the clock in tests.
#[derive(Debug)]
struct Countdown {
    allowed: u64,
    looks: AtomicU64,
}

impl Deadline {
    pub fn new(limit: Option<Duration>, interrupt: Option<Arc<AtomicBool>>) -> Self {
        let at = limit.and_then(|limit| Instant::now().checked_add(limit));
        Self {
            at,
            interrupt,
            postponed: at.map(|_| Arc::default()),
            ..Self::default()
        }
    }

    /// A deadline that acts as an interrupt once it has been looked at this often.
    pub fn after_looks(allowed: u64) -> Self {
        Self {
            countdown: Some(Arc::new(Countdown {
                allowed,
                looks: AtomicU64::new(0),
            })),
            ..Self::default()
        }
    }

    /// How often a deadline from [`Self::after_looks`] has been looked at.
    pub fn looks(&self) -> u64 {
        self.countdown
            .as_ref()
            .map_or(0, |countdown| countdown.looks.load(Ordering::Relaxed))
    }

    /// Whether it can pass at all.
    pub fn is_set(&self) -> bool {
        self.at.is_some() || self.interrupt.is_some() || self.countdown.is_some()
    }

    pub fn interrupted(&self) -> bool {
        let counted_down = |countdown: &Arc<Countdown>| {
            countdown.looks.fetch_add(1, Ordering::Relaxed) >= countdown.allowed
        };
        self.interrupt
            .as_ref()
            .is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.countdown.as_ref().is_some_and(counted_down)
    }

    pub fn passed(&self) -> bool {
        let interrupt_is_due =
            || self.interrupted_at.get_or_init(Instant::now).elapsed() >= self.interrupt_delay;
        self.interrupted() && interrupt_is_due()
            || self.remaining().is_some_and(|left| left.is_zero())
    }

    /// For `?` in a method that has no answer until it is done.
    pub fn in_time(&self) -> Result<()> {
        if self.passed() {
            Err(Error::OutOfTime)
        } else {
            Ok(())
        }
    }

    pub fn remaining(&self) -> Option<Duration> {
        let postponed = self
            .postponed
            .as_ref()
            .map_or(0, |postponed| postponed.load(Ordering::Relaxed));
        self.at.map(|at| {
            at.saturating_duration_since(Instant::now() - Duration::from_nanos(postponed))
        })
    }

    /// The deadline after this fraction of the remaining time.
    pub fn share(&self, fraction: f64) -> Self {
        self.earlier_by(
            self.remaining()
                .unwrap_or_default()
                .mul_f64((1.0 - fraction).clamp(0.0, 1.0)),
        )
    }

    /// This deadline moved earlier, to leave time for what must follow.
    pub fn earlier_by(&self, reserve: Duration) -> Self {
        let reserve = reserve.min(self.remaining().unwrap_or_default());
        Self {
            at: self.at.map(|at| at - reserve),
            ..self.clone()
        }
    }

    /// This deadline moved later, to leave time for tidying up. An interrupt is put off too, by at most 400 ms.
    pub fn extended(&self, grace: Duration) -> Self {
        let interrupt_delay = self.interrupt_delay + grace.min(LONGEST_INTERRUPT_DELAY);
        Self {
            at: self.at.and_then(|at| at.checked_add(grace)),
            interrupt_delay,
            ..self.clone()
        }
    }

    /// A copy that [`Self::postpone`] moves without moving this one.
    pub fn renewable(&self) -> Self {
        Self {
            at: self.remaining().map(|left| Instant::now() + left),
            postponed: Some(Arc::default()),
            ..self.clone()
        }
    }

    /// Puts the deadline off, as for time that was spent on watching the computation.
    pub fn postpone(&self, time: Duration) {
        if let Some(postponed) = &self.postponed {
            postponed.fetch_add(time.as_nanos() as u64, Ordering::Relaxed);
        }
    }
}

/// Runs `work` and returns its result with the wall time in seconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = work();
    (result, start.elapsed().as_secs_f64())
}
