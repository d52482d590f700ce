//! A worker process, from the outside: whatever happens in it costs one call.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::time::{Duration, Instant};

use taustar_records::{Call, Ending, Limits, Maker, Outcome, Usage};

use crate::execute::{Reply, Request};
use crate::system;

/// Reading or generating an instance is no solver call, so a short limit does not apply to it.
const LEAST_LOADING_SECONDS: f64 = 600.0;

/// After how many seconds a call is killed. Solvers stop by themselves at the limit, and then
/// need time to make their bounds valid and have them checked.
pub fn patience(call: &Call, limits: Limits) -> Option<f64> {
    let limit = limits.seconds?;
    Some(match call {
        Call::Load | Call::Reduce { .. } => limit.max(LEAST_LOADING_SECONDS),
        Call::Set {
            maker: Maker::External(external),
            ..
        } => 2.0 * (limit + external.grace()) + 5.0,
        Call::Set { .. } => 1.1 * limit + 4.0,
        // Recording a trace may take as long as the solver does.
        Call::Relax(_) => 2.5 * limit + 4.0,
        Call::Exact => 1.5 * limit + 4.0,
    })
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
        let give_up = patience(&request.call, request.limits)
            .map(|seconds| started + Duration::from_secs_f64(seconds));
        let line = serde_json::to_string(request).unwrap_or_default() + "\n";
        let answered = self
            .requests
            .write_all(line.as_bytes())
            .and_then(|()| self.read_reply(give_up));
        let hung = matches!(&answered, Err(error) if error.kind() == std::io::ErrorKind::TimedOut);
        if let Ok(reply) = answered {
            return (reply, Some(self));
        }
        let seconds = started.elapsed().as_secs_f64();
        let outcome = if hung {
            Outcome::ended(
                Ending::Timeout,
                "it did not stop at the time limit, and was killed",
            )
        } else {
            self.post_mortem()
        };
        (
            Reply {
                outcome,
                usage: Usage {
                    seconds,
                    ..Usage::default()
                },
                cover: None,
                bad_input: false,
            },
            None,
        )
    }

    fn read_reply(&mut self, give_up: Option<Instant>) -> std::io::Result<Reply> {
        let (mut line, mut chunk) = (Vec::new(), [0; 1 << 14]);
        while line.last() != Some(&b'\n') {
            let left = give_up.map_or(Duration::MAX, |at| {
                at.saturating_duration_since(Instant::now())
            });
            if system::readable(&[&self.replies], left) == [true] {
                let length = Some(self.replies.read(&mut chunk)?)
                    .filter(|&length| length > 0)
                    .ok_or(std::io::ErrorKind::UnexpectedEof)?;
                line.extend_from_slice(&chunk[..length]);
            } else if left.is_zero() {
                return Err(std::io::ErrorKind::TimedOut.into());
            }
        }
        Ok(serde_json::from_slice(&line)?)
    }

    fn post_mortem(&mut self) -> Outcome {
        // Its pipe closes just before it ends, and killing it then would hide how it ended.
        let ended = (0..200).find_map(|_| {
            self.child.try_wait().ok().flatten().or_else(|| {
                std::thread::sleep(Duration::from_millis(5));
                None
            })
        });
        let mut output = Vec::new();
        _ = self
            .stderr
            .seek(SeekFrom::End(-1000))
            .or_else(|_| self.stderr.seek(SeekFrom::Start(0)))
            .and_then(|_| self.stderr.read_to_end(&mut output));
        let words = system::last_words(&output);
        let how = match ended {
            Some(status) if system::was_killed(status) => {
                "was killed from outside, perhaps by the system for lack of memory".into()
            }
            Some(status) => format!("ended with {status}"),
            None => "sent a reply that cannot be read".into(),
        };
        let ending = if system::mentions_memory(&words) {
            Ending::OutOfMemory
        } else {
            Ending::Crashed
        };
        Outcome::ended(
            ending,
            format!(
                "the worker {how}{}{words}",
                if words.is_empty() { "" } else { ": " }
            ),
        )
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
