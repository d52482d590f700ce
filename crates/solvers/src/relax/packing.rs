//! Turns cycle values that overload some elements into a true packing.
//!
//! An element's *load* is the sum of the values of its cycles. A packing loads no element beyond
//! its weight, and its total is then a lower bound on τ*.

use taustar_model::evidence::PackedCycle;

use crate::network::Pool;
use crate::network::tolerances::{NEGLIGIBLE_SHARE, ROUNDING_ERROR};

/// The first scaling gives a packing. The later ones only raise the cycles that have room.
const SCALINGS: usize = 3;

/// Values for a pool's first cycles that overload no element.
pub struct Packing {
    values: Vec<f64>,
    pub total: f64,
}

impl Packing {
    pub fn fitted(pool: &Pool, values: &[f64], weights: &[f64]) -> Self {
        let mut values = values.to_vec();
        for _ in 0..SCALINGS {
            values = divided_by_overload(pool, &values, weights);
        }
        fill_room(pool, &mut values, weights);
        Self {
            total: values.iter().sum(),
            values,
        }
    }

    pub fn cycles(&self, pool: &Pool) -> Vec<PackedCycle> {
        pool.filter_map(self.values.len(), |number| {
            let value = self.values[number];
            (value > 0.0).then(|| PackedCycle {
                arcs: pool.arcs(number).to_vec(),
                value,
            })
        })
    }
}

/// Divides each value by the greatest load ÷ weight on its cycle.
fn divided_by_overload(pool: &Pool, values: &[f64], weights: &[f64]) -> Vec<f64> {
    let mut overloads = pool.loads(values, weights.len());
    for (load, weight) in overloads.iter_mut().zip(weights) {
        *load /= weight;
    }
    pool.filter_map(values.len(), |number| {
        if values[number] <= 0.0 {
            return Some(0.0);
        }
        let worst = pool
            .elements(number)
            .iter()
            .map(|&element| overloads[element as usize])
            .fold(0.0, |worst, next| if next > worst { next } else { worst });
        Some(if worst > 0.0 {
            values[number] / worst
        } else {
            0.0
        })
    })
}

/// Raises each value in turn, until an element of its cycle is full.
fn fill_room(pool: &Pool, values: &mut [f64], weights: &[f64]) {
    let mut room = pool.loads(values, weights.len());
    for (load, weight) in room.iter_mut().zip(weights) {
        *load = weight - *load;
    }
    for (number, value) in values.iter_mut().enumerate() {
        let is_full = |&element: &u32| room[element as usize] <= ROUNDING_ERROR;
        if pool.elements(number).iter().any(is_full) {
            continue;
        }
        let extra = pool.capacity(number, &room);
        if extra > NEGLIGIBLE_SHARE * *value && extra > ROUNDING_ERROR {
            *value += extra;
            for &element in pool.elements(number) {
                room[element as usize] -= extra;
            }
        }
    }
}
