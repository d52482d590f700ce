//! Runs the chains on threads, saves them as they go, and shrinks what they find.
//!
//! The calling thread only watches, so that a method that never returns cannot hang the hunt.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use taustar_model::deadline::Deadline;
use taustar_model::error::Error;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::hunt::{Candidate, Chain, HuntState};
use taustar_solvers::pipeline::on_threads;

use super::chain::Walker;
use super::evaluate::{Evaluator, Fault, Rating};
use super::shrink::shrink;

/// With a number of steps there is a chain for each so many, whatever the cores, so that a seed gives one result.
const STEPS_PER_CHAIN: u64 = 25_000;
const MOST_CHAINS: u64 = 256;
/// A chain that has measured nothing in this many steps never will.
const STEPS_TO_FIRST_RATIO: u64 = 300;
/// The last part of a time limit is for shrinking.
const SHRINKING_SHARE: f64 = 0.05;
const SHRINKING_GRACE: Duration = Duration::from_secs(1);
const POLL_INTERVAL: Duration = Duration::from_millis(10);
/// Rating an instance makes up to four calls. One that takes this many call limits is hung.
const HUNG_AFTER_CALLS: u32 = 6;

pub struct Budget {
    /// Of all runs on the folder together.
    pub steps: Option<u64>,
    pub deadline: Deadline,
    pub threads: usize,
}

/// A shrunk candidate with its rating.
pub struct RatedCandidate {
    pub candidate: Candidate,
    pub rating: Rating,
}

pub struct Hunt(Arc<Shared>);

struct Shared {
    evaluator: Evaluator,
    budget: Budget,
    state: Mutex<HuntState>,
    fault: Mutex<Option<(Candidate, Fault)>>,
    last_void: Mutex<Option<String>>,
    /// By thread, what it is rating and since when.
    running: Vec<Mutex<Option<(Candidate, Instant)>>>,
    is_over: AtomicBool,
    is_hung: AtomicBool,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Hunt {
    /// New chains begin at `start`, or at random.
    pub fn new(
        evaluator: Evaluator,
        mut state: HuntState,
        start: Option<Candidate>,
        budget: Budget,
    ) -> Self {
        let chains = match budget.steps {
            Some(_) if !state.chains.is_empty() => state.chains.len(),
            Some(steps) => (steps / STEPS_PER_CHAIN).clamp(2, MOST_CHAINS) as usize,
            None => budget.threads.max(state.chains.len()),
        };
        state.chains.resize(
            chains,
            Chain {
                current: start,
                ..Chain::default()
            },
        );
        let running = (0..budget.threads.min(chains))
            .map(|_| Mutex::default())
            .collect();
        let (fault, last_void, is_over, is_hung) = Default::default();
        Self(Arc::new(Shared {
            evaluator,
            budget,
            state: state.into(),
            fault,
            last_void,
            running,
            is_over,
            is_hung,
        }))
    }

    pub fn state(&self) -> HuntState {
        locked(&self.0.state).clone()
    }

    pub fn fault(&self) -> Option<(Candidate, Fault)> {
        locked(&self.0.fault).clone()
    }

    /// Whether a thread is left in a method that does not return.
    pub fn is_hung(&self) -> bool {
        self.0.is_hung.load(Ordering::Relaxed)
    }

    /// Until the budget is spent or there is a fault. `watch` is called many times a second.
    pub fn search(&self, watch: &mut dyn FnMut(&Self) -> Fallible) -> Fallible {
        let until = self.0.budget.deadline.share(1.0 - SHRINKING_SHARE);
        let start = |thread| {
            let until = until.clone();
            self.spawn(move |shared| shared.walk(thread, &until))
        };
        let ending = self.wait_for((0..self.0.running.len()).map(start).collect(), watch);
        self.0.is_over.store(true, Ordering::Relaxed);
        ending?;
        match locked(&self.0.last_void)
            .as_ref()
            .filter(|_| self.state().best().is_none() && self.fault().is_none())
        {
            Some(why) => Err(Failure::Input(format!(
                "no instance had a ratio; of the last one: {why}"
            ))),
            None => Ok(()),
        }
    }

    /// Nothing if the method hangs.
    pub fn shrunk(&self, candidate: Candidate) -> Fallible<Option<RatedCandidate>> {
        let work = self.spawn(|shared| shared.shrink(candidate));
        Ok(self.wait_for(vec![work], &mut |_| Ok(()))?.pop())
    }

    /// Each thread has a pool of its own, so that the solvers' small searches stay on it.
    fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Shared) -> T + Send + 'static,
    ) -> JoinHandle<Result<T, Error>> {
        let shared = self.0.clone();
        std::thread::spawn(move || on_threads(Some(1), || Ok(work(&shared))))
    }

    fn wait_for<T>(
        &self,
        threads: Vec<JoinHandle<Result<T, Error>>>,
        watch: &mut dyn FnMut(&Self) -> Fallible,
    ) -> Fallible<Vec<T>> {
        while !threads.iter().all(JoinHandle::is_finished) {
            if self.0.detect_hang() {
                return Ok(Vec::new());
            }
            watch(self)?;
            std::thread::sleep(POLL_INTERVAL);
        }
        let result = |thread: JoinHandle<_>| {
            thread
                .join()
                .unwrap_or(Err(Error::Failed("the hunt panicked".into())))
        };
        Ok(threads.into_iter().map(result).collect::<Result<_, _>>()?)
    }
}

impl Shared {
    fn rate(&self, thread: usize, candidate: &Candidate) -> Rating {
        *locked(&self.running[thread]) = Some((candidate.clone(), Instant::now()));
        let rating = self.evaluator.rate(&candidate.instance());
        *locked(&self.running[thread]) = None;
        rating
    }

    fn walk(&self, thread: usize, until: &Deadline) {
        let rate = |candidate: &Candidate| self.rate(thread, candidate);
        let chains = locked(&self.state).chains.clone();
        let count = chains.len() as u64;
        let share = |number: usize| {
            self.budget
                .steps
                .map(|steps| steps.saturating_sub(number as u64).div_ceil(count))
        };
        let own = chains
            .into_iter()
            .enumerate()
            .skip(thread)
            .step_by(self.running.len());
        let mut walkers: Vec<_> = own
            .map(|(number, chain)| Walker::new(&self.evaluator.plan, number, chain, rate))
            .collect();
        for turn in 0.. {
            walkers.retain(|walker| {
                share(walker.number).is_none_or(|share| walker.chain.steps < share)
            });
            // A hunt with no time at all still takes a step, so that it has something to show.
            if walkers.is_empty()
                || turn > 0 && until.passed()
                || self.is_over.load(Ordering::Relaxed)
            {
                return;
            }
            let count = walkers.len();
            let walker = &mut walkers[turn % count];
            if let Err(found) = walker.step(rate) {
                self.end_with(found.0, found.1);
            }
            locked(&self.state).chains[walker.number].clone_from(&walker.chain);
            if walker.chain.measured == 0 {
                locked(&self.last_void).clone_from(&walker.last_void);
                self.is_over.fetch_or(
                    walker.chain.steps >= STEPS_TO_FIRST_RATIO,
                    Ordering::Relaxed,
                );
            }
        }
    }

    fn shrink(&self, candidate: Candidate) -> RatedCandidate {
        let first = self.rate(0, &candidate);
        let is_still_bad = |smaller: &Candidate| match (&first, self.rate(0, smaller)) {
            (Rating::Faulty(old), Rating::Faulty(new)) => old.claim == new.claim,
            (_, Rating::Faulty(fault)) => {
                self.end_with(smaller.clone(), fault);
                false
            }
            (Rating::Measured(old), Rating::Measured(new)) => {
                new.ratio() >= old.ratio() * (1.0 - 1e-12)
            }
            _ => false,
        };
        let until = self.budget.deadline.extended(SHRINKING_GRACE);
        let candidate = shrink(candidate, is_still_bad, || !until.passed());
        RatedCandidate {
            rating: self.rate(0, &candidate),
            candidate,
        }
    }

    fn end_with(&self, candidate: Candidate, fault: Fault) {
        locked(&self.fault).get_or_insert((candidate, fault));
        self.is_over.store(true, Ordering::Relaxed);
    }

    fn detect_hang(&self) -> bool {
        let limit = self
            .evaluator
            .call_limit
            .saturating_mul(HUNG_AFTER_CALLS)
            .saturating_add(SHRINKING_GRACE);
        let overdue = |slot| {
            locked::<Option<(Candidate, Instant)>>(slot)
                .clone()
                .filter(|held| held.1.elapsed() > limit)
        };
        let Some((candidate, _)) = self.running.iter().find_map(overdue) else {
            return false;
        };
        let message = format!(
            "a method did not return within {:.0} s",
            limit.as_secs_f64()
        );
        self.end_with(
            candidate,
            Fault {
                claim: None,
                message,
                evidence: None,
            },
        );
        self.is_hung.store(true, Ordering::Relaxed);
        true
    }
}
