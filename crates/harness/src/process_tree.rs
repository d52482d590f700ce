//! An external solver with all that it starts: how it is started, measured and ended.
//!
//! A process inherits the peak memory of the one that starts it, and a worker is large. So on Linux a fresh copy of this
//! program starts the solver and leaves. The worker adopts the solver and any orphans, and so learns what each has used.

use std::fs::File;
use std::io::{Error, Result};
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use taustar_records::Usage;

use crate::system;

/// In the environment of that copy, the file that holds its [`Job`] and takes its answer.
pub const ORDER: &str = "TAUSTAR_LAUNCH";
/// Looking at the processes shares their core, so it takes at most a hundredth of the time.
const PAUSE_PER_LOOK: u32 = 100;
const LEAST_PAUSE: Duration = Duration::from_millis(20);
/// How long killed processes get to go.
const LAST_WAIT: Duration = Duration::from_secs(2);

#[derive(Serialize, Deserialize)]
pub struct Job {
    pub program: PathBuf,
    pub arguments: Vec<String>,
    pub folder: PathBuf,
}

impl Job {
    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command
            .args(&self.arguments)
            .current_dir(&self.folder)
            .env_remove(ORDER)
            .process_group(0);
        // SAFETY: the hook does nothing. Having one makes the child fork, and not borrow this process's memory.
        unsafe { command.pre_exec(|| Ok(())) };
        command
    }
}

/// All that the fresh copy does.
pub fn launch(order: &Path) -> Result<()> {
    let job: Job = serde_json::from_slice(&std::fs::read(order)?)?;
    let answer = job
        .command()
        .spawn()
        .map(|child| child.id())
        .map_err(|error| error.to_string());
    std::fs::write(order, serde_json::to_vec(&answer)?)
}

/// Whether to measure what the solver uses. That collects every child of this process, and so is for workers alone.
#[derive(Clone, Copy, PartialEq)]
pub enum Accounts {
    Kept,
    NotKept,
}

pub struct ProcessTree {
    leader: i32,
    status: Option<ExitStatus>,
    /// Whether every process of the tree is accounted for.
    is_whole: bool,
    started: Instant,
    next_look: Instant,
    cpu_seconds: f64,
    peak_bytes: u64,
}

impl ProcessTree {
    /// Also returns its standard output and standard error.
    pub fn start(job: &Job, input: File, accounts: Accounts) -> Result<(Self, [Option<File>; 2])> {
        let (is_whole, order) = (
            accounts == Accounts::Kept && system::adopt_orphans(),
            tempfile::NamedTempFile::new()?,
        );
        serde_json::to_writer(order.as_file(), job)?;
        let mut command = if is_whole {
            system::worker_command()?
        } else {
            job.command()
        };
        command.envs(is_whole.then_some((ORDER, order.path())));
        let mut child = command
            .stdin(input)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = [
            child.stdout.take().map(OwnedFd::from),
            child.stderr.take().map(OwnedFd::from),
        ];
        let leader = if is_whole {
            child.wait()?;
            serde_json::from_slice::<std::result::Result<u32, String>>(&std::fs::read(
                order.path(),
            )?)?
            .map_err(Error::other)?
        } else {
            child.id()
        };
        let now = Instant::now();
        let tree = Self {
            leader: leader as i32,
            status: None,
            is_whole,
            started: now,
            next_look: now + LEAST_PAUSE,
            cpu_seconds: 0.0,
            peak_bytes: 0,
        };
        Ok((tree, pipes.map(|pipe| pipe.map(File::from))))
    }

    pub fn leader(&self) -> i32 {
        self.leader
    }

    pub fn signal(&self, signal: i32) {
        system::signal_group(self.leader, signal);
    }

    /// The solver's exit status, once it has one. Call it often, since it also keeps the accounts.
    pub fn status(&mut self) -> Option<ExitStatus> {
        while let Some((process, status, usage)) =
            system::try_reap((!self.is_whole).then_some(self.leader))
        {
            self.status = self.status.or((process == self.leader).then_some(status));
            self.cpu_seconds += system::cpu_seconds(&usage);
            self.peak_bytes = self.peak_bytes.max(usage.ru_maxrss as u64 * 1024);
        }
        let now = Instant::now();
        if self.is_whole && now >= self.next_look {
            // The system knows each process's own peak, but not that of their sum.
            self.peak_bytes = self
                .peak_bytes
                .max(descendants().into_iter().filter_map(own_bytes).sum());
            self.next_look = Instant::now() + LEAST_PAUSE.max(PAUSE_PER_LOOK * now.elapsed());
        }
        self.status
    }

    /// Kills what is left, and returns what all have used.
    pub fn end(mut self) -> Usage {
        let (seconds, give_up) = (
            self.started.elapsed().as_secs_f64(),
            Instant::now() + LAST_WAIT,
        );
        self.signal(libc::SIGKILL);
        while self.is_whole {
            self.status();
            let left = descendants();
            if left.is_empty() {
                break;
            }
            // SAFETY: sending a signal touches no memory.
            left.into_iter()
                .for_each(|process| _ = unsafe { libc::kill(process, libc::SIGKILL) });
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

/// Of this process.
fn descendants() -> Vec<i32> {
    let with_parent = |entry: Result<std::fs::DirEntry>| {
        let process: i32 = entry.ok()?.file_name().to_str()?.parse().ok()?;
        let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).ok()?;
        Some((
            process,
            stat.rsplit_once(')')?
                .1
                .split_whitespace()
                .nth(1)?
                .parse::<i32>()
                .ok()?,
        ))
    };
    let mut all: Vec<_> = std::fs::read_dir("/proc")
        .into_iter()
        .flatten()
        .filter_map(with_parent)
        .collect();
    let (mut found, mut done) = (vec![std::process::id() as i32], 0);
    while let Some(&parent) = found.get(done) {
        found.extend(
            all.extract_if(.., |entry| entry.1 == parent)
                .map(|entry| entry.0),
        );
        done += 1;
    }
    found.split_off(1)
}

/// Its share of the memory in use: a page that several processes have counts once among them.
fn own_bytes(process: i32) -> Option<u64> {
    let totals = std::fs::read_to_string(format!("/proc/{process}/smaps_rollup")).ok()?;
    let kibibytes = totals
        .lines()
        .find_map(|line| line.strip_prefix("Pss:"))?
        .split_whitespace()
        .next()?;
    Some(1024 * kibibytes.parse::<u64>().ok()?)
}
