//! What a report says in words: its answer, and the evidence behind it.

use std::collections::BTreeSet;

use taustar_model::digits::counted;
use taustar_model::failure::Fallible;
use taustar_records::Provenance;
use taustar_records::view::View;

use crate::ledger::Ledger;
use crate::rows::Row;
use crate::runs::Runs;
use crate::table::Table;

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

/// The programs and machines that made the rows.
pub fn provenances(rows: &[Row]) -> Vec<Provenance> {
    rows.iter()
        .map(|row| &row.settling.provenance)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .cloned()
        .collect()
}
