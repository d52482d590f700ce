//! One component's relaxation, with some elements taken and some kept: first in HiGHS, and on request exactly.

use num_bigint::BigInt;
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::fraction::{Fraction, WholeWeights, nearest_float};

use super::linear::{Row, Vector};
use super::simplex::Simplex;
use crate::exact::subproblem::Choice;
use crate::network::covering::{Covering, Finish};
use crate::network::{Component, Pool, Query, Searcher};

/// The most elements that a component may have after contraction. Exact solves take up to the cube of this.
pub const MAX_ELEMENTS: usize = 3000;
/// A cycle shorter than this under HiGHS's lengths lacks a row, since HiGHS keeps its rows to 1e-9.
const SHORT_IN_HIGHS: f64 = 1.0 - 2e-8;
/// Likewise under exact lengths that were rounded to floats. The checker would find a cycle between this and 1.
const SHORT_AFTER_ROUNDING: f64 = 1.0 - 1e-13;
/// The length of a taken element. Being over 1, it leaves its rows slack, and so without a value in the packing.
const TAKEN_LENGTH: f64 = 2.0;
/// Slack rows are dropped once there are this many rows for each element.
const ROWS_PER_ELEMENT: usize = 4;
const SLACK_LENGTH: f64 = 1.01;
/// How many cycles to look for at each root, and how often, before HiGHS solves again.
const SEARCH_EFFORT: usize = 3;

pub struct Relaxation<'a> {
    searcher: Searcher<'a>,
    /// Per element, in the instance's whole units.
    pub weights: Vec<&'a BigInt>,
    covering: Covering,
    /// The rows.
    pub pool: Pool,
    choices: Vec<Choice>,
    /// The last solution.
    pub lengths: Vec<f64>,
    deadline: &'a Deadline,
}

/// An optimal length for each element, and an optimal packing as rows with their values in whole units.
pub struct ExactSolution {
    pub cover: Vec<Fraction>,
    pub packing: Vec<(usize, Fraction)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(
        component: &'a Component,
        weights: &'a WholeWeights,
        deadline: &'a Deadline,
    ) -> Result<Self> {
        let elements = component.elements();
        if elements > MAX_ELEMENTS {
            return Err(Error::Unsupported(format!(
                "a strongly connected component has {elements} elements after contraction, and the limit is {MAX_ELEMENTS}"
            )));
        }
        let mut covering = Covering::new(component)?;
        covering.set("presolve", "off")?;
        covering.use_interior_point(false)?;
        Ok(Self {
            searcher: Searcher::new(component),
            weights: component
                .given
                .iter()
                .map(|&element| weights.of(element))
                .collect(),
            covering,
            pool: Pool::default(),
            choices: vec![Choice::Open; elements],
            lengths: vec![0.0; elements],
            deadline,
        })
    }

    pub fn choices(&self) -> &[Choice] {
        &self.choices
    }

    pub fn decide(&mut self, element: usize, choice: Choice) -> Result<()> {
        let length = match choice {
            Choice::Open => None,
            Choice::Taken => Some(TAKEN_LENGTH),
            Choice::Kept => Some(0.0),
        };
        self.choices[element] = choice;
        self.covering.fix(element, length)
    }

    /// A row whose elements are all kept, if there is such a cycle. Otherwise the relaxation can be solved.
    pub fn kept_cycle(&mut self) -> Result<Option<usize>> {
        let is_kept = |element: &u32| self.choices[*element as usize] == Choice::Kept;
        if self
            .searcher
            .component
            .is_solved_by(|element| !is_kept(&element))
        {
            return Ok(None);
        }
        let length = |&choice: &Choice| {
            if choice == Choice::Kept {
                0.0
            } else {
                TAKEN_LENGTH
            }
        };
        self.lengths = self.choices.iter().map(length).collect();
        self.add_rows(SHORT_IN_HIGHS)?;
        let row = (0..self.pool.len()).find(|&row| self.pool.length(row, &self.lengths) == 0.0);
        Ok(Some(row.expect("the search finds the cycle that is left")))
    }

    /// Solves in floating point. Returns each row's value in the packing, in the component's units.
    pub fn solve(&mut self) -> Result<Vec<f64>> {
        if self.pool.len() > ROWS_PER_ELEMENT * self.lengths.len() {
            self.drop_slack_rows()?;
        }
        loop {
            if self.covering.solve(self.deadline)? == Finish::Stopped {
                return Err(Error::OutOfTime);
            }
            self.lengths = self.covering.values();
            let packing = self.covering.duals();
            if !self.add_rows(SHORT_IN_HIGHS)? {
                return Ok(packing);
            }
        }
    }

    /// Solves exactly, from where [`Self::solve`] ended.
    pub fn solve_exactly(&mut self) -> Result<ExactSolution> {
        let (basic_elements, slack_rows) = self.covering.basis()?;
        let is_open = |&element: &usize| self.choices[element] == Choice::Open;
        let open: Vec<usize> = (0..self.choices.len()).filter(is_open).collect();
        let mut simplex = Simplex::new(
            open.iter()
                .map(|&element| (self.weights[element], basic_elements[element])),
        );
        // The rows that the simplex method has, in its order.
        let mut rows = Vec::new();
        let mut known = 0;
        loop {
            for row in known..self.pool.len() {
                if let Some(elements) = self.open_elements(row, &open) {
                    simplex.add_cycle(elements, slack_rows.get(row) == Some(&false));
                    rows.push(row);
                }
            }
            known = self.pool.len();
            let optimum = simplex.solve(self.deadline)?;
            let mut cover = vec![Fraction::default(); self.choices.len()];
            for (place, &element) in open.iter().enumerate() {
                cover[element] = optimum.cover.fraction(place);
                self.lengths[element] = nearest_float(&cover[element]);
            }
            if !self.add_rows(SHORT_AFTER_ROUNDING)? {
                let packing =
                    positive_entries(&optimum.packing).map(|(place, value)| (rows[place], value));
                return Ok(ExactSolution {
                    cover,
                    packing: packing.collect(),
                });
            }
        }
    }

    /// A row's open elements, as places in `open`. Nothing if it has a taken one.
    fn open_elements(&self, row: usize, open: &[usize]) -> Option<Row> {
        let mut elements = Row::new();
        for (element, uses) in self.pool.row(row) {
            if self.choices[element as usize] == Choice::Taken {
                return None;
            }
            if let Ok(place) = open.binary_search(&(element as usize)) {
                elements.push((place, uses as u32));
            }
        }
        Some(elements)
    }

    /// Adds rows for cycles that the lengths leave short. Returns whether there were new ones.
    fn add_rows(&mut self, shorter_than: f64) -> Result<bool> {
        let known = self.pool.len();
        let query = Query {
            shorter_than,
            cycles: SEARCH_EFFORT,
        };
        let searches = SEARCH_EFFORT * self.searcher.breadth();
        if !self.pool.add_short_cycles(
            &self.searcher,
            &self.lengths,
            query,
            searches,
            self.deadline,
        ) {
            return Err(Error::OutOfTime);
        }
        if self.pool.len() == known {
            return Ok(false);
        }
        self.covering.add_cycles(&self.pool, known)?;
        Ok(true)
    }

    fn drop_slack_rows(&mut self) -> Result<()> {
        let is_slack = |row: usize| self.pool.length(row, &self.lengths) > SLACK_LENGTH;
        self.covering.drop_rows(is_slack)?;
        let tight: Vec<usize> = (0..self.pool.len()).filter(|&row| !is_slack(row)).collect();
        self.pool.select(&tight);
        Ok(())
    }
}

fn positive_entries(vector: &Vector) -> impl Iterator<Item = (usize, Fraction)> {
    let places =
        (0..vector.numerators.len()).filter(|&place| vector.numerators[place] > BigInt::ZERO);
    places.map(|place| (place, vector.fraction(place)))
}
