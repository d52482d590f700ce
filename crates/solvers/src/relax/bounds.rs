//! Turns nearly feasible lengths and cycle values into a true cover and a true packing.

use crate::network::{Component, Cycle, Demand, Lengths, Next, Pool, Query, Searcher};
use taustar_model::claim::Evaluation;
use taustar_model::deadline::Deadline;
use taustar_model::evidence::PackedCycle;

/// Just under 1, so that rounding cannot make a repaired cycle look short again.
const REPAIRED: f64 = 1.0 - 1e-12;

/// The lengths divided by their shortest cycle and capped at 1.
pub fn normalised(values: &[f64], girth: f64) -> Vec<f64> {
    values
        .iter()
        .map(|value| (value / girth).min(1.0))
        .collect()
}

/// Raises lengths until no cycle is shorter than 1, showing `see` each short cycle on the way.
/// Demands that the deadline leaves unsearched are walled off instead.
pub fn repaired(
    searcher: &Searcher,
    values: impl IntoIterator<Item = f64>,
    deadline: &Deadline,
    mut see: impl FnMut(&Cycle),
) -> Vec<f64> {
    let component = searcher.component;
    let weight = |element: u32| component.weights[element as usize];
    let mut lengths = Lengths::new(component, values.into_iter().map(|value| value.min(1.0)));
    let query = Query {
        shorter_than: REPAIRED,
        cycles: if component.has_arc_elements() { 8 } else { 1 },
    };
    let finished = searcher.pass(
        &mut lengths,
        query,
        deadline,
        |lengths, (root, _), cycles, earlier| {
            for (rank, cycle) in cycles.iter().enumerate() {
                let lacking = 1.0 - lengths.total(&cycle.elements);
                // Among equally cheap elements, the longest is likely to lie on most other short cycles.
                let key = |&element: &u32| {
                    (
                        weight(element).to_bits(),
                        std::cmp::Reverse(lengths.get(element).to_bits()),
                    )
                };
                let Some(cheapest) = cycle
                    .elements
                    .iter()
                    .copied()
                    .min_by_key(key)
                    .filter(|_| lacking > 0.0)
                else {
                    continue;
                };
                see(cycle);
                if let Some(own) = component
                    .node_element(root)
                    .filter(|&own| rank == 0 && weight(own) <= 1.5 * weight(cheapest))
                {
                    lengths.raise(own, 1.0 - cycle.length);
                    return Next::MoveOn;
                }
                lengths.raise(cheapest, lacking);
            }
            // A hub may lie on thousands of short cycles, and each search from it sees much of the graph.
            if earlier >= 4 && component.has_arc_elements() {
                Next::SearchWider
            } else {
                Next::SearchAgain
            }
        },
    );
    let mut cover = normalised(lengths.values(), REPAIRED);
    if component.demands[finished..]
        .iter()
        .try_for_each(|&demand| wall_off(component, demand, &mut cover))
        .is_none()
    {
        cover.fill(1.0);
    }
    cover
}

/// Takes whole the root's element or one on each way into it, if there are such.
fn wall_off(component: &Component, (source, sink): Demand, cover: &mut [f64]) -> Option<()> {
    if let Some(own) = component.node_element(source) {
        cover[own as usize] = 1.0;
        return Some(());
    }
    for link in component
        .graph
        .into
        .of(source)
        .iter()
        .filter(|link| source != sink || link.node > source)
    {
        cover[component
            .arc_element(link.arc)
            .or(component.node_element(link.node))? as usize] = 1.0;
    }
    Some(())
}

/// Values for a pool's first cycles that overload no element.
pub struct Packing {
    values: Vec<f64>,
    pub total: f64,
}

impl Packing {
    /// Divides each value by the worst overload on its cycle, a few times over, since that
    /// also raises the cycles that have room; then fills the room that is left.
    pub fn fitted(pool: &Pool, values: &[f64], weights: &[f64]) -> Self {
        let mut values = values.to_vec();
        let loads = |values: &[f64]| {
            let mut loads = vec![0.0; weights.len()];
            for (number, value) in values.iter().enumerate().filter(|(_, value)| **value > 0.0) {
                pool.elements(number)
                    .iter()
                    .for_each(|&element| loads[element as usize] += value);
            }
            loads
        };
        for _ in 0..3 {
            let overloads: Vec<f64> = loads(&values)
                .iter()
                .zip(weights)
                .map(|(load, weight)| load / weight)
                .collect();
            for (number, value) in values
                .iter_mut()
                .enumerate()
                .filter(|(_, value)| **value > 0.0)
            {
                let worst = pool
                    .elements(number)
                    .iter()
                    .map(|&element| overloads[element as usize])
                    .fold(0.0, f64::max);
                *value = if worst > 0.0 { *value / worst } else { 0.0 };
            }
        }
        let mut room: Vec<f64> = loads(&values)
            .iter()
            .zip(weights)
            .map(|(load, weight)| weight - load)
            .collect();
        for (number, value) in values.iter_mut().enumerate() {
            let extra = pool
                .row(number)
                .map(|(element, uses)| room[element as usize] / uses)
                .fold(f64::INFINITY, f64::min);
            if extra > 1e-9 * *value && extra > 1e-12 {
                *value += extra;
                pool.elements(number)
                    .iter()
                    .for_each(|&element| room[element as usize] -= extra);
            }
        }
        Self {
            total: values.iter().sum(),
            values,
        }
    }

    pub fn cycles(&self, pool: &Pool) -> Vec<PackedCycle> {
        let positive = self
            .values
            .iter()
            .enumerate()
            .filter(|(_, value)| **value > 0.0);
        positive
            .map(|(number, &value)| PackedCycle {
                arcs: pool.arcs(number).to_vec(),
                value,
            })
            .collect()
    }
}

/// A solver's answer for one component, in its units.
#[derive(Clone, Debug, Default)]
pub struct Part {
    pub cover: Vec<f64>,
    pub packing: Vec<PackedCycle>,
    pub iterations: u64,
    pub finished: bool,
    pub claims: Vec<Evaluation>,
    pub unscaled_weight: f64,
    pub untimed_seconds: f64,
}

/// The best cover and packing that a solver has seen.
pub struct Best {
    pub cover: Vec<f64>,
    pub upper: f64,
    pub packing: Vec<PackedCycle>,
    pub lower: f64,
}

impl Best {
    pub fn new(component: &Component) -> Self {
        let cover = vec![1.0; component.elements()];
        Self {
            upper: component.weigh(&cover),
            cover,
            packing: Vec::new(),
            lower: 0.0,
        }
    }

    pub fn offer_cover(&mut self, component: &Component, cover: Vec<f64>) {
        let weight = component.weigh(&cover);
        if weight < self.upper {
            (self.cover, self.upper) = (cover, weight);
        }
    }

    pub fn offer_packing(&mut self, pool: &Pool, packing: &Packing) {
        if packing.total > self.lower {
            (self.packing, self.lower) = (packing.cycles(pool), packing.total);
        }
    }

    /// Whether the gap is certified. No ε can ask for more than the checker's tolerance.
    pub fn within(&self, epsilon: f64) -> bool {
        self.upper <= (1.0 + (epsilon - 1e-10).max(1e-10)) * self.lower
    }

    pub fn into_part(self, iterations: u64, finished: bool) -> Part {
        Part {
            cover: self.cover,
            packing: self.packing,
            iterations,
            finished,
            ..Default::default()
        }
    }
}

/// The cheaper of two ways to make lengths feasible: raising them on the short cycles, or scaling them all.
pub fn made_feasible(
    searcher: &Searcher,
    values: &[f64],
    deadline: &Deadline,
    mut see: impl FnMut(&Cycle),
) -> Vec<f64> {
    let (component, mut shortest) = (searcher.component, 1.0f64);
    let raised = repaired(searcher, values.iter().copied(), deadline, |cycle| {
        shortest = shortest.min(cycle.length);
        see(cycle);
    });
    // The girth costs another pass, and is at most what the repair has met.
    let may_be_cheaper = component.weigh(values) < component.weigh(&raised) * shortest;
    let scaled = may_be_cheaper
        .then(|| searcher.girth_in_time(values, deadline))
        .flatten()
        .map(|girth| normalised(values, girth));
    scaled
        .filter(|scaled| component.weigh(scaled) < component.weigh(&raised))
        .unwrap_or(raised)
}
