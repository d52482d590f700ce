//! Shortest walks from several starts at once, by sweeps over all arcs.
//!
//! The nodes are in an order in which few arcs lead back. A *sweep* takes the arcs in the order of
//! their heads, and shortens each head's distance if it can, as in the method of Bellman and Ford.
//! That finds every walk with one more backward arc than the last sweep did. The distances from
//! the different starts lie side by side, so that one vector instruction serves them all.

use super::detours::Detours;
use super::distances::{Distances, LANES};
use super::trails::Swept;
use super::{Walk, Wanted};
use crate::network::lanes::widest;
use crate::network::sweep_order::{Step, SweepOrder};
use crate::network::{Component, Lengths};

/// A sweep takes this many arcs in the time in which a ball scans a link, as measured.
pub const ARCS_PER_LINK: usize = 4;

pub struct Sweeps<'a> {
    component: &'a Component,
    order: &'a SweepOrder,
    /// Per position. A distance includes the node's own length, and is at most the lane's limit.
    distances: Vec<Distances>,
    detours: Detours,
}

impl<'a> Sweeps<'a> {
    pub fn new(component: &'a Component) -> Self {
        Self {
            component,
            order: component.sweep_order(),
            distances: vec![Distances([0; LANES]); component.graph.nodes()],
            detours: Detours::new(component.graph.nodes()),
        }
    }

    pub fn walks(&mut self, lengths: &Lengths, all: &[Wanted], work: &mut usize) -> Vec<Vec<Walk>> {
        let order = self.order;
        let ticks = lengths.steps();
        let mut limits = Distances([0; LANES]);
        for (limit, wanted) in limits.0.iter_mut().zip(all) {
            *limit = wanted.limit as i64;
        }
        self.distances.fill(limits);
        let mut earliest = u32::MAX;
        for (lane, wanted) in all.iter().enumerate() {
            let start = order.positions[wanted.from as usize];
            self.distances[start as usize].0[lane] = 0;
            earliest = earliest.min(start);
        }
        let mut swept = order.steps.len();
        let mut from = Some(order.steps_into(earliest).end);
        while let Some(first) = from {
            swept += order.steps.len() - first;
            from = widest(
                #[inline(always)]
                || self.sweep(ticks, first),
            );
        }
        *work += swept / ARCS_PER_LINK;

        let swept = Swept {
            order,
            ticks,
            distances: &self.distances,
        };
        let mut found = swept.trace(all);
        for walk in found.iter_mut().flatten() {
            self.detours
                .remove(&self.component.graph.ends, &mut walk.arcs);
        }
        found
    }

    /// Sweeps from this step on. Returns the step from which the next sweep must start, if any.
    #[inline(always)]
    fn sweep(&mut self, ticks: &[i64], first: usize) -> Option<usize> {
        let distances = &mut self.distances[..];
        let through = |distances: &[Distances], step: &Step, ticks: i64| {
            let before = distances[step.tail as usize].0;
            let known = distances[step.head as usize].0;
            std::array::from_fn(|lane| known[lane].min(before[lane] + ticks))
        };
        for (step, &ticks) in self.order.steps[first..].iter().zip(&ticks[first..]) {
            distances[step.head as usize].0 = through(distances, step, ticks);
        }
        let mut backward = self.order.backward.iter().map(|&index| index as usize);
        backward.find(|&index| {
            let step = &self.order.steps[index];
            through(distances, step, ticks[index]) != distances[step.head as usize].0
        })
    }
}
