//! The vertices on a circle, in an order with few crossings, and the arcs as curves within it.

use std::f64::consts::TAU;

use taustar_model::instance::Instance;

use super::scene::{Curve, Point, distance};

pub const VERTEX_RADIUS: f64 = 7.0;
/// The least distance between neighbours along the circle.
const SPACING: f64 = 30.0;
const LEAST_RADIUS: f64 = 32.0;
/// How far an arc between near vertices bends inwards, to clear those that it passes.
const CLEARANCE: f64 = 30.0;
/// Between arcs that join the same two vertices.
const LANE: f64 = 16.0;
const PASSES: usize = 6;
/// A chord this close to the centre is a diameter, and has no inner side.
const ON_CENTRE: f64 = 1e-6;
/// How far from its vertex the first self-loop's control points lie.
const LOOP_REACH: f64 = 28.0;

#[derive(Clone)]
pub struct Ring {
    /// Each vertex's place, clockwise from the top.
    places: Vec<usize>,
    pub radius: f64,
}

impl Ring {
    pub fn new(instance: &Instance) -> Self {
        let mut places = along_paths(instance);
        let mut least = Clutter::of(&places, &instance.arcs);
        // A local search: each vertex tries the place of each of its neighbours.
        for _ in 0..PASSES {
            let before = least;
            for vertex in 0..places.len() {
                for neighbour in neighbours(instance, vertex as u32) {
                    let moved = moved_to(&places, vertex, places[neighbour as usize]);
                    let clutter = Clutter::of(&moved, &instance.arcs);
                    if clutter < least {
                        places = moved;
                        least = clutter;
                    }
                }
            }
            if least == before {
                break;
            }
        }
        let radius = instance.vertices as f64 * SPACING / TAU;
        Self {
            places,
            radius: radius.max(LEAST_RADIUS),
        }
    }

    /// The point this far outside the circle from a vertex.
    pub fn beyond(&self, vertex: u32, extra: f64) -> Point {
        let angle = TAU * self.places[vertex as usize] as f64 / self.places.len() as f64;
        (
            (self.radius + extra) * angle.sin(),
            -(self.radius + extra) * angle.cos(),
        )
    }

    pub fn at(&self, vertex: u32) -> Point {
        self.beyond(vertex, 0.0)
    }

    /// From rim to rim.
    pub fn curves(&self, arcs: &[(u32, u32)]) -> Vec<Curve> {
        let curve = |(arc, &(tail, head)): (usize, &(u32, u32))| {
            let has_same_ends = |other: &&(u32, u32)| [(tail, head), (head, tail)].contains(other);
            let earlier = arcs[..arc].iter().filter(has_same_ends).count();
            let all = arcs.iter().filter(has_same_ends).count();
            let whole = if tail == head {
                self.self_loop(tail, earlier as f64)
            } else {
                self.chord(tail, head, earlier as f64 - (all - 1) as f64 / 2.0)
            };
            whole.trimmed(VERTEX_RADIUS + 0.5)
        };
        arcs.iter().enumerate().map(curve).collect()
    }

    fn chord(&self, tail: u32, head: u32, lane: f64) -> Curve {
        let from = self.at(tail);
        let to = self.at(head);
        let middle = ((from.0 + to.0) / 2.0, (from.1 + to.1) / 2.0);
        let length = distance(from, to);
        let normal = ((to.1 - from.1) / length, (from.0 - to.0) / length);
        let outwards = normal.0 * middle.0 + normal.1 * middle.1;
        let side = if outwards.abs() < ON_CENTRE {
            f64::from(tail) - f64::from(head)
        } else {
            -outwards
        }
        .signum();
        let are_neighbours = steps_between(
            self.places[tail as usize],
            self.places[head as usize],
            self.places.len(),
        ) == 1;
        let depth = self.radius - outwards.abs();
        let bend = if are_neighbours {
            0.0
        } else {
            (CLEARANCE + length / 6.0 - depth).max(0.0)
        };
        let shift = side * (bend + lane * LANE);
        let control = (middle.0 + shift * normal.0, middle.1 + shift * normal.1);
        let towards_control = |end: Point| {
            (
                (end.0 + 2.0 * control.0) / 3.0,
                (end.1 + 2.0 * control.1) / 3.0,
            )
        };
        Curve([from, towards_control(from), towards_control(to), to])
    }

    fn self_loop(&self, vertex: u32, lane: f64) -> Curve {
        let at = self.at(vertex);
        let tip = self.beyond(vertex, LOOP_REACH + lane * LANE);
        let across = (0.6 * (tip.1 - at.1), 0.6 * (at.0 - tip.0));
        Curve([
            at,
            (tip.0 + across.0, tip.1 + across.1),
            (tip.0 - across.0, tip.1 - across.1),
            at,
        ])
    }
}

/// Places that follow arcs for as long as they lead somewhere new.
fn along_paths(instance: &Instance) -> Vec<usize> {
    let mut places = vec![usize::MAX; instance.vertices];
    let mut last = None;
    for place in 0..instance.vertices {
        let onward = instance
            .arcs
            .iter()
            .filter(|arc| Some(arc.0 as usize) == last)
            .map(|arc| arc.1 as usize);
        last = onward
            .chain(0..instance.vertices)
            .find(|&vertex| places[vertex] == usize::MAX);
        places[last.expect("there are as many vertices as places")] = place;
    }
    places
}

/// The places after `vertex` is taken out of the order and put back at `to`.
fn moved_to(places: &[usize], vertex: usize, to: usize) -> Vec<usize> {
    let shifted = |&place: &usize| {
        let without = place - usize::from(place > places[vertex]);
        if place == places[vertex] {
            to
        } else {
            without + usize::from(without >= to)
        }
    };
    places.iter().map(shifted).collect()
}

fn steps_between(a: usize, b: usize, places: usize) -> usize {
    a.abs_diff(b).min(places - a.abs_diff(b))
}

fn neighbours(instance: &Instance, vertex: u32) -> impl Iterator<Item = u32> {
    instance.arcs.iter().filter_map(move |&(tail, head)| {
        if tail == vertex {
            Some(head)
        } else {
            (head == vertex).then_some(tail)
        }
    })
}

/// What an order of the vertices is judged by. Crossings count first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Clutter {
    crossings: usize,
    /// Of all arcs, in steps along the circle.
    length: usize,
}

impl Clutter {
    fn of(places: &[usize], arcs: &[(u32, u32)]) -> Self {
        let ends = arcs
            .iter()
            .map(|&(tail, head)| (places[tail as usize], places[head as usize]));
        let chords: Vec<_> = ends.map(|(a, b)| (a.min(b), a.max(b))).collect();
        let crossings = |&(a, b): &(usize, usize)| {
            chords
                .iter()
                .filter(|&&(c, d)| a < c && c < b && b < d)
                .count()
        };
        let length = |&(a, b): &(usize, usize)| steps_between(a, b, places.len());
        Self {
            crossings: chords.iter().map(crossings).sum(),
            length: chords.iter().map(length).sum(),
        }
    }
}
