//! From a decoded file to its graph, or to an error with advice that has been tried.

use std::path::Path;

use crate::complaint::Remedy;
use crate::fit::{Input, Strength};
use crate::source::Worksheet;
use crate::{
    Complaint, GraphFile, InputError, Parsed, ReadOptions, Source, advice, choice, quoted, sheet,
};

/// Reads a graph from a file, or from standard input for `-`.
pub fn read(path: &Path, options: &ReadOptions) -> Result<GraphFile, InputError> {
    parse(&Source::open(path, options.encoding.as_deref())?, options)
}

pub fn parse(source: &Source, options: &ReadOptions) -> Result<GraphFile, InputError> {
    attempt(source, options).map_err(|complaint| {
        let sheet = chosen_sheet(source, options).ok().flatten();
        let input = input_of(source, sheet, options);
        let complaint = advice::tried(complaint, &input, |options| attempt(source, options));
        let file = match sheet {
            Some(sheet) => format!("{}, sheet {}", source.name, quoted(&sheet.name)),
            None => source.name.clone(),
        };
        InputError {
            file,
            line: complaint.line_in(input.text),
            cause: complaint.cause,
        }
    })
}

fn attempt(source: &Source, options: &ReadOptions) -> Parsed<GraphFile> {
    if options.source.is_some() != options.target.is_some() {
        return Err(Complaint::of_file("--source and --target go together"));
    }
    if let Some(name) = &options.separator {
        sheet::separator_called(name)?;
    }
    let sheet = chosen_sheet(source, options)?;
    let mut graph = choice::read(&input_of(source, sheet, options))?;
    graph.notes.extend(source.notes.iter().cloned());
    if let Some(sheet) = sheet {
        let name = quoted(&sheet.name);
        graph.notes.push(format!("sheet {name}"));
        if options.sheet.is_none() && source.sheets.len() > 1 {
            graph.warnings.push(format!(
                "of the sheets {}, only {name} is read; --sheet names another",
                names_of(&source.sheets)
            ));
        }
    }
    Ok(graph)
}

fn input_of<'a>(
    source: &'a Source,
    sheet: Option<&'a Worksheet>,
    options: &'a ReadOptions,
) -> Input<'a> {
    Input {
        text: sheet.map_or(&source.text, |sheet| &sheet.text),
        extension: source.extension.as_deref(),
        stored: source.stored,
        options,
    }
}

/// Of a workbook: the sheet that is asked for, or else the only one that is plainly a graph.
fn chosen_sheet<'a>(source: &'a Source, options: &ReadOptions) -> Parsed<Option<&'a Worksheet>> {
    let sheets = &source.sheets[..];
    let refusal = |cause: String| {
        Complaint::of_file(format!(
            "{cause}; the sheets with content are {}",
            names_of(sheets)
        ))
    };
    match &options.sheet {
        Some(_) if sheets.is_empty() => Err(Complaint::of_file("has no sheets for --sheet")),
        Some(wanted) => {
            let by_name = sheets
                .iter()
                .find(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
            let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            by_name
                .or_else(by_number)
                .map(Some)
                .ok_or_else(|| refusal(format!("has no sheet {}", quoted(wanted))))
        }
        None if sheets.len() <= 1 => Ok(sheets.first()),
        None => {
            let strength = |sheet| choice::best_strength(&input_of(source, Some(sheet), options));
            let reaching = |least| {
                sheets
                    .iter()
                    .filter(|sheet| strength(sheet) >= Some(least))
                    .collect::<Vec<_>>()
            };
            let mut likeliest = reaching(Strength::Telling);
            if likeliest.is_empty() {
                likeliest = reaching(Strength::Good);
            }
            match likeliest[..] {
                [only] => Ok(Some(only)),
                _ => Err(refusal("does not say which sheet holds the graph".into())
                    .or_try(sheets.iter().map(|sheet| Remedy::Sheet(sheet.name.clone())))),
            }
        }
    }
}

fn names_of(sheets: &[Worksheet]) -> String {
    let names: Vec<_> = sheets
        .iter()
        .take(30)
        .map(|sheet| quoted(&sheet.name))
        .collect();
    names.join(", ")
}
