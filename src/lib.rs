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
//! | save the evidence, and check it again | [`Solution::certificate`], [`Problem::verify`] |
//! | draw a small graph with its answer | `Solution::draw` |
//! | run an experiment, and get its table | `Experiment` |
//! | search for a method's worst case | `Hunt` |
//!
//! The default feature `cli` adds the command, experiments, hunts and drawings. Without it, the library needs neither Polars, plotters
//! nor clap.

#![warn(missing_docs)]

#[cfg(feature = "cli")]
mod cli;
#[cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "the fronts use the rest")
)]
mod library;

/// What the Python package needs beside the public interface. It may change in any release.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::run_to_the_end as command;
    pub use crate::library::{answer, event, generate, input, job, request, solve, verify};
}

#[cfg(feature = "cli")]
pub use cli::main_with;
pub use library::certificate::Certificate;
#[cfg(feature = "cli")]
pub use library::draw::Drawing;
#[cfg(feature = "cli")]
pub use library::experiment::{Experiment, Results};
pub use library::file::{GraphFile, ReadOptions};
#[cfg(feature = "cli")]
pub use library::hunt::{Hunt, InList, Worst};
pub use library::options::Options;
pub use library::problem::{Element, Problem, Reduction};
pub use library::registry::Registry;
pub use library::solution::{ExactFractional, FractionalSolution, RoundingOutcome, Solution};
pub use library::verify::Verdict;
pub use petgraph;
pub use taustar_generators as generators;
pub use taustar_model::error::Error;
pub use taustar_model::fraction::Fraction;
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
