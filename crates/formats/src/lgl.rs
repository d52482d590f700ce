//! LGL, as igraph writes it: `# tail`, and then a line for each head, maybe with a weight.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::number::{Decimal, is_number};
use super::{Complaint, Parsed, lines, quoted};

enum Line<'a> {
    Tail(&'a str),
    Head(&'a str, Option<&'a str>),
}

fn parsed(line: &str) -> Option<Line<'_>> {
    let mut words = line.trim_start_matches('#').split_whitespace();
    match (
        line.starts_with('#'),
        words.next()?,
        words.next(),
        words.next(),
    ) {
        (true, tail, None, _) => Some(Line::Tail(tail)),
        (false, head, weight, None) if weight.is_none_or(is_number) => {
            Some(Line::Head(head, weight))
        }
        _ => None,
    }
}

/// Whether the words after `#` come back as heads, which an edge list's comments do not.
pub fn fits(text: &str) -> bool {
    let sample = lines(text)
        .map(|(_, line)| line)
        .filter(|line| !line.is_empty())
        .take(5000)
        .map(parsed);
    let Some(sample) = sample.collect::<Option<Vec<_>>>() else {
        return false;
    };
    let tails: FxHashSet<&str> = sample
        .iter()
        .filter_map(|line| {
            if let Line::Tail(tail) = line {
                Some(*tail)
            } else {
                None
            }
        })
        .collect();
    matches!(sample[..], [Line::Tail(_), Line::Head(..), ..])
        && tails.len() > 1
        && sample
            .iter()
            .any(|line| matches!(line, Line::Head(head, _) if tails.contains(head)))
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut current = None;
    for (at, line) in lines(builder.text).filter(|(_, line)| !line.is_empty()) {
        match (parsed(line), current) {
            (Some(Line::Tail(label)), _) => current = Some(builder.vertex(label)),
            (Some(Line::Head(label, weight)), Some(tail)) => {
                let head = builder.vertex(label);
                let arc = builder.arc(at, tail, head)?;
                if let Some(weight) = weight {
                    builder.arc_weight(at, arc, weight, Decimal::Point, "column 2");
                }
            }
            _ => {
                let cause = format!(
                    "expected '# tail', and below it a head and maybe a weight, not {}",
                    quoted(line)
                );
                return Err(Complaint::at(at, cause));
            }
        }
    }
    Ok(())
}
