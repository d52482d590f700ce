//! From records to rows, and from rows to tables, figures, the ledger and `report.html`.
//!
//! It runs nothing, so a changed figure never means running again. `rows` joins the records of a set with those that it
//! rests on, and `runs` puts the rows in a Polars table. `observe` selects what a figure or a table shows; `figure` and
//! `table` then do the statistics and the drawing.

mod columns;
pub mod drawing;
mod figure;
mod findings;
mod html;
mod laws;
mod ledger;
mod observe;
mod problems;
mod rows;
mod runs;
mod standard;
mod statistics;
mod table;
mod text;
mod titles;

pub use columns::column_kinds;
pub use runs::Runs;
pub use text::spreadsheet_text;

use std::collections::BTreeSet;

use taustar_model::digits::counted;
use taustar_model::failure::Fallible;
use taustar_records::{Entry, Folder, Manifest, Plan, Records, Shard, files};

use self::figure::Figure;
use self::ledger::Ledger;
use self::rows::Row;
use self::table::Table;

/// Lists the figures and tables last written, so that those no longer wanted can go.
const INVENTORY: &str = ".taustar-outputs";

/// Makes an entry's instance again, as a file.
pub type InstanceJson<'a> = &'a dyn Fn(&Entry) -> Result<Vec<u8>, String>;

/// The table of runs, and what the terminal is told.
pub struct Summary {
    pub runs: Runs,
    pub text: String,
    pub warnings: Vec<String>,
    /// Failed checks, violated claims, crashes and conflicts.
    pub errors: Vec<String>,
}

/// Writes everything in a folder but its manifest and records. With a shard, only that share's
/// missing rows are worth a warning.
pub fn write(
    folder: &Folder,
    manifest: &Manifest,
    shard: Option<Shard>,
    mut errors: Vec<String>,
    as_json: InstanceJson,
) -> Fallible<Summary> {
    let _lock = folder.lock_for_report()?;
    let plan = &manifest.experiment;
    let entries = plan.entries();
    let records = folder.records(plan)?;
    let rows: Vec<Row> = entries
        .iter()
        .flat_map(|entry| rows::of(plan, entry, &records))
        .collect();
    let runs = Runs::new(&rows)?;
    let ledger = Ledger::new(&entries, &records);
    let failures = problems::failures(&entries, &records);
    let provenances = findings::provenances(&rows);
    drop(rows);
    errors.extend(problems::conflicts(&entries, &records));
    errors.extend(failures.defects.iter().cloned());
    let warnings: Vec<_> = problems::missing(&entries, &records, shard)
        .into_iter()
        .chain(problems::reading_warnings(&entries, &records))
        .collect();
    drop(records);

    runs.write(&folder.path)?;
    files::replace(&folder.path.join("claims.csv"), ledger.table().csv()?)?;
    for violation in &ledger.violations {
        errors.push(format!(
            "{}; {}",
            violation.description,
            save_instance(folder, violation.entry, as_json)?
        ));
    }
    let mut tables = Vec::new();
    for view in standard::all_tables(&plan.presentation) {
        let table = Table::of_view(&runs, &view)?;
        let is_own = plan
            .presentation
            .tables
            .iter()
            .any(|own| own.name == view.name);
        // The standard tables of other statistics appear only where the rows allow them.
        if is_own || view.statistic.is_none() || !table.rows.is_empty() {
            tables.push((view, table));
        }
    }
    let answer = findings::answer(&tables);
    let tables: Vec<Table> = tables.into_iter().map(|(_, table)| table).collect();
    let figures: Vec<Figure> = standard::all_figures(&plan.presentation)
        .iter()
        .map(|view| Figure::new(&runs, view))
        .collect::<Fallible<_>>()?;
    let mut outputs = Vec::new();
    for table in &tables {
        outputs.extend(
            table.files()?.into_iter().map(|(extension, content)| {
                (format!("tables/{}.{extension}", table.name), content)
            }),
        );
    }
    for figure in &figures {
        outputs.extend(
            figure.files()?.into_iter().map(|(extension, content)| {
                (format!("figures/{}.{extension}", figure.name), content)
            }),
        );
    }
    replace_outputs(folder, &outputs)?;

    let findings = findings::overview(&runs, &ledger)?;
    let problems = [&errors[..], &warnings].concat();
    let page = html::Page {
        manifest,
        answer: &answer,
        findings: &findings,
        problems: &problems,
        ledger: &ledger,
        figures: &figures,
        tables: &tables,
        failures: &failures.table,
        provenances: &provenances,
    };
    files::replace(&folder.path.join("report.html"), page.render())?;
    let headline = tables.first().map(Table::plain).unwrap_or_default();
    Ok(Summary {
        text: format!(
            "{headline}\n{}\n{}\n",
            ledger.brief().plain(),
            [answer, findings].concat().join("\n")
        ),
        runs,
        warnings: abridged(warnings),
        errors: abridged(errors),
    })
}

/// The first of these entries' rows, as JSON.
pub fn first_row(plan: &Plan, entries: &[Entry], records: &Records) -> Option<serde_json::Value> {
    entries
        .iter()
        .flat_map(|entry| rows::of(plan, entry, records))
        .next()
        .as_ref()
        .map(columns::as_json)
}

/// Returns where the instance went, or why it could not be saved.
fn save_instance(folder: &Folder, entry: &Entry, as_json: InstanceJson) -> Fallible<String> {
    let name = format!("violations/{}.json", entry.key);
    match as_json(entry) {
        Ok(json) => files::replace(&folder.path.join(&name), json)
            .map(|()| format!("the instance is in the folder's {name}")),
        Err(cause) => Ok(format!("the instance cannot be saved: {cause}")),
    }
}

fn replace_outputs(folder: &Folder, outputs: &[(String, Vec<u8>)]) -> Fallible {
    outputs
        .iter()
        .try_for_each(|(name, content)| files::replace(&folder.path.join(name), content))?;
    let current: BTreeSet<&str> = outputs.iter().map(|(name, _)| name.as_str()).collect();
    let earlier = std::fs::read_to_string(folder.path.join(INVENTORY)).unwrap_or_default();
    let is_output = |name: &&str| {
        name.split_once('/').is_some_and(|(kind, file)| {
            ["figures", "tables"].contains(&kind) && !file.contains('/')
        })
    };
    earlier
        .lines()
        .filter(is_output)
        .filter(|name| !current.contains(name))
        .for_each(|name| _ = std::fs::remove_file(folder.path.join(name)));
    files::replace(
        &folder.path.join(INVENTORY),
        Vec::from_iter(current).join("\n"),
    )
}

/// The terminal gets the first few messages; the report has them all.
fn abridged(mut messages: Vec<String>) -> Vec<String> {
    const SHOWN: usize = 10;
    let more = messages.split_off(SHOWN.min(messages.len())).len();
    messages.extend(
        (more > 0).then(|| format!("and {}; see the report", counted(more, "more problem"))),
    );
    messages
}
