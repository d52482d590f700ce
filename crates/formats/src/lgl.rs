//! LGL, as igraph writes it: `# tail`, and then a line for each head, maybe with a weight.

use rustc_hash::FxHashSet;

use super::builder::Builder;
use super::number::{Decimal, is_number};
use super::{Complaint, Parsed, lines, quoted};
use crate::fit::{Fit, Input, Strength};

/// It may take many lines until a tail comes back as a head.
const SAMPLED_LINES: usize = 5000;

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

/// The words after `#` come back as heads, which an edge list's comments do not.
pub fn fit(input: &Input) -> Option<Fit> {
    let mut tails = FxHashSet::default();
    let mut heads = Vec::new();
    for (_, line) in lines(input.text)
        .filter(|(_, line)| !line.is_empty())
        .take(SAMPLED_LINES)
    {
        match parsed(line)? {
            Line::Tail(_) if !tails.is_empty() && heads.is_empty() => return None,
            Line::Head(..) if tails.is_empty() => return None,
            Line::Tail(tail) => _ = tails.insert(tail),
            Line::Head(head, _) => heads.push(head),
        }
    }
    let joins_up = tails.len() > 1 && heads.iter().any(|head| tails.contains(head));
    Fit::when(
        joins_up,
        Strength::Telling,
        "the words after its '#' come back as heads",
    )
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
