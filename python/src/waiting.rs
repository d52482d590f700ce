//! Long work without the interpreter's lock, and Ctrl-C.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Once};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use taustar_model::failure::{Failure, Fallible};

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

/// For when a thread may still be at work: an ordinary exit would destroy HiGHS's statics under its feet.
/// Python has finished its own work by the time the handler runs.
pub fn skip_destructors_at_exit() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        {
            unsafe extern "C" {
                fn on_exit(
                    handler: extern "C" fn(i32, *mut libc::c_void),
                    argument: *mut libc::c_void,
                ) -> i32;
            }
            extern "C" fn end(status: i32, _: *mut libc::c_void) {
                // SAFETY: a null stream stands for all, and ending at once is the point.
                unsafe {
                    libc::fflush(std::ptr::null_mut());
                    libc::_exit(status)
                }
            }
            // SAFETY: the handler ignores its argument.
            unsafe { on_exit(end, std::ptr::null_mut()) };
        }
    });
}
