//! A hunt's result.

use std::path::{Path, PathBuf};

use serde::Serialize;
use taustar_harness::hunt::{Evaluator, Rating};
use taustar_model::digits::{counted, significant};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Kind};

use crate::library::certificate::SCHEMA;

/// The worst instance that a hunt has found, or one on which the method is at fault.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Worst {
    pub(super) schema: u32,
    /// The quotient that was hunted, in words.
    pub objective: String,
    /// `value ÷ base`. After a fault, none of the three is known.
    pub ratio: Option<f64>,
    /// What was made large, such as the method's cost.
    pub value: Option<f64>,
    /// What it was divided by, such as τ*.
    pub base: Option<f64>,
    /// The ratio in exact arithmetic, such as `8/5`, where it is one set's cost ÷ τ*.
    pub fraction: Option<String>,
    /// If a method is random, the value and the base are means of this many runs, on seeds that the search did not use.
    pub draws: Option<u32>,
    /// Of the ratio, from those runs.
    pub standard_error: Option<f64>,
    /// A violated claim, a wrong set or a crash.
    pub fault: Option<String>,
    /// The instance's problem.
    pub problem: Kind,
    /// How many vertices it has.
    pub vertices: usize,
    /// How many arcs it has.
    pub arcs: usize,
    /// How many instances were tried.
    pub steps: u64,
    /// How many of them had a ratio.
    pub measured: u64,
    /// Where the instance is from, if the hunt went through a list.
    pub list: Option<InList>,
    /// The instance's file. Its certificate and its drawings lie beside it.
    pub instance: PathBuf,
    /// Commands that give the ratio again. There are none for methods of your own under [`Hunt::run`](crate::Hunt::run).
    pub confirm: Vec<String>,
    /// What `taustar hunt` would warn of.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// A graph's place in a list.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InList {
    /// The list's file.
    pub name: String,
    /// From 1. Unknown if a method hangs.
    pub line: Option<u64>,
    /// The graph.
    pub digraph6: String,
    /// How many graphs have its ratio, itself included.
    pub ties: Option<u64>,
    /// Whether it is certain that no graph of the list is worse.
    pub is_exact: bool,
}

impl Worst {
    /// As if this were the only instance tried.
    pub(super) fn new(
        evaluator: &Evaluator,
        instance: &Instance,
        rating: &Rating,
        file: &Path,
    ) -> Fallible<Self> {
        let (measure, fault) = match rating {
            Rating::Measured(measure) => (Some(measure), None),
            Rating::Faulty(fault) => (None, Some(fault)),
            Rating::Void(why) => {
                return Err(Failure::Broken(format!(
                    "the best instance has no ratio any more: {why}"
                )));
            }
        };
        let fraction = match measure {
            Some(measure) => evaluator.fraction(instance, measure)?,
            None => None,
        };
        Ok(Self {
            schema: SCHEMA,
            objective: evaluator.plan.to_string(),
            ratio: measure.map(|measure| measure.ratio()),
            value: measure.map(|measure| measure.value),
            base: measure.map(|measure| measure.base),
            fraction: fraction.map(|fraction| fraction.to_string()),
            draws: measure
                .filter(|measure| measure.is_random)
                .map(|measure| measure.draws),
            standard_error: measure.and_then(|measure| measure.standard_error),
            fault: fault.map(|fault| fault.message.clone()),
            problem: instance.kind,
            vertices: instance.vertices,
            arcs: instance.arcs.len(),
            steps: 1,
            measured: measure.is_some().into(),
            list: None,
            instance: file.into(),
            confirm: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// The ratio, the value and the base, for people.
    pub(crate) fn quotient(&self) -> Option<[String; 3]> {
        Some([self.ratio?, self.value?, self.base?].map(|number| significant(number, 7)))
    }

    /// How far the ratio of a random method can be trusted.
    pub(crate) fn precision(&self) -> Option<String> {
        let draws = self.draws?;
        Some(match self.standard_error {
            Some(error) => format!(
                "the mean of {draws} draws, with a standard error of {}",
                significant(error, 2)
            ),
            None => "one draw of a random method".into(),
        })
    }

    pub(super) fn note_on_repeats(&self, repeats: u32) -> Option<&'static str> {
        match (self.draws, repeats) {
            _ if self.fault.is_some() => None,
            (Some(_), 1) => Some(
                "the method is random, and one draw on each instance is a poor guide; with --repeats the hunt may find a higher mean",
            ),
            (None, 2..) => Some(
                "the method showed no randomness on this instance, so its ratio is that of one run",
            ),
            _ => None,
        }
    }
}

impl std::fmt::Display for Worst {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(fault) = &self.fault {
            writeln!(out, "fault      {fault}")?;
        }
        if let Some([ratio, value, base]) = self.quotient() {
            writeln!(
                out,
                "ratio      {ratio} ({}: {value} ÷ {base})",
                self.objective
            )?;
        }
        if let Some(fraction) = &self.fraction {
            writeln!(out, "exactly    {fraction}")?;
        }
        if let Some(precision) = self.precision() {
            writeln!(out, "confirmed  on fresh seeds: {precision}")?;
        }
        let size = format!(
            "{} and {}",
            counted(self.vertices, "vertex"),
            counted(self.arcs, "arc")
        );
        writeln!(
            out,
            "instance   {}: {}, {size}",
            self.instance.display(),
            self.problem
        )?;
        if let Some(list) = &self.list {
            writeln!(out, "list       {list}")?;
        }
        writeln!(
            out,
            "tried      {} instances, of which {} had a ratio and were checked",
            self.steps, self.measured
        )?;
        for command in &self.confirm {
            writeln!(out, "confirm    {command}")?;
        }
        Ok(())
    }
}

impl std::fmt::Display for InList {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} in {}", self.digraph6, self.name)?;
        if let Some(line) = self.line {
            write!(out, ", line {line}")?;
        }
        match self.ties.filter(|_| self.is_exact) {
            Some(1) => write!(out, "; every other graph has a lower ratio"),
            Some(ties) => write!(
                out,
                "; {ties} graphs have this ratio, and none a higher one"
            ),
            None => Ok(()),
        }
    }
}
