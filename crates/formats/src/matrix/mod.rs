//! Adjacency matrices, from those of NumPy, pandas and R to design-structure matrices that people fill in.
//! An entry that is a mark, or a number other than 0, is an arc from its row to its column.

mod cell;
mod layout;
mod margins;

use taustar_model::digits::counted;

use self::cell::Cell;
use self::layout::Layout;
use self::margins::{Margins, is_counting};
use crate::builder::Builder;
use crate::fit::{Fit, Input};
use crate::number::Decimal;
use crate::sheet::{GO_ON, Sheet};
use crate::{Complaint, Labels, Parsed, quoted};

/// What a last row and column of sums may be called, in lower case.
const TOTALS: [&str; 5] = ["total", "totals", "grand total", "sum", "all"];
/// Sums that were printed have lost some digits.
const SUM_TOLERANCE: f64 = 1e-6;

struct Entry {
    at: usize,
    tail: u32,
    head: u32,
    /// Nothing for a mark.
    value: Option<f64>,
    text: std::borrow::Cow<'static, str>,
}

pub fn fit(input: &Input) -> Option<Fit> {
    let layout = layout::find(&Sheet::new(input), input.options)?;
    let shape = format!(
        "it has {} × {} entries",
        layout.rows.len(),
        layout.columns.len()
    );
    let margins = match layout.margins {
        Margins::Same | Margins::Permuted => ", with the same names on both margins",
        Margins::Overlapping => ", with names that both margins share",
        Margins::Counted => ", with named rows and counted columns",
        Margins::Single | Margins::Unrelated if layout.has_names => ", and a margin of names",
        Margins::Single | Margins::Unrelated => "",
    };
    Fit::some(layout.strength, shape + margins)
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let sheet = Sheet::new(&builder.input);
    let Some(layout) = layout::find(&sheet, builder.options) else {
        return Err(why_none_is_found(&sheet)?);
    };
    let mut labels = Labels::new(layout.rows.len() + 1);
    for name in layout.rows.iter().chain(&layout.columns) {
        labels.intern(name);
    }
    builder.graph.labels = labels;
    describe(builder, &layout);
    let columns = layout.side..usize::MAX;
    let decimal = match builder.options.decimal {
        Some(decimal) => decimal,
        None => sheet.decimal(*layout.offsets.start(), columns)?,
    };
    let mut entries = entries(builder, &sheet, &layout, decimal)?;
    drop_totals(builder, &layout, &mut entries);
    drop_filled_diagonal(builder, &layout, &mut entries);
    if is_skew_symmetric(&entries) {
        entries.retain(|entry| entry.value > Some(0.0));
        builder.warn("each entry is minus its mirror image, so they are taken for margins: only the positive ones are arcs");
    }
    for entry in entries {
        let arc = builder.arc(entry.at, entry.tail, entry.head)?;
        if entry.value.is_some() {
            builder.arc_weight(entry.at, arc, &entry.text, decimal, "the entries");
        }
    }
    Ok(())
}

fn why_none_is_found(sheet: &Sheet) -> Parsed<Complaint> {
    let mut rows = 0;
    let mut columns = 0;
    let mut first_word = None;
    sheet.visit(|at, cells| {
        if rows > 0 && first_word.is_none() {
            let word = cells
                .iter()
                .skip(1)
                .find(|cell| Cell::of(cell) == Cell::Word);
            first_word = word.map(|word| bad_entry(at, word));
        }
        rows += 1;
        columns = columns.max(cells.len());
        GO_ON
    })?;
    let shape = format!(
        "the matrix is not square, or a row is cut short or named twice: the table has {} and {}",
        counted(rows, "row"),
        counted(columns, "column")
    );
    Ok(first_word.unwrap_or(Complaint::of_file(shape)))
}

fn bad_entry(at: usize, text: &str) -> Complaint {
    Complaint::at(
        at,
        format!(
            "the entry {} is not a number, or a mark such as x",
            quoted(text)
        ),
    )
}

fn describe(builder: &mut Builder, layout: &Layout) {
    if layout.has_names {
        builder.note(if builder.options.transpose {
            "arcs from column to row"
        } else {
            "arcs from row to column (see --transpose)"
        });
    }
    if layout.skipped > 0 {
        builder.note(format!(
            "{} of titles or notes skipped",
            counted(layout.skipped, "row")
        ));
    }
    if layout.has_remarks {
        builder.note("the columns after the square skipped");
    }
    match layout.margins {
        Margins::Unrelated => builder.warn(
            "the columns are not named as the rows are, and are taken to be in the rows' order",
        ),
        Margins::Overlapping => {
            builder.warn("some names are on one margin only; rows and columns are matched by name")
        }
        _ => {}
    }
}

fn entries(
    builder: &mut Builder,
    sheet: &Sheet,
    layout: &Layout,
    decimal: Decimal,
) -> Parsed<Vec<Entry>> {
    let heads: Vec<u32> = layout
        .columns
        .iter()
        .map(|name| builder.vertex(name))
        .collect();
    let mut entries = Vec::new();
    // The rows' names were the first to get ids.
    let mut tail = 0;
    sheet.visit(|at, cells| {
        if !layout.offsets.contains(&at) {
            return GO_ON;
        }
        for (&text, &head) in cells.iter().skip(layout.side).zip(&heads) {
            let value = match Cell::of(text) {
                Cell::Blank | Cell::Zero => continue,
                Cell::Word if tail == head => continue,
                Cell::Word => return Err(bad_entry(at, text)),
                Cell::Mark => None,
                Cell::One | Cell::Number => Some(
                    decimal
                        .parse(text.trim())
                        .ok_or_else(|| bad_entry(at, text))?,
                ),
            };
            if value != Some(0.0) {
                // Most entries are this, and need no memory of their own.
                let text = if text == "1" {
                    "1".into()
                } else {
                    text.trim().to_string().into()
                };
                entries.push(Entry {
                    at,
                    tail,
                    head,
                    value,
                    text,
                });
            }
        }
        builder.confirm_room(at, entries.len())?;
        tail += 1;
        GO_ON
    })?;
    Ok(entries)
}

/// A last row or column that is named as a total, and holds the sums, is no vertex.
fn drop_totals(builder: &mut Builder, layout: &Layout, entries: &mut Vec<Entry>) {
    let labels = &builder.graph.labels;
    let is_total = |name: &&String| TOTALS.contains(&name.to_lowercase().as_str());
    let last_names = [layout.rows.last(), layout.columns.last()];
    let Some(total) = last_names
        .into_iter()
        .flatten()
        .find(is_total)
        .and_then(|name| labels.find(name))
    else {
        return;
    };
    // For each row and each column: its entries' sum, less the stated one.
    let mut row_excess = vec![0.0; labels.len()];
    let mut column_excess = row_excess.clone();
    let mut largest: f64 = 0.0;
    for entry in entries.iter() {
        let value = entry.value.unwrap_or(1.0);
        row_excess[entry.tail as usize] += if entry.head == total { -value } else { value };
        column_excess[entry.head as usize] += if entry.tail == total { -value } else { value };
        largest = largest.max(value.abs());
    }
    let name = labels.get(total);
    let adds_up = |names: &[String], excess: &[f64]| {
        names.last().is_none_or(|last| last != name)
            || excess
                .iter()
                .all(|excess| excess.abs() <= SUM_TOLERANCE * largest)
    };
    if !adds_up(&layout.columns, &row_excess) || !adds_up(&layout.rows, &column_excess) {
        return;
    }
    let note = format!("the sums under {} left out", quoted(name));
    entries.retain(|entry| entry.tail != total && entry.head != total);
    for entry in entries {
        entry.tail -= u32::from(entry.tail > total);
        entry.head -= u32::from(entry.head > total);
    }
    let others = (0..labels.len() as u32)
        .filter(|&vertex| vertex != total)
        .map(|vertex| labels.get(vertex));
    builder.graph.labels = Labels::distinct(others).expect("they were labels already");
    builder.note(note);
}

/// People fill the whole diagonal with a mark, or with each element's number, to guide the eye.
fn drop_filled_diagonal(builder: &mut Builder, layout: &Layout, entries: &mut Vec<Entry>) {
    let diagonal: Vec<&Entry> = entries
        .iter()
        .filter(|entry| entry.tail == entry.head)
        .collect();
    if !layout.has_names || diagonal.len() < builder.graph.labels.len().max(2) {
        return;
    }
    let texts: Vec<&str> = diagonal.iter().map(|entry| &*entry.text).collect();
    let is_marked = diagonal
        .iter()
        .all(|entry| entry.value.is_none() && !entry.text.eq_ignore_ascii_case("true"));
    let has_names = texts
        .iter()
        .zip(&layout.rows)
        .all(|(text, name)| text == name);
    if is_marked || texts.len() >= 3 && (has_names || is_counting(&texts)) {
        entries.retain(|entry| entry.tail != entry.head);
        builder.note("the diagonal is filled throughout, and so gives no arcs");
    } else if texts.len() >= 3 && texts.iter().all(|text| *text == texts[0]) {
        builder.warn("the whole diagonal has one value, and gives each vertex a self-loop; --ignore-self-loops leaves them out");
    }
}

fn is_skew_symmetric(entries: &[Entry]) -> bool {
    if !entries
        .iter()
        .any(|entry| entry.value.is_some_and(|value| value < 0.0))
    {
        return false;
    }
    let values: rustc_hash::FxHashMap<_, _> = entries
        .iter()
        .map(|entry| ((entry.tail, entry.head), entry.value))
        .collect();
    entries.iter().all(|entry| {
        entry
            .value
            .is_some_and(|value| values.get(&(entry.head, entry.tail)) == Some(&Some(-value)))
    })
}
