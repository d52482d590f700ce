//! Edge lists (SNAP, KONECT, NetworkX), CSV and TSV: a row for each arc.

mod comments;
mod doubts;

use super::builder::Builder;
use super::number::{Decimal, is_number};
use super::sheet::{GO_ON, Layout, Sheet, ask_for_ends};
use super::weights::Owner;
use super::{Complaint, Parsed, lines, quoted};

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let konect = read_banner(builder)?;
    let sheet = Sheet::new(builder.text, builder.format);
    let layout = Layout::of(&sheet, builder.options)?;
    refuse_small_matrix(&sheet, builder)?;
    describe(builder, &sheet, &layout);
    let weight = layout.weight.filter(|_| !builder.options.unweighted);
    let decimal = match (builder.options.decimal, weight) {
        (None, Some(column)) => match sheet.decimal(layout.data_from, column..column + 1) {
            Err(_) if !builder.uses_weights_of(Owner::Arc) => Decimal::Point,
            found => found?,
        },
        (decimal, _) => decimal.unwrap_or(Decimal::Point),
    };
    let source = weight.map_or(String::new(), |column| layout.column(column));
    let kind_column = layout
        .header
        .iter()
        .flatten()
        .position(|name| name.eq_ignore_ascii_case("type"));
    let mut shape = Shape {
        header: layout.header.as_ref().map(Vec::len),
        first: None,
        free: konect || layout.tail > 0 || layout.head > 1,
    };
    let is_separated = sheet.separator.is_some();
    let comments = comments::find(builder, &sheet, &layout)?;
    // Without a header, only its numbers show that a column holds weights and not heads.
    let must_be_numbers = layout.header.is_none() && builder.options.weight.is_none();
    sheet.visit(|at, cells| {
        if at < layout.data_from || comments.binary_search(&at).is_ok() {
            return GO_ON;
        }
        let rearranged: Vec<&str>;
        let cells = match cells {
            [tail, "->", rest @ ..] => {
                rearranged = [&[*tail], rest].concat();
                &rearranged
            }
            [only]
                if sheet.separator == Some(b'\t')
                    && layout.header.is_none()
                    && only.split(' ').all(is_number) =>
            {
                rearranged = only.split(' ').collect();
                &rearranged
            }
            _ => cells,
        };
        let dictionary = cells
            .iter()
            .skip(2)
            .position(|cell| cell.starts_with('{'))
            .map(|at| at + 2);
        let (cells, dictionary) = cells.split_at(
            dictionary
                .filter(|_| layout.header.is_none())
                .unwrap_or(cells.len()),
        );
        let label = |column: usize| cells.get(column).filter(|label| !label.is_empty());
        let (Some(tail), Some(head)) = (label(layout.tail), label(layout.head)) else {
            let is_count = shape.first.is_none() && cells.iter().all(|cell| is_number(cell));
            let advice = if is_count {
                "; if it is a count, pass --header to skip it"
            } else {
                ""
            };
            return Err(Complaint::at(
                at,
                format!(
                    "an arc needs a tail and a head, but the line is {}{advice}",
                    quoted(&cells.join(" "))
                ),
            ));
        };
        shape.confirm(at, cells)?;
        if is_separated && (tail.contains('\n') || head.contains('\n')) {
            return Err(Complaint::at(
                at,
                "a label runs over several lines; is a quotation mark missing?",
            ));
        }
        if is_separated && layout.header.as_ref().is_some_and(|names| names == cells) {
            return Err(Complaint::at(at, "the header is repeated here"));
        }
        let directed = kind_column
            .and_then(label)
            .is_none_or(|kind| !kind.eq_ignore_ascii_case("undirected"));
        let arc = builder.link_labels(at, tail, head, directed)?;
        if let Some(text) = weight.and_then(label) {
            if must_be_numbers
                && text
                    .parse::<f64>()
                    .map_or_else(|_| !is_number(text), f64::is_nan)
            {
                return Err(no_weight(at, text));
            }
            builder.arc_weight(at, arc, text, decimal, &source);
        }
        if !dictionary.is_empty() {
            read_dictionary(builder, at, arc, &dictionary.join(","))?;
        }
        GO_ON
    })?;
    builder.resolve_numbers();
    doubts::raise(builder, &sheet, &layout)
}

fn no_weight(at: usize, text: &str) -> Complaint {
    let cause = format!(
        "the third field, {}, is not a number. If it is a head, pass --format sif or --format adjacency-list; if the arcs have no weights, --unweighted; if the ends are in other columns, {}",
        quoted(text),
        ask_for_ends(None)
    );
    Complaint::at(at, cause)
}

/// Heeds what SNAP and KONECT say in their first comments. Returns whether it is KONECT's.
fn read_banner(builder: &mut Builder) -> Parsed<bool> {
    let mut konect = false;
    for (at, line) in lines(builder.text)
        .take_while(|(_, line)| line.starts_with(['#', '%']))
        .take(5)
    {
        let words: Vec<String> = line[1..]
            .split_whitespace()
            .take(2)
            .map(str::to_lowercase)
            .collect();
        match (
            &line[..1],
            words
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>()
                .as_slice(),
        ) {
            ("%", ["sym", ..]) | ("#", ["undirected", "graph" | "graph:"]) => {
                builder.allow_undirected(at)?
            }
            ("%", ["bip", ..]) => {
                return Err(Complaint::at(
                    at,
                    "the graph is bipartite, and its two columns number different vertices",
                ));
            }
            _ => {}
        }
        konect |= line.starts_with('%') && words.first().is_some_and(|word| word.ends_with("sym"));
    }
    Ok(konect)
}

/// Three rows of three numbers, with zeros on the diagonal or only zeros and ones, are an adjacency matrix as soon as three weighted arcs.
fn refuse_small_matrix(sheet: &Sheet, builder: &Builder) -> Parsed<()> {
    let rows = sheet.first_rows(4)?;
    let fits = |(at, row): (usize, &super::sheet::Row)| {
        row.cells.len() == 3
            && row.cells[at].parse() == Ok(0.0)
            && row.cells.iter().all(|cell| is_number(cell))
    };
    let is_binary = |row: &super::sheet::Row| {
        row.cells.len() == 3
            && row
                .cells
                .iter()
                .all(|cell| [Ok(0.0), Ok(1.0)].contains(&cell.parse()))
    };
    if builder.options.format.is_none()
        && builder.options.source.is_none()
        && rows.len() == 3
        && (rows.iter().enumerate().all(fits) || rows.iter().all(is_binary))
    {
        return Err(Complaint::at(
            rows[0].at,
            "this may be a matrix or three arcs; pass --format adjacency-matrix or --format edge-list",
        ));
    }
    Ok(())
}

fn describe(builder: &mut Builder, sheet: &Sheet, layout: &Layout) {
    if let Some(separator) = sheet
        .separator
        .filter(|&separator| separator != b',' && separator != b'\t')
    {
        builder.note(format!("separated by '{}'", separator as char));
    }
    if layout.skipped_titles > 0 {
        builder.note(format!(
            "{} row(s) above the header skipped",
            layout.skipped_titles
        ));
    }
    if let Some(names) = &layout.header {
        builder.note(format!(
            "arcs from column {} to column {}",
            quoted(&names[layout.tail]),
            quoted(&names[layout.head])
        ));
        if layout.weight.is_none() && names.len() > 2 && !builder.options.unweighted {
            builder.note("no column taken for weights (see --weight)");
        }
    }
}

/// Rows of changing width are a sign of an adjacency list, or of a separator inside a cell.
struct Shape {
    header: Option<usize>,
    first: Option<usize>,
    /// Whether any number of columns may follow the weight.
    free: bool,
}

impl Shape {
    #[inline]
    fn confirm(&mut self, at: usize, cells: &[&str]) -> Parsed<()> {
        let width = cells.len();
        let first = *self.first.get_or_insert(cells.len());
        let cause = match self.header {
            Some(named) if width > named => {
                format!(
                    "the row has {width} cells, but the header has {named}; quote a cell that holds the separator"
                )
            }
            None if !self.free && width != first && width.max(first) > 3 => {
                format!(
                    "the line has {width} fields, but the first has {first}; for an adjacency list, pass --format adjacency-list"
                )
            }
            _ => return Ok(()),
        };
        Err(Complaint::at(at, cause))
    }
}

/// Offers the entries of NetworkX's `{'weight': 3, …}` as attributes.
fn read_dictionary(builder: &mut Builder, at: usize, arc: u32, dictionary: &str) -> Parsed<()> {
    let body = dictionary[1..]
        .strip_suffix('}')
        .ok_or_else(|| Complaint::at(at, "the attribute dictionary is not closed"))?;
    let mut depth = 0i64;
    let mut quote = None;
    let ends_entry = |letter: char| {
        match (quote, letter) {
            (Some(open), _) if open == letter => quote = None,
            (None, '\'' | '"') => quote = Some(letter),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        letter == ',' && depth == 0 && quote.is_none()
    };
    for (name, value) in body
        .split(ends_entry)
        .filter_map(|entry| entry.split_once(':'))
    {
        // NumPy prints its numbers as np.float64(3.0).
        let value = value
            .trim()
            .strip_prefix("np.")
            .and_then(|call| call.split(['(', ')']).nth(1))
            .unwrap_or(value);
        builder.attribute(
            at,
            Owner::Arc,
            arc,
            name.trim().trim_matches(['\'', '"']),
            value.trim().trim_matches(['\'', '"']),
        );
    }
    Ok(())
}
