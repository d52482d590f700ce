//! Rows of cells, whatever separates them.

mod header;
mod layout;
mod names;
mod separator;

pub use layout::{Layout, ask_for_ends};
pub use names::{is_known_name, named_ends};
pub use separator::separator_called;

use std::ops::ControlFlow;

use crate::fit::Input;
use crate::number::{Decimal, DecimalClues};
use crate::{Complaint, Format, Parsed, lines, quoting};

/// A text with its separator. Blank rows and comments are not rows. A cell is trimmed unless it is quoted.
pub struct Sheet<'a> {
    text: &'a str,
    /// Nothing for runs of blanks.
    pub separator: Option<u8>,
    stored: Option<Format>,
    /// Whether it has separators, and neither quotation marks nor carriage returns.
    is_plain: bool,
}

/// What a visitor of rows returns.
pub type Flow = Parsed<ControlFlow<()>>;
pub const GO_ON: Flow = Ok(ControlFlow::Continue(()));
pub const STOP: Flow = Ok(ControlFlow::Break(()));

/// A row that is kept.
#[derive(Clone, Debug)]
pub struct Row {
    pub at: usize,
    pub cells: Vec<String>,
}

impl<'a> Sheet<'a> {
    pub fn new(input: &Input<'a>) -> Self {
        let separator = match &input.options.separator {
            _ if input.stored.is_some() => Some(b','),
            Some(name) => separator_called(name).expect("the options have been checked"),
            None => separator::likeliest(input.text, input.table_format() != Format::EdgeList),
        };
        Self {
            text: input.text,
            separator,
            stored: input.stored,
            is_plain: separator.is_some()
                && memchr::memchr2(b'"', b'\r', input.text.as_bytes()).is_none(),
        }
    }

    /// The same rows, with all the blanks around their cells.
    pub fn untrimmed(&self) -> Self {
        Self {
            stored: self.stored.or(Some(Format::Csv)),
            ..*self
        }
    }

    /// Whether the first row is known to name the columns.
    pub fn starts_with_names(&self) -> bool {
        self.stored.is_some_and(|format| format != Format::Xlsx)
    }

    /// Visits each row with the offset at which it starts. Empty cells at its end are dropped.
    pub fn visit(&self, visit: impl FnMut(usize, &[&str]) -> Flow) -> Parsed<()> {
        match self.separator {
            Some(separator) if self.is_plain => self.visit_plain(separator, visit),
            Some(separator) => self.visit_separated(separator, visit),
            None => self.visit_blank_separated(visit),
        }
    }

    pub fn first_rows(&self, count: usize) -> Parsed<Vec<Row>> {
        let mut rows = Vec::new();
        self.visit(|at, cells| {
            rows.push(Row {
                at,
                cells: cells.iter().map(|cell| cell.to_string()).collect(),
            });
            if rows.len() < count { GO_ON } else { STOP }
        })?;
        Ok(rows)
    }

    /// The decimal mark of these columns, in the rows from an offset on.
    pub fn decimal(&self, from: usize, columns: std::ops::Range<usize>) -> Parsed<Decimal> {
        let mut clues = DecimalClues::new(if self.separator == Some(b';') {
            Decimal::Comma
        } else {
            Decimal::Point
        });
        if self.text.contains(',') || self.separator == Some(b';') {
            let mut settles = |at, cells: &[&str]| {
                cells
                    .iter()
                    .take(columns.end)
                    .skip(columns.start)
                    .any(|cell| clues.see(at, cell))
            };
            self.visit(|at, cells| {
                if at >= from && settles(at, cells) {
                    STOP
                } else {
                    GO_ON
                }
            })?;
        }
        clues.verdict()
    }

    fn visit_blank_separated(&self, mut visit: impl FnMut(usize, &[&str]) -> Flow) -> Parsed<()> {
        let mut cells = Vec::new();
        let is_comment = |line: &str| {
            matches!(
                line.as_bytes(),
                [b'#' | b'%', ..] | [b'/', b'/', b' ', ..] | [b';', b' ', ..]
            )
        };

        for (at, line) in lines(self.text).filter(|(_, line)| !is_comment(line)) {
            let length = line
                .bytes()
                .rposition(|byte| byte != b';' && byte != b',')
                .map_or(0, |last| last + 1);
            split_at_blanks(&line[..length], &mut cells)
                .map_err(|cause| Complaint::at(at, cause))?;
            if cells.is_empty() {
                continue;
            }
            let flow = if cells.iter().any(|cell| cell.starts_with(quoting::ESCAPED)) {
                let labels: Vec<_> = cells.iter().map(|cell| quoting::unescaped(cell)).collect();
                visit(at, &labels.iter().map(AsRef::as_ref).collect::<Vec<_>>())
            } else {
                visit(at, &cells)
            };
            if flow?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn visit_separated(
        &self,
        separator: u8,
        mut visit: impl FnMut(usize, &[&str]) -> Flow,
    ) -> Parsed<()> {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(self.text.as_bytes());
        let mut record = csv::StringRecord::new();
        let mut start = 0;
        while reader
            .read_record(&mut record)
            .map_err(|error| Complaint::at(start, error.to_string()))?
        {
            let end = reader.position().byte() as usize;
            let raw = self
                .text
                .get(std::mem::replace(&mut start, end)..end)
                .unwrap_or_default()
                .trim_start_matches(['\r', '\n']);
            let at = end - raw.len();
            if is_left_out(at, raw, separator) {
                continue;
            }
            if end == self.text.len()
                && record.iter().any(|cell| cell.contains('\n'))
                && raw.matches('"').count() % 2 == 1
            {
                return Err(Complaint::at(at, "a quotation mark is never closed"));
            }
            let mut cells: Vec<&str> = record.iter().map(|cell| self.content(cell, raw)).collect();
            if tidy(&mut cells, separator) && visit(at, &cells)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// The same rows where a line is a row and every separator counts. A table is gone through
    /// several times, and this takes half as long as the parser.
    fn visit_plain(
        &self,
        separator: u8,
        mut visit: impl FnMut(usize, &[&str]) -> Flow,
    ) -> Parsed<()> {
        let mut cells = Vec::new();
        let mut next = 0;
        for row in self.text.split_inclusive('\n') {
            let at = next;
            next += row.len();
            if is_left_out(at, row, separator) {
                continue;
            }
            cells.clear();
            let mut rest = row.strip_suffix('\n').unwrap_or(row);
            while let Some(end) = rest.bytes().position(|byte| byte == separator) {
                cells.push(self.content(&rest[..end], row));
                rest = &rest[end + 1..];
            }
            cells.push(self.content(rest, row));
            if tidy(&mut cells, separator) && visit(at, &cells)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    /// A cell without the blanks around it, unless they are within its quotation marks.
    #[inline]
    fn content<'b>(&self, cell: &'b str, row: &str) -> &'b str {
        if let [b'!'..=b'~', .., b'!'..=b'~'] = cell.as_bytes() {
            return cell;
        }
        let trimmed = cell.trim();
        if trimmed.len() == cell.len() || trimmed.is_empty() {
            return trimmed;
        }
        if self.stored.is_some() {
            return cell;
        }
        if !row.contains('"') {
            return trimmed;
        }
        match trimmed
            .strip_prefix('"')
            .and_then(|inner| inner.strip_suffix('"'))
        {
            // A blank before the marks has hidden them from the parser.
            Some(inner) if cell.starts_with(' ') && row.contains(cell) => inner,
            _ if row.contains(&format!("\"{}\"", cell.replace('"', "\"\""))) => cell,
            _ => trimmed,
        }
    }
}

/// A comment, or a first line that only states the separator.
fn is_left_out(at: usize, row: &str, separator: u8) -> bool {
    is_comment(row, separator) || at == 0 && separator::stated(row).is_some()
}

/// Drops the empty cells at the end. Returns whether a row is left.
fn tidy(cells: &mut Vec<&str>, separator: u8) -> bool {
    while cells.last() == Some(&"") {
        cells.pop();
    }
    // Markdown draws a line under its header.
    let is_dashes = |cell: &&str| cell.chars().all(|letter| "-:".contains(letter));
    let is_rule = separator == b'|' && cells.iter().all(is_dashes);
    !cells.is_empty() && !is_rule
}

/// In a table with separators, `#tag` can be a label; `# text` cannot.
fn is_comment(line: &str, separator: u8) -> bool {
    let Some(rest) = line.trim_start_matches(' ').strip_prefix(['#', '%']) else {
        return false;
    };
    let first = rest
        .trim_end()
        .trim_end_matches(separator as char)
        .split_once(separator as char);
    rest.starts_with([' ', '\t', '#', '%']) || first.is_none_or(|(first, _)| is_known_name(first))
}

/// Splits at blanks. A quoted or escaped text, a tuple and an attribute dictionary each stay one cell.
pub fn split_at_blanks<'a>(line: &'a str, cells: &mut Vec<&'a str>) -> Result<(), &'static str> {
    cells.clear();
    let mut rest = line;
    while let Some(first) = rest.bytes().next() {
        let closing = |mark: char| {
            rest.match_indices(mark)
                .map(|(at, _)| at + 1)
                .find(|&end| end > 1 && rest[end..].chars().next().is_none_or(char::is_whitespace))
        };
        let word = || match rest.bytes().position(|byte| byte <= b' ' || byte >= 0x80) {
            Some(end) if matches!(rest.as_bytes()[end], b' ' | b'\t') => end,
            Some(_) => rest.find(char::is_whitespace).unwrap_or(rest.len()),
            None => rest.len(),
        };
        let (end, trim) = match first {
            b'#' if cells.len() >= 2 => break,
            b'{' if cells.len() >= 2 => (rest.len(), 0),
            b'"' => (closing('"').ok_or("a quotation mark is never closed")?, 1),
            b'$' => (
                quoting::escaped_at_start(rest).map_or_else(word, |(_, length)| length),
                0,
            ),
            b'(' if cells.len() < 2 => (closing(')').unwrap_or_else(word), 0),
            _ => (word(), 0),
        };
        cells.push(&rest[trim..end - trim]);
        rest = match rest.as_bytes()[end..] {
            // The usual cases, which need no decoding.
            [] => break,
            [b' ' | b'\t', b'!'..=b'~', ..] => &rest[end + 1..],
            _ => rest[end..].trim_start(),
        };
    }
    Ok(())
}
