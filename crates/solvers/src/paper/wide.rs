//! Non-negative floats with a 64-bit exponent, for the attractions of Figure 3.

/// `mantissa · 2^exponent`, with the mantissa in [1, 2) or 0.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Wide {
    exponent: i64,
    mantissa: f64,
}

/// The layout of an f64.
const EXPONENT_BIAS: i64 = 1023;
const MANTISSA_BITS: u32 = 52;

/// 2^power, for a power of at most 1023; 0 where that would underflow.
fn power_of_two(power: i64) -> f64 {
    f64::from_bits(((power + EXPONENT_BIAS).max(0) as u64) << MANTISSA_BITS)
}

impl Wide {
    pub const ZERO: Self = Self {
        exponent: i64::MIN / 4,
        mantissa: 0.0,
    };
    pub const ONE: Self = Self {
        exponent: 0,
        mantissa: 1.0,
    };

    fn new(value: f64, exponent: i64) -> Self {
        if value < f64::MIN_POSITIVE {
            return Self::ZERO;
        }
        let shift = (value.to_bits() >> MANTISSA_BITS) as i64 - EXPONENT_BIAS;
        Self {
            exponent: exponent + shift,
            mantissa: value * power_of_two(-shift),
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self::new(self.mantissa * factor, self.exponent)
    }

    pub fn times(self, other: Self) -> Self {
        Self::new(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }

    pub fn plus(self, other: Self) -> Self {
        Self::dot(&[self, other], &[Self::ONE; 2])
    }

    pub fn ln(self) -> f64 {
        self.mantissa.ln() + self.exponent as f64 * std::f64::consts::LN_2
    }

    pub fn dot(left: &[Self], right: &[Self]) -> Self {
        let terms = || left.iter().zip(right);
        let Some(top) = terms().map(|(a, b)| a.exponent + b.exponent).max() else {
            return Self::ZERO;
        };
        let product = |(a, b): (&Self, &Self)| {
            a.mantissa * b.mantissa * power_of_two(a.exponent + b.exponent - top)
        };
        Self::new(terms().map(product).sum(), top)
    }
}

/// A square matrix, row by row.
#[derive(Clone, Debug)]
pub struct Matrix {
    size: usize,
    entries: Vec<Wide>,
}

impl Matrix {
    pub fn zero(size: usize) -> Self {
        Self {
            size,
            entries: vec![Wide::ZERO; size * size],
        }
    }

    pub fn get(&self, row: usize, column: usize) -> Wide {
        self.entries[row * self.size + column]
    }

    pub fn add(&mut self, row: usize, column: usize, value: Wide) {
        self.entries[row * self.size + column] = self.get(row, column).plus(value);
    }

    fn times(&self, other: &Self) -> Self {
        let size = self.size;
        let columns: Vec<_> = (0..size * size)
            .map(|at| other.get(at % size, at / size))
            .collect();
        let entries = self.entries.chunks(size).flat_map(|row| {
            columns
                .chunks(size)
                .map(move |column| Wide::dot(row, column))
        });
        Self {
            size,
            entries: entries.collect(),
        }
    }

    /// By repeated squaring; the exponent must be at least 1.
    pub fn power(&self, exponent: usize) -> Self {
        let mut power = self.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = power.times(&power);
            if (exponent >> bit) & 1 == 1 {
                power = power.times(self);
            }
        }
        power
    }
}
