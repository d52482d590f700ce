//! One core's share of a run: it takes jobs, has its worker make their calls, and stores the records.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use indicatif::ProgressBar;

use taustar_model::failure::{Failure, Fallible};
use taustar_records::{Call, Cover, Ending, Entry, Journal, Provenance, Record, Records, Solver};

use crate::session::{Reply, Request, Settings};
use crate::system;
use crate::worker::Worker;

/// Of the calls that print something, this many are passed on to the user. The rows have all.
const SHOWN_OUTPUTS: usize = 10;

/// Calls on one instance that share a cover, the repeats of one method, or a single other call. One worker makes
/// them in order.
pub struct Job<'a> {
    pub entry: &'a Entry<'a>,
    pub calls: Vec<&'a Call>,
}

/// What all lanes of a run use.
pub struct Shared {
    pub store: Mutex<Store>,
    pub provenance: Provenance,
    pub settings: Settings,
    pub next_job: AtomicUsize,
    pub stop: AtomicBool,
    pub shares_core: AtomicBool,
    pub bar: ProgressBar,
}

pub struct Store {
    pub records: Records,
    pub journal: Journal,
    /// What users' methods have printed, under the name of each call.
    pub printed: Vec<String>,
}

impl Shared {
    pub fn store(&self) -> MutexGuard<'_, Store> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn record(&self, entry: &Entry, call: &Call, reply: Reply) -> Fallible {
        let mut record = Record {
            instance: entry.key.clone(),
            call: call.key(),
            limits: self.settings.limits,
            outcome: reply.outcome,
            usage: reply.usage,
            provenance: self.provenance.clone(),
            at: jiff::Timestamp::now().as_millisecond(),
            cover: None,
        };
        let store = &mut *self.store();
        // Two workers may load one instance at the same time.
        if store.has_result(entry, call) {
            return Ok(());
        }
        if let Some(text) = &record.outcome.printed
            && !call.is_external()
        {
            store.note_output(entry, call, text);
        }
        store.journal.append(&mut record, reply.cover.as_ref())?;
        store.records.insert(record, store.journal.path.clone());
        Ok(())
    }
}

impl Store {
    fn has_result(&self, entry: &Entry, call: &Call) -> bool {
        let record = self.records.get(&entry.key, call);
        record.is_some_and(|record| !record.outcome.ending.is_failure())
    }

    fn note_output(&mut self, entry: &Entry, call: &Call, text: &str) {
        let method = match (call.maker(), call.solver()) {
            (Some(maker), _) => maker.to_string(),
            (None, solver) => solver.map(Solver::to_string).unwrap_or_default(),
        };
        let instance = entry.blueprint.name();
        match self.printed.len() {
            ..SHOWN_OUTPUTS => self
                .printed
                .push(format!("[{method} on {instance}]\n{}", text.trim_end())),
            SHOWN_OUTPUTS => self
                .printed
                .push("[the column 'printed' has the rest]".into()),
            _ => {}
        }
    }
}

pub struct Lane<'a> {
    shared: &'a Shared,
    worker: Option<Worker>,
    /// The key of the instance that the worker holds, and the solver whose cover it holds.
    instance: Option<&'a str>,
    cover: Option<&'a Solver>,
}

impl<'a> Lane<'a> {
    pub fn run(shared: &'a Shared, jobs: &'a [Job<'a>]) -> Fallible {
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
        let mut can_go_on = true;
        for &call in &job.calls {
            self.shared.bar.inc(1);
            let is_needless = self
                .shared
                .store()
                .records
                .is_needless(&job.entry.key, call);
            if can_go_on && !is_needless && !self.shared.stop.load(Ordering::Relaxed) {
                can_go_on = self.make(job.entry, call)?;
            }
        }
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
        let is_relaxation = matches!(call, Call::Relax(_));
        let mut stored_cover = None;
        if let Some(solver) = call.solver()
            && (is_relaxation || self.cover != Some(solver))
        {
            let relax = Call::Relax(solver.clone());
            if !is_relaxation {
                stored_cover = self.shared.store().records.cover(&entry.key, &relax);
            }
            let solved = stored_cover.is_some() || self.prepare(entry, call, &relax)?;
            self.cover = solved.then_some(solver);
            if !solved || is_relaxation {
                return Ok(solved);
            }
        }
        let reply = self.ask(entry, call, stored_cover)?;
        self.shared.record(entry, call, reply)?;
        Ok(true)
    }

    /// Makes a step that `call` needs, or is. A step that was done before is not recorded again,
    /// and if it fails now, that is the failure of `call`.
    fn prepare(&mut self, entry: &Entry, call: &Call, step: &Call) -> Fallible<bool> {
        let mut reply = self.ask(entry, step, None)?;
        let finished = reply.outcome.ending == Ending::Finished;
        let done_before = self.shared.store().has_result(entry, step);
        if !done_before {
            self.shared.record(entry, step, reply)?;
        } else if reply.outcome.ending.is_failure() && step != call {
            reply.outcome.figures = Default::default();
            self.shared.record(entry, call, reply)?;
        }
        Ok(finished)
    }

    fn ask(&mut self, entry: &Entry, call: &Call, cover: Option<Cover>) -> Fallible<Reply> {
        let request = Request {
            call: call.clone(),
            settings: self.shared.settings,
            blueprint: (*call == Call::Load).then(|| entry.blueprint.clone()),
            cover,
        };
        let worker = match self.worker.take() {
            Some(worker) => worker,
            None => Worker::start()
                .map_err(|error| Failure::Broken(format!("cannot start a worker: {error}")))?,
        };
        let (reply, worker) = worker.ask(&request);
        self.worker = worker;
        if self.worker.is_none() {
            self.instance = None;
            self.cover = None;
        }
        if reply.bad_input {
            return Err(Failure::Input(reply.outcome.message.unwrap_or_default()));
        }
        Ok(reply)
    }
}
