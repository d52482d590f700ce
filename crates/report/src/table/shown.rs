//! A table as people see it: with the author's columns, names and digits, and the best values marked.

use std::collections::{BTreeMap, BTreeSet};

use taustar_model::digits::significant;

use super::{Cell, Table};
use crate::observe::lacking;
use crate::text::one_line;
use crate::titles::Label;

/// How a table is shown. The default shows all of it as it is.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// The caption that the author wrote.
    pub own_caption: String,
    /// The author's names for columns and for values.
    pub labels: BTreeMap<String, String>,
    /// The columns to show, in order. If there are none, all that say something.
    pub chosen: Vec<String>,
    /// The columns that say nothing here, such as `failed` if nothing did.
    pub idle: Vec<String>,
    /// The columns that are shown only if chosen.
    pub hidden: Vec<String>,
    pub digits: Option<u8>,
    /// This many columns at the start name a row's block.
    pub block_columns: usize,
    /// For each row, its place among those shown. If there are none, the rows keep their order.
    pub ranks: Vec<Rank>,
    /// The row and column of each cell in bold.
    pub best: BTreeSet<(usize, usize)>,
}

/// Within each block, the user's own methods come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub block: usize,
    pub is_built_in: bool,
}

pub struct ShownCell {
    pub label: Label,
    pub number: Option<f64>,
    pub is_best: bool,
}

pub struct ShownColumn {
    pub heading: Label,
    pub is_text: bool,
    pub names_block: bool,
}

pub struct ShownRow {
    pub block: usize,
    pub cells: Vec<ShownCell>,
}

pub struct Shown {
    pub columns: Vec<ShownColumn>,
    pub rows: Vec<ShownRow>,
}

impl Shown {
    /// In letters.
    pub(super) fn widest_cell(&self, column: usize) -> usize {
        let cells = self.rows.iter().map(|row| &row.cells[column].label.plain);
        cells.map(|text| letters(text)).fold(0, usize::max)
    }

    /// The two most even lines of a heading that would widen its column. One with an author's mathematics stays whole.
    pub(super) fn heading_in_two_lines(&self, column: usize) -> Option<[&str; 2]> {
        let heading = &self.columns[column].heading;
        let text = &heading.plain;
        if letters(text) <= self.widest_cell(column) || *heading != Label::text(text) {
            return None;
        }
        let split = |(at, _): (usize, &str)| [&text[..at], &text[at + 1..]];
        let splits = text.match_indices(' ').map(split);
        splits.min_by_key(|[first, second]| letters(first).max(letters(second)))
    }
}

pub(super) fn letters(text: &str) -> usize {
    text.chars().count()
}

impl Cell {
    /// On one line, with numbers rounded to so many significant digits. A dash is for what is unknown.
    pub(super) fn shown(&self, digits: Option<u8>) -> String {
        match (self, digits) {
            (Self::Text(text), _) => one_line(text),
            (Self::Count(count), _) => count.to_string(),
            (Self::UnknownCount | Self::Real(None), _) => "–".into(),
            (Self::Real(Some(f64::INFINITY)), _) => "∞".into(),
            (Self::Real(Some(real)), Some(digits)) => with_digits(*real, digits.max(1).into()),
            (Self::Real(Some(real)), None) if (0.1..10.0).contains(real) => format!("{real:.3}"),
            (Self::Real(Some(real)), None) => with_digits(*real, 3),
        }
    }
}

/// With the zeros at the end that `significant` leaves off, so that a column shows one precision.
fn with_digits(real: f64, digits: usize) -> String {
    let text = significant(real, digits);
    if real == 0.0 || !real.is_finite() {
        return text;
    }
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let from_first_digit = mantissa.trim_start_matches(['-', '0', '.']);
    let missing = digits.saturating_sub(from_first_digit.replace('.', "").len());
    let point = if missing > 0 && !mantissa.contains('.') {
        "."
    } else {
        ""
    };
    format!("{mantissa}{point}{}{exponent}", "0".repeat(missing))
}

impl Table {
    /// For a page or a terminal, where room is short.
    pub fn shown(&self) -> Shown {
        self.shown_without(&self.layout.idle)
    }

    /// With the columns that say nothing, too.
    pub fn shown_in_full(&self) -> Shown {
        self.shown_without(&[])
    }

    fn shown_without(&self, idle: &[String]) -> Shown {
        let layout = &self.layout;
        let chosen = layout.chosen.iter().filter_map(|name| self.position(name));
        let mut columns: Vec<usize> = chosen.collect();
        if columns.is_empty() {
            let is_left_out = |name| idle.contains(name) || layout.hidden.contains(name);
            columns.extend((0..self.columns.len()).filter(|&at| !is_left_out(&self.columns[at])));
        }
        let rank = |row: usize| layout.ranks.get(row).copied().unwrap_or_default();
        let mut rows: Vec<usize> = (0..self.rows.len()).collect();
        rows.sort_by_key(|&row| rank(row));
        let shown_row = |row: usize| ShownRow {
            block: rank(row).block,
            cells: columns.iter().map(|&at| self.shown_cell(row, at)).collect(),
        };
        Shown {
            columns: columns.iter().map(|&at| self.shown_column(at)).collect(),
            rows: rows.into_iter().map(shown_row).collect(),
        }
    }

    fn shown_column(&self, at: usize) -> ShownColumn {
        let name = &self.columns[at];
        let usual = || Label::text(&name.replace("ci_", "95% ").replace('_', " "));
        let first = self.rows.first();
        ShownColumn {
            heading: self.label(name).unwrap_or_else(usual),
            is_text: first.is_none_or(|row| matches!(row[at], Cell::Text(_))),
            names_block: at < self.layout.block_columns,
        }
    }

    fn shown_cell(&self, row: usize, column: usize) -> ShownCell {
        let cell = &self.rows[row][column];
        let label = match cell {
            Cell::Text(_) if column == 0 && self.is_in_nameless_block(row) => {
                let name = lacking(&self.columns[..self.layout.block_columns]);
                self.label(&name).or(Some(Label::text(&name)))
            }
            Cell::Text(text) => self
                .label(text)
                .or_else(|| self.with_parameters_named(text)),
            _ => None,
        };
        ShownCell {
            label: label.unwrap_or_else(|| Label::text(&cell.shown(self.layout.digits))),
            number: cell.number(),
            is_best: self.layout.best.contains(&(row, column)),
        }
    }

    /// Whether it has no value in the columns that name its block, while other rows have one.
    fn is_in_nameless_block(&self, row: usize) -> bool {
        let is_empty = |cell: &Cell| matches!(cell, Cell::Text(text) if text.is_empty());
        let is_nameless = |row: &Vec<Cell>| row[..self.layout.block_columns].iter().all(is_empty);
        self.layout.block_columns > 0
            && is_nameless(&self.rows[row])
            && !self.rows.iter().all(is_nameless)
    }

    /// A text such as "mine beta=2", if the author has a label for one of its parameters.
    fn with_parameters_named(&self, text: &str) -> Option<Label> {
        let mut label = Label::default();
        let mut has_label = false;
        for word in one_line(text).split_inclusive(' ') {
            let parts = word.split_once('=');
            match parts.and_then(|(name, value)| Some((self.label(name)?, value))) {
                Some((name, value)) => {
                    has_label = true;
                    label.push(&name);
                    label.push(&Label::text(&format!("={value}")));
                }
                None => label.push(&Label::text(word)),
            }
        }
        has_label.then_some(label)
    }

    fn label(&self, name: &str) -> Option<Label> {
        Some(Label::by_author(&one_line(self.layout.labels.get(name)?)))
    }

    /// The author's words, and then ours.
    pub fn full_caption(&self) -> Label {
        let mut caption = self.own_caption();
        if !caption.is_empty() {
            caption.push(&Label::text(" "));
        }
        caption.push(&Label::text(&one_line(&self.caption)));
        caption
    }

    pub fn own_caption(&self) -> Label {
        let mut caption = Label::by_author(&one_line(&self.layout.own_caption));
        // Our sentences follow it.
        if !caption.is_empty() && !caption.plain.ends_with(['.', '?', '!', ':']) {
            caption.push(&Label::text("."));
        }
        caption
    }
}

#[cfg(test)]
mod tests {
    use super::with_digits;

    #[test]
    fn digits_are_filled_up_with_zeros() {
        let shown =
            [2.5, 1.0, 0.05, 9.9999, 346_036.0, -0.5, 2e-9, 0.0].map(|real| with_digits(real, 3));
        assert_eq!(
            shown,
            [
                "2.50", "1.00", "0.0500", "10.0", "346036", "-0.500", "2.00e-9", "0"
            ]
        );
    }
}
