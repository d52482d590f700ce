//! Boolean networks as BoolNet and PyBoolNet write them, read as their interaction graph: an arc from each variable
//! of a rule to the rule's target.

use rustc_hash::FxHashSet;

use super::builder::{Builder, Mention};
use super::{Complaint, Parsed, lines, quoted};

const RESERVED: [&str; 5] = ["true", "false", "and", "or", "not"];

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let uncommented =
        lines(text).map(|(at, line)| (at, line.split('#').next().unwrap_or_default().trim()));
    uncommented.filter(|(_, line)| !line.trim_matches(',').is_empty())
}

fn in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_.".contains(letter)
}

/// The target and the formula. A probability after the formula is a number, and so names no variable.
fn rule(line: &str) -> Option<(&str, &str)> {
    let (target, formula) = line.split_once(',')?;
    let [target, formula] = [target, formula].map(|part| part.trim().trim_matches('"'));
    let in_formula = |letter: char| {
        in_name(letter) || letter.is_whitespace() || "!&|()[],-+^\"".contains(letter)
    };
    let is_balanced = formula.matches('(').count() == formula.matches(')').count();
    let is_whole = formula.contains(in_name) && !formula.ends_with(['!', '&', '|']);
    (!target.is_empty()
        && target.chars().all(in_name)
        && formula.chars().all(in_formula)
        && is_balanced
        && is_whole)
        .then_some((target, formula))
}

fn is_header(line: &str) -> bool {
    let line = line.to_lowercase().replace([' ', '\t', '"'], "");
    line.starts_with("targets,factors") || line.starts_with("targets,functions")
}

/// Each name that is no constant, operator or function, such as `maj(`.
fn variables(formula: &str) -> impl Iterator<Item = &str> {
    let pieces = formula
        .split_inclusive(|letter| !in_name(letter))
        .filter(|piece| !piece.ends_with('('));
    let is_variable = |name: &&str| {
        name.contains(|letter: char| !letter.is_ascii_digit() && letter != '.')
            && !RESERVED.iter().any(|word| word.eq_ignore_ascii_case(name))
    };
    pieces
        .map(|piece| piece.trim_end_matches(|letter| !in_name(letter)))
        .filter(is_variable)
}

/// Whether a text has the header, or only rules, of which one joins or negates another's target.
pub fn fits(text: &str) -> bool {
    let mut sample = content(text).map(|(_, line)| line).take(500).peekable();
    if sample.peek().is_some_and(|line| is_header(line)) {
        return true;
    }
    let Some(rules) = sample.map(rule).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let targets: FxHashSet<&str> = rules.iter().map(|rule| rule.0).collect();
    let mut with_operators = rules.iter().filter(|rule| rule.1.contains(['!', '&', '|']));
    targets.len() == rules.len()
        && with_operators.any(|rule| variables(rule.1).any(|name| targets.contains(name)))
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut rules = Vec::new();
    for (at, line) in content(builder.text).skip_while(|(_, line)| is_header(line)) {
        let malformed = || {
            Complaint::at(
                at,
                format!("expected a rule such as 'A, B & !C', not {}", quoted(line)),
            )
        };
        let (target, formula) = rule(line).ok_or_else(malformed)?;
        rules.push((builder.vertex(target), formula));
    }
    let with_rules = builder.graph.labels.len();
    let mut mentions = Vec::new();
    for (head, formula) in rules {
        mentions.extend(variables(formula).map(|name| Mention {
            tail: builder.vertex(name),
            head,
            kind: 0,
        }));
    }
    builder.distinct_arcs(&mentions)?;
    builder.note("as its interaction graph");
    if builder.graph.labels.len() > with_rules {
        let example = quoted(builder.graph.labels.get(with_rules as u32));
        builder.note(format!(
            "variables without a rule, such as {example}, are inputs"
        ));
    }
    Ok(())
}
