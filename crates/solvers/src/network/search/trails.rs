//! Traces walks back from their ends, through the distances that [`super::sweeps`] found.
//!
//! Each step of one walk waits for the last, so all walks take their steps in turn.

use std::hint::select_unpredictable;

use super::distances::Distances;
use super::{Walk, Wanted};
use crate::network::sweep_order::SweepOrder;

/// Tracing a long walk costs as much as a new search, which would see newer lengths.
const MOST_WALKS: usize = 16;
/// A walk that strays may use this share of the room between the shortest one and the limit. Tuned.
const STRAYING: f64 = 0.5;
/// At each node it prefers a step by chance, by up to this share of what it may use. Tuned.
const BLUR: f64 = 0.1;

pub struct Swept<'a> {
    pub order: &'a SweepOrder,
    /// Per step.
    pub ticks: &'a [i64],
    /// Per position.
    pub distances: &'a [Distances],
}

/// A walk that has been traced from its end back to `position`.
struct Trail {
    lane: usize,
    start: u32,
    position: u32,
    /// That of the position from the start.
    distance: i64,
    /// A step that is longer than the best one uses up that much of this.
    room: i64,
    blur: i64,
    noise: Noise,
    walk: Walk,
}

impl Swept<'_> {
    /// For each lane a shortest walk, and others that stray from it. They may hold detours.
    pub fn trace(&self, all: &[Wanted]) -> Vec<Vec<Walk>> {
        let lanes = all.iter().enumerate();
        let mut trails: Vec<Trail> = lanes
            .flat_map(|(lane, &wanted)| self.trails(lane, wanted))
            .collect();
        let mut open: Vec<&mut Trail> = trails.iter_mut().collect();
        while !open.is_empty() {
            open.retain_mut(|trail| {
                self.step_back(trail);
                trail.position != trail.start
            });
        }
        let mut found: Vec<Vec<Walk>> = all.iter().map(|_| Vec::new()).collect();
        trails.sort_by_key(|trail| trail.walk.ticks);
        for mut trail in trails {
            trail.walk.arcs.reverse();
            found[trail.lane].push(trail.walk);
        }
        found
    }

    fn trails(&self, lane: usize, wanted: Wanted) -> Vec<Trail> {
        let end = self.order.positions[wanted.to as usize];
        let last_steps = self.order.steps_into(end);
        let shortest = last_steps.map(|step| self.ticks_over(lane, step)).min();
        let Some(shortest) = shortest.filter(|&ticks| ticks < wanted.limit as i64) else {
            return Vec::new();
        };
        let straying = ((wanted.limit as i64 - 1 - shortest) as f64 * STRAYING) as i64;
        let trail = |rank: usize| {
            let room = if rank == 0 { 0 } else { straying };
            Trail {
                lane,
                start: self.order.positions[wanted.from as usize],
                position: end,
                distance: shortest,
                room,
                blur: (room as f64 * BLUR) as i64,
                noise: Noise(shortest as u64 ^ u64::from(wanted.from) ^ (rank as u64) << 32),
                walk: Walk {
                    ticks: 0,
                    arcs: Vec::with_capacity(256),
                },
            }
        };
        (0..wanted.count.clamp(1, MOST_WALKS)).map(trail).collect()
    }

    /// The length of the shortest walk that ends with a step.
    #[inline]
    fn ticks_over(&self, lane: usize, step: usize) -> i64 {
        self.distances[self.order.steps[step].tail as usize].0[lane] + self.ticks[step]
    }

    #[inline]
    fn step_back(&self, trail: &mut Trail) {
        let order = self.order;
        let mut best = (i64::MAX, 0);
        for step in order.steps_into(trail.position) {
            let excess = self.ticks_over(trail.lane, step) - trail.distance;
            let blurred = excess + trail.noise.below(trail.blur);
            let score = select_unpredictable(excess <= trail.room, blurred, i64::MAX);
            best = select_unpredictable(score < best.0, (score, step), best);
        }
        let step = best.1;
        trail.room -= self.ticks_over(trail.lane, step) - trail.distance;
        trail.walk.ticks += self.ticks[step] as u64;
        trail.walk.arcs.push(order.steps[step].arc);
        trail.position = order.steps[step].tail;
        trail.distance = self.distances[trail.position as usize].0[trail.lane];
        // Among lengths of 0, a walk could stray for ever.
        if trail.walk.arcs.len() > order.nodes.len() {
            trail.room = 0;
        }
    }
}

/// Cheap numbers that need only look random.
struct Noise(u64);

impl Noise {
    #[inline]
    fn below(&mut self, limit: i64) -> i64 {
        // Knuth's linear congruential generator, of which only the high bits are good.
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        ((u128::from(self.0) * limit as u128) >> 64) as i64
    }
}
