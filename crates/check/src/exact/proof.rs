//! Checks a proof of optimality, step by step.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::Signed;
use taustar_model::fraction::{Fraction, WholeWeights};
use taustar_model::instance::Instance;
use taustar_model::proof::{Arcs, MAX_DEPTH, Packed, Proof, Step};

use super::{Load, packing_value};
use crate::Rejection;
use crate::packing::Walks;

/// Confirms that the set is a solution, that it costs the proof's bound, and that no solution costs less.
pub fn proof(instance: &Instance, proof: &Proof, set: &[u32]) -> Result<(), Rejection> {
    crate::set(instance, set)?;
    let weights = WholeWeights::new(instance);
    let mut walks = Walks::new(instance);
    let rows = proof.rows.iter().enumerate();
    let rows = rows.map(|(place, cycles)| Row::new(instance, &mut walks, place, cycles));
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
        rows: rows.collect::<Result<_, _>>()?,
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

/// Every solution has at least `need` of these elements.
struct Row {
    elements: Vec<u32>,
    need: usize,
}

impl Row {
    /// There is a cycle for each pair of k members. If all the cycles of each element share a member, then the members
    /// of a solution's elements meet every pair, and so are at least k − 1.
    fn new(
        instance: &Instance,
        walks: &mut Walks,
        place: usize,
        cycles: &[Arcs],
    ) -> Result<Self, Rejection> {
        let fault = |cause| Rejection::BadRow { place, cause };
        let members = (2 * cycles.len()).isqrt() + 1;
        if members * (members - 1) != 2 * cycles.len() {
            return Err(fault("does not have a cycle for each pair of some members"));
        }
        let pairs =
            (0..members).flat_map(|first| (first + 1..members).map(move |second| [first, second]));
        let mut shared_members: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        for (pair, arcs) in pairs.zip(cycles) {
            for element in walks.elements(place, arcs)? {
                if instance.weights[element as usize].is_finite() {
                    let shared = shared_members.entry(element).or_insert_with(|| pair.into());
                    shared.retain(|member| pair.contains(member));
                }
            }
        }
        if shared_members.values().any(Vec::is_empty) {
            return Err(fault("has an element whose cycles share no member"));
        }
        Ok(Self {
            elements: shared_members.into_keys().collect(),
            need: members - 1,
        })
    }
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
    rows: Vec<Row>,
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
        let mut loads = Vec::new();
        for Packed(row, value) in packing {
            let Some(row) = self.rows.get(*row as usize) else {
                return Err(bad_step(place, "packs a row that is not listed"));
            };
            if value.is_negative() {
                return Err(bad_step(place, "gives a row a negative value"));
            }
            if row
                .elements
                .iter()
                .any(|element| state(element) == State::Taken)
            {
                return Err(bad_step(place, "packs a row with a taken element"));
            }
            let mut elements = row.elements.clone();
            elements.retain(|element| state(element) == State::Undecided);
            used.extend(&elements);
            loads.push(Load {
                elements,
                value,
                times: row.need,
            });
        }
        let units = packing_value(self.weights, &loads)? / &self.weights.unit;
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
