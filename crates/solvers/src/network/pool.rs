//! The cycles that a solver has found so far.

use std::ops::Range;

use rustc_hash::FxHashMap;
use taustar_model::deadline::Deadline;

use super::tolerances::ROUNDING_ERROR;
use super::{Cycle, Lengths, Next, Query, Searcher, in_parts};

/// Cycles with distinct elements, numbered in the order of their arrival.
#[derive(Default)]
pub struct Pool {
    elements: Rows,
    arcs: Rows,
    fingerprints: Vec<u64>,
    numbers: FxHashMap<u64, u32>,
}

impl Pool {
    pub fn len(&self) -> usize {
        self.fingerprints.len()
    }

    pub fn is_empty(&self) -> bool {
        self.fingerprints.is_empty()
    }

    /// The number of elements, added up over the cycles.
    pub fn entries(&self) -> usize {
        self.elements.entries.len()
    }

    /// Adds a cycle unless one with the same elements is here. Returns its number.
    pub fn insert(&mut self, cycle: &Cycle) -> usize {
        let fingerprint = fingerprint(&cycle.elements);
        let next = self.len();
        let number = *self.numbers.entry(fingerprint).or_insert(next as u32) as usize;
        if number == next {
            self.fingerprints.push(fingerprint);
            self.elements.push(&cycle.elements);
            self.arcs.push(&cycle.arcs);
        }
        number
    }

    #[inline]
    pub fn elements(&self, number: usize) -> &[u32] {
        self.elements.get(number)
    }

    /// A cycle's distinct elements, each with how often it is used.
    pub fn row(&self, number: usize) -> impl Iterator<Item = (u32, f64)> {
        self.elements(number)
            .chunk_by(|a, b| a == b)
            .map(|run| (run[0], run.len() as f64))
    }

    pub fn arcs(&self, number: usize) -> &[u32] {
        self.arcs.get(number)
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

    /// Per element, the sum of the values of its cycles.
    pub fn loads(&self, values: &[f64], elements: usize) -> Vec<f64> {
        let loads_of = |numbers: Range<usize>| {
            let mut loads = vec![0.0; elements];
            for number in numbers.filter(|&number| values[number] > 0.0) {
                for &element in self.elements(number) {
                    loads[element as usize] += values[number];
                }
            }
            loads
        };
        let mut parts = in_parts(values.len(), self.entries(), elements, loads_of);
        let mut loads = parts.pop().expect("there is a part");
        for part in parts {
            for (load, more) in loads.iter_mut().zip(part) {
                *load += more;
            }
        }
        loads
    }

    /// What `keep` makes of each of the first `count` cycles, in order.
    pub fn filter_map<T: Send>(
        &self,
        count: usize,
        keep: impl Fn(usize) -> Option<T> + Sync,
    ) -> Vec<T> {
        let kept = |numbers: Range<usize>| numbers.filter_map(&keep).collect::<Vec<T>>();
        let mut parts = in_parts(count, self.entries(), 0, kept).into_iter();
        let mut all = parts.next().expect("there is a part");
        parts.for_each(|part| all.extend(part));
        all
    }

    /// Keeps only the cycles with these rising numbers, and renumbers them.
    pub fn select(&mut self, numbers: &[usize]) {
        if numbers.len() == self.len() {
            return;
        }
        self.elements.select(numbers);
        self.arcs.select(numbers);
        self.fingerprints = selected(&self.fingerprints, numbers);
        self.numbers.clear();
        self.numbers
            .extend(self.fingerprints.iter().copied().zip(0..));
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
}

/// Lists that lie one after the other.
#[derive(Default)]
struct Rows {
    ends: Vec<usize>,
    entries: Vec<u32>,
}

impl Rows {
    fn push(&mut self, row: &[u32]) {
        self.entries.extend_from_slice(row);
        self.ends.push(self.entries.len());
    }

    #[inline]
    fn range(&self, number: usize) -> Range<usize> {
        let start = number
            .checked_sub(1)
            .map_or(0, |previous| self.ends[previous]);
        start..self.ends[number]
    }

    #[inline]
    fn get(&self, number: usize) -> &[u32] {
        &self.entries[self.range(number)]
    }

    fn select(&mut self, numbers: &[usize]) {
        debug_assert!(numbers.is_sorted());
        let mut ends = Vec::with_capacity(numbers.len());
        let mut end = 0;
        for &number in numbers {
            let range = self.range(number);
            self.entries.copy_within(range.clone(), end);
            end += range.len();
            ends.push(end);
        }
        self.entries.truncate(end);
        self.ends = ends;
    }
}

/// What belongs to the cycles of a pool, after [`Pool::select`] with the same numbers.
pub fn selected<T: Copy>(per_cycle: &[T], numbers: &[usize]) -> Vec<T> {
    numbers.iter().map(|&number| per_cycle[number]).collect()
}

/// The same in any order: a sum of multiply-and-fold hashes, from the digits of π and of the golden
/// ratio. If two cycles collide, the second is left out, which can cost progress but makes no bound
/// wrong.
fn fingerprint(elements: &[u32]) -> u64 {
    let hash = |&element: &u32| {
        let spread = (u64::from(element) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let product = u128::from(spread) * u128::from(spread ^ 0x243f_6a88_85a3_08d3);
        (product >> 64) as u64 ^ product as u64
    };
    elements.iter().map(hash).fold(0, u64::wrapping_add)
}
