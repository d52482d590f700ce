//! Tells what separates a table's cells.

use rustc_hash::FxHashSet;

use super::names::named_ends;
use crate::fit::SAMPLED_ROWS;
use crate::number::is_number;
use crate::{Complaint, Parsed, quoted, quoting};

/// Where all else is equal, the first wins: free text and numbers have more commas than semicolons or tabs.
const SEPARATORS: [u8; 4] = *b"\t;,|";
const LONGEST_SAMPLED_LINE: usize = 2000;
/// A list of arcs with tabs may have this many lines of title without any.
const LINES_WITHOUT_TABS: usize = 3;

/// The value of `--separator`. Nothing stands for runs of blanks.
pub fn separator_called(name: &str) -> Parsed<Option<u8>> {
    match (name, name.as_bytes()) {
        ("space" | "blank" | " ", _) => Ok(None),
        ("tab" | "\t" | r"\t", _) => Ok(Some(b'\t')),
        ("comma", _) => Ok(Some(b',')),
        ("semicolon", _) => Ok(Some(b';')),
        (_, &[mark]) if mark.is_ascii_punctuation() && mark != b'"' => Ok(Some(mark)),
        _ => Err(Complaint::of_file(format!(
            "--separator takes one punctuation mark, tab or space, not {}",
            quoted(name)
        ))),
    }
}

/// The separator in a spreadsheet's `sep=;` line.
pub fn stated(line: &str) -> Option<u8> {
    match line
        .trim_end_matches(['\r', '\n'])
        .strip_prefix("sep=")?
        .as_bytes()
    {
        &[separator] => Some(separator),
        _ => None,
    }
}

/// What speaks for a separator, the weightiest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    /// A row names the columns of tails and heads.
    names_ends: bool,
    /// A label is in both of the first two columns.
    joins_up: bool,
    /// How many lines it splits.
    lines: usize,
}

impl Evidence {
    fn of(rows: &[Vec<&str>]) -> Self {
        let names_ends = |cells: &Vec<&str>| {
            named_ends(
                &cells
                    .iter()
                    .map(|cell| cell.to_string())
                    .collect::<Vec<_>>(),
            )
            .is_some()
        };
        Self {
            names_ends: rows.len() > 1 && names_ends(&rows[0]),
            joins_up: joins_up(rows),
            lines: rows.len(),
        }
    }
}

fn joins_up(rows: &[Vec<&str>]) -> bool {
    let tails: FxHashSet<&str> = rows.iter().map(|cells| cells[0]).collect();
    rows.iter()
        .any(|cells| !cells[1].is_empty() && tails.contains(cells[1]))
}

/// The separator for which the first lines speak most; nothing for blanks. `is_expected` says that the file is named
/// as a table with separators.
pub fn likeliest(text: &str, is_expected: bool) -> Option<u8> {
    if let Some(separator) = text.lines().next().and_then(stated) {
        return Some(separator);
    }
    let is_content = |line: &&str| {
        line.contains(char::is_alphanumeric) && !line.starts_with("# ") && !line.starts_with("% ")
    };
    let sample: Vec<String> = text
        .lines()
        .filter(is_content)
        .take(SAMPLED_ROWS)
        .map(masked)
        .collect();
    let uncommented = || sample.iter().filter(|line| !line.starts_with(['#', '%']));
    let total = uncommented().count();
    let mut best: Option<(Evidence, u8)> = None;
    for separator in SEPARATORS {
        let mut rows: Vec<Vec<&str>> = sample
            .iter()
            .map(|line| line.split(char::from(separator)).map(str::trim).collect())
            .collect();
        let is_grid = is_grid_with_gaps(&rows);
        rows.retain(|cells| is_grid || cells.iter().filter(|cell| !cell.is_empty()).count() >= 2);
        let evidence = Evidence::of(&rows);
        let count = rows.len();
        let beats_blanks = (separator != b'\t' || count + LINES_WITHOUT_TABS >= total)
            && 2 * rows
                .iter()
                .filter(|cells| has_blanks_instead(separator, cells))
                .count()
                < count;
        let is_plausible = is_grid
            || evidence.names_ends
            || count > 0 && 2 * count >= total && (is_expected || beats_blanks);
        if is_plausible && best.as_ref().is_none_or(|(best, _)| evidence > *best) {
            best = Some((evidence, separator));
        }
    }
    let Some((evidence, separator)) = best else {
        // In a file that is named so, a separator in any line still beats blanks.
        let splits = |line: &String, separator: u8| {
            line.split(char::from(separator))
                .filter(|cell| !cell.trim().is_empty())
                .count()
                >= 2
        };
        return (*b"\t;,")
            .into_iter()
            .find(|&separator| is_expected && sample.iter().any(|line| splits(line, separator)));
    };
    // Between blanks, labels such as `Smith,J` may hold a separator.
    let words: Vec<Vec<&str>> = uncommented()
        .map(|line| line.split_whitespace().collect())
        .collect();
    let is_bare = |word: &&str| {
        !word.starts_with(char::from(separator)) && !word.ends_with(char::from(separator))
    };
    let blanks_do_better = separator != b'\t'
        && !evidence.names_ends
        && !evidence.joins_up
        && words
            .iter()
            .all(|words| words.len() >= 2 && words.iter().all(is_bare))
        && joins_up(&words);
    (!blanks_do_better).then_some(separator)
}

/// A matrix of marks has rows that are nearly empty, but all as wide as its header.
fn is_grid_with_gaps(rows: &[Vec<&str>]) -> bool {
    let has_gap = |cells: &Vec<&str>| cells[1..].contains(&"");
    rows.iter()
        .all(|cells| cells.len() > 2 && cells.len() == rows[0].len())
        && rows.iter().any(has_gap)
        && !has_gap(&rows[0])
}

/// `1 2<tab>3` has blanks of two kinds, and `a b 1,5` has a decimal comma.
fn has_blanks_instead(separator: u8, cells: &[&str]) -> bool {
    match (separator, cells) {
        (b'\t', [first, second, ..]) => {
            first.contains(' ') && first.split(' ').all(is_number)
                || first.is_empty()
                || second.is_empty()
        }
        (b',', [first, second]) => {
            first.split_whitespace().count() >= 3
                && first.ends_with(|letter: char| letter.is_ascii_digit())
                && is_number(second)
        }
        _ => false,
    }
}

/// A line without its comment, in which nothing between quotation marks or brackets can pass for a separator.
fn masked(line: &str) -> String {
    let line = &line[..line.floor_char_boundary(LONGEST_SAMPLED_LINE)];
    let mut masked = String::new();
    let mut rest = line;
    while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with(" # ")) {
        let up_to = |closer: char| rest[1..].find(closer).map(|at| at + 2);
        let enclosed = match first {
            // Within a word, it may stand for inches.
            '"' if !masked.ends_with(char::is_alphanumeric) => up_to('"').or(Some(rest.len())),
            '(' => up_to(')'),
            '{' => up_to('}').or(Some(rest.len())),
            '$' => quoting::escaped_at_start(rest).map(|(_, length)| length),
            _ => None,
        };
        let piece;
        (piece, rest) = rest.split_at(enclosed.unwrap_or(first.len_utf8()));
        let is_hidden =
            |letter: char| enclosed.is_some() && (letter.is_whitespace() || ",;|".contains(letter));
        masked.extend(
            piece
                .chars()
                .map(|letter| if is_hidden(letter) { '_' } else { letter }),
        );
    }
    masked
}
