//! What a hunt leaves in its folder: the instance, its certificate, its drawings and how to confirm it.

use std::path::Path;

use taustar_formats::labelled::{Labelled, Statement};
use taustar_formats::{self as formats, Format, GraphFile};
use taustar_harness::hunt::{Evaluator, RatedCandidate, Rating};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Instance;
use taustar_records::{Maker, files};
use taustar_report::drawing::Medium;
use taustar_solvers::pipeline::{Bounds, Checked};

use super::confirm;
use super::request::Hunt;
use super::worst::Worst;
use crate::library::certificate::Certificate;
use crate::library::draw::{NamedSet, Overlay, has_cuts_to_draw};
use crate::library::event::{Event, Listener};

/// The stems of the files.
pub const WORST: &str = "worst";
pub const VIOLATION: &str = "violation";

/// What passed the checker on an instance.
#[derive(Clone, Copy)]
struct Evidence<'a> {
    bounds: &'a Bounds,
    set: Option<&'a Checked>,
    /// Of the draw that gave the set.
    seed: u64,
}

pub fn save_instance(folder: &Path, stem: &str, instance: &Instance) -> Fallible {
    let file = GraphFile::stating(instance, 0);
    files::replace_with(&folder.join(format!("{stem}.json")), |out| {
        formats::write(out, &file, Format::Json)
    })
}

/// The result is as if this were the only instance tried.
pub fn save_evidence(
    hunt: &Hunt,
    evaluator: &Evaluator,
    found: &RatedCandidate,
    folder: &Path,
    listener: Listener,
) -> Fallible<Worst> {
    let (stem, certificate_file) = match &found.rating {
        Rating::Faulty(fault) if fault.is_of_filter => {
            return Err(Failure::Input(fault.message.clone()));
        }
        Rating::Faulty(_) => (VIOLATION, "violation-certificate.json"),
        _ => (WORST, "certificate.json"),
    };
    let instance = found.candidate.instance();
    let file = folder.join(format!("{stem}.json"));
    let mut worst = Worst::new(evaluator, &instance, &found.rating, &file)?;
    worst.confirm = confirm::commands(hunt, &evaluator.plan, &found.rating, &file);
    save_instance(folder, stem, &instance)?;
    let labelled = Labelled::new(GraphFile::stating(&instance, 0), Statement::default())
        .map_err(Failure::Broken)?;
    let evidence = evidence(&found.rating);
    if let Some(Evidence { bounds, set, .. }) = evidence {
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
    Ok(worst)
}

pub fn save_summary(worst: Worst) -> Fallible<Worst> {
    files::replace(&worst.instance.with_extension("txt"), worst.to_string())?;
    Ok(worst)
}

fn evidence(rating: &Rating) -> Option<Evidence<'_>> {
    let (bounds, set, seeds) = match rating {
        Rating::Measured(measure) => (&measure.bounds, &measure.set, None),
        Rating::Faulty(fault) => {
            let (bounds, set) = fault.evidence.as_deref()?;
            (bounds, set, fault.seeds)
        }
        Rating::Void(_) => return None,
    };
    Some(Evidence {
        bounds,
        set: set.as_ref(),
        seed: seeds.map_or(1, |seeds| seeds.first),
    })
}

/// Each with its file's suffix: the answer, and then its cuts if the rounding reports any.
fn overlays(
    evaluator: &Evaluator,
    instance: &Instance,
    evidence: Option<Evidence>,
) -> Fallible<Vec<(&'static str, Overlay)>> {
    let Some(Evidence { bounds, set, seed }) = evidence else {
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
        let cuts = evaluator.cuts(instance, &bounds.cover, seed)?;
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
