//! Reads an experiment file into a plan.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::built_in::{BUILT_IN, PUBLISHED_VALUES};
use super::external::External;
use super::plan::{Group, Plan};
use super::record::Limits;
use super::slurm::Cluster;
use super::{Call, Maker, Solver, instances, one_or_many, published};
use crate::baseline::Baseline;
use crate::failure::{Failure, Fallible};
use crate::formats::{Fault, InputError, Source, quoted};
use crate::fractional::{default_epsilon, validate_epsilon};
use crate::method::{Fractional, Improve, Rounding};
use crate::report::{Presentation, View};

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
    #[serde(default)]
    figures: Vec<Spanned<View>>,
    #[serde(default)]
    tables: Vec<Spanned<View>>,
    #[serde(default)]
    slurm: Cluster,
}

#[derive(Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Methods {
    #[serde(deserialize_with = "one_or_many")]
    fractional: Vec<Fractional>,
    #[serde(deserialize_with = "one_or_many")]
    epsilon: Vec<f64>,
    #[serde(deserialize_with = "one_or_many")]
    rounding: Vec<Rounding>,
    #[serde(deserialize_with = "one_or_many")]
    improve: Vec<Improve>,
    #[serde(deserialize_with = "one_or_many")]
    baselines: Vec<Baseline>,
    exact: bool,
}

impl Default for Methods {
    fn default() -> Self {
        let (fractional, rounding, improve) = (vec![Fractional::Proximal], vec![Rounding::Best], vec![Improve::None]);
        Self { fractional, epsilon: Vec::new(), rounding, improve, baselines: Vec::new(), exact: false }
    }
}

/// A built-in experiment or a file. Its graph files are looked for in `data`, or beside it.
pub fn load(experiment: &str, data: Option<&Path>) -> Fallible<Plan> {
    let absolute = |path: &Path| {
        std::fs::canonicalize(path).map_err(|error| Failure::Input(format!("{}: {error}", path.display())))
    };
    let embedded =
        |name: &str, text: &str| Source { name: name.into(), extension: None, text: text.into(), notes: Vec::new() };
    let data = data.map(absolute).transpose()?;
    let (source, path) = match BUILT_IN.iter().find(|built_in| built_in.0 == experiment) {
        Some((name, text)) => (embedded(name, text), None),
        None if experiment.contains(['.', '/']) || Path::new(experiment).exists() => {
            (Source::open(experiment.as_ref(), None)?, Some(absolute(experiment.as_ref())?))
        }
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
    let home = path.as_deref().and_then(Path::parent).map(PathBuf::from);
    let published = match (&file.published, &home) {
        (Some(name), Some(home)) => published::read(&Source::open(&home.join(name), None)?)?,
        (Some(name), None) => published::read(&embedded(name, PUBLISHED_VALUES))?,
        (None, _) => Default::default(),
    };
    let stem = Path::new(experiment).file_stem().unwrap_or_default().to_string_lossy();
    let mut invocation = vec![path.map_or(experiment.into(), |path| path.display().to_string())];
    invocation.extend(data.iter().flat_map(|data| ["--data".into(), data.display().to_string()]));
    let resolve = || {
        Ok(Plan {
            name: file.name.as_ref().map_or(Ok(stem.into()), |name| {
                located(name, |name| {
                    Some(name.clone()).filter(|name| !name.trim().is_empty()).ok_or("the name is empty".into())
                })
            })?,
            invocation,
            text: source.text.clone(),
            limits: limits(&file)?,
            groups: groups(&file, home.as_deref(), data.as_deref().or(home.as_deref()))?,
            presentation: file.presentation()?,
            slurm: file.slurm.clone(),
            published,
        })
    };
    Ok(resolve().map_err(|fault| source.locate(fault))?)
}

/// An experiment file's name, if it gives one, and its figures and tables.
pub fn presentation(path: &Path) -> Fallible<(Option<String>, Presentation)> {
    let source = Source::open(path, None)?;
    let file = parse(&source)?;
    Ok((file.name.clone().map(Spanned::into_inner), file.presentation().map_err(|fault| source.locate(fault))?))
}

fn parse(source: &Source) -> Result<File, InputError> {
    toml::from_str(&with_lower_case_keys(&source.text)).map_err(|error| {
        let advice = if source.text.contains(['“', '”']) {
            "; the file has curly quotation marks, and TOML needs straight ones"
        } else {
            ""
        };
        source
            .locate(Fault::at(error.span().map_or(0, |span| span.start), format!("{}{advice}", error.message().trim())))
    })
}

/// Keys and table names may be in any letter case. Offsets stay as they are.
fn with_lower_case_keys(text: &str) -> String {
    let mut in_long_string = false;
    let lower = |line: &str| {
        let start = line
            .find(|letter: char| !(letter.is_ascii_alphanumeric() || " \t_.[]".contains(letter)))
            .unwrap_or(line.len());
        let is_key = !in_long_string && (line[start..].starts_with('=') || line[..start].trim().starts_with('['));
        in_long_string ^= (line.matches("\"\"\"").count() + line.matches("'''").count()) % 2 == 1;
        if is_key { line[..start].to_ascii_lowercase() + &line[start..] } else { line.into() }
    };
    text.split_inclusive('\n').map(lower).collect()
}

/// Converts a value, and blames its line if that fails.
pub(super) fn located<T, U>(value: &Spanned<T>, convert: impl FnOnce(&T) -> Result<U, String>) -> Result<U, Fault> {
    convert(value.get_ref()).map_err(|cause| Fault::at(value.span().start, cause))
}

impl File {
    fn presentation(&self) -> Result<Presentation, Fault> {
        let views = |views: &[Spanned<View>], kind: &str| {
            let mut done: Vec<View> = Vec::new();
            for view in views {
                done.push(located(view, |view| view.validated(kind, &done))?);
            }
            Ok(done)
        };
        let (figures, tables) = (views(&self.figures, "figure")?, views(&self.tables, "table")?);
        Ok(Presentation {
            question: self.question.clone(),
            standard_figures: self.standard_figures.unwrap_or(true),
            figures,
            tables,
        })
    }
}

fn limits(file: &File) -> Result<Limits, Fault> {
    let seconds = |&seconds: &f64| {
        Some(seconds)
            .filter(|seconds| (0.0..=1e9).contains(seconds))
            .ok_or("time_limit must be from 0 to 1e9 seconds".into())
    };
    let bytes = |value: &Value| {
        let text = value.as_str().map_or(value.to_string(), str::to_lowercase).replace(',', ".");
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let power = ["", "k", "m", "g", "t"]
            .iter()
            .position(|prefix| unit.trim().trim_end_matches('b').trim_end_matches('i') == *prefix);
        let base: f64 = if unit.ends_with('b') && !unit.ends_with("ib") { 1000.0 } else { 1024.0 };
        let bytes =
            number.trim().parse().ok().zip(power).map(|(number, power): (f64, _)| number * base.powi(power as i32));
        bytes
            .filter(|bytes| (LEAST_MEMORY..1e18).contains(bytes))
            .map(|bytes| bytes as u64)
            .ok_or("memory_limit must be a size of at least 32MiB, such as \"4GiB\"".into())
    };
    Ok(Limits {
        seconds: file.time_limit.as_ref().map(|limit| located(limit, seconds)).transpose()?,
        bytes: file.memory_limit.as_ref().map(|limit| located(limit, bytes)).transpose()?,
    })
}

/// A count of seeds, which run from 1, or a list of them.
fn seeds(value: &Value) -> Result<Vec<u64>, String> {
    let seeds = match value {
        Value::Integer(count @ 1..=1_000_000) => Some((1..=*count as u64).collect()),
        Value::Array(seeds) if !seeds.is_empty() => {
            seeds.iter().map(|seed| u64::try_from(seed.as_integer()?).ok()).collect()
        }
        _ => None,
    };
    seeds.ok_or("seeds must be a count from 1 to 1000000, or a list of seeds".into())
}

fn groups(file: &File, home: Option<&Path>, data: Option<&Path>) -> Result<Vec<Group>, Fault> {
    let mut externals: Vec<External> = Vec::new();
    for external in &file.external {
        externals.push(located(external, |external| external.resolved(home.unwrap_or(Path::new(".")), &externals))?);
    }
    let methods = file.methods.as_ref().map_or_else(Methods::default, |methods| methods.get_ref().clone());
    let usual_calls = methods
        .calls(&externals)
        .map_err(|cause| Fault::at(file.methods.as_ref().map_or(0, |methods| methods.span().start), cause))?;
    let usual_seeds = file.seeds.as_ref().map_or(Ok(vec![1]), |value| located(value, seeds))?;
    let (mut groups, mut size) = (Vec::new(), 0.0);
    for entry in &file.instances {
        let mut keys = entry.get_ref().clone();
        let own_methods = |value: &Value| {
            Table::try_into::<Methods>(value.as_table().cloned().ok_or("methods must be a table")?)
                .map_err(|error| error.message().to_string())?
                .calls(&externals)
        };
        let group = Group {
            label: keys.remove("group").map(|label| located(&label, instances::text)).transpose()?,
            seeds: keys.remove("seeds").map_or(Ok(usual_seeds.clone()), |value| located(&value, seeds))?,
            calls: keys.remove("methods").map_or(Ok(usual_calls.clone()), |value| located(&value, own_methods))?,
            blueprints: instances::blueprints(entry.span().start, keys, data)?,
        };
        size += group.blueprints.len() as f64 * group.seeds.len() as f64 * group.calls.len() as f64;
        if size > MAX_CALLS {
            return Err(Fault::at(
                entry.span().start,
                format!("the experiment has more than the limit of {MAX_CALLS} calls"),
            ));
        }
        groups.push(group);
    }
    if size == 0.0 {
        Err(Fault::of_file("there are no instances; if they are files, is --data the right folder?"))
    } else {
        Ok(groups)
    }
}

impl Methods {
    fn calls(&self, externals: &[External]) -> Result<Vec<Call>, String> {
        self.epsilon
            .iter()
            .try_for_each(|&epsilon| validate_epsilon(epsilon).map(drop))
            .map_err(|error| error.to_string())?;
        let sets = |solver: Option<Solver>, makers: Vec<Maker>| {
            let improvements = |maker: &Maker| {
                if *maker == Maker::Rounding(Rounding::None) || self.improve.is_empty() {
                    vec![Improve::None]
                } else {
                    self.improve.clone()
                }
            };
            makers.into_iter().flat_map(move |maker| {
                improvements(&maker).into_iter().map(move |improve| Call::Set { solver, maker: maker.clone(), improve })
            })
        };
        let outside = |with_cover: bool| {
            externals
                .iter()
                .filter(move |external| external.takes_cover() == with_cover)
                .map(|external| Maker::External(external.clone().into()))
        };
        let mut calls = vec![Call::Load, Call::Reduce { optimum: self.exact }];
        for &method in &self.fractional {
            let epsilons = match self.epsilon.is_empty() {
                _ if method.is_exact() => vec![None],
                true => vec![Some(default_epsilon(method, 0))],
                false => self.epsilon.iter().copied().map(Some).collect(),
            };
            for solver in epsilons.into_iter().map(|epsilon| Solver { method, epsilon }) {
                let mut makers: Vec<Maker> =
                    self.rounding.iter().copied().map(Maker::Rounding).chain(outside(true)).collect();
                makers.extend(makers.is_empty().then_some(Maker::Rounding(Rounding::None)));
                calls.push(Call::Relax(solver));
                calls.extend(sets(Some(solver), makers));
            }
        }
        calls.extend(sets(None, self.baselines.iter().copied().map(Maker::Baseline).chain(outside(false)).collect()));
        if calls.len() == 2 {
            return Err("name a fractional solver, a baseline or an external solver".into());
        }
        calls.extend(self.exact.then_some(Call::Exact));
        let mut seen = rustc_hash::FxHashSet::default();
        calls.retain(|call| seen.insert(call.key()));
        Ok(calls)
    }
}
