//! Strongly connected components, by Tarjan's method on an explicit stack.

use super::{Adjacency, Link};

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Buffers that let a call on a few nodes cost only their number.
pub struct Tarjan {
    low: Vec<u32>,
    open: Vec<u32>,
    /// A node on the current path, its next link and its visit number.
    path: Vec<(u32, u32, u32)>,
}

impl Tarjan {
    pub fn new(nodes: usize) -> Self {
        Self {
            low: vec![UNSEEN; nodes],
            open: Vec::new(),
            path: Vec::new(),
        }
    }

    /// Calls `emit` for each component, sinks first. `usable` must admit no link that leaves `nodes`.
    pub fn run(
        &mut self,
        out: &Adjacency,
        nodes: impl Iterator<Item = u32> + Clone,
        usable: impl Fn(Link) -> bool,
        mut emit: impl FnMut(&[u32]),
    ) {
        let mut visits = 0;
        for start in nodes.clone() {
            if self.low[start as usize] == UNSEEN {
                self.enter(start, &mut visits);
            }
            while let Some((node, next, visit)) = self.path.last_mut() {
                let (node, visit) = (*node, *visit);
                if let Some(&link) = out.of(node).get(*next as usize) {
                    if usable(link) {
                        let far = self.low[link.node as usize];
                        if far == UNSEEN {
                            // The link is looked at again on the way back.
                            self.enter(link.node, &mut visits);
                            continue;
                        }
                        self.low[node as usize] = self.low[node as usize].min(far);
                    }
                    *next += 1;
                    continue;
                }
                self.path.pop();
                if self.low[node as usize] == visit {
                    let first = self
                        .open
                        .iter()
                        .rposition(|&open| open == node)
                        .unwrap_or(0);
                    self.open[first..]
                        .iter()
                        .for_each(|&member| self.low[member as usize] = DONE);
                    emit(&self.open[first..]);
                    self.open.truncate(first);
                }
            }
        }
        nodes.for_each(|node| self.low[node as usize] = UNSEEN);
    }

    fn enter(&mut self, node: u32, visits: &mut u32) {
        *visits += 1;
        self.low[node as usize] = *visits;
        self.open.push(node);
        self.path.push((node, 0, *visits));
    }
}

/// Each node's component. Arcs between components run from higher numbers to lower.
pub fn component_numbers(out: &Adjacency, usable: impl Fn(Link) -> bool) -> Vec<u32> {
    let mut numbers = vec![0; out.nodes()];
    let mut count = 0;
    Tarjan::new(out.nodes()).run(out, 0..out.nodes() as u32, usable, |members| {
        members
            .iter()
            .for_each(|&node| numbers[node as usize] = count);
        count += 1;
    });
    numbers
}
