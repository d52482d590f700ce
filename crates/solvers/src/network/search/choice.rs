//! Chooses the kernel for each batch of a pass.
//!
//! It counts work, not time, so the same input always leads to the same choices.

use super::distances::LANES;
use super::sweeps::ARCS_PER_LINK;
use crate::network::Component;

/// On fewer nodes either kernel is quick, and balls find more of the shortest cycles.
const LEAST_NODES_TO_SWEEP: usize = 500;
/// Sweeps are not considered until balls take longer than this many would.
const LEAST_SWEEPS: usize = 4;
/// Until they have been tried, one more is expected for each so many arcs in 100 that lead back.
const SWEEPS_PER_PERCENT: usize = 2;
/// Balls are tried again when sweeps have done this many times the work of one.
const SWEEPING_PER_TRIAL: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    Balls,
    Sweeps,
}

pub struct Choice<'a> {
    component: &'a Component,
    may_sweep: bool,
    /// The recent work of one search by balls, and of sweeps with all their lanes.
    per_ball: Option<usize>,
    per_sweep: Option<usize>,
    swept_since_balls: usize,
}

impl<'a> Choice<'a> {
    pub fn new(component: &'a Component) -> Self {
        Self {
            component,
            may_sweep: component.graph.nodes() >= LEAST_NODES_TO_SWEEP,
            per_ball: None,
            per_sweep: None,
            swept_since_balls: 0,
        }
    }

    /// The kernel that is likely to be quicker, for a batch of this many searches.
    pub fn kernel(&self, searches: usize) -> Kernel {
        let by_balls = self.per_ball.unwrap_or(0) * searches.min(LANES);
        let arcs = self.component.graph.ends.len();
        let least = LEAST_SWEEPS * arcs / ARCS_PER_LINK;
        let expected = || {
            let backward = self.component.sweep_order().backward.len();
            least + SWEEPS_PER_PERCENT * 100 * backward / ARCS_PER_LINK
        };
        if self.may_sweep && least < by_balls && self.per_sweep.unwrap_or_else(expected) < by_balls
        {
            Kernel::Sweeps
        } else {
            Kernel::Balls
        }
    }

    /// Balls shrink as nodes drop out, so one search should use them now and then.
    pub fn wants_trial(&self) -> bool {
        let is_due = |per_ball| self.swept_since_balls > SWEEPING_PER_TRIAL * per_ball;
        self.may_sweep && self.per_ball.is_none_or(is_due)
    }

    pub fn record(&mut self, kernel: Kernel, searches: usize, work: usize) {
        match kernel {
            Kernel::Balls => {
                let now = work / searches;
                self.per_ball = Some(self.per_ball.map_or(now, |before| (3 * before + now) / 4));
                self.swept_since_balls = 0;
            }
            Kernel::Sweeps => {
                self.per_sweep = Some(work / searches.div_ceil(LANES));
                self.swept_since_balls += work;
            }
        }
    }
}
