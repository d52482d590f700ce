//! Each job, once: a typed request in, a typed result out. The command and Python only translate.
//!
//! What `lib.rs` exports by name must keep working. The rest is for those two fronts alone.

pub mod certificate;
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod event;
pub mod file;
pub mod options;
pub mod problem;
pub mod registry;
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod request;
pub mod solution;
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod solve;
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod verify;

#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod answer;
#[cfg(feature = "cli")]
pub mod draw;
#[cfg(feature = "cli")]
pub mod experiment;
#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod generate;
#[cfg(feature = "cli")]
pub mod hunt;
#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod input;
#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "most of it is for the fronts")]
pub mod job;
#[cfg(feature = "cli")]
pub mod reduce;
#[cfg(feature = "cli")]
pub mod toolbox;
