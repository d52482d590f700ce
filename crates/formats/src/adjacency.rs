//! Adjacency lists and adjacency matrices.

use super::builder::Builder;
use super::number::is_number;
use super::sheet::{GO_ON, Row, STOP, Sheet, split_at_blanks};
use super::{Complaint, Labels, Parsed, lines, quoted};

/// Whether every line is like `a: b c`.
pub fn has_colons(text: &str) -> bool {
    let mut rows = lines(text)
        .map(|(_, line)| line)
        .filter(|line| !line.is_empty() && !line.starts_with(['#', '%']))
        .take(200)
        .peekable();
    let starts_with_label = |line: &str| {
        let mut words = line.split_whitespace();
        words
            .next()
            .is_some_and(|first| first.ends_with(':') && !first.contains([',', ';']))
            || words.next() == Some(":")
    };
    rows.peek().is_some() && rows.all(starts_with_label)
}

/// `a b c`, `a: b, c` and `a -> b c` all give a the successors b and c.
pub fn read_list(builder: &mut Builder) -> Parsed<()> {
    let mut cells = Vec::new();
    for (at, line) in lines(builder.text).filter(|(_, line)| !line.starts_with(['#', '%'])) {
        split_at_blanks(line, &mut cells).map_err(|cause| Complaint::at(at, cause))?;
        let is_quoted = |cell: &str| line.contains('"') && line.contains(&format!("\"{cell}\""));
        if builder.options.format.is_none() && line.ends_with(']') && line.contains(": [") {
            return Err(Complaint::at(
                at,
                "this looks like YAML, which is not read; save it as JSON",
            ));
        }
        let parts = cells.iter().flat_map(|&cell| {
            cell.splitn(
                if is_quoted(cell) || cell.starts_with('(') {
                    1
                } else {
                    usize::MAX
                },
                [',', ';'],
            )
        });
        let mut labels = parts.filter(|label| !["", ":", "->"].contains(label));
        let Some(first) = labels.next() else { continue };
        let tail = builder.vertex(
            first
                .strip_suffix(':')
                .filter(|_| !is_quoted(first))
                .unwrap_or(first),
        );
        for label in labels {
            let head = builder.vertex(label);
            builder.arc(at, tail, head)?;
        }
    }
    Ok(())
}

/// Whether the first row names the columns as the later rows name themselves.
fn has_margins(rows: &[Row]) -> bool {
    let [top, rest @ ..] = rows else { return false };
    let corner = usize::from(
        rest.first()
            .is_some_and(|row| top.cells.get(1) == row.cells.first()),
    );
    let is_arc = corner == 1
        && !top.cells[0].is_empty()
        && top.cells.len() < 4
        && is_number(&top.cells[top.cells.len() - 1]);
    let names_match = rest
        .iter()
        .zip(&top.cells[corner..])
        .all(|(row, name)| row.cells[0] == *name);
    let longer = rest.iter().any(|row| row.cells.len() > top.cells.len()) || corner == 1;
    !rest.is_empty()
        && top.cells.len() >= 2 + corner
        && !is_arc
        && names_match
        && longer
        && rest.iter().all(|row| {
            row.cells[1..]
                .iter()
                .all(|cell| cell.is_empty() || is_number(cell))
        })
}

/// Whether a table is square: with labels on both margins, or of at least four rows of numbers.
pub fn is_matrix(sheet: &Sheet) -> bool {
    let Ok(rows) = sheet.first_rows(4) else {
        return false;
    };
    let Some(width) = rows.first().map(|row| row.cells.len()) else {
        return false;
    };
    let margins = has_margins(&rows)
        && (rows[0].cells[0].is_empty() || !is_number(&rows[0].cells[0]) || width > 3);
    if !margins
        && (width < 4
            || !rows[1..]
                .iter()
                .flat_map(|row| &row.cells)
                .all(|cell| is_number(cell)))
    {
        return false;
    }
    let named = !rows[0].cells.iter().all(|cell| is_number(cell));
    // Four weighted arcs with times are square too, but have no row of mostly zeros.
    let mut count = 0;
    let mut zeros = 0;
    _ = sheet.visit(|_, cells| {
        count += 1;
        zeros += cells.iter().filter(|cell| cell.parse() == Ok(0.0)).count();
        if count > width + 1 { STOP } else { GO_ON }
    });
    if margins {
        count >= width && count <= width + 1
    } else {
        count == width + usize::from(named) && (width > 4 || zeros >= 4)
    }
}

/// An entry that is not 0 is an arc from its row to its column. Without labels, vertices count from 0.
pub fn read_matrix(builder: &mut Builder) -> Parsed<()> {
    let sheet = Sheet::new(builder.text, builder.format);
    let rows = sheet.first_rows(4)?;
    let Some(top) = rows.first() else {
        return Ok(());
    };
    let mut count = 0;
    sheet.visit(|_, _| {
        count += 1;
        GO_ON
    })?;
    let side = has_margins(&rows) && !(count == top.cells.len() && top.cells[0].parse() == Ok(0.0));
    let named = side
        || top
            .cells
            .iter()
            .any(|cell| !cell.is_empty() && !is_number(cell))
        || count == top.cells.len() + 1;
    let size = count - usize::from(named);
    builder.graph.labels = match top.cells.len().checked_sub(size) {
        _ if !named => Labels::numbered(size, 0),
        Some(corner @ (0 | 1)) => Labels::distinct(top.cells[corner..].iter().map(String::as_str))
            .ok_or_else(|| Complaint::at(top.at, "a column's label is empty or repeated"))?,
        _ => {
            return Err(Complaint::at(
                top.at,
                format!(
                    "the matrix is not square: it has {size} rows and {} columns",
                    top.cells.len()
                ),
            ));
        }
    };
    let from = top.at + usize::from(named);
    let decimal = builder
        .options
        .decimal
        .map_or_else(|| sheet.decimal(from, usize::from(side)..usize::MAX), Ok)?;
    let mut tail = 0;
    let mut found = Vec::new();
    sheet.visit(|at, cells| {
        if at < from {
            return GO_ON;
        }
        let (label, entries) = cells.split_at(usize::from(side));
        if let Some(label) = label
            .first()
            .filter(|label| **label != builder.graph.labels.get(tail))
        {
            return Err(Complaint::at(
                at,
                format!(
                    "the row {} is not in the order of the columns",
                    quoted(label)
                ),
            ));
        }
        if entries.len() > size || entries.len() < size && !side {
            return Err(Complaint::at(
                at,
                format!(
                    "the matrix is not square: it has {size} rows, and this one has {} entries",
                    entries.len()
                ),
            ));
        }
        for (entry, head) in entries
            .iter()
            .zip(0..)
            .filter(|(entry, _)| !entry.is_empty())
        {
            let value = decimal.parse(entry).ok_or_else(|| {
                Complaint::at(at, format!("the entry {} is not a number", quoted(entry)))
            })?;
            if value != 0.0 {
                found.push(Entry {
                    at,
                    tail,
                    head,
                    value,
                    text: (*entry).into(),
                });
            }
        }
        tail += 1;
        GO_ON
    })?;
    if holds_margins(&found) {
        found.retain(|entry| entry.value > 0.0);
        builder.warn(
            "each entry is minus its mirror image, so they are taken for margins: only the positive ones are arcs",
        );
    }
    for Entry {
        at,
        tail,
        head,
        text,
        ..
    } in found
    {
        let arc = builder.arc(at, tail, head)?;
        builder.arc_weight(at, arc, &text, decimal, "the entries");
    }
    Ok(())
}

struct Entry {
    at: usize,
    tail: u32,
    head: u32,
    value: f64,
    text: Box<str>,
}

/// Whether the matrix is skew-symmetric. The entries are in the order of its rows.
fn holds_margins(entries: &[Entry]) -> bool {
    let is_mirrored = |entry: &Entry| {
        let mirror = entries
            .binary_search_by_key(&(entry.head, entry.tail), |other| (other.tail, other.head));
        mirror.is_ok_and(|at| entries[at].value == -entry.value)
    };
    !entries.is_empty() && entries.iter().all(is_mirrored)
}
