//! Boolean networks, read as their interaction graph: an arc from each variable of a rule to the rule's target.
//! BoolNet and PyBoolNet write a rule as `A, B & !C`, and BooleanNet as `A* = B and not C`.

use rustc_hash::FxHashSet;

use crate::builder::{Builder, Mention};
use crate::fit::{Fit, Input, SAMPLED_ROWS, Strength};
use crate::sheet::named_ends;
use crate::{Complaint, Parsed, lines, quoted};

const CONSTANTS: [&str; 2] = ["true", "false"];
const OPERATORS: [&str; 3] = ["and", "or", "not"];

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Commas,
    /// A line with `*=` is a rule, and one with a plain `=` sets a first state.
    Stars,
    /// Every line with `=` is a rule.
    Equations,
}

struct Rule<'a> {
    target: &'a str,
    formula: &'a str,
}

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    let uncommented =
        lines(text).map(|(at, line)| (at, line.split('#').next().unwrap_or_default().trim()));
    uncommented.filter(|(_, line)| !line.trim_matches(',').is_empty())
}

fn is_header(line: &str) -> bool {
    let line = line
        .chars()
        .take(60)
        .collect::<String>()
        .to_lowercase()
        .replace([' ', '\t', '"'], "");
    line.starts_with("targets,factors") || line.starts_with("targets,functions")
}

fn is_starred(line: &str) -> bool {
    line.split_once('=')
        .is_some_and(|(target, _)| target.trim_end().ends_with('*'))
}

fn is_among(words: &[&str], name: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(name))
}

impl Dialect {
    fn of(text: &str) -> Self {
        let mut equations = content(text)
            .map(|(_, line)| line)
            .take_while(|line| line.contains('='))
            .peekable();
        if equations.peek().is_none() {
            Self::Commas
        } else if equations.any(is_starred) {
            Self::Stars
        } else {
            Self::Equations
        }
    }

    /// In BoolNet's formulas, `-` and `+` count steps in time.
    fn in_name(self, letter: char) -> bool {
        letter.is_alphanumeric()
            || "_.".contains(letter)
            || self != Self::Commas && "-+/".contains(letter)
    }

    /// A probability after BoolNet's formula is a number, and so names no variable.
    fn rule(self, line: &str) -> Option<Rule<'_>> {
        let (target, formula) = line.split_once(if self == Self::Commas { ',' } else { '=' })?;
        let mut target = target.trim().trim_matches('"');
        let formula = formula.trim().trim_matches('"');
        if self == Self::Stars {
            // `2: A* = B` is updated in the second round.
            let ranked = target
                .split_once(':')
                .filter(|(rank, _)| rank.trim().parse::<u32>().is_ok());
            target = ranked
                .map_or(target, |(_, target)| target)
                .strip_suffix('*')?
                .trim();
        }
        let in_name = |letter| self.in_name(letter);
        let in_formula = |letter: char| {
            in_name(letter) || letter.is_whitespace() || "!~&|()[],-+^\"".contains(letter)
        };
        let is_balanced = formula.matches('(').count() == formula.matches(')').count();
        let last_word = formula
            .rsplit(|letter| !in_name(letter))
            .next()
            .unwrap_or_default();
        let is_whole = formula.contains(in_name)
            && !formula.ends_with(['!', '~', '&', '|'])
            && !is_among(&OPERATORS, last_word);
        let is_valid =
            !target.is_empty() && target.chars().all(in_name) && formula.chars().all(in_formula);
        (is_valid && is_balanced && is_whole).then_some(Rule { target, formula })
    }

    /// Each name that is no constant, operator or function, such as `maj (`.
    fn variables(self, formula: &str) -> Vec<&str> {
        let mut variables = Vec::new();
        let mut rest = formula;
        while let Some(start) = rest.find(|letter| self.in_name(letter)) {
            let length = rest[start..].find(|letter| !self.in_name(letter));
            let name;
            (name, rest) = rest[start..].split_at(length.unwrap_or(rest.len() - start));
            let is_number = name
                .chars()
                .all(|letter| letter.is_ascii_digit() || letter == '.');
            let is_reserved = is_among(&CONSTANTS, name)
                || is_among(&OPERATORS, name)
                || self != Self::Commas && name == "Random";
            if !is_number && !is_reserved && !rest.trim_start().starts_with('(') {
                variables.push(name);
            }
        }
        variables
    }
}

pub fn fit(input: &Input) -> Option<Fit> {
    let sample = content(input.text).map(|(_, line)| line).take(SAMPLED_ROWS);
    let first = sample.clone().next()?;
    if is_header(first) {
        return Fit::some(Strength::Certain, "it has BoolNet's header");
    }
    let dialect = Dialect::of(input.text);
    if dialect == Dialect::Stars {
        let has_a_rule = content(input.text).any(|(_, line)| dialect.rule(line).is_some());
        return Fit::when(
            has_a_rule,
            Strength::Certain,
            "its rules are BooleanNet's, as in 'A* = B'",
        );
    }
    let rules: Vec<Rule> = sample
        .map(|line| dialect.rule(line))
        .collect::<Option<_>>()?;
    let targets: FxHashSet<&str> = rules.iter().map(|rule| rule.target).collect();
    let first_cells: Vec<String> = first.split(',').map(String::from).collect();
    if targets.len() < rules.len()
        || named_ends(&first_cells).is_some()
        || !rules.iter().all(has_one_formula)
    {
        return None;
    }
    let joins_targets = |rule: &Rule| {
        let has_words = || {
            rule.formula
                .split([' ', '(', ')'])
                .any(|word| is_among(&OPERATORS, word))
        };
        let has_operator =
            rule.formula.contains(['!', '&', '|']) || dialect == Dialect::Equations && has_words();
        has_operator
            && dialect
                .variables(rule.formula)
                .iter()
                .any(|name| targets.contains(name))
    };
    Fit::when(
        rules.iter().any(joins_targets),
        Strength::Telling,
        "every line is a rule for a variable of its own, and rules join or negate those variables",
    )
}

/// Further cells, other than a probability, make the line a row of a table.
fn has_one_formula(rule: &Rule) -> bool {
    let mut depth = 0;
    let mut cells = rule.formula.split(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        letter == ',' && depth == 0
    });
    cells.next();
    cells.all(|cell| {
        cell.trim().is_empty() || cell.trim().parse().is_ok_and(|share: f64| share <= 1.0)
    })
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let dialect = Dialect::of(builder.text);
    let mut rules = Vec::new();
    let mut with_first_state = Vec::new();
    for (at, line) in content(builder.text).skip_while(|(_, line)| is_header(line)) {
        if dialect == Dialect::Stars
            && !is_starred(line)
            && let Some((names, _)) = line.rsplit_once('=')
        {
            let names: Vec<_> = names.split('=').map(str::trim).collect();
            if names
                .iter()
                .all(|name| !name.is_empty() && name.chars().all(|letter| dialect.in_name(letter)))
            {
                with_first_state.extend(names);
                continue;
            }
        }
        let Some(rule) = dialect.rule(line) else {
            let example = if dialect == Dialect::Commas {
                "A, B & !C"
            } else {
                "A* = B and not C"
            };
            return Err(Complaint::at(
                at,
                format!("expected a rule such as '{example}', not {}", quoted(line)),
            ));
        };
        rules.push((builder.vertex(rule.target), rule.formula));
    }
    let with_rules = builder.graph.labels.len();
    let mut mentions = Vec::new();
    for (head, formula) in rules {
        for name in dialect.variables(formula) {
            mentions.push(Mention {
                tail: builder.vertex(name),
                head,
                kind: 0,
            });
        }
    }
    for name in with_first_state {
        builder.vertex(name);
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
