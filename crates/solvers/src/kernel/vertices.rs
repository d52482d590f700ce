//! The rules for FVS, each with its condition under weights, special vertices and blackout.

use rustc_hash::FxHashSet;

use super::{Agenda, Kernel, Piece, Rule, group_by_component};
use crate::network::{Adjacency, component_numbers};
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Kind, Scope, flags};

const OUT: usize = 0;
const IN: usize = 1;

struct Graph<'a> {
    rules: &'a [Rule],
    /// Out- and in-neighbours.
    neighbours: Vec<[FxHashSet<u32>; 2]>,
    weights: Vec<f64>,
    special: Vec<bool>,
    chosen: Vec<bool>,
    taken: Vec<u32>,
    agenda: Agenda,
}

pub(super) fn reduce(instance: &Instance, set: &[u32], rules: &[Rule], deadline: &Deadline) -> Kernel {
    let mut graph = Graph::new(instance, set, rules);
    loop {
        graph.apply_local_rules(deadline);
        let before = graph.arcs().count();
        if graph.has(Rule::Pie) {
            graph.drop_arcs_between_components();
        }
        for vertex in (0..graph.weights.len() as u32).take_while(|_| !deadline.passed()) {
            graph.apply_neighbourhood_rules(vertex);
        }
        if before - graph.arcs().count() <= before / 2000 || deadline.passed() {
            graph.apply_local_rules(deadline);
            return graph.into_kernel(instance.scope == Scope::All);
        }
    }
}

impl<'a> Graph<'a> {
    fn new(instance: &Instance, set: &[u32], rules: &'a [Rule]) -> Self {
        let (mut arcs, mut weights) = (instance.arcs.clone(), instance.weights.clone());
        let mut special = vec![true; instance.vertices];
        if let Scope::Through { vertices, arcs: special_arcs } = &instance.scope {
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
        let (neighbours, agenda) = (vec![Default::default(); count], Agenda::of_all(count));
        let mut graph =
            Self { rules, neighbours, weights, special, chosen: flags(count, set), taken: Vec::new(), agenda };
        let numbers = component_numbers(&Adjacency::forward(count, &arcs), |_| true);
        arcs.retain(|&(tail, head)| numbers[tail as usize] == numbers[head as usize]);
        arcs.into_iter().for_each(|(tail, head)| graph.link(OUT, tail, head));
        (0..count as u32)
            .filter(|&vertex| instance.weights.get(vertex as usize) == Some(&0.0))
            .for_each(|vertex| graph.take(vertex));
        graph
    }

    fn has(&self, rule: Rule) -> bool {
        self.rules.contains(&rule)
    }

    fn around(&self, vertex: u32, side: usize) -> &FxHashSet<u32> {
        &self.neighbours[vertex as usize][side]
    }

    fn arcs(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        (0..self.weights.len() as u32).flat_map(|tail| self.around(tail, OUT).iter().map(move |&head| (tail, head)))
    }

    /// Whether the two form a 2-cycle that counts, given that `other` is on this side of `vertex`.
    fn in_conflict(&self, vertex: u32, side: usize, other: u32) -> bool {
        (self.special[vertex as usize] || self.special[other as usize])
            && self.around(vertex, 1 - side).contains(&other)
    }

    fn link(&mut self, side: usize, vertex: u32, other: u32) {
        self.neighbours[vertex as usize][side].insert(other);
        self.neighbours[other as usize][1 - side].insert(vertex);
    }

    fn unlink(&mut self, side: usize, vertex: u32, other: u32) {
        for (vertex, side, other) in [(vertex, side, other), (other, 1 - side, vertex)] {
            let set = &mut self.neighbours[vertex as usize][side];
            set.remove(&other);
            // Walking a hash set costs its capacity.
            if set.capacity() > 8 * set.len() + 16 {
                set.shrink_to_fit();
            }
            self.agenda.add(vertex);
        }
    }

    fn isolate(&mut self, vertex: u32) {
        for side in [OUT, IN] {
            std::mem::take(&mut self.neighbours[vertex as usize][side])
                .into_iter()
                .for_each(|other| self.unlink(side, vertex, other));
        }
    }

    fn take(&mut self, vertex: u32) {
        self.taken.push(vertex);
        self.isolate(vertex);
    }

    fn apply_local_rules(&mut self, deadline: &Deadline) {
        while let Some(vertex) = self.agenda.next(deadline) {
            if self.around(vertex, OUT).contains(&vertex) {
                match (self.has(Rule::Loop), self.special[vertex as usize]) {
                    (true, true) => self.take(vertex),
                    (true, false) => self.unlink(OUT, vertex, vertex),
                    _ => {}
                }
            } else if self.has(Rule::DeadEnd) && [OUT, IN].iter().any(|&side| self.around(vertex, side).is_empty()) {
                self.isolate(vertex);
            } else if self.has(Rule::Bypass) {
                _ = self.bypass(vertex, IN) || self.bypass(vertex, OUT);
            }
        }
    }

    /// Every cycle through the vertex passes its only neighbour on this side. That one does as
    /// well if it is no dearer, and keeps the cycles counting if it is special where the vertex is.
    fn bypass(&mut self, vertex: u32, side: usize) -> bool {
        let only = self.around(vertex, side).iter().next().copied().filter(|_| self.around(vertex, side).len() == 1);
        let (v, Some(heir)) = (vertex as usize, only) else { return false };
        if self.weights[heir as usize] > self.weights[v] || self.special[v] && !self.special[heir as usize] {
            return false;
        }
        self.chosen[heir as usize] |= self.chosen[v];
        for other in self.around(vertex, 1 - side).clone() {
            self.link(1 - side, heir, other);
        }
        self.isolate(vertex);
        true
    }

    fn drop_arcs_between_components(&mut self) {
        let one_way: Vec<_> = self.arcs().filter(|&(tail, head)| !self.in_conflict(tail, OUT, head)).collect();
        let numbers = component_numbers(&Adjacency::forward(self.weights.len(), &one_way), |_| true);
        for (tail, head) in one_way.into_iter().filter(|&(tail, head)| numbers[tail as usize] != numbers[head as usize])
        {
            self.unlink(OUT, tail, head);
        }
    }

    fn apply_neighbourhood_rules(&mut self, vertex: u32) {
        if self.around(vertex, OUT).contains(&vertex) {
            return;
        }
        for side in [OUT, IN] {
            for other in self.around(vertex, side).iter().copied().collect::<Vec<_>>() {
                if !self.in_conflict(vertex, side, other) {
                    if self.has(Rule::Dome) && self.has_shortcuts(vertex, side, other) {
                        self.unlink(side, vertex, other);
                    }
                } else if side == OUT && self.has(Rule::Dominance) && self.can_stand_in(vertex, other) {
                    self.take(other);
                }
            }
        }
    }

    /// Whether each cycle over the arc between the two can skip the vertex and still count.
    fn has_shortcuts(&self, vertex: u32, side: usize, other: u32) -> bool {
        let skips = |&before: &u32| {
            self.around(other, 1 - side).contains(&before) || self.in_conflict(vertex, 1 - side, before)
        };
        (!self.special[vertex as usize] || self.special[other as usize])
            && self.around(vertex, 1 - side).iter().all(skips)
    }

    /// A solution that keeps `other` has removed the vertex and all else in conflict with `other`.
    /// Swapping the two is safe if the vertex then has no neighbour on one side, or none that
    /// `other` lacks.
    fn can_stand_in(&self, vertex: u32, other: u32) -> bool {
        let (v, o) = (vertex as usize, other as usize);
        let shared =
            |side: usize| self.around(vertex, side).iter().all(|n| *n == other || self.around(other, side).contains(n));
        let gone =
            |side: usize| self.around(vertex, side).iter().all(|&n| n == other || self.in_conflict(other, side, n));
        self.weights[o] <= self.weights[v]
            && match [shared(OUT), shared(IN)] {
                [true, true] if !self.special[v] || self.special[o] => true,
                [out, into] => out && gone(OUT) || into && gone(IN),
            }
    }

    fn into_kernel(self, all_cycles: bool) -> Kernel {
        let arcs: Vec<_> = self.arcs().collect();
        let numbers = component_numbers(&Adjacency::forward(self.weights.len(), &arcs), |_| true);
        let within = |tail: u32| {
            let heads = self.around(tail, OUT).iter().copied();
            let numbers = &numbers;
            heads.filter(move |&head| numbers[head as usize] == numbers[tail as usize])
        };
        let (groups, places) = group_by_component(&numbers, |vertex| within(vertex).next().is_some());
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
                .flat_map(|(&tail, place)| within(tail).map(move |head| (place, places[head as usize])))
                .collect();
            arcs.sort_unstable();
            let instance = Instance {
                kind: Kind::Fvs,
                vertices: group.len(),
                arcs,
                weights: group.iter().map(|&vertex| self.weights[vertex as usize]).collect(),
                scope: if all_cycles || special.len() == group.len() {
                    Scope::All
                } else {
                    Scope::Through { vertices: special, arcs: Vec::new() }
                },
            };
            Some(Piece {
                instance,
                members: group.iter().map(|&vertex| vec![vertex]).collect(),
                set: places_of(&self.chosen),
            })
        };
        Kernel { pieces: groups.iter().filter_map(piece).collect(), taken: self.taken.clone() }
    }
}
