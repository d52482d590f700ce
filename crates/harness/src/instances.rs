//! Expands an `[[instances]]` entry: its sweeps, and its patterns of files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use toml::{Spanned, Value};

use taustar_formats::{Complaint, ReadOptions, quoted, read_bytes};
use taustar_records::{Blueprint, Draws, GraphOrigin, PROBLEM_KEYS, digest};

use crate::built_in::HUNTED;
use crate::located::located;
use crate::toolbox::Toolbox;

pub type Keys = BTreeMap<String, Spanned<Value>>;
type Choice = Vec<(String, String)>;

const MAX_SWEEP: usize = 1_000_000;
const FILE_KEYS: [&str; 13] = [
    "format",
    "source",
    "target",
    "label",
    "margins",
    "weight",
    "unweighted",
    "undirected",
    "header",
    "decimal",
    "encoding",
    "ignore_self_loops",
    "optional",
];

/// The instances of the entry that starts at this offset, without their seeds.
pub fn blueprints(
    toolbox: &Toolbox,
    at: usize,
    mut keys: Keys,
    data: Option<&Path>,
) -> Result<Vec<Blueprint>, Complaint> {
    let (family, files) = (keys.remove("family"), keys.remove("files"));
    // A message that names a key is about that key's line.
    let blame = |cause: String| {
        let words: Vec<&str> = cause
            .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
            .collect();
        let key = words.iter().find_map(|word| keys.get(*word));
        Complaint::at(key.map_or(at, |value| value.span().start), cause)
    };
    let choices = sweep(at, &keys)?;
    match (family, files) {
        (Some(families), None) => {
            let known = |name: String| {
                toolbox
                    .family(&name)
                    .map(|_| name)
                    .map_err(|error| error.to_string())
            };
            let families: Vec<String> = located(&families, |value| {
                options(value)?.into_iter().map(known).collect()
            })?;
            let each = families.iter().flat_map(|family| {
                choices
                    .iter()
                    .map(move |choice| toolbox.blueprint(family, choice.clone()))
            });
            each.collect::<Result<_, _>>().map_err(blame)
        }
        (None, Some(patterns)) => {
            let optional = keys
                .get("optional")
                .is_some_and(|value| value.get_ref().as_bool() == Some(true));
            let hunted = located(&patterns, |value| Ok(hunted_files(&options(value)?)))?;
            let files = match data {
                Some(data) => located(&patterns, |value| {
                    matching_files(data, &options(value)?, optional || !hunted.is_empty())
                })?,
                None if optional || !hunted.is_empty() => Vec::new(),
                None => Err(Complaint::of_file(
                    "this experiment reads graph files: name their folder with --data DIR",
                ))?,
            };
            let files = if files.is_empty() { hunted } else { files };
            let each = files.iter().flat_map(|file| {
                choices
                    .iter()
                    .map(move |choice| from_file(file, choice.clone()))
            });
            each.collect::<Result<_, _>>().map_err(blame)
        }
        _ => Err(Complaint::at(
            at,
            "an [[instances]] entry needs either 'family' or 'files'",
        )),
    }
}

pub fn text(value: &Value) -> Result<String, String> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Integer(_) | Value::Boolean(_) => Ok(value.to_string()),
        Value::Float(number) => Ok(number.to_string()),
        Value::Array(items) => Ok(items
            .iter()
            .map(text)
            .collect::<Result<Vec<_>, _>>()?
            .join(",")),
        other => Err(format!(
            "expected a number or a text, not a {}",
            other.type_str()
        )),
    }
}

fn options(value: &Value) -> Result<Vec<String>, String> {
    match value {
        Value::Array(items) if items.is_empty() => Err("the list is empty".into()),
        Value::Array(items) => items.iter().map(text).collect(),
        single => Ok(vec![text(single)?]),
    }
}

/// Every combination of the lists' values.
fn sweep(at: usize, keys: &Keys) -> Result<Vec<Choice>, Complaint> {
    let mut choices = vec![Choice::new()];
    for (key, value) in keys {
        let options = located(value, options)?;
        if choices.len() * options.len() > MAX_SWEEP {
            return Err(Complaint::at(
                at,
                format!("the sweep has more than the limit of {MAX_SWEEP} combinations"),
            ));
        }
        let extended = |choice: &Choice, option: &String| {
            [choice.clone(), vec![(key.clone(), option.clone())]].concat()
        };
        choices = choices
            .iter()
            .flat_map(|choice| options.iter().map(|option| extended(choice, option)))
            .collect();
    }
    Ok(choices)
}

struct Found {
    name: String,
    path: PathBuf,
    sha256: String,
}

fn hunted_files(patterns: &[String]) -> Vec<Found> {
    let patterns = patterns
        .iter()
        .filter(|text| text.starts_with("hunted/"))
        .flat_map(|text| glob::Pattern::new(text));
    let matches =
        patterns.flat_map(|pattern| HUNTED.iter().filter(move |(name, _)| pattern.matches(name)));
    matches
        .map(|&(name, content)| Found {
            name: name.into(),
            path: name.into(),
            sha256: digest(content),
        })
        .collect()
}

fn matching_files(data: &Path, patterns: &[String], optional: bool) -> Result<Vec<Found>, String> {
    let mut found = Vec::new();
    for pattern in patterns {
        let mut paths = vec![data.join(pattern)];
        // A name with brackets or a star in it stands for itself, if there is such a file.
        if !paths[0].is_file() {
            let full = Path::new(&glob::Pattern::escape(&data.to_string_lossy())).join(pattern);
            let visible = glob::MatchOptions {
                require_literal_leading_dot: true,
                ..glob::MatchOptions::new()
            };
            let matches = glob::glob_with(&full.to_string_lossy(), visible)
                .map_err(|error| format!("{}: {error}", quoted(pattern)))?;
            paths = matches
                .collect::<Result<_, _>>()
                .map_err(|error| error.to_string())?;
            paths.retain(|path| path.is_file());
        }
        if paths.is_empty() && !optional {
            return Err(format!(
                "no file matches {} in {}",
                quoted(pattern),
                data.display()
            ));
        }
        for path in paths {
            let name = path
                .strip_prefix(data)
                .unwrap_or(&path)
                .display()
                .to_string();
            found.push(Found {
                name,
                sha256: digest(read_bytes(&path).map_err(|error| error.to_string())?),
                path,
            });
        }
    }
    Ok(found)
}

fn from_file(file: &Found, choice: Choice) -> Result<Blueprint, String> {
    let (stated, reading): (Choice, Choice) = choice
        .into_iter()
        .partition(|(key, _)| PROBLEM_KEYS.contains(&key.as_str()));
    let (mut read, mut ignore_self_loops) = (ReadOptions::default(), false);
    for (key, value) in reading {
        let flag = || {
            value
                .parse::<bool>()
                .map_err(|_| format!("{key} must be true or false"))
        };
        match key.as_str() {
            "format" => {
                read.format = Some(
                    value
                        .parse()
                        .map_err(|error: taustar_model::error::Error| error.to_string())?,
                )
            }
            "decimal" => {
                read.decimal = Some(
                    value
                        .parse()
                        .map_err(|error: taustar_model::error::Error| error.to_string())?,
                )
            }
            "weight" => read.weight = Some(value),
            "source" => read.source = Some(value),
            "target" => read.target = Some(value),
            "label" => read.label = Some(value),
            "margins" => read.margins = flag()?,
            "encoding" => read.encoding = Some(value),
            "unweighted" => read.unweighted = flag()?,
            "undirected" => read.undirected = flag()?,
            "header" => read.header = Some(flag()?),
            "ignore_self_loops" => ignore_self_loops = flag()?,
            "optional" => _ = flag()?,
            _ => {
                return Err(format!(
                    "unknown key '{key}' for files; valid names: {}",
                    [&PROBLEM_KEYS[..], &FILE_KEYS].concat().join(", ")
                ));
            }
        }
    }
    let origin = GraphOrigin::File {
        name: file.name.clone(),
        path: file.path.clone(),
        sha256: file.sha256.clone(),
        read,
        ignore_self_loops,
    };
    Ok(Blueprint {
        origin,
        draws: Draws::new(stated)?,
        seed: None,
    })
}
