//! `report.html`: one file that needs no network.

use quick_xml::escape::escape;

use super::figure::Figure;
use super::ledger::Ledger;
use super::table::{Cell, Table};
use taustar_records::{Manifest, Provenance};

const STYLE: &str = include_str!("report.css");
const SORTING: &str = include_str!("sort.js");

pub struct Page<'a> {
    pub manifest: &'a Manifest,
    pub answer: &'a [String],
    pub findings: &'a [String],
    pub problems: &'a [String],
    pub ledger: &'a Ledger<'a>,
    pub figures: &'a [Figure],
    pub tables: &'a [Table],
    pub failures: &'a Table,
    pub provenances: &'a [Provenance],
}

impl Page<'_> {
    pub fn render(&self) -> String {
        let plan = &self.manifest.experiment;
        let name = escape(&plan.name);
        let question = plan
            .presentation
            .question
            .as_deref()
            .map_or(String::new(), |question| {
                format!("<p class=\"question\">{}</p>\n", escape(question))
            });
        let mut provenance: Vec<_> = self
            .provenances
            .iter()
            .map(|maker| format!("Rows made by {maker}."))
            .collect();
        provenance.push(format!(
            "Last run on {}. Each row of runs.csv has a command that makes it again.",
            self.manifest.date
        ));
        let sections = [
            (
                "Answer",
                if self.answer.is_empty() {
                    "<p>The rows give no answer yet.</p>".into()
                } else {
                    list(self.answer)
                },
            ),
            (
                "Problems",
                if self.problems.is_empty() {
                    String::new()
                } else {
                    format!("<div class=\"problems\">{}</div>", list(self.problems))
                },
            ),
            ("Evidence", list(self.findings)),
            ("Claims", table(&self.ledger.for_page())),
            ("Figures", self.figures.iter().map(figure).collect()),
            ("Tables", self.tables.iter().map(table).collect()),
            (
                "Failures",
                if self.failures.rows.is_empty() {
                    "<p>No call failed.</p>".into()
                } else {
                    table(self.failures)
                },
            ),
            (
                "Provenance",
                format!(
                    "{}<details><summary>The experiment file</summary><pre>{}</pre></details>",
                    list(&provenance),
                    escape(&plan.text)
                ),
            ),
        ];
        let body: String = sections
            .iter()
            .filter(|section| !section.1.is_empty())
            .map(|(title, content)| format!("<h2>{title}</h2>\n{content}\n"))
            .collect();
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>taustar: {name}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>\n{question}{body}<script>\n{SORTING}</script>\n</body>\n</html>\n"
        )
    }
}

fn list(items: &[String]) -> String {
    format!(
        "<ul>\n{}</ul>",
        items
            .iter()
            .map(|item| format!("<li>{}</li>\n", escape(item)))
            .collect::<String>()
    )
}

fn figure(figure: &Figure) -> String {
    let picture = figure.svg.as_deref().unwrap_or_default();
    format!(
        "<figure>\n{picture}<figcaption><b>{}.</b> {}</figcaption>\n</figure>\n",
        escape(&figure.name),
        escape(&figure.caption)
    )
}

fn table(table: &Table) -> String {
    let class = |column: usize| {
        if table.is_text(column) {
            ""
        } else {
            " class=\"number\""
        }
    };
    let heading = |(column, heading): (usize, &String)| {
        format!(
            "<th{} scope=\"col\" tabindex=\"0\">{}</th>",
            class(column),
            escape(heading)
        )
    };
    let cell = |(column, cell): (usize, &Cell)| {
        let value = cell
            .number()
            .map_or(String::new(), |number| format!(" data-value=\"{number}\""));
        format!("<td{}{value}>{}</td>", class(column), escape(cell.shown()))
    };
    let headings: String = table.headings().iter().enumerate().map(heading).collect();
    let rows: String = table
        .rows
        .iter()
        .map(|row| {
            format!(
                "<tr>{}</tr>\n",
                row.iter().enumerate().map(cell).collect::<String>()
            )
        })
        .collect();
    let (name, caption) = (escape(&table.name), escape(&table.caption));
    let (title, id) = if name.is_empty() {
        Default::default()
    } else {
        (format!("<b>{name}.</b> "), format!(" id=\"table-{name}\""))
    };
    format!(
        "<p>{title}{caption}</p>\n<div class=\"scroll\"><table{id}>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table></div>\n"
    )
}
