//! `taustar run`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use taustar_model::digits::counted;
use taustar_model::failure::Fallible;

use super::Exit;
use super::report::print_report;
use super::terminal::watch;
use crate::library::answer::write_json;
use crate::library::experiment::{DryRun, RunRequest, RunResult};
use crate::library::registry::Registry;

const EXAMPLES: &str = "Examples:
  taustar run smoke                           everything once, in seconds
  taustar run mine.toml --out mine --jobs 4   run, or resume, your own experiment
  taustar run mine.toml --slurm --partition short --sbatch=--account=lab";

/// Run an experiment, or resume it, and write its report
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A built-in name, a TOML file (- for standard input), or a result folder to resume
    #[arg(default_value_t = RunRequest::default().experiment)]
    experiment: String,
    /// The result folder [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Where the experiment's graph files are [default: beside it]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// How many calls run at a time [default and most: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Show the plan and its size, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Run only this share of the instances, counting from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<String>,
    /// Run timeouts, crashes and other failures again
    #[arg(long)]
    retry_failed: bool,
    /// Run everything again, and set the stored records aside
    #[arg(long)]
    fresh: bool,
    /// Store the records, and leave the report to 'taustar report'
    #[arg(long)]
    no_report: bool,
    /// Make the row with this id again, and print it as JSON
    #[arg(long, value_name = "ID")]
    row: Option<String>,

    /// Submit what is missing as a job array, and then a job that writes the report
    #[arg(long, help_heading = "Slurm")]
    slurm: bool,
    /// The partition to submit to
    #[arg(long, value_name = "NAME", help_heading = "Slurm")]
    partition: Option<String>,
    /// Into how many tasks to split the run [default: 100]
    #[arg(long, value_name = "N", help_heading = "Slurm")]
    tasks: Option<NonZeroUsize>,
    /// An argument for sbatch; may be repeated
    #[arg(
        long,
        value_name = "OPTION",
        allow_hyphen_values = true,
        help_heading = "Slurm"
    )]
    sbatch: Vec<String>,
}

pub fn run(registry: &Registry, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let request = RunRequest {
        experiment: arguments.experiment,
        out: arguments.out,
        data: arguments.data,
        jobs: arguments.jobs,
        dry_run: arguments.dry_run,
        shard: arguments.shard,
        retry_failed: arguments.retry_failed,
        fresh: arguments.fresh,
        no_report: arguments.no_report,
        row: arguments.row,
        slurm: arguments.slurm,
        partition: arguments.partition,
        tasks: arguments.tasks,
        sbatch: arguments.sbatch,
        ..RunRequest::default()
    };
    match watch(|listener| request.run(registry, listener))? {
        RunResult::Reported(report) => return print_report(&report, out),
        RunResult::Stored => {}
        RunResult::Planned(dry_run) => print_dry_run(&dry_run, out)?,
        RunResult::Row(row) => write_json(out, &row)?,
        RunResult::Submitted {
            array,
            tasks,
            report_job,
        } => {
            let tasks = counted(tasks, "task");
            writeln!(
                out,
                "submitted the job array {array} with {tasks}, and the report job {report_job}"
            )?
        }
        RunResult::StillQueued(array) => writeln!(
            out,
            "the job array {array} is still in the queue, so nothing is submitted"
        )?,
    }
    Ok(Exit::Answer)
}

fn print_dry_run(run: &DryRun, out: &mut dyn Write) -> std::io::Result<()> {
    const SECONDS_PER_HOUR: f64 = 3600.0;
    for graph in &run.graphs {
        let size = graph
            .arcs
            .map(|arcs| format!(" (about {arcs} arcs)"))
            .unwrap_or_default();
        let instances = counted(graph.instances, "instance");
        let rows = counted(graph.rows_of_each, "row");
        writeln!(out, "{}{size}: {instances} × {rows}", graph.name)?;
    }
    let size = format!(
        "{} and {}",
        counted(run.instances, "instance"),
        counted(run.rows, "row")
    );
    writeln!(
        out,
        "{}: {size}, into {}",
        run.experiment,
        run.folder.display()
    )?;
    let longest = match run.longest_seconds {
        // An empty sum is -0.
        Some(seconds) => format!("at most {:.1} core hours", seconds.abs() / SECONDS_PER_HOUR),
        None => "no time limit".into(),
    };
    writeln!(
        out,
        "{} still to make; {longest}",
        counted(run.calls_left, "call")
    )
}
