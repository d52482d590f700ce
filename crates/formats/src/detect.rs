//! Tells a file's format from its name and its content.

use super::sheet::Sheet;
use super::{
    Complaint, Format, Parsed, adjacency, bnet, digraph6, lgl, lines, lolib, pace, preflib,
};

/// Formats that have no reader here, and whose lines could pass for arcs: a name, extensions, and how the text starts.
const FOREIGN: [(&str, &[&str], &[&str]); 13] = [
    ("GDF", &["gdf"], &["nodedef>"]),
    ("UCINET's DL", &["dl"], &["dl n=", "dl n =", "dl, n"]),
    ("VNA", &["vna"], &["*node data", "*tie data"]),
    ("LEDA's format", &["gw", "leda"], &["leda.graph"]),
    ("Tulip's format", &["tlp"], &["(tlp"]),
    ("the Trivial Graph Format", &["tgf"], &[]),
    (
        "Mermaid",
        &["mmd", "mermaid"],
        &[
            "flowchart td",
            "flowchart tb",
            "flowchart lr",
            "graph td",
            "graph tb",
            "graph lr",
        ],
    ),
    ("PlantUML", &["puml", "plantuml"], &["@startuml"]),
    ("YAML", &["yaml", "yml"], &["%yaml"]),
    ("RDF", &["nt", "ttl", "n3"], &["@prefix"]),
    ("BLIF", &["blif"], &[".model "]),
    ("AEON's format", &["aeon"], &[]),
    (
        "graph6 or sparse6",
        &["g6", "s6"],
        &[">>graph6", ">>sparse6"],
    ),
];

pub fn format(extension: Option<&str>, text: &str) -> Parsed<Format> {
    let by_name = extension.and_then(|extension| extension.parse().ok());
    Ok(match (by_name, by_content(text)) {
        // `.gr` and `.net` also name other formats, so an unmistakable start wins.
        (None | Some(Format::EdgeList | Format::Dimacs | Format::Pajek), Some(format)) => format,
        (Some(Format::Dimacs), None) if pace::fits(text) => Format::Pace,
        (Some(Format::Csv | Format::Pajek), _) if bnet::fits(text) => Format::BooleanNetwork,
        (Some(table @ (Format::Csv | Format::Tsv)), _) => matrix_or(table, text),
        (None | Some(Format::EdgeList), None) => by_shape(extension, text)?,
        (Some(format), _) => format,
    })
}

/// For a text with no telling name or start.
fn by_shape(extension: Option<&str>, text: &str) -> Parsed<Format> {
    let first = lines(text)
        .map(|(_, line)| line)
        .find(|line| !line.is_empty() && !line.starts_with('#'));
    let start: String = first
        .unwrap_or_default()
        .chars()
        .take(40)
        .flat_map(char::to_lowercase)
        .collect();
    let is_it = |(_, extensions, starts): &&(&str, &[&str], &[&str])| {
        extension.is_some_and(|own| extensions.contains(&own))
            || starts.iter().any(|mark| start.starts_with(mark))
    };
    if let Some((name, ..)) = FOREIGN.iter().find(is_it) {
        return Err(Complaint::of_file(format!(
            "looks like {name}, which is not read; save it as GraphML or CSV, or name its format with --format"
        )));
    }
    Ok(match () {
        () if extension == Some("graph") || pace::fits(text) => Format::Pace,
        () if pace::fits_from_zero(text) => Format::NpBenchmark,
        () if lolib::fits(text) => Format::Lolib,
        () if bnet::fits(text) => Format::BooleanNetwork,
        () if lgl::fits(text) => Format::Lgl,
        () if adjacency::has_colons(text) => Format::AdjacencyList,
        () => matrix_or(Format::EdgeList, text),
    })
}

fn matrix_or(table: Format, text: &str) -> Format {
    if adjacency::is_matrix(&Sheet::new(text, table)) {
        Format::AdjacencyMatrix
    } else {
        table
    }
}

fn by_content(text: &str) -> Option<Format> {
    let is_comment =
        |line: &str| line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("//");
    let first = lines(text)
        .map(|(_, line)| line)
        .find(|line| !line.is_empty())?;
    let mut content = lines(text)
        .map(|(_, line)| line)
        .filter(|line| !is_comment(line))
        .take(200);
    let start: String = content
        .clone()
        .flat_map(|line| line.chars().chain([' ']))
        .take(400)
        .collect::<String>()
        .to_lowercase();
    let word = start
        .split(|letter: char| !letter.is_alphanumeric())
        .next()
        .unwrap_or_default();
    let after_word = start[word.len()..].trim_start();
    let is_problem_line = |line: &str| {
        let words: Vec<_> = line.split_whitespace().take(5).collect();
        matches!(words[..], ["p", _, n, m] if [n, m].iter().all(|count| count.parse::<u128>().is_ok()))
    };
    let is_gate = |line: &str| {
        ["input(", "output(", "=dff("]
            .iter()
            .any(|mark| line.len() < 200 && line.to_lowercase().replace(' ', "").contains(mark))
    };
    Some(match word {
        _ if first
            .get(..14)
            .is_some_and(|banner| banner.eq_ignore_ascii_case("%%MatrixMarket")) =>
        {
            Format::MatrixMarket
        }
        _ if digraph6::fits(text) => Format::Digraph6,
        _ if preflib::fits(text) => Format::PrefLib,
        _ if start.starts_with('<') && start.contains("<gexf") => Format::Gexf,
        _ if ["<?xml", "<graphml", "<!"]
            .iter()
            .any(|mark| start.starts_with(mark)) =>
        {
            Format::GraphMl
        }
        _ if start.starts_with('{')
            || start.starts_with('[') && start[1..].trim_start().starts_with(['{', '[']) =>
        {
            Format::Json
        }
        _ if ["*vertices", "*network"]
            .iter()
            .any(|mark| start.starts_with(mark)) =>
        {
            Format::Pajek
        }
        _ if start.starts_with("/*") => Format::Dot,
        "graph" if after_word.starts_with('[') => Format::Gml,
        "creator" | "version" | "comment"
            if start.contains("graph [") || start.contains("graph[") =>
        {
            Format::Gml
        }
        "digraph" | "graph" | "strict"
            if after_word
                .split_once('{')
                .is_some_and(|(_, body)| !body.starts_with('\'')) =>
        {
            Format::Dot
        }
        _ if content.clone().next().is_some_and(is_gate) => Format::Bench,
        _ if content
            .find(|line| line.split_whitespace().next() != Some("c"))
            .is_some_and(is_problem_line) =>
        {
            Format::Dimacs
        }
        _ => return None,
    })
}
