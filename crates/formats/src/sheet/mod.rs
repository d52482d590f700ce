//! Rows of cells, whatever separates them.

mod header;
mod layout;
mod names;

pub use layout::{Layout, ask_for_ends};
pub use names::{is_known_name, named_ends};

use std::ops::ControlFlow;

use super::number::{Decimal, DecimalClues, is_number};
use super::{Complaint, Format, Parsed, lines};

const SAMPLED_LINES: usize = 200;

/// A text with its separator. Blank rows and comments are not rows, and cells are trimmed.
pub struct Sheet<'a> {
    text: &'a str,
    /// Nothing for runs of blanks.
    pub separator: Option<u8>,
    /// Then the first row is the header, and the marks are known.
    is_parquet: bool,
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
    pub fn new(text: &'a str, format: Format) -> Self {
        let is_parquet = format == Format::Parquet;
        Self {
            text,
            separator: if is_parquet {
                Some(b',')
            } else {
                sniff(text, format)
            },
            is_parquet,
        }
    }

    /// Visits each row with the offset at which it starts. Empty cells at its end are dropped.
    pub fn visit(&self, visit: impl FnMut(usize, &[&str]) -> Flow) -> Parsed<()> {
        match self.separator {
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
            line.starts_with(['#', '%']) || line.starts_with("// ") || line.starts_with("; ")
        };
        for (at, line) in lines(self.text).filter(|(_, line)| !is_comment(line)) {
            split_at_blanks(line.trim_end_matches([';', ',']), &mut cells)
                .map_err(|cause| Complaint::at(at, cause))?;
            if !cells.is_empty() && visit(at, &cells)?.is_break() {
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
            if is_comment(raw, separator) || at == 0 && separator_hint(raw).is_some() {
                continue;
            }
            if end == self.text.len()
                && record.iter().any(|cell| cell.contains('\n'))
                && raw.matches('"').count() % 2 == 1
            {
                return Err(Complaint::at(at, "a quotation mark is never closed"));
            }
            let mut cells: Vec<&str> = record.iter().map(|cell| unquote(cell, raw)).collect();
            cells.truncate(
                cells
                    .iter()
                    .rposition(|cell| !cell.is_empty())
                    .map_or(0, |last| last + 1),
            );
            if !cells.is_empty() && visit(at, &cells)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}

/// Trims a cell, and takes off quotation marks that a blank before them hid from the parser.
fn unquote<'a>(cell: &'a str, raw: &str) -> &'a str {
    let trimmed = cell.trim();
    let hidden = cell.starts_with(' ') && raw.contains(cell);
    trimmed
        .strip_prefix('"')
        .and_then(|inner| inner.strip_suffix('"'))
        .filter(|_| hidden)
        .unwrap_or(trimmed)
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

/// The separator in a spreadsheet's `sep=;` line.
fn separator_hint(line: &str) -> Option<u8> {
    match line
        .trim_end_matches(['\r', '\n'])
        .strip_prefix("sep=")?
        .as_bytes()
    {
        &[separator] => Some(separator),
        _ => None,
    }
}

/// Splits at blanks. A quoted text, a tuple and an attribute dictionary each stay one cell.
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
            Some(end) if rest.as_bytes()[end] == b' ' => end,
            Some(_) => rest.find(char::is_whitespace).unwrap_or(rest.len()),
            None => rest.len(),
        };
        let (end, trim) = match first {
            b'#' if cells.len() >= 2 => break,
            b'{' if cells.len() >= 2 => (rest.len(), 0),
            b'"' => (closing('"').ok_or("a quotation mark is never closed")?, 1),
            b'(' if cells.len() < 2 => (closing(')').unwrap_or_else(word), 0),
            _ => (word(), 0),
        };
        cells.push(&rest[trim..end - trim]);
        rest = rest[end..].trim_start();
    }
    Ok(())
}

/// The separator that most of the first lines have outside quotes and brackets.
fn sniff(text: &str, format: Format) -> Option<u8> {
    if let Some(hint) = text.lines().next().and_then(separator_hint) {
        return Some(hint);
    }
    let is_content = |line: &&str| {
        line.contains(char::is_alphanumeric) && !line.starts_with("# ") && !line.starts_with("% ")
    };
    let sample: Vec<String> = text
        .lines()
        .filter(is_content)
        .take(SAMPLED_LINES)
        .map(without_quoted_text)
        .collect();
    let uncommented = sample
        .iter()
        .filter(|line| !line.starts_with(['#', '%']))
        .count();
    let split_by = |separator: u8| {
        let rows = sample.iter().map(move |line| {
            line.split(separator as char)
                .map(str::trim)
                .collect::<Vec<_>>()
        });
        rows.filter(|cells| cells.iter().filter(|cell| !cell.is_empty()).count() >= 2)
    };
    let named = format != Format::EdgeList
        && format != Format::AdjacencyList
        && format != Format::AdjacencyMatrix;
    let is_separator = |&separator: &u8| {
        let count = split_by(separator).count();
        // `1 2<tab>3` has blanks of two kinds, and `a b 1,5` has a decimal comma.
        let blanks_instead = |cells: Vec<&str>| match separator {
            b'\t' => {
                cells[0].contains(' ') && cells[0].split(' ').all(is_number)
                    || cells.iter().take(2).any(|cell| cell.is_empty())
            }
            b',' => {
                cells.len() == 2
                    && cells[0].split_whitespace().count() >= 3
                    && cells[0].ends_with(|d: char| d.is_ascii_digit())
                    && is_number(cells[1])
            }
            _ => false,
        };
        let enough = if separator == b'\t' && !named {
            count + 3 >= uncommented
        } else {
            true
        };
        count > 0
            && 2 * count >= uncommented
            && enough
            && (named
                || 2 * split_by(separator)
                    .filter(|cells| blanks_instead(cells.clone()))
                    .count()
                    < count)
    };
    let separator = [b'\t', b';', b',', b'|'].into_iter().find(is_separator);
    // Without a separator in most lines, one in any line still beats blanks in a file named CSV.
    separator.or_else(|| {
        [b'\t', b';', b',']
            .into_iter()
            .find(|&separator| named && split_by(separator).next().is_some())
    })
}

fn without_quoted_text(line: &str) -> String {
    let mut closer = None;
    let line = line.split(" # ").next().unwrap_or(line);
    let masked = line.chars().take(2000).map(|letter| {
        let inside = closer.is_some();
        closer = match (closer, letter) {
            (Some(awaited), _) => Some(awaited).filter(|&awaited| awaited != letter),
            (None, '"') => Some('"'),
            (None, '(') if line.contains(')') => Some(')'),
            (None, '{') => Some('}'),
            _ => None,
        };
        if inside { 'x' } else { letter }
    });
    masked.collect()
}
