//! The rules for FVS, each with its condition under weights, special vertices and blackout, and the order of their use.

mod conflicts;
mod cycles;
mod graph;

use taustar_model::deadline::Deadline;
use taustar_model::instance::{Instance, Scope};

use self::graph::{Graph, IN, OUT};
use super::{Kernel, Rule};

/// The rules stop once a pass drops fewer than one arc in this many.
const LAST_PASS: usize = 2000;

pub(super) fn reduce(
    instance: &Instance,
    set: &[u32],
    rules: &[Rule],
    deadline: &Deadline,
) -> Kernel {
    let mut graph = Graph::new(instance, set, rules);
    let mut scratch = vec![0; graph.weights.len()];
    loop {
        graph.apply_local_rules(deadline);
        if graph.has(Rule::Promote) && instance.scope != Scope::All {
            graph.promote();
        }
        let arcs = graph.arcs().count();
        let dropped_before = graph.dropped;
        if graph.has(Rule::Pie) {
            graph.drop_arcs_between_components();
        }
        for vertex in (0..graph.weights.len() as u32).take_while(|_| !deadline.passed()) {
            graph.apply_neighbourhood_rules(vertex, &mut scratch);
        }
        if graph.dropped - dropped_before <= arcs / LAST_PASS || deadline.passed() {
            graph.apply_local_rules(deadline);
            return graph.into_kernel(instance.scope == Scope::All);
        }
    }
}

impl Graph<'_> {
    fn apply_local_rules(&mut self, deadline: &Deadline) {
        while let Some(vertex) = self.worklist.next(deadline) {
            if self.neighbours_of(vertex, OUT).contains(&vertex) {
                match (self.has(Rule::Loop), self.special[vertex as usize]) {
                    (true, true) => self.take(vertex),
                    (true, false) => self.unlink(OUT, vertex, vertex),
                    _ => {}
                }
            } else if self.has(Rule::DeadEnd)
                && [OUT, IN]
                    .iter()
                    .any(|&side| self.neighbours_of(vertex, side).is_empty())
            {
                self.isolate(vertex);
            } else if !(self.has(Rule::Bypass)
                && (self.bypass(vertex, IN) || self.bypass(vertex, OUT)))
            {
                self.apply_conflict_rules(vertex);
            }
        }
    }

    fn apply_neighbourhood_rules(&mut self, vertex: u32, scratch: &mut [u32]) {
        let out = self.neighbours_of(vertex, OUT);
        if out.is_empty() || out.contains(&vertex) {
            return;
        }
        let conflicts = out
            .iter()
            .filter(|&&other| self.in_conflict(vertex, OUT, other))
            .count();
        // Elsewhere nearly every search would find its cycle, or give up.
        let seeks_chords = self.has(Rule::Chordless) && 3 * conflicts >= out.len();
        for side in [OUT, IN] {
            for other in self
                .neighbours_of(vertex, side)
                .iter()
                .copied()
                .collect::<Vec<_>>()
            {
                if !self.in_conflict(vertex, side, other) {
                    if self.has(Rule::Dome) && self.has_shortcuts(vertex, side, other)
                        || seeks_chords
                            && side == OUT
                            && self.lies_only_on_cycles_with_chords((vertex, other), scratch)
                    {
                        self.unlink(side, vertex, other);
                    }
                } else if side == OUT && self.has(Rule::Dominance) && self.dominates(vertex, other)
                {
                    self.take(other);
                }
            }
        }
        if conflicts > 0 && self.has(Rule::Unconfined) && self.is_unconfined(vertex, scratch) {
            self.take(vertex);
        }
    }
}
