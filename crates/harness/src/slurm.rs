//! Runs a plan as a Slurm job array, followed by a job that writes the report.

use std::process::Command;

use taustar_model::failure::{Failure, Fallible, at_path};
use taustar_records::{Entry, Folder, Plan, Records, Shard, files};

use crate::schedule::{Schedule, Selection};

const USUAL_TASKS: usize = 100;
/// For the process that runs the worker and keeps the records.
const SUPERVISOR_MEBIBYTES: u64 = 256;
/// For loading instances, which the time limit does not cover.
const SPARE_MINUTES: f64 = 10.0;

/// What is to be submitted: the shards that have calls left.
pub struct Submission {
    pub shards: Vec<usize>,
    count: usize,
    /// The arguments of `sbatch` for the array.
    array: Vec<String>,
    common: Vec<String>,
    retry_failed: bool,
}

impl Submission {
    pub fn new(plan: &Plan, entries: &[Entry], records: &Records, retry_failed: bool) -> Self {
        let count = plan.slurm.tasks.unwrap_or(USUAL_TASKS).clamp(1, entries.len().max(1));
        let schedule = |number| {
            Schedule::new(entries, records, plan, Selection { shard: Some(Shard { number, count }), retry_failed })
        };
        let open: Vec<_> =
            (1..=count).map(|number| (number, schedule(number))).filter(|(_, schedule)| schedule.calls() > 0).collect();
        let shards: Vec<usize> = open.iter().map(|open| open.0).collect();
        let ranges: Vec<_> =
            shards.chunk_by(|a, b| a + 1 == *b).map(|run| format!("{}-{}", run[0], run[run.len() - 1])).collect();
        let mut array = vec![format!("--array={}", ranges.join(",")), "--output=slurm/%A_%a.log".into()];
        array.extend(
            plan.limits.bytes.map(|bytes| format!("--mem={}M", bytes.div_ceil(1 << 20) + SUPERVISOR_MEBIBYTES)),
        );
        let longest = open.iter().filter_map(|(_, schedule)| schedule.longest_seconds()).reduce(f64::max);
        array.extend(longest.map(|seconds| format!("--time={}", (seconds / 60.0 + SPARE_MINUTES).ceil())));
        let mut common =
            vec!["--parsable".into(), "--job-name=taustar".into(), "--ntasks=1".into(), "--cpus-per-task=1".into()];
        common.extend(
            plan.slurm
                .partition
                .iter()
                .map(|partition| format!("--partition={partition}"))
                .chain(plan.slurm.options.iter().cloned()),
        );
        Self { shards, count, array, common, retry_failed }
    }

    /// Submits both jobs, and returns their ids. The tasks read the plan from the manifest.
    pub fn submit(&self, folder: &Folder) -> Fallible<[String; 2]> {
        let program = std::env::current_exe().map_err(at_path("taustar".as_ref()))?;
        let program = shlex::try_quote(&program.to_string_lossy()).map_err(at_path(&program))?.into_owned();
        let retry = if self.retry_failed { " --retry-failed" } else { "" };
        let task = format!("run . --shard \"$SLURM_ARRAY_TASK_ID/{}\" --jobs 1 --no-report{retry}", self.count);
        let submit = |script: &str, command: &str, own: &[String]| {
            files::replace(&folder.path.join(script), format!("#!/bin/sh\nexec {program} {command}\n"))?;
            let output = slurm_command(
                Command::new("sbatch").args(own).args(&self.common).arg(script).current_dir(&folder.path),
            )?;
            Ok::<_, Failure>(output.split(';').next().unwrap_or_default().trim().to_string())
        };
        let array = submit("slurm/task.sh", &task, &self.array)?;
        files::replace(&folder.path.join("slurm/array-id"), &array)?;
        let after =
            [format!("--dependency=afterany:{array}"), "--output=slurm/report-%j.log".into(), "--time=30".into()];
        Ok([array, submit("slurm/report.sh", "report .", &after)?])
    }
}

/// The array that was last submitted for this folder, if Slurm still has tasks of it.
pub fn array_in_queue(folder: &Folder) -> Option<String> {
    let id = std::fs::read_to_string(folder.path.join("slurm/array-id")).ok()?;
    let queued = slurm_command(Command::new("squeue").args(["--noheader", "--format=%i", "--jobs", id.trim()])).ok()?;
    (!queued.trim().is_empty()).then_some(id)
}

fn slurm_command(command: &mut Command) -> Fallible<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| {
        Failure::Input(format!("cannot run {name}: {error}; --slurm needs a machine that can submit jobs"))
    })?;
    if !output.status.success() {
        return Err(Failure::Input(format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr).trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
