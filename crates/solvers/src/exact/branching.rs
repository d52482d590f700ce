//! Which element the tree branches on.
//!
//! It prefers those next to what is decided already: the relaxation has many optima, and only
//! choices that meet each other raise its value.

use super::subproblem::Choice;
use crate::network::Component;

/// The weight of a gain after each later one.
const FADING: f64 = 0.9;
/// What a decided element two steps away counts, against one that touches.
const SECOND_RING: f64 = 0.1;

/// A smaller move of a length counts as this much, so that one choice cannot seem to gain without limit.
const LEAST_MOVE: f64 = 0.05;
/// What the mean gain starts from, so that it is defined before the first branching.
const PRIOR: Gain = Gain {
    total: 1e-3,
    count: 1e-2,
};
/// Lets the other factors rank the elements whose length is 0 or 1.
const LEAST_FRACTIONALITY: f64 = 1e-6;

/// A fading mean of how far a choice raised the bound, for each unit of length that it moved.
#[derive(Clone, Copy, Default)]
struct Gain {
    total: f64,
    count: f64,
}

pub struct Branching<'a> {
    component: &'a Component,
    /// Per element, for keeping it and for taking it.
    gains: Vec<[Gain; 2]>,
}

impl<'a> Branching<'a> {
    pub fn new(component: &'a Component) -> Self {
        Self {
            component,
            gains: vec![Default::default(); component.elements()],
        }
    }

    /// Notes that a choice moved the element's length by `moved`, and the bound by `rise`.
    pub fn learn(&mut self, element: usize, taken: bool, moved: f64, rise: f64) {
        let gain = &mut self.gains[element][usize::from(taken)];
        *gain = Gain {
            total: FADING * gain.total + rise.max(0.0) / moved.max(LEAST_MOVE),
            count: FADING * gain.count + 1.0,
        };
    }

    /// The most promising of the candidates, which may repeat, under the relaxation's lengths.
    pub fn choose(
        &self,
        choices: &[Choice],
        length_of: impl Fn(usize) -> f64,
        candidates: impl Iterator<Item = usize>,
    ) -> Option<usize> {
        let nearness = self.nearness(choices);
        let typical = [0, 1].map(|side| {
            let all = self.gains.iter().map(|gains| gains[side]);
            (PRIOR.total + all.clone().map(|gain| gain.total).sum::<f64>())
                / (PRIOR.count + all.map(|gain| gain.count).sum::<f64>())
        });
        let score = |element: usize| {
            let length = length_of(element);
            let gains = self.gains[element];
            let [kept, taken] =
                [0, 1].map(|side| (gains[side].total + typical[side]) / (gains[side].count + 1.0));
            let fractionality = length * (1.0 - length) + LEAST_FRACTIONALITY;
            fractionality * (1.0 + nearness[element]) * (kept * taken).sqrt()
        };
        let mut is_candidate = vec![false; nearness.len()];
        candidates.for_each(|element| is_candidate[element] = true);
        let scored = (0..nearness.len())
            .filter(|&element| is_candidate[element])
            .map(|e| (score(e), e));
        scored
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, element)| element)
    }

    /// Per element, about how many decided elements touch it.
    fn nearness(&self, choices: &[Choice]) -> Vec<f64> {
        let component = self.component;
        let graph = &self.component.graph;
        let decided = |element: Option<u32>| {
            f64::from(element.is_some_and(|e| choices[e as usize] != Choice::Open))
        };
        let mut direct = vec![0.0; graph.nodes()];
        for (&(tail, head), arc) in graph.ends.iter().zip(0..) {
            for (end, other) in [(tail, head), (head, tail)] {
                direct[end as usize] +=
                    decided(component.arc_element(arc)) + decided(component.node_element(other));
            }
        }
        let mut around = direct.clone();
        for &(tail, head) in &graph.ends {
            around[tail as usize] += SECOND_RING * direct[head as usize];
            around[head as usize] += SECOND_RING * direct[tail as usize];
        }
        let at_slot = |slot: usize| match slot.checked_sub(graph.nodes()).map(|arc| graph.ends[arc])
        {
            Some((tail, head)) => around[tail as usize] + around[head as usize],
            None => around[slot],
        };
        component
            .slot_of
            .iter()
            .map(|&slot| at_slot(slot as usize))
            .collect()
    }
}
