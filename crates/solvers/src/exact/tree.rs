//! Depth-first branch and bound on Lagrangian bounds. Unlike HiGHS it adds cycles at every node.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;

use super::branching::Branching;
use super::subproblem::{Bound, Choice, Subproblem};
use crate::network::Searcher;
use taustar_model::deadline::Deadline;
use taustar_model::instance::Instance;

/// Each round but a node's first adds cycles.
const ROOT_ROUNDS: usize = 100;
const NODE_ROUNDS: usize = 3;
const FIRST_ROUND_TIGHTENINGS: usize = 3;
const LATER_ROUND_TIGHTENINGS: usize = 14;
/// A round ends early if its bound is heading this many units below what would close the node.
const HOPELESS: f64 = 1.0;

/// A subproblem that waits, and the branching that made it.
struct Node<'a> {
    subproblem: Subproblem<'a>,
    origin: Option<Origin>,
}

#[derive(Clone, Copy)]
struct Origin {
    element: usize,
    taken: bool,
    /// The parent's estimate, and how far the element's length moved.
    estimate: f64,
    moved: f64,
}

/// What became of a node.
enum NodeOutcome {
    /// It has no solution under the ceiling.
    Closed,
    /// Its taken elements are a solution.
    Solved,
    Split {
        element: usize,
    },
    Interrupted,
}

pub struct Tree<'a> {
    searcher: &'a Searcher<'a>,
    deadline: &'a Deadline,
    slopes: Vec<f64>,
    branching: Branching<'a>,
    waiting: Vec<Node<'a>>,
    rng: Xoshiro256PlusPlus,
    /// Any two costs that differ do so by at least this much.
    step: f64,
    root_estimate: f64,
    nodes_left: usize,
}

impl<'a> Tree<'a> {
    /// For an instance whose only component is the searcher's.
    pub fn new(
        searcher: &'a Searcher<'a>,
        instance: &Instance,
        seed: u64,
        deadline: &'a Deadline,
    ) -> Self {
        let weights = &searcher.component.weights;
        Self {
            searcher,
            deadline,
            slopes: weights.iter().map(|weight| 1.0 / weight).collect(),
            branching: Branching::new(searcher.component),
            waiting: vec![Node {
                subproblem: Subproblem::whole(weights),
                origin: None,
            }],
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
            step: instance
                .weights
                .iter()
                .copied()
                .filter(|weight| weight.is_finite())
                .fold(0.0, common_divisor),
            root_estimate: 0.0,
            nodes_left: 0,
        }
    }

    /// Lets the search go on for this many nodes.
    pub fn allow(&mut self, nodes: usize) {
        self.nodes_left = nodes;
    }

    /// Whether it is proved that no solution costs less than the last `best` and the last one found.
    pub fn is_exhausted(&self) -> bool {
        self.waiting.is_empty()
    }

    /// About the relaxation's optimum, raised to the next cost that a set can have. It is no proof.
    pub fn root_estimate(&self) -> f64 {
        self.root_estimate + (-self.root_estimate).rem_euclid(self.step)
    }

    /// Goes on to the next solution that may cost less than `best`, as elements of the instance.
    pub fn next_cheaper(&mut self, best: f64) -> Option<Vec<u32>> {
        let component = self.searcher.component;
        let ceiling = (best - self.step) / component.unit;
        while self.nodes_left > 0
            && let Some(mut node) = self.waiting.pop()
        {
            self.nodes_left -= 1;
            let (outcome, estimate) = self.explore(&mut node, ceiling);
            match node.origin {
                Some(from) => self.branching.learn(
                    from.element,
                    from.taken,
                    from.moved,
                    estimate - from.estimate,
                ),
                None => self.root_estimate = estimate * component.unit,
            }
            match outcome {
                NodeOutcome::Closed => {}
                NodeOutcome::Split { element } => self.split(node.subproblem, element, estimate),
                NodeOutcome::Solved => {
                    let choices = component.given.iter().zip(node.subproblem.choices);
                    return Some(
                        choices
                            .filter(|&(_, choice)| choice == Choice::Taken)
                            .map(|(&e, _)| e)
                            .collect(),
                    );
                }
                NodeOutcome::Interrupted => {
                    self.waiting.push(node);
                    break;
                }
            }
        }
        None
    }

    /// The node's outcome, and where its bound was heading.
    fn explore(&mut self, node: &mut Node, ceiling: f64) -> (NodeOutcome, f64) {
        let rounds = if node.origin.is_some() {
            NODE_ROUNDS
        } else {
            ROOT_ROUNDS
        };
        let subproblem = &mut node.subproblem;
        let mut round = 0;
        loop {
            if round > 0 {
                subproblem.add_short_cycles(self.searcher, self.deadline);
            }
            // A search that was cut short does not show that no cycle is left.
            if self.deadline.passed() {
                return (NodeOutcome::Interrupted, ceiling);
            }
            let has_no_cycle = round > 0 && !subproblem.has_rows();
            if !subproblem.simplify(&mut self.rng) {
                return (NodeOutcome::Closed, ceiling);
            }
            let tightenings = if round == 0 {
                FIRST_ROUND_TIGHTENINGS
            } else {
                LATER_ROUND_TIGHTENINGS
            };
            let bound = self.tighten(subproblem, ceiling, tightenings);
            if bound.proved > ceiling {
                return (NodeOutcome::Closed, bound.estimate);
            }
            if has_no_cycle {
                return (NodeOutcome::Solved, bound.estimate);
            }
            subproblem.fix_by_reduced_cost(ceiling - bound.proved);
            round += 1;
            if round >= rounds
                && let Some(element) = self.branching.choose(
                    &subproblem.choices,
                    |element| subproblem.length(element),
                    subproblem.candidates(),
                )
            {
                return (NodeOutcome::Split { element }, bound.estimate);
            }
        }
    }

    fn tighten(&self, subproblem: &mut Subproblem, ceiling: f64, times: usize) -> Bound {
        let mut bound = subproblem.tighten(&self.slopes);
        for done in 1..times {
            if bound.proved > ceiling || done > 1 && bound.estimate < ceiling - HOPELESS {
                break;
            }
            bound = subproblem.tighten(&self.slopes);
        }
        bound
    }

    fn split(&mut self, mut subproblem: Subproblem<'a>, element: usize, estimate: f64) {
        subproblem.drop_idle_rows();
        let length = subproblem.length(element);
        let likelier = length > 0.5;
        for (mut subproblem, taken) in [(subproblem.clone(), !likelier), (subproblem, likelier)] {
            subproblem.choices[element] = if taken { Choice::Taken } else { Choice::Kept };
            let origin = Origin {
                element,
                taken,
                estimate,
                moved: (f64::from(taken) - length).abs(),
            };
            self.waiting.push(Node {
                subproblem,
                origin: Some(origin),
            });
        }
    }
}

/// The greatest one. The remainders of floats are exact, so this holds for fractions too.
pub fn common_divisor(mut a: f64, mut b: f64) -> f64 {
    while b > 0.0 {
        (a, b) = (b, a % b);
    }
    a
}
