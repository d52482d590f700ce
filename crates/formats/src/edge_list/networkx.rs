//! The attribute dictionaries that NetworkX writes after an arc.

use crate::builder::Builder;
use crate::weights::Owner;
use crate::{Complaint, Parsed};

/// Offers the entries of NetworkX's `{'weight': 3, …}` as attributes.
pub fn read_dictionary(builder: &mut Builder, at: usize, arc: u32, dictionary: &str) -> Parsed<()> {
    let body = dictionary[1..]
        .strip_suffix('}')
        .ok_or_else(|| Complaint::at(at, "the attribute dictionary is not closed"))?;
    let mut depth = 0i64;
    let mut quote = None;
    let ends_entry = |letter: char| {
        match (quote, letter) {
            (Some(open), _) if open == letter => quote = None,
            (None, '\'' | '"') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        letter == ',' && depth == 0 && quote.is_none()
    };
    for (name, value) in body
        .split(ends_entry)
        .filter_map(|entry| entry.split_once(':'))
    {
        // NumPy prints its numbers as np.float64(3.0).
        let value = value
            .trim()
            .strip_prefix("np.")
            .and_then(|call| call.split(['(', ')']).nth(1))
            .unwrap_or(value);
        builder.attribute(
            at,
            Owner::Arc,
            arc,
            name.trim().trim_matches(['\'', '"']),
            value.trim().trim_matches(['\'', '"']),
        );
    }
    Ok(())
}
