//! The cycles that a solver has found so far.

use rustc_hash::FxHashMap;

use super::{Cycle, Lengths, Next, Query, Searcher};
use taustar_model::deadline::Deadline;

/// Cycles with distinct elements, numbered in the order of their arrival.
#[derive(Default)]
pub struct Pool {
    element_ends: Vec<usize>,
    elements: Vec<u32>,
    arcs: Vec<Box<[u32]>>,
    fingerprints: Vec<u64>,
    numbers: FxHashMap<u64, u32>,
}

impl Pool {
    pub fn len(&self) -> usize {
        self.arcs.len()
    }

    pub fn is_empty(&self) -> bool {
        self.arcs.is_empty()
    }

    /// Adds a cycle unless one with the same elements is here. Returns its number.
    pub fn insert(&mut self, cycle: &Cycle) -> usize {
        let fingerprint = fingerprint(&cycle.elements);
        match self.numbers.get(&fingerprint) {
            Some(&number) => number as usize,
            None => self.push(fingerprint, &cycle.elements, cycle.arcs[..].into()),
        }
    }

    #[inline]
    pub fn elements(&self, number: usize) -> &[u32] {
        let start = number
            .checked_sub(1)
            .map_or(0, |previous| self.element_ends[previous]);
        &self.elements[start..self.element_ends[number]]
    }

    /// A cycle's distinct elements, each with how often it is used.
    pub fn row(&self, number: usize) -> impl Iterator<Item = (u32, f64)> {
        self.elements(number)
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0], run.len() as f64))
    }

    pub fn arcs(&self, number: usize) -> &[u32] {
        &self.arcs[number]
    }

    pub fn length(&self, number: usize, values: &[f64]) -> f64 {
        self.elements(number)
            .iter()
            .map(|&element| values[element as usize])
            .sum()
    }

    /// The length of the shortest cycle here.
    pub fn girth(&self, values: &[f64]) -> f64 {
        (0..self.len())
            .map(|number| self.length(number, values))
            .fold(f64::INFINITY, f64::min)
    }

    /// Keeps only these cycles, renumbered in this order.
    pub fn select(&mut self, numbers: &[usize]) {
        let mut old = std::mem::take(self);
        self.numbers.reserve(numbers.len());
        for &number in numbers {
            let arcs = std::mem::take(&mut old.arcs[number]);
            self.push(old.fingerprints[number], old.elements(number), arcs);
        }
    }

    /// Adds cycles that are short under `values`. Each one found is lengthened to the query's
    /// limit, so that up to `searches` searches at a demand, and the later demands, find others.
    /// Returns whether the pass beat the deadline.
    pub fn add_short_cycles(
        &mut self,
        searcher: &Searcher,
        values: &[f64],
        query: Query,
        searches: usize,
        deadline: &Deadline,
    ) -> bool {
        let mut lengths = Lengths::new(searcher.component, values.iter().copied());
        let finished = searcher.pass(
            &mut lengths,
            query,
            deadline,
            |lengths, _, cycles, earlier| {
                for cycle in cycles {
                    let lacking = query.shorter_than - lengths.total(&cycle.elements);
                    if lacking > 0.0 {
                        self.insert(&cycle);
                        let share = (lacking + 1e-12) / cycle.elements.len() as f64;
                        cycle
                            .elements
                            .iter()
                            .for_each(|&element| lengths.raise(element, share));
                    }
                }
                if earlier + 1 < searches {
                    Next::SearchAgain
                } else {
                    Next::MoveOn
                }
            },
        );
        finished == searcher.component.demands.len()
    }

    /// Adds each demand's shortest cycles. Nothing is lengthened, so known cycles hide no others.
    pub fn add_shortest_cycles(
        &mut self,
        searcher: &Searcher,
        values: &[f64],
        query: Query,
        deadline: &Deadline,
    ) {
        let mut lengths = Lengths::new(searcher.component, values.iter().copied());
        searcher.pass(&mut lengths, query, deadline, |_, _, cycles, _| {
            cycles.iter().for_each(|cycle| _ = self.insert(cycle));
            Next::MoveOn
        });
    }

    fn push(&mut self, fingerprint: u64, elements: &[u32], arcs: Box<[u32]>) -> usize {
        self.numbers.insert(fingerprint, self.len() as u32);
        self.fingerprints.push(fingerprint);
        self.elements.extend_from_slice(elements);
        self.element_ends.push(self.elements.len());
        self.arcs.push(arcs);
        self.len() - 1
    }
}

fn fingerprint(elements: &[u32]) -> u64 {
    elements
        .iter()
        .fold(0x243f_6a88_85a3_08d3, |hash, &element| {
            let product = u128::from(hash ^ u64::from(element)) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        })
}
