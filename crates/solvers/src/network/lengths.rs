//! Lengths of a component's elements, kept both as given and as integers for the search.

use super::Component;

/// Integer lengths add exactly and compare fast. A tick is far below an f64's precision near 1.
const TICKS_PER_UNIT: f64 = (1u64 << 59) as f64;

/// No search looks for cycles longer than this.
pub const LONGEST: f64 = 4.0;

pub(super) fn to_ticks(length: f64) -> u64 {
    (length.min(LONGEST) * TICKS_PER_UNIT) as i64 as u64
}

pub(super) fn from_ticks(ticks: u64) -> f64 {
    ticks as f64 / TICKS_PER_UNIT
}

/// A non-negative length for each element.
pub struct Lengths<'a> {
    slot_of: &'a [u32],
    values: Vec<f64>,
    /// Per slot. Each is one tick more than its length, so that ties go to cycles of fewer arcs.
    pub(super) ticks: Vec<u64>,
}

impl<'a> Lengths<'a> {
    pub fn new(component: &'a Component, values: impl IntoIterator<Item = f64>) -> Self {
        let slots = component.graph.nodes() + component.graph.ends.len();
        let mut lengths = Self {
            slot_of: &component.slot_of,
            values: vec![0.0; component.elements()],
            ticks: vec![1; slots],
        };
        for (element, value) in (0..).zip(values) {
            lengths.set(element, value);
        }
        lengths
    }

    #[inline]
    pub fn get(&self, element: u32) -> f64 {
        self.values[element as usize]
    }

    #[inline]
    pub fn set(&mut self, element: u32, value: f64) {
        self.values[element as usize] = value;
        self.ticks[self.slot_of[element as usize] as usize] = to_ticks(value) + 1;
    }

    pub fn raise(&mut self, element: u32, by: f64) {
        self.set(element, self.get(element) + by);
    }

    pub fn total(&self, elements: &[u32]) -> f64 {
        elements.iter().map(|&element| self.get(element)).sum()
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }
}
