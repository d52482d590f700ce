//! Runs a user's program under the limits, and says how it ended.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use taustar_records::{Ending, External, Limits, Usage};

use crate::process_tree::{Accounts, Job, ProcessTree};
use crate::system;

/// The process group of the solver that is running, for whoever must end this process.
pub static RUNNING: AtomicU32 = AtomicU32::new(0);

const KEPT_STDERR: usize = 4096;
/// The longest wait for output, before the clock and the processes are looked at again.
const TICK: Duration = Duration::from_millis(2);
/// How long the children of a solver that has ended by itself may go on printing.
const LAST_OUTPUT: Duration = Duration::from_millis(200);

/// How a program is run.
pub struct Run<'a> {
    pub program: &'a External,
    pub seed: u64,
    pub limits: Limits,
    /// In bytes; more is a flood.
    pub most_output: usize,
    pub accounts: Accounts,
}

/// What became of a solver's process.
pub struct Finished {
    status: ExitStatus,
    pub stdout: Vec<u8>,
    /// The lengths that `stdout` has had, each with the seconds after which it had it.
    arrivals: Vec<(usize, f64)>,
    /// Its end.
    pub stderr: Vec<u8>,
    pub usage: Usage,
    /// Whether it got SIGTERM at the time limit.
    pub was_stopped: bool,
    /// The limit that it went past, for which no answer counts.
    excess: Option<Excess>,
}

#[derive(Clone, Copy)]
enum Excess {
    Time,
    Memory,
    Output,
}

impl Run<'_> {
    pub fn finish(
        &self,
        write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
    ) -> std::io::Result<Finished> {
        // A file, so that a solver that never reads cannot block us.
        let mut input = BufWriter::new(tempfile::tempfile()?);
        write(&mut input)?;
        input.rewind()?;
        let (mut tree, pipes) =
            ProcessTree::start(&self.job(), input.into_inner()?, self.accounts)?;
        RUNNING.store(tree.leader(), Ordering::SeqCst);
        let mut streams = Streams::new(pipes, tree.started());
        let mut was_stopped = false;
        let mut excess = None;
        let status = loop {
            streams.read_some(TICK);
            if let Some(status) = tree.status() {
                break status;
            }
            let seconds = streams.started.elapsed().as_secs_f64();
            let overtime = self.limits.seconds.map(|limit| seconds - limit);
            if overtime.is_some_and(|overtime| overtime >= self.program.grace()) {
                excess.get_or_insert(Excess::Time);
            }
            excess = excess.or(self.excess_of(Some(tree.peak_bytes()), &streams));
            if excess.is_some() {
                system::kill_group(tree.leader());
            } else if !was_stopped && overtime.is_some_and(|overtime| overtime >= 0.0) {
                was_stopped = true;
                system::ask_group_to_end(tree.leader());
            }
        };
        // A wrapper script may die of SIGTERM while its solver is still printing.
        let patience = if was_stopped && excess.is_none() {
            Duration::from_secs_f64(self.program.grace())
        } else {
            LAST_OUTPUT
        };
        let give_up = Instant::now() + patience;
        while streams.pipes[0].is_some()
            && self.excess_of(Some(tree.peak_bytes()), &streams).is_none()
            && Instant::now() < give_up
        {
            streams.read_some(TICK);
            tree.status();
        }
        streams.read_some(Duration::ZERO);
        let usage = tree.end();
        RUNNING.store(0, Ordering::SeqCst);
        let excess = excess.or(self.excess_of(usage.peak_bytes, &streams));
        let [stdout, stderr] = streams.read;
        Ok(Finished {
            status,
            stdout,
            arrivals: streams.arrivals,
            stderr,
            usage,
            was_stopped,
            excess,
        })
    }

    fn excess_of(&self, peak_bytes: Option<u64>, streams: &Streams) -> Option<Excess> {
        let memory = peak_bytes.zip(self.limits.bytes);
        if memory.is_some_and(|(peak, limit)| peak > limit) {
            return Some(Excess::Memory);
        }
        (streams.read[0].len() > self.most_output).then_some(Excess::Output)
    }

    fn job(&self) -> Job {
        let External {
            command, folder, ..
        } = self.program;
        let with_parameters = |argument: &String| {
            let mut argument = argument.clone();
            for (name, value) in self.program.parameters.texts() {
                argument = argument.replace(&format!("{{{name}}}"), &value);
            }
            argument
        };
        let is_path = command[0].contains('/');
        Job {
            program: if is_path {
                folder.join(&command[0])
            } else {
                command[0].clone().into()
            },
            arguments: command[1..].iter().map(with_parameters).collect(),
            folder: folder.clone(),
            seed: self.seed,
        }
    }
}

impl Finished {
    /// The seconds after which the output had this length.
    pub fn arrival(&self, length: usize) -> f64 {
        let place = self
            .arrivals
            .partition_point(|&(reached, _)| reached < length);
        self.arrivals[place].1
    }

    /// What was read from its output, if that counts; or how the call ended and why.
    pub fn judge<T>(&self, read: Result<T, String>, limits: Limits) -> Result<T, (Ending, String)> {
        let failure = |ending, message: &str| Err((ending, message.to_string()));
        let succeeded = self.status.success();
        let is_silent = self.stdout.trim_ascii().is_empty();
        match (self.excess, read) {
            (Some(Excess::Time), _) => failure(
                Ending::Timeout,
                "it was still running after SIGTERM and its grace",
            ),
            (Some(Excess::Memory), _) => failure(
                Ending::OutOfMemory,
                "its processes together passed the memory limit",
            ),
            (Some(Excess::Output), _) => failure(Ending::Invalid, "it flooded its output"),
            (None, Ok(answer)) if succeeded || self.was_stopped => Ok(answer),
            (None, Err(_)) if self.was_stopped && (is_silent || !succeeded) => {
                failure(Ending::Timeout, "it gave no answer by the time limit")
            }
            (None, Err(cause)) if succeeded => Err((Ending::Invalid, cause)),
            (None, _) => Err(self.crash(limits)),
        }
    }

    fn crash(&self, limits: Limits) -> (Ending, String) {
        /// A program that dies with this share of its memory in use is taken to have died for lack of more.
        const NEAR_LIMIT: f64 = 0.8;
        let last_words = system::last_words(&self.stderr);
        let memory = self.usage.peak_bytes.zip(limits.bytes);
        let was_near_limit =
            memory.is_some_and(|(peak, limit)| peak as f64 > NEAR_LIMIT * limit as f64);
        let ending = if was_near_limit || system::mentions_memory(&last_words) {
            Ending::OutOfMemory
        } else {
            Ending::Crashed
        };
        (ending, format!("{}: {last_words}", self.status))
    }
}

/// A solver's standard output, and the end of its standard error.
struct Streams {
    pipes: [Option<File>; 2],
    read: [Vec<u8>; 2],
    started: Instant,
    arrivals: Vec<(usize, f64)>,
}

impl Streams {
    fn new(pipes: [Option<File>; 2], started: Instant) -> Self {
        Self {
            pipes,
            read: Default::default(),
            started,
            arrivals: Vec::new(),
        }
    }

    fn read_some(&mut self, timeout: Duration) {
        let open: Vec<&File> = self.pipes.iter().flatten().collect();
        let mut ready = system::readable(&open, timeout).into_iter();
        let mut chunk = [0; 1 << 16];
        let length_before = self.read[0].len();
        for (slot, read) in self.pipes.iter_mut().zip(&mut self.read) {
            let Some(pipe) = slot else { continue };
            if ready.next() == Some(true) {
                match pipe.read(&mut chunk) {
                    Ok(length @ 1..) => read.extend_from_slice(&chunk[..length]),
                    _ => *slot = None,
                }
            }
        }
        let [stdout, stderr] = &mut self.read;
        if stdout.len() > length_before {
            let seconds = self.started.elapsed().as_secs_f64();
            self.arrivals.push((stdout.len(), seconds));
        }
        stderr.drain(..stderr.len().saturating_sub(KEPT_STDERR));
    }
}
