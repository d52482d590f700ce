//! A table for the terminal, and in Markdown.

use super::{Cell, Table};

/// A longer table is cut short in the terminal.
const TERMINAL_ROWS: usize = 60;

impl Table {
    /// The headings and the rows, each cell padded to its column's width.
    fn padded(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let shown = std::iter::once(self.headings()).chain(
            self.rows
                .iter()
                .map(|row| row.iter().map(Cell::shown).collect()),
        );
        let mut lines: Vec<Vec<String>> = shown
            .map(|cells| cells.iter().map(|cell| escape(cell)).collect())
            .collect();
        for column in 0..self.columns.len() {
            let width = lines
                .iter()
                .map(|line| line[column].chars().count())
                .max()
                .unwrap_or(0)
                .min(200);
            for cell in lines.iter_mut().map(|line| &mut line[column]) {
                *cell = if self.is_text(column) {
                    format!("{cell:<width$}")
                } else {
                    format!("{cell:>width$}")
                };
            }
        }
        lines
    }

    pub fn plain(&self) -> String {
        let lines = self
            .padded(str::to_string)
            .into_iter()
            .take(1 + TERMINAL_ROWS)
            .map(|cells| cells.join("  ").trim_end().to_string() + "\n");
        let more = if self.rows.len() > TERMINAL_ROWS {
            "… (the report has every row)\n"
        } else {
            ""
        };
        format!(
            "{}\n\n{}{more}",
            self.caption.replace(char::is_control, " "),
            lines.collect::<String>()
        )
    }

    pub fn markdown(&self) -> String {
        let mut lines = self.padded(markdown_text);
        lines.insert(
            1,
            (0..self.columns.len())
                .map(|column| if self.is_text(column) { ":--" } else { "--:" }.into())
                .collect(),
        );
        let lines: Vec<_> = lines
            .iter()
            .map(|cells| format!("| {} |", cells.join(" | ")))
            .collect();
        format!("{}\n\n{}\n", markdown_text(&self.caption), lines.join("\n"))
    }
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
