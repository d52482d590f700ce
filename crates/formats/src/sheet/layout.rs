//! Where a table of arcs keeps its tails, heads and weights, and how sure that is.

use super::header::find_header;
use super::names::{hinted_ends, is_among, is_no_weight, is_position, named_ends};
use super::{Row, Sheet};
use crate::complaint::Remedy;
use crate::number::is_number;
use crate::weights::ARC_WEIGHT_NAMES;
use crate::{Complaint, Parsed, ReadOptions, quoted};

/// A header may stand under this many rows of title.
const SEARCHED_ROWS: usize = 24;

#[derive(Debug, Default)]
pub struct Layout {
    /// The offset of the first row of data.
    pub data_from: usize,
    pub header: Option<Vec<String>>,
    pub skipped_titles: usize,
    pub tail: usize,
    pub head: usize,
    /// Whether the ends are just the first two columns, with no name or flag to say so.
    pub ends_are_guessed: bool,
    /// Whether another column holds the same kind of thing as the guessed ends.
    pub ends_have_rivals: bool,
    pub weight: Option<usize>,
    /// Where no column has a weight's name, those that could hold weights. If there is only one, it is taken.
    pub weight_candidates: Vec<usize>,
    /// The column that names the arcs.
    pub label: Option<usize>,
}

impl Layout {
    pub fn of(sheet: &Sheet, options: &ReadOptions) -> Parsed<Self> {
        let mut rows = sheet.first_rows(SEARCHED_ROWS)?;
        split_typed_header(&mut rows, options);
        let wanted = [&options.source, &options.target]
            .map(|end| end.as_deref().filter(|end| end.parse::<usize>().is_err()));
        let has_wanted = |row: &Row| {
            wanted
                .iter()
                .flatten()
                .all(|name| place_of(name, &row.cells).is_some())
        };
        let header = match wanted {
            _ if options.header == Some(false) => None,
            [None, None] => find_header(sheet, &rows, options)?,
            _ => Some(rows.iter().position(has_wanted).unwrap_or(0)).filter(|_| !rows.is_empty()),
        };
        let mut layout = match header {
            None => Self::without_names(&rows, options)?,
            // A line of counts names no columns, and nor do pandas's 0, 1, 2.
            Some(at)
                if wanted == [None, None] && rows[at].cells.iter().all(|cell| is_number(cell)) =>
            {
                Self {
                    data_from: rows[at].at + 1,
                    ..Self::without_names(&rows[at + 1..], options)?
                }
            }
            Some(at) => {
                let (above, data) = rows.split_at_mut(at + 1);
                leave_index_unnamed(&mut above[at], data);
                Self {
                    skipped_titles: at,
                    ..Self::with_names(&above[at], data, options)?
                }
            }
        };
        let names = |at: usize| {
            if layout.header.is_some() {
                rows[at].clone()
            } else {
                unnamed_columns(&rows)
            }
        };
        // A label that is no column may be an attribute of the vertices.
        if let Some(name) = &options.label
            && (layout.header.is_some() || name.parse::<usize>().is_ok())
        {
            layout.label = Some(column_called(
                name,
                &names(header.unwrap_or(0)),
                " for --label",
            )?);
            layout
                .weight_candidates
                .retain(|&column| Some(column) != layout.label);
            layout.weight = layout.weight.filter(|&column| Some(column) != layout.label);
        }
        Ok(layout)
    }

    /// For a table that is known to have no header.
    pub fn bare(sheet: &Sheet, options: &ReadOptions) -> Parsed<Self> {
        Self::without_names(&sheet.first_rows(SEARCHED_ROWS)?, options)
    }

    fn without_names(rows: &[Row], options: &ReadOptions) -> Parsed<Self> {
        let margin = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
        let first = rows.iter().map(margin).min().unwrap_or(0);
        let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let given = given_ends(&unnamed_columns(rows), options)?;
        let (tail, head) = given.unwrap_or((first, first + 1));
        let weight = match options.weight.as_deref().map(str::parse::<usize>) {
            Some(number) => number.ok().and_then(|number| number.checked_sub(1)),
            None => Some(first + 2).filter(|_| tail.max(head) == first + 1),
        };
        let others = (first..width)
            .filter(|&column| column != tail && column != head && holds_numbers(rows, column));
        let weight_candidates = others
            .filter(|_| weight.is_none() && options.weight.is_none())
            .collect();
        Ok(Self {
            tail,
            head,
            weight,
            weight_candidates,
            ends_are_guessed: given.is_none(),
            ..Self::default()
        })
    }

    fn with_names(header: &Row, data: &[Row], options: &ReadOptions) -> Parsed<Self> {
        let names = &header.cells;
        let wanted_weight = options
            .weight
            .as_ref()
            .map(|name| column_called(name, header, " of weights"))
            .transpose()?;
        let is_weight = |column: usize| {
            is_among(ARC_WEIGHT_NAMES, &names[column]) || wanted_weight == Some(column)
        };
        let unnamed: Vec<usize> = (0..names.len())
            .filter(|&column| !names[column].is_empty() && !is_weight(column))
            .collect();
        // `citing, cited, from_journal, to_journal` has its arcs in the first two columns.
        let hinted = hinted_ends(names).filter(|&(tail, head)| match unnamed[..] {
            [first, second, ..] => {
                [tail.min(head), tail.max(head)] == [first, second]
                    || !share_cells(data, first, second)
            }
            _ => false,
        });
        let sure = given_ends(header, options)?
            .or(named_ends(names))
            .or(hinted);
        let (tail, head) = match (sure, &unnamed[..]) {
            (Some(ends), _) => ends,
            (None, &[tail, head]) => (tail, head),
            (None, &[tail, head, ..])
                if !is_position(&names[tail]) && !is_position(&names[head]) =>
            {
                (tail, head)
            }
            _ => {
                let cause = format!(
                    "the header does not say which columns hold the tails and the heads; {}",
                    ask_for_ends(Some(names))
                );
                let pairs = unnamed
                    .iter()
                    .flat_map(|&first| unnamed.iter().map(move |&second| (first, second)));
                let mut pairs = pairs
                    .filter(|&(first, second)| first < second && share_cells(data, first, second));
                let remedy = pairs.next().map(|(tail, head)| Remedy::Ends {
                    source: names[tail].clone(),
                    target: names[head].clone(),
                });
                return Err(Complaint::at(header.at, cause).or_try(remedy));
            }
        };
        let others = || {
            (0..names.len())
                .filter(|&column| column != tail && column != head && !names[column].is_empty())
        };
        let called = |name: &&str| {
            others().find(|&column| {
                names[column]
                    .split(['(', '['])
                    .next()
                    .is_some_and(|plain| is_among(&[name], plain))
            })
        };
        let named_weight = wanted_weight.or_else(|| ARC_WEIGHT_NAMES.iter().find_map(called));
        let could_weigh = |&column: &usize| {
            named_weight.is_none() && !is_no_weight(&names[column]) && holds_numbers(data, column)
        };
        let weight_candidates: Vec<usize> = others().filter(could_weigh).collect();
        let is_rival = |&column: &usize| {
            !is_position(&names[column]) && holds_numbers(data, column) == holds_numbers(data, head)
        };
        Ok(Self {
            data_from: header.at + 1,
            header: Some(names.clone()),
            skipped_titles: 0,
            tail,
            head,
            ends_are_guessed: sure.is_none(),
            ends_have_rivals: sure.is_none() && unnamed[2..].iter().any(is_rival),
            weight: named_weight.or(weight_candidates
                .first()
                .copied()
                .filter(|_| weight_candidates.len() == 1)),
            weight_candidates,
            label: None,
        })
    }

    /// Gephi's column that says whether a row is directed.
    pub fn kind_column(&self) -> Option<usize> {
        self.header
            .as_ref()?
            .iter()
            .position(|name| name.eq_ignore_ascii_case("type"))
    }

    pub fn has_named_weight(&self) -> bool {
        self.header.is_some() && self.weight.is_some() && self.weight_candidates.is_empty()
    }

    /// The flags that name these columns as the ends.
    pub fn naming_ends(&self, tail: usize, head: usize) -> Remedy {
        let name = |column: usize| {
            let name = self.header.as_ref().and_then(|names| names.get(column));
            name.filter(|name| !name.is_empty())
                .cloned()
                .unwrap_or_else(|| (column + 1).to_string())
        };
        Remedy::Ends {
            source: name(tail),
            target: name(head),
        }
    }

    /// A column in words.
    pub fn column(&self, column: usize) -> String {
        let name = self.header.as_ref().and_then(|names| names.get(column));
        name.map_or(format!("column {}", column + 1), |name| {
            format!("column {}", quoted(name))
        })
    }
}

/// The advice for a table whose ends are in doubt.
pub fn ask_for_ends(names: Option<&Vec<String>>) -> String {
    match names {
        Some(names) => format!(
            "name them with --source and --target, from {}",
            listed(names)
        ),
        None => "name them with --source and --target, counting from 1".into(),
    }
}

fn listed(names: &[String]) -> String {
    names
        .iter()
        .filter(|name| !name.is_empty())
        .take(30)
        .map(|name| quoted(name))
        .collect::<Vec<_>>()
        .join(", ")
}

fn unnamed_columns(rows: &[Row]) -> Row {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    Row {
        at: rows.first().map_or(0, |row| row.at),
        cells: vec![String::new(); width],
    }
}

/// R writes no cell above its rows' numbers, and pandas names them `Unnamed: 0` once it has read them back.
fn leave_index_unnamed(header: &mut Row, data: &[Row]) {
    let is_numbered = |(row, number): (&Row, usize)| {
        row.cells.len() == header.cells.len() + 1 && row.cells[0].parse() == Ok(number)
    };
    if data.len() > 1 && data.iter().zip(1..).all(is_numbered) {
        header.cells.insert(0, String::new());
    }
    for name in header
        .cells
        .iter_mut()
        .filter(|name| name.starts_with("Unnamed: 0"))
    {
        name.clear();
    }
}

fn share_cells(rows: &[Row], first: usize, second: usize) -> bool {
    let column = |at: usize| {
        rows.iter()
            .filter_map(move |row| row.cells.get(at))
            .filter(|cell| !cell.is_empty())
    };
    column(first).any(|cell| column(second).any(|other| other == cell))
}

fn holds_numbers(rows: &[Row], column: usize) -> bool {
    rows.iter()
        .any(|row| row.cells.get(column).is_some_and(|cell| is_number(cell)))
}

fn place_of(name: &str, names: &[String]) -> Option<usize> {
    let name = name.trim();
    names.iter().position(|own| own == name).or_else(|| {
        names
            .iter()
            .position(|own| own.to_lowercase() == name.to_lowercase())
    })
}

/// By its name, or else by its number from 1.
fn column_called(name: &str, header: &Row, purpose: &str) -> Parsed<usize> {
    let by_number = name
        .parse()
        .ok()
        .and_then(|number: usize| number.checked_sub(1))
        .filter(|&column| column < header.cells.len());
    place_of(name, &header.cells)
        .filter(|_| !name.is_empty())
        .or(by_number)
        .ok_or_else(|| {
            let valid = Some(listed(&header.cells))
                .filter(|names| !names.is_empty())
                .unwrap_or(format!("1 to {}", header.cells.len()));
            Complaint::at(
                header.at,
                format!(
                    "there is no column {}{purpose}; the columns are {valid}",
                    quoted(name)
                ),
            )
        })
}

fn given_ends(header: &Row, options: &ReadOptions) -> Parsed<Option<(usize, usize)>> {
    let Some((source, target)) = options.source.as_ref().zip(options.target.as_ref()) else {
        return Ok(None);
    };
    let ends = (
        column_called(source, header, "")?,
        column_called(target, header, "")?,
    );
    if ends.0 == ends.1 {
        Err(Complaint::at(
            header.at,
            "--source and --target name the same column",
        ))
    } else {
        Ok(Some(ends))
    }
}

/// A header that was typed in by hand may have blanks, above rows with another separator.
fn split_typed_header(rows: &mut [Row], options: &ReadOptions) {
    let [top, below, ..] = rows else { return };
    let words: Vec<String> = top
        .cells
        .iter()
        .flat_map(|cell| cell.split_whitespace())
        .map(String::from)
        .collect();
    let is_named = named_ends(&words).is_some()
        || options
            .source
            .as_ref()
            .is_some_and(|name| place_of(name, &words).is_some());
    let heads_numbers = below.cells.iter().any(|cell| is_number(cell))
        && words.len() > 2
        && !words.iter().any(|word| is_number(word));
    if top.cells.len() == 1
        && words.len() == below.cells.len()
        && (is_named || heads_numbers || options.header == Some(true))
    {
        top.cells = words;
    }
}
