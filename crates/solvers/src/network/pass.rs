//! One pass of searches over a component's demands, on any number of threads.

use std::sync::Mutex;

use rayon::prelude::*;

use super::lengths::{LONGEST, from_ticks, to_ticks};
use super::search::Search;
use super::{Component, Cycle, Demand, Lengths};
use taustar_model::deadline::Deadline;

/// Below this many arcs a search is too short to hand to another thread.
const PARALLEL_ARCS: usize = 16_000;
const LARGEST_BATCH: usize = 256;
/// A search keeps its cycles in a sorted list, which is slow beyond this many.
const MOST_CYCLES: usize = 512;

/// What to look for at each demand.
#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub shorter_than: f64,
    pub cycles: usize,
}

/// What a pass does after a demand's cycles have been dealt with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Next {
    SearchAgain,
    /// And for twice as many cycles as this time.
    SearchWider,
    MoveOn,
}

/// A demand that is being searched.
#[derive(Clone, Copy)]
struct Open {
    index: usize,
    searches: usize,
    cycles: usize,
}

/// Runs searches in batches. A batch sees the lengths as they were at its start, and its size
/// depends on the component alone, so the number of threads never changes a result.
pub struct Searcher<'a> {
    pub component: &'a Component,
    searches: Vec<Mutex<Search<'a>>>,
    batch: usize,
}

impl<'a> Searcher<'a> {
    pub fn new(component: &'a Component) -> Self {
        let large = component.graph.ends.len() >= PARALLEL_ARCS;
        let batch = if large {
            (component.demands.len() / 32).clamp(2, LARGEST_BATCH)
        } else {
            1
        };
        let threads = if large {
            rayon::current_num_threads().min(batch)
        } else {
            1
        };
        Self {
            component,
            searches: (0..threads)
                .map(|_| Mutex::new(Search::new(component)))
                .collect(),
            batch,
        }
    }

    /// Hands each demand's short cycles, shortest first, to `visit`, with the number of earlier
    /// searches at that demand. Returns how many demands were finished before the deadline.
    pub fn pass(
        &self,
        lengths: &mut Lengths,
        query: Query,
        deadline: &Deadline,
        mut visit: impl FnMut(&mut Lengths, Demand, Vec<Cycle>, usize) -> Next,
    ) -> usize {
        let demands = &self.component.demands;
        let mut open: Vec<Open> = Vec::new();
        let mut unopened = 0..demands.len();
        loop {
            open.extend(
                unopened
                    .by_ref()
                    .take(self.batch - open.len())
                    .map(|index| Open {
                        index,
                        searches: 0,
                        cycles: query.cycles,
                    }),
            );
            let Some(&Open { index: first, .. }) = open.first() else {
                return demands.len();
            };
            if deadline.passed() {
                return first;
            }
            let mut found = (self.map(&open, |search, Open { index, cycles, .. }| {
                let cycles = search.cycles(
                    &lengths.ticks,
                    demands[index],
                    to_ticks(query.shorter_than),
                    cycles,
                );
                cycles
                    .into_iter()
                    .map(|(ticks, arcs)| self.component.cycle(arcs, from_ticks(ticks)))
                    .collect::<Vec<_>>()
            }))
            .into_iter();
            open.retain_mut(|open| {
                let cycles = found.next().unwrap_or_default();
                let next = if cycles.is_empty() {
                    Next::MoveOn
                } else {
                    visit(lengths, demands[open.index], cycles, open.searches)
                };
                open.searches += 1;
                if next == Next::SearchWider {
                    open.cycles = (2 * open.cycles).min(MOST_CYCLES);
                }
                next != Next::MoveOn
            });
        }
    }

    /// The length of the shortest cycle that counts, or [`LONGEST`] if that is less.
    pub fn girth(&self, values: &[f64]) -> f64 {
        self.girth_up_to(values, LONGEST)
    }

    /// How many times the usual number of cycles a pass should take from a demand: more where
    /// each node has many arcs to cut, or where there are few demands.
    pub fn breadth(&self) -> usize {
        let component = self.component;
        let nodes = component.graph.nodes();
        (component.elements() / nodes / 2)
            .max(nodes.min(32) / component.demands.len().max(1))
            .clamp(1, 16)
    }

    pub fn girth_up_to(&self, values: &[f64], limit: f64) -> f64 {
        self.shortest(values, limit, &Deadline::default())
            .unwrap_or(limit)
    }

    /// As [`Self::girth`]; nothing if the deadline strikes.
    pub fn girth_in_time(&self, values: &[f64], deadline: &Deadline) -> Option<f64> {
        self.shortest(values, LONGEST, deadline)
    }

    fn shortest(&self, values: &[f64], limit: f64, deadline: &Deadline) -> Option<f64> {
        let lengths = Lengths::new(self.component, values.iter().copied());
        let shortest = self.component.demands.chunks(self.batch).try_fold(
            to_ticks(limit),
            |bound, demands| {
                deadline.in_time().ok()?;
                let found = self.map(demands, |search, demand| {
                    search.cycles(&lengths.ticks, demand, bound, 1).pop()
                });
                Some(
                    found
                        .into_iter()
                        .flatten()
                        .map(|cycle| cycle.0)
                        .fold(bound, u64::min),
                )
            },
        );
        shortest.map(from_ticks)
    }

    fn map<T: Copy + Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&mut Search<'a>, T) -> R + Sync,
    ) -> Vec<R> {
        let run = |thread: usize, item: T| {
            let search = &self.searches[thread % self.searches.len()];
            work(
                &mut search
                    .lock()
                    .unwrap_or_else(|poisoned| poisoned.into_inner()),
                item,
            )
        };
        if self.searches.len() == 1 || items.len() == 1 {
            return items.iter().map(|&item| run(0, item)).collect();
        }
        items
            .par_iter()
            .with_max_len(1)
            .map(|&item| run(rayon::current_thread_index().unwrap_or(0), item))
            .collect()
    }
}
