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
//! | To | Use |
//! |---|---|
//! | read a graph file | [`GraphFile`] |
//! | generate a family's graph | [`generators`] |
//! | round a cover of your own | [`Problem::round`] |
//! | prune or search a set of your own | [`Problem::improve`] |
//! | add a rounding, a solver, a baseline or a family | [`RoundingMethod`], [`Registry`], and `main_with` |
//! | run an experiment, and get its table | `Experiment` |
//!
//! The default feature `cli` adds the command and experiments. Without it, the library needs neither Polars, plotters
//! nor clap.

#![warn(missing_docs)]

#[cfg(feature = "cli")]
#[allow(missing_docs, reason = "only `main_with` is public interface")]
mod cli;
mod library;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::embedded;
#[cfg(feature = "cli")]
pub use cli::main_with;
#[cfg(feature = "cli")]
pub use library::experiment::{Experiment, Results};
pub use library::file::{GraphFile, ReadOptions};
pub use library::options::Options;
pub use library::problem::{Element, Problem, Reduction};
pub use library::registry::Registry;
pub use library::solution::{FractionalSolution, RoundingOutcome, Solution};
pub use petgraph;
pub use taustar_generators as generators;
pub use taustar_model::error::Error;
pub use taustar_model::instance::Kind as ProblemKind;
pub use taustar_model::method::{BoundSource, Fractional, Improve, Rounding, SetSource, Status};
pub use taustar_solvers::method::{
    BaselineMethod, FractionalInput, FractionalMethod, Method, Relaxation, Rounded, RoundingInput,
    RoundingMethod, Task,
};

#[cfg(all(doctest, feature = "cli"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;

/// The command with the built-in methods alone.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command() -> std::process::ExitCode {
    main_with(Registry::default())
}
