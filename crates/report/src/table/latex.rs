//! A table as a booktabs `tabular` that fits the line on which it is set.
//!
//! Only TeX knows the width of the line and of the fonts, so the file measures the table itself.

use super::shown::{Shown, ShownCell, ShownRow, letters};
use super::{Table, latex_text};

/// A page of a two-column article holds about 45 rows of 10 pt, with the headings, the rules between blocks and a caption.
const ROWS_PER_PAGE: usize = 36;
/// About this many letters of `\footnotesize` fit in a column of 8 cm.
const LETTERS_PER_COLUMN: usize = 60;
/// The gap between two columns, in letters.
const GAP: usize = 2;

/// Sets the table as it is; or else in a smaller font; or else, with graphicx, scaled down.
const FIT: &str = r"\sbox0{\taustartabular}%
\ifdim\wd0>\linewidth \footnotesize\setlength{\tabcolsep}{3pt}\sbox0{\taustartabular}\fi
\ifdim\wd0>\linewidth \ifdefined\resizebox \sbox0{\resizebox{\linewidth}{!}{\taustartabular}}\fi\fi
\noindent\usebox0\endgroup
";

impl Table {
    pub fn latex(&self) -> String {
        let shown = self.shown();
        let parts = parts(&shown.rows);
        let advice = if parts.len() > 1 {
            "It is longer than a page, so it comes in parts: input it outside any float, in a paragraph of its own."
        } else if letters_across(&shown) > LETTERS_PER_COLUMN {
            "In two columns, set it in a table*, or choose fewer with the key 'columns'."
        } else {
            "It is narrow enough for one of two columns."
        };
        let parts: Vec<String> = parts.iter().map(|rows| tabular(&shown, rows)).collect();
        format!(
            "% Needs \\usepackage{{booktabs}}, and graphicx if it is to be scaled to fit the line.\n% {advice}\n\
             % \\caption{{{}}}\n{}",
            self.full_caption().latex,
            parts.join("\\par\\bigskip\n")
        )
    }
}

/// The rows of each page. A block is not split if it fits on one.
fn parts(rows: &[ShownRow]) -> Vec<Vec<&ShownRow>> {
    let mut parts = Vec::new();
    let mut part = Vec::new();
    for block in rows.chunk_by(|a, b| a.block == b.block) {
        for piece in block.chunks(ROWS_PER_PAGE) {
            if part.len() + piece.len() > ROWS_PER_PAGE {
                parts.push(std::mem::take(&mut part));
            }
            part.extend(piece);
        }
    }
    parts.push(part);
    parts
}

fn tabular(shown: &Shown, rows: &[&ShownRow]) -> String {
    let columns = 0..shown.columns.len();
    let alignments: String = columns.clone().map(|at| alignment(shown, at)).collect();
    let line = |cells: Vec<String>| cells.join(" & ") + " \\\\\n";
    let mut body = line(columns.map(|at| heading(shown, at)).collect());
    let blocks: Vec<_> = rows.chunk_by(|a, b| a.block == b.block).collect();
    let has_long_block = blocks.iter().any(|block| block.len() > 1);
    body += "\\midrule\n";
    for (number, block) in blocks.iter().enumerate() {
        if number > 0 && has_long_block {
            body += "\\addlinespace\n";
        }
        for (place, row) in block.iter().enumerate() {
            let cells = row.cells.iter().zip(&shown.columns).map(|(own, column)| {
                let is_repeated = column.names_block && place > 0;
                if is_repeated {
                    String::new()
                } else {
                    cell(own)
                }
            });
            body += &line(cells.collect());
        }
    }
    format!(
        "\\begingroup\\def\\taustartabular{{%\n\\begin{{tabular}}{{{alignments}}}\n\\toprule\n{body}\\bottomrule\n\\end{{tabular}}}}%\n{FIT}"
    )
}

fn alignment(shown: &Shown, at: usize) -> char {
    if shown.columns[at].is_text { 'l' } else { 'r' }
}

fn heading(shown: &Shown, at: usize) -> String {
    match shown
        .heading_in_two_lines(at)
        .map(|lines| lines.map(latex_text))
    {
        Some([first, second]) => format!(
            "\\begin{{tabular}}[b]{{@{{}}{}@{{}}}}{first}\\\\{second}\\end{{tabular}}",
            alignment(shown, at)
        ),
        None => shown.columns[at].heading.latex.clone(),
    }
}

fn letters_across(shown: &Shown) -> usize {
    let width = |at: usize| {
        let heading = match shown.heading_in_two_lines(at) {
            Some([first, second]) => letters(first).max(letters(second)),
            None => letters(&shown.columns[at].heading.plain),
        };
        heading.max(shown.widest_cell(at)) + GAP
    };
    (0..shown.columns.len()).map(width).sum()
}

fn cell(cell: &ShownCell) -> String {
    let digits = &cell.label.plain;
    let latex = match (cell.number, digits.split_once('e')) {
        (None | Some(f64::INFINITY), _) => cell.label.latex.clone(),
        (_, Some((mantissa, exponent))) => format!("${mantissa}\\cdot10^{{{exponent}}}$"),
        _ => digits.replace('-', "$-$"),
    };
    match (cell.is_best, latex.contains('$')) {
        (false, _) => latex,
        (true, false) => format!("\\textbf{{{latex}}}"),
        (true, true) => format!("\\textbf{{\\boldmath{latex}}}"),
    }
}
