//! What passes between a method and an experiment, beside the task and the answer.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::relaxation::Relaxation;

/// A solver's step is kept if it comes this many times as late as the last one kept, so that times in a trace are
/// right to 5%, and a run of an hour keeps about 300.
const STEP_SPACING: f64 = 1.05;

/// A value that an experiment gives to a method.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub value: String,
    /// Otherwise the value is JSON: a number, a truth value or a list.
    pub is_text: bool,
}

pub struct VertexLabels {
    pub texts: Vec<String>,
    /// Whether they were written from the caller's own objects, and not read from a file.
    pub were_objects: bool,
}

/// What a call has shown of itself, whether it succeeded or not.
#[derive(Default)]
pub struct Observed {
    /// Whether another seed might give another answer.
    pub is_random: bool,
    pub mean_bound: Option<f64>,
    pub numbers: Vec<(String, f64)>,
    /// A fractional solver's unchecked answers on its way, each after so many seconds.
    pub steps: Vec<(f64, Relaxation)>,
}

/// It belongs to one call, and the method reaches it through its task.
pub struct Watch {
    pub parameters: Vec<Parameter>,
    /// Nothing where vertices have only numbers.
    pub labels: Option<Arc<VertexLabels>>,
    started: Instant,
    used_chance: AtomicBool,
    observed: Mutex<Observed>,
}

impl Watch {
    pub fn new(parameters: Vec<Parameter>, labels: Option<Arc<VertexLabels>>) -> Self {
        Self {
            parameters,
            labels,
            started: Instant::now(),
            used_chance: AtomicBool::new(false),
            observed: Mutex::default(),
        }
    }

    pub fn note_chance(&self) {
        self.used_chance.store(true, Ordering::Relaxed);
    }

    /// A later value replaces an earlier one of the same name.
    pub fn record(&self, name: &str, value: f64) {
        let numbers = &mut self.observed().numbers;
        match numbers.iter_mut().find(|(earlier, _)| earlier == name) {
            Some((_, earlier)) => *earlier = value,
            None => numbers.push((name.into(), value)),
        }
    }

    /// Whether a step made now would be kept.
    pub fn wants_step(&self) -> bool {
        self.is_new_step(self.started.elapsed().as_secs_f64())
    }

    pub fn add_step(&self, step: Relaxation) {
        self.add_step_at(self.started.elapsed().as_secs_f64(), step);
    }

    pub fn add_step_at(&self, seconds: f64, step: Relaxation) {
        if self.is_new_step(seconds) {
            self.observed().steps.push((seconds, step));
        }
    }

    fn is_new_step(&self, seconds: f64) -> bool {
        let observed = self.observed();
        let last = observed.steps.last();
        last.is_none_or(|(last, _)| seconds >= STEP_SPACING * last)
    }

    /// Hands over what has been noted.
    pub fn take(&self) -> Observed {
        Observed {
            is_random: self.used_chance.load(Ordering::Relaxed),
            ..std::mem::take(&mut *self.observed())
        }
    }

    pub(super) fn observed(&self) -> MutexGuard<'_, Observed> {
        self.observed.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
