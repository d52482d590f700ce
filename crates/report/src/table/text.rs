//! A table for the terminal, and in Markdown.

use taustar_model::digits::counted;

use super::Table;
use super::shown::{Shown, ShownColumn, letters};

/// A longer text does not widen its column.
const WIDEST_COLUMN: usize = 200;

impl Shown {
    /// The lines of headings and then the rows, each cell padded to its column's width. `write` is told if a text is in bold.
    fn padded(
        &self,
        headings: Vec<Vec<&str>>,
        write: fn(&str, bool) -> String,
    ) -> Vec<Vec<String>> {
        let mut lines: Vec<Vec<String>> = Vec::new();
        for line in headings {
            lines.push(line.into_iter().map(|text| write(text, false)).collect());
        }
        for row in &self.rows {
            let cells = row.cells.iter();
            lines.push(
                cells
                    .map(|cell| write(&cell.label.plain, cell.is_best))
                    .collect(),
            );
        }
        for (at, column) in self.columns.iter().enumerate() {
            let widths = lines.iter().map(|line| letters(&line[at]));
            let width = widths.fold(0, usize::max).min(WIDEST_COLUMN);
            for cell in lines.iter_mut().map(|line| &mut line[at]) {
                *cell = if column.is_text {
                    format!("{cell:<width$}")
                } else {
                    format!("{cell:>width$}")
                };
            }
        }
        lines
    }

    fn headings(&self) -> Vec<&str> {
        let headings = self.columns.iter().map(|column| &column.heading);
        headings.map(|heading| heading.plain.as_str()).collect()
    }

    /// The upper line of the headings, if any needs it, and the lower.
    fn stacked_headings(&self) -> Vec<Vec<&str>> {
        let stacked = |(at, whole)| self.heading_in_two_lines(at).unwrap_or(["", whole]).into();
        let (upper, lower): (Vec<&str>, Vec<&str>) =
            self.headings().into_iter().enumerate().map(stacked).unzip();
        let lines = [upper, lower].into_iter();
        lines.filter(|line| !line.concat().is_empty()).collect()
    }
}

impl Table {
    /// The headings and at most so many rows. A star stands for bold.
    pub fn plain(&self, most_rows: usize) -> Vec<String> {
        let mut shown = self.shown();
        shown.rows.truncate(most_rows);
        let starred = |text: &str, is_best| format!("{}{text}", if is_best { "*" } else { "" });
        let line = |cells: &Vec<String>| cells.join("  ").trim_end().to_string();
        let padded = shown.padded(shown.stacked_headings(), starred);
        let mut lines: Vec<String> = padded.iter().map(line).collect();
        if self.rows.len() > most_rows {
            let more = counted(self.rows.len() - most_rows, "more row");
            lines.push(format!("… and {more} in the report"));
        }
        lines
    }

    pub fn markdown(&self) -> String {
        let shown = self.shown();
        let mut lines = shown.padded(vec![shown.headings()], markdown_cell);
        let alignment = |column: &ShownColumn| if column.is_text { ":--" } else { "--:" }.into();
        lines.insert(1, shown.columns.iter().map(alignment).collect());
        let line = |cells: &Vec<String>| format!("| {} |\n", cells.join(" | "));
        let lines: String = lines.iter().map(line).collect();
        format!("{}\n\n{lines}", markdown_text(&self.full_caption().plain))
    }
}

fn markdown_cell(text: &str, is_best: bool) -> String {
    let stars = if is_best { "**" } else { "" };
    format!("{stars}{}{stars}", markdown_text(text))
}

fn markdown_text(text: &str) -> String {
    let escaped = |letter: char| match letter {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '$' | '~' => format!("\\{letter}"),
        _ => letter.to_string(),
    };
    text.chars().map(escaped).collect()
}
