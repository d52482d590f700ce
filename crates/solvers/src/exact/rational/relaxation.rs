//! One component's relaxation, with some elements taken and some kept: first in HiGHS, and on request exactly.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::fraction::{Fraction, WholeWeights, nearest_float};

use super::linear::Vector;
use super::row::Row;
use super::simplex::Simplex;
use crate::exact::cliques::covering_cliques;
use crate::exact::subproblem::Choice;
use crate::network::covering::{Covering, Finish};
use crate::network::{Component, Pool, Query, Searcher};

/// The most elements that a component may have after contraction. Exact solves take up to the cube of this.
pub const MAX_ELEMENTS: usize = 5000;
/// A cycle shorter than this under HiGHS's lengths lacks a row, since HiGHS keeps its rows to 1e-9.
const SHORT_IN_HIGHS: f64 = 1.0 - 2e-8;
/// Likewise under exact lengths that were rounded to floats. The checker would find a cycle between this and 1.
const SHORT_AFTER_ROUNDING: f64 = 1.0 - 1e-13;
/// The length of a taken element. Being over 1, it leaves its rows slack, and so without a value in the packing.
const TAKEN_LENGTH: f64 = 2.0;
/// Slack rows are dropped once there are this many rows for each element.
const ROWS_PER_ELEMENT: usize = 4;
/// A row is slack, or a clique lacks its row, if it is off by this much.
const CLEAR_MARGIN: f64 = 0.01;
/// How many cycles to look for at each root, and how often, before HiGHS solves again.
const SEARCH_EFFORT: usize = 3;

pub struct Relaxation<'a> {
    searcher: Searcher<'a>,
    /// Per element, in the instance's whole units.
    pub weights: Vec<&'a BigInt>,
    covering: Covering,
    /// As HiGHS has them.
    pub rows: Vec<Row>,
    /// The elements and the need of each.
    known: FxHashSet<(Vec<(u32, u32)>, u32)>,
    /// Those whose parts may become rows.
    cliques: Vec<Vec<u32>>,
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
            rows: Vec::new(),
            known: FxHashSet::default(),
            cliques: Vec::new(),
            choices: vec![Choice::Open; elements],
            lengths: vec![0.0; elements],
            deadline,
        })
    }

    /// Cliques hold for sets only, so the optimum is then no longer τ*.
    pub fn with_cliques(mut self) -> Self {
        self.cliques = covering_cliques(self.searcher.component);
        self.cliques.retain(|clique| clique.len() > 2);
        self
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
        self.add_short_cycles(SHORT_IN_HIGHS)?;
        let is_kept_whole = |row: &Row| {
            row.open_elements(&self.choices)
                .is_some_and(|open| open.is_empty())
        };
        let row = self.rows.iter().position(is_kept_whole);
        Ok(Some(row.expect("the search finds the cycle that is left")))
    }

    /// Solves in floating point. Returns each row's value in the packing, in the component's units.
    pub fn solve(&mut self) -> Result<Vec<f64>> {
        if self.rows.len() > ROWS_PER_ELEMENT * self.lengths.len() {
            self.drop_slack_rows()?;
        }
        loop {
            if self.covering.solve(self.deadline)? == Finish::Stopped {
                return Err(Error::OutOfTime);
            }
            self.lengths = self.covering.values();
            let packing = self.covering.duals();
            let added = [
                self.add_short_cycles(SHORT_IN_HIGHS)?,
                self.add_short_cliques()?,
            ];
            if added == [false, false] {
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
            for row in known..self.rows.len() {
                let Some(mut elements) = self.rows[row].open_elements(&self.choices) else {
                    continue;
                };
                for (element, _) in &mut elements {
                    *element = open.binary_search(element).expect("it is open");
                }
                simplex.add_cycle(
                    elements,
                    self.rows[row].need,
                    slack_rows.get(row) == Some(&false),
                );
                rows.push(row);
            }
            known = self.rows.len();
            let optimum = simplex.solve(self.deadline)?;
            let mut cover = vec![Fraction::default(); self.choices.len()];
            for (place, &element) in open.iter().enumerate() {
                cover[element] = optimum.cover.fraction(place);
                self.lengths[element] = nearest_float(&cover[element]);
            }
            if !self.add_short_cycles(SHORT_AFTER_ROUNDING)? {
                let packing =
                    positive_entries(&optimum.packing).map(|(place, value)| (rows[place], value));
                return Ok(ExactSolution {
                    cover,
                    packing: packing.collect(),
                });
            }
        }
    }

    /// Adds rows for cycles that the lengths leave short. Returns whether there were new ones.
    fn add_short_cycles(&mut self, shorter_than: f64) -> Result<bool> {
        let query = Query {
            shorter_than,
            cycles: SEARCH_EFFORT,
        };
        let searches = SEARCH_EFFORT * self.searcher.breadth();
        let mut pool = Pool::default();
        if !pool.add_short_cycles(
            &self.searcher,
            &self.lengths,
            query,
            searches,
            self.deadline,
        ) {
            return Err(Error::OutOfTime);
        }
        self.add_rows(
            (0..pool.len())
                .map(|number| Row::of_cycle(&pool, number))
                .collect(),
        )
    }

    /// Likewise for the part of each clique whose lengths are under 1, which is the part that can fall furthest short.
    fn add_short_cliques(&mut self) -> Result<bool> {
        let length = |element: &u32| self.lengths[*element as usize];
        let mut rows = Vec::new();
        for clique in &self.cliques {
            let members: Vec<u32> = clique
                .iter()
                .copied()
                .filter(|element| length(element) < 1.0)
                .collect();
            let total: f64 = members.iter().map(length).sum();
            if members.len() > 2 && total + CLEAR_MARGIN < (members.len() - 1) as f64 {
                rows.push(Row::of_clique(self.searcher.component, &members));
            }
        }
        self.add_rows(rows)
    }

    /// Returns whether any was new.
    fn add_rows(&mut self, mut rows: Vec<Row>) -> Result<bool> {
        rows.retain(|row| self.known.insert((row.elements.clone(), row.need)));
        if rows.is_empty() {
            return Ok(false);
        }
        self.covering.add_rows(rows.iter().map(|row| {
            let entries = row
                .elements
                .iter()
                .map(|&(element, uses)| (element, f64::from(uses)));
            (entries, f64::from(row.need))
        }))?;
        self.rows.extend(rows);
        Ok(true)
    }

    fn drop_slack_rows(&mut self) -> Result<()> {
        let is_slack = |row: &Row| row.slack(&self.lengths) > CLEAR_MARGIN;
        self.covering.drop_rows(|row| is_slack(&self.rows[row]))?;
        for row in self.rows.extract_if(.., |row| is_slack(row)) {
            self.known.remove(&(row.elements, row.need));
        }
        Ok(())
    }
}

fn positive_entries(vector: &Vector) -> impl Iterator<Item = (usize, Fraction)> {
    let places =
        (0..vector.numerators.len()).filter(|&place| vector.numerators[place] > BigInt::ZERO);
    places.map(|place| (place, vector.fraction(place)))
}
