//! In a table with separators, `#note, see wiki` may be a comment or an arc from a hashtag.

use rustc_hash::FxHashMap;

use crate::builder::Builder;
use crate::sheet::{GO_ON, Layout, Sheet};
use crate::{Parsed, quoted};

const MARKS: [char; 2] = ['#', '%'];

/// The offsets of the rows that start with a mark, and whose labels are in no other row. Whether comments or arcs, they
/// are on no cycle. Other rows with a mark are arcs.
pub fn find(builder: &mut Builder, sheet: &Sheet, layout: &Layout) -> Parsed<Vec<usize>> {
    let data = builder.text.get(layout.data_from..).unwrap_or(builder.text);
    if sheet.separator.is_none()
        || !(data.starts_with(MARKS) || data.contains("\n#") || data.contains("\n%"))
    {
        return Ok(Vec::new());
    }
    let mut marked = Vec::new();
    let mut uses = FxHashMap::<String, usize>::default();
    let ends = |cells: &[&str]| {
        [layout.tail, layout.head]
            .map(|column| cells.get(column).copied().unwrap_or_default().to_string())
    };
    sheet.visit(|at, cells| {
        if at >= layout.data_from
            && builder.text[at..].starts_with(MARKS)
            && !cells.iter().skip(1).any(|cell| cell.starts_with(MARKS))
        {
            marked.push((at, ends(cells)));
            uses.extend(ends(cells).map(|label| (label, 0)));
        }
        GO_ON
    })?;
    if !marked.is_empty() {
        sheet.visit(|at, cells| {
            for label in ends(cells).iter().filter(|_| at >= layout.data_from) {
                if let Some(count) = uses.get_mut(label) {
                    *count += 1;
                }
            }
            GO_ON
        })?;
    }
    let (comments, arcs): (Vec<_>, Vec<_>) = marked.iter().partition(|(_, ends)| {
        ends.iter()
            .all(|label| label.is_empty() || uses[label] == 1)
    });
    let row = |at: usize| quoted(builder.text[at..].lines().next().unwrap_or_default());
    let doubtful = arcs
        .iter()
        .find(|(_, [tail, _])| layout.tail > 0 || uses[tail] == 1)
        .map(|(at, _)| row(*at));
    if let Some(first) = comments.first().map(|(at, _)| row(*at)) {
        builder.note(format!(
            "{} row(s) such as {first} taken for comments",
            comments.len()
        ));
    }
    if let Some(row) = doubtful {
        builder.warn(format!(
            "the row {row} is read as an arc; a comment needs a blank after its mark"
        ));
    }
    Ok(comments.iter().map(|(at, _)| *at).collect())
}
