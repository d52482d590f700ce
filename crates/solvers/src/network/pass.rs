//! One pass of searches over a component's demands, on any number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::lengths::{LONGEST, from_ticks, to_ticks};
use super::search::{Choice, Kernel, LANES, Search, Walk, Wanted};
use super::{Component, Cycle, Demand, Lengths};
use taustar_model::deadline::Deadline;

/// Below this many arcs a search is too short to hand to another thread.
const PARALLEL_ARCS: usize = 16_000;
/// The searches of a batch do not see each other's changes, so a pass has at least this many.
const LEAST_BATCHES: usize = 32;
/// Enough searches to keep many threads busy.
const LARGEST_BATCH: usize = 256;
/// Sweeps are cheaper in larger batches, so fewer are enough there.
const LEAST_SWEEPING_BATCHES: usize = 8;
/// A pass makes up for having fewer demands than this by taking more from each.
const FEW_DEMANDS: usize = 32;
const MOST_BREADTH: usize = 16;
/// More cycles than this from one search would mostly be alike.
const MOST_CYCLES: usize = 512;
/// So many cycles take a few hundred megabytes in a pool.
const MOST_CYCLES_PER_PASS: usize = 2_500_000;
/// A sample has at most this many demands, and at most one in so many.
const MOST_SAMPLED: usize = 128;
const LEAST_STRIDE: usize = 16;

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

/// Runs searches in batches. A batch sees the lengths as they were at its start, and its size and
/// kernel depend on the input alone, so the number of threads never changes a result.
pub struct Searcher<'a> {
    pub component: &'a Component,
    searches: Vec<Mutex<Search<'a>>>,
    batch: usize,
    work: AtomicUsize,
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
            work: AtomicUsize::new(0),
        }
    }

    /// That of all searches so far, in links scanned. It does not depend on the number of threads.
    pub fn work(&self) -> usize {
        self.work.load(Ordering::Relaxed)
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
        let mut choice = Choice::new(self.component);
        let limit = to_ticks(query.shorter_than);
        loop {
            let (kernel, size) = self.next_batch(&choice, open.len() + unopened.len());
            for index in unopened.by_ref().take(size.saturating_sub(open.len())) {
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
            let batch = open.iter().take(size);
            let all: Vec<_> = batch
                .map(|open| wanted(demands[open.index], limit, open.cycles))
                .collect();
            let cycle = |walk: Walk| self.component.cycle(walk.arcs, from_ticks(walk.ticks));
            let (found, work) = self.search(kernel, lengths, &all, cycle);
            choice.record(kernel, all.len(), work);
            let mut found = found.into_iter();
            open.retain_mut(|open| {
                let Some(cycles) = found.next() else {
                    return true;
                };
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

    /// How many cycles to ask of each demand, for a solver that keeps them all and would like the
    /// usual number.
    pub fn cycles_to_keep(&self, usual: usize) -> usize {
        let affordable = MOST_CYCLES_PER_PASS / self.component.demands.len().max(1);
        (usual * self.breadth()).min(affordable.max(usual / 4))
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
        let mut choice = Choice::new(self.component);
        let mut left = &self.component.demands[..];
        while !left.is_empty() {
            if deadline.passed() {
                return None;
            }
            let (kernel, size) = self.next_batch(&choice, left.len());
            let batch;
            (batch, left) = left.split_at(size.min(left.len()));
            let all: Vec<_> = batch
                .iter()
                .map(|&ends| wanted(ends, shortest, 1))
                .collect();
            let (found, work) = self.search(kernel, &lengths, &all, |walk| walk.ticks);
            choice.record(kernel, all.len(), work);
            shortest = found.into_iter().flatten().fold(shortest, u64::min);
        }
        Some(from_ticks(shortest))
    }

    /// The lengths of up to `cycles` short cycles from each of a few demands, evenly spread.
    pub fn sample(&self, lengths: &[f64], cycles: usize) -> Vec<f64> {
        let lengths = Lengths::new(self.component, lengths.iter().copied());
        let demands = &self.component.demands;
        let stride = demands.len().div_ceil(MOST_SAMPLED).max(LEAST_STRIDE);
        let sampled = demands.iter().step_by(stride);
        let all: Vec<_> = sampled
            .map(|&ends| wanted(ends, to_ticks(LONGEST), cycles))
            .collect();
        let length = |walk: Walk| from_ticks(walk.ticks);
        let (found, _) = self.search(Kernel::Balls, &lengths, &all, length);
        found.concat()
    }

    /// The kernel and the size of the next batch, when this many demands are left.
    fn next_batch(&self, choice: &Choice, left: usize) -> (Kernel, usize) {
        if choice.wants_trial() {
            return (Kernel::Balls, 1);
        }
        let share = self.component.demands.len() / LEAST_SWEEPING_BATCHES;
        let sweeping = match share {
            ..LANES => share.max(LANES / 2),
            _ => self.batch.max(share.min(2 * LANES)).next_multiple_of(LANES),
        };
        match choice.kernel(left.min(sweeping)) {
            Kernel::Balls => (Kernel::Balls, self.batch),
            Kernel::Sweeps => (Kernel::Sweeps, sweeping),
        }
    }

    /// Runs a batch, and converts each walk on the thread that found it. Also returns the work.
    fn search<R: Send>(
        &self,
        kernel: Kernel,
        lengths: &Lengths,
        batch: &[Wanted],
        convert: impl Fn(Walk) -> R + Sync,
    ) -> (Vec<Vec<R>>, usize) {
        let work = AtomicUsize::new(0);
        let run = |thread: usize, share: &[Wanted]| {
            let search = &self.searches[thread % self.searches.len()];
            let mut search = search.lock().unwrap_or_else(PoisonError::into_inner);
            let found = search.cycles(kernel, lengths, share);
            work.fetch_add(std::mem::take(&mut search.work), Ordering::Relaxed);
            let converted = |walks: Vec<Walk>| walks.into_iter().map(&convert).collect();
            found.into_iter().map(converted).collect::<Vec<Vec<R>>>()
        };
        let share = match kernel {
            Kernel::Balls => 1,
            Kernel::Sweeps => LANES,
        };
        let found = if self.searches.len() == 1 || batch.len() <= share {
            batch
                .chunks(share)
                .flat_map(|share| run(0, share))
                .collect()
        } else {
            let shares = batch.par_chunks(share).with_max_len(1);
            let thread = || rayon::current_thread_index().unwrap_or(0);
            shares.flat_map_iter(|share| run(thread(), share)).collect()
        };
        let work = work.into_inner();
        self.work.fetch_add(work, Ordering::Relaxed);
        (found, work)
    }
}

fn wanted((from, to): Demand, limit: u64, count: usize) -> Wanted {
    Wanted {
        from,
        to,
        limit,
        count,
    }
}
