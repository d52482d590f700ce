//! From records to rows, and from rows to tables, figures, the ledger and `report.html`.

mod figure;
mod findings;
mod html;
mod ledger;
mod observe;
mod rows;
mod runs;
mod statistics;
mod table;
mod view;

pub use table::spreadsheet_text;
pub use view::{Presentation, View};

use std::collections::BTreeSet;

use self::figure::Figure;
use self::ledger::Ledger;
use self::rows::Row;
use self::runs::Runs;
use self::table::Table;
use crate::digits::counted;
use crate::failure::{Failure, Fallible};
use crate::files;
use crate::formats::{self, Format, GraphFile};
use crate::harness::{Entry, Folder, Manifest, Plan, Records, Shard};

/// Lists the figures and tables last written, so that those no longer wanted can go.
const INVENTORY: &str = ".taustar-outputs";

/// What the terminal is told.
pub struct Summary {
    pub text: String,
    pub warnings: Vec<String>,
    /// Failed checks, violated claims, crashes and conflicts.
    pub errors: Vec<String>,
}

/// Writes everything in a folder but its manifest and records. With a shard, only that share's
/// missing rows are worth a warning.
pub fn write(folder: &Folder, manifest: &Manifest, shard: Option<Shard>, mut errors: Vec<String>) -> Fallible<Summary> {
    let _lock = folder.lock_for_report()?;
    let plan = &manifest.experiment;
    let (entries, records) = (plan.entries(), folder.records(plan)?);
    let rows: Vec<Row> = entries.iter().flat_map(|entry| rows::of(plan, entry, &records)).collect();
    let runs = Runs::new(&rows)?;
    let (ledger, failures, makers) =
        (Ledger::new(&entries, &records), findings::failures(&entries, &records), findings::makers(&rows));
    drop(rows);
    errors.extend(findings::conflicts(&entries, &records));
    errors.extend(failures.faults.iter().cloned());
    let warnings: Vec<_> = findings::missing(&entries, &records, shard).into_iter().collect();
    drop(records);

    runs.write(&folder.path)?;
    files::replace(&folder.path.join("claims.csv"), ledger.table().csv()?)?;
    for violation in &ledger.violations {
        errors.push(format!("{}; {}", violation.description, save_instance(folder, violation.entry)?));
    }
    let tables: Vec<Table> =
        plan.presentation.all_tables().iter().map(|view| table::summarise(&runs, view)).collect::<Fallible<_>>()?;
    let figures: Vec<Figure> =
        plan.presentation.all_figures().iter().map(|view| Figure::new(&runs, view)).collect::<Fallible<_>>()?;
    let mut outputs = Vec::new();
    for table in &tables {
        outputs.extend(
            table
                .files()?
                .into_iter()
                .map(|(extension, content)| (format!("tables/{}.{extension}", table.name), content)),
        );
    }
    for figure in &figures {
        outputs.extend(
            figure
                .files()?
                .into_iter()
                .map(|(extension, content)| (format!("figures/{}.{extension}", figure.name), content)),
        );
    }
    replace_outputs(folder, &outputs)?;

    let findings = findings::sentences(&runs, &tables, &ledger);
    let problems = [&errors[..], &warnings].concat();
    let page = html::Page {
        manifest,
        findings: &findings,
        problems: &problems,
        ledger: &ledger,
        figures: &figures,
        tables: &tables,
        failures: &failures.table,
        makers: &makers,
    };
    files::replace(&folder.path.join("report.html"), page.render())?;
    let headline = tables.first().map(Table::plain).unwrap_or_default();
    Ok(Summary {
        text: format!("{headline}\n{}\n{}\n", ledger.brief().plain(), findings.join("\n")),
        warnings,
        errors: abridged(errors),
    })
}

/// The first of these entries' rows, as JSON.
pub fn first_row(plan: &Plan, entries: &[Entry], records: &Records) -> Option<serde_json::Value> {
    entries.iter().flat_map(|entry| rows::of(plan, entry, records)).next().as_ref().map(runs::as_json)
}

/// Returns where the instance went, or why it could not be saved.
fn save_instance(folder: &Folder, entry: &Entry) -> Fallible<String> {
    let path = folder.path.join("violations").join(&entry.key).with_extension("json");
    match entry.blueprint.instance() {
        Ok(instance) => {
            files::replace_with(&path, |out| formats::write(out, &GraphFile::stating(&instance, 0), Format::Json))?
        }
        Err(cause) => return Ok(format!("the instance cannot be saved: {cause}")),
    }
    Ok(format!("the instance is in {}", path.display()))
}

fn replace_outputs(folder: &Folder, outputs: &[(String, Vec<u8>)]) -> Fallible {
    outputs.iter().try_for_each(|(name, content)| files::replace(&folder.path.join(name), content))?;
    let current: BTreeSet<&str> = outputs.iter().map(|(name, _)| name.as_str()).collect();
    let earlier = std::fs::read_to_string(folder.path.join(INVENTORY)).unwrap_or_default();
    let is_output = |name: &&str| {
        name.split_once('/').is_some_and(|(kind, file)| ["figures", "tables"].contains(&kind) && !file.contains('/'))
    };
    earlier
        .lines()
        .filter(is_output)
        .filter(|name| !current.contains(name))
        .for_each(|name| _ = std::fs::remove_file(folder.path.join(name)));
    files::replace(&folder.path.join(INVENTORY), Vec::from_iter(current).join("\n"))
}

/// The terminal gets the first few messages; the report has them all.
fn abridged(mut messages: Vec<String>) -> Vec<String> {
    const SHOWN: usize = 10;
    let more = messages.split_off(SHOWN.min(messages.len())).len();
    messages.extend((more > 0).then(|| format!("and {}; see the report", counted(more, "more problem"))));
    messages
}

impl From<polars::error::PolarsError> for Failure {
    fn from(error: polars::error::PolarsError) -> Self {
        Self::Fault(format!("cannot build a table: {error}"))
    }
}
