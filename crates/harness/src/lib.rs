//! Runs experiments, and the [`hunt`] for worst cases.
//!
//! [`load_experiment`] turns a TOML file into a plan. A [`Schedule`] finds the calls that have no record yet, and makes
//! them in worker processes, so that a hang, a crash or running out of memory costs one call. A worker is the running
//! program started again, which is how it finds a user's own methods; [`serve`] is its inside.

mod blueprint;
mod built_in;
mod execute;
mod experiment;
mod external;
mod facts;
mod files;
mod grid;
pub mod hunt;
mod instances;
mod lane;
mod limits;
mod located;
mod methods;
mod process_tree;
mod published;
mod reductions;
mod schedule;
mod session;
pub mod slurm;
mod toolbox;
mod views;
mod worker;

pub use built_in::built_in_experiments;
pub use execute::serve;
pub use experiment::{Context, load as load_experiment, load_text, presentation};
pub use schedule::{Remarks, Schedule, Selection};
pub use toolbox::Toolbox;

use taustar_system as system;
