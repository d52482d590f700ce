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
mod outputs;
mod problems;
mod rows;
mod runs;
mod standard;
mod statistics;
mod table;
mod terminal;
mod text;
mod titles;

pub use columns::column_kinds;
pub use runs::Runs;
pub use standard::{all_figures, all_tables};
pub use text::spreadsheet_text;

use taustar_model::failure::Fallible;
use taustar_records::view::{Presentation, View};
use taustar_records::{Entry, Folder, Manifest, Plan, Records, Shard, files};

use self::figure::Figure;
use self::ledger::Ledger;
use self::outputs::Outputs;
use self::rows::Row;
use self::table::Table;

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
    let rows = all_rows(plan, &entries, &records);
    let runs = Runs::new(&rows)?;
    let ledger = Ledger::new(&entries, &records);
    let failures = problems::failures(&entries, &records);
    let provenances = findings::provenances(&rows);
    let mut warnings = Vec::from_iter(problems::missing(&entries, &records, shard));
    warnings.extend(problems::reading_warnings(&entries, &records));
    warnings.extend_from_slice(&records.warnings);
    errors.extend(problems::conflicts(&entries, &records));
    errors.extend(failures.defects);
    // The rows and records are most of the memory, and the figures need their share.
    drop(rows);
    drop(records);

    runs.write(&folder.path)?;
    files::replace(&folder.path.join("claims.csv"), ledger.in_full().csv()?)?;
    for violation in &ledger.violations {
        let saved = save_instance(folder, violation.entry, as_json)?;
        errors.push(format!("{}; {saved}", violation.description));
    }

    let tables = tables(&runs, &plan.presentation)?;
    let figures: Vec<Figure> = all_figures(&plan.presentation)
        .iter()
        .map(|view| Figure::new(&runs, view))
        .collect::<Fallible<_>>()?;
    let mut outputs = Outputs::default();
    for table in &tables {
        outputs.add("tables", &table.name, table.files()?);
        warnings.extend(table.warnings.iter().cloned());
    }
    for figure in &figures {
        outputs.add("figures", &figure.name, figure.files()?);
        warnings.extend(figure.warnings.iter().cloned());
    }
    outputs.replace_in(folder)?;

    let answering = findings::answering(&plan.presentation.tables, &tables);
    let extent = findings::extent(&runs)?;
    let page = html::Page {
        manifest,
        answering: &answering,
        evidence: &[
            vec![extent.clone()],
            ledger.sentences(),
            findings::remarks(&runs)?,
        ]
        .concat(),
        // The caller gives the terminal the warnings of `runs` itself.
        problems: &[&errors, &warnings, runs.warnings()].concat(),
        ledger: &ledger,
        figures: &figures,
        tables: &tables,
        files: &outputs.paths(),
        failures: &failures.table,
        provenances: &provenances,
    };
    files::replace(&folder.path.join("report.html"), page.render())?;
    Ok(Summary {
        text: terminal::screen(tables.first(), &ledger, &extent, &answering),
        runs,
        warnings: terminal::abridged(warnings),
        errors: terminal::abridged(errors),
    })
}

/// One figure or table.
pub struct Rendered {
    /// Each extension with its file's content.
    pub files: Vec<(&'static str, Vec<u8>)>,
    pub warnings: Vec<String>,
}

/// Makes one figure or table from a folder's records, and writes nothing. A table also comes as `html`, with its caption
/// as `txt`.
pub fn render(
    folder: &Folder,
    manifest: &Manifest,
    view: &View,
    is_table: bool,
) -> Fallible<Rendered> {
    let plan = &manifest.experiment;
    let runs = Runs::new(&all_rows(plan, &plan.entries(), &folder.records(plan)?))?;
    if !is_table {
        let figure = Figure::new(&runs, view)?;
        return Ok(Rendered {
            files: figure.files()?,
            warnings: figure.warnings,
        });
    }
    let table = Table::of_view(&runs, view)?;
    let mut files = table.files()?;
    files.push(("html", html::table_element(&table).into()));
    files.push(("txt", (table.full_caption().plain + "\n").into()));
    Ok(Rendered {
        files,
        warnings: table.warnings,
    })
}

/// The first of these entries' rows, as JSON.
pub fn first_row(plan: &Plan, entries: &[Entry], records: &Records) -> Option<serde_json::Value> {
    all_rows(plan, entries, records)
        .first()
        .map(columns::as_json)
}

fn all_rows<'a>(plan: &'a Plan, entries: &'a [Entry<'a>], records: &'a Records) -> Vec<Row<'a>> {
    let rows_of = |entry| rows::of(plan, entry, records);
    entries.iter().flat_map(rows_of).collect()
}

/// The experiment's own tables, and then the standard ones. Those of other statistics than `summary` appear only where
/// the rows allow them.
fn tables(runs: &Runs, presentation: &Presentation) -> Fallible<Vec<Table>> {
    let mut tables = Vec::new();
    for view in all_tables(presentation) {
        let table = Table::of_view(runs, &view)?;
        let is_own = presentation.tables.iter().any(|own| own.name == view.name);
        if is_own || view.statistic.is_none() || !table.rows.is_empty() {
            tables.push(table);
        }
    }
    Ok(tables)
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
