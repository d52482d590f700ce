//! `lp` on a tiny graph, without HiGHS, which takes longer to start than such a program takes to solve.
//!
//! This is the simplex method on the packing, with a row for each element. Its prices are the cover, and a cycle that
//! they make shorter than 1 enters the basis. Of several optimal covers it gives the one that stays optimal when the
//! weights are changed a little in a fixed way. That change also keeps the pivots from going round in a circle.

use taustar_model::instance::{Instance, Kind, Scope};

use crate::method::Relaxation;

/// Enough for the experiment `small`. The search for cycles takes time n³ for each pivot.
const MOST_VERTICES: usize = 9;
const MOST_ELEMENTS: usize = 36;
/// Each weight is raised by up to this share.
const PERTURBATION: f64 = 1e-7;
/// Beyond this quotient of two weights, rounding errors in the heavier would hide the change of the lighter.
const MOST_SPREAD: f64 = 1e6;
/// Whole numbers up to this multiply without rounding.
const MOST_ENTRY: f64 = (1 << 24) as f64;
/// Far more than it takes, unless rounding errors undo the change of the weights.
const MOST_PIVOTS: u64 = 1000;

/// Nothing unless the instance is tiny, all its cycles count, and its weights are positive, finite and not far apart.
pub fn solve(instance: &Instance) -> Option<Relaxation> {
    let weights = &instance.weights;
    let is_tiny = instance.vertices <= MOST_VERTICES && weights.len() <= MOST_ELEMENTS;
    if !is_tiny || instance.scope != Scope::All || !are_close(weights) {
        return None;
    }
    let perturbed = perturbed(weights);
    let mut basis = Basis::of_slacks(weights.len());
    for pivots in 0..MOST_PIVOTS {
        let Some(column) = basis.entering(instance) else {
            let relaxation = Relaxation::new(basis.cover(), basis.packing(weights)?);
            return Some(relaxation.with_iterations(pivots));
        };
        basis.pivot(column, instance, &perturbed)?;
    }
    None
}

fn are_close(weights: &[f64]) -> bool {
    let heaviest = weights.iter().copied().fold(0.0, f64::max);
    let is_close = |&weight: &f64| heaviest / weight <= MOST_SPREAD;
    weights.iter().all(is_close)
}

/// Each weight gets a share of its own, from the square root of a prime. No two sums of those tie.
fn perturbed(weights: &[f64]) -> Vec<f64> {
    let is_prime = |number: &u32| (2..=number.isqrt()).all(|factor| !number.is_multiple_of(factor));
    let primes = (2..).filter(is_prime);
    let shares = primes.map(|prime| PERTURBATION * f64::from(prime).sqrt().fract());
    let raised = |(weight, share): (&f64, f64)| weight * (1.0 + share);
    weights.iter().zip(shares).map(raised).collect()
}

/// The element that a cycle meets when it takes this arc.
fn element_at(instance: &Instance, arc: u32) -> usize {
    if instance.kind == Kind::Fvs {
        instance.arcs[arc as usize].1 as usize
    } else {
        arc as usize
    }
}

/// The arcs of a shortest cycle, if it is shorter than `limit`, by Floyd and Warshall. The lengths are whole numbers.
fn short_cycle(instance: &Instance, lengths: &[f64], limit: f64) -> Option<Vec<u32>> {
    // Each arc is this much longer, so that ties go to the fewest arcs, and a shortest path repeats no vertex. A whole
    // cycle gains less than 1, and a power of two adds without rounding.
    const STEP: f64 = 1.0 / (MOST_VERTICES + 1).next_power_of_two() as f64;
    let vertices = instance.vertices;
    let mut distances = [[f64::INFINITY; MOST_VERTICES]; MOST_VERTICES];
    let mut first_arcs = [[0; MOST_VERTICES]; MOST_VERTICES];
    for (&(tail, head), arc) in instance.arcs.iter().zip(0..) {
        let length = lengths[element_at(instance, arc)] + STEP;
        if length < distances[tail as usize][head as usize] {
            distances[tail as usize][head as usize] = length;
            first_arcs[tail as usize][head as usize] = arc;
        }
    }
    for middle in 0..vertices {
        let onwards = distances[middle];
        for from in 0..vertices {
            let to_middle = distances[from][middle];
            if to_middle >= limit {
                continue;
            }
            for to in 0..vertices {
                if to_middle + onwards[to] < distances[from][to] {
                    distances[from][to] = to_middle + onwards[to];
                    first_arcs[from][to] = first_arcs[from][middle];
                }
            }
        }
    }
    let round_trip = |vertex: usize| distances[vertex][vertex];
    let root = (0..vertices).min_by(|&u, &v| round_trip(u).total_cmp(&round_trip(v)))?;
    if round_trip(root) >= limit {
        return None;
    }
    let next_arc = |&arc: &u32| {
        let head = instance.arcs[arc as usize].1 as usize;
        (head != root).then(|| first_arcs[head][root])
    };
    Some(std::iter::successors(Some(first_arcs[root][root]), next_arc).collect())
}

enum Column {
    /// The weight of this element that the packing leaves unused.
    Slack(usize),
    /// The value of the cycle with these arcs.
    Cycle(Vec<u32>),
}

impl Column {
    /// Its product with a vector that has an entry for each element.
    fn times(&self, vector: &[f64], instance: &Instance) -> f64 {
        match self {
            Self::Slack(element) => vector[*element],
            Self::Cycle(arcs) => arcs
                .iter()
                .map(|&arc| vector[element_at(instance, arc)])
                .sum(),
        }
    }
}

/// A basis, with its inverse and its prices both multiplied by its determinant. They are then whole numbers, and stay
/// so under Edmonds's pivot, which divides without remainder. So the cover has no error but that of one division.
struct Basis {
    columns: Vec<Column>,
    /// A row for each of the columns, with an entry for each element.
    inverse: Vec<f64>,
    prices: Vec<f64>,
    determinant: f64,
}

impl Basis {
    fn of_slacks(elements: usize) -> Self {
        let mut inverse = vec![0.0; elements * elements];
        for element in 0..elements {
            inverse[element * elements + element] = 1.0;
        }
        Self {
            columns: (0..elements).map(Column::Slack).collect(),
            inverse,
            prices: vec![0.0; elements],
            determinant: 1.0,
        }
    }

    fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.inverse.chunks_exact(self.columns.len().max(1))
    }

    /// A column that would raise the packing, if there is one.
    fn entering(&self, instance: &Instance) -> Option<Column> {
        match self.prices.iter().position(|&price| price < 0.0) {
            Some(element) => Some(Column::Slack(element)),
            None => short_cycle(instance, &self.prices, self.determinant).map(Column::Cycle),
        }
    }

    /// Brings a column in. Nothing if the numbers grow too large to stay exact.
    fn pivot(&mut self, column: Column, instance: &Instance, weights: &[f64]) -> Option<()> {
        // How fast each basic variable falls as the new one rises. The first to reach 0 leaves.
        let rates: Vec<f64> = self.rows().map(|row| column.times(row, instance)).collect();
        let falling = self.rows().enumerate().filter(|&(at, _)| rates[at] > 0.0);
        let (leaving, pivot_row, _) = falling
            .map(|(at, row)| (at, row, dot(row, weights) / rates[at]))
            .min_by(|(.., a), (.., b)| a.total_cmp(b))?;

        let pivot_row = pivot_row.to_vec();
        let pivot = rates[leaving];
        let determinant = self.determinant;
        let mut is_exact = pivot <= MOST_ENTRY;
        let mut eliminate = |row: &mut [f64], rate: f64| {
            for (entry, above) in row.iter_mut().zip(&pivot_row) {
                *entry = (*entry * pivot - rate * above) / determinant;
                is_exact &= entry.abs() <= MOST_ENTRY;
            }
        };
        // A cycle adds 1 to the packing, and a slack nothing.
        let worth = determinant * f64::from(matches!(column, Column::Cycle(_)));
        let reduced_cost = column.times(&self.prices, instance) - worth;
        eliminate(&mut self.prices, reduced_cost);
        for (at, row) in self.inverse.chunks_exact_mut(rates.len()).enumerate() {
            let stays = at == leaving || rates[at] == 0.0 && pivot == determinant;
            if !stays {
                eliminate(row, rates[at]);
            }
        }
        self.columns[leaving] = column;
        self.determinant = pivot;
        is_exact.then_some(())
    }

    fn cover(&self) -> Vec<f64> {
        // The prices are not negative, but one may be −0.
        let length = |price: &f64| price.abs() / self.determinant;
        self.prices.iter().map(length).collect()
    }

    /// Nothing if the basis suits only the changed weights, as it may if the true ones differ by less than the change.
    fn packing(&self, weights: &[f64]) -> Option<Vec<(Vec<u32>, f64)>> {
        let mut packing = Vec::new();
        for (column, row) in self.columns.iter().zip(self.rows()) {
            let value = dot(row, weights) / self.determinant;
            match column {
                _ if value < 0.0 => return None,
                Column::Cycle(arcs) if value > 0.0 => packing.push((arcs.clone(), value)),
                _ => {}
            }
        }
        Some(packing)
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};
    use taustar_check as check;

    use super::*;
    use crate::network::Network;
    use crate::paper::lp_compact::LpCompact;
    use crate::pipeline::{RelaxSettings, Stages};
    use crate::tests::oracle::close;

    /// A cover and a packing of equal value prove each other optimal. The graphs have loops and parallel arcs.
    #[test]
    fn the_cover_meets_the_packing_at_the_value_that_highs_finds() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for kind in [Kind::Fvs, Kind::Fes].repeat(500) {
            let vertices = rng.random_range(1..=MOST_VERTICES as u32);
            let arcs = rng.random_range(0..=4 * vertices);
            let elements = if kind == Kind::Fvs { vertices } else { arcs };
            let heaviest = [1, 3, 1000][rng.random_range(0..3)];
            let mut instance = Instance {
                kind,
                vertices: vertices as usize,
                arcs: Vec::new(),
                weights: Vec::new(),
                scope: Scope::All,
            };
            for _ in 0..arcs {
                let ends = (rng.random_range(0..vertices), rng.random_range(0..vertices));
                instance.arcs.push(ends);
            }
            for _ in 0..elements {
                instance.weights.push(rng.random_range(1..=heaviest).into());
            }
            let answer = solve(&instance).expect("it is tiny");
            let upper = check::cover(&instance, &answer.cover, &answer.hints).unwrap();
            let lower = check::packing(&instance, &answer.packing).unwrap();
            assert!(upper <= lower * (1.0 + 1e-14), "{instance:?}");
            let stages = Stages {
                instance: &instance,
                network: &Network::new(&instance),
                seed: 1,
            };
            let by_highs = stages.relax(&LpCompact, RelaxSettings::default(), &Default::default());
            assert!(close(upper, by_highs.unwrap().upper, 1e-7), "{instance:?}");
        }
    }
}
