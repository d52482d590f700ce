//! Holds a solve to its deadline even where a step cannot be interrupted, as in parts of HiGHS or a user's method.
//!
//! The solve runs on threads of its own. If it overruns, the caller gets the last checked answer, and those threads end
//! by themselves when the step returns.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::instance::Instance;

use super::outcome::Outcome;
use super::request::Request;
use super::schedule::abandon_at;
use super::solve::solve;
use super::threads::{on_threads, validate_threads};

const TICK: Duration = Duration::from_millis(25);

/// How far a solve has come.
pub struct Progress<'a> {
    pub stage: &'static str,
    pub elapsed: Duration,
    /// The checked answer so far.
    pub so_far: Option<&'a Outcome>,
}

enum Message {
    Stage(&'static str, Outcome),
    End(Result<Outcome>),
}

/// Solves on this many threads, and calls `show` many times a second. Also returns whether the solve was given up, and
/// so may still be running. A brief solve that nothing can stop runs on the caller's thread instead.
pub fn supervise(
    instance: Arc<Instance>,
    request: &Request,
    deadline: &Deadline,
    threads: Option<usize>,
    mut show: impl FnMut(Progress),
) -> Result<(Outcome, bool)> {
    if !deadline.is_set() && request.is_brief(&instance) {
        validate_threads(threads)?;
        return Ok((solve(&instance, request, deadline, &|_, _| {})?, false));
    }
    let started = Instant::now();
    let (sender, receiver) = mpsc::channel();
    let abandon = abandon_at(deadline);
    let request = request.clone();
    let deadline = deadline.clone();
    let work = move || {
        let listener =
            |stage, so_far: &dyn Fn() -> Outcome| _ = sender.send(Message::Stage(stage, so_far()));
        let ending = on_threads(threads, || solve(&instance, &request, &deadline, &listener));
        _ = sender.send(Message::End(ending));
    };
    std::thread::Builder::new()
        .spawn(work)
        .map_err(|error| Error::Failed(format!("cannot start threads: {error}")))?;
    let mut stage = "quick set";
    let mut so_far = None;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(Message::End(ending)) => return Ok((ending?, false)),
            Ok(Message::Stage(name, outcome)) => (stage, so_far) = (name, Some(outcome)),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Failed(format!("the stage '{stage}' panicked")));
            }
            Err(RecvTimeoutError::Timeout) => {
                if let Some(outcome) = so_far.take_if(|_| abandon.passed()) {
                    return Ok((outcome, true));
                }
            }
        }
        show(Progress {
            stage,
            elapsed: started.elapsed(),
            so_far: so_far.as_ref(),
        });
    }
}
