//! What a report says in words: its findings, and what failed, conflicts or is missing.

use std::collections::BTreeSet;
use taustar_model::failure::Fallible;
use taustar_records::view::View;

use super::ledger::Ledger;
use super::rows::{Known, Row};
use super::runs::Runs;
use super::table::{Cell, Table};
use taustar_model::digits::counted;
use taustar_records::{Call, Entry, Provenance, Records, Shard};

/// The report lists at most this many failures; `runs` has them all.
const LISTED: usize = 500;
/// HiGHS proves optima to about this, relatively.
const SOLVER_TOLERANCE: f64 = 1e-6;

/// What the tables say of the experiment's question.
pub fn answer(tables: &[(View, Table)]) -> Vec<String> {
    let mut answering: Vec<&Table> = tables
        .iter()
        .filter(|(view, _)| view.answer)
        .map(|(_, table)| table)
        .collect();
    if answering.is_empty() {
        answering.extend(tables.first().map(|(_, table)| table));
    }
    answering
        .iter()
        .flat_map(|table| &table.findings)
        .map(|finding| finding.replace(char::is_control, " "))
        .collect()
}

/// How many rows there are, and what they checked.
pub fn overview(runs: &Runs, ledger: &Ledger) -> Fallible<Vec<String>> {
    let statuses: Vec<String> = runs.texts("status")?.into_iter().flatten().collect();
    let count = |status: &String| {
        format!(
            "{} {status}",
            statuses.iter().filter(|other| *other == status).count()
        )
    };
    let counts: Vec<_> = statuses
        .iter()
        .collect::<BTreeSet<_>>()
        .into_iter()
        .map(count)
        .collect();
    let (rows, instances) = (
        counted(runs.len(), "row"),
        counted(
            runs.groups(&["instance", "instance_hash"])?.len(),
            "instance",
        ),
    );
    let colon = if counts.is_empty() { "" } else { ": " };
    let mut sentences = vec![
        format!("{rows} on {instances}{colon}{}.", counts.join(", ")),
        ledger.sentence(),
    ];
    sentences.extend(figure_1_test(runs)?);
    let by_symmetry = runs
        .texts("frac_check")?
        .into_iter()
        .flatten()
        .filter(|check| check == "by symmetry")
        .count();
    sentences.extend((by_symmetry > 0).then(|| {
        format!("In {}, the cover was checked by the family's symmetry: the checker confirmed the symmetry, and searched from one vertex of each orbit.", counted(by_symmetry, "row"))
    }));
    Ok(sentences)
}

/// How often the `until` of Figure 1 turned down the first layer, with each run of `seymour` counted once.
fn figure_1_test(runs: &Runs) -> Fallible<Option<String>> {
    let (roundings, cuts, past_first) = (
        runs.texts("rounding")?,
        runs.numbers("cuts")?,
        runs.numbers("cuts_past_first")?,
    );
    let (mut made, mut acted) = (0.0, 0.0);
    for rows in runs.groups(&["instance", "instance_hash", "solver", "rounding"])? {
        if let Some(&row) = rows
            .iter()
            .find(|&&row| cuts[row].is_some() && roundings[row].as_deref() == Some("seymour"))
        {
            made += cuts[row].unwrap_or(0.0);
            acted += past_first[row].unwrap_or(0.0);
        }
    }
    Ok((made > 0.0).then(|| {
        format!(
            "Figure 1's test turned down the first layer in {acted} of the {made} cuts of seymour."
        )
    }))
}

pub struct Failures {
    pub table: Table,
    /// Those that show a defect.
    pub faults: Vec<String>,
}

pub fn failures(entries: &[Entry], records: &Records) -> Failures {
    let (mut rows, mut faults, mut count) = (Vec::new(), Vec::new(), 0);
    for (entry, record) in entries.iter().flat_map(|entry| {
        entry
            .calls
            .iter()
            .filter_map(move |call| Some((entry, records.get(&entry.key, call)?)))
    }) {
        let (ending, message) = (
            record.outcome.ending,
            record.outcome.message.as_deref().unwrap_or_default(),
        );
        count += usize::from(ending.is_failure());
        if ending.is_failure() && rows.len() < LISTED {
            rows.push(
                [
                    &entry.blueprint.name(),
                    &record.call,
                    ending.name(),
                    message,
                ]
                .map(Cell::text)
                .to_vec(),
            );
        }
        if ending.is_defect() && faults.len() < LISTED {
            faults.push(format!(
                "{ending}: {} on {}: {message}",
                record.call,
                entry.blueprint.name()
            ));
        }
    }
    let caption = format!(
        "{} did not finish{}.",
        counted(count, "call"),
        if count > LISTED {
            "; these are the first"
        } else {
            ""
        }
    );
    Failures {
        table: Table::new(&caption, &["instance", "call", "status", "message"], rows),
        faults,
    }
}

/// Results that cannot all be right: one call with two answers, or a bound above a solution.
pub fn conflicts(entries: &[Entry], records: &Records) -> Vec<String> {
    let mut conflicts = Vec::new();
    let repeated: BTreeSet<(&str, &str)> = records
        .conflicts
        .iter()
        .map(|(instance, call)| (instance.as_str(), call.as_str()))
        .collect();
    for entry in entries {
        let known = Known::new(entry, records);
        let lower = known
            .tau_lower
            .into_iter()
            .chain(known.exact.and_then(|exact| exact.outcome.figures.lower))
            .chain(known.facts.and_then(|facts| facts.known_optimum))
            .fold(0.0, f64::max);
        for (call, record) in entry
            .calls
            .iter()
            .filter_map(|call| Some((call, records.get(&entry.key, call)?)))
        {
            // A solver that races the clock may answer differently each time.
            if repeated.contains(&(entry.key.as_str(), record.call.as_str())) && !call.is_external()
            {
                conflicts.push(format!(
                    "conflict: {} on {} has two different results; the first is used",
                    record.call, known.name
                ));
            }
            let figures = &record.outcome.figures;
            let beaten = |value: Option<f64>, bound: f64| {
                value.is_some_and(|value| value < bound * (1.0 - SOLVER_TOLERANCE))
            };
            if beaten(figures.cost, lower) || beaten(figures.upper, known.tau_lower.unwrap_or(0.0))
            {
                conflicts.push(format!(
                    "conflict: {} on {} is below another call's lower bound",
                    record.call, known.name
                ));
            }
        }
    }
    conflicts
}

/// The doubts about how files were read.
pub fn doubts(entries: &[Entry], records: &Records) -> Vec<String> {
    let doubt = |entry: &Entry| {
        let message = records
            .get(&entry.key, &Call::Load)?
            .outcome
            .message
            .as_ref()?;
        Some(format!(
            "{}: {}",
            entry.blueprint.file_name()?,
            message.split_once("warning: ")?.1
        ))
    };
    entries
        .iter()
        .filter_map(doubt)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

/// Says what has no record yet.
pub fn missing(entries: &[Entry], records: &Records, shard: Option<Shard>) -> Option<String> {
    let (mut rows, mut instances) = (0, Vec::new());
    for (_, entry) in entries
        .iter()
        .enumerate()
        .filter(|(position, _)| shard.is_none_or(|shard| shard.holds(*position)))
    {
        let open: Vec<_> = entry
            .calls
            .iter()
            .filter(|call| records.settling(&entry.key, call).is_none())
            .collect();
        rows += open
            .iter()
            .filter(|call| matches!(call, Call::Set { .. }))
            .count();
        instances.extend((!open.is_empty()).then_some(entry));
    }
    let names: Vec<_> = instances
        .iter()
        .take(5)
        .map(|entry| entry.blueprint.name())
        .collect();
    let more = if instances.len() > names.len() {
        "; …"
    } else {
        ""
    };
    (!names.is_empty()).then(|| {
        format!(
            "missing: {}, on {} with calls still to make: {}{more}",
            counted(rows, "row"),
            counted(instances.len(), "instance"),
            names.join("; ")
        )
    })
}

/// The programs and machines that made the rows.
pub fn makers(rows: &[Row]) -> Vec<Provenance> {
    rows.iter()
        .map(|row| &row.settling.provenance)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .cloned()
        .collect()
}
