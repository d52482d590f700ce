//! The order in which sweeps take a component's nodes and arcs.

use super::Digraph;

/// An arc, with its ends as positions in the order.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub tail: u32,
    pub head: u32,
    pub arc: u32,
}

#[derive(Debug)]
pub struct SweepOrder {
    /// Per position, its node, and the reverse.
    pub nodes: Vec<u32>,
    pub positions: Vec<u32>,
    /// By rising head.
    pub steps: Vec<Step>,
    /// Per arc, its step.
    pub step_of: Vec<u32>,
    /// Per position, where the steps into it start.
    first_steps: Vec<u32>,
    /// The steps that lead back.
    pub backward: Vec<u32>,
}

impl SweepOrder {
    /// A topological order, except that the next of these roots goes whenever no node can.
    pub fn new(graph: &Digraph, roots: Vec<u32>) -> Self {
        let all = 0..graph.nodes() as u32;
        let degree = |node| graph.into.of(node).len();
        let mut missing: Vec<usize> = all.clone().map(degree).collect();
        let mut nodes: Vec<u32> = all.clone().filter(|&node| degree(node) == 0).collect();
        let mut next = 0;
        for root in roots.into_iter().chain(all) {
            if std::mem::take(&mut missing[root as usize]) > 0 {
                nodes.push(root);
            }
            while let Some(&node) = nodes.get(next) {
                next += 1;
                for link in graph.out.of(node) {
                    let missing = &mut missing[link.node as usize];
                    if *missing == 1 {
                        nodes.push(link.node);
                    }
                    *missing = missing.saturating_sub(1);
                }
            }
        }
        let mut positions = vec![0; nodes.len()];
        for (&node, position) in nodes.iter().zip(0..) {
            positions[node as usize] = position;
        }
        let mut steps = Vec::with_capacity(graph.ends.len());
        let mut first_steps = vec![0];
        for (&node, head) in nodes.iter().zip(0..) {
            steps.extend(graph.into.of(node).iter().map(|link| Step {
                tail: positions[link.node as usize],
                head,
                arc: link.arc,
            }));
            // The latest tail goes last, so that a sweep waits for it only once.
            steps[first_steps[head as usize] as usize..].sort_by_key(|step| step.tail);
            first_steps.push(steps.len() as u32);
        }
        let leads_back = |&index: &u32| steps[index as usize].tail > steps[index as usize].head;
        let backward: Vec<u32> = (0..steps.len() as u32).filter(leads_back).collect();
        let mut step_of = vec![0; steps.len()];
        for (step, index) in steps.iter().zip(0..) {
            step_of[step.arc as usize] = index;
        }

        Self {
            nodes,
            positions,
            steps,
            step_of,
            first_steps,
            backward,
        }
    }

    pub fn steps_into(&self, position: u32) -> std::ops::Range<usize> {
        let position = position as usize;
        self.first_steps[position] as usize..self.first_steps[position + 1] as usize
    }
}
