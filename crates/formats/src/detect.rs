//! Tells a file's format from its name and its content.

use super::sheet::Sheet;
use super::{Format, adjacency, lines, pace};

pub fn format(extension: Option<&str>, text: &str) -> Format {
    let by_name = extension.and_then(|extension| extension.parse().ok());
    match (by_name, by_content(text)) {
        // `.gr` and `.net` also name other formats, so an unmistakable start wins.
        (Some(Format::Dimacs | Format::Pajek), Some(format)) => format,
        (Some(Format::Dimacs), None) if pace::fits(text) => Format::Pace,
        (None | Some(Format::EdgeList), Some(format)) => format,
        (None | Some(Format::EdgeList), None) if extension == Some("graph") || pace::fits(text) => Format::Pace,
        (None | Some(Format::EdgeList | Format::Csv | Format::Tsv), _) => {
            let table = by_name.unwrap_or(Format::EdgeList);
            if adjacency::is_matrix(&Sheet::new(text, table)) { Format::AdjacencyMatrix } else { table }
        }
        (Some(format), _) => format,
    }
}

fn by_content(text: &str) -> Option<Format> {
    let is_comment = |line: &str| line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("//");
    let first = lines(text).map(|(_, line)| line).find(|line| !line.is_empty())?;
    let mut content = lines(text).map(|(_, line)| line).filter(|line| !is_comment(line)).take(200);
    let start: String =
        content.clone().flat_map(|line| line.chars().chain([' '])).take(400).collect::<String>().to_lowercase();
    let word = start.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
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
        _ if first.get(..14).is_some_and(|banner| banner.eq_ignore_ascii_case("%%MatrixMarket")) => {
            Format::MatrixMarket
        }
        _ if ["<?xml", "<graphml", "<!"].iter().any(|mark| start.starts_with(mark)) => Format::GraphMl,
        _ if start.starts_with('{') || start.starts_with('[') && start[1..].trim_start().starts_with(['{', '[']) => {
            Format::Json
        }
        _ if ["*vertices", "*network"].iter().any(|mark| start.starts_with(mark)) => Format::Pajek,
        _ if start.starts_with("/*") => Format::Dot,
        "graph" if after_word.starts_with('[') => Format::Gml,
        "creator" | "version" | "comment" if start.contains("graph [") || start.contains("graph[") => Format::Gml,
        "digraph" | "graph" | "strict"
            if after_word.split_once('{').is_some_and(|(_, body)| !body.starts_with('\'')) =>
        {
            Format::Dot
        }
        _ if content.clone().next().is_some_and(is_gate) => Format::Bench,
        _ if content.find(|line| line.split_whitespace().next() != Some("c")).is_some_and(is_problem_line) => {
            Format::Dimacs
        }
        _ => return None,
    })
}
