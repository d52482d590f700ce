//! The flags of `taustar hunt`, and the commands that confirm its result.

use std::num::NonZeroU16;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{ArgGroup, Args, value_parser};
use taustar_harness::hunt::{HuntRequest, MAX_VERTICES};
use taustar_model::claim::Claim;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Kind;
use taustar_records::hunt::{HuntPlan, Objective};
use taustar_records::{Folder, Maker, Protocol};

use crate::cli::names::names;
use crate::cli::solve::{epsilon, seconds};

const EXAMPLES: &str = "Examples:
  taustar hunt --rounding seymour --vertices 16 --time-limit 30 --out seymour-16
  taustar hunt --rounding spheres --against seymour --problem fes --vertices 8 --steps 20000
  taustar hunt --external 'python3 my_rounding.py' --vertices 8
  taustar hunt --integrality-gap --vertices 9";

/// Search for the small instance on which a method does worst
#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("subject").args(["rounding", "baseline", "external", "integrality_gap"]))]
pub struct Arguments {
    /// The rounding to hunt
    #[arg(long, value_name = "NAME", help_heading = "Objective")]
    rounding: Option<String>,
    /// The baseline to hunt
    #[arg(long, value_name = "NAME", help_heading = "Objective")]
    baseline: Option<String>,
    /// A program to hunt, with its arguments. It is split into words, and no shell runs it
    #[arg(long, value_name = "COMMAND", help_heading = "Objective")]
    external: Option<String>,
    /// How that program is spoken to [default: json]
    #[arg(long, value_parser = names!(Protocol), requires = "external", help_heading = "Objective")]
    protocol: Option<Protocol>,
    /// What the cost is divided by: tau, optimum, or another rounding or baseline [default: tau]
    #[arg(long, value_name = "BASE", conflicts_with_all = ["integrality_gap", "claim"], help_heading = "Objective")]
    against: Option<String>,
    /// Hunt optimum ÷ τ* instead
    #[arg(long, conflicts_with = "claim", help_heading = "Objective")]
    integrality_gap: bool,
    /// Hunt this claim's value ÷ limit instead
    #[arg(long, value_name = "NAME", value_parser = names!(Claim), hide_possible_values = true, help_heading = "Objective")]
    claim: Option<Claim>,
    /// The solver that gives the cover
    #[arg(long, default_value = "lp", help_heading = "Objective")]
    fractional: String,
    /// Its gap, if it is a (1+ε) solver
    #[arg(long, value_name = "E", value_parser = epsilon, help_heading = "Objective")]
    epsilon: Option<f64>,

    /// [default: fvs, or the problem that a built-in method is for]
    #[arg(long, value_parser = names!(Kind), help_heading = "Instances")]
    pub problem: Option<Kind>,
    /// The most vertices
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = value_parser!(u32).range(2..=i64::from(MAX_VERTICES)), help_heading = "Instances")]
    vertices: u32,
    /// Weights are whole numbers up to this; 1 for unit weights
    #[arg(long, value_name = "W", default_value_t = 100, value_parser = value_parser!(u32).range(1..=1_000_000_000), help_heading = "Instances")]
    max_weight: u32,
    /// Hunt the subset problem: choose special vertices too
    #[arg(long, help_heading = "Instances")]
    special: bool,
    /// Let some elements be uncuttable
    #[arg(long, help_heading = "Instances")]
    blackout: bool,
    /// Begin with this instance, such as an earlier worst.json
    #[arg(long, value_name = "FILE", help_heading = "Instances")]
    pub start: Option<PathBuf>,

    /// Hunt for this many seconds, or this many more [default: 30]
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = seconds, help_heading = "Effort")]
    pub time_limit: Option<Duration>,
    /// Hunt until this many instances are tried. A seed then gives the same result on any number of threads
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..), help_heading = "Effort")]
    pub steps: Option<u64>,
    /// An instance is passed over if one call takes longer
    #[arg(long, value_name = "S", default_value = "5", value_parser = seconds, help_heading = "Effort")]
    pub call_limit: Duration,
    /// Seeds the search
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Effort")]
    seed: u64,
    /// [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Effort")]
    pub threads: Option<NonZeroU16>,

    /// A new folder, or that of a hunt to go on with [default: runs/hunt-METHOD-N]
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Do not search: print the ratio of this instance
    #[arg(long, value_name = "FILE", conflicts_with_all = ["out", "start", "steps", "time_limit"], help_heading = "Output")]
    pub measure: Option<PathBuf>,
    /// Print JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

impl Arguments {
    pub fn request(&self) -> Fallible<HuntRequest> {
        let words = |command: &String| {
            shlex::split(command).ok_or(Failure::Input("--external has an open quote".into()))
        };
        let command = self.external.as_ref().map(words).transpose()?;
        Ok(HuntRequest {
            method: self.rounding.clone().or(self.baseline.clone()),
            external: command.map(|command| (command, self.protocol.unwrap_or(Protocol::Json))),
            against: self.against.clone(),
            integrality_gap: self.integrality_gap,
            claim: self.claim,
            fractional: self.fractional.clone(),
            epsilon: self.epsilon,
            problem: self.problem,
            vertices: self.vertices,
            max_weight: self.max_weight,
            special: self.special,
            blackout: self.blackout,
            seed: self.seed,
        })
    }

    pub fn folder(&self, plan: &HuntPlan) -> PathBuf {
        let what = plan
            .subject
            .as_ref()
            .map(Maker::name)
            .or(self.claim.map(Claim::name))
            .unwrap_or("gap");
        self.out
            .clone()
            .unwrap_or_else(|| Folder::default_for(&format!("hunt-{what}-{}", self.vertices)).path)
    }

    /// The commands that give the ratio again from the saved instance: by `solve` first, where that shows it.
    pub fn confirmation(&self, plan: &HuntPlan, file: &Path) -> Vec<String> {
        let flag =
            |name: &str, value: Option<String>| value.map(|value| vec![format!("--{name}"), value]);
        let file = Path::new(if file.as_os_str().as_encoded_bytes().starts_with(b"-") {
            "."
        } else {
            ""
        })
        .join(file);
        let file = Some(file.display().to_string());
        let methods = [
            flag("fractional", Some(self.fractional.clone())),
            flag("epsilon", self.epsilon.map(|epsilon| epsilon.to_string())),
            flag("rounding", self.rounding.clone()),
        ];
        let rest = [
            flag("baseline", self.baseline.clone()),
            flag("external", self.external.clone()),
            flag(
                "protocol",
                self.protocol.map(|protocol| protocol.to_string()),
            ),
            flag("against", self.against.clone()),
            flag("claim", self.claim.map(|claim| claim.to_string())),
            self.integrality_gap
                .then(|| vec!["--integrality-gap".into()]),
            flag("measure", file.clone()),
        ];
        let line = |command: &str, parts: &[Option<Vec<String>>]| {
            let words = parts.iter().flatten().flatten().map(String::as_str);
            format!(
                "taustar {command} {}",
                shlex::try_join(words).unwrap_or_default()
            )
        };
        let solve_shows_it = plan.objective == Objective::OverTau
            && matches!(plan.subject, Some(Maker::Rounding(_)))
            && plan.solver.method.name() == "lp";
        let solve = line(
            "solve",
            &[&[file.map(|file| vec![file])], &methods[..]].concat(),
        );
        solve_shows_it
            .then_some(solve)
            .into_iter()
            .chain([line("hunt", &[&methods[..], &rest].concat())])
            .collect()
    }
}
