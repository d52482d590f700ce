//! A cell that lists several vertices, such as `"b, c"`, must not become one label.

use rustc_hash::FxHashSet;

use crate::builder::Builder;
use crate::complaint::Remedy;
use crate::sheet::Sheet;
use crate::{Complaint, Format, GraphFile, Parsed, quoted};

const MARKS: [char; 4] = [',', ';', '|', '\n'];

/// The labels in a cell, also as Python prints a list. Blanks separate them only if nothing else does.
pub fn parts(cell: &str) -> impl Iterator<Item = &str> {
    let bracketed = ["[]", "{}"]
        .iter()
        .find_map(|pair| cell.strip_prefix(&pair[..1])?.strip_suffix(&pair[1..]));
    let has_marks = bracketed.is_some() || cell.contains(MARKS);
    let parts = bracketed.unwrap_or(cell).split(move |letter| {
        if has_marks {
            MARKS.contains(&letter)
        } else {
            letter == ' '
        }
    });
    parts
        .map(|part| part.trim().trim_matches(['\'', '"']))
        .filter(|part| !part.is_empty())
}

/// Whether a cell is split only at its blanks, which may as well be within a label.
pub fn has_only_blanks(cell: &str) -> bool {
    !cell.contains(MARKS) && !cell.starts_with(['[', '{'])
}

/// Refuses a graph with labels that look like lists of its other labels, unless the user has named the format.
pub fn refuse(builder: &mut Builder, sheet: &Sheet) -> Parsed<()> {
    let Some(list) = example(&builder.graph).filter(|_| builder.options.format.is_none()) else {
        return Ok(());
    };
    let cause = format!(
        "the label {} looks like a list of vertices, and may be split or be kept whole",
        quoted(list)
    );
    let as_lists = sheet
        .separator
        .map(|_| Remedy::Format(Format::AdjacencyList));
    Err(Complaint::of_file(cause)
        .or_try(as_lists.into_iter().chain([Remedy::Format(builder.format)])))
}

/// A label that is likely to be a list. Such a label is at one end of arcs only, and its parts are vertices.
pub fn example(graph: &GraphFile) -> Option<&str> {
    let labels = &graph.labels;
    let may_hold_a_list = |text: &str| {
        let bytes = text.as_bytes();
        memchr::memchr3(b',', b';', b'|', bytes)
            .or_else(|| memchr::memchr3(b'\n', b' ', b'[', bytes))
            .is_some()
    };
    if !may_hold_a_list(labels.joined()) {
        return None;
    }
    let candidates = (0..labels.len() as u32).filter(|&vertex| may_hold_a_list(labels.get(vertex)));
    // For each vertex, one that an arc leads to, and one that an arc comes from.
    let mut successor = vec![None; labels.len()];
    let mut predecessor = successor.clone();
    for &(tail, head) in &graph.arcs {
        successor[tail as usize] = Some(head);
        predecessor[head as usize] = Some(tail);
    }
    let mut suspects = Vec::new();
    let mut is_one_plain = false;
    let mut with_marks = 0;
    for vertex in candidates {
        let label = labels.get(vertex);
        let has_marks = !has_only_blanks(label);
        with_marks += usize::from(has_marks);
        let ((Some(neighbour), None) | (None, Some(neighbour))) =
            (successor[vertex as usize], predecessor[vertex as usize])
        else {
            continue;
        };
        let distinct: FxHashSet<&str> = parts(label).collect();
        // `Paris, France` leads to `France`, and is no list.
        let known = distinct
            .iter()
            .filter_map(|part| labels.find(part))
            .filter(|&part| part != vertex && part != neighbour)
            .count();
        let is_whole = known == distinct.len() && known >= 2;
        is_one_plain |= has_marks && is_whole;
        if is_whole || has_marks && (known >= 1 || label.starts_with("['")) {
            suspects.push(label);
        }
    }
    (is_one_plain || suspects.len() >= 2 && 2 * suspects.len() >= with_marks).then(|| suspects[0])
}
