//! A table's words, in the two forms in which they are written.

#[derive(PartialEq)]
pub struct Label {
    pub plain: String,
    pub latex: String,
}

impl Label {
    pub fn text(text: &str) -> Self {
        Self {
            plain: text.into(),
            latex: latex_text(text),
        }
    }

    pub fn by_author(text: &str) -> Self {
        Self::text(text)
    }
}

pub fn latex_text(plain: &str) -> String {
    let escaped = |letter: char| match letter {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{letter}"),
        // After a line's end these would be read as its options.
        '[' | ']' | '*' => format!("{{{letter}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        'τ' => "$\\tau$".into(),
        'ε' => "$\\varepsilon$".into(),
        '÷' => "$\\div$".into(),
        '∞' => "$\\infty$".into(),
        '·' => "$\\cdot$".into(),
        '₂' => "$_2$".into(),
        '×' => "$\\times$".into(),
        '−' => "$-$".into(),
        '²' => "$^2$".into(),
        '§' => "\\S{}".into(),
        '…' => "\\dots{}".into(),
        '–' => "--".into(),
        _ if letter.is_control() => " ".into(),
        _ if letter.is_ascii() || ('À'..='ÿ').contains(&letter) && !"ÐÞðþ".contains(letter) => {
            letter.to_string()
        }
        // pdfLaTeX stops at a letter that its fonts lack.
        _ => format!("{{[}}U+{:04X}{{]}}", u32::from(letter)),
    };
    plain
        .chars()
        .map(escaped)
        .collect::<String>()
        .replace("$\\tau${*}", "$\\tau^*$")
}
