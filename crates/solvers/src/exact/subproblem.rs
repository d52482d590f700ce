//! A component with some elements taken and some kept, and a Lagrangian bound on what it costs.
//!
//! The rows' values come from the steps of `proximal`. Any values give a valid bound, so the
//! bound does not depend on how far the steps have converged.

use std::ops::Range;

use rand::Rng;
use rand::seq::SliceRandom;

use crate::network::{Lengths, Next, Query, Searcher};
use taustar_model::deadline::Deadline;
use taustar_model::numeric::TOLERANCE;

const SWEEPS_PER_TIGHTENING: usize = 3;
/// Each step on a row goes this many times as far as would make the row 1 long: over-relaxation.
const OVERSHOOT: f64 = 1.4;
/// How much an element of length 0 is expected to grow, as a share of one that has a length.
const DORMANT_GROWTH: f64 = 0.5;
/// Cycles that are only just short add more to the sweeps than to the bound.
const SHORT_CYCLES: Query = Query {
    shorter_than: 0.97,
    cycles: 2,
};
const SEARCHES_PER_ROOT: usize = 2;
/// A row is dropped once its value has been 0 for more branchings than this.
const IDLE_BRANCHINGS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Choice {
    Open,
    Taken,
    Kept,
}

/// The open elements of a cycle without a taken one. One of them must go.
#[derive(Clone)]
struct Row {
    members: Range<u32>,
    value: f64,
    /// For how many branchings the value has been 0.
    idle: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Bound {
    /// No solution of the subproblem costs less.
    pub proved: f64,
    /// Where `proved` seems to be heading.
    pub estimate: f64,
}

#[derive(Clone)]
pub struct Subproblem<'a> {
    weights: &'a [f64],
    pub choices: Vec<Choice>,
    rows: Vec<Row>,
    members: Vec<u32>,
    /// An element's length is max(0, level), and its level is centre + load ÷ weight − 1.
    levels: Vec<f64>,
    centre: Vec<f64>,
    /// Per element, its weight less the values of its rows.
    reduced_costs: Vec<f64>,
}

impl<'a> Subproblem<'a> {
    pub fn whole(weights: &'a [f64]) -> Self {
        Self {
            weights,
            choices: vec![Choice::Open; weights.len()],
            rows: Vec::new(),
            members: Vec::new(),
            levels: vec![0.0; weights.len()],
            centre: vec![0.0; weights.len()],
            reduced_costs: weights.to_vec(),
        }
    }

    pub fn has_rows(&self) -> bool {
        !self.rows.is_empty()
    }

    /// The open elements of the rows, with repeats.
    pub fn candidates(&self) -> impl Iterator<Item = usize> {
        self.members
            .iter()
            .map(|&element| element as usize)
            .filter(|&element| self.choices[element] == Choice::Open)
    }

    pub fn length(&self, element: usize) -> f64 {
        match self.choices[element] {
            Choice::Open => self.levels[element].clamp(0.0, 1.0),
            Choice::Taken => 1.0,
            Choice::Kept => 0.0,
        }
    }

    /// Brings the rows in line with the choices, and takes an element that is the only open one of a row.
    /// Returns false if a cycle is kept whole.
    pub fn simplify(&mut self, rng: &mut impl Rng) -> bool {
        loop {
            let old = std::mem::take(&mut self.members);
            let choices = &mut self.choices;
            let mut members = Vec::with_capacity(old.len());
            let mut took = false;
            let mut feasible = true;
            self.rows.retain_mut(|row| {
                let start = members.len();
                let own = row.of(&old);
                if own
                    .iter()
                    .any(|&element| choices[element as usize] == Choice::Taken)
                {
                    return false;
                }
                members.extend(
                    own.iter()
                        .filter(|&&element| choices[element as usize] == Choice::Open),
                );
                row.members = start as u32..members.len() as u32;
                feasible &= !row.members.is_empty();
                if let [only] = members[start..] {
                    choices[only as usize] = Choice::Taken;
                    took = true;
                }
                true
            });
            self.members = members;
            if !feasible {
                return false;
            }
            if !took {
                break;
            }
        }
        // Rows of one length in a run keep the sweeps' loops predictable.
        self.rows.shuffle(rng);
        self.rows.sort_by_key(|row| row.members.len());
        self.price();
        for element in 0..self.levels.len() {
            self.levels[element] =
                self.centre[element] - self.reduced_costs[element] / self.weights[element];
        }
        true
    }

    /// Moves the centre to the lengths, and steps on every row a few times.
    pub fn tighten(&mut self, slopes: &[f64]) -> Bound {
        for (level, centre) in self.levels.iter_mut().zip(&mut self.centre) {
            let length = level.max(0.0);
            *level += length - std::mem::replace(centre, length);
        }
        let levels = &mut self.levels[..];
        for _ in 0..SWEEPS_PER_TIGHTENING {
            for row in &mut self.rows {
                let members = row.of(&self.members);
                let mut length = 0.0;
                let mut growth = 0.0;
                for &element in members {
                    let level = levels[element as usize];
                    let slope = slopes[element as usize];
                    length += if level > 0.0 { level } else { 0.0 };
                    growth += slope * if level > 0.0 { 1.0 } else { DORMANT_GROWTH };
                }
                let change = (OVERSHOOT * (1.0 - length) / growth).max(-row.value);
                row.value += change;
                members.iter().for_each(|&element| {
                    levels[element as usize] += change * slopes[element as usize]
                });
            }
        }
        self.price()
    }

    /// Works out the reduced costs afresh, so that the bound carries no error of the sweeps.
    fn price(&mut self) -> Bound {
        self.reduced_costs.copy_from_slice(self.weights);
        let mut packed = 0.0;
        for row in &self.rows {
            packed += row.value;
            row.of(&self.members)
                .iter()
                .for_each(|&element| self.reduced_costs[element as usize] -= row.value);
        }
        let mut paid = 0.0;
        let mut overload = 0.0;
        let mut spent = 0.0;
        for (element, (choice, reduced)) in self.choices.iter().zip(&self.reduced_costs).enumerate()
        {
            if *choice == Choice::Open {
                overload += (-reduced).max(0.0);
                spent += reduced * self.length(element);
            } else if *choice == Choice::Taken {
                paid += self.weights[element];
            }
        }
        let proved = (paid + packed) * (1.0 - TOLERANCE) - overload * (1.0 + TOLERANCE);
        Bound {
            proved,
            estimate: paid + packed + spent,
        }
    }

    /// Decides each element for which the other choice would raise the bound by more than `room`.
    pub fn fix_by_reduced_cost(&mut self, room: f64) {
        for (choice, &reduced) in self.choices.iter_mut().zip(&self.reduced_costs) {
            if *choice == Choice::Open && reduced.abs() * (1.0 - TOLERANCE) > room {
                *choice = if reduced > 0.0 {
                    Choice::Kept
                } else {
                    Choice::Taken
                };
            }
        }
    }

    /// Adds rows for short cycles. With no rows left, any cycle without a taken element is short.
    pub fn add_short_cycles(&mut self, searcher: &Searcher, deadline: &Deadline) {
        if self.rows.is_empty() {
            self.levels.fill(0.0);
        }
        let mut lengths = Lengths::new(
            searcher.component,
            (0..self.levels.len()).map(|element| self.length(element)),
        );
        searcher.pass(
            &mut lengths,
            SHORT_CYCLES,
            deadline,
            |lengths, _, cycles, earlier| {
                for mut cycle in cycles {
                    let length = lengths.total(&cycle.elements);
                    if length >= SHORT_CYCLES.shorter_than {
                        continue;
                    }
                    cycle.elements.dedup();
                    cycle
                        .elements
                        .retain(|&element| self.choices[element as usize] == Choice::Open);
                    // Lengthened, it hides from the next searches.
                    cycle.elements.iter().for_each(|&e| {
                        lengths.raise(e, (1.0 - length) / cycle.elements.len() as f64)
                    });
                    let start = self.members.len() as u32;
                    self.members.extend(cycle.elements);
                    self.rows.push(Row {
                        members: start..self.members.len() as u32,
                        value: 0.0,
                        idle: 0,
                    });
                }
                if earlier + 1 < SEARCHES_PER_ROOT {
                    Next::SearchAgain
                } else {
                    Next::MoveOn
                }
            },
        );
    }

    pub fn drop_idle_rows(&mut self) {
        self.rows.retain_mut(|row| {
            row.idle = if row.value > 0.0 { 0 } else { row.idle + 1 };
            row.idle <= IDLE_BRANCHINGS
        });
    }
}

impl Row {
    #[inline]
    fn of<'m>(&self, members: &'m [u32]) -> &'m [u32] {
        &members[self.members.start as usize..self.members.end as usize]
    }
}
