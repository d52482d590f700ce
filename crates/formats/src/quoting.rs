//! How a label is written in plain text so that it reads back, and how it is read.
//!
//! Most labels stand as they are. One that could be taken for something else stands between quotation marks, within
//! which nothing is special. One that they cannot hold is `$` and a JSON string, such as `$"two\nlines"`.

use std::borrow::Cow;

pub const ESCAPED: &str = "$\"";

/// A label as one field between blanks.
pub fn field(label: &str) -> Cow<'_, str> {
    let looks_like_syntax = label.starts_with(['#', '%', '{', '(', '"'])
        || label.starts_with(ESCAPED)
        || ["", "//", "->", ":"].contains(&label);
    let has_separator =
        label.contains(|letter: char| letter.is_whitespace() || ",;|".contains(letter));
    spelled(label, looks_like_syntax || has_separator)
}

/// A label as a line of its own.
pub fn whole_line(label: &str) -> Cow<'_, str> {
    let looks_like_syntax =
        label.is_empty() || label.starts_with(['{', '"']) || label.starts_with(ESCAPED);
    spelled(label, looks_like_syntax || label.trim() != label)
}

fn spelled(label: &str, needs_quotes: bool) -> Cow<'_, str> {
    // Decoding a file drops its byte-order marks.
    let is_lost = |letter: char| letter.is_control() || letter == '\u{feff}';
    if label.contains(is_lost) || needs_quotes && label.contains('"') {
        format!("${}", serde_json::Value::from(label))
            .replace('\u{feff}', r"\ufeff")
            .into()
    } else if needs_quotes {
        format!("\"{label}\"").into()
    } else {
        label.into()
    }
}

/// The label of the escaped form with which a text starts, and the length of that form.
pub fn escaped_at_start(text: &str) -> Option<(String, usize)> {
    if !text.starts_with(ESCAPED) {
        return None;
    }
    let mut strings = serde_json::Deserializer::from_str(&text[1..]).into_iter::<String>();
    let label = strings.next()?.ok()?;
    Some((label, 1 + strings.byte_offset()))
}

/// The label that a field spells, once any plain quotation marks are off.
pub fn unescaped(field: &str) -> Cow<'_, str> {
    match escaped_at_start(field) {
        Some((label, length)) if length == field.len() => label.into(),
        _ => field.into(),
    }
}

/// Appends a cell of CSV, in quotation marks.
pub fn push_cell(text: &mut String, cell: &str) {
    text.push('"');
    for part in cell.split_inclusive('"') {
        text.push_str(part);
        if part.ends_with('"') {
            text.push('"');
        }
    }
    text.push('"');
}

/// Appends a row of CSV.
pub fn push_row(text: &mut String, cells: impl Iterator<Item = impl AsRef<str>>) {
    for (column, cell) in cells.enumerate() {
        if column > 0 {
            text.push(',');
        }
        push_cell(text, cell.as_ref());
    }
    text.push('\n');
}

/// The value of the attribute `label` for which Graphviz draws this text.
pub fn as_graphviz_text(label: &str) -> String {
    label
        .replace('\\', r"\\")
        .replace('&', "&amp;")
        .replace('\n', r"\n")
}
