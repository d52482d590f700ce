//! `taustar report`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use taustar_model::failure::{Fallible, notice};

use super::Exit;
use super::terminal::watch;
use crate::library::experiment::{Report, ReportRequest};
use crate::library::registry::Registry;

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

pub fn run(registry: &Registry, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let request = ReportRequest {
        folders: arguments.folders,
        out: arguments.out,
        experiment: arguments.experiment,
    };
    print_report(&watch(|listener| request.run(registry, listener))?, out)
}

pub fn print_report(report: &Report, out: &mut dyn Write) -> Fallible<Exit> {
    report.printed.iter().for_each(notice);
    for problem in &report.problems {
        notice(format_args!("error: {problem}"));
    }
    let page = report.folder.join("report.html");
    let printed = writeln!(out, "{}\nreport: {}", report.summary, page.display());
    // A closed pipe must not hide a problem from the exit status.
    if !report.problems.is_empty() {
        return Ok(Exit::Faulty);
    }
    printed?;
    Ok(Exit::Answer)
}
