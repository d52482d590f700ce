//! Experiments. This is where the harness and the report meet.

mod changes;
mod context;
mod dry_run;
mod report;
mod results;
mod run;
mod small;
mod view;

use std::num::NonZeroUsize;
use std::path::PathBuf;

use taustar_model::error::Result;
use taustar_model::failure::Fallible;

pub use self::dry_run::DryRun;
pub use self::report::{Report, ReportRequest};
pub use self::results::Results;
pub use self::run::{RunRequest, RunResult};
pub use self::view::ViewRequest;
use super::event::{Event, Listener, keeping_warnings};
use super::registry::Registry;
use super::toolbox::confirm_workers_can_start;

/// An experiment, as `taustar run` takes it.
///
/// ```no_run
/// use taustar::{Experiment, Registry};
///
/// let registry = Registry::default();
/// registry.serve_if_worker();
/// let results = Experiment::new("smoke").run(&registry, "runs/smoke")?;
/// println!("{:?}", results.numbers("ratio")?);
/// # Ok::<(), taustar::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Experiment(RunRequest);

impl Experiment {
    /// A built-in experiment's name, the path of a TOML file, or a result folder to resume.
    pub fn new(name_or_path: impl Into<String>) -> Self {
        Self(RunRequest {
            experiment: name_or_path.into(),
            ..RunRequest::default()
        })
    }

    /// Where its graph files are; by default, beside it.
    pub fn data(mut self, folder: impl Into<PathBuf>) -> Self {
        self.0.data = Some(folder.into());
        self
    }

    /// How many calls run at a time; by default and at most, one for each core.
    pub fn jobs(mut self, jobs: NonZeroUsize) -> Self {
        self.0.jobs = Some(jobs);
        self
    }

    /// Runs every call again. The folder's records are moved into its `earlier-records`.
    pub fn fresh(mut self) -> Self {
        self.0.fresh = true;
        self
    }

    /// Runs it, or resumes it, and writes its report into the folder `out`.
    /// The program must have called [`Registry::serve_if_worker`].
    pub fn run(&self, registry: &Registry, out: impl Into<PathBuf>) -> Result<Results> {
        confirm_workers_can_start()?;
        let request = RunRequest {
            out: Some(out.into()),
            ..self.0.clone()
        };
        let mut warnings = Vec::new();
        let result = request.run(registry, &mut keeping_warnings(&mut warnings))?;
        let RunResult::Reported(report) = result else {
            unreachable!("only options that cannot be set here end a run without a report");
        };
        Ok(Results::new(*report, warnings))
    }
}

impl RunRequest {
    pub fn run(&self, registry: &Registry, listener: Listener) -> Fallible<RunResult> {
        if self.experiment == small::NAME {
            if !self.dry_run {
                return small::run(self, registry, listener);
            }
            listener(Event::Note(small::describe()));
        }
        self.make_rows(registry, listener)
    }
}
