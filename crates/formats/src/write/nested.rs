//! The formats with attributes.

use std::io::{Result, Write};

use quick_xml::escape::escape;
use serde_json::json;

use super::{Weight, arcs, vertices};
use crate::GraphFile;
use crate::quoting::as_graphviz_text;
use taustar_model::instance::{Kind, Scope, flags};

/// To Graphviz, `weight` is a whole number that guides the layout, and a large one overflows it.
const MOST_DOT_WEIGHT: f64 = 1000.0;

fn dot_name(label: &str) -> String {
    // Between quotation marks, a lone backslash would escape a quotation mark or a line's end.
    let has_lone_backslash = label
        .split(['"', '\n'])
        .any(|part| (part.len() - part.trim_end_matches('\\').len()) % 2 == 1);
    match has_lone_backslash {
        false => format!("\"{}\"", label.replace('"', "\\\"")),
        true if !label.contains(['<', '>']) => format!("<{label}>"),
        true => dot_name(&label.replace('\\', r"\\")),
    }
}

/// Graphviz draws a vertex's name, but reads escapes and entities in it, and renames one that starts with `%`.
fn dot_label(label: &str) -> Option<String> {
    let text = as_graphviz_text(label);
    (text != label || label.starts_with('%'))
        .then(|| format!("label=\"{}\"", text.replace('"', "\\\"")))
}

/// DOT, with these vertices and arcs highlighted.
pub fn write_dot(
    out: &mut dyn Write,
    graph: &GraphFile,
    marked_vertices: &[u32],
    marked_arcs: &[u32],
) -> Result<()> {
    let name = |vertex: u32| dot_name(graph.labels.get(vertex));
    let mut arc_weights = graph.arc_weights.iter().flat_map(|weights| &weights.values);
    let key = if arc_weights.all(|&weight| weight.fract() == 0.0 && weight <= MOST_DOT_WEIGHT) {
        "weight"
    } else {
        "cost"
    };
    let attributes = |weight: Option<Weight>, others: &[Option<&str>]| {
        let weight = weight.map(|weight| format!("{key}=\"{weight}\""));
        let all: Vec<&str> = weight
            .as_deref()
            .into_iter()
            .chain(others.iter().flatten().copied())
            .collect();
        if all.is_empty() {
            String::new()
        } else {
            format!(" [{}]", all.join(", "))
        }
    };
    let (keyword, link) = if graph.kind == Some(Kind::UndirectedMulticut) {
        ("graph", "--")
    } else {
        ("digraph", "->")
    };
    writeln!(out, "{keyword} {{")?;
    for ((vertex, label, weight), marked) in
        vertices(graph).zip(flags(graph.labels.len(), marked_vertices))
    {
        writeln!(
            out,
            "  {}{};",
            name(vertex),
            attributes(
                weight,
                &[
                    dot_label(label).as_deref(),
                    marked.then_some("color=red, style=filled, fillcolor=mistyrose")
                ]
            )
        )?;
    }
    for ((tail, head, weight), marked) in arcs(graph).zip(flags(graph.arcs.len(), marked_arcs)) {
        writeln!(
            out,
            "  {} {link} {}{};",
            name(tail),
            name(head),
            attributes(
                weight,
                &[marked.then_some("color=red, style=dashed, constraint=false")]
            )
        )?;
    }
    writeln!(out, "}}")
}

pub fn graphml(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    writeln!(
        out,
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">"
    )?;
    for (domain, _) in [
        ("node", &graph.vertex_weights),
        ("edge", &graph.arc_weights),
    ]
    .into_iter()
    .filter(|key| key.1.is_some())
    {
        writeln!(
            out,
            "  <key id=\"{domain}\" for=\"{domain}\" attr.name=\"weight\" attr.type=\"double\"/>"
        )?;
    }
    writeln!(out, "  <graph edgedefault=\"directed\">")?;
    let end = |tag: &str, weight: Option<Weight>| {
        weight.map_or("/>".into(), |weight| {
            format!("><data key=\"{tag}\">{weight}</data></{tag}>")
        })
    };
    // In an attribute, a parser turns these into blanks.
    let id = |vertex: u32| {
        escape(graph.labels.get(vertex))
            .replace('\n', "&#10;")
            .replace('\r', "&#13;")
            .replace('\t', "&#9;")
    };
    vertices(graph).try_for_each(|(vertex, _, weight)| {
        writeln!(
            out,
            "    <node id=\"{}\"{}",
            id(vertex),
            end("node", weight)
        )
    })?;
    arcs(graph).try_for_each(|(tail, head, weight)| {
        writeln!(
            out,
            "    <edge source=\"{}\" target=\"{}\"{}",
            id(tail),
            id(head),
            end("edge", weight)
        )
    })?;
    writeln!(out, "  </graph>\n</graphml>")
}

/// A real needs its point, even before an exponent.
fn gml_number(weight: &Weight) -> String {
    match weight.to_string() {
        _ if weight.0.is_infinite() => "+INF".into(),
        text if text.contains('.') => text,
        text => text.replace('e', ".0e"),
    }
}

/// GML is ASCII.
fn gml_text(label: &str) -> String {
    let spelled = |letter: char| match letter {
        '&' => "&amp;".into(),
        '"' => "&quot;".into(),
        ' '..='~' => letter.to_string(),
        _ => format!("&#{};", u32::from(letter)),
    };
    label.chars().map(spelled).collect()
}

pub fn gml(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    let entry = |weight: Option<Weight>| {
        weight.map_or(String::new(), |weight| {
            format!(" weight {}", gml_number(&weight))
        })
    };
    writeln!(out, "graph [\n  directed 1")?;
    let mut sorted = graph.arcs.clone();
    sorted.sort_unstable();
    if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
        writeln!(out, "  multigraph 1")?;
    }
    vertices(graph).try_for_each(|(vertex, label, weight)| {
        writeln!(
            out,
            "  node [ id {vertex} label \"{}\"{} ]",
            gml_text(label),
            entry(weight)
        )
    })?;
    arcs(graph).try_for_each(|(tail, head, weight)| {
        writeln!(
            out,
            "  edge [ source {tail} target {head}{} ]",
            entry(weight)
        )
    })?;
    writeln!(out, "]")
}

pub fn json(out: &mut dyn Write, graph: &GraphFile) -> Result<()> {
    let id = |vertex: u32| json!(graph.labels.get(vertex));
    let mut stated = match &graph.scope {
        Some(Scope::Through { vertices, arcs }) => {
            json!({"special": vertices.iter().copied().map(id).collect::<Vec<_>>(), "special_arcs": arcs})
        }
        Some(Scope::Pairs(pairs)) => {
            json!({"pairs": pairs.iter().map(|&(source, sink)| [id(source), id(sink)]).collect::<Vec<_>>()})
        }
        _ => json!({}),
    };
    if let Some(kind) = graph.kind {
        stated["problem"] = json!(kind);
    }
    let entry = |weight: Option<Weight>| match weight {
        Some(weight) if weight.0.is_finite() => format!(", \"weight\": {weight}"),
        Some(_) => ", \"weight\": \"inf\"".into(),
        None => String::new(),
    };
    let comma = |at: usize| if at == 0 { "" } else { "," };
    write!(
        out,
        "{{\"directed\": true, \"multigraph\": true, \"graph\": {stated},\n\"nodes\": ["
    )?;
    for (at, (vertex, _, weight)) in vertices(graph).enumerate() {
        write!(
            out,
            "{}\n  {{\"id\": {}{}}}",
            comma(at),
            id(vertex),
            entry(weight)
        )?;
    }
    // NetworkX reads `edges` from version 3.6 on; its earlier versions and D3 read `links`.
    for list in ["links", "edges"] {
        write!(out, "],\n\"{list}\": [")?;
        for (at, (tail, head, weight)) in arcs(graph).enumerate() {
            write!(
                out,
                "{}\n  {{\"source\": {}, \"target\": {}{}}}",
                comma(at),
                id(tail),
                id(head),
                entry(weight)
            )?;
        }
    }
    writeln!(out, "]}}")
}
