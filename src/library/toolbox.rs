//! A registry as the harness needs it, and the worker processes that serve its methods.

use std::sync::atomic::{AtomicBool, Ordering};

use taustar_harness::{Toolbox, serve};
use taustar_model::error::{Error, Result};
use taustar_model::failure::{Fallible, notice};

use super::registry::Registry;

/// Whether this program would serve if it were started as a worker.
static SERVES: AtomicBool = AtomicBool::new(false);

impl Registry {
    /// Call this first in `main`, if the program runs an [`Experiment`](crate::Experiment).
    ///
    /// An experiment makes its calls in worker processes, each of which is this program started
    /// again. In a worker, this serves those calls with the registry's methods, and never returns.
    /// Otherwise it returns at once.
    pub fn serve_if_worker(&self) {
        SERVES.store(true, Ordering::Relaxed);
        if !taustar_system::is_worker() {
            return;
        }
        if let Err(failure) = self.serve() {
            notice(failure);
            std::process::exit(1);
        }
        std::process::exit(0);
    }

    pub(crate) fn serve(&self) -> Fallible {
        serve(&self.toolbox()?)
    }

    pub(crate) fn toolbox(&self) -> Result<Toolbox> {
        self.confirm_names()?;
        Ok(Toolbox {
            methods: self.methods.clone(),
            families: self.families.clone(),
            commit: option_env!("TAUSTAR_COMMIT"),
        })
    }
}

pub(crate) fn confirm_workers_can_start() -> Result<()> {
    if SERVES.load(Ordering::Relaxed) {
        return Ok(());
    }
    Err(Error::Invalid(
        "call Registry::serve_if_worker first in main, so that workers can start".into(),
    ))
}
