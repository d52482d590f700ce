//! Decides which calls are still to be made, and makes them in worker processes.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard};

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use taustar_model::digits::counted;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_records::{
    Call, Ending, Entry, Folder, Journal, Limits, Plan, Provenance, Record, Records, Shard, Solver,
};

use crate::execute::{Reply, Request};
use crate::system;
use crate::toolbox::Toolbox;
use crate::worker::{Worker, patience};

/// Which of a plan's calls a run is about.
#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub shard: Option<Shard>,
    pub retry_failed: bool,
}

/// Calls on one instance that share a cover, or a single other call. One worker makes them in order.
struct Job<'a> {
    entry: &'a Entry<'a>,
    calls: Vec<&'a Call>,
}

pub struct Schedule<'a> {
    jobs: Vec<Job<'a>>,
    limits: Limits,
    traces: bool,
    selection: Selection,
}

impl<'a> Schedule<'a> {
    pub fn new(
        entries: &'a [Entry<'a>],
        records: &Records,
        plan: &Plan,
        selection: Selection,
    ) -> Self {
        let (mut jobs, mut listed) = (Vec::new(), FxHashSet::default());
        for (_, entry) in entries
            .iter()
            .enumerate()
            .filter(|(position, _)| selection.shard.is_none_or(|shard| shard.holds(*position)))
        {
            let is_open = |call: &&Call| {
                let settled = records.settling(&entry.key, call).is_some_and(|record| {
                    !selection.retry_failed || !record.outcome.ending.is_failure()
                });
                call.has_work() && !settled && listed.insert((&entry.key, call.key()))
            };
            let open: Vec<&Call> = entry.calls.iter().copied().filter(is_open).collect();
            // Loading and the test of §2 are quick, and go with the first solver's calls.
            let together = |a: &&Call, b: &&Call| {
                matches!(a, Call::Load | Call::Reduce { .. })
                    || a.solver().is_some() && a.solver() == b.solver()
            };
            jobs.extend(open.chunk_by(together).map(|calls| Job {
                entry,
                calls: calls.to_vec(),
            }));
        }
        Self {
            jobs,
            limits: plan.limits,
            traces: plan.traces,
            selection,
        }
    }

    pub fn calls(&self) -> usize {
        self.jobs.iter().map(|job| job.calls.len()).sum()
    }

    /// Fails on what the user must fix first: a file that cannot be read is better found now than a day into the run.
    pub fn confirm_possible(&self, toolbox: &Toolbox) -> Fallible {
        for job in &self.jobs {
            job.calls
                .iter()
                .try_for_each(|call| toolbox.confirm_callable(call))?;
            if job.calls.contains(&&Call::Load) && job.entry.blueprint.family().is_none() {
                toolbox
                    .instance(&job.entry.blueprint)
                    .map_err(Failure::Input)?;
            }
        }
        Ok(())
    }

    /// How long the solver calls can take on one core, if there is a time limit.
    pub fn longest_seconds(&self) -> Option<f64> {
        let calls = self
            .jobs
            .iter()
            .flat_map(|job| &job.calls)
            .filter(|call| !matches!(call, Call::Load | Call::Reduce { .. }));
        self.limits
            .seconds
            .and_then(|_| calls.map(|call| patience(call, self.limits)).sum())
    }

    /// Makes the calls, `workers` at a time, storing each record as it arrives.
    pub fn run(
        &self,
        folder: &Folder,
        records: Records,
        provenance: Provenance,
        wanted: Option<NonZeroUsize>,
    ) -> Fallible {
        let journal = Journal::open(
            &folder.records_path(),
            &self.selection.shard.map_or("main".into(), Shard::name),
        )?;
        let style =
            ProgressStyle::with_template("{bar:30} {pos}/{len} calls, {elapsed} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_bar());
        let shared = Shared {
            store: Mutex::new((records, journal)),
            provenance,
            traces: self.traces,
            limits: self.limits,
            next_job: AtomicUsize::new(0),
            stop: AtomicBool::new(false),
            shares_core: AtomicBool::new(false),
            bar: ProgressBar::new(self.calls() as u64).with_style(style),
        };
        let outcome = std::thread::scope(|scope| {
            let lanes: Vec<_> = (0..workers(wanted).min(self.jobs.len()))
                .map(|_| scope.spawn(|| Lane::run(&shared, &self.jobs)))
                .collect();
            lanes
                .into_iter()
                .map(|lane| {
                    lane.join()
                        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                })
                .fold(Ok(()), Fallible::and)
        });
        shared.bar.finish_and_clear();
        if shared.shares_core.into_inner() && cfg!(target_os = "linux") {
            notice("warning: other runs held the cores, so some timed calls shared one");
        }
        outcome
    }
}

struct Shared {
    store: Mutex<(Records, Journal)>,
    provenance: Provenance,
    limits: Limits,
    traces: bool,
    next_job: AtomicUsize,
    stop: AtomicBool,
    shares_core: AtomicBool,
    bar: ProgressBar,
}

impl Shared {
    fn store(&self) -> MutexGuard<'_, (Records, Journal)> {
        self.store
            .lock()
            .unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    fn record(&self, entry: &Entry, call: &Call, reply: Reply) -> Fallible {
        let mut record = Record {
            instance: entry.key.clone(),
            call: call.key(),
            limits: self.limits,
            outcome: reply.outcome,
            usage: reply.usage,
            provenance: self.provenance.clone(),
            at: jiff::Timestamp::now().as_millisecond(),
            cover: None,
        };
        let (records, journal) = &mut *self.store();
        // Two workers may load one instance at the same time.
        if records
            .get(&entry.key, call)
            .is_some_and(|earlier| !earlier.outcome.ending.is_failure())
        {
            return Ok(());
        }
        journal.append(&mut record, reply.cover.as_ref())?;
        records.insert(record, journal.path.clone());
        Ok(())
    }
}

/// One core, with the worker on it and what that worker holds.
struct Lane<'a> {
    shared: &'a Shared,
    worker: Option<Worker>,
    instance: Option<&'a str>,
    cover: Option<&'a Solver>,
}

impl<'a> Lane<'a> {
    fn run(shared: &'a Shared, jobs: &'a [Job<'a>]) -> Fallible {
        let core = system::claim_core();
        shared
            .shares_core
            .fetch_or(core.is_none(), Ordering::Relaxed);
        let mut lane = Self {
            shared,
            worker: None,
            instance: None,
            cover: None,
        };
        while let Some(job) = jobs.get(shared.next_job.fetch_add(1, Ordering::Relaxed)) {
            shared.bar.set_message(job.entry.blueprint.name());
            lane.work_on(job)
                .inspect_err(|_| shared.stop.store(true, Ordering::Relaxed))?;
        }
        Ok(())
    }

    fn work_on(&mut self, job: &'a Job<'a>) -> Fallible {
        let mut calls = job
            .calls
            .iter()
            .take_while(|_| !self.shared.stop.load(Ordering::Relaxed));
        let mut made = 0;
        for &call in calls.by_ref() {
            made += 1;
            self.shared.bar.inc(1);
            if !self.make(job.entry, call)? {
                break;
            }
        }
        self.shared.bar.inc((job.calls.len() - made) as u64);
        Ok(())
    }

    /// Makes and records a call. Returns whether the calls that depend on it can follow.
    fn make(&mut self, entry: &'a Entry<'a>, call: &'a Call) -> Fallible<bool> {
        if self.instance != Some(&entry.key) || *call == Call::Load {
            self.cover = None;
            let loaded = self.prepare(entry, call, &Call::Load)?;
            self.instance = loaded.then_some(&entry.key);
            if !loaded || *call == Call::Load {
                return Ok(loaded);
            }
        }
        let mut cover = None;
        if let Some(solver) = call
            .solver()
            .filter(|&solver| self.cover != Some(solver) || matches!(call, Call::Relax(_)))
        {
            let relax = Call::Relax(solver.clone());
            cover = Some(&relax)
                .filter(|relax| *relax != call)
                .and_then(|relax| self.shared.store().0.cover(&entry.key, relax));
            let solved = cover.is_some() || self.prepare(entry, call, &relax)?;
            self.cover = solved.then_some(solver);
            if !solved || *call == relax {
                return Ok(solved);
            }
        }
        let reply = self.ask(Request {
            call: call.clone(),
            limits: self.shared.limits,
            traces: false,
            blueprint: None,
            cover,
        })?;
        self.shared.record(entry, call, reply).map(|()| true)
    }

    /// Makes a step that `call` needs, or is. A step that was done before is not recorded again,
    /// and if it fails now, that is the failure of `call`.
    fn prepare(&mut self, entry: &Entry, call: &Call, step: &Call) -> Fallible<bool> {
        let blueprint = (*step == Call::Load).then(|| entry.blueprint.clone());
        let mut reply = self.ask(Request {
            call: step.clone(),
            limits: self.shared.limits,
            traces: self.shared.traces,
            blueprint,
            cover: None,
        })?;
        let finished = reply.outcome.ending == Ending::Finished;
        let done_before = self
            .shared
            .store()
            .0
            .get(&entry.key, step)
            .is_some_and(|record| !record.outcome.ending.is_failure());
        if !done_before {
            self.shared.record(entry, step, reply)?;
        } else if reply.outcome.ending.is_failure() && step != call {
            reply.outcome.figures = Default::default();
            self.shared.record(entry, call, reply)?;
        }
        Ok(finished)
    }

    fn ask(&mut self, request: Request) -> Fallible<Reply> {
        let worker = self
            .worker
            .take()
            .map_or_else(Worker::start, Ok)
            .map_err(|error| Failure::Broken(format!("cannot start a worker: {error}")))?;
        let reply;
        (reply, self.worker) = worker.ask(&request);
        if self.worker.is_none() {
            (self.instance, self.cover) = (None, None);
        }
        if reply.bad_input {
            Err(Failure::Input(reply.outcome.message.unwrap_or_default()))
        } else {
            Ok(reply)
        }
    }
}

/// Never more than there are cores, so that timed calls do not share one.
fn workers(wanted: Option<NonZeroUsize>) -> usize {
    let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    if wanted.is_some_and(|wanted| wanted > cores) {
        notice(format_args!(
            "warning: --jobs is lowered to the {}, so that timed calls do not share one",
            counted(cores.get(), "core")
        ));
    }
    wanted.unwrap_or(cores).min(cores).get()
}
