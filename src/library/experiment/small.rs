//! The experiment `small`.
//!
//! It has too many instances to store a row for each. So it first goes through nauty's lists, and keeps the worst graphs
//! in the folder `lists`. Those are then the instances of an ordinary experiment, which confirms them.

use std::fmt::Write;
use std::path::Path;

use taustar_harness::hunt::small::{Graphs, LISTS};
use taustar_harness::hunt::{Budget, Evaluator};
use taustar_model::failure::{Fallible, at_path};
use taustar_model::instance::Kind;
use taustar_records::hunt::ListRecord;
use taustar_records::{Call, Folder, Maker, Manifest, Plan, files};

use super::run::{RunRequest, RunResult};
use crate::library::event::Listener;
use crate::library::hunt::{Hunt, progress};
use crate::library::registry::Registry;
use crate::library::request::excludes;

pub const NAME: &str = "small";
const PROBLEMS: [Kind; 2] = [Kind::Fvs, Kind::Fes];
const TABLE: &str = "worst-of-all";

pub fn run(request: &RunRequest, registry: &Registry, listener: Listener) -> Fallible<RunResult> {
    // The plan of the built-in file names the roundings.
    let (plan, folder, shard) = &request.planned(&registry.toolbox()?)?;
    let for_rows = [
        ("--shard", shard.is_some()),
        ("--slurm", request.slurm),
        ("--row", request.row.is_some()),
    ];
    excludes(("the experiment small", true), &for_rows)?;
    let records = go_through_lists(request, plan, folder, registry, listener)?;

    let file = folder.path.join("lists/small.toml");
    files::replace(
        &file,
        experiment_on_worst(&records, &folder.path.join("lists"))?,
    )?;
    let on_worst = RunRequest {
        experiment: std::path::absolute(&file)?.display().to_string(),
        out: Some(folder.path.clone()),
        // The worst graphs lie beside the file, whatever data folder was named.
        data: None,
        ..request.clone()
    };
    let mut result = on_worst.make_rows(registry, listener)?;
    let tables = folder.path.join("tables");
    let overview = overview(&records);
    files::replace(&tables.join(format!("{TABLE}.md")), &overview)?;
    files::replace_with(&tables.join(format!("{TABLE}.csv")), |out| {
        write_csv(&records, out)
    })?;
    if let RunResult::Reported(report) = &mut result {
        // The usual summary would give means over graphs that were chosen for being bad.
        let place = folder.path.display();
        report.summary = format!(
            "{overview}\nThe worst graphs are in {place}/lists, and their rows in {place}/runs.csv.\n"
        );
    }
    Ok(result)
}

/// For a dry run.
pub fn describe() -> String {
    let count: u64 = LISTS.iter().map(|graphs| graphs.count).sum();
    format!(
        "small first goes through {count} graphs from nauty, for FVS and for FES, and adds the worst to these instances"
    )
}

/// Each list's result is stored as it arrives, and used again.
fn go_through_lists(
    request: &RunRequest,
    plan: &Plan,
    folder: &Folder,
    registry: &Registry,
    listener: Listener,
) -> Fallible<Vec<ListRecord>> {
    let roundings = roundings(plan);
    let is_new = folder.earlier_run(NAME)?.is_none();
    let path = |graphs: &Graphs, problem: Kind| {
        folder
            .path
            .join(format!("lists/{}-{problem}.json", graphs.name()))
    };
    let mut jobs = Vec::new();
    for problem in PROBLEMS {
        for graphs in LISTS {
            let stored = stored(&path(&graphs, problem), &roundings).filter(|_| !request.fresh);
            if stored.is_none() {
                graphs.confirm_listable()?;
            }
            jobs.push((graphs, problem, stored));
        }
    }
    let _lock = folder.lock_for_run(false)?;
    if is_new {
        folder.write_manifest(&Manifest::new(
            plan.clone(),
            registry.toolbox()?.provenance(),
        ))?;
    }
    let threads = match request.jobs {
        Some(jobs) => jobs,
        None => std::thread::available_parallelism()?,
    };
    let budget = Budget {
        steps: None,
        deadline: Default::default(),
        threads: threads.get(),
    };
    let mut records = Vec::new();
    for (graphs, problem, stored) in jobs {
        if let Some(record) = stored {
            records.push(record);
            continue;
        }
        let objective = format!(
            "of {} in {}, {problem}, largest gap",
            graphs.count,
            graphs.name()
        );
        let evaluators = evaluators(&roundings, problem, registry)?;
        let record = graphs.worst(&evaluators, &budget, &mut progress(&objective, listener))?;
        let path = path(&graphs, problem);
        files::replace(&path, serde_json::to_vec(&record).map_err(at_path(&path))?)?;
        records.push(record);
    }
    Ok(records)
}

fn roundings(plan: &Plan) -> Vec<String> {
    let mut names = Vec::new();
    for call in plan.groups.iter().flat_map(|group| &group.calls) {
        if let Call::Set {
            maker: Maker::Rounding(method),
            ..
        } = call
            && !names.iter().any(|name| name == method.name())
        {
            names.push(method.name().to_string());
        }
    }
    names
}

/// Nothing unless the file has the gap and these roundings.
fn stored(path: &Path, roundings: &[String]) -> Option<ListRecord> {
    let record: ListRecord = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
    let wanted = std::iter::once(None).chain(roundings.iter().map(Some));
    let found = record.worst.iter().map(|worst| worst.rounding.as_ref());
    found.eq(wanted).then_some(record)
}

/// For the gap, and then for each rounding.
fn evaluators(
    roundings: &[String],
    problem: Kind,
    registry: &Registry,
) -> Fallible<Vec<Evaluator>> {
    let subjects = std::iter::once(None).chain(roundings.iter().cloned().map(Some));
    let evaluator = |rounding: Option<String>| {
        let hunt = Hunt {
            integrality_gap: rounding.is_none(),
            rounding,
            problem: Some(problem),
            // A machine that is put to sleep must not spoil the pass.
            call_limit: std::time::Duration::MAX,
            ..Hunt::default()
        };
        hunt.evaluator(registry)
    };
    subjects.map(evaluator).collect()
}

/// Writes each worst graph into the folder, and gives the built-in file with entries for them.
fn experiment_on_worst(records: &[ListRecord], folder: &Path) -> Fallible<String> {
    let mut text = taustar_harness::hunt::small::EXPERIMENT.to_string();
    for ListRecord {
        list,
        problem,
        worst,
        ..
    } in records
    {
        let mut names = Vec::new();
        for graph in worst {
            let name = format!("{list}-line-{}.d6", graph.line);
            files::replace(&folder.join(&name), format!("{}\n", graph.digraph6))?;
            if !names.contains(&name) {
                names.push(name);
            }
        }
        text += &format!(
            "\n[[instances]]\ngroup = \"{list}\"\nproblem = \"{problem}\"\nfiles = {names:?}\n"
        );
    }
    Ok(text)
}

/// A Markdown table with a row for each list and problem.
fn overview(records: &[ListRecord]) -> String {
    let mut header = ["problem", "list", "graphs", "gap"]
        .map(String::from)
        .to_vec();
    header.extend(
        records[0]
            .worst
            .iter()
            .filter_map(|worst| worst.rounding.clone()),
    );
    let mut rows = vec![header];
    for record in records {
        let mut row = vec![
            record.problem.to_string(),
            record.list.clone(),
            record.graphs.to_string(),
        ];
        row.extend(record.worst.iter().map(|worst| worst.fraction.clone()));
        rows.push(row);
    }
    let width = |column: usize| rows.iter().map(|row| row[column].len()).fold(0, usize::max);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    rows.insert(1, widths.iter().map(|&width| "-".repeat(width)).collect());
    let mut text = "The largest integrality gap, and each rounding's largest cost ÷ τ*, on all graphs of each list.\n\n".to_string();
    for row in rows {
        for (cell, width) in row.iter().zip(&widths) {
            _ = write!(text, "| {cell:width$} ");
        }
        text += "|\n";
    }
    text
}

fn write_csv(records: &[ListRecord], out: &mut dyn std::io::Write) -> std::io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record([
        "problem",
        "list",
        "graphs",
        "method",
        "ratio",
        "fraction",
        "ties",
        "line",
        "digraph6",
        "largest_cost",
    ])?;
    for record in records {
        for worst in &record.worst {
            writer.serialize((
                record.problem,
                &record.list,
                record.graphs,
                worst.rounding.as_deref().unwrap_or("optimum"),
                worst.ratio,
                &worst.fraction,
                worst.ties,
                worst.line,
                &worst.digraph6,
                worst.largest_cost,
            ))?;
        }
    }
    writer.flush()
}
