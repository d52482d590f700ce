//! Checks a proof of optimality, step by step.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::Signed;
use taustar_model::fraction::{Fraction, WholeWeights};
use taustar_model::instance::Instance;
use taustar_model::proof::{MAX_DEPTH, Packed, Proof, Step};

use super::packing_value;
use crate::Rejection;
use crate::packing::Walks;

/// Confirms that the set is a solution, that it costs the proof's bound, and that no solution costs less.
pub fn proof(instance: &Instance, proof: &Proof, set: &[u32]) -> Result<(), Rejection> {
    crate::set(instance, set)?;
    let weights = WholeWeights::new(instance);
    let mut walks = Walks::new(instance);
    let cycles = proof.cycles.iter().enumerate();
    let cycles = cycles.map(|(place, arcs)| walks.elements(place, arcs));
    let initial_state = |multiple: &Option<BigInt>| {
        if multiple.is_some() {
            State::Undecided
        } else {
            State::Kept
        }
    };
    let mut reader = Reader {
        steps: &proof.steps,
        next: 0,
        cycles: cycles.collect::<Result<_, _>>()?,
        states: weights.multiples.iter().map(initial_state).collect(),
        weights: &weights,
    };
    let proved = &weights.unit * reader.tree(0)?.bound;
    if reader.next < proof.steps.len() {
        return Err(bad_step(reader.next, "comes after the end of the tree"));
    }
    let wrong_total = |evidence, gives: Fraction| Rejection::WrongTotal {
        evidence,
        gives: gives.to_string(),
        claimed: proof.bound.to_string(),
    };
    if proved < proof.bound {
        return Err(wrong_total("proof", proved));
    }
    let cost = &weights.unit * weights.cost(set);
    if cost != proof.bound {
        return Err(wrong_total("set", cost));
    }
    Ok(())
}

/// What the branches above a step have supposed of an element. One that may not be removed is always kept.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Undecided,
    /// Paid for above, so that no cycle through it may be packed.
    Taken,
    Kept,
}

/// Every solution that fits the branches above pays at least `bound` units for the elements of `used`.
#[derive(Default)]
struct Proved {
    bound: BigInt,
    used: BTreeSet<u32>,
}

struct Reader<'a> {
    steps: &'a [Step],
    next: usize,
    /// The elements of each cycle, with repeats.
    cycles: Vec<Vec<u32>>,
    states: Vec<State>,
    weights: &'a WholeWeights,
}

impl Reader<'_> {
    /// Reads the next step, and the trees under it.
    fn tree(&mut self, depth: usize) -> Result<Proved, Rejection> {
        let place = self.next;
        self.next += 1;
        match self.steps.get(place) {
            None => Err(bad_step(
                place,
                "is missing, so a branch or a part has no tree",
            )),
            Some(_) if depth > MAX_DEPTH => Err(bad_step(place, "is nested too deeply")),
            Some(Step::Packing(packing)) => self.leaf(place, packing),
            Some(Step::Branch(elements)) => self.branch(place, elements, depth),
            Some(Step::Split(parts)) => self.split(place, *parts, depth),
        }
    }

    fn leaf(&self, place: usize, packing: &[Packed]) -> Result<Proved, Rejection> {
        let state = |element: &u32| self.states[*element as usize];
        let mut used = BTreeSet::new();
        let mut cycles = Vec::new();
        for Packed(cycle, value) in packing {
            let Some(elements) = self.cycles.get(*cycle as usize) else {
                return Err(bad_step(place, "packs a cycle that is not listed"));
            };
            if value.is_negative() {
                return Err(bad_step(place, "gives a cycle a negative value"));
            }
            if elements
                .iter()
                .any(|element| state(element) == State::Taken)
            {
                return Err(bad_step(place, "packs a cycle through a taken element"));
            }
            let mut loaded = elements.clone();
            loaded.retain(|element| state(element) == State::Undecided);
            used.extend(&loaded);
            cycles.push((loaded, value));
        }
        let units = packing_value(self.weights, &cycles)? / &self.weights.unit;
        Ok(Proved {
            bound: units.ceil().to_integer(),
            used,
        })
    }

    fn branch(
        &mut self,
        place: usize,
        elements: &[u32],
        depth: usize,
    ) -> Result<Proved, Rejection> {
        let is_undecided =
            |&element: &u32| self.states.get(element as usize) == Some(&State::Undecided);
        if !elements.iter().all(is_undecided) {
            return Err(bad_step(
                place,
                "branches on what is not an undecided element",
            ));
        }
        let weights = self.weights;
        let Some(lightest) = elements.iter().map(|&element| weights.of(element)).min() else {
            return Err(bad_step(place, "branches on no element"));
        };
        self.suppose(elements, State::Taken);
        let taken = self.tree(depth + 1)?;
        self.suppose(elements, State::Kept);
        let kept = self.tree(depth + 1)?;
        self.suppose(elements, State::Undecided);

        let mut used = taken.used;
        used.extend(kept.used);
        used.extend(elements);
        Ok(Proved {
            bound: kept.bound.min(taken.bound + lightest),
            used,
        })
    }

    fn split(&mut self, place: usize, parts: usize, depth: usize) -> Result<Proved, Rejection> {
        let mut whole = Proved::default();
        for _ in 0..parts {
            let part = self.tree(depth + 1)?;
            if !whole.used.is_disjoint(&part.used) {
                return Err(bad_step(place, "has two parts that use the same element"));
            }
            whole.bound += part.bound;
            whole.used.extend(part.used);
        }
        Ok(whole)
    }

    fn suppose(&mut self, elements: &[u32], state: State) {
        for &element in elements {
            self.states[element as usize] = state;
        }
    }
}

fn bad_step(place: usize, cause: &'static str) -> Rejection {
    Rejection::BadStep { place, cause }
}
