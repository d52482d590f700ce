//! A table as a booktabs `tabular`, which pdfLaTeX compiles with no other package.

use super::{Cell, Table};

impl Table {
    pub fn latex(&self) -> String {
        let alignment: String = (0..self.columns.len())
            .map(|column| if self.is_text(column) { 'l' } else { 'r' })
            .collect();
        let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
        let rows: String = self
            .rows
            .iter()
            .map(|row| line(row.iter().map(cell).collect()))
            .collect();
        let headings = line(
            self.headings()
                .iter()
                .map(|heading| text(heading))
                .collect(),
        );
        let caption = text(&self.caption);
        format!(
            "% Needs \\usepackage{{booktabs}}.\n% \\caption{{{caption}}}\n\\begin{{tabular}}{{{alignment}}}\n\\toprule\n{headings}\\midrule\n{rows}\\bottomrule\n\\end{{tabular}}\n"
        )
    }
}

fn cell(cell: &Cell) -> String {
    let shown = cell.shown();
    match (cell.number(), shown.split_once('e')) {
        (None | Some(f64::INFINITY), _) => text(&shown),
        (_, Some((mantissa, exponent))) => format!("${mantissa}\\cdot10^{{{exponent}}}$"),
        _ => shown.replace('-', "$-$"),
    }
}

pub fn text(plain: &str) -> String {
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
