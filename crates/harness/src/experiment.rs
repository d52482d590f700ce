//! Reads an experiment file into a plan.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Table, Value};

use taustar_formats::{Complaint, InputError, Source, quoted};
use taustar_model::error::Error;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::view::{ColumnKind, Presentation, View};
use taustar_records::{Cluster, External, Group, Limits, Plan, from_here};

use crate::built_in::{BUILT_IN, PUBLISHED_VALUES};
use crate::located::located;
use crate::methods::Methods;
use crate::toolbox::Toolbox;
use crate::{external, instances, published};

const MAX_CALLS: f64 = 5e6;
/// A worker needs this much to start.
const LEAST_MEMORY: f64 = (32 << 20) as f64;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    name: Option<Spanned<String>>,
    question: Option<String>,
    seeds: Option<Spanned<Value>>,
    time_limit: Option<Spanned<f64>>,
    memory_limit: Option<Spanned<Value>>,
    published: Option<String>,
    instances: Vec<Spanned<instances::Keys>>,
    methods: Option<Spanned<Methods>>,
    #[serde(default)]
    external: Vec<Spanned<External>>,
    standard_figures: Option<bool>,
    traces: Option<bool>,
    #[serde(default)]
    figures: Vec<Spanned<View>>,
    #[serde(default)]
    tables: Vec<Spanned<View>>,
    #[serde(default)]
    slurm: Cluster,
}

/// What an experiment file may name.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub toolbox: &'a Toolbox,
    pub columns: &'a [ColumnKind],
}

/// A built-in experiment, a file, or `-` for standard input. Its graph files are looked for in `data`, or beside it.
pub fn load(context: Context, experiment: &str, data: Option<&Path>) -> Fallible<Plan> {
    let absolute = |path: &Path| {
        std::fs::canonicalize(path)
            .map_err(|error| Failure::Input(format!("{}: {error}", path.display())))
    };
    let embedded = |name: &str, text: &str| Source {
        name: name.into(),
        extension: None,
        text: text.into(),
        is_parquet: false,
        notes: Vec::new(),
    };
    let data = data.map(absolute).transpose()?;
    let is_piped = experiment == "-";
    let (source, path) = match BUILT_IN.iter().find(|built_in| built_in.0 == experiment) {
        Some((name, text)) => (embedded(name, text), None),
        None if is_piped => (Source::open(experiment.as_ref(), None)?, None),
        None if experiment.contains(['.', '/']) || Path::new(experiment).exists() => (
            Source::open(experiment.as_ref(), None)?,
            Some(absolute(experiment.as_ref())?),
        ),
        None => {
            let names: Vec<_> = BUILT_IN.iter().map(|built_in| built_in.0).collect();
            return Err(Failure::Input(format!(
                "unknown experiment {}; name a TOML file, or one of: {}",
                quoted(experiment),
                names.join(", ")
            )));
        }
    };
    let file = parse(&source)?;
    let home = if is_piped {
        Some(absolute(".".as_ref())?)
    } else {
        path.as_deref().and_then(Path::parent).map(PathBuf::from)
    };
    let published = match (&file.published, &home) {
        (Some(name), Some(home)) => published::read(&Source::open(&home.join(name), None)?)?,
        (Some(name), None) => published::read(&embedded(name, PUBLISHED_VALUES))?,
        (None, _) => Default::default(),
    };
    let stem = Path::new(if is_piped { "experiment" } else { experiment })
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    // What was piped in can be run again only from the folder that has stored it.
    let mut invocation = vec![
        path.as_deref().map_or(
            if is_piped {
                "RESULT-FOLDER"
            } else {
                experiment
            }
            .into(),
            from_here,
        ),
    ];
    invocation.extend(
        data.iter()
            .flat_map(|data| ["--data".into(), from_here(data)]),
    );
    let resolve = || {
        Ok(Plan {
            name: file.name.as_ref().map_or(Ok(stem.into()), |name| {
                located(name, |name| {
                    Some(name.clone())
                        .filter(|name| !name.trim().is_empty())
                        .ok_or("the name is empty".into())
                })
            })?,
            invocation,
            file: path.clone(),
            origins: context
                .toolbox
                .methods
                .all()
                .map(|method| (method.name().into(), method.origin()))
                .collect(),
            traces: file.traces.unwrap_or(true),
            text: source.text.clone(),
            limits: limits(&file)?,
            groups: groups(
                context.toolbox,
                &file,
                &source.text,
                home.as_deref(),
                data.as_deref().or(home.as_deref()),
            )?,
            presentation: file.presentation(context.columns)?,
            slurm: file.slurm.clone(),
            sbatch_arguments: Vec::new(),
            published,
        })
    };
    Ok(resolve().map_err(|fault| source.locate(fault))?)
}

/// An experiment file's name, if it gives one, and its figures and tables.
pub fn presentation(context: Context, path: &Path) -> Fallible<(Option<String>, Presentation)> {
    let source = Source::open(path, None)?;
    let file = parse(&source)?;
    Ok((
        file.name.clone().map(Spanned::into_inner),
        file.presentation(context.columns)
            .map_err(|fault| source.locate(fault))?,
    ))
}

fn parse(source: &Source) -> Result<File, InputError> {
    toml::from_str(&with_lower_case_keys(&source.text)).map_err(|error| {
        let advice = if source.text.contains(['“', '”']) {
            "; the file has curly quotation marks, and TOML needs straight ones"
        } else {
            ""
        };
        source.locate(Complaint::at(
            error.span().map_or(0, |span| span.start),
            format!("{}{advice}", error.message().trim()),
        ))
    })
}

/// Keys and table names may be in any letter case. Offsets stay as they are.
fn with_lower_case_keys(text: &str) -> String {
    let mut in_long_string = false;
    let lower = |line: &str| {
        let start = line
            .find(|letter: char| !(letter.is_ascii_alphanumeric() || " \t_.[]".contains(letter)))
            .unwrap_or(line.len());
        let is_key = !in_long_string
            && (line[start..].starts_with('=') || line[..start].trim().starts_with('['));
        in_long_string ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
        if is_key {
            line[..start].to_ascii_lowercase() + &line[start..]
        } else {
            line.into()
        }
    };
    text.split_inclusive('\n').map(lower).collect()
}

impl File {
    fn presentation(&self, columns: &[ColumnKind]) -> Result<Presentation, Complaint> {
        let views = |views: &[Spanned<View>], kind: &str| {
            let mut done: Vec<View> = Vec::new();
            for view in views {
                done.push(located(view, |view| view.validated(kind, &done, columns))?);
            }
            Ok(done)
        };
        let (figures, tables) = (
            views(&self.figures, "figure")?,
            views(&self.tables, "table")?,
        );
        Ok(Presentation {
            question: self.question.clone(),
            standard_figures: self.standard_figures.unwrap_or(true),
            figures,
            tables,
        })
    }
}

fn limits(file: &File) -> Result<Limits, Complaint> {
    let seconds = |&seconds: &f64| {
        Some(seconds)
            .filter(|seconds| (0.0..=1e9).contains(seconds))
            .ok_or("time_limit must be from 0 to 1e9 seconds".into())
    };
    let bytes = |value: &Value| {
        let text = value
            .as_str()
            .map_or(value.to_string(), str::to_lowercase)
            .replace(',', ".");
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let power = ["", "k", "m", "g", "t"]
            .iter()
            .position(|prefix| unit.trim().trim_end_matches('b').trim_end_matches('i') == *prefix);
        let base: f64 = if unit.ends_with('b') && !unit.ends_with("ib") {
            1000.0
        } else {
            1024.0
        };
        let bytes = number
            .trim()
            .parse()
            .ok()
            .zip(power)
            .map(|(number, power): (f64, _)| number * base.powi(power as i32));
        bytes
            .filter(|bytes| (LEAST_MEMORY..1e18).contains(bytes))
            .map(|bytes| bytes as u64)
            .ok_or("memory_limit must be a size of at least 32MiB, such as \"4GiB\"".into())
    };
    Ok(Limits {
        seconds: file
            .time_limit
            .as_ref()
            .map(|limit| located(limit, seconds))
            .transpose()?,
        bytes: file
            .memory_limit
            .as_ref()
            .map(|limit| located(limit, bytes))
            .transpose()?,
    })
}

/// A count of seeds, which run from 1, or a list of them.
fn seeds(value: &Value) -> Result<Vec<u64>, String> {
    let seeds = match value {
        Value::Integer(count @ 1..=1_000_000) => Some((1..=*count as u64).collect()),
        Value::Array(seeds) if !seeds.is_empty() => seeds
            .iter()
            .map(|seed| u64::try_from(seed.as_integer()?).ok())
            .collect(),
        _ => None,
    };
    seeds.ok_or("seeds must be a count from 1 to 1000000, or a list of seeds".into())
}

fn groups(
    toolbox: &Toolbox,
    file: &File,
    text: &str,
    home: Option<&Path>,
    data: Option<&Path>,
) -> Result<Vec<Group>, Complaint> {
    let mut externals: Vec<External> = Vec::new();
    for external in &file.external {
        externals.push(located(external, |entry| {
            external::resolved(entry, home.unwrap_or(Path::new(".")), &externals, toolbox)
        })?);
    }
    let methods = file
        .methods
        .as_ref()
        .map_or_else(Methods::default, |methods| methods.get_ref().clone());
    let start = file
        .methods
        .as_ref()
        .map_or(0, |methods| methods.span().start);
    let usual_calls = methods
        .calls(toolbox, &externals)
        .map_err(|error| Complaint::at(blamed_offset(text, start, &error), error.to_string()))?;
    let usual_seeds = file
        .seeds
        .as_ref()
        .map_or(Ok(vec![1]), |value| located(value, seeds))?;
    let (mut groups, mut size) = (Vec::new(), 0.0);
    for entry in &file.instances {
        let mut keys = entry.get_ref().clone();
        let own_methods = |value: &Value| {
            Table::try_into::<Methods>(value.as_table().cloned().ok_or("methods must be a table")?)
                .map_err(|error| error.message().to_string())?
                .calls(toolbox, &externals)
                .map_err(|error| error.to_string())
        };
        let group = Group {
            label: keys
                .remove("group")
                .map(|label| located(&label, instances::text))
                .transpose()?,
            seeds: keys
                .remove("seeds")
                .map_or(Ok(usual_seeds.clone()), |value| located(&value, seeds))?,
            calls: keys
                .remove("methods")
                .map_or(Ok(usual_calls.clone()), |value| {
                    located(&value, own_methods)
                })?,
            blueprints: instances::blueprints(toolbox, entry.span().start, keys, data)?,
        };
        size += group.blueprints.len() as f64 * group.seeds.len() as f64 * group.calls.len() as f64;
        if size > MAX_CALLS {
            return Err(Complaint::at(
                entry.span().start,
                format!("the experiment has more than the limit of {MAX_CALLS} calls"),
            ));
        }
        groups.push(group);
    }
    if size == 0.0 {
        Err(Complaint::of_file(
            "there are no instances; if they are files, name their folder with --data DIR",
        ))
    } else {
        Ok(groups)
    }
}

/// Where an unknown name stands in the table that starts at `start`; for any other error, that start.
fn blamed_offset(text: &str, start: usize, error: &Error) -> usize {
    let Error::UnknownName { name, .. } = error else {
        return start;
    };
    let spellings = [format!("\"{name}\""), format!("'{name}'")];
    start
        + spellings
            .iter()
            .filter_map(|spelling| text[start..].find(spelling))
            .min()
            .unwrap_or(0)
}
