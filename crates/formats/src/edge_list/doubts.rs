//! Holds the guesses about a table against what it has turned out to contain.

use rustc_hash::FxHashSet;
use taustar_model::digits::counted;

use crate::builder::Builder;
use crate::complaint::Remedy;
use crate::number::is_number;
use crate::sheet::{Layout, Row, Sheet, ask_for_ends};
use crate::weights::Owner;
use crate::{Complaint, Format, GraphFile, Parsed, quoted};

pub const SAMPLED_ROWS: usize = 2000;
const MOST_COMPARED_COLUMNS: usize = 40;
/// Times from 1990 to 2100, in seconds since 1970.
const TIMES: std::ops::Range<f64> = 6.3e8..4.1e9;
/// With fewer rows than this, a pattern in them may be chance.
const TELLING_ROWS: usize = 4;

/// Refuses a guess that the content contradicts, and warns of one that may change the answer.
pub fn raise(builder: &mut Builder, sheet: &Sheet, layout: &Layout) -> Parsed<()> {
    let mut rows = sheet.first_rows(SAMPLED_ROWS)?;
    rows.retain(|row| row.at >= layout.data_from);
    if rows.is_empty() {
        return Ok(());
    }
    if layout.ends_are_guessed {
        about_zeros(builder, layout, &rows)?;
        about_ends(builder, layout, &rows)?;
    }
    if sheet.separator.is_some() && builder.input.stored.is_none() {
        about_blanks(builder, sheet, layout)?;
    }
    if layout.data_from == 0 && builder.options.header.is_none() {
        about_counts(builder, &rows[0]);
    }
    if layout.header.is_none() && layout.ends_are_guessed && builder.options.format.is_none() {
        about_third_column(builder, layout, &rows);
        about_square(builder, &rows);
    }
    if builder.uses_weights_of(Owner::Arc)
        && builder.options.weight.is_none()
        && !builder.options.unweighted
    {
        about_weights(builder, layout, &rows);
    }
    Ok(())
}

fn column(rows: &[Row], column: usize) -> impl Iterator<Item = &str> + Clone {
    rows.iter()
        .filter_map(move |row| row.cells.get(column))
        .map(String::as_str)
        .filter(|cell| !cell.is_empty())
}

fn are_distinct<'a>(mut cells: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = FxHashSet::default();
    cells.all(|cell| seen.insert(cell))
}

fn has_a_path_of_two_arcs(graph: &GraphFile) -> bool {
    let mut is_tail = vec![false; graph.labels.len()];
    for &(tail, _) in &graph.arcs {
        is_tail[tail as usize] = true;
    }
    graph.arcs.iter().any(|arc| is_tail[arc.1 as usize])
}

fn about_ends(builder: &mut Builder, layout: &Layout, rows: &[Row]) -> Parsed<()> {
    let ends = format!(
        "{} and {}",
        layout.column(layout.tail),
        layout.column(layout.head)
    );
    let advice = ask_for_ends(layout.header.as_ref());
    if has_a_path_of_two_arcs(&builder.graph) {
        if layout.ends_have_rivals {
            builder.warn(format!(
                "the tails and heads are guessed to be in {ends}; {advice}"
            ));
        }
        return Ok(());
    }
    let sign = format!("no label is both a tail and a head in {ends}");
    match columns_that_share_labels(layout, rows) {
        Some((first, second)) if builder.options.format != Some(Format::EdgeList) => {
            let others = format!("{} and {}", layout.column(first), layout.column(second));
            let may_be_sif = layout.header.is_none() && (first, second) == (0, 2);
            let complaint = Complaint::at(
                rows[0].at,
                format!("{sign}, but {others} share labels; {advice}"),
            );
            return Err(complaint
                .or_try([layout.naming_ends(first, second)])
                .or_try(may_be_sif.then_some(Remedy::Format(Format::Sif))));
        }
        _ if layout.header.is_some() || rows.len() > 2 => {
            builder.warn(format!(
                "{sign}, so there is no cycle; if those are the wrong columns, {advice}, or pass --format"
            ));
        }
        _ => {}
    }
    Ok(())
}

/// The first two columns, other than the chosen ends, that could be the ends by their content.
fn columns_that_share_labels(layout: &Layout, rows: &[Row]) -> Option<(usize, usize)> {
    let width = rows
        .iter()
        .map(|row| row.cells.len())
        .max()?
        .min(MOST_COMPARED_COLUMNS);
    let cells: Vec<FxHashSet<&str>> = (0..width).map(|at| column(rows, at).collect()).collect();
    let is_text = |at: usize| {
        cells
            .get(at)
            .is_some_and(|cells| cells.iter().any(|cell| !is_number(cell)))
    };
    // Among numbers alone, a weight may well equal a label.
    let is_telling = |first: usize| {
        layout.header.is_some() || is_text(first) || is_text(layout.head) != is_text(layout.tail)
    };
    let mut pairs =
        (0..width).flat_map(|first| (first + 1..width).map(move |second| (first, second)));
    pairs.find(|&(first, second)| {
        let has_weights =
            layout.has_named_weight() && [Some(first), Some(second)].contains(&layout.weight);
        let are_chosen = (first, second) == (layout.tail, layout.head);
        is_telling(first)
            && !has_weights
            && !are_chosen
            && !cells[first].is_disjoint(&cells[second])
    })
}

/// Where a complaint casts doubt on guessed ends, proposes those that the content suggests.
pub fn with_other_ends(complaint: Complaint, sheet: &Sheet, layout: &Layout) -> Complaint {
    if !layout.ends_are_guessed || complaint.remedies.is_empty() {
        return complaint;
    }
    let rows = sheet.first_rows(SAMPLED_ROWS).unwrap_or_default();
    let tails: FxHashSet<&str> = column(&rows, layout.tail).collect();
    let joins_up = column(&rows, layout.head).any(|head| tails.contains(head));
    let is_regular = rows
        .iter()
        .all(|row| row.cells.len() == rows[0].cells.len());
    let others = columns_that_share_labels(layout, &rows).filter(|_| !joins_up && is_regular);
    complaint.or_try(others.map(|(tail, head)| layout.naming_ends(tail, head)))
}

/// A matrix that is not square, read as arcs, gives many rows and hardly any vertices.
fn about_zeros(builder: &Builder, layout: &Layout, rows: &[Row]) -> Parsed<()> {
    let cells = || {
        rows.iter()
            .flat_map(|row| row.cells.iter().skip(layout.head))
    };
    let zeros = cells().filter(|cell| cell.parse() == Ok(0.0)).count();
    let is_binary = cells().all(|cell| [Ok(0.0), Ok(1.0)].contains(&cell.parse()));
    let has_zero_for_head = column(rows, layout.head).any(|cell| cell.parse() == Ok(0.0));
    let is_wide =
        rows.len() >= TELLING_ROWS - 1 && rows.iter().all(|row| row.cells.len() >= layout.head + 3);
    let is_like_a_matrix = is_wide
        && has_zero_for_head
        && (is_binary || 2 * zeros >= cells().count() && cells().all(|cell| is_number(cell)));
    if !is_like_a_matrix || builder.options.format.is_some() {
        return Ok(());
    }
    let cause = format!(
        "its cells are mostly 0 or 1, as those of a matrix are, but its rows and columns do not match; as arcs, {} would make {}",
        counted(builder.graph.arcs.len(), "row"),
        counted(builder.graph.labels.len(), "vertex")
    );
    Err(Complaint::of_file(cause).or_try([Remedy::Format(Format::AdjacencyMatrix)]))
}

/// pandas does not quote the label ` b`. A slip of the hand would not be both a tail and a head, beside a `b` that is too.
fn about_blanks(builder: &mut Builder, sheet: &Sheet, layout: &Layout) -> Parsed<()> {
    let rows = sheet.untrimmed().first_rows(SAMPLED_ROWS)?;
    let [tails, heads] =
        [layout.tail, layout.head].map(|end| column(&rows, end).collect::<FxHashSet<_>>());
    let is_both = |label: &str| tails.contains(label) && heads.contains(label);
    let is_merged = |label: &&str| {
        label.trim() != *label
            && is_both(label)
            && is_both(label.trim())
            && builder.graph.labels.find(label).is_none()
    };
    if let Some(label) = column(&rows, layout.tail).find(is_merged) {
        builder.warn(format!(
            "{} and {} are read as one vertex; a label keeps its blanks between quotation marks",
            quoted(label),
            quoted(label.trim())
        ));
    }
    Ok(())
}

/// `n m` and `n n m` stand above many lists of m arcs.
fn about_counts(builder: &mut Builder, first: &Row) {
    let graph = &builder.graph;
    let later = builder.graph.arcs.len().saturating_sub(1);
    let counts: Vec<usize> = first
        .cells
        .iter()
        .map_while(|cell| cell.parse().ok())
        .collect();
    let vertices = match counts[..] {
        [rows, columns, arcs] if rows == columns && arcs == later => rows,
        [vertices, arcs] | [vertices, arcs, 0] if arcs == later => vertices,
        [arcs, vertices] if arcs == later => vertices,
        _ => return,
    };
    // The two counts may be among the labels. A single later row would fit any first row that ends in 1.
    if later > 1
        && graph.labels.len() <= vertices + 2
        && graph.arcs[1..]
            .iter()
            .flat_map(|&(tail, head)| [tail, head])
            .collect::<FxHashSet<_>>()
            .len()
            <= vertices
    {
        let row = quoted(&first.cells.join(" "));
        builder.warn(format!("the first line, {row}, is read as an arc, but may count the vertices and arcs; pass --header to skip it, or --no-header"));
    }
}

/// It may hold more heads, and not weights.
fn about_third_column(builder: &mut Builder, layout: &Layout, rows: &[Row]) {
    let third = layout.head + 1;
    let is_label = |cell: &str| builder.graph.labels.find(cell).is_some();
    let is_list = column(rows, third).next().is_some()
        && column(rows, layout.head).all(|cell| cell != "->")
        && column(rows, third).all(is_label)
        && are_distinct(column(rows, layout.tail))
        && rows
            .iter()
            .all(|row| are_distinct(row.cells.iter().map(String::as_str)));
    if is_list && (rows.len() >= TELLING_ROWS || rows.iter().any(|row| row.cells.len() == third)) {
        builder.warn("each tail has one line, and the third field is always a vertex; for an adjacency list, pass --format adjacency-list");
    }
}

/// Labels are seldom fractions.
fn about_square(builder: &mut Builder, rows: &[Row]) {
    let is_row_of_square =
        |row: &Row| row.cells.len() == rows.len() && row.cells.iter().all(|cell| is_number(cell));
    let is_fraction = |cell: &String| cell.parse().is_ok_and(|number: f64| number.fract() != 0.0);
    if rows.iter().all(is_row_of_square)
        && rows
            .iter()
            .flat_map(|row| row.cells.iter().take(2))
            .any(is_fraction)
    {
        builder.warn("the table is square, and its labels are fractions; for a matrix, pass --format adjacency-matrix");
    }
}

fn about_weights(builder: &mut Builder, layout: &Layout, rows: &[Row]) {
    let Some(weight) = layout.weight else {
        if let Some(&candidate) = layout.weight_candidates.first() {
            builder.warn(format!(
                "every arc weighs 1, though {} holds numbers; pass --weight or --unweighted",
                layout.column(candidate)
            ));
        }
        return;
    };
    let is_time = |cell: &str| {
        let number: f64 = cell.parse().unwrap_or(0.0);
        let is_date = cell.len() == 8
            && (19_000_000.0..21_000_000.0).contains(&number)
            && number % 10_000.0 <= 1231.0
            && number % 100.0 <= 31.0;
        is_date
            || [1.0, 1e3, 1e6, 1e9]
                .iter()
                .any(|unit| TIMES.contains(&(number / unit)))
    };
    let mut values = column(rows, weight).peekable();
    let source = layout.column(weight);
    if !layout.has_named_weight() && values.peek().is_some() && values.all(is_time) {
        builder.warn(format!("{source} is read as weights, but looks like times; pass --unweighted if it holds times, or else --weight {}", weight + 1));
    } else if !layout.weight_candidates.is_empty() {
        builder.warn(format!(
            "{source} is guessed to hold the weights; pass --weight or --unweighted"
        ));
    }
}
