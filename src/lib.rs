//! Feedback sets and multicuts in directed graphs, with checked evidence.
//!
//! The methods are those of Even, Naor, Schieber and Sudan, "Approximating Minimum Feedback Sets
//! and Multi-Cuts in Directed Graphs", and some beyond it. State a [`Problem`] on a petgraph
//! graph, choose [`Options`], and solve. A [`Solution`] holds a set, a cover and a packing, and a
//! checker that shares no search code with the solvers has confirmed all three.
//!
//! ```
//! use petgraph::graph::{DiGraph, EdgeIndex};
//! use taustar::{Options, Problem, Status};
//!
//! let graph = DiGraph::<(), f64>::from_edges([(0, 1, 10.0), (1, 2, 1.0), (2, 0, 10.0)]);
//! let problem = Problem::fes(&graph, |arc| *arc.weight())?;
//! let solution = problem.solve(&Options::default())?;
//!
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(solution.set, Some(vec![EdgeIndex::new(1)]));
//! assert_eq!(problem.check_packing(&solution.fractional.unwrap().packing)?, 1.0);
//! assert!(problem.check_set(&[]).is_err());
//! # Ok::<(), taustar::Error>(())
//! ```
//!
//! The default feature `cli` builds the `taustar` command. Without it, the library needs neither
//! Polars, plotters nor clap.

#![warn(missing_docs)]
// Baselines, claims and names serve the command alone.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod baseline;
mod check;
mod claim;
mod covering;
mod deadline;
mod error;
mod exact;
mod fractional;
mod improve;
mod instance;
mod kernel;
mod method;
mod network;
mod numeric;
mod padded;
mod rounding;
mod solve;

#[cfg(feature = "cli")]
mod certificate;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod digits;
#[cfg(feature = "cli")]
mod failure;
#[cfg(feature = "cli")]
mod files;
#[cfg(feature = "cli")]
mod formats;
#[cfg(feature = "cli")]
mod harness;
#[cfg(feature = "cli")]
mod report;

#[cfg(test)]
mod testing;

pub use error::Error;
pub use instance::problem::{Element, Problem, Reduction};
pub use method::{BoundSource, Fractional, Improve, Rounding, Status};
pub use petgraph;
pub use solve::{FractionalSolution, Options, RoundingOutcome, Solution};

/// The entry point of the `taustar` binary; no part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as run_command;
