//! Cytoscape's Simple Interaction Format: a source, a kind of interaction, and any number of targets.

use super::builder::{Builder, Mention};
use super::{Complaint, Labels, Parsed, lines, quoted};

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let rows = lines(builder.text).filter(|(_, line)| !line.is_empty() && !line.starts_with("# "));
    // Names may hold blanks if there is a tab between any fields.
    let has_tabs = rows.clone().any(|(_, line)| line.contains('\t'));
    let mut kinds = Labels::default();
    let mut mentions = Vec::new();
    for (at, line) in rows {
        let parts = line.split(|letter: char| {
            if has_tabs {
                letter == '\t'
            } else {
                letter.is_whitespace()
            }
        });
        let fields: Vec<&str> = parts
            .map(unquoted)
            .filter(|field| has_tabs || !field.is_empty())
            .collect();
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
                "the line has two fields, where SIF has a source, a kind of interaction and targets; for tail and head, pass --format edge-list",
            ));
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

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    field
        .strip_prefix('"')
        .and_then(|inner| inner.strip_suffix('"'))
        .unwrap_or(field)
}
