//! The methods, and the pipeline that runs them.
//!
//! | Module | Job |
//! |---|---|
//! | [`network`] | the one internal form of every problem, and the search for short cycles |
//! | [`method`] | the traits that a rounding, a fractional solver and a baseline implement |
//! | `paper` | the paper's methods, a file for each figure or section |
//! | `relax`, `round`, `baseline` | the solvers, roundings and baselines that are not the paper's |
//! | `kernel`, [`improve`], `exact` | reduction rules, local search, and the integer optimum |
//! | `quick` | a set and a packing for when time is short |
//! | [`remainder`] | what is left without a set: its order, and why each element had to go |
//! | [`registry`] | names for the methods |
//! | [`pipeline`] | the stages of a solve. Each is timed, and checked before it returns. |

mod baseline;
mod exact;
pub mod improve;
mod kernel;
pub mod method;
pub mod network;
mod paper;
pub mod pipeline;
mod quick;
pub mod registry;
mod relax;
pub mod remainder;
mod round;

#[cfg(test)]
mod tests;

pub use network::covering::highs_version;
pub use relax::given::GivenCover;
