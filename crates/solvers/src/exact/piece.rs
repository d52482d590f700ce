//! Proves one piece's optimum, with MaxSAT, HiGHS and our own tree search taking turns.
//!
//! MaxSAT wins close to vertex cover. HiGHS wins where cliques and cuts close the gap, and the tree where it takes many nodes. Their
//! turns are counted in work, not time, so that the same seed gives the same set.
//!
//! The tree's bounds allow for rounding error, and MaxSAT's are whole. Where weights are so large that HiGHS cannot
//! tell neighbouring costs apart, the search in exact arithmetic has the last word.

use super::maxsat::{self, MaxSat};
use super::program::Program;
use super::proof::prove;
use super::tree::Tree;
use crate::improve::{Goal, improve_piece, prune};
use crate::kernel::Piece;
use crate::network::{Component, Contracted, Network, Searcher, Shape};
use taustar_check as check;
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::numeric::meets_bound;

/// The tree holds a copy of the rows for each level, so it is for pieces up to this size.
const TREE_ELEMENTS: usize = 3000;
/// The tree's turn, from the simplex iterations of HiGHS's last. This gives it most of the time.
const TREE_NODES: usize = 1500;
const TREE_NODES_PER_ITERATION: usize = 2;

/// The conflicts that the search for one unsatisfiable core may take in MaxSAT's first turn. Each later turn doubles it.
const MAXSAT_CONFLICTS: u64 = 200_000;

/// Improves the piece's set, and returns a lower bound that is its cost if that is optimal.
pub fn solve(piece: &mut Piece, goal: Goal) -> Result<f64> {
    if goal.deadline.passed() {
        return Ok(0.0);
    }
    let network = Network::new(&piece.instance);
    piece.set = prune(&network, &piece.set, &[], goal.deadline);
    let has_loops = piece.instance.arcs.iter().any(|arc| arc.0 == arc.1);
    let mut maxsat = (!has_loops && maxsat::suits(&piece.instance))
        .then(|| MaxSat::new(&piece.instance, &network, goal.seed, goal.deadline));
    let mut by_maxsat = |piece: &mut Piece, turn: u64| {
        let Some(maxsat) = &mut maxsat else {
            return Ok(0.0);
        };
        maxsat.run(piece, MAXSAT_CONFLICTS << turn.min(8));
        if maxsat.bound > piece.cost() {
            return Err(Error::Failed(
                "the SAT solver's bound is above the cost of a set".into(),
            ));
        }
        Ok(maxsat.bound)
    };
    let mut bound = by_maxsat(piece, 0)?;
    if meets_bound(piece.cost(), bound) {
        return Ok(bound);
    }
    let contracted = Contracted::new(&network, Shape::Merged);
    // A piece is one component unless the deadline cut the reductions short.
    let ([component], None, false) = (
        &contracted.components[..],
        contracted.forced().next(),
        goal.deadline.passed(),
    ) else {
        return Ok(bound);
    };
    let searcher = Searcher::new(component);
    let mut program = Program::relaxed(&searcher, piece, goal.deadline)?;
    let is_over =
        |piece: &Piece, bound: f64| meets_bound(piece.cost(), bound) || goal.deadline.passed();
    let mut tree = (component.elements() <= TREE_ELEMENTS)
        .then(|| Tree::new(&searcher, &piece.instance, goal.seed, goal.deadline));
    let mut tree_nodes = TREE_NODES;
    for turn in 0.. {
        // Most pieces are proved at the root. For the others, a better set saves more than it costs.
        let (attempts, effort) = match turn {
            0 => (1, 2.0),
            1 => (3, 4.0),
            _ if tree.is_some() => (1, 4.0),
            2 => (3, 150.0),
            _ => (2, 30.0),
        };
        for attempt in 3 * turn..3 * turn + attempts {
            if !is_over(piece, program.bound) {
                search(
                    piece,
                    &network,
                    component,
                    &program.relaxation,
                    effort,
                    attempt,
                    goal,
                );
            }
        }
        if let Some(tree) = &mut tree {
            tree.allow(tree_nodes);
            while !is_over(piece, program.bound)
                && let Some(set) = tree.next_cheaper(piece.cost())
            {
                piece.offer(prune(&network, &set, &[], goal.deadline));
            }
            if tree.is_exhausted() {
                return Ok(piece.cost());
            }
        }
        if turn > 0 && !is_over(piece, program.bound) {
            bound = by_maxsat(piece, turn)?;
        }
        if is_over(piece, program.bound.max(bound)) {
            break;
        }
        let iterations = program.branch(
            piece,
            &network,
            turn < 2 || tree.is_some() || bound > program.bound,
        )?;
        if program.is_exhausted {
            if prove_exactly(piece, goal.deadline)? {
                return Ok(piece.cost());
            }
            break;
        }
        tree_nodes = TREE_NODES + TREE_NODES_PER_ITERATION * iterations;
        // The tree has no cliques or cuts, so it is given up once those have closed half of its gap.
        tree.take_if(|tree| program.bound > tree.root_estimate().midpoint(piece.cost()));
    }
    Ok(program.bound.max(bound).min(piece.cost()))
}

/// Makes the piece's set optimal. Returns false if the proof is past its size limit, or the time is up.
fn prove_exactly(piece: &mut Piece, deadline: &Deadline) -> Result<bool> {
    match prove(&piece.instance, &piece.set, deadline) {
        Ok((set, proof)) => {
            check::proof(&piece.instance, &proof, &set)?;
            piece.offer(set);
            Ok(true)
        }
        Err(Error::Unsupported(_) | Error::OutOfTime) => Ok(false),
        Err(error) => Err(error),
    }
}

/// One local search. In most, the elements that the relaxation uses look cheaper than they are,
/// which draws the search to where the optimum is if the gap is small.
fn search(
    piece: &mut Piece,
    network: &Network,
    component: &Component,
    relaxation: &[f64],
    effort: f64,
    attempt: u64,
    goal: Goal,
) {
    let mut guided = piece.clone();
    let discount = [0.0, 0.3, 0.6][attempt as usize % 3];
    for (&element, value) in component.given.iter().zip(relaxation) {
        guided.instance.weights[element as usize] *= 1.0 - discount * value.min(1.0);
    }
    let seed = goal.seed.wrapping_add(attempt + 1);
    let deadline = &goal.deadline.share(0.06);
    improve_piece(
        &mut guided,
        effort,
        Goal {
            seed,
            deadline,
            use_time: true,
            ..goal
        },
    );
    piece.offer(prune(network, &guided.set, &[], goal.deadline));
}
