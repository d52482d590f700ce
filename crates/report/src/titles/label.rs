//! Words for a figure or a table, in the two forms in which they are written.

use super::formula::as_unicode;
use super::latex::{latex_formula, latex_text};

/// In bytes. It bounds the depth to which a formula is read.
const LONGEST_FORMULA: usize = 400;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Label {
    /// Unicode, not yet escaped for any format.
    pub plain: String,
    pub latex: String,
}

impl Label {
    /// Ours, or from data. It stays text, whatever is in it.
    pub fn text(text: &str) -> Self {
        Self {
            plain: text.into(),
            latex: latex_text(text),
        }
    }

    /// What stands between two `$` is mathematics, and `\$` is a dollar sign.
    pub fn by_author(mut rest: &str) -> Self {
        let mut label = Self::default();
        while let Some((before, after)) = rest.split_once('$') {
            let escaped = before.strip_suffix('\\');
            label.push(&Self::text(escaped.unwrap_or(before)));
            match formula_at(after).filter(|_| escaped.is_none()) {
                Some(formula) => {
                    label.plain += &as_unicode(formula);
                    label.latex += &latex_formula(formula);
                    rest = &after[formula.len() + 1..];
                }
                None => {
                    label.push(&Self::text("$"));
                    rest = after;
                }
            }
        }
        label.push(&Self::text(rest));
        label
    }

    pub fn push(&mut self, more: &Self) {
        self.plain += &more.plain;
        self.latex += &more.latex;
    }

    pub fn is_empty(&self) -> bool {
        self.plain.is_empty()
    }
}

/// The formula that this text starts with, if a `$` closes it and its braces match.
/// A blank before that `$`, as in "from $5 to $10", shows that it closes nothing.
fn formula_at(text: &str) -> Option<&str> {
    let (formula, _) = text.split_once('$')?;
    let mut depth = 0_usize;
    let mut letters = formula.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '\\' => _ = letters.next()?,
            '{' => depth += 1,
            '}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    let is_formula = depth == 0 && (1..=LONGEST_FORMULA).contains(&formula.len());
    (is_formula && !formula.ends_with(' ')).then_some(formula)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_authors_formula_is_mathematics_and_the_rest_is_text() {
        let cases = [
            ("$n = 2^k - 1$, 5%", "n = 2ᵏ − 1, 5%", r"$n = 2^k - 1$, 5\%"),
            (
                r"$\tau^* \le 2^{k-1}$",
                "τ* ≤ 2ᵏ⁻¹",
                r"$\tau^* \le 2^{k-1}$",
            ),
            (
                r"$\frac{1}{n+1}\log_2 n$",
                "1/(n+1)log₂ n",
                r"$\frac{1}{n+1}\log_2 n$",
            ),
            (
                r"$\log\log x_{\mathrm{big}}$",
                "log log x_big",
                r"$\log\log x_{\mathrm{big}}$",
            ),
            ("$ε = 1%$", "ε = 1%", r"$\varepsilon  = 1\%$"),
            ("from $5 to $10", "from $5 to $10", r"from \$5 to \$10"),
            (r"\$a\$ and $}{$", "$a$ and $}{$", r"\$a\$ and \$\}\{\$"),
        ];
        for (written, plain, latex) in cases {
            let label = Label::by_author(written);
            assert_eq!([label.plain, label.latex], [plain, latex]);
        }
    }

    #[test]
    fn data_stays_text() {
        assert_eq!(Label::text("$x_1$--").latex, r"\$x\_1\$-{}-");
        assert_eq!(
            Label::text("τ* ≈ 10⁻³").latex,
            r"$\tau^*$ $\approx$ 10$^{-3}$"
        );
    }
}
