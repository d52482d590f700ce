//! `lp`: the exact relaxation, by HiGHS on cycle rows that are added lazily.
//!
//! The row duals are the packing. Under a gap, [`interior`] takes all but the small components.
//! The number of iterations is that of re-solves.

use taustar_model::deadline::Deadline;
use taustar_model::error::Result;

use super::bounds::{Best, Part};
use super::components::{Settings, solve_each};
use super::repair::{made_feasible, normalised, repaired};
use super::{interior, tiny};
use crate::method::{FractionalInput, FractionalMethod, Relaxation, built_in};
use crate::network::covering::{Covering, Finish};
use crate::network::tolerances::{
    INTERIOR_GAP, INTERIOR_NOISE, OBJECTIVE_PROGRESS, VIOLATED_BELOW,
};
use crate::network::{Component, Contracted, Pool, Query, Searcher, Shape, selected};

/// Warm simplex solves win up to about this many elements, and the interior point method beyond.
const SIMPLEX_ELEMENTS: usize = 1200;
/// Under a gap the interior point method is cut short, and wins from about this many.
const SIMPLEX_ELEMENTS_UNDER_A_GAP: usize = 250;
/// Cycles for each search, and searches for each demand. The interior point method starts every
/// round afresh, so it pays to give it more rows in fewer rounds.
const SIMPLEX_CYCLES: usize = 3;
const INTERIOR_CYCLES: usize = 8;
/// A row goes once its cycle has been longer than `SLACK` for `SLACK_ROUNDS` rounds.
const SLACK: f64 = 1.15;
const SLACK_ROUNDS: u8 = 3;

built_in!(
    Lp,
    "lp",
    Baseline,
    "Exact: HiGHS on cycle rows that are added lazily."
);

impl FractionalMethod for Lp {
    fn solve(&self, input: &FractionalInput) -> Result<Relaxation> {
        if let Some(relaxation) = tiny::solve(input.instance) {
            return Ok(relaxation);
        }
        let contracted = Contracted::new(input.network, Shape::Contracted);
        solve_each(input, &contracted, solve)
    }
}

fn solve(searcher: &Searcher, settings: Settings) -> Result<Part> {
    let mut best = Best::new(searcher.component);
    let mut rough_rounds = 0;
    if let Some(gap) = settings.gap
        && searcher.component.elements() > SIMPLEX_ELEMENTS_UNDER_A_GAP
    {
        rough_rounds = interior::close_gap(searcher, settings, gap, &mut best)?;
        let finished = best.within(gap);
        if finished || settings.deadline.passed() {
            return Ok(best.into_part(rough_rounds, finished));
        }
    }
    let mut part = solve_exactly(searcher, settings, best)?;
    part.iterations += rough_rounds;
    Ok(part)
}

/// Solves every round to the last digits. Under a gap, it stops at the first that closes it.
fn solve_exactly(searcher: &Searcher, settings: Settings, mut best: Best) -> Result<Part> {
    let component = searcher.component;
    let mut program = Program::new(component)?;
    let mut lengths = vec![0.0; component.elements()];
    let cycles = if program.uses_interior_point {
        INTERIOR_CYCLES
    } else {
        SIMPLEX_CYCLES
    };
    let searches = cycles * searcher.breadth();
    let query = Query {
        shorter_than: VIOLATED_BELOW,
        cycles,
    };
    let mut rounds = 0;
    loop {
        // 1. Find the rows that the lengths violate.
        let pool = &mut program.pool;
        let known = pool.len();
        if !pool.add_short_cycles(searcher, &lengths, query, searches, settings.deadline) {
            break;
        }

        // 2. If there are none, the lengths are optimal.
        if pool.len() == known {
            let cleaned = program.without_noise(&lengths);
            let girth = searcher.girth_up_to(&cleaned, 1.0);
            best.offer_cover(component, normalised(&cleaned, girth));
            if !program.uses_interior_point || best.within(INTERIOR_GAP) {
                return Ok(best.into_part(rounds, true));
            }
            // Weights over many decades can defeat the interior point method's tolerances.
            program.switch_to_simplex()?;
        }

        // 3. Solve with the new rows.
        rounds += 1;
        if program.solve(known, settings.deadline)? == Finish::Stopped {
            break;
        }
        let weight_before = component.weigh(&lengths);
        lengths = program.covering.values();
        best.offer_packing(component, &program.pool, &program.covering.duals());
        let current_cover = || made_feasible(searcher, &lengths, settings.repair_by, |_| {});
        if let Some(gap) = settings.gap {
            best.offer_cover(component, current_cover());
            if best.within(gap) {
                return Ok(best.into_part(rounds, true));
            }
        }
        (settings.report)(&best, &current_cover);

        // 4. Drop slack rows. Doing so only after progress rules out cycling.
        if component.weigh(&lengths) > weight_before * (1.0 + OBJECTIVE_PROGRESS) {
            program.drop_slack_rows(&lengths)?;
        }
    }
    let cover = repaired(searcher, lengths, settings.repair_by, |_| {});
    best.offer_cover(component, cover);
    Ok(best.into_part(rounds, false))
}

/// A program in HiGHS with a row for each cycle of a pool.
struct Program {
    covering: Covering,
    pool: Pool,
    /// For each row, for how many rounds it has been slack.
    slack_rounds: Vec<u8>,
    uses_interior_point: bool,
}

impl Program {
    fn new(component: &Component) -> Result<Self> {
        let uses_interior_point = component.elements() > SIMPLEX_ELEMENTS;
        let mut covering = Covering::new(component)?;
        covering.set("presolve", "off")?;
        covering.use_interior_point(uses_interior_point)?;
        Ok(Self {
            covering,
            pool: Pool::default(),
            slack_rounds: Vec::new(),
            uses_interior_point,
        })
    }

    fn switch_to_simplex(&mut self) -> Result<()> {
        self.uses_interior_point = false;
        self.covering.use_interior_point(false)
    }

    /// Solves with rows for the pool's cycles from `first_new` on. The simplex method steps in if
    /// the interior point method fails.
    fn solve(&mut self, first_new: usize, deadline: &Deadline) -> Result<Finish> {
        self.covering.add_cycles(&self.pool, first_new)?;
        let finish = self.covering.solve(deadline);
        if finish.is_err() && self.uses_interior_point {
            self.switch_to_simplex()?;
            return self.covering.solve(deadline);
        }
        finish
    }

    /// Sphere growing would take the interior point method's noise for lengths.
    fn without_noise(&self, lengths: &[f64]) -> Vec<f64> {
        let mut cleaned = lengths.to_vec();
        for length in &mut cleaned {
            if self.uses_interior_point && *length < INTERIOR_NOISE {
                *length = 0.0;
            }
        }
        cleaned
    }

    fn drop_slack_rows(&mut self, lengths: &[f64]) -> Result<()> {
        self.slack_rounds.resize(self.pool.len(), 0);
        for (number, rounds) in self.slack_rounds.iter_mut().enumerate() {
            if self.pool.length(number, lengths) > SLACK {
                *rounds += 1;
            } else {
                *rounds = 0;
            }
        }
        let goes = |number: usize| self.slack_rounds[number] >= SLACK_ROUNDS;
        self.covering.drop_rows(goes)?;
        let kept: Vec<_> = (0..self.pool.len()).filter(|&row| !goes(row)).collect();
        self.pool.select(&kept);
        self.slack_rounds = selected(&self.slack_rounds, &kept);
        Ok(())
    }
}
