//! Weights as people write them.

use super::{Fault, Parsed, quoted};
use crate::instance::weight_fault;
use crate::method::named;

named! {
    /// The mark before a number's decimals. The other one may group thousands.
    pub enum Decimal ("decimal mark") {
        Point = "point" | "." | "dot": "1,234.5",
        Comma = "comma" | ",": "1.234,5",
    }
}

const GROUPING_BLANKS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

impl Decimal {
    fn marks(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    pub fn parse(self, text: &str) -> Option<f64> {
        if let Some(plain) = text.parse().ok().filter(|_| self == Self::Point || !text.contains('.')) {
            return Some(plain);
        }
        let (mark, grouping) = self.marks();
        let text = text.replace('−', "-").replace('∞', "inf");
        let (whole, decimals) =
            text.split_once(mark).map_or((text.as_str(), None), |(whole, decimals)| (whole, Some(decimals)));
        let groups: Vec<_> = whole.split(|letter| letter == grouping || GROUPING_BLANKS.contains(&letter)).collect();
        let first = groups[0].trim_start_matches(['-', '+']);
        let grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        (groups.len() == 1 || grouped).then_some(())?;
        decimals.map_or(groups.concat(), |decimals| format!("{}.{decimals}", groups.concat())).parse().ok()
    }
}

pub fn is_number(text: &str) -> bool {
    Decimal::ALL.iter().any(|decimal| decimal.parse(text).is_some())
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
        Self { expected, proved: None, doubtful: None }
    }

    /// Takes note of a value. Returns whether the matter is settled.
    pub fn see(&mut self, at: usize, text: &str) -> bool {
        if text.contains(['.', ',']) {
            match [Decimal::Point, Decimal::Comma].map(|decimal| decimal.parse(text).is_some()) {
                [true, false] => self.proved = Some(Decimal::Point),
                [false, true] => self.proved = Some(Decimal::Comma),
                [true, true] if text.contains(self.expected.marks().1) && self.doubtful.is_none() => {
                    self.doubtful = Some((at, text.into()))
                }
                _ => {}
            }
        }
        self.proved.is_some()
    }

    pub fn verdict(self) -> Parsed<Decimal> {
        match (self.proved, self.doubtful) {
            (None, Some((at, text))) => Err(Fault::at(
                at,
                format!(
                    "the mark in {} may set off decimals or thousands; say which mark is decimal with --decimal point or --decimal comma",
                    quoted(&text)
                ),
            )),
            (proved, _) => Ok(proved.unwrap_or(self.expected)),
        }
    }
}

/// A valid weight. `advice` ends the message about one that is not.
pub fn weight(at: usize, text: &str, decimal: Decimal, advice: &str) -> Parsed<f64> {
    let value = decimal.parse(text).unwrap_or(f64::NAN);
    // A number beyond an f64's range must not pass for ∞ or 0.
    let mantissa = || text.split(['e', 'E']).next().unwrap_or_default();
    let lost = (value.is_infinite() || value == 0.0) && mantissa().contains(|digit| ('1'..='9').contains(&digit));
    match weight_fault(if lost { f64::MAX.copysign(value) } else { value }) {
        Some(fault) => Err(Fault::at(at, format!("the weight {} {fault}{advice}", quoted(text)))),
        None => Ok(value.abs()),
    }
}

pub const OR_UNWEIGHTED: &str = "; pass --unweighted to ignore the weights";

/// A count or a vertex number.
pub fn whole(at: usize, text: Option<&str>, what: &str) -> Parsed<usize> {
    let text = text.ok_or_else(|| Fault::at(at, format!("{what} is missing")))?;
    text.parse()
        .map_err(|_| Fault::at(at, format!("{what} must be a whole number within the limits, not {}", quoted(text))))
}
