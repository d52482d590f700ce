//! Strongly connected components, by Tarjan's method on an explicit stack.

use super::{Adjacency, Link};

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

/// Buffers that let a call on a few nodes cost only their number.
pub struct Tarjan {
    /// Per node, the least visit number that it is known to reach; or `UNSEEN`, or `DONE`.
    low: Vec<u32>,
    /// The nodes that are visited, and not yet in a component.
    open: Vec<u32>,
    path: Vec<Frame>,
}

/// A node on the current path.
struct Frame {
    node: u32,
    next_link: u32,
    visit: u32,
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
            while let Some(frame) = self.path.last_mut() {
                let Frame { node, visit, .. } = *frame;
                if let Some(&link) = out.of(node).get(frame.next_link as usize) {
                    if usable(link) {
                        let far = self.low[link.node as usize];
                        if far == UNSEEN {
                            // The link is looked at again on the way back.
                            self.enter(link.node, &mut visits);
                            continue;
                        }
                        self.low[node as usize] = self.low[node as usize].min(far);
                    }
                    frame.next_link += 1;
                    continue;
                }
                self.path.pop();
                if self.low[node as usize] == visit {
                    let first = self
                        .open
                        .iter()
                        .rposition(|&open| open == node)
                        .expect("a node on the path is open");
                    for &member in &self.open[first..] {
                        self.low[member as usize] = DONE;
                    }
                    emit(&self.open[first..]);
                    self.open.truncate(first);
                }
            }
        }
        for node in nodes {
            self.low[node as usize] = UNSEEN;
        }
    }

    fn enter(&mut self, node: u32, visits: &mut u32) {
        *visits += 1;
        self.low[node as usize] = *visits;
        self.open.push(node);
        self.path.push(Frame {
            node,
            next_link: 0,
            visit: *visits,
        });
    }
}

/// Each node's component. Arcs between components run from higher numbers to lower.
pub fn component_numbers(out: &Adjacency, usable: impl Fn(Link) -> bool) -> Vec<u32> {
    let mut numbers = vec![0; out.nodes()];
    let mut count = 0;
    Tarjan::new(out.nodes()).run(out, 0..out.nodes() as u32, usable, |members| {
        for &node in members {
            numbers[node as usize] = count;
        }
        count += 1;
    });
    numbers
}
