//! Tables with a row for each arc: edge lists (SNAP, KONECT, NetworkX), CSV, TSV, Parquet and spreadsheets.
//! All take one way: cells, then the choice of columns, then the graph, which `doubts` holds against the choice.

mod banner;
mod comments;
pub mod doubts;
pub mod lists;
pub mod networkx;
mod rows;

pub use banner::MARK;

use self::rows::Rows;
use crate::builder::Builder;
use crate::fit::{Fit, Input, SAMPLED_ROWS, Strength};
use crate::sheet::{GO_ON, Layout, STOP, Sheet, named_ends};
use crate::{Parsed, quoted};

/// A table has at most one row in this many with a single cell, such as a title.
const ROWS_FOR_EACH_ODD_ONE: usize = 4;

pub fn fit(input: &Input) -> Option<Fit> {
    if input.text.starts_with(MARK) {
        return Fit::some(Strength::Certain, "its first line says so");
    }
    let sheet = Sheet::new(input);
    if let Ok(layout) = Layout::of(&sheet, input.options)
        && !layout.ends_are_guessed
    {
        let ends = [layout.tail, layout.head].map(|end| layout.column(end));
        // `start: end` is a line of an adjacency list.
        if !ends[0].ends_with(":'") {
            return Fit::some(
                Strength::Telling,
                format!(
                    "{} and {} are named as the tails and the heads",
                    ends[0], ends[1]
                ),
            );
        }
    }
    let mut rows = 0;
    let mut odd = 0;
    let visited = sheet.visit(|_, cells| {
        rows += 1;
        odd += usize::from(cells.len() < 2);
        if rows < SAMPLED_ROWS { GO_ON } else { STOP }
    });
    if visited.is_ok() && odd * ROWS_FOR_EACH_ODD_ONE <= rows {
        Fit::some(Strength::Good, "its rows have cells for a tail and a head")
    } else {
        Fit::some(Strength::Possible, "any text may be a list of arcs")
    }
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    read_table(builder, false)
}

/// Reads a table in which a cell may list several tails or heads.
pub fn read_with_lists(builder: &mut Builder) -> Parsed<()> {
    read_table(builder, true)
}

/// Whether a text is a table with a list in a cell, such as `a,"b, c"`, and not a plain adjacency list.
pub fn has_lists(input: &Input) -> bool {
    let sheet = Sheet::new(input);
    if input.stored.is_some() || input.options.source.is_some() {
        return true;
    }
    let (Some(separator), Ok(rows)) = (sheet.separator, sheet.first_rows(SAMPLED_ROWS)) else {
        return false;
    };
    let is_list = |cell: &String| lists::parts(cell).nth(1).is_some();
    // In `a b, c d`, blanks and commas separate alike.
    let is_one_label = |tail: &String| !tail.contains(' ') || separator == b'\t';
    let has_a_list = rows.iter().any(|row| row.cells[1..].iter().any(is_list));
    let has_two_columns = rows
        .iter()
        .all(|row| row.cells.len() <= 2 && is_one_label(&row.cells[0]));
    let has_arrows = rows
        .iter()
        .any(|row| row.cells[0].contains(": ") || row.cells[0].contains("->"));
    let layout = Layout::of(&sheet, input.options);
    let is_named = layout.is_ok_and(|layout| {
        layout
            .header
            .is_some_and(|names| has_a_list || named_ends(&names).is_some())
    });
    !has_arrows && (is_named || has_a_list && (has_two_columns || input.text.contains('"')))
}

fn read_table(builder: &mut Builder, splits_lists: bool) -> Parsed<()> {
    let banner = banner::read(builder)?;
    let sheet = Sheet::new(&builder.input);
    let layout = if banner.is_ours {
        Layout::bare(&sheet, builder.options)?
    } else {
        Layout::of(&sheet, builder.options)?
    };
    describe(builder, &sheet, &layout);
    let comments = comments::find(builder, &sheet, &layout)?;
    let mut rows = Rows::new(builder, &sheet, &layout, banner, splits_lists)?;
    let visited = sheet.visit(|at, cells| {
        if at >= layout.data_from && comments.binary_search(&at).is_err() {
            rows.read(builder, at, cells)?;
        }
        GO_ON
    });
    visited.map_err(|complaint| doubts::with_other_ends(complaint, &sheet, &layout))?;
    builder.resolve_numbers();
    rows.finish(builder)?;
    banner::name_alternatives(builder);
    if banner.is_ours {
        return Ok(());
    }
    doubts::raise(builder, &sheet, &layout)?;
    if splits_lists {
        Ok(())
    } else {
        lists::refuse(builder, &sheet)
    }
}

fn describe(builder: &mut Builder, sheet: &Sheet, layout: &Layout) {
    if let Some(separator) = sheet
        .separator
        .filter(|separator| !b",\t".contains(separator))
    {
        builder.note(format!("separated by '{}'", char::from(separator)));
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
        let others = names.iter().filter(|name| !name.is_empty()).count() > 2;
        if layout.weight.is_none() && others && !builder.options.unweighted {
            builder.note("no column taken for weights (see --weight)");
        }
    }
}
