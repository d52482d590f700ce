//! What the formula starts from: the conflicts, short cycles without chords, and a partition into cliques.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Scope, flags};

/// Longer cycles, and those that a vertex's budget does not reach, are added when a solution leaves them.
const LONGEST_CYCLE: usize = 8;
const STEPS_PER_VERTEX: usize = 2000;
/// The partition is improved until it has looked at this many arcs, or has had this many rounds.
const PARTITION_WORK: usize = 30_000_000;
const PARTITION_ROUNDS: usize = 2000;

/// Of an FVS instance without loops and special arcs.
pub struct Structure {
    /// Per vertex, in rising order, those with which it forms a 2-cycle that counts.
    pub conflicts: Vec<Vec<u32>>,
    /// Likewise the heads of all its arcs.
    heads: Vec<Vec<u32>>,
    special: Vec<bool>,
}

impl Structure {
    pub fn new(instance: &Instance) -> Self {
        let special = match &instance.scope {
            Scope::Through { vertices, .. } => flags(instance.vertices, vertices),
            _ => vec![true; instance.vertices],
        };
        let mut heads = vec![Vec::new(); instance.vertices];
        instance
            .arcs
            .iter()
            .for_each(|&(tail, head)| heads[tail as usize].push(head));
        heads.iter_mut().for_each(|heads| heads.sort_unstable());
        let mut structure = Self {
            conflicts: Vec::new(),
            heads,
            special,
        };
        let of_vertex = |vertex: u32| {
            let is_partner = |&other: &u32| {
                structure.has_arc(other, vertex) && structure.counts(&[vertex, other])
            };
            structure.heads[vertex as usize]
                .iter()
                .copied()
                .filter(is_partner)
                .collect()
        };
        structure.conflicts = (0..instance.vertices as u32).map(of_vertex).collect();
        structure
    }

    fn has_arc(&self, tail: u32, head: u32) -> bool {
        self.heads[tail as usize].binary_search(&head).is_ok()
    }

    fn counts(&self, cycle: &[u32]) -> bool {
        cycle.iter().any(|&vertex| self.special[vertex as usize])
    }

    /// Some cycles that count and have no chord, among those whose least vertex is `first`.
    pub fn cycles_from(&self, first: u32) -> Vec<Vec<u32>> {
        let mut cycles = Vec::new();
        let mut paths = std::collections::VecDeque::from([vec![first]]);
        for _ in 0..STEPS_PER_VERTEX {
            let Some(path) = paths.pop_front() else { break };
            let before = &path[..path.len() - 1];
            let last = path[path.len() - 1];
            for &next in self.heads[last as usize]
                .iter()
                .filter(|&&next| next > first)
            {
                if path[1..].iter().any(|&v| self.has_arc(next, v))
                    || before.iter().any(|&v| self.has_arc(v, next))
                {
                    continue;
                }
                let longer = [&path[..], &[next]].concat();
                if self.has_arc(next, first) {
                    cycles.extend(self.counts(&longer).then_some(longer));
                } else if longer.len() < LONGEST_CYCLE {
                    paths.push_back(longer);
                }
            }
        }
        cycles
    }

    /// Few cliques that hold each of these vertices once. Culberson's iterated greedy: taking the vertices clique by
    /// clique, in any order of the cliques, never needs more.
    pub fn partition(
        &self,
        vertices: &[u32],
        rng: &mut Xoshiro256PlusPlus,
        deadline: &Deadline,
    ) -> Vec<Vec<u32>> {
        let arcs: usize = vertices
            .iter()
            .map(|&vertex| 1 + self.conflicts[vertex as usize].len())
            .sum();
        let mut cliques = self.first_fit(vertices.iter().copied());
        let rounds = (PARTITION_WORK / arcs.max(1))
            .min(PARTITION_ROUNDS)
            .min(vertices.len());
        for round in (0..rounds).take_while(|_| !deadline.passed()) {
            match round % 4 {
                0 => cliques.shuffle(rng),
                2 => cliques.sort_by_key(|clique| std::cmp::Reverse(clique.len())),
                _ => cliques.reverse(),
            }
            cliques = self.first_fit(cliques.into_iter().flatten());
        }
        cliques
    }

    fn first_fit(&self, vertices: impl Iterator<Item = u32>) -> Vec<Vec<u32>> {
        let mut cliques: Vec<Vec<u32>> = Vec::new();
        let mut numbers = vec![None; self.heads.len()];
        let mut partners_in = vec![0; self.heads.len()];
        for vertex in vertices {
            let around = || {
                self.conflicts[vertex as usize]
                    .iter()
                    .filter_map(|&other| numbers[other as usize])
            };
            around().for_each(|number: usize| partners_in[number] += 1);
            let fitting = around()
                .filter(|&number| partners_in[number] == cliques[number].len())
                .min();
            around().for_each(|number| partners_in[number] = 0);
            let number = fitting.unwrap_or(cliques.len());
            cliques.resize_with(cliques.len().max(number + 1), Vec::new);
            cliques[number].push(vertex);
            numbers[vertex as usize] = Some(number);
        }
        cliques
    }
}
