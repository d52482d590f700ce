//! `taustar run`.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::report::print_report;
use super::{Exit, print_json};
use crate::library::experiment::Laboratory;
use taustar_formats::quoted;
use taustar_harness::slurm::{Submission, array_in_queue};
use taustar_harness::{Schedule, Selection, Toolbox, built_in_experiments};
use taustar_model::digits::counted;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_records::{Call, Entry, Folder, Manifest, Plan, Provenance, Records, Shard};

const EXAMPLES: &str = "Examples:
  taustar run smoke                           everything once, in seconds
  taustar run mine.toml --out mine --jobs 4   run, or resume, your own experiment
  taustar run mine.toml --slurm --partition short --sbatch=--account=lab";

/// Run an experiment, or resume it, and write its report
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A built-in name, a TOML file (- for standard input), or a result folder to resume
    #[arg(default_value = "paper")]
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
    shard: Option<Shard>,
    /// Run timeouts, crashes and other failures again
    #[arg(long)]
    retry_failed: bool,
    /// Store the records, and leave the report to 'taustar report'
    #[arg(long)]
    no_report: bool,
    /// Make the row with this id again, and print it as JSON
    #[arg(long, value_name = "ID", conflicts_with_all = ["out", "shard", "slurm", "dry_run"])]
    row: Option<String>,

    /// Submit what is missing as a job array, and then a job that writes the report
    #[arg(long, conflicts_with = "shard", help_heading = "Slurm")]
    slurm: bool,
    /// The partition to submit to
    #[arg(long, value_name = "NAME", requires = "slurm", help_heading = "Slurm")]
    partition: Option<String>,
    /// Into how many tasks to split the run [default: 100]
    #[arg(long, value_name = "N", requires = "slurm", help_heading = "Slurm")]
    tasks: Option<NonZeroUsize>,
    /// An argument for sbatch; may be repeated
    #[arg(
        long,
        value_name = "OPTION",
        allow_hyphen_values = true,
        requires = "slurm",
        help_heading = "Slurm"
    )]
    sbatch: Vec<String>,
}

pub fn run(laboratory: &Laboratory, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let (toolbox, (plan, folder)) = (&laboratory.toolbox, arguments.plan_and_folder(laboratory)?);
    if let Some(id) = &arguments.row {
        return remake_row(toolbox, &plan, id, out);
    }
    let earlier = folder.earlier_run(&plan.name)?;
    let entries = plan.entries();
    let selection = Selection {
        shard: arguments.shard,
        retry_failed: arguments.retry_failed,
    };
    let mut records = folder.records(&plan)?;
    let schedule = Schedule::new(&entries, &records, &plan, selection);
    schedule.confirm_possible(toolbox)?;
    earlier.iter().for_each(|earlier| {
        mention_changes(earlier, &toolbox.provenance(), &plan, &entries, &records)
    });
    if arguments.dry_run {
        return describe(toolbox, &plan, &entries, &schedule, &folder, out);
    }
    if let Some(array) = arguments
        .slurm
        .then(|| array_in_queue(&folder))
        .transpose()?
        .flatten()
    {
        writeln!(
            out,
            "the job array {array} is still in the queue, so nothing is submitted"
        )?;
        return Ok(Exit::Answer);
    }

    let lock = folder.lock_for_run(arguments.shard.is_some())?;
    if folder.earlier_run(&plan.name)?.is_some() && schedule.calls() > 0 {
        // Another run may have finished while this one was planning.
        records = folder.records(&plan)?;
    }
    let schedule = Schedule::new(&entries, &records, &plan, selection);
    let manifest = match earlier {
        Some(earlier) if schedule.calls() == 0 => Manifest {
            experiment: plan.clone(),
            ..earlier
        },
        _ => Manifest::new(plan.clone(), toolbox.provenance()),
    };
    folder.write_manifest(&manifest)?;
    if arguments.slurm && schedule.calls() > 0 {
        drop(lock);
        let submission = Submission::new(&plan, &entries, &records, arguments.retry_failed);
        let [array, report] = submission.submit(&folder).inspect_err(|_| {
            // What sbatch has refused must not come back when the folder is resumed.
            let mut manifest = manifest.clone();
            manifest.experiment.sbatch_arguments.clear();
            manifest
                .experiment
                .slurm
                .partition
                .take_if(|_| arguments.partition.is_some());
            manifest
                .experiment
                .slurm
                .tasks
                .take_if(|_| arguments.tasks.is_some());
            _ = folder.write_manifest(&manifest);
        })?;
        writeln!(
            out,
            "submitted the job array {array} with {}, and the report job {report}",
            counted(submission.shards.len(), "task")
        )?;
        return Ok(Exit::Answer);
    }
    notice(format_args!(
        "{}: {} to make, into {}",
        plan.name,
        counted(schedule.calls(), "call"),
        folder.path.display()
    ));
    say_how_to_resume_on_signal()?;
    schedule.run(&folder, records, toolbox.provenance(), arguments.jobs)?;
    if arguments.no_report {
        Ok(Exit::Answer)
    } else {
        print_report(
            laboratory,
            &folder,
            &manifest,
            arguments.shard,
            Vec::new(),
            out,
        )
    }
}

impl Arguments {
    fn plan_and_folder(&self, laboratory: &Laboratory) -> Fallible<(Plan, Folder)> {
        let is_folder = Path::new(&self.experiment).is_dir()
            && built_in_experiments().all(|(name, _)| name != self.experiment);
        let (mut plan, usual) = if is_folder {
            let folder = Folder::at(&self.experiment);
            let mut plan = folder.manifest()?.experiment;
            if let Some(data) = &self.data {
                plan.find_graphs_in(&std::path::absolute(data)?);
            }
            (plan, folder)
        } else {
            let plan = laboratory.plan(&self.experiment, self.data.as_deref())?;
            let folder = Folder::default_for(&self.shard.map_or(plan.name.clone(), |shard| {
                format!("{}-{}", plan.name, shard.name())
            }));
            (plan, folder)
        };
        plan.slurm.partition = self.partition.clone().or(plan.slurm.partition);
        plan.slurm.tasks = self.tasks.map(NonZeroUsize::get).or(plan.slurm.tasks);
        if !self.sbatch.is_empty() {
            plan.sbatch_arguments.clone_from(&self.sbatch);
        }
        Ok((plan, self.out.as_ref().map_or(usual, Folder::at)))
    }
}

fn say_how_to_resume_on_signal() -> Fallible {
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            notice("\ninterrupted: the results so far are stored, and the same command resumes");
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

fn mention_changes(
    earlier: &Manifest,
    now: &Provenance,
    plan: &Plan,
    entries: &[Entry],
    records: &Records,
) {
    for file in plan.files_that_differ(&earlier.experiment) {
        notice(format_args!(
            "note: the file {} has changed, so its earlier results are not used",
            quoted(&file)
        ));
    }
    if earlier.experiment.limits != plan.limits {
        let outdated = entries
            .iter()
            .flat_map(|entry| {
                entry
                    .calls
                    .iter()
                    .filter(|call| records.is_outdated(&entry.key, call))
            })
            .count();
        notice(format_args!(
            "note: the limits have changed; {} that may end otherwise will run again, and the other results hold",
            counted(outdated, "call")
        ));
    }
    let external_keys = |plan: &Plan| {
        plan.groups
            .iter()
            .flat_map(|group| &group.calls)
            .filter(|call| call.is_external())
            .map(Call::key)
            .collect::<Vec<_>>()
    };
    if external_keys(&earlier.experiment)
        .iter()
        .any(|key| !external_keys(plan).contains(key))
    {
        notice("note: an external solver has changed or gone, so its earlier results are not used");
    }
    let then = &earlier.provenance;
    if (&then.version, &then.commit, &then.highs) != (&now.version, &now.commit, &now.highs) {
        notice(format_args!(
            "note: the stored results are from {then}; each row says what made it"
        ));
    }
}

fn describe(
    toolbox: &Toolbox,
    plan: &Plan,
    entries: &[Entry],
    schedule: &Schedule,
    folder: &Folder,
    out: &mut dyn Write,
) -> Fallible<Exit> {
    for group in &plan.groups {
        let rows = group
            .calls
            .iter()
            .filter(|call| matches!(call, Call::Set { .. }))
            .count();
        for blueprint in &group.blueprints {
            let seeds = blueprint.with_seed(0).seed.map_or(1, |_| group.seeds.len());
            let size = toolbox.recipe(blueprint).map_or(String::new(), |recipe| {
                format!(" (about {} arcs)", recipe.size().1)
            });
            writeln!(
                out,
                "{}{size}: {} × {}",
                blueprint.name(),
                counted(seeds, "instance"),
                counted(rows, "row")
            )?;
        }
    }
    let rows = entries.iter().map(|entry| entry.rows().count()).sum();
    writeln!(
        out,
        "{}: {} and {}, into {}",
        plan.name,
        counted(entries.len(), "instance"),
        counted(rows, "row"),
        folder.path.display()
    )?;
    let longest = schedule
        .longest_seconds()
        .map_or("no time limit".into(), |seconds| {
            format!("at most {:.1} core hours", seconds.abs() / 3600.0)
        });
    writeln!(
        out,
        "{} still to make; {longest}",
        counted(schedule.calls(), "call")
    )?;
    Ok(Exit::Answer)
}

/// Makes the row's own call again, with the instance's relaxations and proof, on which its ratios rest.
fn remake_row(toolbox: &Toolbox, plan: &Plan, id: &str, out: &mut dyn Write) -> Fallible<Exit> {
    let is_wanted = |entry: &Entry, call: &Call| entry.row_id(call) == id;
    let entry = plan
        .entries()
        .into_iter()
        .find(|entry| entry.rows().any(|call| is_wanted(entry, call)));
    let entry = entry.ok_or_else(|| {
        Failure::Input(format!(
            "the experiment has no row {}; have it or its files changed?",
            quoted(id)
        ))
    })?;
    let calls = entry
        .calls
        .iter()
        .copied()
        .filter(|call| !matches!(call, Call::Set { .. }) || is_wanted(&entry, call))
        .collect();
    let entries = [Entry { calls, ..entry }];
    let scratch = tempfile::tempdir()?;
    let folder = Folder::at(scratch.path());
    let schedule = Schedule::new(&entries, &Records::default(), plan, Selection::default());
    schedule.confirm_possible(toolbox)?;
    schedule.run(&folder, Records::default(), toolbox.provenance(), None)?;
    print_json(
        out,
        &taustar_report::first_row(plan, &entries, &folder.records(plan)?),
    )?;
    Ok(Exit::Answer)
}
