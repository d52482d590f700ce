//! What a solve returns.

use petgraph::graph::EdgeIndex;

use crate::method::{BoundSource, Fractional, Improve, Rounding, Status};

/// A checked answer with its evidence. `Id` is the type of the things removed.
/// What is not known is `None`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<Id> {
    /// How the solve ended.
    pub status: Status,
    /// The elements to remove, in rising order.
    pub set: Option<Vec<Id>>,
    /// The weight of the set.
    pub cost: Option<f64>,
    /// The best lower bound on the integer optimum.
    pub lower_bound: Option<f64>,
    /// Where that bound comes from.
    pub lower_bound_source: Option<BoundSource>,
    /// The relaxation; absent if the problem is infeasible.
    pub fractional: Option<FractionalSolution<Id>>,
    /// The set as it was rounded, before it was improved.
    pub rounding: Option<RoundingOutcome>,
    /// The improvement that was applied.
    pub improve: Improve,
    /// If the problem is infeasible, the arcs of a cycle that counts and cannot be cut.
    pub witness: Option<Vec<EdgeIndex>>,
    /// Wall time, checks included.
    pub seconds: f64,
    pub(crate) improve_seconds: f64,
    pub(crate) root_order: Vec<u32>,
    pub(crate) claims: Vec<crate::claim::Evaluation>,
}

/// Bounds on τ*, each with its certificate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FractionalSolution<Id> {
    /// The solver.
    pub method: Fractional,
    /// Its ε, unless it is exact.
    pub epsilon: Option<f64>,
    /// The value of the packing: at most τ*.
    pub lower: f64,
    /// The weight of the cover: at least τ*.
    pub upper: f64,
    /// The elements of positive length. Every cycle that counts has length at least 1.
    pub cover: Vec<(Id, f64)>,
    /// Cycles, as their arcs in order, with values that overload no element.
    pub packing: Vec<(Vec<EdgeIndex>, f64)>,
    /// The solver's own count of its steps.
    pub iterations: u64,
    /// The solver's wall time, without the checks.
    pub seconds: f64,
}

/// What a rounding achieved, and what the paper promises.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RoundingOutcome {
    /// The rounding.
    pub method: Rounding,
    /// The weight of its set.
    pub cost: f64,
    /// Its guarantee for this cover.
    pub bound: f64,
    /// Its wall time, without the check.
    pub seconds: f64,
}

impl<Id> Solution<Id> {
    /// Cost ÷ lower bound; 1 if both are 0.
    pub fn ratio(&self) -> Option<f64> {
        crate::numeric::ratio(self.cost?, self.lower_bound?)
    }
}
