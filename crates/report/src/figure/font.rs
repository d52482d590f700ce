//! The widths of texts in the embedded font, in points.

use std::sync::LazyLock;

use ttf_parser::Face;

pub const FONT_FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// No figure has room for more, so longer texts need not be measured.
const MOST_LETTERS: usize = 200;
const MOST_WORDS: usize = 100;

static FACE: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"));

pub fn width_of(text: &str, size: f64) -> f64 {
    let advance = |letter| {
        // A letter that the font lacks is drawn as its glyph 0, a box.
        let glyph = FACE.glyph_index(letter).unwrap_or_default();
        FACE.glyph_hor_advance(glyph).map_or(0.0, f64::from)
    };
    text.chars().map(advance).sum::<f64>() * size / f64::from(FACE.units_per_em())
}

/// The text, cut short if it is wider than `room`.
pub fn fitted(text: &str, size: f64, room: f64) -> String {
    let mut kept: String = text.chars().take(MOST_LETTERS).collect();
    while width_of(&kept, size) > room && kept.pop().is_some() {}
    if kept.len() < text.len() && kept.pop().is_some() {
        kept + "…"
    } else {
        kept
    }
}

/// The text in lines that fit `room`.
pub fn wrapped(text: &str, size: f64, room: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().take(MOST_WORDS) {
        match lines.last_mut() {
            Some(line) if width_of(&format!("{line} {word}"), size) <= room => {
                *line += &format!(" {word}")
            }
            _ => lines.push(fitted(word, size, room)),
        }
    }
    lines
}
