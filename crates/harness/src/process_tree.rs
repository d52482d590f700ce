//! An external solver with all that it starts: how it is started, measured and ended.
//!
//! A process inherits the peak memory of the one that starts it, and a worker is large. So on Linux a fresh copy of this
//! program starts the solver and leaves. The worker adopts the solver and any orphans, and so learns what each has used.

use std::fs::File;
use std::io::{Error, Result};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};
use taustar_records::Usage;

use crate::system;

/// In the environment of that copy, the file that holds its [`Job`] and takes its answer.
pub const JOB_FILE: &str = "TAUSTAR_LAUNCH";
/// Looking at the processes shares their core, so it takes at most a hundredth of the time.
const PAUSE_PER_LOOK: f64 = 100.0;
const LEAST_PAUSE: Duration = Duration::from_millis(20);
/// How long killed processes get to go.
const LAST_WAIT: Duration = Duration::from_secs(2);

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub folder: PathBuf,
    pub seed: u64,
}

impl Job {
    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .current_dir(&self.folder)
            .env("TAUSTAR_SEED", self.seed.to_string())
            .env_remove(JOB_FILE);
        system::start_in_own_group(&mut command);
        system::start_with_own_memory(&mut command);
        command
    }
}

/// The solver's process and when it started, or why it did not.
type Launched = std::result::Result<(u32, SystemTime), String>;

/// All that the fresh copy does.
pub fn launch(job_file: &Path) -> Result<()> {
    let job: Job = serde_json::from_slice(&std::fs::read(job_file)?)?;
    let at = SystemTime::now();
    let answer: Launched = match job.command().spawn() {
        Ok(child) => Ok((child.id(), at)),
        Err(error) => Err(error.to_string()),
    };
    std::fs::write(job_file, serde_json::to_vec(&answer)?)
}

/// Whether to measure what the solver uses. That collects every child of this process, and so is for workers alone.
#[derive(Clone, Copy, PartialEq)]
pub enum Accounts {
    Kept,
    NotKept,
}

/// Samples the memory that several processes use together. The system knows each one's peak, but not that of their sum.
pub struct MemorySampler {
    next_look: Instant,
}

impl MemorySampler {
    pub fn new() -> Self {
        let next_look = Instant::now() + LEAST_PAUSE;
        Self { next_look }
    }

    pub fn time_to_next_look(&self) -> Duration {
        self.next_look.saturating_duration_since(Instant::now())
    }

    /// The bytes in use, if it is time to look and there are several processes.
    pub fn look(&mut self, processes: impl FnOnce() -> Vec<u32>) -> Option<u64> {
        if Instant::now() < self.next_look {
            return None;
        }
        let cpu_before = system::own_cpu_seconds();
        let several = Some(processes()).filter(|processes| processes.len() > 1);
        let bytes = several.map(|all| all.into_iter().filter_map(system::bytes_in_use).sum());
        let cost = (system::own_cpu_seconds() - cpu_before).max(0.0);
        let pause = Duration::from_secs_f64(PAUSE_PER_LOOK * cost).max(LEAST_PAUSE);
        self.next_look = Instant::now() + pause;
        bytes
    }
}

pub struct ProcessTree {
    leader: u32,
    status: Option<ExitStatus>,
    /// Whether every process of the tree is accounted for.
    is_whole: bool,
    started: Instant,
    sampler: MemorySampler,
    cpu_seconds: f64,
    peak_bytes: u64,
}

impl ProcessTree {
    /// Also returns its standard output and standard error.
    pub fn start(job: &Job, input: File, accounts: Accounts) -> Result<(Self, [Option<File>; 2])> {
        let is_whole = accounts == Accounts::Kept && system::adopt_orphans();
        let spawn = |mut command: Command| {
            command.stdin(input);
            command.stdout(Stdio::piped()).stderr(Stdio::piped());
            command.spawn()
        };
        let (leader, at, pipes);
        if is_whole {
            let job_file = tempfile::NamedTempFile::new()?;
            serde_json::to_writer(job_file.as_file(), job)?;
            let mut command = system::worker_command()?;
            command.env(JOB_FILE, job_file.path());
            let mut launcher = spawn(command)?;
            pipes = system::take_output(&mut launcher);
            launcher.wait()?;
            let answer: Launched = serde_json::from_slice(&std::fs::read(job_file.path())?)?;
            (leader, at) = answer.map_err(Error::other)?;
        } else {
            at = SystemTime::now();
            let mut solver = spawn(job.command())?;
            pipes = system::take_output(&mut solver);
            leader = solver.id();
        }
        // The solver shares our core, and may have done much while its launcher was leaving.
        let head_start = at.elapsed().unwrap_or_default();
        let now = Instant::now();
        let tree = Self {
            leader,
            status: None,
            is_whole,
            started: now.checked_sub(head_start).unwrap_or(now),
            sampler: MemorySampler::new(),
            cpu_seconds: 0.0,
            peak_bytes: 0,
        };
        Ok((tree, pipes))
    }

    /// The solver's own process, which leads the group.
    pub fn leader(&self) -> u32 {
        self.leader
    }

    pub fn started(&self) -> Instant {
        self.started
    }

    /// The solver's exit status, once it has one. Call it often, since it also keeps the accounts.
    pub fn status(&mut self) -> Option<ExitStatus> {
        let only = (!self.is_whole).then_some(self.leader);
        while let Some(ended) = system::try_reap(only) {
            if ended.process == self.leader {
                self.status.get_or_insert(ended.status);
            }
            self.cpu_seconds += ended.cpu_seconds;
            self.peak_bytes = self.peak_bytes.max(ended.peak_bytes);
        }
        if self.is_whole
            && let Some(bytes) = self
                .sampler
                .look(|| system::descendants(std::process::id()))
        {
            self.peak_bytes = self.peak_bytes.max(bytes);
        }
        self.status
    }

    /// The most that has been seen so far.
    pub fn peak_bytes(&self) -> u64 {
        self.peak_bytes
    }

    /// Kills what is left, and returns what all have used.
    pub fn end(mut self) -> Usage {
        let seconds = self.started.elapsed().as_secs_f64();
        let give_up = Instant::now() + LAST_WAIT;
        system::kill_group(self.leader);
        while self.is_whole {
            self.status();
            let left = system::descendants(std::process::id());
            if left.is_empty() {
                break;
            }
            left.into_iter().for_each(system::kill);
            self.is_whole = Instant::now() < give_up;
            std::thread::sleep(Duration::from_millis(1));
        }
        Usage {
            seconds,
            cpu_seconds: self.is_whole.then_some(self.cpu_seconds),
            peak_bytes: self.is_whole.then_some(self.peak_bytes),
        }
    }
}
