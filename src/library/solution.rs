//! What a solve returns.

use std::sync::Arc;

use petgraph::graph::EdgeIndex;

use taustar_model::fraction::{ExactCycle, Fraction, Fractions};
use taustar_model::method::{BoundSource, Fractional, Improve, Rounding, SetSource, Status};

use taustar_model::numeric::ratio;

use super::certificate::Certificate;
use super::solve::Solved;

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
    /// The set as it was rounded, before it was improved; absent if time ran out first, or if a baseline made it.
    pub rounding: Option<RoundingOutcome>,
    /// The improvement that was applied.
    pub improve: Improve,
    /// If the problem is infeasible, the arcs of a cycle that counts and cannot be cut.
    pub witness: Option<Vec<EdgeIndex>>,
    /// Wall time, checks included.
    pub seconds: f64,
    /// The claims that this solve violated, in words: the paper's, or a bound that a method stated.
    pub violations: Vec<String>,
    /// The stage that the set comes from.
    pub set_source: Option<SetSource>,
    /// τ*, if it is known as a fraction or if its bounds meet.
    pub tau_star: Option<f64>,
    /// The relaxation in exact arithmetic, if [`Options::fractions`](crate::Options) asked for it.
    pub exact_fractional: Option<ExactFractional<Id>>,
    /// Why fractions or a proof that were asked for are not there.
    pub warnings: Vec<String>,
    pub(crate) solved: Arc<Solved>,
}

/// Bounds on τ*, each with its certificate. If the solver was cut short, they are the best that any stage found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FractionalSolution<Id> {
    /// The solver.
    pub method: Fractional,
    /// Its name, which also tells the solvers apart that are [`Fractional::Other`].
    pub name: &'static str,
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

/// τ* as a fraction, with a cover and a packing of just that value. All are confirmed in exact arithmetic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExactFractional<Id> {
    /// The optimum of the relaxation.
    pub tau_star: Fraction,
    /// The elements of positive length.
    pub cover: Vec<(Id, Fraction)>,
    /// Cycles, as their arcs in order, with their values.
    pub packing: Vec<(Vec<EdgeIndex>, Fraction)>,
}

impl<Id: From<u32>> ExactFractional<Id> {
    fn new(fractions: &Fractions) -> Self {
        let lengths = (0..).map(Id::from).zip(fractions.cover.iter().cloned());
        let packed = |cycle: &ExactCycle| (edges(&cycle.arcs), cycle.value.clone());
        Self {
            tau_star: fractions.tau_star.clone(),
            cover: lengths
                .filter(|(_, length)| *length > Fraction::default())
                .collect(),
            packing: fractions.packing.iter().map(packed).collect(),
        }
    }
}

fn edges(arcs: &[u32]) -> Vec<EdgeIndex> {
    arcs.iter().copied().map(EdgeIndex::from).collect()
}

/// What a rounding achieved, and what the paper promises.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RoundingOutcome {
    /// The rounding.
    pub method: Rounding,
    /// Its name, which also tells the roundings apart that are [`Rounding::Other`].
    pub name: &'static str,
    /// The weight of its set.
    pub cost: f64,
    /// Its guarantee for this cover; infinite if it has none.
    pub bound: f64,
    /// Its wall time, without the check.
    pub seconds: f64,
}

impl<Id> Solution<Id> {
    /// The evidence as the solve found it, to save and to check again.
    pub fn certificate(&self) -> Certificate {
        self.solved.certificate()
    }

    /// Cost ÷ the lower bound on the optimum: at most how far the set is from a cheapest one. 1 if both are 0.
    pub fn ratio_to_lower_bound(&self) -> Option<f64> {
        ratio(self.cost?, self.lower_bound?)
    }

    /// Cost ÷ τ*, which the paper's theorems bound and an experiment's tables show. 1 if both are 0.
    pub fn ratio_to_tau_star(&self) -> Option<f64> {
        ratio(self.cost?, self.tau_star?)
    }

    /// The same as [`Self::ratio_to_lower_bound`].
    pub fn ratio(&self) -> Option<f64> {
        self.ratio_to_lower_bound()
    }
}

impl<Id: From<u32>> Solution<Id> {
    pub(crate) fn new(solved: Solved) -> Self {
        let Solved {
            request, outcome, ..
        } = &solved;
        let fractional = outcome.bounds.as_ref().map(|bounds| FractionalSolution {
            method: request.solver.name().parse().unwrap_or(Fractional::Other),
            name: request.solver.name(),
            epsilon: bounds.epsilon,
            lower: bounds.lower,
            upper: bounds.upper,
            cover: (0..)
                .zip(&bounds.cover)
                .filter(|&(_, &x)| x > 0.0)
                .map(|(element, &x)| (Id::from(element), x))
                .collect(),
            packing: bounds
                .packing
                .iter()
                .map(|cycle| (edges(&cycle.arcs), cycle.value))
                .collect(),
            iterations: bounds.iterations,
            seconds: bounds.seconds,
        });
        let rounding =
            outcome
                .rounded
                .as_ref()
                .zip(request.rounding.as_ref())
                .map(|(rounded, method)| RoundingOutcome {
                    method: method.name().parse().unwrap_or(Rounding::Other),
                    name: method.name(),
                    cost: rounded.cost,
                    bound: rounded.bound.unwrap_or(f64::INFINITY),
                    seconds: rounded.seconds,
                });
        Self {
            status: outcome.status,
            violations: outcome.violations(),
            set_source: outcome.set_source,
            cost: outcome.best.as_ref().map(|best| best.cost),
            set: outcome
                .best
                .as_ref()
                .map(|best| best.set.iter().copied().map(Id::from).collect()),
            lower_bound: outcome.lower_bound.map(|(bound, _)| bound),
            lower_bound_source: outcome.lower_bound.map(|(_, source)| source),
            fractional,
            rounding,
            improve: request.improve,
            witness: outcome.witness.as_deref().map(edges),
            seconds: solved.seconds,
            tau_star: outcome.tau_star(),
            exact_fractional: outcome.fractions.as_ref().map(ExactFractional::new),
            warnings: outcome.warnings.clone(),
            solved: Arc::new(solved),
        }
    }
}
