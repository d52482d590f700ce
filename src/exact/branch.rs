//! Branch and bound on one piece.
//!
//! HiGHS cannot take rows during a search. So the relaxation collects rows first, and a search
//! starts again, with more rows, whenever it finds a cheaper set that leaves a cycle.

use super::cliques::covering_cliques;
use crate::covering::{Covering, Ending};
use crate::error::{Error, Result};
use crate::improve::{Goal, improve_piece, prune};
use crate::instance::flags;
use crate::kernel::Piece;
use crate::network::{Component, Core, Network, Pool, Query, Searcher, Shape};
use crate::numeric::{TOLERANCE, meets_bound};

/// HiGHS's bounds are lowered by this much before they are rounded up to an integer.
const BOUND_SLACK: f64 = 1e-6;
/// Cycles up to this long at the relaxation's optimum become rows, which saves restarts.
const NEARLY_TIGHT: f64 = 1.05;

/// Improves the piece's set, and returns a lower bound that is its cost if that is optimal.
pub fn solve(piece: &mut Piece, goal: Goal) -> Result<f64> {
    let network = Network::new(&piece.instance);
    piece.set = prune(&network, &piece.set, &[]);
    let core = Core::new(&network, Shape::Merged);
    // A piece is one component unless the deadline cut the reductions short.
    let ([component], None, false) = (&core.components[..], core.forced().next(), goal.deadline.passed()) else {
        return Ok(0.0);
    };
    let integral = piece.instance.has_integer_weights();
    let mut prover = Prover {
        searcher: Searcher::new(component),
        program: Covering::new(component)?,
        pool: Pool::default(),
        relaxed: Vec::new(),
        bound: 0.0,
        integral,
        presolves: true,
        goal,
    };
    prover.relax(piece)?;
    prover.program.make_integer()?;
    prover.program.set("mip_heuristic_effort", 0.0)?;
    prover.program.set("mip_pscost_minreliable", 0)?;
    prover.program.set("mip_allow_cut_separation_at_nodes", false)?;
    // The local search finds better sets than these do.
    for heuristic in ["rins", "rens", "root_reduced_cost", "feasibility_jump"] {
        prover.program.set(&format!("mip_heuristic_run_{heuristic}"), false)?;
    }
    for restart in 0.. {
        if meets_bound(piece.cost(), prover.bound) || goal.deadline.passed() {
            break;
        }
        // Most pieces are proved at the root. For the others, a better set saves more than it costs.
        let (attempts, effort) = [(1, 2.0), (3, 4.0), (3, 150.0)].get(restart).copied().unwrap_or((2, 30.0));
        for attempt in 0..attempts {
            prover.search(piece, &network, effort, 3 * restart as u64 + attempt);
        }
        prover.program.set("mip_max_nodes", [1, 100].get(restart).copied().unwrap_or(i32::MAX))?;
        if !meets_bound(piece.cost(), prover.bound) {
            prover.branch(piece, &network)?;
        }
    }
    Ok(prover.bound.min(piece.cost()))
}

struct Prover<'a> {
    searcher: Searcher<'a>,
    program: Covering,
    pool: Pool,
    /// The relaxation's last solution.
    relaxed: Vec<f64>,
    bound: f64,
    integral: bool,
    presolves: bool,
    goal: Goal<'a>,
}

impl Prover<'_> {
    /// Solves the relaxation with clique rows, and keeps its rows and those that are nearly tight.
    fn relax(&mut self, piece: &Piece) -> Result<()> {
        let component = self.searcher.component;
        let cliques = covering_cliques(component);
        self.program.add_rows(
            cliques.iter().map(|clique| (clique.iter().map(|&element| (element, 1.0)), clique.len() as f64 - 1.0)),
        )?;
        self.program.cap_at_one()?;
        let mut values = vec![0.0; component.elements()];
        let mut unsolved = !cliques.is_empty();
        while unsolved || self.add_rows(&values, 1.0 - 1e-6, 2)? {
            unsolved = false;
            if self.program.solve(self.goal.deadline)? == Ending::Stopped {
                return Ok(());
            }
            values = self.program.values();
            self.relaxed.clone_from(&values);
            self.raise_bound(self.program.objective());
            if meets_bound(piece.cost(), self.bound) {
                return Ok(());
            }
        }
        self.add_rows(&values, NEARLY_TIGHT, 4).map(drop)
    }

    /// One local search. In most, the elements that the relaxation uses look cheaper than they are,
    /// which draws the search to where the optimum is if the gap is small.
    fn search(&self, piece: &mut Piece, network: &Network, effort: f64, attempt: u64) {
        if meets_bound(piece.cost(), self.bound) {
            return;
        }
        let (mut guided, discount) = (piece.clone(), [0.0, 0.3, 0.6][attempt as usize % 3]);
        for (&element, value) in self.searcher.component.given.iter().zip(&self.relaxed) {
            guided.instance.weights[element as usize] *= 1.0 - discount * value.min(1.0);
        }
        let (seed, deadline) = (self.goal.seed.wrapping_add(attempt + 1), &self.goal.deadline.share(0.06));
        improve_piece(&mut guided, effort, Goal { seed, deadline, use_time: true, ..self.goal });
        piece.offer(prune(network, &guided.set, &[]));
    }

    /// One search by HiGHS, from the best set known.
    fn branch(&mut self, piece: &mut Piece, network: &Network) -> Result<()> {
        let component = self.searcher.component;
        let chosen = flags(piece.instance.weights.len(), &piece.set);
        self.program.start_from(
            &component.given.iter().map(|&element| f64::from(chosen[element as usize])).collect::<Vec<_>>(),
        )?;
        let (mut broken, mut doomed) = (Vec::new(), false);
        let ending = self.program.solve_watched(self.goal.deadline, |solution| {
            if let Some(values) = solution.filter(|values| values.len() == component.elements()) {
                doomed |= sort_out(component, piece, network, values, &mut broken);
            }
            doomed
        })?;
        if ending == Ending::Optimal {
            doomed |= sort_out(component, piece, network, &self.program.values(), &mut broken);
        }
        if ending == Ending::Optimal && !doomed {
            return self.accept_proof(piece);
        }
        self.raise_bound(self.program.dual_bound().unwrap_or(0.0));
        let mut added = false;
        for values in broken.iter().rev().take(8) {
            added |= self.add_rows(values, 0.999, 8)?;
        }
        if ending == Ending::Optimal && !added && !self.goal.deadline.passed() {
            return Err(Error::Failed("HiGHS returned a set that breaks its own rows".into()));
        }
        Ok(())
    }

    /// HiGHS 1.16 can misprice a start when it presolves, and then calls that start optimal at an
    /// objective below its cost. So a proof counts only if its objective is the set's cost.
    fn accept_proof(&mut self, piece: &Piece) -> Result<()> {
        let objective = self.program.objective() * self.searcher.component.unit;
        if objective >= piece.cost() * (1.0 - if self.presolves { TOLERANCE } else { BOUND_SLACK }) {
            self.bound = piece.cost();
            return Ok(());
        }
        if !std::mem::take(&mut self.presolves) {
            return Err(Error::Failed(format!("HiGHS reports the optimum {objective}, but no set of that cost")));
        }
        self.program.set("presolve", "off")
    }

    /// Adds rows for cycles under this length. Returns whether there were new ones.
    fn add_rows(&mut self, values: &[f64], shorter_than: f64, searches: usize) -> Result<bool> {
        let (known, query) = (self.pool.len(), Query { shorter_than, cycles: 2 });
        self.pool.add_short_cycles(
            &self.searcher,
            values,
            query,
            searches * self.searcher.breadth(),
            self.goal.deadline,
        );
        self.program.add_rows((known..self.pool.len()).map(|number| (self.pool.row(number), 1.0)))?;
        Ok(self.pool.len() > known)
    }

    fn raise_bound(&mut self, units: f64) {
        let unit = self.searcher.component.unit;
        let bound = (units - BOUND_SLACK * (1.0 + 0.01 * units)) * unit;
        self.bound = self.bound.max(if self.integral { bound.ceil() } else { bound });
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
) -> bool {
    let removed = |element: u32| values[element as usize] > 0.5;
    let set: Vec<u32> = (0..values.len() as u32)
        .filter(|&element| removed(element))
        .map(|element| component.given[element as usize])
        .collect();
    if component.is_solved_by(removed) {
        piece.offer(prune(network, &set, &[]));
        return false;
    }
    broken.push(values.iter().map(|value| value.round()).collect());
    !meets_bound(piece.cost(), piece.instance.cost(&set))
}
