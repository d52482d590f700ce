//! What the names of columns say.

use crate::weights::ARC_WEIGHT_NAMES;

const TAIL_NAMES: &[&str] = &[
    "source",
    "src",
    "from",
    "tail",
    "origin",
    "start",
    "sender",
    "parent",
    "winner",
    "u",
    "i",
    "node1",
    "vertex1",
    "v1",
    "id1",
    "pre",
    "presynaptic",
    "regulator",
    "caller",
];
const HEAD_NAMES: &[&str] = &[
    "target",
    "dst",
    "dest",
    "destination",
    "to",
    "head",
    "sink",
    "end",
    "receiver",
    "child",
    "loser",
    "tgt",
    "v",
    "j",
    "node2",
    "vertex2",
    "v2",
    "id2",
    "post",
    "postsynaptic",
    "callee",
];
const VERTEX_NAMES: &[&str] = &["vertex", "vertices", "node", "nodes", "id", "label", "name"];
/// These say when or where a row was recorded. They hold neither vertices nor weights.
const POSITION_NAMES: &[&str] = &[
    "time",
    "timestamp",
    "datetime",
    "date",
    "year",
    "month",
    "week",
    "day",
    "season",
    "round",
    "index",
    "line",
    "lineno",
    "linenumber",
    "offset",
];
/// Numbers under these names are not weights either.
const OTHER_NAMES: &[&str] = &[
    "id", "key", "type", "kind", "label", "name", "sign", "color", "group", "layer", "port",
    "version", "row", "column",
];

/// A column's name without case, punctuation, or the `node` and `id` of `FromNodeId`.
pub fn stem(name: &str) -> String {
    let plain: String = name
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect();
    let strip = |name: String, suffix: &&str| {
        name.strip_suffix(suffix)
            .filter(|rest| !rest.is_empty())
            .map_or(name.clone(), str::to_string)
    };
    ["id", "name", "label", "node", "vertex"]
        .iter()
        .fold(plain, strip)
}

pub fn is_among(names: &[&str], cell: &str) -> bool {
    cell.len() < 40 && names.contains(&stem(cell).as_str())
}

pub fn is_known_name(cell: &str) -> bool {
    [TAIL_NAMES, HEAD_NAMES, VERTEX_NAMES, ARC_WEIGHT_NAMES]
        .iter()
        .any(|names| is_among(names, cell))
}

/// Whether the name or its last word is among these, as in `edge_id` and `start time`.
fn ends_among(names: &[&str], cell: &str) -> bool {
    is_among(names, cell)
        || cell
            .rsplit(['_', ' ', '.', '-'])
            .next()
            .is_some_and(|word| is_among(names, word))
}

pub fn is_position(cell: &str) -> bool {
    is_among(POSITION_NAMES, cell)
}

pub fn is_no_weight(cell: &str) -> bool {
    ends_among(POSITION_NAMES, cell) || ends_among(OTHER_NAMES, cell)
}

/// The columns that a row names as tail and head.
pub fn named_ends(cells: &[String]) -> Option<(usize, usize)> {
    let find = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| cells.iter().position(|cell| is_among(&[name], cell)))
    };
    find(TAIL_NAMES).zip(find(HEAD_NAMES))
}
