//! What a hunt leaves in its folder: the instance, its certificate, its drawings and how to confirm it.

use std::path::{Path, PathBuf};

use serde::Serialize;
use taustar_formats::labelled::{Labelled, Statement};
use taustar_formats::{self as formats, Format, GraphFile};
use taustar_harness::hunt::{Evaluator, RatedCandidate, Rating};
use taustar_model::digits::{counted, significant};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Kind};
use taustar_records::hunt::HuntState;
use taustar_records::{Maker, files};
use taustar_report::drawing::Medium;
use taustar_solvers::pipeline::{Bounds, Checked};

use super::confirm;
use super::request::Hunt;
use crate::library::certificate::{Certificate, SCHEMA};
use crate::library::draw::{NamedSet, Overlay, has_cuts_to_draw};
use crate::library::event::{Event, Listener};

/// The stems of the files.
pub const WORST: &str = "worst";
pub const VIOLATION: &str = "violation";

/// The worst instance that a hunt has found, or one on which the method is at fault.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Worst {
    schema: u32,
    /// The quotient that was hunted, in words.
    pub objective: String,
    /// `value ÷ base`. After a fault, none of the three is known.
    pub ratio: Option<f64>,
    /// What was made large, such as the method's cost.
    pub value: Option<f64>,
    /// What it was divided by, such as τ*.
    pub base: Option<f64>,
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
    /// The instance's file. Its certificate and its drawings lie beside it.
    pub instance: PathBuf,
    /// Commands that give the ratio again.
    pub confirm: Vec<String>,
    /// What `taustar hunt` would warn of.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

/// What passed the checker on an instance.
#[derive(Clone, Copy)]
struct Evidence<'a> {
    bounds: &'a Bounds,
    set: Option<&'a Checked>,
}

pub fn save_instance(folder: &Path, stem: &str, instance: &Instance) -> Fallible {
    let file = GraphFile::stating(instance, 0);
    files::replace_with(&folder.join(format!("{stem}.json")), |out| {
        formats::write(out, &file, Format::Json)
    })
}

pub fn save(
    hunt: &Hunt,
    evaluator: &Evaluator,
    found: &RatedCandidate,
    state: &HuntState,
    folder: &Path,
    listener: Listener,
) -> Fallible<Worst> {
    let (measure, fault) = match &found.rating {
        Rating::Measured(measure) => (Some(measure), None),
        Rating::Faulty(fault) => (None, Some(fault)),
        Rating::Void(why) => {
            return Err(Failure::Broken(format!(
                "the best instance has no ratio any more: {why}"
            )));
        }
    };
    let (stem, certificate_file) = match fault {
        None => (WORST, "certificate.json"),
        Some(_) => (VIOLATION, "violation-certificate.json"),
    };
    let instance = found.candidate.instance();
    save_instance(folder, stem, &instance)?;
    let labelled = Labelled::new(GraphFile::stating(&instance, 0), Statement::default())
        .map_err(Failure::Broken)?;
    let evidence = evidence(&found.rating);
    if let Some(Evidence { bounds, set }) = evidence {
        Certificate::new(&labelled, Some(bounds), set).write(&folder.join(certificate_file))?;
    }
    for (suffix, overlay) in overlays(evaluator, &instance, evidence)? {
        save_drawing(
            &overlay,
            &labelled,
            folder,
            &format!("{stem}{suffix}"),
            listener,
        )?;
    }
    let file = folder.join(format!("{stem}.json"));
    let worst = Worst {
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
        confirm: confirm::commands(hunt, &evaluator.plan, &file),
        instance: file,
        warnings: Vec::new(),
    };
    files::replace(&folder.join(format!("{stem}.txt")), worst.to_string())?;
    Ok(worst)
}

fn evidence(rating: &Rating) -> Option<Evidence<'_>> {
    let (bounds, set) = match rating {
        Rating::Measured(measure) => (&measure.bounds, &measure.set),
        Rating::Faulty(fault) => fault
            .evidence
            .as_deref()
            .map(|(bounds, set)| (bounds, set))?,
        Rating::Void(_) => return None,
    };
    Some(Evidence {
        bounds,
        set: set.as_ref(),
    })
}

/// Each with its file's suffix: the answer, and then its cuts if the rounding reports any.
fn overlays(
    evaluator: &Evaluator,
    instance: &Instance,
    evidence: Option<Evidence>,
) -> Fallible<Vec<(&'static str, Overlay)>> {
    let Some(Evidence { bounds, set }) = evidence else {
        return Ok(vec![("", Overlay::default())]);
    };
    let maker = evaluator
        .plan
        .subject
        .as_ref()
        .map_or("the optimum", Maker::name);
    let overlay = |cuts| Overlay {
        bounds: Some(bounds.clone()),
        set: set.map(|checked| NamedSet {
            maker: maker.into(),
            elements: checked.set.clone(),
        }),
        cuts,
    };
    let mut overlays = vec![("", overlay(Vec::new()))];
    if has_cuts_to_draw(instance.kind, maker) {
        let cuts = evaluator.cuts(instance, &bounds.cover)?;
        if !cuts.is_empty() {
            overlays.push(("-cuts", overlay(cuts)));
        }
    }
    Ok(overlays)
}

fn save_drawing(
    overlay: &Overlay,
    labelled: &Labelled,
    folder: &Path,
    stem: &str,
    listener: Listener,
) -> Fallible {
    let drawing = overlay.on(labelled);
    if let Err(why) = &drawing {
        listener(Event::Note(format!("no drawing: {why}")));
    }
    for medium in Medium::ALL {
        let path = folder.join(format!("{stem}.{medium}"));
        match &drawing {
            Ok(drawing) => drawing.save(&path)?,
            // A drawing of an earlier best would mislead.
            Err(_) => _ = std::fs::remove_file(&path),
        }
    }
    Ok(())
}

impl std::fmt::Display for Worst {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(fault) = &self.fault {
            writeln!(out, "fault      {fault}")?;
        }
        if let (Some(ratio), Some(value), Some(base)) = (self.ratio, self.value, self.base) {
            let [ratio, value, base] = [ratio, value, base].map(|number| significant(number, 7));
            writeln!(
                out,
                "ratio      {ratio} ({}: {value} ÷ {base})",
                self.objective
            )?;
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
        for command in &self.confirm {
            writeln!(out, "confirm    {command}")?;
        }
        Ok(())
    }
}
