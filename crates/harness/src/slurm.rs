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
}

impl Submission {
    pub fn new(plan: &Plan, entries: &[Entry], records: &Records, retry_failed: bool) -> Self {
        let count = plan
            .slurm
            .tasks
            .unwrap_or(USUAL_TASKS)
            .clamp(1, entries.len().max(1));
        let schedule = |number| {
            Schedule::new(
                entries,
                records,
                plan,
                Selection {
                    shard: Some(Shard { number, count }),
                    retry_failed,
                },
            )
        };
        let open: Vec<_> = (1..=count)
            .map(|number| (number, schedule(number)))
            .filter(|(_, schedule)| schedule.calls() > 0)
            .collect();
        let shards: Vec<usize> = open.iter().map(|open| open.0).collect();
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
        array.extend(
            plan.limits
                .bytes
                .filter(|_| !states_memory)
                .map(|bytes| format!("--mem={}M", bytes.div_ceil(1 << 20) + SUPERVISOR_MEBIBYTES)),
        );
        let longest = open
            .iter()
            .filter_map(|(_, schedule)| schedule.longest_seconds())
            .reduce(f64::max);
        array.extend(
            longest.map(|seconds| format!("--time={}", (seconds / 60.0 + SPARE_MINUTES).ceil())),
        );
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
        }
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
        let (array, cluster) = submitted
            .split_once(';')
            .map_or((&*submitted, None), |(id, cluster)| (id, Some(cluster)));
        let cluster = cluster
            .map(String::from)
            .or_else(|| split_off(&self.options, "--clusters", "-M").0.pop());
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
            options = split_off(&options, long, short).1;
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

/// The values of one option of sbatch, in any of its spellings, and the other arguments.
fn split_off(arguments: &[String], long: &str, short: &str) -> (Vec<String>, Vec<String>) {
    let (mut values, mut others, mut rest) = (Vec::new(), Vec::new(), arguments.iter());
    while let Some(argument) = rest.next() {
        let (name, value) = argument
            .split_once('=')
            .map_or((argument.as_str(), None), |(name, value)| {
                (name, Some(value))
            });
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
    (values, others)
}

/// The array that was last submitted for this folder, if Slurm still has tasks of it. It is an error not to know.
pub fn array_in_queue(folder: &Folder) -> Fallible<Option<String>> {
    let path = folder.path.join(ARRAY_FILE);
    let Ok(stored) = std::fs::read_to_string(&path) else {
        return Ok(None);
    };
    let (id, cluster) = stored
        .trim()
        .split_once(';')
        .map_or((stored.trim(), None), |(id, cluster)| (id, Some(cluster)));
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
