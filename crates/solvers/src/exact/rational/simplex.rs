//! The simplex method in exact arithmetic, for a covering program and the packing program that is its dual.
//!
//! It starts from HiGHS's last basis, which is nearly always optimal already. So it keeps nothing between pivots, and
//! solves for each point afresh.
//!
//! Elements and cycles are treated alike, as *items*. Each item has a value on each of the two sides:
//!
//! | Side | An element's value | A cycle's value |
//! |---|---|---|
//! | cover | its length | its length − 1 |
//! | packing | its weight − its load | its value in the packing |
//!
//! A *basis* is equally many elements and cycles. Under it the other elements have length 0 and its cycles length 1,
//! and the other cycles have value 0 and its elements are full. So each item is 0 on one side. If no value on either
//! side is negative, both are optimal.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;

use super::linear::{Factored, Row, Vector};

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Cover,
    Packing,
}

/// An optimal length for each element, and an optimal value for each cycle.
pub struct Optimum {
    pub cover: Vector,
    pub packing: Vector,
}

pub struct Simplex<'a> {
    weights: Vec<&'a BigInt>,
    /// Per cycle, the length that it needs.
    needs: Vec<u32>,
    /// Per item, elements first: the items of the other sort that it meets, and how often.
    meets: Vec<Row>,
    in_basis: Vec<bool>,
}

/// One side's equations under a basis.
struct Equations {
    side: Side,
    /// The basis's items that are this side's variables, and those that are its constraints.
    variables: Vec<usize>,
    constraints: Vec<usize>,
    matrix: Factored,
}

impl<'a> Simplex<'a> {
    /// Each element comes with its weight, and whether it is thought to be in the basis.
    pub fn new(elements: impl Iterator<Item = (&'a BigInt, bool)>) -> Self {
        let (weights, in_basis): (Vec<_>, _) = elements.unzip();
        Self {
            meets: vec![Row::new(); weights.len()],
            weights,
            needs: Vec::new(),
            in_basis,
        }
    }

    /// The cycle must have an element. A clique is added as a cycle that needs a length of more than 1.
    pub fn add_cycle(&mut self, elements: Row, need: u32, in_basis: bool) {
        self.needs.push(need);
        let item = self.meets.len();
        for &(element, uses) in &elements {
            self.meets[element].push((item, uses));
        }
        self.meets.push(elements);
        self.in_basis.push(in_basis);
    }

    pub fn solve(&mut self, deadline: &Deadline) -> Result<Optimum> {
        let mut is_stalled = false;
        let mut pivots_while_both_infeasible = 0;
        loop {
            let Some(equations) = self.factor(deadline)? else {
                continue;
            };
            let cover = self.point(&equations[0], deadline)?;
            let packing = self.point(&equations[1], deadline)?;
            // A negative item is 0 on the other side, and is raised there until some other item reaches 0.
            let negatives = [&cover, &packing].map(|point| negative_item(point, is_stalled));
            let (raised, equations, point) = match negatives {
                [None, None] => return Ok(self.optimum(cover, packing)),
                [Some(item), _] => (item, &equations[1], packing),
                [None, Some(item)] => (item, &equations[0], cover),
            };
            // Only from a feasible side is the method sure to end. The empty basis has a feasible packing.
            pivots_while_both_infeasible += usize::from(negatives.iter().all(Option::is_some));
            if pivots_while_both_infeasible > self.weights.len() {
                pivots_while_both_infeasible = 0;
                self.in_basis.fill(false);
                continue;
            }
            let direction = self.direction(equations, raised, deadline)?;
            let blocking = first_to_reach_zero(&point, &direction);
            is_stalled = !point.numerators[blocking].is_positive();
            self.in_basis[raised] ^= true;
            self.in_basis[blocking] ^= true;
        }
    }

    fn is_variable(&self, item: usize, side: Side) -> bool {
        (item < self.weights.len()) == (side == Side::Cover)
    }

    /// The equations of the cover and of the packing. If the supposed basis is none, it is cut down to one instead.
    fn factor(&mut self, deadline: &Deadline) -> Result<Option<[Equations; 2]>> {
        let cover = self.equations(Side::Cover, deadline)?;
        let rank = cover.matrix.pivots.len();
        if rank == cover.variables.len() && rank == cover.constraints.len() {
            return Ok(Some([cover, self.equations(Side::Packing, deadline)?]));
        }
        self.in_basis.fill(false);
        for pivot in &cover.matrix.pivots {
            self.in_basis[cover.constraints[pivot.row]] = true;
            self.in_basis[cover.variables[pivot.column]] = true;
        }
        Ok(None)
    }

    fn equations(&self, side: Side, deadline: &Deadline) -> Result<Equations> {
        let basis = (0..self.meets.len()).filter(|&item| self.in_basis[item]);
        let (variables, constraints): (Vec<_>, Vec<_>) =
            basis.partition(|&item| self.is_variable(item, side));
        let entry =
            |&(item, uses): &(usize, u32)| Some((variables.binary_search(&item).ok()?, uses));
        let row = |&constraint: &usize| self.meets[constraint].iter().filter_map(entry).collect();
        let matrix = Factored::new(
            constraints.iter().map(row).collect(),
            variables.len(),
            deadline,
        )?;
        Ok(Equations {
            side,
            variables,
            constraints,
            matrix,
        })
    }

    /// Each item's value on one side.
    fn point(&self, equations: &Equations, deadline: &Deadline) -> Result<Vector> {
        let limit = |constraint: usize| match equations.side {
            Side::Cover => self.needs[constraint - self.weights.len()].into(),
            Side::Packing => self.weights[constraint].clone(),
        };
        self.values(equations, limit, deadline)
    }

    /// How the values on one side change as an item that is 0 there grows. The item's own entry is left at 0.
    fn direction(
        &self,
        equations: &Equations,
        raised: usize,
        deadline: &Deadline,
    ) -> Result<Vector> {
        // Raising an item comes to the same as moving the limits of the constraints that it is in.
        let mut moves = vec![0i64; self.meets.len()];
        if self.is_variable(raised, equations.side) {
            for &(constraint, uses) in &self.meets[raised] {
                moves[constraint] = -i64::from(uses);
            }
        } else {
            moves[raised] = if equations.side == Side::Cover { 1 } else { -1 };
        }
        self.values(equations, |constraint| moves[constraint].into(), deadline)
    }

    /// Each item's value if the basis's constraints meet these limits exactly.
    fn values(
        &self,
        equations: &Equations,
        limit: impl Fn(usize) -> BigInt,
        deadline: &Deadline,
    ) -> Result<Vector> {
        let target: Vec<BigInt> = equations
            .constraints
            .iter()
            .map(|&item| limit(item))
            .collect();
        let Vector {
            numerators,
            denominator,
        } = equations.matrix.solve(&target, deadline)?;
        let mut values = vec![BigInt::zero(); self.meets.len()];
        for (&variable, value) in equations.variables.iter().zip(numerators) {
            for &(constraint, uses) in &self.meets[variable] {
                values[constraint] += &value * uses;
            }
            values[variable] = value;
        }
        for (item, value) in values.iter_mut().enumerate() {
            if !self.is_variable(item, equations.side) {
                let excess = &*value - limit(item) * &denominator;
                *value = if equations.side == Side::Cover {
                    excess
                } else {
                    -excess
                };
            }
        }
        Ok(Vector {
            numerators: values,
            denominator,
        })
    }

    fn optimum(&self, mut cover: Vector, mut packing: Vector) -> Optimum {
        cover.numerators.truncate(self.weights.len());
        packing.numerators.drain(..self.weights.len());
        Optimum { cover, packing }
    }
}

/// The most negative item. After a pivot that gained nothing it is the first one, by Bland's rule against cycling.
fn negative_item(point: &Vector, is_stalled: bool) -> Option<usize> {
    let values = &point.numerators;
    let mut negatives = (0..values.len()).filter(|&item| values[item].is_negative());
    if is_stalled {
        negatives.next()
    } else {
        negatives.min_by_key(|&item| &values[item])
    }
}

/// The ratio test. Ties go to the first item, and one that is negative already counts as 0.
fn first_to_reach_zero(point: &Vector, direction: &Vector) -> usize {
    let zero = BigInt::zero();
    let room = |item: usize| (&point.numerators[item]).max(&zero);
    let rate = |item: usize| -&direction.numerators[item];
    (0..point.numerators.len())
        .filter(|&item| direction.numerators[item].is_negative())
        .min_by(|&a, &b| (room(a) * rate(b)).cmp(&(room(b) * rate(a))))
        .expect("both programs are feasible, so neither is unbounded")
}
