//! The stages of a solve, and one instance's way through all of them: relax, round, improve, prove.

mod audit;
mod solve;
mod stages;
mod threads;

pub use solve::{Outcome, Request, solve};
pub use stages::{Ask, Bounds, Checked, Cuts, EXACT_GAP, Stages};
pub use threads::on_threads;
