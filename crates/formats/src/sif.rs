//! Cytoscape's Simple Interaction Format: a source, a kind of interaction, and any number of targets.

use rustc_hash::FxHashSet;

use super::builder::{Builder, Mention};
use super::{Complaint, Format, Labels, Parsed, lines, quoted};
use crate::complaint::Remedy;
use crate::fit::{Fit, Input, Strength};

pub fn fit(input: &Input) -> Option<Fit> {
    let has_tabs = input.sample().any(|line| line.contains('\t'));
    let mut kinds = FxHashSet::default();
    let mut labels = FxHashSet::default();
    for line in input.sample() {
        match fields(line, has_tabs)[..] {
            [_, _] => return None,
            [source, kind, ref targets @ ..] => {
                kinds.insert(kind);
                labels.insert(source);
                labels.extend(targets.iter().copied());
            }
            _ => {}
        }
    }
    let is_word = |field: &&str| field.contains(char::is_alphanumeric) && !field.contains('=');
    let has_kinds = !kinds.is_empty() && kinds.is_disjoint(&labels) && labels.iter().all(is_word);
    Fit::when(has_kinds, Strength::Possible, "no second field is a vertex")
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let rows = lines(builder.text).filter(|(_, line)| !line.is_empty() && !line.starts_with("# "));
    // Names may hold blanks if there is a tab between any fields.
    let has_tabs = rows.clone().any(|(_, line)| line.contains('\t'));
    let mut kinds = Labels::default();
    let mut mentions = Vec::new();
    for (at, line) in rows {
        let fields = fields(line, has_tabs);
        let [source, kind, targets @ ..] = &fields[..] else {
            if has_tabs && line.split_whitespace().count() > 2 {
                builder.warn(format!(
                    "the line {} has no tab, so it is read as one name",
                    quoted(line)
                ));
            }
            builder.vertex(unquoted(line));
            continue;
        };
        if targets.is_empty() {
            return Err(Complaint::at(
                at,
                "the line has two fields, where SIF has a source, a kind of interaction and targets").or_try([Remedy::Format(Format::EdgeList)]));
        }
        let tail = builder.vertex(source);
        let kind = kinds.intern(kind);
        for target in targets.iter().filter(|target| !target.is_empty()) {
            mentions.push(Mention {
                tail,
                head: builder.vertex(target),
                kind,
            });
        }
    }
    if builder.distinct_arcs(&mentions)? {
        builder.note("repeated interactions count once");
    }
    Ok(())
}

fn fields(line: &str, has_tabs: bool) -> Vec<&str> {
    if has_tabs {
        line.split('\t').map(unquoted).collect()
    } else {
        line.split_whitespace()
            .map(unquoted)
            .filter(|field| !field.is_empty())
            .collect()
    }
}

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    field
        .strip_prefix('"')
        .and_then(|inner| inner.strip_suffix('"'))
        .unwrap_or(field)
}
