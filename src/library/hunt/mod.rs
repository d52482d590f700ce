//! The job `hunt`: searches for the small instance on which a method does worst.

mod among;
mod confirm;
mod folder;
mod request;
mod search;
mod worst;

pub(crate) use self::among::progress;
pub(crate) use self::request::Caller;
pub use self::request::Hunt;
pub use self::worst::{InList, Worst};
use super::event::{Event, Listener, keeping_warnings};
use super::registry::Registry;
use taustar_model::error::Result;
use taustar_model::failure::Fallible;

impl Hunt {
    /// Searches, or goes on with the hunt in the folder, and saves the worst instance there with
    /// its certificate and its drawings.
    pub fn run(&self, registry: &Registry) -> Result<Worst> {
        let mut warnings = Vec::new();
        let mut worst = search(self, registry, &mut keeping_warnings(&mut warnings))?;
        worst.warnings = warnings;
        Ok(worst)
    }
}

/// Among all instances, among those of a list, or in the one that is to be measured.
pub fn search(hunt: &Hunt, registry: &Registry, listener: Listener) -> Fallible<Worst> {
    let evaluator = hunt.evaluator(registry)?;
    let worst = match (&hunt.measure, &hunt.among) {
        (Some(file), _) => return search::measure(hunt, &evaluator, file, listener),
        (None, Some(list)) => among::run(hunt, &evaluator, list, listener)?,
        (None, None) => search::run(hunt, &evaluator, listener)?,
    };
    if let Some(note) = worst.note_on_repeats(evaluator.plan.repeats) {
        listener(Event::Note(note.into()));
    }
    Ok(worst)
}
