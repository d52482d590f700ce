//! Text for pdfLaTeX, with no package loaded.

use super::symbols::{SCRIPTS, command_for};

/// Beside most of Latin-1, LaTeX can build these from its standard fonts.
const ACCENTED: &str = "ĀāĂăĆćČčĎďĒēĖėĚěĞğİıŁłŃńŇňŌōŐőŒœŘřŚśŞşŠšŤťŪūŮůŰűŹźŻżŽž";

/// LaTeX that prints this text, whatever is in it.
pub fn latex_text(plain: &str) -> String {
    let mut latex = String::new();
    let mut letters = plain.chars().peekable();
    while let Some(letter) = letters.next() {
        if letter == 'τ' && letters.next_if_eq(&'*').is_some() {
            latex += "$\\tau^*$";
        } else if letter == '-' && letters.peek() == Some(&'-') {
            // Two hyphens would become a dash.
            latex += "-{}";
        } else if let Some(script) = SCRIPTS.iter().find(|script| script.plain(letter).is_some()) {
            let rest = std::iter::from_fn(|| letters.next_if(|&next| script.plain(next).is_some()));
            let small = [letter].into_iter().chain(rest);
            let run: String = small.filter_map(|letter| script.plain(letter)).collect();
            latex += &format!("${}{{{run}}}$", script.sign);
        } else {
            latex += &escaped(letter);
        }
    }
    latex
}

/// An author's formula, in which only what LaTeX would stop at is replaced.
pub fn latex_formula(formula: &str) -> String {
    let mut latex = String::new();
    for letter in formula.chars() {
        match letter {
            '%' | '#' | '&' if !latex.ends_with('\\') => latex += &format!("\\{letter}"),
            '*' if latex.ends_with("\\tau ") || latex.ends_with("\\tau") => latex += "^*",
            '−' => latex.push('-'),
            _ if letter.is_ascii() && !letter.is_control() => latex.push(letter),
            _ => match command_for(letter) {
                Some(command) => latex += &format!("\\{command} "),
                None => latex += &format!("\\mbox{{{}}}", latex_text(&letter.to_string())),
            },
        }
    }
    format!("${latex}$")
}

fn escaped(letter: char) -> String {
    let is_latin = ('À'..='ÿ').contains(&letter) && !"ÐÞðþ".contains(letter);
    match letter {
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
        '−' => "$-$".into(),
        '½' => "$\\frac12$".into(),
        '§' => "\\S{}".into(),
        '…' => "\\dots{}".into(),
        '–' => "--".into(),
        '—' | '‘' | '’' | '“' | '”' => letter.into(),
        _ if letter.is_control() || letter.is_whitespace() => " ".into(),
        _ => match command_for(letter) {
            Some(command) => format!("$\\{command}$"),
            None if letter.is_ascii() || is_latin || ACCENTED.contains(letter) => letter.into(),
            // pdfLaTeX stops at a letter that its fonts lack.
            None => format!("{{[}}U+{:04X}{{]}}", u32::from(letter)),
        },
    }
}
