//! Flat adjacency lists.

use std::collections::VecDeque;

/// The id of no node, arc or element.
pub const NONE: u32 = u32::MAX;

/// The far end of an arc, with the arc's id.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    pub node: u32,
    pub arc: u32,
}

/// For each node, its links in the order of their arcs.
#[derive(Clone, Debug, Default)]
pub struct Adjacency {
    start: Vec<u32>,
    links: Vec<Link>,
}

impl Adjacency {
    /// From `(node, far end, arc)` triples.
    pub fn new(nodes: usize, triples: impl Iterator<Item = (u32, u32, u32)> + Clone) -> Self {
        let mut start = vec![0u32; nodes + 2];
        triples
            .clone()
            .for_each(|(node, ..)| start[node as usize + 2] += 1);
        for node in 2..start.len() {
            start[node] += start[node - 1];
        }
        let mut links = vec![Link::default(); start[nodes + 1] as usize];
        for (node, far, arc) in triples {
            let next = &mut start[node as usize + 1];
            links[*next as usize] = Link { node: far, arc };
            *next += 1;
        }
        start.pop();
        Self { start, links }
    }

    pub fn forward(nodes: usize, arcs: &[(u32, u32)]) -> Self {
        Self::new(
            nodes,
            arcs.iter()
                .zip(0..)
                .map(|(&(tail, head), arc)| (tail, head, arc)),
        )
    }

    pub fn backward(nodes: usize, arcs: &[(u32, u32)]) -> Self {
        Self::new(
            nodes,
            arcs.iter()
                .zip(0..)
                .map(|(&(tail, head), arc)| (head, tail, arc)),
        )
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.start.len() - 1
    }

    #[inline]
    pub fn of(&self, node: u32) -> &[Link] {
        &self.links[self.start[node as usize] as usize..self.start[node as usize + 1] as usize]
    }
}

/// Along the arcs or against them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Forward, Self::Backward];

    #[inline]
    pub fn reversed(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// A directed multigraph that can be walked both ways.
#[derive(Clone, Debug, Default)]
pub struct Digraph {
    pub ends: Vec<(u32, u32)>,
    pub out: Adjacency,
    pub into: Adjacency,
}

impl Digraph {
    pub fn new(nodes: usize, ends: Vec<(u32, u32)>) -> Self {
        Self {
            out: Adjacency::forward(nodes, &ends),
            into: Adjacency::backward(nodes, &ends),
            ends,
        }
    }

    #[inline]
    pub fn nodes(&self) -> usize {
        self.out.nodes()
    }

    #[inline]
    pub fn links(&self, node: u32, direction: Direction) -> &[Link] {
        match direction {
            Direction::Forward => self.out.of(node),
            Direction::Backward => self.into.of(node),
        }
    }

    /// A path of at least one arc, with as few as possible.
    pub fn path(&self, from: u32, to: u32, usable: impl Fn(Link) -> bool) -> Option<Vec<u32>> {
        let mut entered_by = vec![NONE; self.nodes()];
        let mut queue = VecDeque::from([from]);
        while entered_by[to as usize] == NONE {
            for &link in self.out.of(queue.pop_front()?) {
                if usable(link) && entered_by[link.node as usize] == NONE {
                    entered_by[link.node as usize] = link.arc;
                    queue.push_back(link.node);
                }
            }
        }
        let previous = |&arc: &u32| {
            let tail = self.ends[arc as usize].0;
            (tail != from).then(|| entered_by[tail as usize])
        };
        let mut arcs: Vec<_> =
            std::iter::successors(Some(entered_by[to as usize]), previous).collect();
        arcs.reverse();
        Some(arcs)
    }
}
