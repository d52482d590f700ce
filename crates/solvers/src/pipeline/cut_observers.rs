//! Hands a rounding's cuts to the checker: all of them on a small graph, and a seeded sample on a large one.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use taustar_check::CutChecker;
use taustar_model::claim::{Evaluation, count_in};
use taustar_model::deadline::Deadline;
use taustar_model::evidence::Cut;
use taustar_model::instance::Instance;

use crate::method::{CutObserver, Task};

/// Checking a cut takes time in proportion to the graph. The first q = this ÷ arcs cuts are all checked, and the
/// ith after them with probability q/i. That comes to well under a second for a rounding.
const ARCS_CHECKED: f64 = 200_000.0;

/// Checks a rounding's cuts as they are made. The time that this takes does not count against the rounding.
pub struct CutSampler<'a> {
    checker: CutChecker<'a>,
    deadline: &'a Deadline,
    checked_in_full: f64,
    log: Mutex<Log>,
}

struct Log {
    rng: Xoshiro256PlusPlus,
    offered: f64,
    claims: Vec<Evaluation>,
    spent: Duration,
}

impl<'a> CutSampler<'a> {
    /// `directed` is the directed form of the task's instance, in which the cuts are made.
    pub fn new(task: Task<'a>, directed: &'a Instance, cover: &[f64]) -> Self {
        let mut cover: Vec<f64> = cover.iter().map(|x| x / task.network.stretch()).collect();
        cover.resize(directed.weights.len(), 0.0);
        let log = Log {
            rng: Xoshiro256PlusPlus::seed_from_u64(task.seed),
            offered: 0.0,
            claims: Vec::new(),
            spent: Duration::ZERO,
        };
        Self {
            checker: CutChecker::new(directed, &cover),
            deadline: task.deadline,
            checked_in_full: (ARCS_CHECKED / directed.arcs.len() as f64).max(1.0),
            log: Mutex::new(log),
        }
    }

    /// What was found, and the seconds that it took.
    pub fn finish(self) -> (Vec<Evaluation>, f64) {
        let log = self
            .log
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        (log.claims, log.spent.as_secs_f64())
    }
}

impl CutObserver for CutSampler<'_> {
    fn offer(&self, describe: &dyn Fn() -> Cut) {
        let log = &mut *self.log.lock().unwrap_or_else(PoisonError::into_inner);
        log.offered += 1.0;
        if log.rng.random::<f64>() * log.offered < self.checked_in_full {
            let started = Instant::now();
            count_in(&mut log.claims, self.checker.check(&describe()));
            log.spent += started.elapsed();
            self.deadline.postpone(started.elapsed());
        }
    }
}

/// Keeps every cut that takes something.
#[derive(Default)]
pub struct CutLog(Mutex<Vec<Cut>>);

impl CutLog {
    pub fn finish(self) -> Vec<Cut> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl CutObserver for CutLog {
    fn offer(&self, describe: &dyn Fn() -> Cut) {
        let cut = Some(describe()).filter(|cut| !cut.removed.is_empty());
        self.0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend(cut);
    }
}
