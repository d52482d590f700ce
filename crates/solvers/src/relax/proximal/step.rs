//! The exact coordinate step on one cycle's value.

#[derive(Clone, Copy)]
pub struct Element {
    /// x̄ + (load/w − 1)/ρ: the length, where it is positive.
    pub level: f64,
    /// 1/(ρw): what a unit of load adds to the level.
    pub slope: f64,
}

/// Moves a cycle's value towards where its length is 1. Returns its length before.
#[inline]
pub fn step(elements: &mut [Element], cycle: &[u32], value: &mut f64, overshoot: f64) -> f64 {
    let (length, slope) = measure(elements, cycle, 0.0);
    let change = if length >= 1.0 {
        if *value == 0.0 {
            return length;
        }
        (overshoot * (1.0 - length) / slope).max(-*value)
    } else {
        // The length is convex in the value, so Newton's method closes in from above.
        let alone = |&element: &u32| {
            (1.0 - elements[element as usize].level) / elements[element as usize].slope
        };
        let mut change = if slope > 0.0 {
            (1.0 - length) / slope
        } else {
            cycle.iter().map(alone).fold(f64::INFINITY, f64::min)
        };
        for _ in 0..cycle.len() + 32 {
            let (reached, slope) = measure(elements, cycle, change);
            if reached - 1.0 <= 0.1 * (1.0 - length) + 1e-12 {
                break;
            }
            change = (change - (reached - 1.0) / slope).max(change * 1e-9);
        }
        change * overshoot
    };
    *value += change;
    for &element in cycle {
        let element = &mut elements[element as usize];
        element.level += change * element.slope;
    }
    length
}

/// A cycle's length if its value grew by `change`, and how fast the length grows there.
/// An element that a walk uses twice is loaded twice, and counts twice.
#[inline]
fn measure(elements: &[Element], cycle: &[u32], change: f64) -> (f64, f64) {
    let (mut length, mut growth, mut previous) = (0.0, 0.0, u32::MAX);
    for &id in cycle {
        let Element { level, slope } = elements[id as usize];
        let slope = if id == std::mem::replace(&mut previous, id) {
            3.0 * slope
        } else {
            slope
        };
        let level = level + change * slope;
        length += level.max(0.0);
        growth += if level > 0.0 { slope } else { 0.0 };
    }
    (length, growth)
}
