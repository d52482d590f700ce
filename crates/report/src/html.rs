//! `report.html`: one file that needs no network.

use quick_xml::escape::escape;
use taustar_model::digits::counted;
use taustar_records::view::View;
use taustar_records::{Manifest, Provenance};

use crate::figure::Figure;
use crate::ledger::Ledger;
use crate::table::{Finding, ShownCell, ShownColumn, Table};

const STYLE: &str = include_str!("report.css");
const SORTING: &str = include_str!("sort.js");
const TERMS: &str = include_str!("terms.html");
/// The answer gives this many findings of a table at once, and folds the others away.
const OPEN_FINDINGS: usize = 6;

pub struct Page<'a> {
    pub manifest: &'a Manifest,
    pub answering: &'a [&'a Table],
    pub evidence: &'a [String],
    pub problems: &'a [String],
    pub ledger: &'a Ledger<'a>,
    pub figures: &'a [Figure],
    pub tables: &'a [Table],
    /// The paths of their files, from the folder.
    pub files: &'a [&'a str],
    pub failures: &'a Table,
    pub provenances: &'a [Provenance],
}

impl Page<'_> {
    pub fn render(&self) -> String {
        let plan = &self.manifest.experiment;
        let [own_figures, standard_figures] = self.figures();
        let [own_tables, standard_tables] = self.tables();
        let sections = [
            ("Answer", self.answer()),
            ("Problems", self.problems()),
            ("Figures", own_figures),
            ("Tables", own_tables),
            ("Standard figures", standard_figures),
            ("Standard tables", standard_tables),
            ("Evidence", self.evidence()),
            ("Failures", self.failures()),
            ("Provenance", self.provenance()),
        ];
        let mut contents = String::new();
        let mut body = String::new();
        for (title, content) in sections.iter().filter(|section| !section.1.is_empty()) {
            let id = title.to_lowercase().replace(' ', "-");
            contents += &format!("<a href=\"#{id}\">{title}</a>\n");
            body += &format!("<h2 id=\"{id}\">{title}</h2>\n{content}\n");
        }
        let name = escape(&plan.name);
        let question = match &plan.presentation.question {
            Some(question) => format!("<p class=\"question\">{}</p>\n", escape(question)),
            None => String::new(),
        };
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n<title>taustar: {name}</title>\n\
             <style>\n{STYLE}</style>\n</head>\n<body>\n<h1>{name}</h1>\n{question}<nav>\n{contents}</nav>\n\
             {body}<script>\n{SORTING}</script>\n</body>\n</html>\n"
        )
    }

    fn answer(&self) -> String {
        if self.answering.is_empty() {
            return "<p>The rows give no answer yet.</p>".into();
        }
        let mut html = String::new();
        for table in self.answering {
            let name = escape(&table.name);
            html += &format!(
                "<p>{} From the table <a href=\"#about-{name}\">{name}</a>:</p>\n",
                escape(table.own_caption().plain)
            );
            let (open, folded) = table
                .findings
                .split_at(table.findings.len().min(OPEN_FINDINGS));
            html += &findings(open);
            if !folded.is_empty() {
                html += &details(&counted(folded.len(), "more finding"), &findings(folded));
            }
        }
        html + TERMS
    }

    fn problems(&self) -> String {
        if self.problems.is_empty() {
            return String::new();
        }
        format!("<div class=\"problems\">{}</div>", list(self.problems))
    }

    /// The experiment's own, and the standard ones.
    fn figures(&self) -> [String; 2] {
        let own = &self.manifest.experiment.presentation.figures;
        let html = |figure: &Figure| {
            format!(
                "<figure>\n{}<figcaption><b>{}.</b> {} {}</figcaption>\n</figure>\n",
                figure.svg.as_deref().unwrap_or_default(),
                escape(&figure.name),
                escape(&figure.caption),
                self.links("figures", &figure.name)
            )
        };
        own_and_standard(
            own,
            self.figures
                .iter()
                .map(|figure| (&figure.name, html(figure))),
        )
    }

    fn tables(&self) -> [String; 2] {
        let own = &self.manifest.experiment.presentation.tables;
        let html = |table: &Table| {
            format!(
                "<p class=\"caption\" id=\"about-{name}\"><b>{name}.</b> {} {}</p>\n{}",
                escape(table.full_caption().plain),
                self.links("tables", &table.name),
                table_element(table),
                name = escape(&table.name),
            )
        };
        own_and_standard(
            own,
            self.tables.iter().map(|table| (&table.name, html(table))),
        )
    }

    /// A link to each file of a figure or a table.
    fn links(&self, folder: &str, name: &str) -> String {
        let stem = format!("{folder}/{name}.");
        let link = |path: &&str| {
            let extension = path.strip_prefix(&stem)?;
            let address = escape(*path).replace(' ', "%20");
            Some(format!("<a href=\"{address}\">{extension}</a>"))
        };
        let links: Vec<String> = self.files.iter().filter_map(link).collect();
        format!("<span class=\"files\">{}</span>", links.join(" "))
    }

    fn evidence(&self) -> String {
        list(self.evidence) + &captioned(&self.ledger.for_page())
    }

    fn failures(&self) -> String {
        if self.failures.rows.is_empty() {
            return "<p>No call failed.</p>".into();
        }
        captioned(self.failures)
    }

    fn provenance(&self) -> String {
        let mut items: Vec<_> = (self.provenances.iter())
            .map(|provenance| format!("Rows made by {provenance}."))
            .collect();
        items.push(format!(
            "Last run on {}. Each row of runs.csv has a command that makes it again.",
            self.manifest.date
        ));
        let file = format!("<pre>{}</pre>", escape(&self.manifest.experiment.text));
        list(&items) + &details("The experiment file", &file)
    }
}

fn own_and_standard<'a>(
    own: &[View],
    parts: impl Iterator<Item = (&'a String, String)>,
) -> [String; 2] {
    let mut joined = [String::new(), String::new()];
    for (name, html) in parts {
        let is_standard = own.iter().all(|view| view.name != *name);
        joined[usize::from(is_standard)] += &html;
    }
    joined
}

fn details(summary: &str, content: &str) -> String {
    format!("<details><summary>{summary}</summary>{content}</details>\n")
}

fn list(items: &[String]) -> String {
    let item = |item: &String| format!("<li>{}</li>\n", escape(item));
    format!(
        "<ul>\n{}</ul>\n",
        items.iter().map(item).collect::<String>()
    )
}

fn findings(findings: &[Finding]) -> String {
    let item = |finding: &Finding| match finding.place.as_str() {
        "" => format!("<li>{}</li>\n", escape(&finding.text)),
        place => format!(
            "<li><b>{}:</b> {}</li>\n",
            escape(place),
            escape(&finding.text)
        ),
    };
    format!(
        "<ul>\n{}</ul>\n",
        findings.iter().map(item).collect::<String>()
    )
}

/// Nothing for a table without rows.
fn captioned(table: &Table) -> String {
    if table.rows.is_empty() {
        return String::new();
    }
    let caption = escape(table.full_caption().plain);
    format!(
        "<p class=\"caption\">{caption}</p>\n{}",
        table_element(table)
    )
}

pub fn table_element(table: &Table) -> String {
    let shown = table.shown_in_full();
    let class = |column: &ShownColumn| {
        if column.is_text {
            ""
        } else {
            " class=\"number\""
        }
    };
    let heading = |column: &ShownColumn| {
        let text = escape(&column.heading.plain);
        format!(
            "<th{} scope=\"col\" tabindex=\"0\">{text}</th>",
            class(column)
        )
    };
    let cell = |(cell, column): (&ShownCell, &ShownColumn)| {
        let value = cell
            .number
            .map_or(String::new(), |number| format!(" data-value=\"{number}\""));
        let mut text = escape(&cell.label.plain).into_owned();
        if cell.is_best {
            text = format!("<b>{text}</b>");
        }
        format!("<td{}{value}>{text}</td>", class(column))
    };
    let headings: String = shown.columns.iter().map(heading).collect();
    let mut rows = String::new();
    for row in &shown.rows {
        let cells: String = row.cells.iter().zip(&shown.columns).map(cell).collect();
        rows += &format!("<tr>{cells}</tr>\n");
    }
    let id = match table.name.as_str() {
        "" => String::new(),
        name => format!(" id=\"table-{}\"", escape(name)),
    };
    format!(
        "<div class=\"scroll\"><table{id}>\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table></div>\n"
    )
}
