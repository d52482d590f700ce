//! The rules of vertex cover that carry over, after Xiao and Nagamochi, and Akiba and Iwata.
//!
//! Two vertices in conflict cannot both be kept. A kept vertex that has only conflicts lies on no cycle, so around such
//! vertices the problem is vertex cover. A new conflict must count, and so needs a special end.

use super::graph::{Graph, IN, OUT};
use crate::kernel::{Choice, Rule};

/// The rules pass over a vertex with more neighbours, since they take the square of that.
const MOST_DEGREE: usize = 128;
const MOST_TWIN_DEGREE: usize = 8;
const MOST_CONFINED: usize = 16;

/// The marks of [`Graph::is_unconfined`].
const OPEN: u32 = 0;
const KEPT: u32 = 1;
const GONE: u32 = 2;

impl Graph<'_> {
    pub fn apply_conflict_rules(&mut self, vertex: u32) {
        if !(1..=MOST_DEGREE).contains(&self.around(vertex, OUT).len())
            || !self.has_only_conflicts(vertex)
        {
            return;
        }
        let mut partners: Vec<u32> = self.around(vertex, OUT).iter().copied().collect();
        partners.sort_unstable_by(|&a, &b| {
            self.weights[a as usize]
                .total_cmp(&self.weights[b as usize])
                .then(a.cmp(&b))
        });
        let is_done = self.has(Rule::Fold) && self.fold(vec![vertex], &partners)
            || self.has(Rule::Funnel) && self.funnel(vertex, &partners);
        if !is_done && self.has(Rule::Twin) && partners.len() <= MOST_TWIN_DEGREE {
            let twins = self.twins(vertex, &partners);
            _ = twins.len() > 1 && self.fold(twins, &partners);
        }
    }

    fn are_in_conflict(&self, a: u32, b: u32) -> bool {
        self.around(a, OUT).contains(&b) && self.in_conflict(a, OUT, b)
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
        these.iter().for_each(|&vertex| self.agenda.add(vertex));
    }

    /// The vertices, this one included, whose only neighbours are these partners.
    fn twins(&self, vertex: u32, partners: &[u32]) -> Vec<u32> {
        let lists = partners.iter().map(|&partner| self.around(partner, OUT));
        let shortest = lists
            .min_by_key(|list| list.len())
            .filter(|list| list.len() <= MOST_DEGREE);
        let is_twin = |&other: &u32| {
            self.around(other, OUT) == self.around(vertex, OUT) && self.has_only_conflicts(other)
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
        let (weight, total) = (self.weigh(&centres), self.weigh(partners));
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
        merged.sort_by_key(|&partner| self.around(partner, OUT).len());
        let heir = match others[..] {
            [heir] => heir,
            [] => merged.remove(merged.len() - 1),
            _ => return false,
        };
        let beyond = merged.iter().flat_map(|&partner| self.around(partner, OUT));
        let beyond: Vec<u32> = beyond
            .copied()
            .filter(|other| !centres.contains(other))
            .collect();
        if !self.would_count(&[heir], &beyond) {
            return false;
        }
        self.chosen[heir as usize] = partners
            .iter()
            .any(|&partner| self.chosen[partner as usize]);
        self.weights[heir as usize] = total - weight;
        self.put_off(
            Choice {
                watched: vec![heir],
                if_one_is_kept: centres,
                otherwise: merged,
            },
            weight,
        );
        self.join(&[heir], &beyond);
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

    /// The vertex is no lighter than any partner, and all partners but the *spout* are a clique. Then some optimum keeps
    /// either the vertex, or the spout with one of the clique. So the clique takes over the spout's conflicts.
    fn funnel(&mut self, vertex: u32, partners: &[u32]) -> bool {
        let weight = self.weights[vertex as usize];
        if weight.is_infinite()
            || partners
                .iter()
                .any(|&partner| self.weights[partner as usize] > weight)
        {
            return false;
        }
        for spout in self
            .pair_where(partners, false)
            .unwrap_or([partners[0], partners[partners.len() - 1]])
        {
            let clique: Vec<u32> = partners
                .iter()
                .copied()
                .filter(|&partner| partner != spout)
                .collect();
            if self.around(spout, OUT).len() > MOST_DEGREE
                || self.pair_where(&clique, false).is_some()
                || !self.has_only_conflicts(spout)
            {
                continue;
            }
            let loss = weight - self.weights[spout as usize];
            let is_hopeless = |&other: &u32| {
                self.weights[other as usize] <= loss || self.are_in_conflict(spout, other)
            };
            let (hopeless, clique): (Vec<u32>, Vec<u32>) =
                clique.into_iter().partition(is_hopeless);
            let beyond = self
                .around(spout, OUT)
                .iter()
                .copied()
                .filter(|other| *other != vertex && !hopeless.contains(other));
            let beyond: Vec<u32> = beyond.collect();
            if !self.would_count(&clique, &beyond) {
                continue;
            }
            hopeless.into_iter().for_each(|other| self.take(other));
            for &member in &clique {
                self.weights[member as usize] -= loss;
                self.chosen[member as usize] |= self.chosen[spout as usize];
            }
            let price = self.weights[spout as usize] + clique.len() as f64 * loss;
            self.join(&clique, &beyond);
            self.put_off(
                Choice {
                    watched: clique,
                    if_one_is_kept: vec![vertex],
                    otherwise: vec![spout],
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
        let (mut kept, mut gone, mut next, mut is_free) =
            (Vec::new(), Vec::new(), Some(vertex), false);
        while let Some(new) = next
            .take()
            .filter(|&new| self.around(new, OUT).len() <= MOST_DEGREE)
        {
            marks[new as usize] = KEPT;
            kept.push(new);
            for &other in self.around(new, OUT) {
                if marks[other as usize] == OPEN && self.in_conflict(new, OUT, other) {
                    marks[other as usize] = GONE;
                    gone.push(other);
                }
            }
            for hindrance in gone
                .iter()
                .flat_map(|&other| [OUT, IN].map(|side| self.hindrance(other, side, marks)))
                .flatten()
            {
                is_free |= hindrance.is_none();
                next = next.or(hindrance);
            }
            next.take_if(|_| is_free || kept.len() == MOST_CONFINED);
        }
        kept.iter()
            .chain(&gone)
            .for_each(|&marked| marks[marked as usize] = OPEN);
        is_free
    }

    /// For a removed vertex whose only kept neighbour on this side is no heavier: its one other neighbour there that may
    /// be kept, if any. Nothing if there are more.
    fn hindrance(&self, vertex: u32, side: usize, marks: &[u32]) -> Option<Option<u32>> {
        let (mut kept, mut open) = (None, None);
        for &other in self.around(vertex, side) {
            let earlier = match marks[other as usize] {
                _ if other == vertex => return None,
                KEPT => kept.replace(other),
                OPEN => open.replace(other),
                _ => None,
            };
            if earlier.is_some() {
                return None;
            }
        }
        let weight = self.weights[kept? as usize];
        (weight.is_finite() && weight <= self.weights[vertex as usize]).then_some(open)
    }
}
