//! The stages of a solve, and one instance's way through all of them: relax, round, improve, prove.
//!
//! `solve.rs` has the order of the stages, and `schedule.rs` shares a time limit out among them. `stages.rs` and
//! `relaxation.rs` run one stage each and check its answer; experiments and hunts call those directly.

mod best_so_far;
mod cut_observers;
mod outcome;
mod relaxation;
mod renewable;
mod request;
mod schedule;
mod solve;
mod stages;
mod supervisor;
mod threads;

pub use outcome::Outcome;
pub use relaxation::{Bounds, RelaxSettings};
pub use request::Request;
pub use solve::solve;
pub use stages::{Checked, Cuts, Stages};
pub use supervisor::{Progress, supervise};
pub use taustar_model::numeric::EXACT_GAP;
pub use threads::on_threads;
