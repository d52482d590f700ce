//! Text for people, and users' text in files that other programs open.

use std::borrow::Cow;

/// A sentence lists at most this many items.
const LISTED_ITEMS: usize = 6;

/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    if text
        .trim_start_matches(' ')
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
    {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

pub fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Such as "a, b and c". Semicolons part items that hold commas, and a long list ends with how many more there are.
pub fn listed(items: &[String]) -> String {
    let mut items = items.to_vec();
    if items.len() > LISTED_ITEMS {
        let more = items.split_off(LISTED_ITEMS - 1).len();
        items.push(format!("{more} more"));
    }
    let (separator, last_separator) = if items.iter().any(|item| item.contains(',')) {
        ("; ", "; and ")
    } else {
        (", ", " and ")
    };
    match items.split_last() {
        Some((last, others @ [_, ..])) => {
            format!("{}{last_separator}{last}", others.join(separator))
        }
        _ => items.concat(),
    }
}
