//! The JSON result of a solve.

use std::io::Write;

use serde::Serialize;
use serde_json::{Value, json};
use taustar_formats::Named;
use taustar_model::failure::Fallible;
use taustar_model::instance::Kind;

use super::reading::reading_as_json;
use crate::library::certificate::SCHEMA;
use crate::library::solve::Solved;

/// Writes a value on a line of its own.
pub fn write_json(out: &mut dyn Write, value: &impl Serialize) -> Fallible {
    serde_json::to_writer(&mut *out, value).map_err(std::io::Error::from)?;
    Ok(writeln!(out)?)
}

/// The set is no `Value`, since making one of a large set would take much of a short time limit.
#[derive(Serialize)]
pub struct JsonResult {
    #[serde(flatten)]
    question: Value,
    set: Option<Vec<Named>>,
    #[serde(flatten)]
    figures: Value,
}

pub fn result(solved: &Solved) -> JsonResult {
    let named = |&element: &u32| solved.labelled.named(element);
    let best = solved.outcome.best.as_ref();
    JsonResult {
        question: question(solved),
        set: best.map(|best| best.set.iter().map(named).collect()),
        figures: figures(solved),
    }
}

pub fn without_the_set(solved: &Solved) -> Value {
    let mut fields = serde_json::Map::new();
    for part in [question(solved), figures(solved)] {
        if let Value::Object(part) = part {
            fields.extend(part);
        }
    }
    fields.into()
}

fn question(
    Solved {
        labelled, outcome, ..
    }: &Solved,
) -> Value {
    json!({
        "schema": SCHEMA,
        "problem": labelled.instance.kind,
        "status": outcome.status,
        "vertices": labelled.file.labels.len(),
        "arcs": labelled.file.arcs.len(),
    })
}

fn figures(solved: &Solved) -> Value {
    let outcome = &solved.outcome;
    let cost = outcome.best.as_ref().map(|best| best.cost);
    let (lower_bound, lower_bound_source) = outcome.lower_bound.unzip();
    let has_baseline = solved.request.baseline.is_some();
    let improve = json!({"method": solved.request.improve, "seconds": outcome.improve_seconds});
    json!({
        "cost": cost,
        "set_source": outcome.set_source,
        "lower_bound": lower_bound,
        "lower_bound_source": lower_bound_source,
        "ratio": outcome.ratio_to_lower_bound(),
        "ratio_to_lower_bound": outcome.ratio_to_lower_bound(),
        "ratio_to_tau_star": outcome.ratio_to_tau_star(),
        "tau_star": outcome.tau_star(),
        "tau_star_exact": outcome.fractions.as_ref().map(|fractions| fractions.tau_star.to_string()),
        "seconds": solved.seconds,
        "fractional": fractional(solved),
        "rounding": first_set(solved).filter(|_| !has_baseline),
        "baseline": first_set(solved).filter(|_| has_baseline),
        "improve": cost.map(|_| improve),
        "witness": witness(solved),
        "warnings": outcome.warnings,
        "input": reading_as_json(&solved.labelled),
    })
}

fn fractional(
    Solved {
        request, outcome, ..
    }: &Solved,
) -> Option<Value> {
    let bounds = outcome.bounds.as_ref()?;
    Some(json!({
        "method": request.solver.name(),
        "epsilon": bounds.epsilon,
        "lower": bounds.lower,
        "upper": bounds.upper,
        "iterations": bounds.iterations,
        "seconds": bounds.seconds,
        "gap": request.gap,
        "finished": bounds.finished,
        "lower_source": if outcome.packing_is_quick { "quick" } else { "solver" },
        "upper_source": if outcome.cover_is_a_set { "set" } else { "solver" },
    }))
}

/// The set of the rounding or of the baseline.
fn first_set(
    Solved {
        request, outcome, ..
    }: &Solved,
) -> Option<Value> {
    let rounded = outcome.rounded.as_ref()?;
    Some(json!({
        "method": request.set_maker()?,
        "cost": rounded.cost,
        "bound": rounded.bound,
        "seconds": rounded.seconds,
    }))
}

/// Like the set, the witness is vertices for FVS and arcs otherwise.
fn witness(
    Solved {
        labelled, outcome, ..
    }: &Solved,
) -> Option<Vec<Named>> {
    let element = |&arc: &u32| match labelled.instance.kind {
        Kind::Fvs => labelled.named(labelled.instance.arcs[arc as usize].0),
        _ => labelled.named(arc),
    };
    Some(outcome.witness.as_ref()?.iter().map(element).collect())
}
