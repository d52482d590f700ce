//! The public interface. Everything that `lib.rs` exports from here must keep working.

#[cfg(feature = "cli")]
pub mod experiment;
pub mod file;
pub mod options;
pub mod problem;
pub mod registry;
pub mod solution;
