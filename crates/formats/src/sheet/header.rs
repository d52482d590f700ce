//! Finds a table's header and columns. A header must never become an arc, nor an arc a header,
//! so a first row that could be either is an error.

use super::{GO_ON, Row, STOP, Sheet};
use crate::builder::ARC_WEIGHT_NAMES;
use crate::number::is_number;
use crate::{Complaint, Parsed, ReadOptions, quoted};

/// A header may stand under this many rows of title.
const SEARCHED_ROWS: usize = 24;

const TAIL_NAMES: &[&str] = &[
    "source", "src", "from", "tail", "origin", "start", "sender", "parent", "winner", "u", "i", "node1", "vertex1",
    "v1", "id1",
];
const HEAD_NAMES: &[&str] = &[
    "target",
    "dst",
    "dest",
    "destination",
    "to",
    "head",
    "sink",
    "end",
    "receiver",
    "child",
    "loser",
    "tgt",
    "v",
    "j",
    "node2",
    "vertex2",
    "v2",
    "id2",
];
const VERTEX_NAMES: &[&str] = &["vertex", "vertices", "node", "nodes", "id", "label", "name"];
/// Numbers under these names are not weights.
const OTHER_NAMES: &[&str] =
    &["time", "timestamp", "date", "year", "id", "index", "key", "type", "label", "name", "sign", "color", "group"];

/// A column's name without case, punctuation, or the `node` and `id` of `FromNodeId`.
fn stem(name: &str) -> String {
    let plain: String = name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    let strip = |name: String, suffix: &&str| {
        name.strip_suffix(suffix).filter(|rest| !rest.is_empty()).map_or(name.clone(), str::to_string)
    };
    ["id", "name", "label", "node", "vertex"].iter().fold(plain, strip)
}

fn is_among(names: &[&str], cell: &str) -> bool {
    cell.len() < 40 && names.contains(&stem(cell).as_str())
}

pub fn is_known_name(cell: &str) -> bool {
    [TAIL_NAMES, HEAD_NAMES, VERTEX_NAMES, ARC_WEIGHT_NAMES].iter().any(|names| is_among(names, cell))
}

/// The columns that a row names as tail and head.
pub fn named_ends(cells: &[String]) -> Option<(usize, usize)> {
    let find = |names: &[&str]| names.iter().find_map(|name| cells.iter().position(|cell| is_among(&[name], cell)));
    find(TAIL_NAMES).zip(find(HEAD_NAMES))
}

/// Where a table of arcs keeps what.
#[derive(Debug)]
pub struct Layout {
    /// The offset of the first row of data.
    pub data_from: usize,
    pub header: Option<Vec<String>>,
    pub skipped_titles: usize,
    pub tail: usize,
    pub head: usize,
    pub weight: Option<usize>,
}

impl Layout {
    pub fn of(sheet: &Sheet, options: &ReadOptions) -> Parsed<Self> {
        let rows = sheet.first_rows(SEARCHED_ROWS)?;
        let margin = |rows: &[Row]| {
            rows.iter().map(|row| row.cells.iter().take_while(|cell| cell.is_empty()).count()).min().unwrap_or(0)
        };
        let Some(at) = find_header(sheet, &rows, options)? else {
            let first = margin(&rows);
            let weight = match options.weight.as_deref().map(str::parse::<usize>) {
                Some(number) => number.ok().and_then(|number| number.checked_sub(1)),
                None => Some(first + 2),
            };
            return Ok(Self { data_from: 0, header: None, skipped_titles: 0, tail: first, head: first + 1, weight });
        };
        let (names, data) = (&rows[at].cells, &rows[at + 1..]);
        let is_weight = |column: usize| {
            is_among(ARC_WEIGHT_NAMES, &names[column])
                || options.weight.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(&names[column]))
        };
        let mut unnamed = (0..names.len()).filter(|&column| !names[column].is_empty() && !is_weight(column));
        let ends = named_ends(names).or_else(|| unnamed.next().zip(unnamed.next()));
        let (tail, head) = ends.ok_or_else(|| {
            Complaint::at(
                rows[at].at,
                "the header needs a column for the tail and one for the head, such as source and target",
            )
        })?;
        let others: Vec<usize> =
            (0..names.len()).filter(|&column| column != tail && column != head && !names[column].is_empty()).collect();
        let weight = match &options.weight {
            Some(wanted) => Some(
                others
                    .iter()
                    .copied()
                    .find(|&column| names[column].to_lowercase() == wanted.trim().to_lowercase())
                    .ok_or_else(|| {
                        let valid: Vec<_> = names.iter().map(|name| quoted(name)).collect();
                        Complaint::at(
                            rows[at].at,
                            format!(
                                "there is no column {} of weights; the columns are {}",
                                quoted(wanted),
                                valid.join(", ")
                            ),
                        )
                    })?,
            ),
            None => guess_weight(names, &others, data),
        };
        Ok(Self { data_from: rows[at].at + 1, header: Some(names.clone()), skipped_titles: at, tail, head, weight })
    }
}

/// The column with a weight's name; else the only other one, if it holds numbers.
fn guess_weight(names: &[String], others: &[usize], data: &[Row]) -> Option<usize> {
    let called = |name: &&str| {
        others
            .iter()
            .copied()
            .find(|&column| names[column].split(['(', '[']).next().is_some_and(|plain| is_among(&[name], plain)))
    };
    let numeric = |&column: &usize| data.iter().any(|row| row.cells.get(column).is_some_and(|cell| is_number(cell)));
    let mut candidates =
        others.iter().copied().filter(|&column| !is_among(OTHER_NAMES, &names[column])).filter(numeric);
    ARC_WEIGHT_NAMES.iter().find_map(called).or_else(|| candidates.next().filter(|_| candidates.next().is_none()))
}

fn filled(row: &Row) -> impl Iterator<Item = &String> {
    row.cells.iter().filter(|cell| !cell.is_empty())
}

/// The index of the header among the first rows.
fn find_header(sheet: &Sheet, rows: &[Row], options: &ReadOptions) -> Parsed<Option<usize>> {
    if options.header == Some(false) || rows.is_empty() {
        return Ok(None);
    }
    let width = rows.last().map_or(0, |row| filled(row).count());
    let could_be_arc = |row: &Row| {
        let cells: Vec<_> = filled(row).collect();
        cells.len() >= 2
            && (cells.len() == width && cells[2..].iter().all(|cell| is_number(cell))
                || cells.iter().all(|cell| is_number(cell)))
    };
    let is_named = |row: &Row| {
        named_ends(&row.cells).is_some()
            && !filled(row).any(|cell| is_number(cell))
            && (filled(row).count() <= width.max(3) || sheet.separator.is_some())
    };
    let named = rows
        .iter()
        .position(is_named)
        .filter(|&at| options.header == Some(true) || !rows[..at].iter().any(could_be_arc));
    let at = named.unwrap_or_else(|| rows.iter().position(|row| filled(row).count() >= 2).unwrap_or(0));
    if options.header == Some(true) {
        return Ok(Some(at));
    }
    let (row, data) = (&rows[at], &rows[at + 1..]);
    let cells: Vec<_> = filled(row).collect();
    if cells.len() < 2 || cells.iter().any(|cell| is_number(cell) || cell.starts_with('{')) || cells[1] == "->" {
        return Ok(None);
    }
    let ends = named_ends(&row.cells).filter(|_| named.is_some());
    let labels = ends.map_or([cells[0], cells[1]], |(tail, head)| [&row.cells[tail], &row.cells[head]]);
    let mut recurs = false;
    sheet.visit(|offset, later| {
        recurs =
            offset > row.at && later.iter().take(row.cells.len()).any(|cell| labels.iter().any(|label| label == cell));
        if recurs { STOP } else { GO_ON }
    })?;
    let numbers_in = |column: usize| {
        !data.is_empty()
            && data.iter().all(|later| later.cells.get(column).is_none_or(|cell| cell.is_empty() || is_number(cell)))
    };
    let heads_numbers = |column: usize| numbers_in(column) && data.iter().any(|later| later.cells.len() > column);
    let names_a_weight = cells.len() > 2
        && (cells[2..].iter().any(|cell| is_among(ARC_WEIGHT_NAMES, cell)) || (2..row.cells.len()).any(heads_numbers));
    let spelled_out = labels.iter().all(|label| label.len() > 1);
    let doubt = || {
        let cause =
            format!("the row {} may be a header or an arc; pass --header or --no-header", quoted(&row.cells.join(" ")));
        Err(Complaint::at(row.at, cause))
    };
    match (named.is_some(), recurs) {
        (true, _) if cells.len() > 2 => Ok(Some(at)),
        (true, false) if spelled_out || heads_numbers(0) => Ok(Some(at)),
        (true, true) if stem(labels[0]) == "source" && stem(labels[1]) == "target" => doubt(),
        (_, true) => Ok(None),
        // With blanks between cells, `a b oops` is an arc with a bad weight as soon as a header.
        (false, false)
            if names_a_weight && (sheet.separator.is_some() || cells[2..].iter().any(|cell| is_known_name(cell))) =>
        {
            Ok(Some(at))
        }
        _ if data.is_empty() || sheet.separator.is_none() && cells.len() > 2 => Ok(None),
        _ if heads_numbers(0) && heads_numbers(1) => {
            if sheet.separator.is_some() && spelled_out {
                Ok(Some(at))
            } else {
                doubt()
            }
        }
        _ if sheet.separator.is_some() && (spelled_out || named.is_some()) => doubt(),
        _ => Ok(None),
    }
}
