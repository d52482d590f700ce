//! Bidirectional search with a bound, without a heap.
//!
//! One ball grows forwards from the walk's start, and the other backwards from its end. Each link
//! between the two gives a walk, so one search finds several.
//!
//! A *visit* is a way to reach a node. It waits in its side's *pile* until the side *advances*:
//! then all visits up to some distance are expanded, in *waves* of those that the last wave made.
//! A node may be visited again by a shorter way, so the order does not matter to the result. In
//! return, the loops over a wave have no branch that depends on the data, and the processor waits
//! for many cache misses at once.

use std::hint::select_unpredictable;

use taustar_model::cache::prefetch;

use super::buffer::Buffer;
use super::detours::Detours;
use super::{UNREACHED, Walk, Wanted};
use crate::network::lanes::count_leading_from;
use crate::network::lists::{BACKWARD, BLOCK, EMPTY, FORWARD};
use crate::network::{Component, Lengths};

/// The index of the visit that stands for none.
const NO_VISIT: u32 = 0;

// These were tuned on `gnm`. Halving or doubling one costs about a tenth of the time.

/// An advance reaches this share of the way from the pile's least distance to its mean.
const STRIDE: f64 = 0.15;
/// Going too far costs little while a ball is small, and more waves cost more. So the share is
/// larger by this, divided by the work so far and `SMALL_WORK`.
const STRIDE_WHILE_SMALL: f64 = 50.0;
const SMALL_WORK: usize = 16;
/// Where many lengths are 0, one advance could take in the whole graph. So it ends once it has
/// doubled its side's work, and done this much more.
const WORK_BEYOND_DOUBLING: usize = 64;

#[derive(Clone, Copy)]
struct Visit {
    /// With the node's own length.
    distance: u64,
    /// The start of the node's list, or `EMPTY` once a shorter visit has replaced this one.
    first: u32,
    node: u32,
    /// How it was reached.
    scan: Scan,
}

/// A link that is followed from a visit.
#[derive(Clone, Copy, Default)]
struct Scan {
    link: u32,
    visit: u32,
}

const BLANK: Visit = Visit {
    distance: UNREACHED,
    first: EMPTY,
    node: 0,
    scan: Scan {
        link: 0,
        visit: NO_VISIT,
    },
};

/// A visit in a pile. Its distance is repeated here, since a pile is read many times.
#[derive(Clone, Copy, Default)]
struct Waiting {
    distance: u64,
    visit: u32,
}

/// A walk of a visit on each side, and the arc between them.
#[derive(Clone, Copy)]
struct Meeting {
    ticks: u64,
    arc: u32,
    visits: [u32; 2],
    /// Where they met.
    node: u32,
}

pub struct Balls<'a> {
    component: &'a Component,
    /// Per node and side, `base` plus its best visit. Earlier searches left values up to `base`.
    labels: Vec<[u32; 2]>,
    base: u32,
    visits: Buffer<Visit>,
    piles: [Buffer<Waiting>; 2],
    wave: Buffer<u32>,
    scans: Buffer<Scan>,
    /// Per side, the least and the mean distance in its pile.
    radii: [u64; 2],
    means: [u64; 2],
    /// Per side, the links scanned and the visits expanded.
    work: [usize; 2],
    /// The shortest walks found, by rising length.
    meetings: Vec<Meeting>,
    count: usize,
    /// Only walks shorter than this are of interest.
    bound: u64,
    /// Lower nodes have dropped out.
    lowest_node: i32,
    detours: Detours,
    /// For a benchmark: per side, the first link of each list that is scanned.
    pub scanned: Option<[Vec<u32>; 2]>,
}

impl<'a> Balls<'a> {
    pub fn new(component: &'a Component) -> Self {
        Self {
            component,
            labels: vec![[0; 2]; component.graph.nodes()],
            base: 0,
            visits: Buffer {
                entries: vec![BLANK; 3],
                len: 0,
            },
            piles: Default::default(),
            wave: Buffer::default(),
            scans: Buffer::default(),
            radii: [0; 2],
            means: [0; 2],
            work: [0; 2],
            meetings: Vec::new(),
            count: 1,
            bound: 0,
            lowest_node: 0,
            detours: Detours::new(component.graph.nodes()),
            scanned: None,
        }
    }

    pub fn walks(&mut self, lengths: &Lengths, wanted: Wanted, work: &mut usize) -> Vec<Walk> {
        let own = lengths.nodes[wanted.to as usize].ticks;
        if own >= wanted.limit {
            return Vec::new();
        }
        self.start(lengths, wanted, wanted.limit - own);
        if lengths.arcs_have_length() {
            self.explore::<true>(lengths);
        } else {
            self.explore::<false>(lengths);
        }
        *work += self.work[FORWARD] + self.work[BACKWARD];
        let mut meetings = std::mem::take(&mut self.meetings);
        // Both sides may have followed one arc.
        meetings.dedup_by_key(|meeting| (meeting.arc, meeting.visits));
        let walk = |meeting: Meeting| Walk {
            ticks: own + meeting.ticks,
            arcs: self.trace(meeting),
        };
        let walks = meetings.drain(..).map(walk).collect();
        self.meetings = meetings;
        walks
    }

    fn start(&mut self, lengths: &Lengths, wanted: Wanted, bound: u64) {
        self.base += self.visits.len as u32;
        if self.base > u32::MAX / 2 {
            self.labels.fill([0; 2]);
            self.base = 0;
        }
        self.bound = bound;
        self.count = wanted.count;
        self.lowest_node = if wanted.from == wanted.to {
            wanted.from as i32 + 1
        } else {
            0
        };
        self.visits.len = 1;
        for (side, node) in [(FORWARD, wanted.from), (BACKWARD, wanted.to)] {
            let visit = self.visits.len;
            self.visits.entries[visit] = Visit {
                distance: 0,
                first: lengths.nodes[node as usize].first[side],
                node,
                ..BLANK
            };
            self.visits.len += 1;
            self.labels[node as usize][side] = self.base + visit as u32;
            let pile = &mut self.piles[side];
            pile.make_room(1, Waiting::default());
            pile.entries[0] = Waiting {
                distance: 0,
                visit: visit as u32,
            };
            pile.len = 1;
        }
        self.radii = [0; 2];
        self.means = [0; 2];
        self.work = [0; 2];
    }

    /// Finds the meetings. `ARCS` says whether arcs have lengths, or only nodes.
    fn explore<const ARCS: bool>(&mut self, lengths: &Lengths) {
        // Both ends are expanded whatever the radii, since they are not part of any walk's length.
        self.advance::<FORWARD, ARCS>(lengths);
        let radius = std::mem::take(&mut self.radii[FORWARD]);
        self.advance::<BACKWARD, ARCS>(lengths);
        self.radii[FORWARD] = radius;
        // A walk not yet met holds a waiting visit of each side, and they are of distinct nodes.
        while self.radii[FORWARD] + self.radii[BACKWARD] < self.bound {
            if self.work[FORWARD] <= self.work[BACKWARD] {
                self.advance::<FORWARD, ARCS>(lengths);
            } else {
                self.advance::<BACKWARD, ARCS>(lengths);
            }
        }
    }

    /// Visits at this distance or more are of no use: the other side's radius lies beyond them.
    fn horizon(&self, side: usize) -> u64 {
        self.bound.saturating_sub(self.radii[1 - side])
    }

    fn advance<const SIDE: usize, const ARCS: bool>(&mut self, lengths: &Lengths) {
        let spread = self.means[SIDE].saturating_sub(self.radii[SIDE]);
        let stride = STRIDE + STRIDE_WHILE_SMALL / (self.work[SIDE] + SMALL_WORK) as f64;
        let reach = self.radii[SIDE] + (spread as f64 * stride) as u64;
        let enough_work = 2 * self.work[SIDE] + WORK_BEYOND_DOUBLING;
        self.take_wave(SIDE, reach);
        while self.wave.len > 0 {
            let first_new = self.visits.len;
            self.list_scans::<SIDE>();
            self.follow_scans::<SIDE, ARCS>(lengths);
            let goes_on = self.work[SIDE] < enough_work;
            self.sort_new_visits::<SIDE>(first_new, if goes_on { reach } else { 0 });
        }
        self.measure_pile(SIDE);
    }

    /// Moves the visits up to `reach` from the pile to the wave, and drops those that are too far.
    fn take_wave(&mut self, side: usize, reach: u64) {
        let horizon = self.horizon(side);
        let pile = &mut self.piles[side];
        self.wave.len = 0;
        self.wave.make_room(pile.len, NO_VISIT);
        let wave = &mut self.wave.entries[..];
        let waiting = &mut pile.entries[..pile.len];
        let (mut near, mut far) = (0, 0);
        for index in 0..waiting.len() {
            let Waiting { distance, visit } = waiting[index];
            wave[near] = visit;
            waiting[far] = waiting[index];
            near += usize::from((distance <= reach) & (distance < horizon));
            far += usize::from((distance > reach) & (distance < horizon));
        }
        self.wave.len = near;
        pile.len = far;
    }

    /// Lists the links of the wave that lead to nodes that have not dropped out.
    fn list_scans<const SIDE: usize>(&mut self) {
        let far = &self.component.lists.far[SIDE][..];
        let scans = &mut self.scans;
        scans.len = 0;
        for &visit in self.wave.as_slice() {
            let mut first = self.visits.entries[visit as usize].first;
            loop {
                scans.make_room(BLOCK, Scan::default());
                let block = &mut scans.entries[scans.len..][..BLOCK];
                for (scan, link) in block.iter_mut().zip(first..first + BLOCK as u32) {
                    *scan = Scan { link, visit };
                }
                let nodes = far[first as usize..].first_chunk::<BLOCK>();
                let nodes = nodes.expect("the lists are padded by a block");
                let live = count_leading_from(nodes, self.lowest_node);
                scans.len += live;
                if live < BLOCK {
                    break;
                }
                first += BLOCK as u32;
            }
        }
        self.work[SIDE] += scans.len + self.wave.len;
        if let Some(scanned) = &mut self.scanned {
            let wave = self.wave.as_slice().iter();
            scanned[SIDE].extend(wave.map(|&visit| self.visits.entries[visit as usize].first));
        }
    }

    /// Visits the far end of each listed link, if that is the best way there so far.
    fn follow_scans<const SIDE: usize, const ARCS: bool>(&mut self, lengths: &Lengths) {
        self.visits.make_room(self.scans.len + 1, BLANK);
        let far = &self.component.lists.far[SIDE][..];
        let link_ticks = &lengths.links[SIDE][..];
        let nodes = &lengths.nodes[..];
        let base = self.base;
        for scan in self.scans.as_slice() {
            let node = far[scan.link as usize] as usize;
            prefetch(nodes, node);
            prefetch(&self.labels, node);
        }
        // The inner loop keeps its state in registers, and is left only for a meeting.
        let mut next = 0;
        while next < self.scans.len {
            let (bound, horizon) = (self.bound, self.horizon(SIDE));
            let labels = &mut self.labels[..nodes.len()];
            let visits = &mut self.visits.entries[..];
            let mut new = self.visits.len;
            let mut met = None;
            for &scan in &self.scans.entries[next..self.scans.len] {
                next += 1;
                let node = far[scan.link as usize] as u32;
                let arc_ticks = if ARCS {
                    link_ticks[scan.link as usize]
                } else {
                    0
                };
                let entry = visits[scan.visit as usize].distance + arc_ticks;
                let known = &nodes[node as usize];
                let distance = entry + known.ticks;
                let label = &mut labels[node as usize];
                let own = label[SIDE].saturating_sub(base) as usize;
                let other = label[1 - SIDE].saturating_sub(base);
                let ticks = entry + visits[other as usize].distance;

                let is_shorter = distance < visits[own].distance;
                let is_better = is_shorter & ((distance < horizon) | (ticks < bound));
                visits[select_unpredictable(is_better, own, NO_VISIT as usize)].first = EMPTY;
                visits[new] = Visit {
                    distance,
                    first: known.first[SIDE],
                    node,
                    scan,
                };
                label[SIDE] = select_unpredictable(is_better, base + new as u32, label[SIDE]);
                new += usize::from(is_better);
                let list = select_unpredictable(is_better, known.first[SIDE], EMPTY) as usize;
                prefetch(far, list);
                prefetch(far, list + BLOCK - 1);
                // With a shorter way to the node, a shorter walk has been met there.
                if (ticks < bound) & is_shorter {
                    met = Some((scan, other, ticks, own != NO_VISIT as usize));
                    break;
                }
            }
            self.visits.len = new;
            if let Some((scan, other, ticks, was_known)) = met {
                self.meet(SIDE, scan, other, ticks, was_known);
            }
        }
    }

    /// The new visits up to `reach` are the next wave, and the others wait.
    fn sort_new_visits<const SIDE: usize>(&mut self, first_new: usize, reach: u64) {
        let new = &self.visits.as_slice()[first_new..];
        let pile = &mut self.piles[SIDE];
        self.wave.len = 0;
        self.wave.make_room(new.len(), NO_VISIT);
        pile.make_room(new.len(), Waiting::default());
        let (wave, waiting) = (&mut self.wave.entries[..], &mut pile.entries[..]);
        let (mut near, mut far) = (0, pile.len);
        for (visit, index) in new.iter().zip(first_new as u32..) {
            wave[near] = index;
            waiting[far] = Waiting {
                distance: visit.distance,
                visit: index,
            };
            near += usize::from(visit.distance <= reach);
            far += usize::from(visit.distance > reach);
        }
        self.wave.len = near;
        pile.len = far;
    }

    fn measure_pile(&mut self, side: usize) {
        let pile = self.piles[side].as_slice();
        let mut least = UNREACHED;
        let mut total = 0u128;
        for &Waiting { distance, .. } in pile {
            least = least.min(distance);
            total += u128::from(distance);
        }
        self.radii[side] = least;
        self.means[side] = (total / pile.len().max(1) as u128) as u64;
    }

    /// The best visit of one side to the node of another visit.
    fn visit_beside(&self, visit: &Visit, side: usize) -> u32 {
        self.labels[visit.node as usize][side].saturating_sub(self.base)
    }

    #[cold]
    fn meet(&mut self, side: usize, scan: Scan, other: u32, ticks: u64, was_known: bool) {
        // If the other side came from there to here, this walk was met one link earlier.
        let here = self.visit_beside(&self.visits.entries[scan.visit as usize], 1 - side);
        let mut visits = [other; 2];
        visits[side] = scan.visit;
        let arc = self.component.lists.arc[side][scan.link as usize];
        let came_from_there = self.visits.entries[here as usize].scan;
        if came_from_there.visit == other
            && self.component.lists.arc[1 - side][came_from_there.link as usize] == arc
        {
            return;
        }
        // Walks that meet at one node share a half, so only the shortest is kept.
        let node = self.visits.entries[other as usize].node;
        let meetings = &mut self.meetings;
        if was_known && let Some(longer) = meetings.iter().position(|old| old.node == node) {
            meetings.remove(longer);
        }
        let place = meetings.partition_point(|old| (old.ticks, old.arc) < (ticks, arc));
        let new = Meeting {
            ticks,
            arc,
            visits,
            node,
        };
        meetings.insert(place, new);
        meetings.truncate(self.count);
        if let Some(last) = meetings.get(self.count - 1) {
            self.bound = last.ticks;
        }
    }

    /// The arcs of a meeting's walk, without the detour if its halves cross.
    fn trace(&mut self, Meeting { visits, arc, .. }: Meeting) -> Vec<u32> {
        let mut arcs = Vec::with_capacity(16);
        // A root has dropped out of its own search, but the ends of a pair can be passed again.
        let mut may_cross = self.lowest_node == 0;
        for side in [FORWARD, BACKWARD] {
            let mut visit = &self.visits.entries[visits[side] as usize];
            while visit.scan.visit != NO_VISIT {
                may_cross |= side == BACKWARD && self.visit_beside(visit, FORWARD) != NO_VISIT;
                arcs.push(self.component.lists.arc[side][visit.scan.link as usize]);
                visit = &self.visits.entries[visit.scan.visit as usize];
            }
            if side == FORWARD {
                arcs.reverse();
                arcs.push(arc);
            }
        }
        if may_cross {
            self.detours.remove(&self.component.graph.ends, &mut arcs);
        }
        arcs
    }
}
