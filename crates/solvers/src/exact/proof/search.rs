//! Branch and bound on one component that writes down every step. HiGHS only suggests the packings: each is rounded
//! down to fractions that fit exactly, and all bounds are whole numbers of the weights' unit.

use num_bigint::BigInt;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};
use taustar_model::error::{Error, Result};
use taustar_model::fraction::{Fraction, WholeWeights, nearest_float};
use taustar_model::proof::{MAX_DEPTH, Step};

use super::Context;
use super::parts::{Part, Splitter};
use super::writer::Writer;
use crate::exact::branching::Branching;
use crate::exact::rational::Relaxation;
use crate::exact::subproblem::Choice;
use crate::network::Component;

/// HiGHS's optimum is taken to be right to this, relatively. A wrong guess only makes the proof longer.
const FLOAT_ERROR: f64 = 1e-9;
/// A relaxation that passes a whole number of units by less than this is taken to be that number.
const LEAST_EXCESS: f64 = 1e-3;
/// Shorter lengths are HiGHS's rounding error.
const LEAST_LENGTH: f64 = 1e-9;

/// What a search under a ceiling has proved of the open elements: a cheapest solution, as elements of the instance, or
/// nothing if none costs less than the ceiling.
pub type Cheapest = Option<Vec<u32>>;

/// A packing of rows, with values in whole units.
type Packing = Vec<(usize, Fraction)>;

pub struct Search<'a> {
    context: &'a Context<'a>,
    weights: &'a WholeWeights,
    component: &'a Component,
    splitter: Splitter<'a>,
    relaxation: Relaxation<'a>,
    branching: Branching<'a>,
    /// The instance's elements that the branches above keep.
    kept: Vec<u32>,
    /// Whole units in one of the component's.
    scale: f64,
    writer: &'a mut Writer,
}

/// The branching that led to a subproblem.
#[derive(Clone, Copy)]
struct Origin {
    element: usize,
    taken: bool,
    /// The element's length there, and the relaxation's optimum less what the branch pays, in the component's units.
    length: f64,
    value: f64,
}

impl<'a> Search<'a> {
    pub fn new(
        context: &'a Context<'a>,
        component: &'a Component,
        writer: &'a mut Writer,
    ) -> Result<Self> {
        let weights = context.weights;
        Ok(Self {
            context,
            weights,
            component,
            relaxation: Relaxation::new(component, weights, context.deadline)?.with_cliques(),
            splitter: Splitter::new(context.directed, context.contracted, component),
            branching: Branching::new(component),
            kept: Vec::new(),
            scale: component.unit / nearest_float(&weights.unit),
            writer,
        })
    }

    /// What a set of the instance's elements pays on the component's cycles.
    pub fn cost_within(&self, in_set: &[bool]) -> BigInt {
        let elements = self.parts().into_iter().flat_map(|part| part.given);
        elements
            .filter(|&element| in_set[element as usize])
            .map(|element| self.weights.of(element))
            .sum()
    }

    /// Writes one tree, for the whole component.
    pub fn run(&mut self, ceiling: BigInt) -> Result<Cheapest> {
        self.solve(&self.parts(), ceiling, None, 1)
    }

    fn parts(&self) -> Vec<Part> {
        self.splitter.parts(self.relaxation.choices())
    }

    /// Writes one tree, for the parts that the choices leave.
    fn solve(
        &mut self,
        parts: &[Part],
        mut ceiling: BigInt,
        origin: Option<Origin>,
        depth: usize,
    ) -> Result<Cheapest> {
        if depth > MAX_DEPTH {
            return Err(Error::Unsupported(format!(
                "the proof would be more than {MAX_DEPTH} steps deep"
            )));
        }
        if parts.is_empty() || !ceiling.is_positive() {
            self.write_leaf(Packing::new())?;
            return Ok(ceiling.is_positive().then(Vec::new));
        }
        if let Some(row) = self.relaxation.kept_cycle()? {
            // Kept elements bear any load.
            self.write_leaf(vec![(row, ceiling.into())])?;
            return Ok(None);
        }
        let duals = self.relaxation.solve()?;
        let value = self.context.stretch * self.total(&duals);
        if let Some(origin) = origin {
            let moved = (f64::from(origin.taken) - origin.length).abs();
            self.branching
                .learn(origin.element, origin.taken, moved, value - origin.value);
        }

        let mut cheapest = None;
        self.offer_support(&mut ceiling, &mut cheapest);
        let mut leaf = self.rounded_down(&duals, &ceiling);
        if leaf.is_none() && self.exact_packing_may_reach(&ceiling) {
            let packing = self.relaxation.solve_exactly()?.packing;
            self.offer_support(&mut ceiling, &mut cheapest);
            leaf = self.reaches(&packing, &ceiling).then_some(packing);
        }
        let below = match (leaf, parts) {
            (Some(packing), _) => {
                self.write_leaf(packing)?;
                None
            }
            (None, [part]) => self.branch(part, ceiling, value, depth)?,
            (None, _) => self.split(parts, ceiling, depth)?,
        };
        Ok(below.or(cheapest))
    }

    /// The open elements that have a length.
    fn support(&self) -> impl Iterator<Item = usize> + Clone {
        let relaxation = &self.relaxation;
        (0..relaxation.lengths.len()).filter(|&element| {
            relaxation.choices()[element] == Choice::Open
                && relaxation.lengths[element] > LEAST_LENGTH
        })
    }

    /// The support of a cover is a solution. If it is under the ceiling, it becomes the one to beat.
    fn offer_support(&self, ceiling: &mut BigInt, cheapest: &mut Cheapest) {
        let set: Vec<u32> = self
            .support()
            .map(|element| self.component.given[element])
            .collect();
        let cost = self.weights.cost(&set);
        if cost < *ceiling {
            *ceiling = cost;
            *cheapest = Some(set);
        }
    }

    /// The value of HiGHS's packing, in the component's units.
    fn total(&self, duals: &[f64]) -> f64 {
        let rows = self.relaxation.rows.iter().zip(duals);
        rows.map(|(row, dual)| f64::from(row.need) * dual).sum()
    }

    /// Whether the packing proves the ceiling. The checker rounds a leaf's bound up to a whole unit.
    fn reaches(&self, packing: &Packing, ceiling: &BigInt) -> bool {
        let counted = |(row, value): &(usize, Fraction)| {
            value * BigInt::from(self.relaxation.rows[*row].need)
        };
        let total: Fraction = packing.iter().map(counted).sum();
        total * BigInt::from(self.context.stretch as u8) > Fraction::from(ceiling - 1)
    }

    /// HiGHS's packing in short fractions that overload nothing, if that still proves the ceiling.
    fn rounded_down(&self, duals: &[f64], ceiling: &BigInt) -> Option<Packing> {
        let mut rows: Vec<usize> = (0..duals.len()).filter(|&row| duals[row] > 0.0).collect();
        rows.sort_by(|&a, &b| duals[b].total_cmp(&duals[a]));
        let needed = (ceiling - 1u8).to_f64()? / self.context.stretch;
        let spare = self.scale * self.total(duals) - needed;
        if spare < LEAST_EXCESS / self.context.stretch {
            return None;
        }
        // Each value loses less than 1 ÷ denominator, and so the total less than half of what can be spared.
        let relaxation = &self.relaxation;
        let needs: u32 = rows.iter().map(|&row| relaxation.rows[row].need).sum();
        let denominator = ((2.0 * f64::from(needs) / spare).ceil() as u64).next_power_of_two();
        let mut capacities: Vec<BigInt> = relaxation
            .weights
            .iter()
            .map(|&weight| weight * denominator)
            .collect();
        let mut numerators = Vec::new();
        let mut total = BigInt::zero();
        // The total must pass this, after the stretch.
        let threshold = (ceiling - 1u8) * denominator / self.context.stretch as u8;
        for row in rows {
            let Some(open) = relaxation.rows[row].open_elements(relaxation.choices()) else {
                continue;
            };
            let wanted = duals[row] * self.scale * denominator as f64 * (1.0 + FLOAT_ERROR);
            let mut numerator = BigInt::from_f64(wanted)?;
            for &(element, uses) in &open {
                numerator = numerator.min(&capacities[element] / uses);
            }
            for &(element, uses) in &open {
                capacities[element] -= &numerator * uses;
            }
            total += &numerator * relaxation.rows[row].need;
            numerators.push((row, numerator));
            if total > threshold {
                let fraction =
                    |(row, numerator)| (row, Fraction::new(numerator, denominator.into()));
                return Some(numerators.into_iter().map(fraction).collect());
            }
        }
        None
    }

    /// Whether the cover's weight leaves room for a packing that proves the ceiling, but that floats have missed.
    fn exact_packing_may_reach(&self, ceiling: &BigInt) -> bool {
        let weight_of =
            |element: usize| self.component.weights[element] * self.relaxation.lengths[element];
        let upper = self.context.stretch * self.scale * self.support().map(weight_of).sum::<f64>();
        let needed = (ceiling - BigInt::one()).to_f64();
        needed.is_some_and(|needed| upper * (1.0 + FLOAT_ERROR) >= needed + LEAST_EXCESS)
    }

    fn write_leaf(&mut self, packing: Packing) -> Result<()> {
        let positive = packing.into_iter().filter(|(_, units)| units.is_positive());
        let rows = positive.map(|(row, units)| {
            let cycles = self.relaxation.rows[row].cycles.iter();
            let lifted =
                cycles.flat_map(|arcs| self.context.contracted.lift(self.component, arcs, 0.0));
            (
                lifted.map(|cycle| cycle.arcs).collect(),
                units * &self.weights.unit,
            )
        });
        self.writer.push_leaf(rows)
    }

    /// Solves each part with the others taken for free. Each may cost what those before it have left of the ceiling.
    fn split(&mut self, parts: &[Part], mut ceiling: BigInt, depth: usize) -> Result<Cheapest> {
        self.writer.push(Step::Split(parts.len()))?;
        let before = self.relaxation.choices().to_vec();
        let mut union = Some(Vec::new());
        for part in parts {
            let others: Vec<usize> = (0..before.len())
                .filter(|element| {
                    before[*element] != Choice::Taken && part.own.binary_search(element).is_err()
                })
                .collect();
            self.decide(&others, Choice::Taken)?;
            let cheapest =
                self.solve(std::slice::from_ref(part), ceiling.clone(), None, depth + 1)?;
            for element in others {
                self.relaxation.decide(element, before[element])?;
            }
            if let (Some(set), Some(union)) = (cheapest, &mut union) {
                ceiling -= self.weights.cost(&set);
                union.extend(set);
            } else {
                ceiling = BigInt::zero();
                union = None;
            }
        }
        Ok(union)
    }

    /// `value` is the relaxation's optimum, in the component's units.
    fn branch(
        &mut self,
        part: &Part,
        mut ceiling: BigInt,
        value: f64,
        depth: usize,
    ) -> Result<Cheapest> {
        let lengths = &self.relaxation.lengths;
        let length_of = |element: usize| (self.context.stretch * lengths[element]).min(1.0);
        let chosen = self
            .branching
            .choose(self.relaxation.choices(), length_of, self.support());
        let element = chosen.expect("a cover of a cycle has a support");
        let length = length_of(element);
        let given = self.component.given[element];
        let weight = self.weights.of(given);

        self.relaxation.decide(element, Choice::Taken)?;
        let parts_left = self.parts();
        // Those that are no lighter and now lie on no cycle are never better to take, so they are decided with it.
        let is_dominated = |other: &u32| {
            self.weights.of(*other) >= weight
                && !self.kept.contains(other)
                && parts_left
                    .iter()
                    .all(|left| left.given.binary_search(other).is_err())
        };
        let group: Vec<u32> = part.given.iter().copied().filter(is_dominated).collect();
        let is_in_group = |&own: &usize| group.binary_search(&self.component.given[own]).is_ok();
        let own_group: Vec<usize> = part.own.iter().copied().filter(is_in_group).collect();
        self.writer.push(Step::Branch(group.clone()))?;

        let paid = self.component.weights[element];
        let taken = Origin {
            element,
            taken: true,
            length,
            value: value - paid,
        };
        self.decide(&own_group, Choice::Taken)?;
        let mut cheapest = self.solve(&parts_left, &ceiling - weight, Some(taken), depth + 1)?;
        if let Some(set) = &mut cheapest {
            set.push(given);
            ceiling = self.weights.cost(set);
        }

        let kept = Origin {
            element,
            taken: false,
            length,
            value,
        };
        self.decide(&own_group, Choice::Kept)?;
        self.kept.extend(&group);
        let without = self.solve(std::slice::from_ref(part), ceiling, Some(kept), depth + 1)?;
        self.kept.truncate(self.kept.len() - group.len());
        self.decide(&own_group, Choice::Open)?;
        Ok(without.or(cheapest))
    }

    fn decide(&mut self, elements: &[usize], choice: Choice) -> Result<()> {
        elements
            .iter()
            .try_for_each(|&element| self.relaxation.decide(element, choice))
    }
}
