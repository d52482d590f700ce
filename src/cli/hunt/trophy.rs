//! What a hunt leaves in its folder: the instance, its certificate, its drawings and how to confirm it.

use std::path::{Path, PathBuf};

use serde::Serialize;
use taustar_formats::labelled::{Labelled, Statement};
use taustar_formats::{self as formats, Format, GraphFile};
use taustar_harness::hunt::{Evaluator, Measure, RatedCandidate, Rating};
use taustar_model::digits::{counted, significant};
use taustar_model::failure::{Failure, Fallible, at_path, notice};
use taustar_model::instance::{Instance, Kind};
use taustar_records::hunt::HuntState;
use taustar_records::{Maker, files};
use taustar_report::drawing::Medium;
use taustar_solvers::pipeline::{Bounds, Checked};

use crate::cli::certificate::{Certificate, SCHEMA};
use crate::cli::shown::Shown;

pub const WORST: &str = "worst";
pub const VIOLATION: &str = "violation";

#[derive(Serialize)]
pub struct Record {
    schema: u32,
    objective: String,
    ratio: Option<f64>,
    value: Option<f64>,
    base: Option<f64>,
    pub fault: Option<String>,
    problem: Kind,
    vertices: usize,
    arcs: usize,
    steps: u64,
    measured: u64,
    instance: PathBuf,
    confirm: Vec<String>,
}

pub fn quotient(measure: &Measure) -> String {
    let [ratio, value, base] =
        [measure.ratio(), measure.value, measure.base].map(|number| significant(number, 7));
    format!("{ratio} = {value} ÷ {base}")
}

pub fn save_instance(folder: &Path, stem: &str, instance: &Instance) -> Fallible {
    let file = GraphFile::stating(instance, 0);
    files::replace_with(&folder.join(format!("{stem}.json")), |out| {
        formats::write(out, &file, Format::Json)
    })
}

pub fn save(
    evaluator: &Evaluator,
    trophy: &RatedCandidate,
    state: &HuntState,
    folder: &Path,
    confirmation: impl Fn(&Path) -> Vec<String>,
) -> Fallible<Record> {
    let (measure, fault, evidence) = match &trophy.rating {
        Rating::Measured(measure) => (Some(measure), None, Some((&measure.bounds, &measure.set))),
        Rating::Faulty(fault) => (
            None,
            Some(fault),
            fault.evidence.as_deref().map(|(bounds, set)| (bounds, set)),
        ),
        Rating::Void(why) => {
            return Err(Failure::Broken(format!(
                "the best instance has no ratio any more: {why}"
            )));
        }
    };
    let (stem, instance) = (
        if fault.is_some() { VIOLATION } else { WORST },
        trophy.candidate.instance(),
    );
    save_instance(folder, stem, &instance)?;
    let labelled = Labelled::new(GraphFile::stating(&instance, 0), Statement::default())
        .map_err(Failure::Broken)?;
    if let Some((bounds, set)) = evidence {
        let certificate =
            serde_json::to_vec(&Certificate::of(&labelled, Some(bounds), set.as_ref()));
        let name = if fault.is_some() {
            "violation-certificate.json"
        } else {
            "certificate.json"
        };
        files::replace(&folder.join(name), certificate.map_err(at_path(folder))?)?;
    }
    draw(evaluator, &labelled, evidence, &folder.join(stem))?;
    let file = folder.join(format!("{stem}.json"));
    let record = Record {
        schema: SCHEMA,
        objective: evaluator.plan.to_string(),
        ratio: measure.map(|measure| measure.ratio()),
        value: measure.map(|measure| measure.value),
        base: measure.map(|measure| measure.base),
        fault: fault.map(|fault| fault.message.clone()),
        problem: instance.kind,
        vertices: instance.vertices,
        arcs: instance.arcs.len(),
        steps: state.steps(),
        measured: state.measured(),
        confirm: confirmation(&file),
        instance: file,
    };
    files::replace(&folder.join(format!("{stem}.txt")), record.to_string())?;
    Ok(record)
}

/// The instance in every medium, and with its cuts beside it if the rounding reports any.
fn draw(
    evaluator: &Evaluator,
    labelled: &Labelled,
    evidence: Option<(&Bounds, &Option<Checked>)>,
    stem: &Path,
) -> Fallible {
    let (instance, maker) = (
        &labelled.instance,
        evaluator
            .plan
            .subject
            .as_ref()
            .map_or("the optimum", Maker::name),
    );
    let set = evidence
        .and_then(|(_, set)| set.as_ref())
        .map(|set| (maker.into(), set.set.clone()));
    let mut shown = Shown {
        bounds: evidence.map(|(bounds, _)| bounds.clone()),
        set,
        cuts: Vec::new(),
    };
    let write = |shown: &Shown, suffix: &str| {
        let picture = shown.lay_out(labelled);
        let picture = picture
            .inspect_err(|why| notice(format_args!("no drawing: {why}")))
            .ok();
        Medium::ALL.iter().try_for_each(|&medium| {
            let mut path = stem.as_os_str().to_owned();
            path.push(format!("{suffix}.{medium}"));
            match &picture {
                Some(picture) => files::replace(path.as_ref(), picture.render(medium)?),
                // A drawing of an earlier best would mislead.
                None => std::fs::remove_file(&path).or(Ok(())),
            }
        })
    };
    write(&shown, "")?;
    if let Some((bounds, _)) =
        evidence.filter(|_| instance.kind != Kind::UndirectedMulticut && maker != "best")
    {
        shown.cuts = evaluator.cuts(instance, &bounds.cover)?;
    }
    if shown.cuts.is_empty() {
        Ok(())
    } else {
        write(&shown, "-cuts")
    }
}

impl std::fmt::Display for Record {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [ratio, value, base] =
            [self.ratio, self.value, self.base].map(|number| significant(number.unwrap_or(0.0), 7));
        match &self.fault {
            Some(fault) => writeln!(out, "fault      {fault}")?,
            None => writeln!(
                out,
                "ratio      {ratio} ({}: {value} ÷ {base})",
                self.objective
            )?,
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
        writeln!(
            out,
            "tried      {} instances, of which {} had a ratio and were checked",
            self.steps, self.measured
        )?;
        self.confirm
            .iter()
            .try_for_each(|command| writeln!(out, "confirm    {command}"))
    }
}
