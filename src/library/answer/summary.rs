//! A solve in a few lines for people.

use std::io::Write;

use taustar_model::digits::{counted, significant};
use taustar_model::fraction::nearest_float;
use taustar_model::instance::Kind;
use taustar_model::method::{Improve, SetSource};
use taustar_solvers::pipeline::Outcome;

use super::reading::describe_reading;
use super::words;
use crate::library::solve::Solved;

/// The summary lists this many elements.
const SHOWN: usize = 20;

fn number(value: f64) -> String {
    significant(value, 7)
}

pub fn write(solved: &Solved, out: &mut dyn Write) -> std::io::Result<()> {
    describe_reading(&solved.labelled, out)?;
    let lines = [
        ("τ*", relaxation(solved)),
        ("τ* exactly", exact_tau_star(solved)),
        (
            if solved.request.baseline.is_some() {
                "baseline"
            } else {
                "rounded"
            },
            first_set(solved),
        ),
        ("set", set(solved)),
        ("cost", cost(solved)),
        ("lower bound", lower_bound(solved)),
        ("status", Some(status(solved))),
    ];
    for (title, text) in lines {
        if let Some(text) = text {
            writeln!(out, "{title:<12} {text}")?;
        }
    }
    Ok(())
}

fn relaxation(
    Solved {
        request, outcome, ..
    }: &Solved,
) -> Option<String> {
    let bounds = outcome.bounds.as_ref()?;
    let mut how = request.solver.name().to_string();
    if let Some(epsilon) = bounds.epsilon {
        how += &format!(", ε = {epsilon}");
    } else if let Some(gap) = request.gap {
        how += &format!(", to a gap of {gap}");
    }
    how += &format!(", {:.3} s", bounds.seconds);
    if !bounds.finished {
        how += "; not finished";
    }
    if outcome.packing_is_quick {
        how += "; lower bound by the quick packing";
    }
    if outcome.cover_is_a_set {
        how += "; upper bound by a set";
    }
    let lower = number(bounds.lower);
    let upper = number(bounds.upper);
    let range = if lower == upper {
        lower
    } else {
        format!("from {lower} to {upper}")
    };
    Some(format!("{range} ({how})"))
}

fn exact_tau_star(Solved { outcome, .. }: &Solved) -> Option<String> {
    let tau_star = &outcome.fractions.as_ref()?.tau_star;
    if tau_star.is_integer() {
        return Some(tau_star.to_string());
    }
    Some(format!("{tau_star} ≈ {}", number(nearest_float(tau_star))))
}

/// A cost, and its ratio to τ* if that is known.
fn in_tau_stars(cost: f64, outcome: &Outcome) -> String {
    match outcome.tau_star().filter(|&tau_star| tau_star > 0.0) {
        Some(tau_star) => format!("{} = {} τ*", number(cost), number(cost / tau_star)),
        None => number(cost),
    }
}

/// The set of the rounding or of the baseline.
fn first_set(
    Solved {
        request, outcome, ..
    }: &Solved,
) -> Option<String> {
    let rounded = outcome.rounded.as_ref()?;
    let method = request.set_maker()?;
    let cost = in_tau_stars(rounded.cost, outcome);
    let bound = match rounded.bound {
        Some(bound) => format!("proven bound {}", number(bound)),
        None => "no bound".into(),
    };
    Some(format!(
        "{cost} ({method}, {bound}, {:.3} s)",
        rounded.seconds
    ))
}

fn set(
    Solved {
        labelled, outcome, ..
    }: &Solved,
) -> Option<String> {
    let set = &outcome.best.as_ref()?.set;
    let noun = if labelled.instance.kind == Kind::Fvs {
        "vertex"
    } else {
        "arc"
    };
    let mut line = counted(set.len(), noun);
    for (place, &element) in set.iter().take(SHOWN).enumerate() {
        line += if place == 0 { ": " } else { ", " };
        line += &words::captioned_element(labelled, element);
    }
    if set.len() > SHOWN {
        line += ", … (--output set prints all)";
    }
    Some(line)
}

fn cost(
    Solved {
        request, outcome, ..
    }: &Solved,
) -> Option<String> {
    let cost = number(outcome.best.as_ref()?.cost);
    Some(match (outcome.set_source, request.improve) {
        (Some(SetSource::Quick), _) => format!("{cost} (the quick set)"),
        (Some(SetSource::Exact), _) => format!("{cost} (by the exact search)"),
        (_, Improve::None) => cost,
        (_, improve) => format!("{cost} (after {improve})"),
    })
}

fn lower_bound(Solved { outcome, .. }: &Solved) -> Option<String> {
    let (bound, source) = outcome.lower_bound?;
    let mut line = format!("{} (by {source})", number(bound));
    if let Some(ratio) = outcome.ratio_to_lower_bound() {
        line += &format!("; cost ÷ lower bound = {}", significant(ratio, 5));
    }
    Some(line)
}

fn status(solved: &Solved) -> String {
    let status = solved.outcome.status;
    match &solved.outcome.witness {
        Some(arcs) => format!("{status}: {}", words::infeasibility(&solved.labelled, arcs)),
        None => format!("{status}, checked, in {:.3} s", solved.seconds),
    }
}
