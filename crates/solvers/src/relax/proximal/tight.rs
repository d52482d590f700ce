//! The part of a pool's program that is nearly tight, packed for quick sweeps.
//!
//! A cycle that is long and has no value stays so for a while, and so does an element that has no
//! length and much room. Both are left out, which on long cycles is most of the pool's entries.

use std::ops::Range;

use taustar_model::cache::prefetch;

use super::step::{Element, QUAD, Quad, change};
use crate::network::{Pool, in_parts};

/// How many cycles ahead the packing prefetches.
const LOOKAHEAD: usize = 8;

/// A cycle, as indices into the elements.
struct Row {
    /// In the pool.
    number: u32,
    /// Where its quads end.
    end: u32,
    value: f32,
    /// The sum of the values that were noted.
    value_sum: f32,
    uses_one_twice: bool,
}

/// Some of the cycles, which one thread has packed.
#[derive(Default)]
struct Rows {
    rows: Vec<Row>,
    quads: Vec<[u32; QUAD]>,
}

pub struct Tight {
    /// The first is the padding.
    elements: Vec<Element>,
    centre: Vec<f32>,
    parts: Vec<Rows>,
    notes: f32,
}

/// A cycle's value after some sweeps.
pub struct Swept {
    pub last: f64,
    pub mean: f64,
}

/// The index of no element.
pub const PADDING: u32 = 0;

impl Tight {
    pub fn new() -> Self {
        Self {
            elements: vec![Element::PADDING],
            centre: vec![0.0],
            parts: Vec::new(),
            notes: 0.0,
        }
    }

    /// Returns its index.
    pub fn add_element(&mut self, element: Element, centre: f64) -> u32 {
        self.elements.push(element);
        self.centre.push(centre as f32);
        self.elements.len() as u32 - 1
    }

    /// Takes these cycles of a pool, except those of which no element has an index.
    pub fn set_cycles(&mut self, pool: &Pool, numbers: &[u32], values: &[f64], index_of: &[u32]) {
        let pack = |part: Range<usize>| Rows::new(pool, &numbers[part], values, index_of);
        self.parts = in_parts(numbers.len(), pool.entries(), 0, pack);
    }

    pub fn entries(&self) -> usize {
        self.parts.iter().map(|part| QUAD * part.quads.len()).sum()
    }

    /// Takes a step on each cycle.
    pub fn sweep(&mut self, over_relaxation: f32) {
        for part in &mut self.parts {
            part.sweep(&mut self.elements, over_relaxation);
        }
    }

    /// Sets x̄ to x. The loads stay, so each level moves as far as its centre.
    pub fn move_centre(&mut self) {
        for (element, centre) in self.elements.iter_mut().zip(&mut self.centre) {
            let length = element.level.max(0.0);
            element.level += length - *centre;
            *centre = length;
        }
    }

    /// Counts the values towards their means.
    pub fn note(&mut self) {
        self.notes += 1.0;
        for row in self.parts.iter_mut().flat_map(|part| &mut part.rows) {
            row.value_sum += row.value;
        }
    }

    pub fn centre(&self, index: u32) -> f64 {
        self.centre[index as usize].into()
    }

    /// Each cycle's number in the pool, and its value.
    pub fn values(&self) -> impl Iterator<Item = (usize, Swept)> {
        self.parts.iter().flat_map(|part| &part.rows).map(|row| {
            let swept = Swept {
                last: row.value.into(),
                mean: (row.value_sum / self.notes).into(),
            };
            (row.number as usize, swept)
        })
    }
}

impl Rows {
    fn new(pool: &Pool, numbers: &[u32], values: &[f64], index_of: &[u32]) -> Self {
        let mut packed = Self::default();
        let mut indices = Vec::new();
        for (place, &number) in numbers.iter().enumerate() {
            // The cycles come shuffled, so each would miss the cache.
            if let Some(&later) = numbers.get(place + LOOKAHEAD) {
                prefetch(pool.elements(later as usize), 0);
                prefetch(values, later as usize);
            }
            let elements = pool.elements(number as usize);
            indices.resize(elements.len(), PADDING);
            let mut kept = 0;
            for &element in elements {
                indices[kept] = index_of[element as usize];
                kept += usize::from(indices[kept] != PADDING);
            }
            if kept > 0 {
                packed.push(number, &indices[..kept], values[number as usize]);
            }
        }
        packed
    }

    fn push(&mut self, number: u32, indices: &[u32], value: f64) {
        let (whole, rest) = indices.as_chunks();
        self.quads.extend_from_slice(whole);
        if !rest.is_empty() {
            self.quads.push(std::array::from_fn(|lane| {
                *rest.get(lane).unwrap_or(&PADDING)
            }));
        }
        self.rows.push(Row {
            number,
            end: self.quads.len() as u32,
            value: value as f32,
            value_sum: 0.0,
            uses_one_twice: indices.windows(2).any(|pair| pair[0] == pair[1]),
        });
    }

    fn sweep(&mut self, elements: &mut [Element], over_relaxation: f32) {
        let mut copies = Vec::new();
        let mut start = 0;
        for row in &mut self.rows {
            let quads = &self.quads[start..row.end as usize];
            start = row.end as usize;
            copies.clear();
            let copy = |quad: &[u32; QUAD]| Quad::new(quad.map(|index| elements[index as usize]));
            copies.extend(quads.iter().map(copy));
            if row.uses_one_twice {
                double_repeated(quads.as_flattened(), &mut copies);
            }
            let change = change(&copies, row.value, over_relaxation);
            if change != 0.0 {
                row.value += change;
                for (quad, copy) in quads.iter().zip(&copies) {
                    for (&index, level) in quad.iter().zip(copy.levels_after(change)) {
                        elements[index as usize].level = level;
                    }
                }
            }
        }
    }
}

/// Doubles the slope of each element that is there twice.
#[cold]
pub fn double_repeated(indices: &[u32], copies: &mut [Quad]) {
    for second in (1..indices.len()).filter(|&place| indices[place - 1] == indices[place]) {
        for place in [second - 1, second] {
            copies[place / QUAD].slopes[place % QUAD] *= 2.0;
        }
    }
}
