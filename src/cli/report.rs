//! `taustar report`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::Exit;
use crate::library::experiment::Laboratory;
use taustar_formats::quoted;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_records::{Folder, Manifest, Shard};

const EXAMPLES: &str = "Examples:
  taustar report runs/mine                             redraw, with the figures now in mine.toml
  taustar report shard-1 shard-2 shard-3 --out all     merge";

/// Write the tables and figures of result folders, without running anything
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Result folders of one experiment
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Where to write [default: the folder itself, or runs/NAME-merged]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Take the figures and tables from this file [default: the experiment's own, if it is still there]
    #[arg(long, value_name = "FILE")]
    experiment: Option<PathBuf>,
}

pub fn run(laboratory: &Laboratory, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let sources: Vec<Folder> = arguments.folders.iter().map(Folder::at).collect();
    let mut manifest = sources[0].manifest()?;
    let mut conflicts = Vec::new();
    for source in &sources[1..] {
        conflicts.extend(merge(&mut manifest, source)?);
    }
    let plan = &mut manifest.experiment;
    let own_file = plan.file.as_deref().filter(|path| path.is_file());
    if let Some(path) = arguments.experiment.as_deref().or(own_file) {
        let (name, current) = laboratory.presentation(path)?;
        if arguments.experiment.is_some() || name.is_none_or(|name| name == plan.name) {
            plan.presentation = current;
        }
    }
    if let ([only], None) = (&sources[..], &arguments.out) {
        return print_report(laboratory, only, &manifest, None, conflicts, out);
    }
    let target = arguments.out.map_or_else(
        || Folder::default_for(&format!("{}-merged", plan.name)),
        Folder::at,
    );
    target.earlier_run(&plan.name)?;
    let _lock = target.lock_for_run(false)?;
    target.write_manifest(&manifest)?;
    sources
        .iter()
        .try_for_each(|source| target.import(source))?;
    print_report(laboratory, &target, &manifest, None, conflicts, out)
}

/// Adds another folder's instances to the plan. Returns the ways in which the two conflict.
fn merge(manifest: &mut Manifest, source: &Folder) -> Fallible<Vec<String>> {
    let (plan, other, place) = (
        &mut manifest.experiment,
        source.manifest()?.experiment,
        source.path.display(),
    );
    if other.name != plan.name {
        return Err(Failure::Input(format!(
            "{place}: holds the experiment {}, not {}",
            quoted(&other.name),
            quoted(&plan.name)
        )));
    }
    let changed = plan.files_that_differ(&other);
    let mut conflicts: Vec<_> = changed
        .iter()
        .map(|file| {
            format!(
                "{place} ran on another version of {}; the first folder's counts",
                quoted(file)
            )
        })
        .collect();
    if other.limits != plan.limits {
        conflicts.push(format!(
            "{place} ran under other limits; only its results that hold under the first folder's are used"
        ));
    }
    for mut group in other.groups {
        group.blueprints.retain(|blueprint| {
            blueprint
                .file_name()
                .is_none_or(|name| !changed.iter().any(|file| file == name))
        });
        if !plan.groups.contains(&group) {
            plan.groups.push(group);
        }
    }
    Ok(conflicts)
}

/// Writes a folder's report, and prints its headline.
pub fn print_report(
    laboratory: &Laboratory,
    folder: &Folder,
    manifest: &Manifest,
    shard: Option<Shard>,
    conflicts: Vec<String>,
    out: &mut dyn Write,
) -> Fallible<Exit> {
    let summary = laboratory.report(folder, manifest, shard, conflicts)?;
    summary
        .warnings
        .iter()
        .for_each(|warning| notice(format_args!("warning: {warning}")));
    summary
        .errors
        .iter()
        .for_each(|error| notice(format_args!("error: {error}")));
    let printed = writeln!(
        out,
        "{}\nreport: {}",
        summary.text,
        folder.path.join("report.html").display()
    );
    if summary.errors.is_empty() {
        Ok(printed.map(|()| Exit::Answer)?)
    } else {
        Ok(Exit::Faulty)
    }
}
