//! Weights as people write them.

use super::{Complaint, Parsed, quoted};
use crate::complaint::Remedy;
use taustar_model::instance::weight_fault;
pub use taustar_model::reading::Decimal;

pub fn is_number(text: &str) -> bool {
    Decimal::ALL
        .iter()
        .any(|decimal| decimal.parse(text.trim()).is_some())
}

/// Works out a column's decimal mark from its values.
pub struct DecimalClues {
    /// What the file's separator suggests.
    expected: Decimal,
    proved: Option<Decimal>,
    /// The first value that could be read either way, and has the mark that is not expected.
    doubtful: Option<(usize, String)>,
}

impl DecimalClues {
    pub fn new(expected: Decimal) -> Self {
        Self {
            expected,
            proved: None,
            doubtful: None,
        }
    }

    /// Takes note of a value. Returns whether the matter is settled.
    pub fn see(&mut self, at: usize, text: &str) -> bool {
        if text.contains(['.', ',']) {
            match [Decimal::Point, Decimal::Comma].map(|decimal| decimal.parse(text).is_some()) {
                [true, false] => self.proved = Some(Decimal::Point),
                [false, true] => self.proved = Some(Decimal::Comma),
                [true, true]
                    if text.contains(self.expected.marks().1) && self.doubtful.is_none() =>
                {
                    self.doubtful = Some((at, text.into()))
                }
                _ => {}
            }
        }
        self.proved.is_some()
    }

    pub fn verdict(self) -> Parsed<Decimal> {
        match (self.proved, self.doubtful) {
            (None, Some((at, text))) => Err(Complaint::at(
                at,
                format!(
                    "the mark in {} may set off decimals or thousands",
                    quoted(&text)
                ),
            )
            .or_try([Decimal::Point, Decimal::Comma].map(Remedy::Decimal))),
            (proved, _) => Ok(proved.unwrap_or(self.expected)),
        }
    }
}

/// A valid weight.
pub fn weight(at: usize, text: &str, decimal: Decimal) -> Parsed<f64> {
    let value = decimal.parse(text).unwrap_or(f64::NAN);
    // A number beyond an f64's range must not pass for ∞ or 0.
    let mantissa = || text.split(['e', 'E']).next().unwrap_or_default();
    let lost = (value.is_infinite() || value == 0.0)
        && mantissa().contains(|digit| ('1'..='9').contains(&digit));
    match weight_fault(if lost {
        f64::MAX.copysign(value)
    } else {
        value
    }) {
        Some(fault) => Err(Complaint::at(
            at,
            format!("the weight {} {fault}", quoted(text)),
        )),
        None => Ok(value.abs()),
    }
}

/// A count or a vertex number.
pub fn whole(at: usize, text: Option<&str>, what: &str) -> Parsed<usize> {
    let text = text.ok_or_else(|| Complaint::at(at, format!("{what} is missing")))?;
    text.parse().map_err(|_| {
        Complaint::at(
            at,
            format!(
                "{what} must be a whole number within the limits, not {}",
                quoted(text)
            ),
        )
    })
}
