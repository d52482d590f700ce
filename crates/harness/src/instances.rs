//! Expands an `[[instances]]` entry into blueprints: a family's sweeps, files, or graphs that the caller has made.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Value};

use taustar_formats::{Complaint, read_bytes};
use taustar_records::{Blueprint, GraphOrigin, digest};

use crate::files::{self, Choice, FileOptions};
use crate::grid;
use crate::located::located;
use crate::toolbox::Toolbox;

pub type Keys = BTreeMap<String, Spanned<Value>>;

/// The instances of the entry that starts at this offset, without their seeds.
pub fn blueprints(
    toolbox: &Toolbox,
    start: usize,
    mut keys: Keys,
    data: Option<&Path>,
) -> Result<Vec<Blueprint>, Complaint> {
    let family = keys.remove("family");
    let files = keys.remove("files");
    let graphs = (family.is_none() && files.is_none()).then(|| keys.remove("graphs"));
    let mut swept = Vec::new();
    for (key, value) in &keys {
        swept.push((key.clone(), located(value, options)?));
    }
    let choices = grid::combinations(swept).map_err(|cause| Complaint::at(start, cause))?;
    let entry = Entry {
        start,
        keys,
        choices,
    };
    match (family, files, graphs.flatten()) {
        (Some(families), None, _) => entry.of_families(toolbox, &families),
        (None, Some(patterns), _) => entry.of_files(&patterns, data),
        (None, None, Some(graphs)) => entry.of_graphs(&graphs),
        _ => Err(Complaint::at(
            start,
            "an [[instances]] entry needs either 'family' or 'files'",
        )),
    }
}

/// Takes a key out of an entry, unless a user's family in it has a parameter of that name.
pub fn take_unless_parameter(
    toolbox: &Toolbox,
    keys: &mut Keys,
    key: &str,
) -> Option<Spanned<Value>> {
    let names = keys
        .get("family")
        .and_then(|names| options(names.get_ref()).ok());
    let mut families = names.iter().flatten().flat_map(|name| toolbox.family(name));
    if families.any(|family| family.parameters().contains(&key)) {
        return None;
    }
    keys.remove(key)
}

/// The user's own columns, with their values.
pub fn columns(value: &Value) -> Result<Vec<(String, String)>, String> {
    let table = value.as_table();
    let table = table.ok_or("columns must be a table, such as { collection = \"iscas\" }")?;
    let column = |(name, value): (&String, &Value)| match value {
        Value::Array(_) | Value::Table(_) => Err(format!("the column {name} needs one value")),
        _ => Ok((name.clone(), text(value)?)),
    };
    table.iter().map(column).collect()
}

/// An entry, without the key that names its graphs.
struct Entry {
    start: usize,
    keys: Keys,
    /// Every combination of the keys' values.
    choices: Vec<Choice>,
}

/// An item of `graphs`, which the Python package writes.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GivenGraph {
    file: PathBuf,
    name: String,
    parameters: Option<Vec<(String, String)>>,
    seed: Option<u64>,
}

impl Entry {
    /// A message that names a key is about that key's line.
    fn blame(&self, cause: String) -> Complaint {
        let mut words = cause.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        let value = words.find_map(|word| self.keys.get(word));
        Complaint::at(value.map_or(self.start, |value| value.span().start), cause)
    }

    fn of_families(
        &self,
        toolbox: &Toolbox,
        families: &Spanned<Value>,
    ) -> Result<Vec<Blueprint>, Complaint> {
        let mut blueprints = Vec::new();
        for name in located(families, options)? {
            located(families, |_| {
                toolbox.family(&name).map_err(|error| error.to_string())
            })?;
            for choice in &self.choices {
                let blueprint = toolbox.blueprint(&name, choice.clone());
                blueprints.push(blueprint.map_err(|cause| self.blame(cause))?);
            }
        }
        Ok(blueprints)
    }

    fn file_options(&self) -> Result<Vec<FileOptions>, Complaint> {
        let each = self.choices.iter().map(FileOptions::new);
        each.collect::<Result<_, _>>()
            .map_err(|cause| self.blame(cause))
    }

    fn of_files(
        &self,
        patterns: &Spanned<Value>,
        data: Option<&Path>,
    ) -> Result<Vec<Blueprint>, Complaint> {
        let texts = located(patterns, options)?;
        let hunted = files::hunted(&texts);
        let optional = self.keys.get("optional").map(Spanned::get_ref);
        let may_be_missing = optional == Some(&Value::Boolean(true)) || !hunted.is_empty();
        let found = match data {
            Some(data) => located(patterns, |_| files::matching(data, &texts, may_be_missing))?,
            None if may_be_missing => Vec::new(),
            None => {
                return Err(Complaint::of_file(
                    "this experiment reads graph files: name their folder with --data DIR",
                ));
            }
        };
        let choices = self.file_options()?;
        let mut blueprints = Vec::new();
        for file in if found.is_empty() { hunted } else { found } {
            blueprints.extend(located(patterns, |_| file.blueprints(&choices))?);
        }
        Ok(blueprints)
    }

    fn of_graphs(&self, graphs: &Spanned<Value>) -> Result<Vec<Blueprint>, Complaint> {
        let given: Vec<GivenGraph> = located(graphs, |value| {
            let advice = |_| "graphs is for Python; in a file, name them under 'files'".into();
            value.clone().try_into().map_err(advice)
        })?;
        let choices = self.file_options()?;
        let mut blueprints = Vec::new();
        for graph in given {
            let read = |_: &_| read_bytes(&graph.file).map_err(|error| error.to_string());
            let sha256 = digest(located(graphs, read)?);
            blueprints.extend(choices.iter().map(|options| Blueprint {
                origin: GraphOrigin::Given {
                    name: graph.name.clone(),
                    parameters: graph.parameters.clone(),
                    path: graph.file.clone(),
                    sha256: sha256.clone(),
                    ignore_self_loops: options.ignore_self_loops,
                },
                draws: options.draws.clone(),
                seed: graph.seed,
            }));
        }
        Ok(blueprints)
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
