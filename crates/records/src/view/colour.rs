//! A colour of the author's choice.

use serde::{Deserialize, Serialize};

use taustar_model::digits::quoted;

/// Okabe and Ito's colours, and two of Tol's, which colour-blind readers can tell apart.
const NAMED: [(&str, u32); 11] = [
    ("black", 0x000000),
    ("grey", 0x7d7d7d),
    ("gray", 0x7d7d7d),
    ("blue", 0x0072b2),
    ("red", 0xd55e00),
    ("green", 0x009e73),
    ("orange", 0xe69f00),
    ("cyan", 0x56b4e9),
    ("pink", 0xcc79a7),
    ("purple", 0xaa4499),
    ("olive", 0x999933),
];

/// Red, green and blue, as in `0x0072b2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Colour(pub u32);

impl TryFrom<String> for Colour {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let is_code = |digits: &&str| {
            digits.len() == 6 && digits.chars().all(|digit| digit.is_ascii_hexdigit())
        };
        let code = match text.strip_prefix('#').filter(is_code) {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => NAMED
                .iter()
                .find_map(|&(name, code)| name.eq_ignore_ascii_case(&text).then_some(code)),
        };
        code.map(Self).ok_or_else(|| {
            let names = NAMED.map(|(name, _)| name).join(", ");
            format!(
                "unknown colour {}; write it like \"#0072b2\", or name one of: {names}",
                quoted(&text)
            )
        })
    }
}

impl From<Colour> for String {
    fn from(Colour(code): Colour) -> Self {
        format!("#{code:06x}")
    }
}
