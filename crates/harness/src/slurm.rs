//! Runs a plan as a Slurm job array, followed by a job that writes the report.

use std::process::Command;

use taustar_model::failure::{Failure, Fallible, at_path};
use taustar_records::{Entry, Folder, Plan, Records, Shard, files};

use crate::schedule::{Schedule, Selection};

/// In a result folder, the id of the last array.
const ARRAY_FILE: &str = "slurm/array-id";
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
    /// For both jobs.
    common: Vec<String>,
    /// The user's own, which come last and so override ours.
    options: Vec<String>,
    retry_failed: bool,
    /// The `--time` of each task, unless the user gives one or there is no time limit.
    minutes: Option<u64>,
}

impl Submission {
    pub fn new(plan: &Plan, entries: &[Entry], records: &Records, retry_failed: bool) -> Self {
        let wanted = plan.slurm.tasks.unwrap_or(USUAL_TASKS);
        let count = wanted.clamp(1, entries.len().max(1));
        let mut shards = Vec::new();
        let mut longest_seconds: Option<f64> = None;
        for number in 1..=count {
            let selection = Selection {
                shard: Some(Shard { number, count }),
                retry_failed,
            };
            let schedule = Schedule::new(entries, records, plan, selection);
            if schedule.calls() > 0 {
                shards.push(number);
                let both = longest_seconds
                    .into_iter()
                    .chain(schedule.longest_seconds());
                longest_seconds = both.reduce(f64::max);
            }
        }
        let ranges: Vec<_> = shards
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| format!("{}-{}", run[0], run[run.len() - 1]))
            .collect();
        let mut array = vec![
            format!("--array={}", ranges.join(",")),
            "--output=slurm/%A_%a.log".into(),
        ];
        let options = [&plan.slurm.options[..], &plan.sbatch_arguments].concat();
        // sbatch takes only one way to state the memory.
        let states_memory = options.iter().any(|option| option.starts_with("--mem-per"));
        if let Some(bytes) = plan.limits.bytes.filter(|_| !states_memory) {
            let mebibytes = bytes.div_ceil(1 << 20) + SUPERVISOR_MEBIBYTES;
            array.push(format!("--mem={mebibytes}M"));
        }
        let minutes = longest_seconds.map(|seconds| (seconds / 60.0 + SPARE_MINUTES).ceil() as u64);
        array.extend(minutes.map(|minutes| format!("--time={minutes}")));
        let states_time = !split_off(&options, "--time", "-t").values.is_empty();
        let mut common = vec![
            "--parsable".into(),
            "--job-name=taustar".into(),
            "--ntasks=1".into(),
            "--cpus-per-task=1".into(),
        ];
        common.extend(
            plan.slurm
                .partition
                .iter()
                .map(|partition| format!("--partition={partition}")),
        );
        Self {
            shards,
            count,
            array,
            common,
            options,
            retry_failed,
            minutes: minutes.filter(|_| !states_time),
        }
    }

    /// Why the tasks may stay pending, and what to do then.
    pub fn note_on_time(&self) -> Option<String> {
        Some(format!(
            "each task asks for {} minutes, which it needs only if all its calls hit the time limit. \
             A partition that allows less leaves the tasks pending: then cancel them, and submit again with more --tasks, \
             or with a time of your own such as --sbatch=--time=60. \
             A task that is cut off keeps its finished calls, and the same command submits the rest",
            self.minutes?
        ))
    }

    /// Submits both jobs, and returns their ids. The tasks read the plan from the manifest.
    pub fn submit(&self, folder: &Folder) -> Fallible<[String; 2]> {
        let words = crate::system::own_command().map_err(at_path("taustar".as_ref()))?;
        let words: Vec<_> = words.iter().map(|word| word.to_string_lossy()).collect();
        let program = shlex::try_join(words.iter().map(AsRef::as_ref))
            .map_err(at_path("taustar".as_ref()))?;
        let retry = if self.retry_failed {
            " --retry-failed"
        } else {
            ""
        };
        let task = format!(
            "run . --shard \"$SLURM_ARRAY_TASK_ID/{}\" --jobs 1 --no-report{retry}",
            self.count
        );
        // Gives the job's id, with `;CLUSTER` after it if it went to another one.
        let submit = |script: &str, command: &str, own: &[String], options: &[String]| {
            files::replace(
                &folder.path.join(script),
                format!("#!/bin/sh\nexec {program} {command}\n"),
            )?;
            let mut sbatch = Command::new("sbatch");
            let output = slurm_command(
                sbatch
                    .args(own)
                    .args(&self.common)
                    .args(options)
                    .arg(script)
                    .current_dir(&folder.path),
            )?;
            Ok::<_, Failure>(output.lines().last().unwrap_or_default().trim().to_string())
        };
        let submitted = submit("slurm/task.sh", &task, &self.array, &self.options)
            .map_err(|failure| self.with_hint(failure))?;
        let (array, cluster) = split_at_first(&submitted, ';');
        let cluster = cluster
            .map(String::from)
            .or_else(|| split_off(&self.options, "--clusters", "-M").values.pop());
        files::replace(
            &folder.path.join(ARRAY_FILE),
            cluster
                .as_ref()
                .map_or(array.into(), |cluster| format!("{array};{cluster}")),
        )?;

        let own = [
            format!("--dependency=afterany:{array}"),
            "--output=slurm/report-%j.log".into(),
            "--time=30".into(),
        ];
        let mut options = self.options.clone();
        for (long, short) in [
            ("--array", "-a"),
            ("--dependency", "-d"),
            ("--clusters", "-M"),
        ] {
            options = split_off(&options, long, short).others;
        }
        options.extend(cluster.map(|cluster| format!("--clusters={cluster}")));
        let report = submit("slurm/report.sh", "report .", &own, &options)?;
        Ok([
            array.into(),
            report.split(';').next().unwrap_or_default().into(),
        ])
    }

    fn with_hint(&self, failure: Failure) -> Failure {
        if !failure.to_string().to_lowercase().contains("array") {
            return failure;
        }
        Failure::Input(format!(
            "{failure}; the array's indices go up to {}, and must be below the cluster's MaxArraySize ('scontrol show config'): pass a smaller --tasks",
            self.count
        ))
    }
}

/// Arguments of sbatch, sorted by one option.
struct Split {
    /// Of that option, in any of its spellings.
    values: Vec<String>,
    others: Vec<String>,
}

fn split_off(arguments: &[String], long: &str, short: &str) -> Split {
    let mut values = Vec::new();
    let mut others = Vec::new();
    let mut rest = arguments.iter();
    while let Some(argument) = rest.next() {
        let (name, value) = split_at_first(argument, '=');
        // sbatch takes any unambiguous start of a long name.
        let value = match argument.strip_prefix(short) {
            Some(joined) => Some(joined).filter(|joined| !joined.is_empty()),
            None if name.len() >= 5 && long.starts_with(name) => value,
            None => {
                others.push(argument.clone());
                continue;
            }
        };
        values.extend(value.map(String::from).or_else(|| rest.next().cloned()));
    }
    Split { values, others }
}

/// What stands before a separator, and what after it if there is one.
fn split_at_first(text: &str, separator: char) -> (&str, Option<&str>) {
    match text.split_once(separator) {
        Some((before, after)) => (before, Some(after)),
        None => (text, None),
    }
}

/// The array that was last submitted for this folder, if Slurm still has tasks of it. It is an error not to know.
pub fn array_in_queue(folder: &Folder) -> Fallible<Option<String>> {
    let path = folder.path.join(ARRAY_FILE);
    let Ok(stored) = std::fs::read_to_string(&path) else {
        return Ok(None);
    };
    let (id, cluster) = split_at_first(stored.trim(), ';');
    let mut squeue = Command::new("squeue");
    squeue
        .args(["--noheader", "--format=%i", "--jobs", id])
        .args(cluster.map(|cluster| format!("--clusters={cluster}")));
    match slurm_command(&mut squeue) {
        Ok(queued) => Ok(queued
            .lines()
            .any(|line| !line.trim().is_empty() && !line.starts_with("CLUSTER:"))
            .then(|| id.into())),
        // Slurm forgets a job some minutes after its end.
        Err(failure) if failure.to_string().contains("Invalid job id") => Ok(None),
        Err(failure) => Err(Failure::Input(format!(
            "{failure}. The job array {id} may still be in the queue, so nothing is submitted; if it has ended, delete {}",
            path.display()
        ))),
    }
}

fn slurm_command(command: &mut Command) -> Fallible<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| {
        Failure::Input(format!(
            "cannot run {name}: {error}; --slurm needs a machine that can submit jobs"
        ))
    })?;
    if !output.status.success() {
        return Err(Failure::Input(format!(
            "{name} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
