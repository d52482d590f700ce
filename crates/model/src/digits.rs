//! Numbers and quotations for people to read.

use crate::numeric::EXACT_INTEGERS;

/// At most this many significant digits, but every digit before the point up to 2⁵³, so that whole costs print in full.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return value.abs().to_string();
    }
    let trimmed = |text: String| {
        if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.').to_string()
        } else {
            text
        }
    };
    if !(1e-4..EXACT_INTEGERS).contains(&value.abs()) {
        let text = format!("{value:.*e}", digits - 1);
        return text
            .split_once('e')
            .map_or(text.clone(), |(mantissa, exponent)| {
                format!("{}e{exponent}", trimmed(mantissa.into()))
            });
    }
    let decimals = (digits as f64 - 1.0 - value.abs().log10().floor()).max(0.0) as usize;
    trimmed(format!("{value:.decimals$}"))
}

/// A count with its noun, such as "1 row" or "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    match (count, noun) {
        (1, _) => format!("1 {noun}"),
        (_, "vertex") => format!("{count} vertices"),
        _ => format!("{count} {noun}s"),
    }
}

/// A piece of the user's text for a message: quoted, on one line, and not too long.
pub fn quoted(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(60)
        .map(|letter| if letter.is_control() { ' ' } else { letter })
        .collect();
    format!(
        "'{shown}{}'",
        if text.chars().nth(60).is_some() {
            "…"
        } else {
            ""
        }
    )
}

#[cfg(test)]
mod tests {
    use super::significant;

    #[test]
    fn digits_before_the_point_are_kept() {
        let shown = [
            0.0, 1200.0, 346_036.0, 1.23456, 0.001_23, 9.9999, 2.5e-9, 3e20,
        ]
        .map(|value| significant(value, 3));
        assert_eq!(
            shown,
            [
                "0", "1200", "346036", "1.23", "0.00123", "10", "2.5e-9", "3e20"
            ]
        );
    }
}
