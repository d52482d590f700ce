//! Decides which calls are still to be made, and shares them out among the cores.

use std::num::NonZeroUsize;
use std::panic::resume_unwind;
use std::sync::Mutex;

use indicatif::{ProgressBar, ProgressStyle};
use rustc_hash::FxHashSet;

use taustar_model::digits::counted;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::{Call, Entry, Folder, Journal, Plan, Provenance, Records, Shard};

use crate::lane::{Job, Lane, Shared, Store};
use crate::session::Settings;
use crate::toolbox::Toolbox;
use crate::worker::patience;

/// Which of a plan's calls a run is about.
#[derive(Clone, Copy, Default)]
pub struct Selection {
    pub shard: Option<Shard>,
    pub retry_failed: bool,
}

pub struct Schedule<'a> {
    jobs: Vec<Job<'a>>,
    settings: Settings,
    selection: Selection,
}

/// What a run has to tell its user, beside its records.
#[derive(Default)]
pub struct Remarks {
    pub warnings: Vec<String>,
    /// What users' methods printed in the first few calls that printed anything.
    pub printed: Vec<String>,
}

impl<'a> Schedule<'a> {
    pub fn new(
        entries: &'a [Entry<'a>],
        records: &Records,
        plan: &Plan,
        selection: Selection,
    ) -> Self {
        let mut jobs = Vec::new();
        // Two groups may share an instance and its calls.
        let mut listed = FxHashSet::default();
        for (position, entry) in entries.iter().enumerate() {
            if selection.shard.is_some_and(|shard| !shard.holds(position)) {
                continue;
            }
            let is_open = |call: &&Call| {
                let is_settled = records.settling(&entry.key, call).is_some_and(|record| {
                    !(selection.retry_failed && record.outcome.ending.is_failure())
                });
                call.has_work() && !is_settled && listed.insert((&entry.key, call.key()))
            };
            let open: Vec<&Call> = entry.calls.iter().copied().filter(is_open).collect();
            for calls in open.chunk_by(|call, next| go_together(call, next)) {
                let calls = calls.to_vec();
                jobs.push(Job { entry, calls });
            }
        }
        let settings = Settings {
            limits: plan.limits,
            traces: plan.traces,
            sets: plan.sets,
        };
        Self {
            jobs,
            settings,
            selection,
        }
    }

    /// Repeats that turn out to be needless are counted, and not made.
    pub fn calls(&self) -> usize {
        self.jobs.iter().map(|job| job.calls.len()).sum()
    }

    /// Fails on what the user must fix first: a file that cannot be read is better found now than a day into the run.
    pub fn confirm_possible(&self, toolbox: &Toolbox) -> Fallible {
        for Job { entry, calls } in &self.jobs {
            for call in calls {
                toolbox.confirm_callable(call)?;
            }
            if calls.contains(&&Call::Load) && !entry.blueprint.is_generated() {
                toolbox.instance(&entry.blueprint).map_err(Failure::Input)?;
            }
        }
        Ok(())
    }

    /// How long the solver calls can take on one core, if there is a time limit.
    pub fn longest_seconds(&self) -> Option<f64> {
        let limits = self.settings.limits;
        limits.seconds?;
        let calls = self.jobs.iter().flat_map(|job| &job.calls);
        let timed = calls.filter(|call| !is_preparation(call));
        timed.map(|call| patience(call, limits)).sum()
    }

    /// Makes the calls, `wanted` at a time, storing each record as it arrives.
    pub fn run(
        &self,
        folder: &Folder,
        records: Records,
        provenance: Provenance,
        wanted: Option<NonZeroUsize>,
    ) -> Fallible<Remarks> {
        let writer = self.selection.shard.map_or("main".into(), Shard::name);
        let store = Store {
            records,
            journal: Journal::open(&folder.records_path(), &writer)?,
            printed: Vec::new(),
        };
        let style =
            ProgressStyle::with_template("{bar:30} {pos}/{len} calls, {elapsed} {wide_msg}");
        let style = style.expect("the template is valid");
        let shared = Shared {
            store: Mutex::new(store),
            provenance,
            settings: self.settings,
            next_job: 0.into(),
            stop: false.into(),
            shares_core: false.into(),
            bar: ProgressBar::new(self.calls() as u64).with_style(style),
        };
        let cores = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let lanes = wanted
            .unwrap_or(cores)
            .min(cores)
            .get()
            .min(self.jobs.len());
        let endings: Vec<Fallible> = std::thread::scope(|scope| {
            let start = |_| scope.spawn(|| Lane::run(&shared, &self.jobs));
            let threads: Vec<_> = (0..lanes).map(start).collect();
            let joined = threads.into_iter().map(|thread| thread.join());
            joined
                .map(|ending| ending.unwrap_or_else(|panic| resume_unwind(panic)))
                .collect()
        });
        shared.bar.finish_and_clear();
        endings.into_iter().collect::<Fallible>()?;

        let mut remarks = Remarks {
            warnings: Vec::new(),
            printed: std::mem::take(&mut shared.store().printed),
        };
        if wanted.is_some_and(|wanted| wanted > cores) {
            remarks.warnings.push(format!(
                "--jobs is lowered to the {}, so that timed calls do not share one",
                counted(cores.get(), "core")
            ));
        }
        if shared.shares_core.into_inner() && cfg!(target_os = "linux") {
            let warning = "other runs held the cores, so some timed calls shared one";
            remarks.warnings.push(warning.into());
        }
        Ok(remarks)
    }
}

/// Loading, and the test of §2.
fn is_preparation(call: &Call) -> bool {
    matches!(call, Call::Load | Call::Reduce { .. })
}

/// Whether one worker should make both calls, in this order.
fn go_together(call: &Call, next: &Call) -> bool {
    let share_a_cover = call.solver().is_some() && call.solver() == next.solver();
    // The first repeat may show that the others are needless.
    let is_repeat = next.repeat() > 1 && !next.is_external() && call.maker() == next.maker();
    is_preparation(call) || share_a_cover || is_repeat
}
