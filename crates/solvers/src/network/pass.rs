//! One pass of searches over a component's demands, on any number of threads.

use std::sync::Mutex;

use rayon::prelude::*;

use super::lengths::{LONGEST, from_ticks, to_ticks};
use super::search::{Search, Walk};
use super::{Component, Cycle, Demand, Lengths};
use taustar_model::deadline::Deadline;

/// Below this many arcs a search is too short to hand to another thread.
const PARALLEL_ARCS: usize = 16_000;
/// The searches of a batch do not see each other's changes, so a pass has at least this many.
const LEAST_BATCHES: usize = 32;
/// Enough searches to keep many threads busy.
const LARGEST_BATCH: usize = 256;
/// A pass makes up for having fewer demands than this by taking more from each.
const FEW_DEMANDS: usize = 32;
const MOST_BREADTH: usize = 16;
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

impl Next {
    /// Searches again until the demand has had this many searches, of which some came earlier
    /// than the one that has just ended.
    pub fn up_to(searches: usize, earlier: usize) -> Self {
        if earlier + 1 < searches {
            Self::SearchAgain
        } else {
            Self::MoveOn
        }
    }
}

/// A demand that is being searched.
#[derive(Clone, Copy)]
struct Open {
    index: usize,
    /// How many it has had.
    searches: usize,
    /// How many its next search is to find.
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
            (component.demands.len() / LEAST_BATCHES).clamp(2, LARGEST_BATCH)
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
            for index in unopened.by_ref().take(self.batch - open.len()) {
                open.push(Open {
                    index,
                    searches: 0,
                    cycles: query.cycles,
                });
            }
            let Some(&Open { index: first, .. }) = open.first() else {
                return demands.len();
            };
            if deadline.passed() {
                return first;
            }
            let limit = to_ticks(query.shorter_than);
            let found = self.map(&open, |search, open| {
                let walks = search.cycles(&lengths.ticks, demands[open.index], limit, open.cycles);
                let cycle = |walk: Walk| self.component.cycle(walk.arcs, from_ticks(walk.ticks));
                walks.into_iter().map(cycle).collect::<Vec<_>>()
            });
            let mut found = found.into_iter();
            open.retain_mut(|open| {
                let cycles = found.next().expect("each open demand was searched");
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
    pub fn girth(&self, lengths: &[f64]) -> f64 {
        self.girth_up_to(lengths, LONGEST)
    }

    /// How many times the usual number of cycles a pass should take from a demand: more where
    /// each node has many arcs to cut, or where there are few demands.
    pub fn breadth(&self) -> usize {
        let component = self.component;
        let nodes = component.graph.nodes();
        let for_density = component.elements() / nodes / 2;
        let for_few_demands = nodes.min(FEW_DEMANDS) / component.demands.len().max(1);
        for_density.max(for_few_demands).clamp(1, MOST_BREADTH)
    }

    /// The length of the shortest cycle that counts, or `limit` if that is less.
    pub fn girth_up_to(&self, lengths: &[f64], limit: f64) -> f64 {
        self.shortest(lengths, limit, &Deadline::default())
            .expect("there is no deadline")
    }

    /// As [`Self::girth`]; nothing if the deadline strikes.
    pub fn girth_in_time(&self, lengths: &[f64], deadline: &Deadline) -> Option<f64> {
        self.shortest(lengths, LONGEST, deadline)
    }

    fn shortest(&self, lengths: &[f64], limit: f64, deadline: &Deadline) -> Option<f64> {
        let lengths = Lengths::new(self.component, lengths.iter().copied());
        let mut shortest = to_ticks(limit);
        for demands in self.component.demands.chunks(self.batch) {
            if deadline.passed() {
                return None;
            }
            let found = self.map(demands, |search, demand| {
                search.cycles(&lengths.ticks, demand, shortest, 1).pop()
            });
            for walk in found.into_iter().flatten() {
                shortest = shortest.min(walk.ticks);
            }
        }
        Some(from_ticks(shortest))
    }

    /// Does the work for each item, with the search state of the thread that it runs on.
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
