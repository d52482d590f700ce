//! FVS as MaxSAT, for pieces that are close to vertex cover: the OLL method of Morgado, Dodaro and Marques-Silva.
//!
//! The hard clauses say that each cycle loses a vertex. A *soft literal* costs its weight if it is false; at first,
//! each says that a vertex is kept. A *core* is a set of soft literals that cannot all hold. Finding one raises the
//! bound by its least weight, and adds a new soft literal: that at most one of the core's is false. A clique does the
//! same at once for all its vertices but one.

mod sat;
mod structure;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rustc_hash::FxHashMap;
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Kind};

use self::sat::{Answer, Lit, Sat};
use self::structure::Structure;
use crate::improve::prune;
use crate::kernel::Piece;
use crate::network::Network;

/// With fewer of the arcs on 2-cycles, or with many different weights, the LP's bounds are the better ones.
const LEAST_CONFLICT_SHARE: f64 = 0.15;
const MOST_WEIGHT: f64 = 8.0;
/// The conflicts that it may take to show that a core can do without one of its literals.
const MINIMISING_CONFLICTS: u64 = 1000;
/// The conflicts that it may take to find another core before the waiting limits become soft literals.
const DISJOINT_CONFLICTS: u64 = 2000;
/// A core's counter starts with this many outputs, and is built anew when more are needed.
const FIRST_OUTPUTS: usize = 4;

struct SoftLiteral {
    lit: Lit,
    weight: f64,
    /// What the literal says, unless it is a clique's.
    limit: Option<CoreLimit>,
}

/// That at most `violated` literals of the core with this number are false.
#[derive(Clone, Copy)]
struct CoreLimit {
    core: usize,
    violated: usize,
}

/// A core, with a counter of its literals that are false.
struct RelaxedCore {
    violations: Vec<Lit>,
    weight: f64,
    outputs: Vec<Lit>,
}

pub struct MaxSat<'a> {
    sat: Sat,
    network: &'a Network,
    deadline: &'a Deadline,
    is_kept: Vec<Lit>,
    soft_literals: Vec<SoftLiteral>,
    cores: Vec<RelaxedCore>,
    /// The limits that become soft literals once no other core is left.
    waiting: Vec<CoreLimit>,
    /// No solution of the piece costs less.
    pub bound: f64,
}

/// Whether MaxSAT is worth trying on this piece.
pub fn suits(instance: &Instance) -> bool {
    let conflicts = || {
        Structure::new(instance)
            .conflicts
            .iter()
            .map(Vec::len)
            .sum::<usize>()
    };
    instance.kind == Kind::Fvs
        && instance.has_integer_weights()
        && instance
            .weights
            .iter()
            .all(|&weight| weight <= MOST_WEIGHT || weight.is_infinite())
        && conflicts() as f64 >= LEAST_CONFLICT_SHARE * instance.arcs.len() as f64
}

impl<'a> MaxSat<'a> {
    /// For a feasible FVS piece with whole weights, and no loops.
    pub fn new(
        instance: &Instance,
        network: &'a Network,
        seed: u64,
        deadline: &'a Deadline,
    ) -> Self {
        let mut sat = Sat::new(deadline);
        let structure = Structure::new(instance);
        let is_kept: Vec<Lit> = instance.weights.iter().map(|_| sat.variable()).collect();
        for vertex in 0..instance.vertices as u32 {
            let not_kept = |member: u32| !is_kept[member as usize];
            for &partner in &structure.conflicts[vertex as usize] {
                if vertex < partner {
                    sat.require([vertex, partner].map(not_kept));
                }
            }
            if !deadline.passed() {
                for cycle in structure.cycles_from(vertex) {
                    if cycle.len() > 2 {
                        sat.require(cycle.into_iter().map(not_kept));
                    }
                }
            }
            if instance.weights[vertex as usize].is_infinite() {
                sat.require([is_kept[vertex as usize]]);
            }
        }

        let mut solver = Self {
            sat,
            network,
            deadline,
            is_kept,
            soft_literals: Vec::new(),
            cores: Vec::new(),
            waiting: Vec::new(),
            bound: 0.0,
        };
        solver.soften_cliques(&structure, instance.weights.clone(), seed);
        solver
    }

    /// Pays for all of each clique but one, until no weight is left.
    fn soften_cliques(&mut self, structure: &Structure, mut weights: Vec<f64>, seed: u64) {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut left: Vec<u32> = (0..weights.len() as u32)
            .filter(|&v| weights[v as usize].is_finite())
            .collect();
        while !left.is_empty() {
            let mut cliques = structure.partition(&left, &mut rng, self.deadline);
            cliques.sort_by_key(Vec::len);
            for clique in cliques {
                let weight = clique
                    .iter()
                    .map(|&vertex| weights[vertex as usize])
                    .fold(f64::INFINITY, f64::min);
                for &vertex in &clique {
                    weights[vertex as usize] -= weight;
                }
                self.bound += weight * (clique.len() - 1) as f64;
                let lit = self.sat.variable();
                // The literal says that one vertex of the clique is kept.
                let one_is_kept = clique.iter().map(|&vertex| self.is_kept[vertex as usize]);
                self.sat.require(one_is_kept.chain([!lit]));
                self.soft_literals.push(SoftLiteral {
                    lit,
                    weight,
                    limit: None,
                });
            }
            left.retain(|&vertex| weights[vertex as usize] > 0.0);
        }
    }

    /// Raises the bound, until the piece's set meets it or the next core takes more than this many conflicts.
    pub fn run(&mut self, piece: &mut Piece, conflicts: u64) {
        while self.bound < piece.cost() {
            self.soft_literals.retain(|soft| soft.weight > 0.0);
            let assumptions: Vec<Lit> = self.soft_literals.iter().map(|soft| soft.lit).collect();
            let budget = if self.waiting.is_empty() {
                conflicts
            } else {
                conflicts.min(DISJOINT_CONFLICTS)
            };
            match self.sat.solve(&assumptions, budget) {
                Answer::Core(core) => {
                    let core = self.minimised(core);
                    self.relax_core(&core);
                }
                Answer::Unknown if self.waiting.is_empty() => return,
                Answer::Satisfiable if self.waiting.is_empty() => self.take_assignment(piece),
                _ => self.admit_waiting(),
            }
        }
    }

    /// Drops each literal that the core is soon shown not to need.
    fn minimised(&mut self, mut core: Vec<Lit>) -> Vec<Lit> {
        let mut needed = Vec::new();
        while let Some(candidate) = core.pop() {
            match self
                .sat
                .solve(&[&needed[..], &core].concat(), MINIMISING_CONFLICTS)
            {
                Answer::Core(smaller) => core.retain(|lit| smaller.contains(lit)),
                _ => needed.push(candidate),
            }
        }
        needed
    }

    /// Pays the least weight in the core, and lets one more of its literals be false from now on.
    fn relax_core(&mut self, core: &[Lit]) {
        let places: FxHashMap<Lit, usize> = self
            .soft_literals
            .iter()
            .enumerate()
            .map(|(at, soft)| (soft.lit, at))
            .collect();
        let weight = core
            .iter()
            .map(|lit| self.soft_literals[places[lit]].weight)
            .fold(f64::INFINITY, f64::min);
        self.bound += weight;
        for lit in core {
            let soft = &mut self.soft_literals[places[lit]];
            soft.weight -= weight;
            if let Some(limit) = soft.limit.take() {
                self.waiting.push(CoreLimit {
                    violated: limit.violated + 1,
                    ..limit
                });
            }
        }
        let violations: Vec<Lit> = core.iter().map(|&lit| !lit).collect();
        self.sat.require(violations.iter().copied());
        self.waiting.push(CoreLimit {
            core: self.cores.len(),
            violated: 1,
        });
        self.cores.push(RelaxedCore {
            violations,
            weight,
            outputs: Vec::new(),
        });
    }

    fn admit_waiting(&mut self) {
        for limit in std::mem::take(&mut self.waiting) {
            let core = &mut self.cores[limit.core];
            if limit.violated >= core.violations.len() {
                continue;
            }
            if limit.violated >= core.outputs.len() {
                core.outputs = self
                    .sat
                    .counter(&core.violations, FIRST_OUTPUTS.max(2 * limit.violated));
            }
            self.soft_literals.push(SoftLiteral {
                lit: !core.outputs[limit.violated],
                weight: core.weight,
                limit: Some(limit),
            });
        }
    }

    /// An assignment in which every soft literal holds costs the bound. It is a solution, or leaves cycles that the formula lacks.
    fn take_assignment(&mut self, piece: &mut Piece) {
        let mut is_removed: Vec<bool> = self
            .is_kept
            .iter()
            .map(|&lit| !self.sat.holds(lit))
            .collect();
        while let Some(cycle) = self
            .network
            .cycle_left(|vertex| is_removed[vertex as usize])
        {
            self.sat
                .require(cycle.iter().map(|&vertex| !self.is_kept[vertex as usize]));
            is_removed[cycle[0] as usize] = true;
            if self.deadline.passed() {
                return;
            }
        }
        let set: Vec<u32> = (0..is_removed.len() as u32)
            .filter(|&vertex| is_removed[vertex as usize])
            .collect();
        piece.offer(prune(self.network, &set, &[], self.deadline));
    }
}
