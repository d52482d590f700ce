//! The forms in which both fronts hand an answer over.

mod json;
mod listing;
mod reading;
mod summary;
mod words;

use std::io::Write;

use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Scope};
use taustar_model::method::Rounding;
use taustar_model::named;

pub use self::json::write_json;
pub use self::reading::{describe_reading, reading_as_json};
pub use self::words::infeasibility;
use super::options::Options;
use super::solve::Solved;

named! {
    /// What `solve` prints.
    pub enum Output ("output") {
        Summary = "summary": "A few lines for people.",
        Json = "json": "The result as JSON.",
        Set = "set": "The set alone, an element per line.",
        Remaining = "remaining": "The graph without the set, as an edge list.",
        Order = "order": "The remaining vertices in topological order; where that leaves a choice, in the file's.",
        Cycles = "cycles": "For each element of the set, a short cycle that it alone breaks.",
        Dot = "dot": "The graph in DOT, with the set highlighted.",
    }
}

impl Output {
    /// Such an output is empty if the instance is infeasible.
    pub fn needs_a_set(self) -> bool {
        !matches!(self, Self::Summary | Self::Json)
    }

    /// Asked before the solve, which may be long.
    pub fn confirm_possible(self, instance: &Instance, options: &Options) -> Fallible {
        let cause = if self.needs_a_set() && options.rounding == Some(Rounding::None) {
            "needs a set, and --rounding none gives none"
        } else if self == Self::Order && instance.scope != Scope::All {
            "needs all cycles to count, or some are left"
        } else {
            return Ok(());
        };
        Err(Failure::Input(format!("--output {self} {cause}")))
    }
}

impl Solved {
    /// Writes what `solve --output` prints.
    pub fn write(&self, output: Output, out: &mut dyn Write) -> Fallible {
        let labelled = &self.labelled;
        let set = self.outcome.best.as_ref().map(|best| &best.set);
        match (output, set) {
            (Output::Json, _) => write_json(out, &json::result(self))?,
            (Output::Summary, _) => summary::write(self, out)?,
            (_, None) => {}
            (Output::Set, Some(set)) => listing::set(labelled, set, out)?,
            (Output::Remaining, Some(set)) => listing::remaining(labelled, set, out)?,
            (Output::Order, Some(set)) => listing::order(labelled, set, out)?,
            (Output::Cycles, Some(set)) => listing::cycles(labelled, set, out)?,
            (Output::Dot, Some(set)) => listing::dot(labelled, set, out)?,
        }
        Ok(())
    }

    /// The JSON result without the set.
    pub fn details(&self) -> serde_json::Value {
        json::without_the_set(self)
    }
}
