//! Records a solver's bounds over time. Each point is checked, and none of this counts as the solver's time.
//!
//! A point says what the solver could have certified by then. So its time includes the one repair that made its cover
//! feasible, even if the solver itself would have waited with that.

use std::sync::{Mutex, MutexGuard};
use std::time::Instant;

use taustar_check::{self as check, Rejection};
use taustar_model::deadline::{Deadline, timed};
use taustar_model::evidence::{Hints, PackedCycle, TracePoint};
use taustar_model::instance::Instance;

/// A point is recorded whenever the gap passes one of this many steps per decade, of which 10%, 1% and so on are some.
const STEPS_PER_DECADE: f64 = 4.0;
/// Gaps below this are rounding errors, and count as equal.
const LEAST_GAP: f64 = 1e-12;
/// Recording may take this many times as long as solving. Beyond that, points are left out.
const MOST_OVERHEAD: f64 = 1.5;
/// Small runs are recorded in full, whatever the overhead.
const FREE_SECONDS: f64 = 0.05;

pub struct Tracer<'a> {
    instance: &'a Instance,
    deadline: &'a Deadline,
    started: Instant,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    points: Vec<TracePoint>,
    untimed_seconds: f64,
    rejection: Option<Rejection>,
}

impl<'a> Tracer<'a> {
    pub fn new(instance: &'a Instance, deadline: &'a Deadline) -> Self {
        Self {
            instance,
            deadline,
            started: Instant::now(),
            record: Mutex::default(),
        }
    }

    /// `repair` gives a feasible cover and the two bounds; `packing` is called only if they make a new point.
    pub fn look(
        &self,
        repair: impl FnOnce() -> (Vec<f64>, f64, f64),
        packing: impl FnOnce() -> Vec<PackedCycle>,
        hints: &Hints,
    ) {
        let mut record = self.record();
        let began = Instant::now();
        let own_seconds = self.started.elapsed().as_secs_f64() - record.untimed_seconds;
        if record.untimed_seconds > MOST_OVERHEAD * own_seconds + FREE_SECONDS {
            return;
        }
        let ((cover, lower, upper), repair_seconds) = timed(repair);
        let last = record.points.last();
        let is_closer = last.is_none_or(|last| step(lower, upper) < step(last.lower, last.upper));
        if lower > 0.0 && is_closer {
            let checked = check::packing(self.instance, &packing()).and_then(|lower| {
                let upper = check::cover(self.instance, &cover, hints)?;
                Ok(TracePoint {
                    seconds: own_seconds + repair_seconds,
                    lower: lower.min(upper),
                    upper,
                })
            });
            match checked {
                Ok(point) => add_to_trace(&mut record.points, point),
                Err(rejection) => record.rejection = Some(rejection),
            }
        }
        record.untimed_seconds += began.elapsed().as_secs_f64();
        self.deadline.postpone(began.elapsed());
    }

    pub fn untimed_seconds(&self) -> f64 {
        self.record().untimed_seconds
    }

    /// The points, which end with the solver's own answer.
    pub fn finish(&self, last: TracePoint) -> Result<Vec<TracePoint>, Rejection> {
        let Record {
            mut points,
            rejection,
            ..
        } = std::mem::take(&mut *self.record());
        add_to_trace(&mut points, last);
        rejection.map_or(Ok(points), Err)
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.record
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
    }
}

/// The step of [`STEPS_PER_DECADE`] that a gap has reached.
fn step(lower: f64, upper: f64) -> f64 {
    let gap = (upper / lower - 1.0).max(LEAST_GAP);
    (STEPS_PER_DECADE * gap.log10()).ceil()
}

/// Adds a point to a trace, and keeps the times rising and the bounds closing in.
pub fn add_to_trace(points: &mut Vec<TracePoint>, point: TracePoint) {
    points.retain(|earlier| earlier.seconds < point.seconds);
    let earlier = points.last().copied().unwrap_or(point);
    let upper = point.upper.min(earlier.upper);
    points.push(TracePoint {
        lower: point.lower.max(earlier.lower).min(upper),
        upper,
        ..point
    });
}
