//! How a solve's time limit is shared out among its stages.
//!
//! Every share is of the time that is left when the stage starts, so what one stage does not use goes to the next.
//!
//! | Stage | Its time |
//! |---|---|
//! | quick set | what it needs, which is about that of a sort |
//! | quick packing | up to 30% |
//! | τ* as a fraction, on request | up to 50% |
//! | a baseline, in the place of the rounding | up to 60%; all of it if no search or proof follows |
//! | relaxation, rounding | 15%, and up to 60% while the lower bound keeps rising. All of it if no search or proof follows. |
//! | search | the rest, but for the time to check its set |
//! | second relaxation | only if the first was cut short and the search has stopped gaining: 60%, and up to 90% |
//! | proof | the rest. The search before it does only its standard amount of work. |
//! | a proof that can be checked, on request | what the first proof has left |
//!
//! Without a limit, every deadline made here is the interrupt alone.

use std::time::Duration;

use taustar_model::deadline::Deadline;

use super::renewable::RenewableDeadline;

/// Steps that give nothing unless they finish may run this long past the limit. A small graph needs no more for all.
const GRACE: Duration = Duration::from_millis(200);
const QUICK_PACKING_SHARE: f64 = 0.3;
const FRACTIONS_SHARE: f64 = 0.5;
/// A solver's first round takes at least this many times as long as the quick set and the quick packing, on random
/// graphs and on web graphs. Repairing a cover takes about as long, and so does checking it.
const PASS_PER_QUICK: u32 = 3;
/// A solver is of use only if two rounds, a repair and a check fit into its turn.
const LEAST_PASSES: u32 = 4;
/// A second relaxation starts afresh, so it needs this many times the first one's time to get further.
const SECOND_TURN_GROWTH: u32 = 3;
/// A solve is abandoned this share of the limit after it, and three times [`GRACE`]. With the time to print a large
/// answer, that stays within 1.1 times the limit and a second.
const OVERRUN: f64 = 0.07;

/// The shares of the time left that a relaxation starts with, and that it can reach by raising its bound.
#[derive(Clone, Copy)]
pub struct Turn {
    initial: f64,
    most: f64,
}

impl Turn {
    /// If neither a search nor a proof follows.
    pub const ONLY: Self = Self {
        initial: 1.0,
        most: 1.0,
    };
    pub const FIRST: Self = Self {
        initial: 0.15,
        most: 0.6,
    };
    pub const SECOND: Self = Self {
        initial: 0.6,
        most: 0.9,
    };
}

/// When each step of a relaxation must end, in the order in which they run.
pub struct RelaxationDeadlines {
    pub solver: RenewableDeadline,
    /// Making the solver's last lengths a cover. It moves with the solver's deadline.
    pub repair: Deadline,
    pub check: Deadline,
}

/// The limit, and what the first steps have shown of how long things take on this instance.
pub struct Schedule<'a> {
    limit: &'a Deadline,
    set_check_time: Duration,
    /// A guess at one pass of searches over the graph.
    pass_time: Duration,
    quick_packing_finished: bool,
}

impl<'a> Schedule<'a> {
    pub fn new(limit: &'a Deadline, set_check_time: Duration) -> Self {
        Self {
            limit,
            set_check_time,
            pass_time: Duration::ZERO,
            quick_packing_finished: true,
        }
    }

    pub fn is_over(&self) -> bool {
        self.limit.passed()
    }

    /// Nothing if there is no limit, since the solver is then sure to find a bound of its own.
    pub fn quick_packing(&self) -> Option<Deadline> {
        self.limit.remaining()?;
        Some(self.limit.share(QUICK_PACKING_SHARE).extended(GRACE / 10))
    }

    /// Notes how long the quick set and the quick packing took together.
    pub fn record_quick_stages(&mut self, time: Duration, packing_finished: bool) {
        self.pass_time = PASS_PER_QUICK * time;
        self.quick_packing_finished = packing_finished;
    }

    pub fn fractions(&self) -> Deadline {
        self.limit.share(FRACTIONS_SHARE).extended(GRACE)
    }

    /// Whether the graph is so small that a pass over it costs no time worth saving.
    pub fn passes_are_cheap(&self) -> bool {
        self.pass_time < GRACE
    }

    /// Whether a solver is likely to get anywhere in a first turn that started now.
    pub fn relaxation_fits(&self) -> bool {
        let Some(left) = self.limit.remaining() else {
            return true;
        };
        let passes_fit = LEAST_PASSES * self.pass_time < left.mul_f64(Turn::FIRST.most);
        self.passes_are_cheap() || self.quick_packing_finished && passes_fit
    }

    /// Whether a second relaxation could get further than the first, which took this long.
    pub fn second_relaxation_fits(&self, first_time: Duration) -> bool {
        let left = self.search().remaining();
        left.is_some_and(|left| left > SECOND_TURN_GROWTH * first_time)
    }

    /// For a relaxation that starts from this lower bound, while the best set has this cost.
    pub fn relaxation(&self, turn: Turn, lower: f64, cost: f64) -> RelaxationDeadlines {
        let end_of_turn = self.limit.share(turn.most);
        // A pass each to repair the cover and to check it, but the solver keeps two thirds of the turn.
        let turn_time = end_of_turn.remaining().unwrap_or_default();
        let reserve = (2 * self.pass_time).min(turn_time / 3);
        let latest = end_of_turn.earlier_by(reserve);
        let solver = RenewableDeadline::new(&latest, turn.initial / turn.most, lower, cost);
        RelaxationDeadlines {
            repair: solver.deadline.extended(reserve / 2 + GRACE / 2),
            check: end_of_turn.extended(GRACE),
            solver,
        }
    }

    /// For a rounding or a baseline.
    pub fn first_set(&self, turn: Turn) -> Deadline {
        self.limit.share(turn.most).extended(GRACE)
    }

    /// For the local search and for the proof. It leaves twice the time that checking the quick set took.
    pub fn search(&self) -> Deadline {
        self.limit.earlier_by(2 * self.set_check_time)
    }

    pub fn pruning(&self) -> Deadline {
        self.search().extended(GRACE)
    }
}

/// When the caller stops waiting for a solve that overruns this limit.
pub fn abandon_at(limit: &Deadline) -> Deadline {
    let overrun = limit.remaining().unwrap_or_default().mul_f64(OVERRUN);
    // In two steps, since one extension puts an interrupt off by at most twice the grace.
    limit.extended(2 * GRACE).extended(GRACE + overrun)
}
