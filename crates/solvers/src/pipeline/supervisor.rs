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

use super::findings::Outcome;
use super::request::Request;
use super::solve::{GRACE, solve};
use super::threads::on_threads;

const TICK: Duration = Duration::from_millis(25);
/// A solve is given up this share of the limit after it, and three times [`GRACE`]. With the time to print a large
/// answer, that stays within 1.1 times the limit and a second.
const OVERRUN: f64 = 0.07;

/// How far a solve has come.
pub struct Progress<'a> {
    pub stage: &'static str,
    pub elapsed: Duration,
    /// The checked answer so far.
    pub so_far: Option<&'a Outcome>,
}

enum News {
    Stage(&'static str, Outcome),
    End(Result<Outcome>),
}

/// Solves on this many threads, and calls `show` many times a second. Also returns whether the solve was given up, and
/// so may still be running.
pub fn supervise(
    instance: Arc<Instance>,
    request: &Request,
    deadline: &Deadline,
    threads: Option<usize>,
    mut show: impl FnMut(Progress),
) -> Result<(Outcome, bool)> {
    let (started, (sender, news)) = (Instant::now(), mpsc::channel());
    let overrun = deadline.remaining().unwrap_or_default().mul_f64(OVERRUN);
    let give_up = deadline.extended(2 * GRACE).extended(GRACE + overrun);
    let (request, deadline) = (request.clone(), deadline.clone());
    let work = move || {
        let listener =
            |stage, so_far: &dyn Fn() -> Outcome| _ = sender.send(News::Stage(stage, so_far()));
        let ending = on_threads(threads, || solve(&instance, &request, &deadline, &listener));
        _ = sender.send(News::End(ending));
    };
    std::thread::Builder::new()
        .spawn(work)
        .map_err(|error| Error::Failed(format!("cannot start threads: {error}")))?;
    let (mut stage, mut so_far) = ("quick set", None);
    loop {
        match news.recv_timeout(TICK) {
            Ok(News::End(ending)) => return Ok((ending?, false)),
            Ok(News::Stage(name, outcome)) => (stage, so_far) = (name, Some(outcome)),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Error::Failed(format!("the stage '{stage}' panicked")));
            }
            Err(RecvTimeoutError::Timeout) => {
                if let Some(outcome) = so_far.take_if(|_| give_up.passed()) {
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
