//! A worker process, from the outside: whatever happens in it costs one call.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::time::{Duration, Instant};

use taustar_records::{Call, Ending, Limits, Outcome, Usage};

use crate::process_tree::MemorySampler;
use crate::session::{Reply, Request};
use crate::system;

/// Reading or generating an instance is no solver call, so a short limit does not apply to it.
const LEAST_LOADING_SECONDS: f64 = 600.0;

/// For checking a small instance's answer, and for starting a worker.
const SPARE_SECONDS: f64 = 4.0;
/// Of what a call prints, the last so many bytes are kept.
const KEPT_OUTPUT: u64 = 4096;
/// A worker's pipe closes just before it ends, and killing it then would hide how it ended.
const WAIT_FOR_END: Duration = Duration::from_secs(1);

/// After how many seconds a call is killed. Solvers stop by themselves at the limit, and then
/// need time to make their bounds valid and have them checked.
pub fn patience(call: &Call, limits: Limits) -> Option<f64> {
    let limit = limits.seconds?;
    if let Some(external) = call.external() {
        // The worker itself kills it after its grace, and may then wait as long again for its output.
        return Some(2.0 * (limit + external.grace()) + SPARE_SECONDS + 1.0);
    }
    Some(match call {
        Call::Load | Call::Reduce { .. } => limit.max(LEAST_LOADING_SECONDS),
        Call::Set { .. } => 1.1 * limit + SPARE_SECONDS,
        // Recording a trace may take as long as the solver does.
        Call::Relax(_) => 2.5 * limit + SPARE_SECONDS,
        Call::Exact => 1.5 * limit + SPARE_SECONDS,
    })
}

/// Why a worker gave no reply.
enum Silence {
    Overdue,
    /// With the processes that it has started, it used this many bytes.
    OverMemory(u64),
    Broken,
}

pub struct Worker {
    child: Child,
    requests: ChildStdin,
    replies: File,
    stderr: File,
}

impl Worker {
    pub fn start() -> std::io::Result<Self> {
        let stderr = tempfile::tempfile()?;
        let mut command = system::worker_command()?;
        // A backtrace would bury the cause, which is taken from a worker's last words.
        command.env("RUST_BACKTRACE", "0");
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(stderr.try_clone()?)
            .spawn()?;
        let requests = child.stdin.take().expect("it is piped");
        let [replies, _] = system::take_output(&mut child);
        let replies = replies.expect("it is piped");
        Ok(Self {
            child,
            requests,
            replies,
            stderr,
        })
    }

    /// Makes a call. The worker comes back with the reply unless it died or had to be killed.
    pub fn ask(mut self, request: &Request) -> (Reply, Option<Self>) {
        let started = Instant::now();
        let is_users_function = request.call.is_users() && !request.call.is_external();
        let answered = self.exchange(request, is_users_function);
        let mut usage = Usage {
            seconds: started.elapsed().as_secs_f64(),
            ..Usage::default()
        };
        let printed = self.take_output();
        let (mut reply, worker) = match answered {
            Ok(reply) => (reply, Some(self)),
            Err(silence) => {
                let outcome = match silence {
                    Silence::Overdue => {
                        let cause = "it did not stop at the time limit, and was killed";
                        Outcome::ended(Ending::Timeout, cause)
                    }
                    Silence::OverMemory(bytes) => {
                        usage.peak_bytes = Some(bytes);
                        let cause = "its processes together passed the memory limit";
                        Outcome::ended(Ending::OutOfMemory, cause)
                    }
                    Silence::Broken => self.post_mortem(&printed),
                };
                self.kill_what_it_started();
                let reply = Reply {
                    outcome,
                    usage,
                    cover: None,
                    bad_input: false,
                };
                (reply, None)
            }
        };
        if is_users_function && !printed.is_empty() {
            reply.outcome.printed = Some(String::from_utf8_lossy(&printed).into());
        }
        (reply, worker)
    }

    /// The system limits the memory of each process. If the call `may_start_processes`, their sum is limited here.
    fn exchange(&mut self, request: &Request, may_start_processes: bool) -> Result<Reply, Silence> {
        let limits = request.settings.limits;
        let give_up = patience(&request.call, limits)
            .map(|seconds| Instant::now() + Duration::from_secs_f64(seconds));
        let most_bytes = limits.bytes.filter(|_| may_start_processes);
        let line = serde_json::to_string(request).map_err(|_| Silence::Broken)? + "\n";
        let sent = self.requests.write_all(line.as_bytes());
        sent.map_err(|_| Silence::Broken)?;

        let mut sampler = MemorySampler::new();
        let mut line = Vec::new();
        let mut chunk = [0; 1 << 14];
        while line.last() != Some(&b'\n') {
            let left = give_up.map_or(Duration::MAX, |at| {
                at.saturating_duration_since(Instant::now())
            });
            let mut wait = left;
            if let Some(limit) = most_bytes {
                if let Some(bytes) = sampler
                    .look(|| self.processes())
                    .filter(|&bytes| bytes > limit)
                {
                    return Err(Silence::OverMemory(bytes));
                }
                wait = left.min(sampler.time_to_next_look() + Duration::from_millis(1));
            }
            if system::readable(&[&self.replies], wait) == [true] {
                match self.replies.read(&mut chunk) {
                    Ok(length @ 1..) => line.extend_from_slice(&chunk[..length]),
                    _ => return Err(Silence::Broken),
                }
            } else if left.is_zero() {
                return Err(Silence::Overdue);
            }
        }
        serde_json::from_slice(&line).map_err(|_| Silence::Broken)
    }

    /// Its own process, and all that it has started.
    fn processes(&self) -> Vec<u32> {
        let mut processes = system::descendants(self.child.id());
        processes.push(self.child.id());
        processes
    }

    /// Once a worker has been waited for, its number may be another process's.
    fn kill_what_it_started(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.processes().into_iter().for_each(system::kill);
        }
    }

    /// The end of what it has printed since the last call.
    fn take_output(&mut self) -> Vec<u8> {
        let mut output = Vec::new();
        let mut take = || {
            // The worker shares this position in the file, so it says how much has been written.
            let length = self.stderr.stream_position()?;
            if length > 0 {
                self.stderr
                    .seek(SeekFrom::Start(length.saturating_sub(KEPT_OUTPUT)))?;
                (&self.stderr).take(KEPT_OUTPUT).read_to_end(&mut output)?;
                self.stderr.set_len(0)?;
                self.stderr.rewind()?;
            }
            std::io::Result::Ok(())
        };
        _ = take();
        output
    }

    fn post_mortem(&mut self, printed: &[u8]) -> Outcome {
        let give_up = Instant::now() + WAIT_FOR_END;
        while matches!(self.child.try_wait(), Ok(None)) && Instant::now() < give_up {
            std::thread::sleep(Duration::from_millis(5));
        }
        let mut message = match self.child.try_wait() {
            Ok(Some(status)) if system::was_killed(status) => {
                "the worker was killed from outside, perhaps by the system for lack of memory"
                    .into()
            }
            Ok(Some(status)) => format!("the worker ended with {status}"),
            _ => "the worker sent a reply that cannot be read".into(),
        };
        let words = system::last_words(&[printed, &self.take_output()].concat());
        if !words.is_empty() {
            message += &format!(": {words}");
        }
        let ending = if system::mentions_memory(&words) {
            Ending::OutOfMemory
        } else {
            Ending::Crashed
        };
        Outcome::ended(ending, message)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
