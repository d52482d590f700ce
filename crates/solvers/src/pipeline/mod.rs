//! The stages of a solve, and one instance's way through all of them: relax, round, improve, prove.

mod audit;
mod findings;
mod relaxation;
mod renewable;
mod request;
mod solve;
mod stages;
mod supervisor;
mod threads;

pub use findings::Outcome;
pub use relaxation::{Bounds, EXACT_GAP, RelaxSettings};
pub use request::Request;
pub use solve::solve;
pub use stages::{Checked, Cuts, Stages};
pub use supervisor::{Progress, supervise};
pub use threads::on_threads;
