//! What a job tells its caller while it runs.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use taustar_solvers::pipeline::Progress;

pub enum Event<'a> {
    /// Something that may make the result other than the user expects.
    Warning(String),
    /// Something that the job does and the user may not expect, such as running a call again.
    Note(String),
    Solving(Progress<'a>),
    RunStarts {
        experiment: &'a str,
        calls: usize,
        folder: &'a Path,
    },
    Hunting {
        elapsed: Duration,
        steps: u64,
        objective: String,
        ratio: Option<f64>,
    },
}

pub type Listener<'a> = &'a mut dyn FnMut(Event);

/// A listener that keeps the warnings and notes, and nothing else.
pub fn keeping_warnings(warnings: &mut Vec<String>) -> impl FnMut(Event) {
    |event| {
        if let Event::Warning(message) | Event::Note(message) = event {
            warnings.push(message);
        }
    }
}

static THREADS_WERE_ABANDONED: AtomicBool = AtomicBool::new(false);

pub(crate) fn record_abandoned_threads() {
    THREADS_WERE_ABANDONED.store(true, Ordering::Relaxed);
}

/// Whether a job gave up on a step that may still be running. The process must then end without
/// destructors, which would take HiGHS's statics from under that step.
pub fn threads_were_abandoned() -> bool {
    THREADS_WERE_ABANDONED.load(Ordering::Relaxed)
}
