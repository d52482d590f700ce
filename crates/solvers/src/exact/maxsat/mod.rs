//! FVS as MaxSAT, for pieces that are close to vertex cover: the OLL method of Morgado, Dodaro and Marques-Silva.
//!
//! A *wish* is a literal that costs its weight if it is false; at first, that a vertex is kept. A *core* is a set of
//! wishes that cannot all hold. It raises the bound, and gives way to the wish that at most one of them fails. A clique
//! does the same at once for all its vertices but one.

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
/// The conflicts that it may take to show that a core can do without one of its wishes.
const SHRINKING_CONFLICTS: u64 = 1000;
/// And to find another core before the waiting wishes join.
const DISJOINT_CONFLICTS: u64 = 2000;
const FIRST_OUTPUTS: usize = 4;

struct SoftLiteral {
    lit: Lit,
    weight: f64,
    /// For the wish that at most so many of a core's fail: that core's number, and how many.
    counts: Option<(usize, usize)>,
}

/// A core, with a counter of its wishes that fail.
struct Relaxed {
    failures: Vec<Lit>,
    weight: f64,
    outputs: Vec<Lit>,
}

pub struct MaxSat<'a> {
    sat: Sat,
    network: &'a Network,
    deadline: &'a Deadline,
    is_kept: Vec<Lit>,
    wishes: Vec<SoftLiteral>,
    cores: Vec<Relaxed>,
    /// The wishes that wait until no other core is left, as a core's number and how many of it may fail.
    waiting: Vec<(usize, usize)>,
    /// No solution of the piece costs less.
    pub bound: f64,
}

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
        let (mut sat, structure) = (Sat::new(deadline), Structure::new(instance));
        let is_kept: Vec<Lit> = instance.weights.iter().map(|_| sat.variable()).collect();
        for vertex in 0..instance.vertices as u32 {
            let partners = structure.conflicts[vertex as usize]
                .iter()
                .map(|&partner| vec![vertex, partner]);
            let longer = if deadline.passed() {
                Vec::new()
            } else {
                structure.cycles_from(vertex)
            };
            for cycle in partners
                .filter(|pair| pair[0] < pair[1])
                .chain(longer.into_iter().filter(|cycle| cycle.len() > 2))
            {
                sat.require(cycle.iter().map(|&member| !is_kept[member as usize]));
            }
            if instance.weights[vertex as usize].is_infinite() {
                sat.require([is_kept[vertex as usize]]);
            }
        }
        let (wishes, cores, waiting) = Default::default();
        let mut solver = Self {
            sat,
            network,
            deadline,
            is_kept,
            wishes,
            cores,
            waiting,
            bound: 0.0,
        };
        solver.wish_for_cliques(&structure, instance.weights.clone(), seed);
        solver
    }

    /// Pays for all of each clique but one, until no weight is left.
    fn wish_for_cliques(&mut self, structure: &Structure, mut weights: Vec<f64>, seed: u64) {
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
                clique
                    .iter()
                    .for_each(|&vertex| weights[vertex as usize] -= weight);
                self.bound += weight * (clique.len() - 1) as f64;
                let lit = self.sat.variable();
                self.sat.require(
                    clique
                        .iter()
                        .map(|&vertex| self.is_kept[vertex as usize])
                        .chain([!lit]),
                );
                self.wishes.push(SoftLiteral {
                    lit,
                    weight,
                    counts: None,
                });
            }
            left.retain(|&vertex| weights[vertex as usize] > 0.0);
        }
    }

    /// Raises the bound, until the piece's set meets it or the next core takes more than this many conflicts.
    pub fn run(&mut self, piece: &mut Piece, conflicts: u64) {
        while self.bound < piece.cost() {
            self.wishes.retain(|wish| wish.weight > 0.0);
            let assumptions: Vec<Lit> = self.wishes.iter().map(|wish| wish.lit).collect();
            let budget = if self.waiting.is_empty() {
                conflicts
            } else {
                conflicts.min(DISJOINT_CONFLICTS)
            };
            match self.sat.solve(&assumptions, budget) {
                Answer::Core(core) => {
                    let core = self.shrunk(core);
                    self.pay_for(&core);
                }
                Answer::Unknown if self.waiting.is_empty() => return,
                Answer::Satisfiable if self.waiting.is_empty() => self.take_assignment(piece),
                _ => self.admit_waiting(),
            }
        }
    }

    /// Drops each wish that the core is soon shown not to need.
    fn shrunk(&mut self, mut core: Vec<Lit>) -> Vec<Lit> {
        let mut needed = Vec::new();
        while let Some(doubted) = core.pop() {
            match self
                .sat
                .solve(&[&needed[..], &core].concat(), SHRINKING_CONFLICTS)
            {
                Answer::Core(smaller) => core.retain(|lit| smaller.contains(lit)),
                _ => needed.push(doubted),
            }
        }
        needed
    }

    fn pay_for(&mut self, core: &[Lit]) {
        let places: FxHashMap<Lit, usize> = self
            .wishes
            .iter()
            .enumerate()
            .map(|(at, wish)| (wish.lit, at))
            .collect();
        let weight = core
            .iter()
            .map(|lit| self.wishes[places[lit]].weight)
            .fold(f64::INFINITY, f64::min);
        self.bound += weight;
        for lit in core {
            let wish = &mut self.wishes[places[lit]];
            wish.weight -= weight;
            self.waiting.extend(
                wish.counts
                    .take()
                    .map(|(number, failing)| (number, failing + 1)),
            );
        }
        let failures: Vec<Lit> = core.iter().map(|&lit| !lit).collect();
        self.sat.require(failures.iter().copied());
        self.waiting.push((self.cores.len(), 1));
        self.cores.push(Relaxed {
            failures,
            weight,
            outputs: Vec::new(),
        });
    }

    fn admit_waiting(&mut self) {
        for (number, failing) in std::mem::take(&mut self.waiting) {
            let core = &mut self.cores[number];
            if failing >= core.failures.len() {
                continue;
            }
            if failing >= core.outputs.len() {
                core.outputs = self
                    .sat
                    .counter(&core.failures, FIRST_OUTPUTS.max(2 * failing));
            }
            self.wishes.push(SoftLiteral {
                lit: !core.outputs[failing],
                weight: core.weight,
                counts: Some((number, failing)),
            });
        }
    }

    /// An assignment that grants every wish costs the bound. It is a solution, or leaves cycles that the formula lacks.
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
