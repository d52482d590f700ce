//! The graph that the rules for FVS change, with the account of what they have decided.

use rustc_hash::FxHashSet;
use taustar_model::instance::{Instance, Kind, Scope, flags};
use taustar_model::numeric::Sum;

use crate::kernel::{Deferred, Kernel, Piece, Rule, Worklist, group_by_component};
use crate::network::{Adjacency, component_numbers};

pub const OUT: usize = 0;
pub const IN: usize = 1;

pub struct Graph<'a> {
    rules: &'a [Rule],
    /// Out- and in-neighbours.
    neighbours: Vec<[FxHashSet<u32>; 2]>,
    pub weights: Vec<f64>,
    pub special: Vec<bool>,
    /// The solution that is carried along.
    pub chosen: Vec<bool>,
    taken: Vec<u32>,
    deferred: Vec<Deferred>,
    paid: Sum,
    pub worklist: Worklist,
    /// How many arcs have gone so far.
    pub dropped: usize,
}

impl<'a> Graph<'a> {
    pub fn new(instance: &Instance, set: &[u32], rules: &'a [Rule]) -> Self {
        let mut arcs = instance.arcs.clone();
        let mut weights = instance.weights.clone();
        let mut special = vec![true; instance.vertices];
        if let Scope::Through {
            vertices,
            arcs: special_arcs,
        } = &instance.scope
        {
            special = flags(instance.vertices, vertices);
            for &arc in special_arcs {
                let middle = weights.len() as u32;
                let head = std::mem::replace(&mut arcs[arc as usize].1, middle);
                arcs.push((middle, head));
                weights.push(f64::INFINITY);
                special.push(true);
            }
        }
        let count = weights.len();
        let neighbours = vec![Default::default(); count];
        let worklist = Worklist::of_all(count);
        let mut graph = Self {
            rules,
            neighbours,
            weights,
            special,
            chosen: flags(count, set),
            taken: Vec::new(),
            deferred: Vec::new(),
            paid: Sum::default(),
            worklist,
            dropped: 0,
        };
        let numbers = component_numbers(&Adjacency::forward(count, &arcs), |_| true);
        arcs.retain(|&(tail, head)| numbers[tail as usize] == numbers[head as usize]);
        for (tail, head) in arcs {
            graph.link(OUT, tail, head);
        }
        for (&weight, vertex) in instance.weights.iter().zip(0..) {
            if weight == 0.0 {
                graph.take(vertex);
            }
        }
        graph
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.rules.contains(&rule)
    }

    pub fn neighbours_of(&self, vertex: u32, side: usize) -> &FxHashSet<u32> {
        &self.neighbours[vertex as usize][side]
    }

    pub fn arcs(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.weights.len() as u32).flat_map(|tail| {
            self.neighbours_of(tail, OUT)
                .iter()
                .map(move |&head| (tail, head))
        })
    }

    /// Whether the two are in *conflict*: they form a 2-cycle that counts, given that `other` is on this side of `vertex`.
    pub fn in_conflict(&self, vertex: u32, side: usize, other: u32) -> bool {
        (self.special[vertex as usize] || self.special[other as usize])
            && self.neighbours_of(vertex, 1 - side).contains(&other)
    }

    pub fn link(&mut self, side: usize, vertex: u32, other: u32) {
        self.neighbours[vertex as usize][side].insert(other);
        self.neighbours[other as usize][1 - side].insert(vertex);
    }

    pub fn unlink(&mut self, side: usize, vertex: u32, other: u32) {
        self.dropped += 1;
        for (vertex, side, other) in [(vertex, side, other), (other, 1 - side, vertex)] {
            let set = &mut self.neighbours[vertex as usize][side];
            set.remove(&other);
            // Walking a hash set costs its capacity.
            if set.capacity() > 8 * set.len() + 16 {
                set.shrink_to_fit();
            }
            self.worklist.add(vertex);
        }
    }

    pub fn isolate(&mut self, vertex: u32) {
        for side in [OUT, IN] {
            for other in std::mem::take(&mut self.neighbours[vertex as usize][side]) {
                self.unlink(side, vertex, other);
            }
        }
    }

    pub fn take(&mut self, vertex: u32) {
        self.taken.push(vertex);
        self.paid.add(self.weights[vertex as usize]);
        self.isolate(vertex);
    }

    /// Whether the vertex has no loop, and no arcs but those of its conflicts.
    pub fn has_only_conflicts(&self, vertex: u32) -> bool {
        let out = self.neighbours_of(vertex, OUT);
        out.len() == self.neighbours_of(vertex, IN).len()
            && out
                .iter()
                .all(|&other| other != vertex && self.in_conflict(vertex, OUT, other))
    }

    pub fn weigh(&self, vertices: &[u32]) -> f64 {
        vertices
            .iter()
            .map(|&vertex| self.weights[vertex as usize])
            .sum()
    }

    /// Leaves the vertices of a choice to be settled when a solution is lifted. `price` is paid either way.
    pub fn defer(&mut self, choice: Deferred, price: f64) {
        choice
            .if_one_is_kept
            .iter()
            .chain(&choice.otherwise)
            .for_each(|&vertex| self.isolate(vertex));
        self.deferred.push(choice);
        self.paid.add(price);
    }

    pub fn into_kernel(self, all_cycles: bool) -> Kernel {
        let arcs: Vec<_> = self.arcs().collect();
        let numbers = component_numbers(&Adjacency::forward(self.weights.len(), &arcs), |_| true);
        let within = |tail: u32| {
            let heads = self.neighbours_of(tail, OUT).iter().copied();
            let numbers = &numbers;
            heads.filter(move |&head| numbers[head as usize] == numbers[tail as usize])
        };
        let (groups, places) =
            group_by_component(&numbers, |vertex| within(vertex).next().is_some());
        let piece = |group: &Vec<u32>| {
            let places_of = |flags: &[bool]| {
                (group.iter().zip(0..))
                    .filter(|(v, _)| flags[**v as usize])
                    .map(|(_, place)| place)
                    .collect::<Vec<u32>>()
            };
            let special = Some(places_of(&self.special)).filter(|special| !special.is_empty())?;
            let places = &places;
            let mut arcs: Vec<_> = (group.iter().zip(0..))
                .flat_map(|(&tail, place)| {
                    within(tail).map(move |head| (place, places[head as usize]))
                })
                .collect();
            arcs.sort_unstable();
            let instance = Instance {
                kind: Kind::Fvs,
                vertices: group.len(),
                arcs,
                weights: group
                    .iter()
                    .map(|&vertex| self.weights[vertex as usize])
                    .collect(),
                scope: if all_cycles || special.len() == group.len() {
                    Scope::All
                } else {
                    Scope::Through {
                        vertices: special,
                        arcs: Vec::new(),
                    }
                },
            };
            Some(Piece {
                instance,
                members: group.iter().map(|&vertex| vec![vertex]).collect(),
                set: places_of(&self.chosen),
            })
        };
        Kernel {
            pieces: groups.iter().filter_map(piece).collect(),
            taken: self.taken.clone(),
            deferred: self.deferred.clone(),
            paid: self.paid.value(),
        }
    }
}
