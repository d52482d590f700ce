//! The rules of vertex cover that carry over, after Xiao and Nagamochi, and Akiba and Iwata.
//!
//! Two vertices in conflict cannot both be kept. A kept vertex that has only conflicts lies on no cycle, so neighbours_of such
//! vertices the problem is vertex cover. A new conflict must count, and so needs a special end.

use super::graph::{Graph, IN, OUT};
use crate::kernel::{Deferred, Rule};

/// The rules pass over a vertex with more neighbours, since they take the square of that.
const MOST_DEGREE: usize = 128;
const MOST_TWIN_DEGREE: usize = 8;
const MOST_CONFINED: usize = 16;

/// The marks of [`Graph::is_unconfined`].
const OPEN: u32 = 0;
const KEPT: u32 = 1;
const GONE: u32 = 2;

enum Obstacle {
    /// The exchange gives a solution that is no dearer.
    None,
    /// It does unless this neighbour is kept.
    Only(u32),
    /// The exchange may cost more, or several neighbours may stand in its way.
    Unknown,
}

impl Graph<'_> {
    pub fn apply_conflict_rules(&mut self, vertex: u32) {
        if !(1..=MOST_DEGREE).contains(&self.neighbours_of(vertex, OUT).len())
            || !self.has_only_conflicts(vertex)
        {
            return;
        }
        let mut partners: Vec<u32> = self.neighbours_of(vertex, OUT).iter().copied().collect();
        partners.sort_unstable_by(|&a, &b| {
            self.weights[a as usize]
                .total_cmp(&self.weights[b as usize])
                .then(a.cmp(&b))
        });
        if self.has(Rule::Fold) && self.fold(vec![vertex], &partners) {
            return;
        }
        if self.has(Rule::Funnel) && self.funnel(vertex, &partners) {
            return;
        }
        if self.has(Rule::Twin) && partners.len() <= MOST_TWIN_DEGREE {
            let twins = self.twins(vertex, &partners);
            if twins.len() > 1 {
                self.fold(twins, &partners);
            }
        }
    }

    fn are_in_conflict(&self, a: u32, b: u32) -> bool {
        self.neighbours_of(a, OUT).contains(&b) && self.in_conflict(a, OUT, b)
    }

    /// Whether conflicts between all of these and all of those would count.
    fn would_count(&self, these: &[u32], those: &[u32]) -> bool {
        [these, those]
            .iter()
            .any(|side| side.iter().all(|&vertex| self.special[vertex as usize]))
    }

    fn join(&mut self, these: &[u32], those: &[u32]) {
        for (&a, &b) in these.iter().flat_map(|a| those.iter().map(move |b| (a, b))) {
            self.link(OUT, a, b);
            self.link(IN, a, b);
        }
        these.iter().for_each(|&vertex| self.worklist.add(vertex));
    }

    /// The vertices, this one included, whose only neighbours are these partners.
    fn twins(&self, vertex: u32, partners: &[u32]) -> Vec<u32> {
        let lists = partners
            .iter()
            .map(|&partner| self.neighbours_of(partner, OUT));
        let shortest = lists
            .min_by_key(|list| list.len())
            .filter(|list| list.len() <= MOST_DEGREE);
        let is_twin = |&other: &u32| {
            self.neighbours_of(other, OUT) == self.neighbours_of(vertex, OUT)
                && self.has_only_conflicts(other)
        };
        shortest
            .into_iter()
            .flatten()
            .copied()
            .filter(is_twin)
            .collect()
    }

    /// `centres` have only conflicts, with the same `partners`, lightest first. If the centres outweigh all partners but
    /// one, some optimum keeps either all centres or all partners. The partners then become one vertex.
    fn fold(&mut self, centres: Vec<u32>, partners: &[u32]) -> bool {
        let weight = self.weigh(&centres);
        let total = self.weigh(partners);
        if weight < self.weigh(&partners[1..]) {
            return false;
        }
        if weight >= total || self.pair_where(partners, true).is_some() {
            partners.iter().for_each(|&partner| self.take(partner));
            return true;
        }
        // Merging two vertices with one-way arcs would make cycles that are none.
        let (mut merged, others): (Vec<u32>, Vec<u32>) =
            partners.iter().partition(|&&p| self.has_only_conflicts(p));
        merged.sort_by_key(|&partner| self.neighbours_of(partner, OUT).len());
        let survivor = match others[..] {
            [survivor] => survivor,
            [] => merged.remove(merged.len() - 1),
            _ => return false,
        };
        let beyond = merged
            .iter()
            .flat_map(|&partner| self.neighbours_of(partner, OUT));
        let beyond: Vec<u32> = beyond
            .copied()
            .filter(|other| !centres.contains(other))
            .collect();
        if !self.would_count(&[survivor], &beyond) {
            return false;
        }
        self.chosen[survivor as usize] = partners
            .iter()
            .any(|&partner| self.chosen[partner as usize]);
        self.weights[survivor as usize] = total - weight;
        self.defer(
            Deferred {
                watched: vec![survivor],
                if_one_is_kept: centres,
                otherwise: merged,
            },
            weight,
        );
        self.join(&[survivor], &beyond);
        true
    }

    /// Two of these that are in conflict, or two that are not.
    fn pair_where(&self, vertices: &[u32], in_conflict: bool) -> Option<[u32; 2]> {
        let mut pairs = (1..vertices.len()).flat_map(|at| {
            vertices[..at]
                .iter()
                .map(move |&earlier| [earlier, vertices[at]])
        });
        pairs.find(|&[a, b]| self.are_in_conflict(a, b) == in_conflict)
    }

    /// The vertex is no lighter than any partner, and all partners but the *outlet* are a clique. Then some optimum keeps
    /// either the vertex, or the outlet with one of the clique. So the clique takes over the outlet's conflicts.
    fn funnel(&mut self, vertex: u32, partners: &[u32]) -> bool {
        let weight = self.weights[vertex as usize];
        if weight.is_infinite()
            || partners
                .iter()
                .any(|&partner| self.weights[partner as usize] > weight)
        {
            return false;
        }
        for outlet in self
            .pair_where(partners, false)
            .unwrap_or([partners[0], partners[partners.len() - 1]])
        {
            let clique: Vec<u32> = partners
                .iter()
                .copied()
                .filter(|&partner| partner != outlet)
                .collect();
            if self.neighbours_of(outlet, OUT).len() > MOST_DEGREE
                || self.pair_where(&clique, false).is_some()
                || !self.has_only_conflicts(outlet)
            {
                continue;
            }
            let loss = weight - self.weights[outlet as usize];
            let is_forced = |&other: &u32| {
                self.weights[other as usize] <= loss || self.are_in_conflict(outlet, other)
            };
            let (forced, clique): (Vec<u32>, Vec<u32>) = clique.into_iter().partition(is_forced);
            let beyond = self
                .neighbours_of(outlet, OUT)
                .iter()
                .copied()
                .filter(|other| *other != vertex && !forced.contains(other));
            let beyond: Vec<u32> = beyond.collect();
            if !self.would_count(&clique, &beyond) {
                continue;
            }
            forced.into_iter().for_each(|other| self.take(other));
            for &member in &clique {
                self.weights[member as usize] -= loss;
                self.chosen[member as usize] |= self.chosen[outlet as usize];
            }
            let price = self.weights[outlet as usize] + clique.len() as f64 * loss;
            self.join(&clique, &beyond);
            self.defer(
                Deferred {
                    watched: clique,
                    if_one_is_kept: vec![vertex],
                    otherwise: vec![outlet],
                },
                price,
            );
            return true;
        }
        false
    }

    /// Whether some optimum removes the vertex. Suppose that all keep it. A removed vertex that could take the place of a
    /// kept one must then be hindered by another, and if only one can hinder it, all optima keep that one too.
    /// `marks` is all 0, and is left so.
    pub fn is_unconfined(&self, vertex: u32, marks: &mut [u32]) -> bool {
        let mut kept = Vec::new();
        let mut gone = Vec::new();
        let mut next = Some(vertex);
        let mut is_free = false;
        while let Some(new) = next
            .take()
            .filter(|&new| self.neighbours_of(new, OUT).len() <= MOST_DEGREE)
        {
            marks[new as usize] = KEPT;
            kept.push(new);
            for &other in self.neighbours_of(new, OUT) {
                if marks[other as usize] == OPEN && self.in_conflict(new, OUT, other) {
                    marks[other as usize] = GONE;
                    gone.push(other);
                }
            }
            for &removed in &gone {
                for side in [OUT, IN] {
                    match self.obstacle(removed, side, marks) {
                        Obstacle::None => is_free = true,
                        Obstacle::Only(obstacle) => next = next.or(Some(obstacle)),
                        Obstacle::Unknown => {}
                    }
                }
            }
            next.take_if(|_| is_free || kept.len() == MOST_CONFINED);
        }
        kept.iter()
            .chain(&gone)
            .for_each(|&marked| marks[marked as usize] = OPEN);
        is_free
    }

    /// What stops a removed vertex from changing places with its one kept neighbour on this side.
    fn obstacle(&self, vertex: u32, side: usize, marks: &[u32]) -> Obstacle {
        let mut kept = None;
        let mut open = None;
        for &other in self.neighbours_of(vertex, side) {
            let earlier = match marks[other as usize] {
                _ if other == vertex => return Obstacle::Unknown,
                KEPT => kept.replace(other),
                OPEN => open.replace(other),
                _ => None,
            };
            if earlier.is_some() {
                return Obstacle::Unknown;
            }
        }
        let Some(kept) = kept else {
            return Obstacle::Unknown;
        };
        let weight = self.weights[kept as usize];
        if weight.is_infinite() || weight > self.weights[vertex as usize] {
            return Obstacle::Unknown;
        }
        open.map_or(Obstacle::None, Obstacle::Only)
    }
}
