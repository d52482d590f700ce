//! What the names of columns say.

use crate::weights::ARC_WEIGHT_NAMES;

/// A longer cell is free text.
const LONGEST_NAME: usize = 40;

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
    cell.len() < LONGEST_NAME && names.contains(&stem(cell).as_str())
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
    let stems: Vec<String> = cells
        .iter()
        .map(|cell| {
            if cell.len() < LONGEST_NAME {
                stem(cell)
            } else {
                String::new()
            }
        })
        .collect();
    let find = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| stems.iter().position(|stem| stem == name))
    };
    find(TAIL_NAMES).zip(find(HEAD_NAMES))
}

/// The only two columns that have a tail's and a head's name among their words, as `caller_object` has.
pub fn hinted_ends(cells: &[String]) -> Option<(usize, usize)> {
    let only = |names: &[&str]| {
        let has_name = |cell: &String| {
            !ends_among(POSITION_NAMES, cell)
                && words(cell)
                    .iter()
                    .any(|word| word.len() > 1 && names.contains(&word.as_str()))
        };
        let mut columns = (0..cells.len()).filter(|&column| has_name(&cells[column]));
        columns.next().filter(|_| columns.next().is_none())
    };
    only(TAIL_NAMES)
        .zip(only(HEAD_NAMES))
        .filter(|(tail, head)| tail != head)
}

/// The words of `callerObject` or `caller_object`, in lower case.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for letter in name.chars().take(80) {
        if follows_lower_case && letter.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower_case = letter.is_lowercase();
        spaced.push(letter);
    }
    spaced
        .split(['_', ' ', '.', '-'])
        .map(str::to_lowercase)
        .collect()
}
