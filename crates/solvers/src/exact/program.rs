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
use taustar_model::numeric::{TOLERANCE, meets_bound};

/// HiGHS's bounds are lowered by this much before they are rounded up to an integer.
const BOUND_SLACK: f64 = 1e-6;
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
        while unsolved || self.add_rows(&self.relaxation.clone(), 1.0 - 1e-6, 2)? {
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
                left_a_cycle |= sort_out(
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
            left_a_cycle |= sort_out(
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
            return self.accept_proof(piece).map(|()| iterations);
        }
        if !left_a_cycle || self.node_limit == 1 {
            self.node_limit = self.node_limit.saturating_mul(4).max(100);
        }
        self.raise_bound(self.covering.dual_bound().unwrap_or(0.0));
        let mut added = false;
        for values in broken.iter().rev().take(8) {
            added |= self.add_rows(values, 0.999, 8)?;
        }
        if ending == Finish::Optimal && !added && !self.deadline.passed() {
            return Err(Error::Failed(
                "HiGHS returned a set that breaks its own rows".into(),
            ));
        }
        Ok(iterations)
    }

    /// HiGHS 1.16 can misprice a start when it presolves, and then calls that start optimal at an
    /// objective below its cost. So a proof counts only if its objective is the set's cost.
    fn accept_proof(&mut self, piece: &Piece) -> Result<()> {
        let objective = self.covering.objective() * self.searcher.component.unit;
        if objective
            >= piece.cost()
                * (1.0
                    - if self.presolves {
                        TOLERANCE
                    } else {
                        BOUND_SLACK
                    })
        {
            self.bound = piece.cost();
            return Ok(());
        }
        if !std::mem::take(&mut self.presolves) {
            return Err(Error::Failed(format!(
                "HiGHS reports the optimum {objective}, but no set of that cost"
            )));
        }
        self.covering.set("presolve", "off")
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
        let bound = (units - BOUND_SLACK * (1.0 + 0.01 * units)) * unit;
        self.bound = self
            .bound
            .max(if self.integral { bound.ceil() } else { bound });
    }
}

/// Offers a solution of HiGHS to the piece, or adds it to `broken` if it leaves a cycle.
/// Returns whether it is broken and cheaper than the best set, so that this search proves nothing.
fn sort_out(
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
