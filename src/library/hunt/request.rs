//! What to hunt, among which instances and for how long.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Deserialize;
use taustar_harness::hunt::{Budget, Evaluator, HuntRequest, MAX_REPEATS, MAX_VERTICES};
use taustar_model::deadline::Deadline;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Kind;
use taustar_model::method::Fractional;
use taustar_records::hunt::HuntPlan;
use taustar_records::{Folder, Maker, Protocol, files};
use taustar_solvers::method::validate_epsilon;

use crate::library::registry::Registry;
use crate::library::request::{excludes, needs, seconds};

const USUAL_TIME: Duration = Duration::from_secs(30);
const MAX_WEIGHT: u64 = 1_000_000_000;

/// A search for the small instance on which a method does worst. Each field is as the flag of
/// `taustar hunt` with that name.
///
/// ```
/// use taustar::{Hunt, Registry};
///
/// let folder = tempfile::tempdir().unwrap();
/// let mut hunt = Hunt::default();
/// hunt.rounding = Some("threshold".into());
/// hunt.vertices = 5;
/// hunt.steps = Some(300);
/// hunt.out = Some(folder.path().into());
/// assert!(hunt.run(&Registry::default())?.ratio.unwrap() > 1.0);
/// # Ok::<(), taustar::Error>(())
/// ```
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Hunt {
    /// The rounding to hunt, by its name in the registry.
    pub rounding: Option<String>,
    /// Or the baseline.
    pub baseline: Option<String>,
    /// Or a program, with its arguments.
    pub external: Option<Vec<String>>,
    /// How that program is spoken to; `json` by default.
    pub protocol: Option<String>,
    /// What the cost is divided by: `tau` (the default), `optimum`, `mean-bound`, or another method.
    pub against: Option<String>,
    /// Whether to hunt optimum ÷ τ* instead.
    pub integrality_gap: bool,
    /// A claim whose value ÷ limit is hunted instead.
    pub claim: Option<String>,
    /// The solver that gives the cover; `lp` by default.
    pub fractional: String,
    /// Its gap, if it is a (1+ε) solver.
    pub epsilon: Option<f64>,
    /// By default FVS, or the problem that a built-in method is for.
    pub problem: Option<Kind>,
    /// The most vertices; 12 by default.
    pub vertices: u32,
    /// Weights are whole numbers up to this; by default 100, or 1 in a class.
    pub max_weight: Option<u32>,
    /// `unweighted`, `oriented`, `tournament` or `eulerian`.
    pub class: Option<String>,
    /// A file with a graph in digraph6 on each line, or `-` for standard input, to go through instead of searching.
    pub among: Option<PathBuf>,
    /// A file with the one instance to rate instead of searching. Nothing is saved.
    pub measure: Option<PathBuf>,
    /// How often a random method runs on each instance; by default once, or 200 times with `measure`.
    pub repeats: Option<u32>,
    /// Whether the hunt also chooses special vertices.
    pub special: bool,
    /// Whether elements may be uncuttable.
    pub blackout: bool,
    /// A file with the instance to begin with.
    pub start: Option<PathBuf>,
    /// How long to hunt; 30 seconds unless `steps` or `among` is given.
    #[serde(deserialize_with = "seconds")]
    pub time_limit: Option<Duration>,
    /// How many instances to try. A seed then gives the same result on any number of threads.
    pub steps: Option<u64>,
    /// An instance is passed over if one call takes longer; 5 seconds by default.
    #[serde(deserialize_with = "seconds")]
    pub call_limit: Duration,
    /// Seeds the search.
    pub seed: u64,
    /// The default is one for each core.
    pub threads: Option<usize>,
    /// A new folder, or that of a hunt to go on with; by default under `runs`.
    pub out: Option<PathBuf>,
    /// Setting this flag acts as the time limit does.
    #[serde(skip)]
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Python's `where`, as a baseline that does not support the graphs that fail it.
    pub(crate) filter: Option<String>,
    pub(crate) caller: Caller,
}

/// Who can run a user's own methods again, since `taustar` cannot.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Caller {
    /// A program that need not have a command line.
    #[default]
    Library,
    /// The command, with the name by which it was started.
    Command(String),
    /// With the expression for each function, by its name as a method.
    Python(BTreeMap<String, String>),
}

impl Default for Hunt {
    fn default() -> Self {
        Self {
            rounding: None,
            baseline: None,
            external: None,
            protocol: None,
            against: None,
            integrality_gap: false,
            claim: None,
            fractional: Fractional::Lp.name().into(),
            epsilon: None,
            problem: None,
            vertices: 12,
            max_weight: None,
            class: None,
            among: None,
            measure: None,
            repeats: None,
            special: false,
            blackout: false,
            start: None,
            time_limit: None,
            steps: None,
            call_limit: Duration::from_secs(5),
            seed: 1,
            threads: None,
            out: None,
            interrupt: None,
            filter: None,
            caller: Caller::Library,
        }
    }
}

impl Hunt {
    pub(crate) fn evaluator(&self, registry: &Registry) -> Fallible<Evaluator> {
        self.confirm_valid()?;
        let protocol = match &self.protocol {
            Some(name) => name.parse()?,
            None => Protocol::Json,
        };
        let toolbox = registry.toolbox()?;
        let plan = toolbox.hunt_plan(HuntRequest {
            method: self.rounding.clone().or(self.baseline.clone()),
            external: self.external.clone().map(|command| (command, protocol)),
            against: self.against.clone(),
            integrality_gap: self.integrality_gap,
            claim: self.claim.as_deref().map(str::parse).transpose()?,
            fractional: self.fractional.clone(),
            epsilon: self.epsilon.map(validate_epsilon).transpose()?,
            problem: self.problem,
            vertices: self.vertices,
            max_weight: self.max_weight,
            class: self.class.as_deref().map(str::parse).transpose()?,
            filter: self.filter.clone(),
            repeats: self.repeats.unwrap_or(1),
            special: self.special,
            blackout: self.blackout,
            seed: self.seed,
        })?;
        if self.among.is_some() && plan.problem.has_pairs() {
            return Err(Failure::Input(format!(
                "a list has no pairs, so --among is for fvs and fes, not for {}",
                plan.problem
            )));
        }
        Ok(Evaluator {
            methods: toolbox.methods,
            plan,
            call_limit: self.call_limit,
        })
    }

    fn confirm_valid(&self) -> Fallible {
        let baseline = ("--baseline", self.baseline.is_some());
        let external = ("--external", self.external.is_some());
        let gap = ("--integrality-gap", self.integrality_gap);
        let claim = ("--claim", self.claim.is_some());
        excludes(
            ("--rounding", self.rounding.is_some()),
            &[baseline, external, gap],
        )?;
        excludes(baseline, &[external, gap])?;
        excludes(gap, &[external, claim])?;
        excludes(("--against", self.against.is_some()), &[gap, claim])?;
        needs(("--protocol", self.protocol.is_some()), external)?;
        let among = ("--among", self.among.is_some());
        let start = ("--start", self.start.is_some());
        let steps = ("--steps", self.steps.is_some());
        let for_many = [
            among,
            start,
            steps,
            ("--out", self.out.is_some()),
            ("--time-limit", self.time_limit.is_some()),
            ("--class", self.class.is_some()),
        ];
        excludes(("--measure", self.measure.is_some()), &for_many)?;
        let for_a_search = [
            start,
            steps,
            ("--vertices", self.vertices != Self::default().vertices),
            ("--max-weight", self.max_weight.is_some()),
            ("--special", self.special),
            ("--blackout", self.blackout),
        ];
        excludes(among, &for_a_search)?;
        within(
            "--vertices",
            Some(self.vertices.into()),
            2,
            MAX_VERTICES.into(),
        )?;
        within(
            "--max-weight",
            self.max_weight.map(u64::from),
            1,
            MAX_WEIGHT,
        )?;
        within(
            "--repeats",
            self.repeats.map(u64::from),
            1,
            MAX_REPEATS.into(),
        )?;
        within("--steps", self.steps, 1, u64::MAX)?;
        within(
            "--threads",
            self.threads.map(|threads| threads as u64),
            1,
            u16::MAX.into(),
        )
    }

    pub(super) fn budget(&self) -> Fallible<Budget> {
        let usual_time = (self.steps.is_none() && self.among.is_none()).then_some(USUAL_TIME);
        Ok(Budget {
            steps: self.steps,
            deadline: Deadline::new(self.time_limit.or(usual_time), self.interrupt.clone()),
            threads: match self.threads {
                Some(threads) => threads,
                None => std::thread::available_parallelism()?.get(),
            },
        })
    }

    pub(super) fn folder(&self, plan: &HuntPlan) -> PathBuf {
        if let Some(folder) = &self.out {
            return folder.clone();
        }
        let method = plan.subject.as_ref().map(Maker::name);
        let hunted = method.or(self.claim.as_deref()).unwrap_or("gap");
        let class = plan
            .class
            .map(|class| format!("-{class}"))
            .unwrap_or_default();
        let folder =
            |ending: String| Folder::default_for(&format!("hunt-{hunted}{class}-{ending}")).path;
        if self.among.is_none() {
            return folder(self.vertices.to_string());
        }
        let mut numbered = (1..).map(|number: u64| folder(format!("list-{number}")));
        numbered
            .find(|path| files::is_vacant(path) || !path.exists())
            .expect("some number is free")
    }
}

fn within(flag: &str, value: Option<u64>, least: u64, most: u64) -> Fallible {
    match value {
        Some(value) if value < least => Err(Failure::Input(format!(
            "{flag} must be at least {least}, not {value}"
        ))),
        Some(value) if value > most => Err(Failure::Input(format!(
            "{flag} must be at most {most}, not {value}"
        ))),
        _ => Ok(()),
    }
}
