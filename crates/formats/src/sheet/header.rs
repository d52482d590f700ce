//! Finds a table's header. A header must never become an arc, nor an arc a header, so a first row that could be either
//! is an error.

use super::names::{hinted_ends, is_among, is_known_name, is_position, named_ends, stem};
use super::{GO_ON, Row, STOP, Sheet};
use crate::complaint::Remedy;
use crate::number::is_number;
use crate::weights::ARC_WEIGHT_NAMES;
use crate::{Complaint, Parsed, ReadOptions, quoted};

fn filled(row: &Row) -> impl Iterator<Item = &String> {
    row.cells.iter().filter(|cell| !cell.is_empty())
}

/// pandas and R leave the cell above their index empty. Without names, pandas counts the columns from 0.
fn is_written_by_a_library(row: &Row, data: &[Row]) -> bool {
    let margin = row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let is_indexed = |later: &&Row| later.cells.iter().take(margin).any(|cell| !cell.is_empty());
    let has_index = 2 * data.iter().filter(is_indexed).count() > data.len();
    let counts = filled(row)
        .enumerate()
        .all(|(column, cell)| cell.parse() == Ok(column));
    let has_words = |later: &Row| {
        later
            .cells
            .iter()
            .skip(margin)
            .take(2)
            .all(|cell| !is_number(cell))
    };
    !data.is_empty()
        && filled(row).count() >= 2
        && (has_index || counts && data.iter().all(has_words))
}

/// The index of the header among the first rows.
pub fn find_header(sheet: &Sheet, rows: &[Row], options: &ReadOptions) -> Parsed<Option<usize>> {
    if options.header == Some(false) || rows.is_empty() {
        return Ok(None);
    }
    if sheet.starts_with_names()
        || options.header == Some(true)
            && filled(&rows[0]).count() == 1
            && filled(&rows[0]).all(|cell| is_number(cell))
    {
        return Ok(Some(0));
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
    let at = named.unwrap_or_else(|| {
        rows.iter()
            .position(|row| filled(row).count() >= 2)
            .unwrap_or(0)
    });
    if options.header == Some(true) {
        return Ok(Some(at));
    }
    let row = &rows[at];
    let data = &rows[at + 1..];
    if sheet.separator.is_some() && is_written_by_a_library(row, data) {
        return Ok(Some(at));
    }
    let cells: Vec<_> = filled(row).collect();
    if cells.len() < 2
        || cells
            .iter()
            .any(|cell| is_number(cell) || cell.starts_with('{'))
        || cells[1] == "->"
    {
        return Ok(None);
    }
    let ends = named_ends(&row.cells).filter(|_| named.is_some());
    let given = [&options.source, &options.target].map(|end| {
        row.cells
            .get(end.as_ref()?.parse::<usize>().ok()?.checked_sub(1)?)
    });
    let labels = match (given, ends) {
        ([Some(tail), Some(head)], _) => [tail, head],
        (_, Some((tail, head))) => [&row.cells[tail], &row.cells[head]],
        _ => [cells[0], cells[1]],
    };
    let mut recurs = false;
    sheet.visit(|offset, later| {
        recurs = offset > row.at
            && later
                .iter()
                .take(row.cells.len())
                .any(|cell| labels.iter().any(|label| label == cell));
        if recurs { STOP } else { GO_ON }
    })?;
    let numbers_in = |column: usize| {
        !data.is_empty()
            && data.iter().all(|later| {
                later
                    .cells
                    .get(column)
                    .is_none_or(|cell| cell.is_empty() || is_number(cell))
            })
    };
    let heads_numbers =
        |column: usize| numbers_in(column) && data.iter().any(|later| later.cells.len() > column);
    let names_a_weight = cells.len() > 2
        && (cells[2..]
            .iter()
            .any(|cell| is_among(ARC_WEIGHT_NAMES, cell))
            || (2..row.cells.len()).any(heads_numbers));
    let spelled_out = labels.iter().all(|label| label.len() > 1);
    let doubt = || {
        let cause = format!(
            "the row {} may be a header or an arc",
            quoted(&row.cells.join(" "))
        );
        Err(Complaint::at(row.at, cause).or_try([true, false].map(Remedy::Header)))
    };
    match (named.is_some(), recurs) {
        (true, _) if cells.len() > 2 => Ok(Some(at)),
        (true, false) if spelled_out || heads_numbers(0) => Ok(Some(at)),
        (true, true) if stem(labels[0]) == "source" && stem(labels[1]) == "target" => doubt(),
        (_, true) => Ok(None),
        _ if sheet.separator.is_some() && hinted_ends(&row.cells).is_some() => Ok(Some(at)),
        _ if cells.len() > 2 && cells.iter().any(|cell| is_position(cell)) => Ok(Some(at)),
        // With blanks between cells, `a b oops` is an arc with a bad weight as soon as a header.
        (false, false)
            if names_a_weight
                && (sheet.separator.is_some()
                    || cells[2..].iter().any(|cell| is_known_name(cell))) =>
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
