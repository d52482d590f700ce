//! An undirected multicut as the separation of pairs in a directed graph.
//!
//! An edge {u, v} becomes an arc a → b, with arcs from u and v into a, and from b to u and v, that cannot be cut. The
//! two problems have the same solutions. A closed walk through a pair goes there and back, so the directed problem's
//! cover is half of the undirected one, and each of its walks is two paths.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::{Instance, Kind, Scope};
use crate::evidence::PackedCycle;

impl Instance {
    /// The instance itself, unless it is undirected. The edges keep their numbers, as the first arcs.
    pub fn directed(&self) -> Cow<'_, Self> {
        if self.kind != Kind::UndirectedMulticut {
            return Cow::Borrowed(self);
        }
        let entrances = || (self.vertices as u32..).step_by(2).zip(&self.arcs);
        let mut arcs: Vec<_> = entrances().map(|(a, _)| (a, a + 1)).collect();
        arcs.extend(entrances().flat_map(|(a, &(u, v))| [(u, a), (v, a), (a + 1, u), (a + 1, v)]));
        let mut weights = self.weights.clone();
        weights.resize(arcs.len(), f64::INFINITY);
        let vertices = self.vertices + 2 * self.arcs.len();
        Cow::Owned(Self {
            kind: Kind::Separate,
            vertices,
            arcs,
            weights,
            scope: self.scope.clone(),
        })
    }

    /// The vertices along these arcs, from the first to the last. Edges may be passed either way. Nothing if they are
    /// no walk.
    pub fn vertices_along(&self, arcs: &[u32]) -> Option<Vec<u32>> {
        let either_way = self.kind == Kind::UndirectedMulticut;
        let walk_from = |start: u32| {
            let mut vertices = vec![start];
            for &arc in arcs {
                let (&(tail, head), here) = (self.arcs.get(arc as usize)?, *vertices.last()?);
                vertices.push(if tail == here {
                    head
                } else {
                    (either_way && head == here).then_some(tail)?
                });
            }
            Some(vertices)
        };
        let &(tail, head) = self.arcs.get(*arcs.first()? as usize)?;
        walk_from(tail).or_else(|| walk_from(head))
    }
}

/// Turns the closed walks of [`Instance::directed`] into paths of edges.
#[derive(Debug)]
pub struct WalkSplitter {
    edges: Vec<(u32, u32)>,
    /// Each in both orders.
    pairs: FxHashSet<(u32, u32)>,
}

impl WalkSplitter {
    /// Nothing for a directed instance.
    pub fn of(instance: &Instance) -> Option<Self> {
        let (Kind::UndirectedMulticut, Scope::Pairs(pairs)) = (instance.kind, &instance.scope)
        else {
            return None;
        };
        let pairs = pairs
            .iter()
            .flat_map(|&(source, sink)| [(source, sink), (sink, source)])
            .collect();
        Some(Self {
            edges: instance.arcs.clone(),
            pairs,
        })
    }

    /// The way there and the way back, each with the walk's value.
    pub fn paths(&self, walk: &PackedCycle) -> Vec<PackedCycle> {
        let count = self.edges.len() as u32;
        // Each arc into an edge says from which of its ends the walk comes.
        let mut steps: Vec<(u32, u32)> = Vec::new();
        for link in walk.arcs.iter().filter_map(|arc| arc.checked_sub(count)) {
            let edge = link / 4;
            let (u, v) = self.edges[edge as usize];
            match link % 4 {
                0 => steps.push((u, edge)),
                1 => steps.push((v, edge)),
                _ => {}
            }
        }
        let ends = (0..steps.len()).find_map(|first| {
            let second = (first + 1..steps.len())
                .find(|&at| self.pairs.contains(&(steps[first].0, steps[at].0)))?;
            Some((first, second))
        });
        let Some((first, second)) = ends else {
            return Vec::new();
        };
        steps.rotate_left(first);
        steps.push(steps[0]);
        let path = |steps: &[(u32, u32)]| {
            let crossed = steps.windows(2).filter(|step| step[0].0 != step[1].0);
            PackedCycle {
                arcs: crossed.map(|step| step[0].1).collect(),
                value: walk.value,
            }
        };
        vec![
            path(&steps[..=second - first]),
            path(&steps[second - first..]),
        ]
    }
}
