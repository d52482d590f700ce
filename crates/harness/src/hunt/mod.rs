//! The search for the instances on which a method does worst.
//!
//! A *candidate* is an instance in a form that is easy to edit. `evaluate` gives it a ratio, and checks all that the
//! ratio rests on. A `chain` edits a candidate again and again by random `moves`, and keeps the edits that lower the
//! ratio little or not at all. `search` runs chains on every core. At the end, `shrink` takes away what the ratio does
//! not need.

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
