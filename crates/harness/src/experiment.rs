//! Reads an experiment file into a plan.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::{Spanned, Value};

use taustar_formats::{Complaint, InputError, Source, quoted};
use taustar_model::error::Error;
use taustar_model::failure::{Failure, Fallible};
use taustar_records::view::{Presentation, View};
use taustar_records::{Call, Cluster, External, Group, Limits, Plan, from_here};

use crate::built_in::{BUILT_IN, PUBLISHED_VALUES};
use crate::located::{located, located_if_given};
use crate::methods::Methods;
use crate::toolbox::Toolbox;
use crate::{external, grid, instances, limits, published, views};

const MAX_CALLS: f64 = 5e6;
/// In a row's command, for an experiment that has no file: it can be run again only from the folder that stores it.
const STORED_ONLY: &str = "RESULT-FOLDER";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    name: Option<Spanned<String>>,
    question: Option<String>,
    seeds: Option<Spanned<Value>>,
    repeats: Option<Spanned<Value>>,
    time_limit: Option<Spanned<f64>>,
    memory_limit: Option<Spanned<Value>>,
    published: Option<String>,
    instances: Vec<Spanned<instances::Keys>>,
    methods: Option<Spanned<Methods>>,
    #[serde(default)]
    external: Vec<Spanned<External>>,
    standard_figures: Option<bool>,
    traces: Option<bool>,
    sets: Option<bool>,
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
    /// Each built-in column, and whether it holds numbers.
    pub columns: &'a [(&'static str, bool)],
}

/// Where an experiment's text is from.
struct Place {
    /// What names it to `taustar run`.
    argument: String,
    /// For an experiment that gives no name.
    name: String,
    file: Option<PathBuf>,
    /// Where its other files are; nothing if it is built in.
    home: Option<PathBuf>,
}

impl Place {
    fn in_working_folder() -> Fallible<Self> {
        Ok(Self {
            argument: STORED_ONLY.into(),
            name: "experiment".into(),
            file: None,
            home: Some(absolute(".".as_ref())?),
        })
    }
}

fn absolute(path: &Path) -> Fallible<PathBuf> {
    std::fs::canonicalize(path)
        .map_err(|error| Failure::Input(format!("{}: {error}", path.display())))
}

/// A built-in experiment, a file, or `-` for standard input. Its graph files are looked for in `data`, or beside it.
pub fn load(context: Context, experiment: &str, data: Option<&Path>) -> Fallible<Plan> {
    let (source, place) = open(experiment)?;
    let file = parse(&source, &with_lower_case_keys(&source.text))?;
    let published = file.published_values(&place)?;
    let data = data.map(absolute).transpose()?;
    let plan = file.plan(context, &source.text, place, data, published);
    Ok(plan.map_err(|fault| source.locate(fault))?)
}

/// An experiment that a program has written. Its keys keep their case, and an error names no line, since the user
/// has never seen the text.
pub fn load_text(context: Context, text: &str, data: Option<&Path>) -> Fallible<Plan> {
    let source = Source::of_text("the experiment", text.into());
    let without_line = |error: InputError| InputError {
        line: None,
        ..error
    };
    let file = parse(&source, text).map_err(without_line)?;
    let place = Place::in_working_folder()?;
    let published = file.published_values(&place)?;
    let data = data.map(absolute).transpose()?;
    let plan = file.plan(context, text, place, data, published);
    Ok(plan.map_err(|fault| without_line(source.locate(fault)))?)
}

fn open(experiment: &str) -> Fallible<(Source, Place)> {
    if let Some(&(name, text)) = BUILT_IN.iter().find(|(name, _)| *name == experiment) {
        let place = Place {
            argument: name.into(),
            name: name.into(),
            file: None,
            home: None,
        };
        return Ok((Source::of_text(name, text.into()), place));
    }
    let path = Path::new(experiment);
    if experiment == "-" {
        return Ok((Source::open(path, None)?, Place::in_working_folder()?));
    }
    if !experiment.contains(['.', '/']) && !path.exists() {
        let names: Vec<_> = BUILT_IN.iter().map(|(name, _)| *name).collect();
        return Err(Failure::Input(format!(
            "unknown experiment {}; name a TOML file, or one of: {}",
            quoted(experiment),
            names.join(", ")
        )));
    }
    let source = Source::open(path, None)?;
    let file = absolute(path)?;
    let place = Place {
        argument: from_here(&file),
        name: path.file_stem().unwrap_or_default().display().to_string(),
        home: file.parent().map(PathBuf::from),
        file: Some(file),
    };
    Ok((source, place))
}

/// An experiment file's name, if it gives one, and its figures and tables, for the rows of these groups.
pub fn presentation(
    context: Context,
    path: &Path,
    groups: &[Group],
) -> Fallible<(Option<String>, Presentation)> {
    let source = Source::open(path, None)?;
    let file = parse(&source, &with_lower_case_keys(&source.text))?;
    let presentation = file.presentation(context, groups);
    let presentation = presentation.map_err(|fault| source.locate(fault))?;
    Ok((file.name.map(Spanned::into_inner), presentation))
}

/// `text` is the source's, or one with the same offsets.
fn parse(source: &Source, text: &str) -> Result<File, InputError> {
    toml::from_str(text).map_err(|error| {
        let mut cause = error.message().trim().to_string();
        if text.contains(['“', '”']) {
            cause += "; the file has curly quotation marks, and TOML needs straight ones";
        }
        let offset = error.span().map_or(0, |span| span.start);
        source.locate(Complaint::at(offset, cause))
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
    fn published_values(&self, place: &Place) -> Result<BTreeMap<String, f64>, InputError> {
        match (&self.published, &place.home) {
            (Some(name), Some(home)) => published::read(&Source::open(&home.join(name), None)?),
            (Some(name), None) => published::read(&Source::of_text(name, PUBLISHED_VALUES.into())),
            (None, _) => Ok(BTreeMap::new()),
        }
    }

    fn plan(
        &self,
        context: Context,
        text: &str,
        place: Place,
        data: Option<PathBuf>,
        published: BTreeMap<String, f64>,
    ) -> Result<Plan, Complaint> {
        let name = located_if_given(&self.name, |name| match name.trim() {
            "" => Err("the name is empty".into()),
            _ => Ok(name.clone()),
        })?;
        let limits = Limits {
            seconds: located_if_given(&self.time_limit, limits::seconds)?,
            bytes: located_if_given(&self.memory_limit, limits::bytes)?,
        };
        let mut invocation = vec![place.argument];
        if let Some(data) = &data {
            invocation.extend(["--data".into(), from_here(data)]);
        }
        let home = place.home.as_deref();
        let externals = self.externals(context.toolbox, home.unwrap_or(Path::new(".")))?;
        let groups = self.groups(context.toolbox, text, &externals, data.as_deref().or(home))?;
        let methods = context.toolbox.methods.all();
        Ok(Plan {
            name: name.unwrap_or(place.name),
            invocation,
            file: place.file,
            origins: methods
                .map(|method| (method.name().into(), method.origin()))
                .collect(),
            traces: self.traces.unwrap_or(true),
            sets: self.sets.unwrap_or(false),
            text: text.into(),
            limits,
            presentation: self.presentation(context, &groups)?,
            groups,
            slurm: self.slurm.clone(),
            sbatch_arguments: Vec::new(),
            published,
        })
    }

    fn presentation(&self, context: Context, groups: &[Group]) -> Result<Presentation, Complaint> {
        Ok(Presentation {
            question: self.question.clone(),
            standard_figures: self.standard_figures.unwrap_or(true),
            figures: views::validated(&self.figures, "figure", context.columns, groups)?,
            tables: views::validated(&self.tables, "table", context.columns, groups)?,
        })
    }

    /// One for each entry and point of its grid.
    fn externals(&self, toolbox: &Toolbox, home: &Path) -> Result<Vec<External>, Complaint> {
        let mut externals: Vec<External> = Vec::new();
        for entry in &self.external {
            let resolve = |entry: &_| external::resolved(entry, home, &externals, toolbox);
            let external = located(entry, resolve)?;
            for parameters in located(entry, |entry| grid::points(&entry.parameters))? {
                externals.push(External {
                    parameters,
                    ..external.clone()
                });
            }
        }
        Ok(externals)
    }

    fn groups(
        &self,
        toolbox: &Toolbox,
        text: &str,
        externals: &[External],
        data: Option<&Path>,
    ) -> Result<Vec<Group>, Complaint> {
        let usual_calls = self.usual_calls(toolbox, text, externals)?;
        let usual_seeds = located_if_given(&self.seeds, limits::seeds)?.unwrap_or(vec![1]);
        let usual_repeats = located_if_given(&self.repeats, limits::repeats)?.unwrap_or(1);
        let own_calls = |value: &Value| {
            let table = value.as_table().cloned().ok_or("methods must be a table")?;
            let methods = table.try_into::<Methods>();
            let methods = methods.map_err(|error| error.message().to_string())?;
            let calls = methods.calls(toolbox, externals);
            calls.map_err(|error| error.to_string())
        };
        let mut groups = Vec::new();
        let mut size = 0.0;
        for entry in &self.instances {
            let start = entry.span().start;
            let mut keys = entry.get_ref().clone();
            let label = located_if_given(&keys.remove("group"), instances::text)?;
            let seeds = located_if_given(&keys.remove("seeds"), limits::seeds)?;
            let calls = located_if_given(&keys.remove("methods"), own_calls)?;
            let repeats = instances::take_unless_parameter(toolbox, &mut keys, "repeats");
            let repeats = located_if_given(&repeats, limits::repeats)?;
            let columns = instances::take_unless_parameter(toolbox, &mut keys, "columns");
            let columns = located_if_given(&columns, instances::columns)?;
            let group = Group {
                label,
                seeds: seeds.unwrap_or_else(|| usual_seeds.clone()),
                calls: toolbox.repeated(
                    calls.as_ref().unwrap_or(&usual_calls),
                    repeats.unwrap_or(usual_repeats),
                ),
                columns: columns.unwrap_or_default(),
                blueprints: instances::blueprints(toolbox, start, keys, data)?,
            };
            size += group.instance_count() as f64 * group.calls.len() as f64;
            if size > MAX_CALLS {
                let cause = format!("the experiment has more than the limit of {MAX_CALLS} calls");
                return Err(Complaint::at(start, cause));
            }
            groups.push(group);
        }
        if size == 0.0 {
            return Err(Complaint::of_file(
                "there are no instances; if they are files, name their folder with --data DIR",
            ));
        }
        Ok(groups)
    }

    fn usual_calls(
        &self,
        toolbox: &Toolbox,
        text: &str,
        externals: &[External],
    ) -> Result<Vec<Call>, Complaint> {
        let (methods, start) = match &self.methods {
            Some(methods) => (methods.get_ref(), methods.span().start),
            None => (&Methods::default(), 0),
        };
        let blame = |error| Complaint::at(blamed_offset(text, start, &error), error.to_string());
        methods.calls(toolbox, externals).map_err(blame)
    }
}

/// Where an unknown name stands in the table that starts at `start`; for any other error, that start.
fn blamed_offset(text: &str, start: usize, error: &Error) -> usize {
    let Error::UnknownName { name, .. } = error else {
        return start;
    };
    let spellings = [format!("\"{name}\""), format!("'{name}'")];
    let places = spellings.iter().filter_map(|name| text[start..].find(name));
    start + places.min().unwrap_or(0)
}
