//! Chooses the weights among a file's columns and attributes.

use super::number::{self, Decimal};
use super::{Complaint, Parsed, ReadOptions, Weights, quoted};
use crate::complaint::Remedy;

/// The attributes that are taken for weights, the most telling first. A vertex's `value` is too often a class.
pub const ARC_WEIGHT_NAMES: &[&str] = &["weight", "weights", "cost", "capacity", "value"];
pub const VERTEX_WEIGHT_NAMES: &[&str] = &["weight", "cost"];

/// What an attribute belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Vertex,
    Arc,
}

impl Owner {
    pub fn plural(self) -> &'static str {
        if self == Self::Vertex {
            "vertices"
        } else {
            "arcs"
        }
    }
}

/// The values of the best candidate so far. A bad value only matters if the problem uses them.
#[derive(Default)]
pub struct Candidate {
    /// Its place among the names of weights; nothing until a value has come.
    rank: Option<usize>,
    source: String,
    /// NaN where there is none.
    values: Vec<f64>,
    fault: Option<Complaint>,
}

impl Candidate {
    pub fn exists(&self) -> bool {
        self.rank.is_some()
    }

    pub fn offer_attribute(
        &mut self,
        options: &ReadOptions,
        at: usize,
        owner: Owner,
        index: u32,
        name: &str,
        value: &str,
    ) {
        let known = if owner == Owner::Arc {
            ARC_WEIGHT_NAMES
        } else {
            VERTEX_WEIGHT_NAMES
        };
        let rank = match &options.weight {
            Some(wanted) => wanted.eq_ignore_ascii_case(name).then_some(0),
            None => known
                .iter()
                .position(|known| known.eq_ignore_ascii_case(name)),
        };
        let Some(rank) = rank.filter(|_| !options.unweighted) else {
            return;
        };
        let value = value.trim();
        // Graphviz clears an attribute with an empty text, and igraph writes NaN for none.
        if value.is_empty() || value.eq_ignore_ascii_case("nan") {
            if let Some(earlier) = self
                .values
                .get_mut(index as usize)
                .filter(|_| self.rank == Some(rank))
            {
                *earlier = f64::NAN;
            }
            return;
        }
        // Only a table can group digits: here a comma would be a guess.
        let value = if value.contains(',') && options.decimal.is_none() {
            let cause = format!(
                "the weight {} has a comma, which may be a decimal mark",
                quoted(value)
            );
            Err(Complaint::at(at, cause).or_try([Remedy::Decimal(Decimal::Comma)]))
        } else {
            number::weight(at, value, options.decimal.unwrap_or(Decimal::Point))
        };
        self.store(index, rank, || format!("attribute {}", quoted(name)), value);
    }

    #[inline]
    pub fn store(
        &mut self,
        index: u32,
        rank: usize,
        source: impl FnOnce() -> String,
        value: Parsed<f64>,
    ) {
        match self.rank {
            Some(better) if better < rank => return,
            Some(same) if same == rank => {}
            _ => {
                *self = Self {
                    rank: Some(rank),
                    source: source(),
                    ..Self::default()
                }
            }
        }
        self.values
            .resize(self.values.len().max(index as usize + 1), f64::NAN);
        match value {
            Ok(value) => self.values[index as usize] = value,
            Err(fault) => _ = self.fault.get_or_insert(fault),
        }
    }

    /// The weights of this many things, and how many of them had none and so weigh 1.
    pub fn finish(mut self, count: usize) -> Parsed<Option<(Weights, usize)>> {
        if !self.exists() {
            return Ok(None);
        }
        if let Some(fault) = self.fault {
            return Err(fault);
        }
        self.values.resize(count, f64::NAN);
        let mut missing = 0;
        for value in self.values.iter_mut().filter(|value| value.is_nan()) {
            *value = 1.0;
            missing += 1;
        }
        Ok(Some((
            Weights {
                values: self.values,
                source: self.source,
            },
            missing,
        )))
    }
}
