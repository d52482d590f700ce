//! How the names above a matrix's columns relate to those beside its rows.

use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Margins {
    /// There are no names, or they are on one side only.
    Single,
    /// The columns' names say nothing about the rows'.
    Unrelated,
    /// The columns are only counted, so they are in the order of the rows.
    Counted,
    /// Most columns are named as rows are, but some names are on one side only.
    Overlapping,
    /// The same names, in another order.
    Permuted,
    /// The same names, in the same order.
    Same,
}

impl Margins {
    /// Nothing if the rows' names cannot be labels.
    pub fn between(rows: &[&str], columns: &[&str]) -> Option<Self> {
        let names: FxHashSet<&str> = rows.iter().copied().collect();
        if names.len() < rows.len() || names.contains("") {
            return None;
        }
        let shared = columns.iter().filter(|name| names.contains(*name)).count();
        let is_square = rows.len() == columns.len();
        if is_square && shared == columns.len() && rows != columns {
            Some(Self::Permuted)
        } else if is_square
            && rows
                .iter()
                .zip(columns)
                .all(|(row, column)| is_spelled_as(row, column))
        {
            Some(Self::Same)
        } else if 2 * shared >= columns.len() {
            Some(Self::Overlapping)
        } else if is_square {
            Some(if is_counting(columns) {
                Self::Counted
            } else {
                Self::Unrelated
            })
        } else {
            None
        }
    }
}

/// R makes `a b` into `a.b`, and `1` into `X1`, above a column.
fn is_spelled_as(row: &str, column: &str) -> bool {
    let as_in_r: String = row
        .chars()
        .map(|letter| {
            if letter.is_alphanumeric() || letter == '_' {
                letter
            } else {
                '.'
            }
        })
        .collect();
    row.trim() == column.trim() || as_in_r == column || column.strip_prefix('X') == Some(&as_in_r)
}

/// Whether names only count: `0, 1, 2`, `V1, V2, V3` or `A, B, C`.
pub fn is_counting(names: &[&str]) -> bool {
    let Some(first) = names.first() else {
        return false;
    };
    let prefix = first.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let counts_from = |start: usize| {
        (start..).zip(names).all(|(number, name)| {
            name.strip_prefix(prefix).and_then(|rest| rest.parse().ok()) == Some(number)
        })
    };
    let is_alphabet = (u32::from('A')..)
        .zip(names)
        .all(|(letter, name)| name.chars().map(u32::from).eq([letter]));
    counts_from(0) || counts_from(1) || is_alphabet
}
