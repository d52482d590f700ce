//! What went wrong in a run: calls that failed, results that conflict, and calls still to make.

use std::collections::BTreeSet;

use taustar_model::digits::counted;
use taustar_records::{Call, Entry, Record, Records, Shard};

use crate::rows::Known;
use crate::table::{Cell, Table};

/// The report lists at most this many failures; `runs` has them all.
const LISTED_FAILURES: usize = 500;
/// The warning about missing rows names at most this many instances.
const NAMED_INSTANCES: usize = 5;
/// HiGHS proves optima to about this, relatively.
const SOLVER_TOLERANCE: f64 = 1e-6;

pub struct Failures {
    pub table: Table,
    /// Those that show a defect, and not only a limit.
    pub defects: Vec<String>,
}

/// Those of an entry's calls that have a record.
pub fn recorded<'a>(
    entry: &'a Entry,
    records: &'a Records,
) -> impl Iterator<Item = (&'a Call, &'a Record)> {
    let with_record = |call: &&'a Call| Some((*call, records.get(&entry.key, call)?));
    entry.calls.iter().filter_map(with_record)
}

pub fn failures(entries: &[Entry], records: &Records) -> Failures {
    let mut rows = Vec::new();
    let mut defects = Vec::new();
    let mut count = 0;
    for entry in entries {
        for (_, record) in recorded(entry, records) {
            let ending = record.outcome.ending;
            if !ending.is_failure() {
                continue;
            }
            count += 1;
            let instance = entry.blueprint.name();
            let call = &record.call;
            let message = record.outcome.message.as_deref().unwrap_or_default();
            if rows.len() < LISTED_FAILURES {
                let cells = [&instance, call, ending.name(), message];
                rows.push(cells.map(Cell::text).to_vec());
            }
            if ending.is_defect() && defects.len() < LISTED_FAILURES {
                defects.push(format!("{ending}: {call} on {instance}: {message}"));
            }
        }
    }
    let cut_short = if count > LISTED_FAILURES {
        "; these are the first"
    } else {
        ""
    };
    let caption = format!("{} did not finish{cut_short}.", counted(count, "call"));
    Failures {
        table: Table::new(&caption, &["instance", "call", "status", "message"], rows),
        defects,
    }
}

/// Results that cannot all be right: one call with two answers, or a bound above a solution.
pub fn conflicts(entries: &[Entry], records: &Records) -> Vec<String> {
    let answered_twice: BTreeSet<(&str, &str)> = records
        .conflicts
        .iter()
        .map(|(instance, call)| (instance.as_str(), call.as_str()))
        .collect();
    let is_below = |value: Option<f64>, bound: f64| {
        value.is_some_and(|value| value < bound * (1.0 - SOLVER_TOLERANCE))
    };
    let mut conflicts = Vec::new();
    for entry in entries {
        let known = Known::new(entry, records);
        let tau_lower = known.tau_lower.unwrap_or(0.0);
        let least_cost = least_cost(&known);
        for (call, record) in recorded(entry, records) {
            // A solver that races the clock may answer differently each time.
            if answered_twice.contains(&(&entry.key, &record.call)) && !call.is_external() {
                conflicts.push(format!(
                    "conflict: {} on {} has two different results; the first is used",
                    record.call, known.name
                ));
            }
            let measures = &record.outcome.figures;
            if is_below(measures.cost, least_cost) || is_below(measures.upper, tau_lower) {
                conflicts.push(format!(
                    "conflict: {} on {} is below another call's lower bound",
                    record.call, known.name
                ));
            }
        }
    }
    conflicts
}

/// The best lower bound on the cost of any set, from all that is known of an instance.
pub fn least_cost(known: &Known) -> f64 {
    let proved = known.exact.and_then(|exact| exact.outcome.figures.lower);
    let by_formula = known.facts.and_then(|facts| facts.known_optimum);
    let bounds = [known.tau_lower, proved, by_formula];
    bounds.into_iter().flatten().fold(0.0, f64::max)
}

/// The warnings about how files were read, each once.
pub fn reading_warnings(entries: &[Entry], records: &Records) -> BTreeSet<String> {
    let warning = |entry: &Entry| {
        let loading = records.get(&entry.key, &Call::Load)?;
        let (_, warning) = loading.outcome.message.as_ref()?.split_once("warning: ")?;
        Some(format!("{}: {warning}", entry.blueprint.file_name()?))
    };
    entries.iter().filter_map(warning).collect()
}

/// Says what has no record yet.
pub fn missing(entries: &[Entry], records: &Records, shard: Option<Shard>) -> Option<String> {
    let mut rows = 0;
    let mut unfinished = Vec::new();
    for (position, entry) in entries.iter().enumerate() {
        if shard.is_some_and(|shard| !shard.holds(position)) {
            continue;
        }
        let is_missing = |call: &&Call| records.settling(&entry.key, call).is_none();
        rows += entry.rows().filter(is_missing).count();
        if entry.calls.iter().any(is_missing) {
            unfinished.push(entry);
        }
    }
    if unfinished.is_empty() {
        return None;
    }
    let named = unfinished.iter().take(NAMED_INSTANCES);
    let mut names: Vec<_> = named.map(|entry| entry.blueprint.name()).collect();
    if unfinished.len() > NAMED_INSTANCES {
        names.push("…".into());
    }
    Some(format!(
        "missing: {}, on {} with calls still to make: {}",
        counted(rows, "row"),
        counted(unfinished.len(), "instance"),
        names.join("; ")
    ))
}
