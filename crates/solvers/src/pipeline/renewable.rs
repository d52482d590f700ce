//! A stage's part of the time, which grows for as long as the stage is gaining.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use taustar_model::deadline::Deadline;

/// A gain counts if it closes this share of the distance between the lower bound and the best cost.
const WORTHWHILE: f64 = 0.005;
/// It puts the end off until the stage has run this many times as long, so that its next round can finish too.
const RENEWAL: f64 = 2.5;

pub struct RenewableDeadline {
    pub deadline: Deadline,
    latest: Deadline,
    started: Instant,
    cost: f64,
    /// As of the last gain that counted.
    lower: Mutex<f64>,
}

impl RenewableDeadline {
    /// Ends after `share` of the time until `latest`, unless the lower bound rises towards `cost`.
    pub fn new(latest: &Deadline, share: f64, lower: f64, cost: f64) -> Self {
        Self {
            deadline: latest.share(share).renewable(),
            latest: latest.clone(),
            started: Instant::now(),
            cost,
            lower: Mutex::new(lower),
        }
    }

    pub fn record_lower_bound(&self, lower: f64) {
        let mut known = self.lower.lock().unwrap_or_else(PoisonError::into_inner);
        if lower - *known >= WORTHWHILE * (self.cost - *known) {
            *known = lower;
            let left = |deadline: &Deadline| deadline.remaining().unwrap_or(Duration::ZERO);
            let earned = self
                .started
                .elapsed()
                .mul_f64(RENEWAL - 1.0)
                .min(left(&self.latest));
            self.deadline
                .postpone(earned.saturating_sub(left(&self.deadline)));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_worthwhile_gain_renews_it() {
        let hours = |count: u64| Duration::from_secs(3600 * count);
        let latest = Deadline::new(Some(hours(100)), None);
        let renewed = |lower: f64, after: Duration| {
            let mut renewable = RenewableDeadline::new(&latest, 0.0001, 10.0, 110.0);
            renewable.started = renewable.started.checked_sub(after).unwrap();
            renewable.record_lower_bound(lower);
            renewable.deadline.remaining().unwrap()
        };
        assert!(renewed(10.1, Duration::from_secs(40)) <= Duration::from_secs(36));
        assert!(renewed(20.0, Duration::from_secs(40)) > Duration::from_secs(50));
        assert!(latest.remaining().unwrap() <= hours(100));
    }
}
