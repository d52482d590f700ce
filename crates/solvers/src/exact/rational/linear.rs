//! Solves a square system of linear equations exactly, by Dixon's p-adic lifting (Numer. Math. 40, 1982).
//!
//! Elimination in fractions is slow, because the numbers grow at every step. So the matrix is factored once modulo a
//! prime p, in machine words. Each solve with those factors then gives one more digit of the solution in base p, and
//! enough digits determine its fractions.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::fraction::Fraction;

/// 2³¹ − 1. A product of two residues and a third one fit in 64 bits.
const PRIME: u64 = (1 << 31) - 1;

/// A sparse row, as columns with their small coefficients.
pub type Row = Vec<(usize, u32)>;

/// Fractions with one positive denominator.
pub struct Vector {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Vector {
    pub fn fraction(&self, place: usize) -> Fraction {
        Fraction::new(self.numerators[place].clone(), self.denominator.clone())
    }
}

/// A matrix with its LU factors modulo the prime.
pub struct Factored {
    rows: Vec<Row>,
    /// In the order of the elimination.
    pub pivots: Vec<Pivot>,
}

/// One step of the elimination.
pub struct Pivot {
    pub row: usize,
    pub column: usize,
    inverse: u64,
    /// The rest of the pivot's row at that time.
    upper: Row,
    /// The rows to which a multiple of it was added, each with the factor.
    lower: Row,
}

impl Factored {
    /// The matrix may have any shape and rank. The pivots' rows and columns are a regular submatrix.
    pub fn new(rows: Vec<Row>, columns: usize, deadline: &Deadline) -> Result<Self> {
        let mut dense = vec![vec![0u32; columns]; rows.len()];
        let mut entries = vec![0; columns];
        for (dense, row) in dense.iter_mut().zip(&rows) {
            for &(column, coefficient) in row {
                dense[column] = coefficient;
                entries[column] += 1;
            }
        }
        // Sparse columns and rows go first, which keeps the factors sparse for longer.
        let mut column_order: Vec<usize> = (0..columns).collect();
        column_order.sort_by_key(|&column| entries[column]);
        let mut rows_left: Vec<usize> = (0..rows.len()).collect();
        rows_left.sort_by_key(|&row| rows[row].len());

        let mut pivots = Vec::new();
        for column in column_order {
            deadline.in_time()?;
            let Some(place) = rows_left.iter().position(|&row| dense[row][column] != 0) else {
                continue;
            };
            let row = rows_left.remove(place);
            let inverse = inverse(std::mem::take(&mut dense[row][column]).into());
            let rest = std::mem::take(&mut dense[row]).into_iter().enumerate();
            let upper: Row = rest.filter(|&(_, entry)| entry != 0).collect();
            let mut lower = Row::new();
            for &other in &rows_left {
                let target = &mut dense[other];
                let entry = u64::from(std::mem::take(&mut target[column]));
                if entry == 0 {
                    continue;
                }
                let factor = PRIME - entry * inverse % PRIME;
                for &(column, entry) in &upper {
                    target[column] = multiply_add(factor, entry, target[column].into()) as u32;
                }
                lower.push((other, factor as u32));
            }
            pivots.push(Pivot {
                row,
                column,
                inverse,
                upper,
                lower,
            });
        }
        Ok(Self { rows, pivots })
    }

    /// The z with matrix · z = target. The matrix must be square, with a pivot in each row.
    pub fn solve(&self, target: &[BigInt], deadline: &Deadline) -> Result<Vector> {
        assert_eq!(self.pivots.len(), self.rows.len(), "the matrix is regular");
        let prime = BigInt::from(PRIME);
        // Throughout, matrix · known + modulus · residual = target.
        let mut known = vec![BigInt::zero(); target.len()];
        let mut residual = target.to_vec();
        let mut modulus = BigInt::one();
        let mut digit_count = 0u32;
        loop {
            deadline.in_time()?;
            let residue = |value: &BigInt| {
                value
                    .mod_floor(&prime)
                    .to_u64()
                    .expect("it is below the prime")
            };
            let digits = self.solve_modulo_prime(residual.iter().map(residue).collect());
            for (known, &digit) in known.iter_mut().zip(&digits) {
                *known += &modulus * digit;
            }
            for (residual, row) in residual.iter_mut().zip(&self.rows) {
                *residual -= row
                    .iter()
                    .map(|&(column, entry)| digits[column] * u64::from(entry))
                    .sum::<u64>();
                *residual /= PRIME;
            }
            modulus *= PRIME;
            digit_count += 1;
            if digit_count.is_power_of_two()
                && let Some(guess) = fractions_congruent_to(&known, &modulus)
                && self.is_solved_by(&guess, target)
            {
                return Ok(guess);
            }
        }
    }

    fn solve_modulo_prime(&self, mut target: Vec<u64>) -> Vec<u64> {
        for pivot in &self.pivots {
            let own = target[pivot.row];
            for &(row, factor) in &pivot.lower {
                target[row] = multiply_add(own, factor, target[row]);
            }
        }
        let mut solution = vec![0; target.len()];
        for pivot in self.pivots.iter().rev() {
            let mut others = 0;
            for &(column, entry) in &pivot.upper {
                others = multiply_add(solution[column], entry, others);
            }
            solution[pivot.column] = (target[pivot.row] + PRIME - others) * pivot.inverse % PRIME;
        }
        solution
    }

    fn is_solved_by(&self, guess: &Vector, target: &[BigInt]) -> bool {
        self.rows.iter().zip(target).all(|(row, target)| {
            let terms = row
                .iter()
                .map(|&(column, entry)| &guess.numerators[column] * entry);
            terms.sum::<BigInt>() == target * &guess.denominator
        })
    }
}

fn multiply_add(a: u64, b: u32, c: u64) -> u64 {
    (a * u64::from(b) + c) % PRIME
}

/// By Fermat's little theorem.
fn inverse(residue: u64) -> u64 {
    let mut power = 1;
    for bit in (0..31).rev() {
        power = power * power % PRIME;
        if (PRIME - 2) >> bit & 1 == 1 {
            power = power * residue % PRIME;
        }
    }
    power
}

/// Fractions with these residues whose numerators and denominator are below about √modulus, if there seem to be any.
fn fractions_congruent_to(residues: &[BigInt], modulus: &BigInt) -> Option<Vector> {
    let half: BigInt = modulus / 2;
    let limit = half.sqrt();
    let nearest_zero = |value: BigInt| (value + &half).mod_floor(modulus) - &half;
    // The entries share most of their denominator, so nearly all are whole once the first few have been cleared.
    let mut denominator = BigInt::one();
    for residue in residues {
        let scaled = nearest_zero(residue * &denominator);
        if scaled.abs() > limit {
            denominator *= denominator_of(scaled, modulus, &limit);
            if denominator > limit {
                return None;
            }
        }
    }
    let numerators = residues
        .iter()
        .map(|residue| nearest_zero(residue * &denominator));
    Some(Vector {
        numerators: numerators.collect(),
        denominator,
    })
}

/// Wang's reconstruction: Euclid's algorithm, stopped at the first remainder within the limit. Each remainder is
/// congruent to its cofactor times the residue.
fn denominator_of(residue: BigInt, modulus: &BigInt, limit: &BigInt) -> BigInt {
    let mut remainders = [modulus.clone(), residue.abs()];
    let mut cofactors = [BigInt::zero(), BigInt::one()];
    while remainders[1] > *limit {
        let (quotient, remainder) = remainders[0].div_rem(&remainders[1]);
        remainders[0] = remainder;
        cofactors[0] -= quotient * &cofactors[1];
        remainders.swap(0, 1);
        cofactors.swap(0, 1);
    }
    cofactors[1].abs()
}
