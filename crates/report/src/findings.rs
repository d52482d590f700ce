//! What a report says in words: its answer, and the evidence behind it.

use std::collections::{BTreeMap, BTreeSet};

use taustar_model::digits::counted;
use taustar_model::failure::Fallible;
use taustar_records::Provenance;
use taustar_records::view::View;

use crate::rows::Row;
use crate::runs::Runs;
use crate::table::Table;

/// The tables that answer the experiment's question: those that say so, or else the first.
pub fn answering<'a>(views: &[View], tables: &'a [Table]) -> Vec<&'a Table> {
    let is_marked = |table: &&Table| {
        views
            .iter()
            .any(|view| view.answer && view.name == table.name)
    };
    let mut answering: Vec<&Table> = tables.iter().filter(is_marked).collect();
    if answering.is_empty() {
        answering.extend(tables.first());
    }
    answering.retain(|table| !table.findings.is_empty());
    answering
}

/// How many rows there are, and how they ended.
pub fn extent(runs: &Runs) -> Fallible<String> {
    let mut counts = BTreeMap::<String, usize>::new();
    for status in runs.texts("status")?.into_iter().flatten() {
        *counts.entry(status).or_default() += 1;
    }
    let counts: Vec<String> = (counts.iter())
        .map(|(status, count)| format!("{count} {status}"))
        .collect();
    let instances = runs.groups(&["instance", "instance_hash"])?.len();
    Ok(format!(
        "{} on {}{}{}.",
        counted(runs.len(), "row"),
        counted(instances, "instance"),
        if counts.is_empty() { "" } else { ": " },
        counts.join(", ")
    ))
}

/// What else a referee may ask about the checks.
pub fn remarks(runs: &Runs) -> Fallible<Vec<String>> {
    Ok([figure_1_test(runs)?, symmetry(runs)?]
        .into_iter()
        .flatten()
        .collect())
}

/// How often the `until` of Figure 1 turned down the first layer, with each run of `seymour` counted once.
fn figure_1_test(runs: &Runs) -> Fallible<Option<String>> {
    let roundings = runs.texts("rounding")?;
    let cuts = runs.numbers("cuts")?;
    let past_first = runs.numbers("cuts_past_first")?;
    let mut made = 0.0;
    let mut turned_down = 0.0;
    for rows in runs.groups(&["instance", "instance_hash", "solver", "rounding"])? {
        let counts = rows.iter().find_map(|&row| cuts[row].zip(past_first[row]));
        if let Some((cuts, past_first)) = counts
            && roundings[rows[0]].as_deref() == Some("seymour")
        {
            made += cuts;
            turned_down += past_first;
        }
    }
    Ok((made > 0.0).then(|| {
        format!(
            "The test in the paper's Figure 1 turned down the first layer in {turned_down} of the {made} cuts of seymour."
        )
    }))
}

fn symmetry(runs: &Runs) -> Fallible<Option<String>> {
    let checks = runs.texts("frac_check")?;
    let rows = checks
        .iter()
        .flatten()
        .filter(|check| *check == "by symmetry")
        .count();
    Ok((rows > 0).then(|| {
        format!(
            "In {}, the cover was checked by the family's symmetry: the checker confirmed the symmetry, and searched \
             from one vertex of each orbit.",
            counted(rows, "row")
        )
    }))
}

/// The programs and machines that made the rows.
pub fn provenances(rows: &[Row]) -> Vec<Provenance> {
    let distinct: BTreeSet<_> = rows
        .iter()
        .map(|row| &row.status_record.provenance)
        .collect();
    distinct.into_iter().cloned().collect()
}
