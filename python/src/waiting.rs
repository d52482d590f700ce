//! Long work without the interpreter's lock, and Ctrl-C.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use taustar_model::failure::{Failure, Fallible};
use taustar_system::skip_destructors_at_exit;

use crate::raise;

const TICK: Duration = Duration::from_millis(25);
/// How long interrupted work is waited for.
const PATIENCE: Duration = Duration::from_secs(1);
const STACK_BYTES: usize = 16 << 20;

/// Does the work on a thread of its own. A signal sets the work's flag, and its exception is raised.
pub fn interruptible<T: Send + 'static>(
    python: Python,
    work: impl FnOnce(Arc<AtomicBool>) -> Fallible<T> + Send + 'static,
) -> PyResult<T> {
    let (interrupt, (sender, ending)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let flag = interrupt.clone();
    std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || _ = sender.send(work(flag)))?;
    python.detach(move || {
        loop {
            match ending.recv_timeout(TICK) {
                Ok(answer) => return answer.map_err(raise),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(raise(Failure::Broken("taustar panicked".into())));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(signal) = Python::attach(|python| python.check_signals()) {
                interrupt.store(true, Ordering::Relaxed);
                if ending.recv_timeout(PATIENCE).is_err() {
                    skip_destructors_at_exit();
                }
                return Err(signal);
            }
        }
    })
}

static CALLS_IN_PYTHON: AtomicUsize = AtomicUsize::new(0);
static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// Calls Python from a thread of ours; nothing if Python is about to exit.
pub fn call_python<T>(call: impl FnOnce(Python) -> T) -> Option<T> {
    CALLS_IN_PYTHON.fetch_add(1, Ordering::SeqCst);
    let answer = if IS_EXITING.load(Ordering::SeqCst) {
        None
    } else {
        Python::try_attach(call)
    };
    CALLS_IN_PYTHON.fetch_sub(1, Ordering::SeqCst);
    answer
}

/// For `atexit`. Python aborts if a call that was interrupted returns while it is shutting down.
#[pyfunction]
pub fn await_calls(python: Python) {
    IS_EXITING.store(true, Ordering::SeqCst);
    let start = Instant::now();
    python.detach(|| {
        while CALLS_IN_PYTHON.load(Ordering::SeqCst) > 0 && start.elapsed() < 5 * PATIENCE {
            std::thread::sleep(TICK);
        }
    });
}
