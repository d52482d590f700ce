//! The search for the instances on which a method does worst.
//!
//! A `chain` changes a candidate by the `moves`, and keeps what the `evaluate` rates no lower, or not much. The `search`
//! runs chains on every core and saves them. At the end, `shrink` takes away what the ratio does not need.

mod candidate;
mod chain;
mod evaluate;
mod moves;
mod request;
mod search;
mod shrink;

pub use candidate::candidate_of;
pub use evaluate::{Evaluator, Fault, Measure, Rating};
pub use request::{HuntRequest, MAX_VERTICES};
pub use search::{Budget, Hunt, RatedCandidate};
