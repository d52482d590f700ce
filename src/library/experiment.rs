//! Experiments for the library. This is where the harness and the report meet.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use taustar_formats::{self as formats, Format, GraphFile};
use taustar_harness::{
    Context, Schedule, Selection, Toolbox, load_experiment, presentation, serve,
};
use taustar_model::error::{Error, Result};
use taustar_model::failure::{Fallible, notice};
use taustar_records::view::Presentation;
use taustar_records::{Entry, Folder, Manifest, Plan, Shard};
use taustar_report::{self as report, Runs, Summary};
use taustar_system::is_worker;

use super::registry::Registry;

/// Whether this program would serve if it were started as a worker.
static SERVES: AtomicBool = AtomicBool::new(false);

impl Registry {
    /// Call this first in `main`, if the program runs an [`Experiment`].
    ///
    /// An experiment makes its calls in worker processes, each of which is this program started again. In a worker,
    /// this serves those calls with the registry's methods, and never returns. Otherwise it returns at once.
    pub fn serve_if_worker(&self) {
        SERVES.store(true, Ordering::Relaxed);
        if is_worker() {
            let ending = Laboratory::new(self)
                .map_err(Into::into)
                .and_then(|laboratory| serve(&laboratory.toolbox));
            std::process::exit(i32::from(
                ending.inspect_err(|failure| notice(failure)).is_err(),
            ));
        }
    }
}

/// A registry, as the harness and the report need it.
pub(crate) struct Laboratory {
    pub toolbox: Toolbox,
}

impl Laboratory {
    pub fn new(registry: &Registry) -> Result<Self> {
        registry.confirm_names()?;
        let Registry { methods, families } = registry.clone();
        Ok(Self {
            toolbox: Toolbox {
                methods,
                families,
                commit: option_env!("TAUSTAR_COMMIT"),
            },
        })
    }

    fn with_context<T>(&self, work: impl FnOnce(Context) -> T) -> T {
        let parameters = self
            .toolbox
            .families
            .iter()
            .flat_map(|family| family.parameters())
            .copied();
        work(Context {
            toolbox: &self.toolbox,
            columns: &report::column_kinds(parameters),
        })
    }

    pub fn plan(&self, experiment: &str, data: Option<&Path>) -> Fallible<Plan> {
        self.with_context(|context| load_experiment(context, experiment, data))
    }

    /// An experiment file's name, if it gives one, and its figures and tables.
    pub fn presentation(&self, path: &Path) -> Fallible<(Option<String>, Presentation)> {
        self.with_context(|context| presentation(context, path))
    }

    pub fn report(
        &self,
        folder: &Folder,
        manifest: &Manifest,
        shard: Option<Shard>,
        errors: Vec<String>,
    ) -> Fallible<Summary> {
        let as_json = |entry: &Entry| {
            let (instance, mut json) = (self.toolbox.instance(&entry.blueprint)?, Vec::new());
            formats::write(&mut json, &GraphFile::stating(&instance, 0), Format::Json)
                .map_err(|error| error.to_string())?;
            Ok(json)
        };
        report::write(folder, manifest, shard, errors, &as_json)
    }
}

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
pub struct Experiment {
    name_or_path: String,
    data: Option<PathBuf>,
    jobs: Option<NonZeroUsize>,
}

impl Experiment {
    /// A built-in experiment's name, or the path of a TOML file.
    pub fn new(name_or_path: impl Into<String>) -> Self {
        Self {
            name_or_path: name_or_path.into(),
            data: None,
            jobs: None,
        }
    }

    /// Where its graph files are; by default, beside it.
    pub fn data(self, folder: impl Into<PathBuf>) -> Self {
        Self {
            data: Some(folder.into()),
            ..self
        }
    }

    /// How many calls run at a time; by default and at most, one for each core.
    pub fn jobs(self, jobs: NonZeroUsize) -> Self {
        Self {
            jobs: Some(jobs),
            ..self
        }
    }

    /// Runs it, or resumes it, and writes its report into the folder `out`.
    /// The program must have called [`Registry::serve_if_worker`].
    pub fn run(&self, registry: &Registry, out: impl Into<PathBuf>) -> Result<Results> {
        if !SERVES.load(Ordering::Relaxed) {
            return Err(Error::Invalid(
                "call Registry::serve_if_worker first in main, so that workers can start".into(),
            ));
        }
        let (laboratory, folder) = (Laboratory::new(registry)?, Folder::at(out));
        let plan = laboratory.plan(&self.name_or_path, self.data.as_deref())?;
        folder.earlier_run(&plan.name)?;
        let _lock = folder.lock_for_run(false)?;
        let (entries, records) = (plan.entries(), folder.records(&plan)?);
        let schedule = Schedule::new(&entries, &records, &plan, Selection::default());
        schedule.confirm_possible(&laboratory.toolbox)?;
        let manifest = Manifest::new(plan.clone(), laboratory.toolbox.provenance());
        folder.write_manifest(&manifest)?;
        schedule.run(&folder, records, manifest.provenance.clone(), self.jobs)?;
        let Summary { runs, errors, .. } =
            laboratory.report(&folder, &manifest, None, Vec::new())?;
        Ok(Results {
            runs,
            problems: errors,
        })
    }
}

/// The table `runs` of an experiment. It is also in the folder's `runs.parquet`, for Polars and other tools.
#[derive(Clone)]
pub struct Results {
    runs: Runs,
    problems: Vec<String>,
}

impl Results {
    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.runs.len()
    }

    /// The columns' names.
    pub fn columns(&self) -> Vec<&str> {
        self.runs.columns()
    }

    /// A column as numbers. What is not known is `None`.
    pub fn numbers(&self, column: &str) -> Result<Vec<Option<f64>>> {
        Ok(self.runs.numbers(self.existing(column)?)?)
    }

    /// A column as texts.
    pub fn texts(&self, column: &str) -> Result<Vec<Option<String>>> {
        Ok(self.runs.texts(self.existing(column)?)?)
    }

    /// Failed checks, violated claims and crashes, for which `taustar run` would exit with 1.
    pub fn problems(&self) -> &[String] {
        &self.problems
    }

    fn existing<'a>(&self, column: &'a str) -> Result<&'a str> {
        if self.columns().contains(&column) {
            return Ok(column);
        }
        let valid = self.columns().into_iter().map(String::from).collect();
        Err(Error::UnknownName {
            what: "column",
            name: column.into(),
            valid,
        })
    }
}

impl std::fmt::Debug for Results {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Results")
            .field("rows", &self.rows())
            .field("problems", &self.problems)
            .finish()
    }
}
