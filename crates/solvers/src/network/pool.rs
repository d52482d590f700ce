//! The cycles that a solver has found so far.

use rustc_hash::FxHashMap;
use taustar_model::deadline::Deadline;

use super::tolerances::ROUNDING_ERROR;
use super::{Cycle, Lengths, Next, Query, Searcher};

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

    /// The number of elements, added up over the cycles.
    pub fn entries(&self) -> usize {
        self.elements.len()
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

    pub fn length(&self, number: usize, lengths: &[f64]) -> f64 {
        self.elements(number)
            .iter()
            .map(|&element| lengths[element as usize])
            .sum()
    }

    /// The greatest value that a cycle can take, if this much room is left on each element.
    pub fn capacity(&self, number: usize, room: &[f64]) -> f64 {
        self.row(number)
            .map(|(element, uses)| room[element as usize] / uses)
            .fold(f64::INFINITY, f64::min)
    }

    /// The length of the shortest cycle here.
    pub fn girth(&self, lengths: &[f64]) -> f64 {
        (0..self.len())
            .map(|number| self.length(number, lengths))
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

    /// Drops the cycles that have no value and are at least `long`. Returns the others' old numbers.
    pub fn drop_slack(&mut self, lengths: &[f64], values: &[f64], long: f64) -> Vec<usize> {
        let stays = |&number: &usize| values[number] > 0.0 || self.length(number, lengths) < long;
        let kept: Vec<usize> = (0..self.len()).filter(stays).collect();
        self.select(&kept);
        kept
    }

    /// Adds cycles that are short under `lengths`. Each one found is lengthened to the query's
    /// limit, so that up to `searches` searches at a demand, and the later demands, find others.
    /// Returns whether the pass beat the deadline.
    pub fn add_short_cycles(
        &mut self,
        searcher: &Searcher,
        lengths: &[f64],
        query: Query,
        searches: usize,
        deadline: &Deadline,
    ) -> bool {
        let mut lengths = Lengths::new(searcher.component, lengths.iter().copied());
        let add = |lengths: &mut Lengths, _, cycles: Vec<Cycle>, earlier_searches| {
            for cycle in cycles {
                let shortfall = query.shorter_than - lengths.total(&cycle.elements);
                if shortfall > 0.0 {
                    self.insert(&cycle);
                    let share = (shortfall + ROUNDING_ERROR) / cycle.elements.len() as f64;
                    for &element in &cycle.elements {
                        lengths.raise(element, share);
                    }
                }
            }
            Next::up_to(searches, earlier_searches)
        };
        let finished = searcher.pass(&mut lengths, query, deadline, add);
        finished == searcher.component.demands.len()
    }

    /// Adds each demand's shortest cycles. Nothing is lengthened, so known cycles hide no others.
    pub fn add_shortest_cycles(
        &mut self,
        searcher: &Searcher,
        lengths: &[f64],
        query: Query,
        deadline: &Deadline,
    ) {
        let mut lengths = Lengths::new(searcher.component, lengths.iter().copied());
        searcher.pass(&mut lengths, query, deadline, |_, _, cycles, _| {
            for cycle in &cycles {
                self.insert(cycle);
            }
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

/// What belongs to the cycles of a pool, after [`Pool::select`] with the same numbers.
pub fn selected<T: Copy>(per_cycle: &[T], numbers: &[usize]) -> Vec<T> {
    numbers.iter().map(|&number| per_cycle[number]).collect()
}

/// A multiply-and-fold hash, from the digits of π and of the golden ratio. If two cycles collide,
/// the second is left out, which can cost progress but makes no bound wrong.
fn fingerprint(elements: &[u32]) -> u64 {
    elements
        .iter()
        .fold(0x243f_6a88_85a3_08d3, |hash, &element| {
            let product = u128::from(hash ^ u64::from(element)) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        })
}
