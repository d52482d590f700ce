//! The files beside a graph: lists of vertices, pairs and vertex weights.
//!
//! Here the graph settles what is a header: it is a row that names no vertex.

use super::number::{self, Decimal, is_number};
use super::sheet::{Row, Sheet, is_known_name, named_ends};
use super::{Complaint, Format, InputError, Labels, Parsed, Source, lines, quoted};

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
    let named = source
        .extension
        .as_deref()
        .and_then(|extension| extension.parse().ok());
    Sheet::new(
        &source.text,
        named
            .filter(|format| [Format::Csv, Format::Tsv].contains(format))
            .unwrap_or(Format::EdgeList),
    )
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

/// Labels, one to a line or several with separators between.
pub fn vertices(source: &Source, labels: &Labels) -> Result<Vec<u32>, InputError> {
    let mut found = Vec::new();
    let content = lines(&source.text).filter(|(_, line)| {
        !line.is_empty() && (!line.starts_with(['#', '%']) || labels.find(line).is_some())
    });
    for (number, (at, line)) in content.enumerate() {
        let whole = line.trim_end_matches([',', ';']).trim_matches('"');
        if let Some(vertex) = labels.find(line).or(labels.find(whole)) {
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
            let cells: Vec<&String> = row.cells.iter().filter(|cell| *cell != "->").collect();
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
