//! What the terminal is told of a report, in one screen.

use taustar_model::digits::counted;

use crate::ledger::Ledger;
use crate::table::{Finding, Table};

/// The screen. It leaves a few of 50 lines for the report's path and the prompt.
const LINES: usize = 47;
const LETTERS_PER_LINE: usize = 100;
const TABLE_ROWS: usize = 30;
/// The first table gives up rows to the answer, down to this many.
const FEWEST_TABLE_ROWS: usize = 8;
const CLAIM_ROWS: usize = 8;
const MESSAGES: usize = 10;

/// The first table, the claims and, last because it is read first, the answer.
pub fn screen(
    first: Option<&Table>,
    ledger: &Ledger,
    extent: &str,
    answering: &[&Table],
) -> String {
    let claims = ledger.for_terminal();
    let mut evidence = Vec::new();
    if !claims.rows.is_empty() {
        evidence.extend(claims.plain(CLAIM_ROWS));
        evidence.push(String::new());
    }
    evidence.push(extent.to_string());
    evidence.extend(ledger.sentences());

    let table = |rows: usize| match first.filter(|table| !table.rows.is_empty()) {
        Some(table) => [
            vec![table.full_caption().plain],
            table.plain(rows),
            vec![String::new()],
        ]
        .concat(),
        None => Vec::new(),
    };
    let room = LINES.saturating_sub(height(&evidence));
    let shortest_answer = height(&answer(answering, 0));
    let fits = |&rows: &usize| height(&table(rows)) + shortest_answer <= room;
    let rows = (FEWEST_TABLE_ROWS..=TABLE_ROWS).rev().find(fits);
    let table = table(rows.unwrap_or(FEWEST_TABLE_ROWS));
    let answer = answer(answering, room.saturating_sub(height(&table)));
    let lines = [table, evidence, answer];
    lines.concat().join("\n") + "\n"
}

/// Each table's first finding, and as many more as fit in these lines.
fn answer(tables: &[&Table], room: usize) -> Vec<String> {
    let counts = tables.iter().map(|table| table.findings.len());
    let Some(most) = counts.clone().max() else {
        return Vec::new();
    };
    let lines = |each: usize| {
        let findings = tables
            .iter()
            .flat_map(|table| table.findings.iter().take(each));
        let mut lines = vec![String::new()];
        lines.extend(findings.map(line));
        let left_out: usize = counts.clone().map(|count| count.saturating_sub(each)).sum();
        if left_out > 0 {
            lines.push(format!(
                "The report has {}.",
                counted(left_out, "more finding")
            ));
        }
        lines
    };
    let mut fitting = (1..=most.min(room)).rev().map(lines);
    fitting
        .find(|lines| height(lines) <= room)
        .unwrap_or(lines(1))
}

fn line(finding: &Finding) -> String {
    match finding.place.as_str() {
        "" => format!("- {}", finding.text),
        place => format!("- {place}: {}", finding.text),
    }
}

/// How many lines of the screen these take.
fn height(lines: &[String]) -> usize {
    let wrapped = |line: &String| line.chars().count().div_ceil(LETTERS_PER_LINE).max(1);
    lines.iter().map(wrapped).sum()
}

/// The terminal gets the first few messages; the report has them all.
pub fn abridged(mut messages: Vec<String>) -> Vec<String> {
    if messages.len() > MESSAGES {
        let more = messages.split_off(MESSAGES).len();
        messages.push(format!(
            "and {}; see the report",
            counted(more, "more problem")
        ));
    }
    messages
}
