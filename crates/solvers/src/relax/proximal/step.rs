//! The coordinate step on one cycle's value; see [`super::lagrangian`] for why it is taken.
//!
//! If the value changes by t, the cycle's length becomes L(t) = Σ max(0, level + t·slope) over
//! its elements. L is convex, piecewise linear and rising. The step solves L(t) = 1, and keeps the
//! value at 0 or above.

use crate::network::NONE;
use crate::network::tolerances::{NEGLIGIBLE_SHARE, ROUNDING_ERROR};

/// Newton's method stops when the cycle is too long by at most this share of what it lacked.
/// A guess; the next sweep corrects the rest.
const NEWTON_ACCURACY: f64 = 0.1;
/// Each Newton step passes a corner of L, of which each element has one. This many further steps
/// allow for those that rounding error cuts short.
const SPARE_NEWTON_STEPS: usize = 32;
/// An element that a walk uses twice is loaded twice and counts twice, so it adds four times its
/// slope to that of L: once at its first use, and this many times at its second.
const SLOPES_AT_SECOND_USE: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Element {
    /// x̄ + (load/w − 1)/ρ: the length, where it is positive.
    pub level: f64,
    /// 1/(ρw): what a unit of load adds to the level.
    pub slope: f64,
}

impl Element {
    #[inline]
    pub fn length(&self) -> f64 {
        self.level.max(0.0)
    }
}

/// L and its slope at some t.
#[derive(Clone, Copy)]
struct Tangent {
    length: f64,
    slope: f64,
}

/// Moves a cycle's value towards where its length is 1, and `over_relaxation` times as far.
/// Returns its length before.
#[inline]
pub fn step(elements: &mut [Element], cycle: &[u32], value: &mut f64, over_relaxation: f64) -> f64 {
    let now = tangent(elements, cycle, 0.0);
    let change = if now.length < 1.0 {
        rise_to_length_one(elements, cycle, now) * over_relaxation
    } else if *value > 0.0 {
        // One Newton step down. L is convex, so that alone would not make the cycle short.
        (over_relaxation * (1.0 - now.length) / now.slope).max(-*value)
    } else {
        return now.length;
    };
    *value += change;
    for &element in cycle {
        let element = &mut elements[element as usize];
        element.level += change * element.slope;
    }
    now.length
}

/// About the t with L(t) = 1, for a cycle that is short.
#[inline]
fn rise_to_length_one(elements: &[Element], cycle: &[u32], now: Tangent) -> f64 {
    // Start at or beyond the solution: on the tangent, or if that is flat, where some element
    // reaches length 1 by itself.
    let mut change = if now.slope > 0.0 {
        (1.0 - now.length) / now.slope
    } else {
        let by_itself = |&element: &u32| {
            let Element { level, slope } = elements[element as usize];
            (1.0 - level) / slope
        };
        cycle.iter().map(by_itself).fold(f64::INFINITY, f64::min)
    };
    // L is convex, so Newton's method closes in from above.
    for _ in 0..cycle.len() + SPARE_NEWTON_STEPS {
        let there = tangent(elements, cycle, change);
        let excess = there.length - 1.0;
        if excess <= NEWTON_ACCURACY * (1.0 - now.length) + ROUNDING_ERROR {
            break;
        }
        // With weights over many decades, the difference could cancel to 0 or less.
        change = (change - excess / there.slope).max(change * NEGLIGIBLE_SHARE);
    }
    change
}

#[inline]
fn tangent(elements: &[Element], cycle: &[u32], change: f64) -> Tangent {
    let mut total = Tangent {
        length: 0.0,
        slope: 0.0,
    };
    let mut previous = NONE;
    for &element in cycle {
        let Element { level, mut slope } = elements[element as usize];
        if element == previous {
            slope *= SLOPES_AT_SECOND_USE;
        }
        previous = element;
        let level = level + change * slope;
        total.length += level.max(0.0);
        total.slope += if level > 0.0 { slope } else { 0.0 };
    }
    total
}
