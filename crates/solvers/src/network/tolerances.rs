//! Every tolerance of the fractional solvers, with its reason.
//!
//! None of them can make a result wrong, since the checker has the last word, with its own
//! relative tolerance of 1e-9. A bad value would cost time, or end in a rejected answer.
//! Lengths are on the scale on which a cycle must have length 1.

// The certified gap

/// A solver aims this far below the gap that it is asked for, so that the checker's own sums find
/// the gap met. It is also the least gap that a solver aims at: a tenth of the checker's tolerance.
pub const GAP_MARGIN: f64 = 1e-10;

/// The exact `lp` accepts the interior point method's answer at this gap, which is half of the
/// gap at which two bounds count as τ*.
pub const INTERIOR_GAP: f64 = 5e-7;

// HiGHS

/// How far HiGHS may leave a row short: the checker's tolerance.
pub const PRIMAL_FEASIBILITY: f64 = 1e-9;

/// How far HiGHS may overload an element, where a unit of weight costs up to 8,192.
pub const DUAL_FEASIBILITY: f64 = 1e-8;

/// The relative gap at which the interior point method stops, when τ* itself is wanted.
pub const INTERIOR_OPTIMALITY: f64 = 1e-9;

/// Both feasibility tolerances in branch and bound. This is HiGHS's default.
pub const INTEGER_FEASIBILITY: f64 = 1e-7;

/// The least tolerance that HiGHS accepts.
pub const FINEST_TOLERANCE: f64 = 1e-10;

/// The exact `lp` adds a row for a cycle shorter than this. It lies well below what
/// [`PRIMAL_FEASIBILITY`] lets a row be, so a cycle that has its row is not found again.
pub const VIOLATED_BELOW: f64 = 1.0 - 2e-8;

/// The interior point method leaves lengths of about 1e-10 where it means 0. Those under this
/// are set to 0.
pub const INTERIOR_NOISE: f64 = 2e-8;

/// The objective has risen when it has grown by this share. Less could be HiGHS's own error.
pub const OBJECTIVE_PROGRESS: f64 = 1e-7;

/// A dual value of `lp-compact` under this is rounding error, and carries no cycle.
pub const NEGLIGIBLE_FLOW: f64 = 1e-13;

// Rounding error in our own sums

/// A generous bound on the rounding error in a cycle's length, or in another sum near 1.
pub const ROUNDING_ERROR: f64 = 1e-12;

/// The repair looks for cycles shorter than this. It is just under 1, so that rounding error
/// cannot make a repaired cycle look short again.
pub const REPAIRED: f64 = 1.0 - ROUNDING_ERROR;

/// Lengths are divided by their girth only if it is at least this. The search overstates a cycle by
/// about 1e-18 for each arc, so a far smaller girth may really be 0.
pub const LEAST_GIRTH: f64 = 1e-6;

/// A relative difference under this is not worth acting on: the checker's tolerance.
pub const NEGLIGIBLE_SHARE: f64 = 1e-9;

/// A cover that a user printed with four digits is feasible to about this, and is then scaled up.
/// A shorter cycle is a mistake.
pub const SHORTEST_GIVEN_CYCLE: f64 = 0.999;
