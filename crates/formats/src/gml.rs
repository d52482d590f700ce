//! GML: nested lists of keys and values. Vertices are named by `label` if all have their own.

use super::builder::{Builder, MAX_NESTING};
use super::weights::Owner;
use super::{Complaint, Labels, Parsed, quoted};
use crate::fit::{Fit, Input, Strength};

const MOST_ENTRIES_BEFORE: usize = 50;

/// The plain entries of a `node` or an `edge`.
struct Item<'a> {
    at: usize,
    entries: Vec<(&'a str, &'a str)>,
}

impl<'a> Item<'a> {
    fn get(&self, key: &str) -> Option<&'a str> {
        self.entries
            .iter()
            .find(|entry| entry.0.eq_ignore_ascii_case(key))
            .map(|entry| entry.1)
    }

    fn need(&self, key: &str) -> Parsed<&'a str> {
        self.get(key)
            .ok_or_else(|| Complaint::at(self.at, format!("'{key}' is missing")))
    }

    fn offer(&self, builder: &mut Builder, owner: Owner, index: u32) {
        for (name, value) in &self.entries {
            builder.attribute(self.at, owner, index, name, &unescaped(value));
        }
    }
}

fn unescaped(text: &str) -> std::borrow::Cow<'_, str> {
    quick_xml::escape::unescape(text).unwrap_or(text.into())
}

pub fn fit(input: &Input) -> Option<Fit> {
    let mut rest = input.text;
    // Only plain entries, such as `Creator "igraph"`, stand before the graph.
    for _ in 0..MOST_ENTRIES_BEFORE {
        let (_, key) = next_token(input.text, &mut rest).ok()??;
        let (_, value) = next_token(input.text, &mut rest).ok()??;
        match key.to_lowercase().as_str() {
            "graph" => {
                return Fit::when(value == "[", Strength::Certain, "it starts with 'graph ['");
            }
            "creator" | "version" | "comment" => {}
            _ => return None,
        }
    }
    None
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let Lists {
        graph,
        nodes,
        edges,
    } = read_lists(builder.text)?;
    for (node, index) in nodes.iter().zip(0..) {
        if builder.vertex(node.need("id")?) != index {
            return Err(Complaint::at(
                node.at,
                format!("the id {} is used twice", quoted(node.need("id")?)),
            ));
        }
        node.offer(builder, Owner::Vertex, index);
    }
    let directed = graph.get("directed").is_some_and(|flag| flag != "0");
    if !directed && !edges.is_empty() {
        builder.allow_undirected(graph.at)?;
    }
    for edge in &edges {
        let [tail, head] =
            ["source", "target"].map(|end| {
                let id = edge.need(end)?;
                builder.graph.labels.find(id).ok_or_else(|| {
                    Complaint::at(edge.at, format!("no node has the id {}", quoted(id)))
                })
            });
        let arc = builder.link(edge.at, tail?, head?, directed)?;
        edge.offer(builder, Owner::Arc, arc);
    }
    if builder.options.label.is_some() {
        return Ok(());
    }
    let name = |node: &Item| Some(unescaped(node.get("label").or(node.get("name"))?).into_owned());
    let names: Option<Vec<String>> = nodes.iter().map(name).collect();
    if let Some(labels) = names.and_then(|names| Labels::distinct(names.iter().map(String::as_str)))
    {
        builder.graph.labels = labels;
    }
    Ok(())
}

struct Lists<'a> {
    /// The graph's own entries.
    graph: Item<'a>,
    nodes: Vec<Item<'a>>,
    edges: Vec<Item<'a>>,
}

fn read_lists(text: &str) -> Parsed<Lists<'_>> {
    let mut graph = None::<Item>;
    let mut nodes = Vec::new();
    let mut edges = Vec::new();
    let mut open = Vec::<String>::new();
    let mut rest = text;
    while let Some((at, key)) = next_token(text, &mut rest)? {
        if key == "]" {
            open.pop()
                .ok_or_else(|| Complaint::at(at, "this ']' closes nothing"))?;
            continue;
        }
        let value = next_token(text, &mut rest)?
            .map(|token| token.1)
            .filter(|value| *value != "]" && key != "[");
        let value = value
            .ok_or_else(|| Complaint::at(at, format!("the key {} has no value", quoted(key))))?;
        if value == "[" {
            open.push(key.to_lowercase());
        }
        if open.len() > MAX_NESTING {
            return Err(Complaint::at(
                at,
                format!("lists are nested deeper than the limit of {MAX_NESTING}"),
            ));
        }
        let fresh = Item {
            at,
            entries: Vec::new(),
        };
        let in_graph = open.first().is_some_and(|list| list == "graph") && open.len() <= 2;
        let item = match (open.get(1).map(String::as_str), value) {
            _ if !in_graph => None,
            (None, "[") if graph.is_some() => {
                return Err(Complaint::at(at, "the file holds a second graph"));
            }
            (None, "[") => Some(graph.insert(fresh)),
            (Some("node"), "[") => Some(nodes.push_mut(fresh)),
            (Some("edge"), "[") => Some(edges.push_mut(fresh)),
            (None, _) => graph.as_mut(),
            (Some("node"), _) => nodes.last_mut(),
            (Some("edge"), _) => edges.last_mut(),
            _ => None,
        };
        if let Some(item) = item.filter(|_| value != "[") {
            item.entries.push((key, value.trim_matches('"')));
        }
    }
    if let Some(list) = open.last() {
        return Err(Complaint::at(
            text.trim_end().len(),
            format!("the file ends inside the list {}", quoted(list)),
        ));
    }
    let graph = graph.ok_or_else(|| Complaint::of_file("there is no 'graph [ … ]'"))?;
    Ok(Lists {
        graph,
        nodes,
        edges,
    })
}

/// A bracket, a word, or a string with its quotation marks; and where it starts.
fn next_token<'a>(text: &str, rest: &mut &'a str) -> Parsed<Option<(usize, &'a str)>> {
    *rest = rest.trim_start();
    while rest.starts_with('#') {
        *rest = rest
            .split_once('\n')
            .map_or("", |(_, later)| later.trim_start());
    }
    let at = text.len() - rest.len();
    let length = match rest.chars().next() {
        None => return Ok(None),
        Some('[' | ']') => 1,
        Some('"') => {
            2 + rest[1..]
                .find('"')
                .ok_or_else(|| Complaint::at(at, "a quotation mark is never closed"))?
        }
        Some(_) => rest
            .find(|letter: char| letter.is_whitespace() || "[]".contains(letter))
            .unwrap_or(rest.len()),
    };
    let token;
    (token, *rest) = rest.split_at(length);
    Ok(Some((at, token)))
}
