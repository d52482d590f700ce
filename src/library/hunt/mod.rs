//! The job `hunt`: searches for the small instance on which a method does worst.

mod confirm;
mod request;
mod search;
mod worst;

pub use self::request::Hunt;
pub use self::search::{Measured, measure, search};
pub use self::worst::Worst;
use super::event::keeping_warnings;
use super::registry::Registry;
use taustar_model::error::Result;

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
