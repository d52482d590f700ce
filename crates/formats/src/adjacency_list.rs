//! Adjacency lists. `a b c`, `a: b, c` and `a -> b c` all give a the successors b and c. So do a table's row
//! `a,"b, c"`, and NetworkX's multi-line form: `a 2`, and then a line for each successor.

use rustc_hash::FxHashSet;

use crate::builder::Builder;
use crate::edge_list::{self, networkx};
use crate::fit::{Fit, Input, SAMPLED_ROWS, Strength};
use crate::sheet::{GO_ON, Sheet, split_at_blanks};
use crate::{Complaint, Parsed, foreign, lines, quoted, quoting};

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with(['#', '%']))
}

fn sample(text: &str) -> impl Iterator<Item = &str> + Clone {
    content(text).map(|(_, line)| line).take(SAMPLED_ROWS)
}

pub fn fit(input: &Input) -> Option<Fit> {
    if input.options.format.is_some() && edge_list::has_lists(input) {
        return Fit::some(Strength::Possible, "its cells may hold lists");
    }
    let rows = sample(input.text);
    rows.clone().next()?;
    if is_multiline(input.text) {
        return Fit::some(
            Strength::Certain,
            "it has NetworkX's counts of successors, each above as many lines",
        );
    }
    if input.text.starts_with('#')
        && lines(input.text)
            .nth(1)
            .is_some_and(|(_, line)| line.starts_with("# GMT "))
    {
        return Fit::some(
            Strength::Telling,
            "it has the comments that NetworkX writes above one",
        );
    }
    if rows.clone().all(starts_with_colon) {
        return Fit::some(
            Strength::Telling,
            "each line starts with a label and a colon",
        );
    }
    let mut tails = FxHashSet::default();
    let mut heads = Vec::new();
    for line in rows {
        let mut words = line
            .split([' ', '\t', ',', ';'])
            .filter(|word| !["", ":", "->"].contains(word));
        // `a -> b -> c` is a path.
        if !tails.insert(words.next()?) || line.matches("->").count() > 1 {
            return None;
        }
        heads.extend(words);
    }
    // Formulas and code have words that are no labels.
    let is_label =
        |word: &&str| word.contains(char::is_alphanumeric) && !word.contains(['=', '{', '}']);
    let has_only_labels = heads.iter().chain(&tails).all(is_label);
    let joins_up = heads.iter().any(|head| tails.contains(head));
    Fit::when(
        has_only_labels && joins_up,
        Strength::Possible,
        "no label starts two lines",
    )
}

fn starts_with_colon(line: &str) -> bool {
    let mut words = line.split_whitespace();
    words
        .next()
        .is_some_and(|first| first.ends_with(':') && !first.contains([',', ';']))
        || words.next() == Some(":")
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    if is_multiline(builder.text) {
        read_multiline(builder)
    } else if edge_list::has_lists(&builder.input) {
        edge_list::read_with_lists(builder)
    } else if builder.options.separator.is_some() {
        Sheet::new(&builder.input).visit(|at, cells| {
            read_row(
                builder,
                at,
                cells.iter().copied().filter(|cell| !cell.is_empty()),
            )?;
            GO_ON
        })
    } else {
        read_lines(builder)
    }
}

fn read_row(
    builder: &mut Builder,
    at: usize,
    labels: impl Iterator<Item = impl AsRef<str>>,
) -> Parsed<()> {
    let mut tail = None;
    for label in labels {
        let vertex = builder.vertex(label.as_ref());
        match tail {
            Some(tail) => _ = builder.arc(at, tail, vertex)?,
            None => tail = Some(vertex),
        }
    }
    Ok(())
}

fn read_lines(builder: &mut Builder) -> Parsed<()> {
    let has_colons =
        sample(builder.text).any(starts_with_colon) && !has_colons_in_labels(builder.text);
    let keeps_commas = has_commas_in_labels(builder.text);
    let mut cells = Vec::new();
    for (at, line) in content(builder.text) {
        if builder.options.format.is_none() && line.ends_with(']') && line.contains(": [") {
            return Err(Complaint::at(at, foreign::refusal("YAML")));
        }
        split_at_blanks(line, &mut cells).map_err(|cause| Complaint::at(at, cause))?;
        let mut labels = Vec::new();
        for &cell in &cells {
            let start = cell.as_ptr().addr() - line.as_ptr().addr();
            if line[..start].ends_with('"')
                || cell.starts_with(['(', '$']) && !cell.ends_with([',', ';', ':'])
            {
                labels.push(quoting::unescaped(cell));
                continue;
            }
            let cell = cell
                .strip_suffix(':')
                .filter(|_| has_colons && labels.is_empty())
                .unwrap_or(cell);
            let parts = cell.split(|letter| !keeps_commas && ",;".contains(letter));
            labels.extend(
                parts
                    .filter(|part| !["", ":", "->"].contains(part))
                    .map(Into::into),
            );
        }
        read_row(builder, at, labels.into_iter())?;
    }
    Ok(())
}

/// Whether a word that ends in a colon is also a successor, as it stands.
fn has_colons_in_labels(text: &str) -> bool {
    let tails: FxHashSet<&str> = content(text)
        .filter_map(|(_, line)| line.split_whitespace().next())
        .filter(|word| word.ends_with(':'))
        .collect();
    content(text).any(|(_, line)| {
        line.split_whitespace()
            .skip(1)
            .any(|word| tails.contains(word))
    })
}

/// Whether blanks separate the labels, and each word with a comma in it has a line of its own.
fn has_commas_in_labels(text: &str) -> bool {
    let has_comma = |word: &&str| word.contains([',', ';']);
    let words = || content(text).map(|(_, line)| line.split_whitespace());
    if !text.contains([',', ';']) || !words().any(|mut words| words.nth(1).is_some()) {
        return false;
    }
    let tails: FxHashSet<&str> = words()
        .filter_map(|mut words| words.next())
        .filter(has_comma)
        .collect();
    let is_whole = |word: &str| tails.contains(word) && !word.ends_with([',', ';']);
    words().flatten().filter(has_comma).all(is_whole)
}

/// A line `tail count` of the multi-line form.
fn counted_tail(line: &str) -> Option<(&str, usize)> {
    let (tail, count) = line.rsplit_once(char::is_whitespace)?;
    Some((tail.trim_end(), count.parse().ok()?))
}

/// A line of the multi-line form with a head, and maybe a dictionary.
fn head_of(line: &str) -> (&str, Option<&str>) {
    match line.find(" {").or_else(|| line.find("\t{")) {
        Some(end) => (line[..end].trim_end(), Some(&line[end + 1..])),
        None => (line, None),
    }
}

fn is_multiline(text: &str) -> bool {
    let mut rows = sample(text);
    let mut is_plainly_so = false;
    let mut has_words_for_labels = true;
    let mut has_heads = false;
    while let Some(line) = rows.next() {
        let Some((tail, count)) = counted_tail(line) else {
            return false;
        };
        has_words_for_labels &= tail.parse::<usize>().is_err() && !tail.ends_with([':', '>']);
        for line in rows.by_ref().take(count) {
            match head_of(line) {
                (_, Some(_)) => is_plainly_so = true,
                (head, None) if head.contains(char::is_whitespace) => return false,
                (head, None) => has_words_for_labels &= head.parse::<usize>().is_err(),
            }
            has_heads = true;
        }
    }
    is_plainly_so || has_words_for_labels && has_heads
}

fn read_multiline(builder: &mut Builder) -> Parsed<()> {
    let mut rows = content(builder.text);
    while let Some((at, line)) = rows.next() {
        let malformed = || {
            Complaint::at(
                at,
                format!(
                    "expected a vertex and the number of its successors, not {}",
                    quoted(line)
                ),
            )
        };
        let (tail, count) = counted_tail(line).ok_or_else(malformed)?;
        let tail = builder.vertex(tail);
        for _ in 0..count {
            let (at, line) = rows.next().ok_or_else(|| {
                Complaint::at(at, format!("the file ends before these {count} successors"))
            })?;
            let (head, dictionary) = head_of(line);
            let head = builder.vertex(head);
            let arc = builder.arc(at, tail, head)?;
            if let Some(dictionary) = dictionary {
                networkx::read_dictionary(builder, at, arc, dictionary)?;
            }
        }
    }
    builder.note("in NetworkX's multi-line form");
    Ok(())
}
