//! The rows of a component's relaxation: cycles, and for a proof also cliques.

use crate::exact::subproblem::Choice;
use crate::network::{Component, Pool};

/// The lengths of these elements must add up to `need`.
#[derive(Clone)]
pub struct Row {
    /// In rising order, each with how often it is used.
    pub elements: Vec<(u32, u32)>,
    pub need: u32,
    /// As arcs of the component. A clique has one for each pair of its elements.
    pub cycles: Vec<Vec<u32>>,
}

impl Row {
    pub fn of_cycle(pool: &Pool, number: usize) -> Self {
        Self {
            elements: pool
                .row(number)
                .map(|(element, uses)| (element, uses as u32))
                .collect(),
            need: 1,
            cycles: vec![pool.arcs(number).into()],
        }
    }

    /// For elements on nodes, in rising order, each two of which are joined both ways by arcs without elements.
    pub fn of_clique(component: &Component, members: &[u32]) -> Self {
        let arc = |from: u32, to: u32| {
            let [tail, head] = [from, to].map(|element| component.slot_of[element as usize]);
            let mut links = component.graph.out.of(tail).iter();
            let link =
                links.find(|link| link.node == head && component.arc_element(link.arc).is_none());
            link.expect("the members are a clique").arc
        };
        let mut cycles = Vec::new();
        for (place, &first) in members.iter().enumerate() {
            for &second in &members[place + 1..] {
                cycles.push(vec![arc(first, second), arc(second, first)]);
            }
        }
        Self {
            elements: members.iter().map(|&element| (element, 1)).collect(),
            need: members.len() as u32 - 1,
            cycles,
        }
    }

    /// By how much its length is more than it needs.
    pub fn slack(&self, lengths: &[f64]) -> f64 {
        let length = |&(element, uses): &(u32, u32)| f64::from(uses) * lengths[element as usize];
        self.elements.iter().map(length).sum::<f64>() - f64::from(self.need)
    }

    /// Its open elements with their uses; nothing if it has a taken one, and so is of no use to a packing.
    pub fn open_elements(&self, choices: &[Choice]) -> Option<Vec<(usize, u32)>> {
        let mut open = Vec::new();
        for &(element, uses) in &self.elements {
            match choices[element as usize] {
                Choice::Taken => return None,
                Choice::Open => open.push((element as usize, uses)),
                Choice::Kept => {}
            }
        }
        Some(open)
    }
}
