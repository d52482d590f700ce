//! One piece as an integer program in HiGHS.
//!
//! HiGHS cannot take rows during a search. So the relaxation collects rows first, and a search
//! starts again, with more rows, whenever it finds a cheaper set that leaves a cycle.

use super::cliques::covering_cliques;
use crate::improve::prune;
use crate::kernel::Piece;
use crate::network::covering::{Covering, Finish};
use crate::network::{Component, Network, Pool, Query, Searcher};
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::instance::flags;
use taustar_model::numeric::{EXACT_INTEGERS, at_most, meets_bound};

/// HiGHS's bounds hold only up to its tolerances. So each is lowered by this many of the component's units, and by
/// this share of itself, before it is rounded up to a whole cost. Past weights of about 10⁶ that loses whole units.
const ABSOLUTE_ERROR: f64 = 1e-6;
const RELATIVE_ERROR: f64 = 1e-8;
/// A cycle shorter than this under the relaxation's solution lacks a row.
const SHORT: f64 = 1.0 - 1e-6;
/// Likewise under lengths that are 0 or 1.
const UNCUT: f64 = 0.999;
/// Cycles up to this long at the relaxation's optimum become rows, which saves restarts.
const NEARLY_TIGHT: f64 = 1.05;

pub struct Program<'a> {
    searcher: &'a Searcher<'a>,
    deadline: &'a Deadline,
    covering: Covering,
    pool: Pool,
    /// The relaxation's last solution.
    pub relaxation: Vec<f64>,
    /// No solution of the piece costs less.
    pub bound: f64,
    /// Whether HiGHS has ended its search, but its tolerances leave the bound short of the set's cost.
    pub is_exhausted: bool,
    integral: bool,
    presolves: bool,
    node_limit: i32,
}

impl<'a> Program<'a> {
    /// The piece's program, with its relaxation solved.
    pub fn relaxed(
        searcher: &'a Searcher<'a>,
        piece: &Piece,
        deadline: &'a Deadline,
    ) -> Result<Self> {
        let mut program = Self {
            searcher,
            deadline,
            covering: Covering::new(searcher.component)?,
            pool: Pool::default(),
            relaxation: vec![0.0; searcher.component.elements()],
            bound: 0.0,
            is_exhausted: false,
            integral: piece.instance.has_integer_weights(),
            presolves: true,
            node_limit: 1,
        };
        program.relax(piece)?;
        let covering = &mut program.covering;
        covering.make_integer()?;
        covering.set("mip_heuristic_effort", 0.0)?;
        covering.set("mip_pscost_minreliable", 0)?;
        covering.set("mip_allow_cut_separation_at_nodes", false)?;
        // The local search finds better sets than these do.
        for heuristic in ["rins", "rens", "root_reduced_cost", "feasibility_jump"] {
            covering.set(&format!("mip_heuristic_run_{heuristic}"), false)?;
        }
        Ok(program)
    }

    /// Solves the relaxation with clique rows, and keeps its rows and those that are nearly tight.
    fn relax(&mut self, piece: &Piece) -> Result<()> {
        let component = self.searcher.component;
        let cliques = covering_cliques(component);
        self.covering.add_rows(cliques.iter().map(|clique| {
            (
                clique.iter().map(|&element| (element, 1.0)),
                clique.len() as f64 - 1.0,
            )
        }))?;
        self.covering.cap_at_one()?;
        let mut unsolved = !cliques.is_empty();
        while unsolved || self.add_rows(&self.relaxation.clone(), SHORT, 2)? {
            unsolved = false;
            if self.covering.solve(self.deadline)? == Finish::Stopped {
                return Ok(());
            }
            self.relaxation = self.covering.values();
            self.raise_bound(self.covering.objective());
            if meets_bound(piece.cost(), self.bound) {
                return Ok(());
            }
        }
        self.add_rows(&self.relaxation.clone(), NEARLY_TIGHT, 4)
            .map(drop)
    }

    /// One search by HiGHS, from the best set known. One that is `limited` stops after a number of
    /// nodes, which grows whenever it is reached. Returns the number of simplex iterations.
    pub fn branch(&mut self, piece: &mut Piece, network: &Network, limited: bool) -> Result<usize> {
        self.covering.set(
            "mip_max_nodes",
            if limited { self.node_limit } else { i32::MAX },
        )?;
        let component = self.searcher.component;
        let chosen = flags(piece.instance.weights.len(), &piece.set);
        self.covering.start_from(
            &component
                .given
                .iter()
                .map(|&element| f64::from(chosen[element as usize]))
                .collect::<Vec<_>>(),
        )?;
        let mut broken = Vec::new();
        let mut left_a_cycle = false;
        let ending = self.covering.solve_watched(self.deadline, |solution| {
            if let Some(values) = solution.filter(|values| values.len() == component.elements()) {
                left_a_cycle |= take_solution(
                    component,
                    piece,
                    network,
                    values,
                    &mut broken,
                    self.deadline,
                );
            }
            left_a_cycle
        })?;
        if ending == Finish::Optimal {
            left_a_cycle |= take_solution(
                component,
                piece,
                network,
                &self.covering.values(),
                &mut broken,
                self.deadline,
            );
        }
        let iterations = self.covering.simplex_iterations();
        if ending == Finish::Optimal && !left_a_cycle {
            return self.accept_optimum(piece).map(|()| iterations);
        }
        if !left_a_cycle || self.node_limit == 1 {
            self.node_limit = self.node_limit.saturating_mul(4).max(100);
        }
        if let Some(units) = self.covering.dual_bound() {
            self.raise_bound(units);
        }
        let mut added = false;
        for values in broken.iter().rev().take(8) {
            added |= self.add_rows(values, UNCUT, 8)?;
        }
        if ending == Finish::Optimal && !added && !self.deadline.passed() {
            return Err(Error::Failed(
                "HiGHS returned a set that breaks its own rows".into(),
            ));
        }
        Ok(iterations)
    }

    /// Takes note that HiGHS has found its optimum. Where costs are exact, that is one more bound. Elsewhere the set
    /// counts as optimal if it is within the tolerance of it.
    fn accept_optimum(&mut self, piece: &Piece) -> Result<()> {
        let units = self.covering.objective();
        let cost = piece.cost();
        let is_the_cost = at_most(cost, units * self.searcher.component.unit);
        self.raise_bound(units);
        if is_the_cost && !(self.integral && cost < EXACT_INTEGERS) {
            self.bound = cost;
        }
        // HiGHS 1.16 can misprice a start when it presolves, and then calls that start optimal at less than its cost.
        if !is_the_cost && std::mem::take(&mut self.presolves) {
            return self.covering.set("presolve", "off");
        }
        self.is_exhausted = !meets_bound(cost, self.bound);
        Ok(())
    }

    /// Adds rows for cycles under this length. Returns whether there were new ones.
    fn add_rows(&mut self, values: &[f64], shorter_than: f64, searches: usize) -> Result<bool> {
        let known = self.pool.len();
        let query = Query {
            shorter_than,
            cycles: 2,
        };
        self.pool.add_short_cycles(
            self.searcher,
            values,
            query,
            searches * self.searcher.breadth(),
            self.deadline,
        );
        self.covering
            .add_rows((known..self.pool.len()).map(|number| (self.pool.row(number), 1.0)))?;
        Ok(self.pool.len() > known)
    }

    fn raise_bound(&mut self, units: f64) {
        let unit = self.searcher.component.unit;
        let bound = (units * (1.0 - RELATIVE_ERROR) - ABSOLUTE_ERROR) * unit;
        self.bound = self
            .bound
            .max(if self.integral { bound.ceil() } else { bound });
    }
}

/// Offers a solution of HiGHS to the piece, or adds it to `broken` if it leaves a cycle.
/// Returns whether it is broken and cheaper than the best set, so that this search proves nothing.
fn take_solution(
    component: &Component,
    piece: &mut Piece,
    network: &Network,
    values: &[f64],
    broken: &mut Vec<Vec<f64>>,
    deadline: &Deadline,
) -> bool {
    let removed = |element: u32| values[element as usize] > 0.5;
    let set: Vec<u32> = (0..values.len() as u32)
        .filter(|&element| removed(element))
        .map(|element| component.given[element as usize])
        .collect();
    if component.is_solved_by(removed) {
        piece.offer(prune(network, &set, &[], deadline));
        return false;
    }
    broken.push(values.iter().map(|value| value.round()).collect());
    !meets_bound(piece.cost(), piece.instance.cost(&set))
}
