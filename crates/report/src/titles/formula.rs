//! A LaTeX formula as Unicode text, for where there is no TeX: `2^{k-1}` becomes 2ᵏ⁻¹.

use std::iter::Peekable;
use std::str::Chars;

use super::symbols::{SCRIPTS, letter_for};

/// These change only the font or the size of what follows.
const FONT_COMMANDS: [&str; 14] = [
    "mathrm",
    "mathit",
    "mathbf",
    "mathsf",
    "mathtt",
    "mathcal",
    "text",
    "textrm",
    "texttt",
    "textsc",
    "mbox",
    "operatorname",
    "left",
    "right",
];

type Letters<'a> = Peekable<Chars<'a>>;

pub fn as_unicode(formula: &str) -> String {
    group(&mut formula.chars().peekable()).trim_end().into()
}

/// Reads up to the closing brace, or to the end.
fn group(letters: &mut Letters) -> String {
    let mut text = String::new();
    while letters.peek().is_some() && letters.next_if_eq(&'}').is_none() {
        text += &item(letters);
    }
    text
}

/// Reads one letter, command, script or group.
fn item(letters: &mut Letters) -> String {
    let Some(letter) = letters.next() else {
        return String::new();
    };
    if let Some(script) = SCRIPTS.iter().find(|script| script.sign == letter) {
        let text = argument(letters);
        return script
            .small(&text)
            .unwrap_or_else(|| format!("{letter}{}", bracketed(text)));
    }
    match letter {
        '{' => group(letters),
        '\\' => command(letters),
        '-' => "−".into(),
        '~' => " ".into(),
        _ => letter.into(),
    }
}

fn argument(letters: &mut Letters) -> String {
    while letters.next_if_eq(&' ').is_some() {}
    item(letters)
}

/// Reads what follows a backslash.
fn command(letters: &mut Letters) -> String {
    let name: String = std::iter::from_fn(|| letters.next_if(char::is_ascii_alphabetic)).collect();
    match name.as_str() {
        "" => match letters.next() {
            Some(',' | ';' | ':') => " ".into(),
            Some('!') | None => String::new(),
            Some(letter) => letter.into(),
        },
        "frac" | "tfrac" => {
            let numerator = bracketed(argument(letters));
            format!("{numerator}/{}", bracketed(argument(letters)))
        }
        "sqrt" => format!("√{}", bracketed(argument(letters))),
        "hat" => argument(letters) + "\u{302}",
        "tilde" => argument(letters) + "\u{303}",
        "bar" => argument(letters) + "\u{304}",
        _ if FONT_COMMANDS.contains(&name.as_str()) => argument(letters),
        _ => match letter_for(&name) {
            Some(letter) => letter.into(),
            // A function, such as \log. TeX sets it apart from a command that follows.
            None if letters.peek() == Some(&'\\') => name + " ",
            None => name,
        },
    }
}

fn bracketed(text: String) -> String {
    if text
        .chars()
        .all(|letter| letter.is_alphanumeric() || "*.".contains(letter))
    {
        text
    } else {
        format!("({text})")
    }
}
