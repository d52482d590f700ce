//! The files beside a graph: lists of vertices, pairs and vertex weights.
//!
//! Here the graph settles what is a header: it is a row that names no vertex.

use std::sync::LazyLock;

use super::number::{self, Decimal, DecimalClues, is_number};
use super::sheet::{Row, Sheet, is_known_name, named_ends};
use super::{Complaint, InputError, Labels, Parsed, ReadOptions, Source, lines, quoted};
use crate::fit::Input;
use crate::quoting;

/// An entry, with the offset of its line for [`Source::locate`].
pub type Located<T> = (usize, T);

fn vertex(labels: &Labels, at: usize, label: &str) -> Parsed<u32> {
    labels.find(label).ok_or_else(|| {
        Complaint::at(
            at,
            format!("the vertex {} is not in the graph", quoted(label)),
        )
    })
}

fn sheet_of(source: &Source) -> Sheet<'_> {
    static UNSTATED: LazyLock<ReadOptions> = LazyLock::new(ReadOptions::default);
    Sheet::new(&Input {
        text: &source.text,
        extension: source.extension.as_deref(),
        stored: source.stored,
        options: &UNSTATED,
    })
}

/// The header, if there is one, and the rows after it. Titles above a header are dropped.
fn split_header(
    sheet: &Sheet,
    labels: &Labels,
    is_header: impl Fn(&Row) -> bool,
) -> Parsed<(Vec<String>, Vec<Row>)> {
    let mut rows = sheet.first_rows(usize::MAX)?;
    let names_vertex = |row: &Row| {
        row.cells.len() <= 3 && row.cells.iter().any(|cell| labels.find(cell).is_some())
    };
    let Some(at) = rows
        .iter()
        .take_while(|row| !names_vertex(row) || row.cells.len() == 1)
        .take(24)
        .position(is_header)
    else {
        return Ok((Vec::new(), rows));
    };
    let data = rows.split_off(at + 1);
    Ok((rows.swap_remove(at).cells, data))
}

/// The vertex for which [`quoting::whole_line`] writes this line.
fn spelled_vertex(labels: &Labels, line: &str) -> Option<u32> {
    let inner = line
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    let label = inner.map_or_else(|| quoting::unescaped(line), Into::into);
    labels
        .find(&label)
        .filter(|_| quoting::whole_line(&label) == line)
}

/// Labels, one to a line or several with separators between.
pub fn vertices(source: &Source, labels: &Labels) -> Result<Vec<u32>, InputError> {
    let mut found = Vec::new();
    let content = lines(&source.text).filter(|(_, line)| {
        !line.is_empty() && (!line.starts_with(['#', '%']) || labels.find(line).is_some())
    });
    for (number, (at, line)) in content.enumerate() {
        let whole = line.trim_end_matches([',', ';']).trim_matches('"');
        if let Some(vertex) = spelled_vertex(labels, line)
            .or(labels.find(line))
            .or(labels.find(whole))
        {
            found.push(vertex);
        } else if number > 0 || !is_known_name(whole) || whole.len() < 2 {
            let separators: &[char] = if line.contains([',', ';', '\t']) {
                &[',', ';', '\t']
            } else {
                &[' ']
            };
            for label in line
                .split(separators)
                .map(|label| label.trim().trim_matches('"'))
                .filter(|label| !label.is_empty())
            {
                found.push(vertex(labels, at, label).map_err(|fault| source.locate(fault))?);
            }
        }
    }
    Ok(found)
}

/// Two labels to a line.
pub fn pairs(source: &Source, labels: &Labels) -> Result<Vec<Located<(u32, u32)>>, InputError> {
    let read = || {
        let is_header = |row: &Row| named_ends(&row.cells).is_some() || row.cells == ["s", "t"];
        let (header, rows) = split_header(&sheet_of(source), labels, is_header)?;
        let columns = named_ends(&header).unwrap_or((0, 1));
        let pair = |row: &Row| {
            let mut cells: Vec<&String> = row.cells.iter().collect();
            if cells.len() > 2 && cells[1] == "->" {
                cells.remove(1);
            }
            let ends = cells
                .get(columns.0)
                .zip(cells.get(columns.1))
                .filter(|_| !header.is_empty() || cells[2..].iter().all(|cell| is_number(cell)));
            let (first, second) = ends.ok_or_else(|| {
                Complaint::at(
                    row.at,
                    format!(
                        "expected two vertices, not {}",
                        quoted(&row.cells.join(" "))
                    ),
                )
            })?;
            Ok((
                row.at,
                (
                    vertex(labels, row.at, first)?,
                    vertex(labels, row.at, second)?,
                ),
            ))
        };
        rows.iter().map(pair).collect::<Parsed<_>>()
    };
    read().map_err(|fault| source.locate(fault))
}

/// An arc's ends, with the offset of its line, and its value.
pub type ArcValue = (Located<(u32, u32)>, f64);

/// Two labels and a number to a line.
pub fn arc_values(
    source: &Source,
    labels: &Labels,
    decimal: Option<Decimal>,
) -> Result<Vec<ArcValue>, InputError> {
    let read = || {
        let sheet = sheet_of(source);
        let (header, rows) = split_header(&sheet, labels, |row| named_ends(&row.cells).is_some())?;
        let (tail, head) = named_ends(&header).unwrap_or((0, 1));
        let value = (0..3)
            .find(|&column| column != tail && column != head)
            .unwrap_or(2);
        let from = rows.first().map_or(0, |row| row.at);
        let decimal = decimal.map_or_else(|| sheet.decimal(from, value..value + 1), Ok)?;
        let entry = |row: &Row| {
            if row.cells.len() != 3 || tail.max(head) > 2 {
                return Err(Complaint::at(
                    row.at,
                    format!(
                        "expected a tail, a head and a value, not {}",
                        quoted(&row.cells.join(" "))
                    ),
                ));
            }
            let ends = (
                vertex(labels, row.at, &row.cells[tail])?,
                vertex(labels, row.at, &row.cells[head])?,
            );
            Ok((
                (row.at, ends),
                number::weight(row.at, &row.cells[value], decimal)?,
            ))
        };
        rows.iter().map(entry).collect::<Parsed<_>>()
    };
    read().map_err(|fault| source.locate(fault))
}

/// A label and its weight to a line.
pub fn vertex_weights(
    source: &Source,
    labels: &Labels,
    decimal: Option<Decimal>,
) -> Result<Vec<(u32, f64)>, InputError> {
    let read = || {
        let sheet = sheet_of(source);
        let is_words =
            |row: &Row| row.cells.len() >= 2 && !row.cells.iter().any(|cell| is_number(cell));
        let (header, rows) = split_header(&sheet, labels, |row| {
            is_words(row)
                && row.cells.iter().filter(|cell| is_known_name(cell)).count() * 2
                    >= row.cells.len().min(4)
        })?;
        let called = |names: &[&str]| {
            header.iter().position(|cell| {
                names
                    .iter()
                    .any(|name| cell.to_lowercase().starts_with(name))
            })
        };
        let label_column = called(&["vertex", "node"]).or(called(&["id", "label", "name"]));
        let weight_column = called(&["weight"])
            .or(called(&["cost", "value"]))
            .unwrap_or(usize::from(label_column != Some(1)));
        let label_column = label_column.unwrap_or(usize::from(weight_column == 0));
        let from = rows.first().map_or(0, |row| row.at);
        let decimal =
            decimal.map_or_else(|| sheet.decimal(from, weight_column..weight_column + 1), Ok)?;
        let mut given = vec![None; labels.len()];
        let mut entry = |row: &Row| {
            let cells = row
                .cells
                .get(label_column)
                .zip(row.cells.get(weight_column))
                .filter(|_| row.cells.len() <= header.len().max(2));
            let (label, weight) = cells.ok_or_else(|| {
                Complaint::at(
                    row.at,
                    format!(
                        "expected a vertex and its weight, not {}",
                        quoted(&row.cells.join(" "))
                    ),
                )
            })?;
            let vertex = vertex(labels, row.at, label)?;
            let weight = number::weight(row.at, weight, decimal)?;
            match given[vertex as usize].replace(weight) {
                Some(earlier) if earlier != weight => Err(Complaint::at(
                    row.at,
                    format!(
                        "the vertex {} already has the weight {earlier}",
                        quoted(label)
                    ),
                )),
                _ => Ok((vertex, weight)),
            }
        };
        rows.iter().map(&mut entry).collect::<Parsed<_>>()
    };
    read().map_err(|fault| source.locate(fault))
}

/// The vertices along a cycle or a path, and its value.
pub type Walk = (Vec<u32>, f64);

/// One or more labels and then a number to a line.
pub fn walks(
    source: &Source,
    labels: &Labels,
    decimal: Option<Decimal>,
) -> Result<Vec<Located<Walk>>, InputError> {
    let read = || {
        let rows = sheet_of(source).first_rows(usize::MAX)?;
        let mut clues = DecimalClues::new(Decimal::Point);
        for row in &rows {
            if row
                .cells
                .last()
                .is_some_and(|value| clues.see(row.at, value))
            {
                break;
            }
        }
        let decimal = decimal.map_or_else(|| clues.verdict(), Ok)?;
        let walk = |row: &Row| {
            let [along @ .., value] = &row.cells[..] else {
                unreachable!("a row has a cell")
            };
            if along.is_empty() {
                return Err(Complaint::at(
                    row.at,
                    format!("expected vertices and then a value, not {}", quoted(value)),
                ));
            }
            let along = along
                .iter()
                .filter(|cell| *cell != "->" || labels.find(cell).is_some());
            let vertices = along
                .map(|label| vertex(labels, row.at, label))
                .collect::<Parsed<_>>()?;
            Ok((row.at, (vertices, number::weight(row.at, value, decimal)?)))
        };
        rows.iter().map(walk).collect::<Parsed<_>>()
    };
    read().map_err(|fault| source.locate(fault))
}
