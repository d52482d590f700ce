//! All that an experiment stores. The harness writes it and the report reads it; neither knows the other.
//!
//! A [`Plan`] is an experiment file with its sweeps expanded: [`Blueprint`]s of instances, and the [`Call`]s to make
//! on each. Every call leaves a [`Record`] in a journal. A [`Folder`] holds the journals and the [`Manifest`], which
//! holds the plan.
//!
//! The serialised forms here are a promise: what a released version wrote must keep opening. Add fields with a default,
//! and put anything else in `migrate`.

mod blueprint;
mod call;
pub mod files;
mod folder;
pub mod hunt;
mod journal;
mod method;
mod migrate;
mod places;
mod plan;
mod record;
mod text;
pub mod view;

pub use blueprint::{Blueprint, Draws, GraphOrigin, PROBLEM_KEYS};
pub use call::{Call, repeat_seed};
pub use folder::{Folder, Manifest};
pub use journal::{Cover, Journal, Records};
pub use method::{External, Maker, MethodName, Parameters, Protocol, Solver};
pub use places::from_here;
pub use plan::{Cluster, Entry, Group, Plan, Shard, published_key};
pub use record::{Ending, Facts, Limits, Measures, Outcome, Provenance, Record, Usage};
pub use taustar_model::evidence::TracePoint;
pub use text::{digest, one_or_many};
