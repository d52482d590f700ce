//! Lengths of a component's elements, kept both as given and as integers for the search.

use std::sync::OnceLock;

use super::Component;
use super::lists::FORWARD;
use super::sweep_order::Step;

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

/// What a search needs of a node, in one place.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// One tick more than its length, so that ties go to cycles of fewer arcs.
    pub ticks: u64,
    /// Its first link on each side.
    pub first: [u32; 2],
}

/// A non-negative length for each element.
pub struct Lengths<'a> {
    component: &'a Component,
    values: Vec<f64>,
    pub(super) nodes: Vec<Node>,
    /// Per side and link, the ticks of its arc. Empty unless arcs have lengths.
    pub(super) links: [Vec<u64>; 2],
    /// See [`Self::steps`]. Made when first asked for, and kept up from then on.
    steps: OnceLock<Vec<i64>>,
}

impl<'a> Lengths<'a> {
    pub fn new(component: &'a Component, values: impl IntoIterator<Item = f64>) -> Self {
        let lists = &component.lists;
        let without_length = |&first| Node { ticks: 1, first };
        let mut lengths = Self {
            component,
            values: vec![0.0; component.elements()],
            nodes: lists.first.iter().map(without_length).collect(),
            links: Default::default(),
            steps: OnceLock::new(),
        };
        if component.has_arc_elements() {
            lengths.links = lists.far.each_ref().map(|far| vec![0; far.len()]);
        }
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
        let old = std::mem::replace(&mut self.values[element as usize], value);
        if old == value {
            return;
        }
        let slot = self.component.slot_of[element as usize] as usize;
        let arc = slot.checked_sub(self.nodes.len());
        let ticks = to_ticks(value);
        match arc {
            None => self.nodes[slot].ticks = ticks + 1,
            Some(arc) => {
                let places = self.component.lists.links_of[arc];
                for (links, place) in self.links.iter_mut().zip(places) {
                    links[place as usize] = ticks;
                }
            }
        }
        if let Some(steps) = self.steps.get_mut() {
            let order = self.component.sweep_order();
            let change = ticks as i64 - to_ticks(old) as i64;
            let changed = match arc {
                None => &mut steps[order.steps_into(order.positions[slot])],
                Some(arc) => &mut steps[order.step_of[arc] as usize..][..1],
            };
            changed.iter_mut().for_each(|step| *step += change);
        }
    }

    pub(super) fn arcs_have_length(&self) -> bool {
        !self.links[FORWARD].is_empty()
    }

    /// Those of an arc and of its head.
    pub(super) fn ticks_along(&self, arc: u32, head: u32) -> u64 {
        let places = self.component.lists.links_of.get(arc as usize);
        let own = places.map_or(0, |places| self.links[FORWARD][places[FORWARD] as usize]);
        own + self.nodes[head as usize].ticks
    }

    /// The same for each step of the sweep order.
    pub(super) fn steps(&self) -> &[i64] {
        let order = self.component.sweep_order();
        let ticks =
            |step: &Step| self.ticks_along(step.arc, order.nodes[step.head as usize]) as i64;
        self.steps
            .get_or_init(|| order.steps.iter().map(ticks).collect())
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
