//! What a cell of a matrix may hold.

use crate::number::is_number;

/// In lower case.
const MARKS: [&str; 12] = [
    "x", "×", "✓", "✔", "✗", "•", "●", "■", "*", "+", "yes", "true",
];
const NOTHING: [&str; 14] = [
    "-", "--", "–", "—", ".", "·", "na", "n/a", "<na>", "nan", "null", "none", "no", "false",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Cell {
    /// Empty, or a word for nothing.
    Blank,
    Zero,
    One,
    Number,
    /// An arc without a weight.
    Mark,
    /// No entry at all.
    Word,
}

impl Cell {
    pub fn of(text: &str) -> Self {
        let text = text.trim();
        let is_among = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        match text.parse::<f64>() {
            _ if text.is_empty() => Self::Blank,
            Ok(0.0) => Self::Zero,
            Ok(1.0) => Self::One,
            _ if is_among(&NOTHING) => Self::Blank,
            _ if is_among(&MARKS) => Self::Mark,
            _ if is_number(text) => Self::Number,
            _ => Self::Word,
        }
    }

    pub fn is_an_arc(self) -> bool {
        matches!(self, Self::One | Self::Number | Self::Mark)
    }
}
