//! Users' text in files that other programs open.

use std::borrow::Cow;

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
