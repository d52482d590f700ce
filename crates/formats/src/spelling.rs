//! Finds labels that are probably one name, spelled two ways.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Labels, quoted};

/// A warning that shows the first two such labels.
pub fn warning(labels: &Labels) -> Option<String> {
    let mut first_with_form = FxHashMap::default();
    let mut example = None;
    let mut count = 0;
    for vertex in 0..labels.len() as u32 {
        let Some(form) = plain_form(labels.get(vertex)) else {
            continue;
        };
        let twin = labels
            .find(&form)
            .unwrap_or_else(|| *first_with_form.entry(form).or_insert(vertex));
        if twin != vertex {
            example.get_or_insert([twin.min(vertex), twin.max(vertex)]);
            count += 1;
        }
    }
    let [first, second] = example?.map(|vertex| labels.get(vertex));
    let look_alike = first.nfc().eq(second.nfc());
    let [first, second] = [first, second].map(|label| {
        if look_alike {
            format!("{} ({})", quoted(label), label.escape_default())
        } else {
            quoted(label)
        }
    });
    let more = if count > 1 {
        format!(", as are {} more such pairs", count - 1)
    } else {
        String::new()
    };
    Some(format!(
        "{first} and {second} may be one name, but are read as two vertices{more}"
    ))
}

/// The label without case, Unicode forms, odd blanks, or a number's idle zeros; nothing if it is so already.
fn plain_form(label: &str) -> Option<String> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let whole = label
        .split_once('.')
        .filter(|(_, rest)| rest.bytes().all(|byte| byte == b'0'))
        .map_or(label, |parts| parts.0);
    if is_digits(whole) {
        let number = &whole[whole.find(|digit| digit != '0').unwrap_or(whole.len() - 1)..];
        return (number != label).then(|| number.into());
    }
    if label
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && !byte.is_ascii_uppercase())
    {
        return None;
    }
    let is_invisible =
        |letter: &char| ['\u{200b}', '\u{200e}', '\u{200f}', '\u{ad}'].contains(letter);
    let folded: String = label
        .nfkc()
        .filter(|letter| !is_invisible(letter))
        .flat_map(char::to_lowercase)
        .collect();
    Some(folded.split_whitespace().collect::<Vec<_>>().join(" ")).filter(|form| form != label)
}
