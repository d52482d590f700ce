//! The graph files of an experiment: which there are, and how they are to be read.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use taustar_formats::{ReadOptions, Source, digraph6, quoted, read_bytes};
use taustar_model::error::Error;
use taustar_records::{Blueprint, Draws, GraphOrigin, PROBLEM_KEYS, digest};

use crate::built_in::HUNTED;

/// A value for each key of an entry.
pub type Choice = Vec<(String, String)>;

const FILE_KEYS: &[&str] = &[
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
    "separator",
    "transpose",
    "sheet",
    "ignore_self_loops",
    "optional",
];

pub struct FileOptions {
    read: ReadOptions,
    pub ignore_self_loops: bool,
    pub draws: Draws,
}

impl FileOptions {
    pub fn new(choice: &Choice) -> Result<Self, String> {
        let is_of_problem = |(key, _): &(String, String)| PROBLEM_KEYS.contains(&key.as_str());
        let (stated, reading): (Choice, Choice) = choice.iter().cloned().partition(is_of_problem);
        let mut read = ReadOptions::default();
        let mut ignore_self_loops = false;
        for (key, value) in reading {
            let flag = value.parse::<bool>();
            let flag = flag.map_err(|_| format!("{key} must be true or false"));
            match key.as_str() {
                "format" => read.format = Some(named(&value)?),
                "decimal" => read.decimal = Some(named(&value)?),
                "weight" => read.weight = Some(value),
                "source" => read.source = Some(value),
                "target" => read.target = Some(value),
                "label" => read.label = Some(value),
                "margins" => read.margins = flag?,
                "encoding" => read.encoding = Some(value),
                "separator" => read.separator = Some(value),
                "sheet" => read.sheet = Some(value),
                "transpose" => read.transpose = flag?,
                "unweighted" => read.unweighted = flag?,
                "undirected" => read.undirected = flag?,
                "header" => read.header = Some(flag?),
                "ignore_self_loops" => ignore_self_loops = flag?,
                "optional" => _ = flag?,
                _ => {
                    return Err(format!(
                        "unknown key '{key}' for files; valid names: {}; a column of your own goes under 'columns'",
                        [&PROBLEM_KEYS[..], FILE_KEYS].concat().join(", ")
                    ));
                }
            }
        }
        Ok(Self {
            read,
            ignore_self_loops,
            draws: Draws::new(stated)?,
        })
    }
}

fn named<T: FromStr<Err = Error>>(name: &str) -> Result<T, String> {
    name.parse().map_err(|error: Error| error.to_string())
}

pub struct Found {
    name: String,
    path: PathBuf,
    /// Of a built-in file.
    content: Option<&'static [u8]>,
}

impl Found {
    /// One for each of the options, and in a list of graphs for each line.
    pub fn blueprints(&self, choices: &[FileOptions]) -> Result<Vec<Blueprint>, String> {
        let bytes = match self.content {
            Some(content) => content.to_vec(),
            None => read_bytes(&self.path).map_err(|error| error.to_string())?,
        };
        let sha256 = digest(&bytes);
        // A file that cannot be decoded is no list, and gets its error when it is read with its options.
        let source = Source::decode(&self.path, bytes, None).ok();
        let mut blueprints = Vec::new();
        for options in choices {
            let origins = match &source {
                Some(list) if digraph6::is_list(list, &options.read) => {
                    self.lines(list, options)?
                }
                _ => vec![GraphOrigin::File {
                    name: self.name.clone(),
                    path: self.path.clone(),
                    sha256: sha256.clone(),
                    read: options.read.clone(),
                    ignore_self_loops: options.ignore_self_loops,
                }],
            };
            blueprints.extend(origins.into_iter().map(|origin| Blueprint {
                origin,
                draws: options.draws.clone(),
                seed: None,
            }));
        }
        Ok(blueprints)
    }

    fn lines(&self, list: &Source, options: &FileOptions) -> Result<Vec<GraphOrigin>, String> {
        let file = &self.name;
        let harmless = ReadOptions {
            format: options.read.format,
            unweighted: options.read.unweighted,
            ..ReadOptions::default()
        };
        if options.read != harmless {
            return Err(format!(
                "{file} is digraph6, which takes no options for reading"
            ));
        }
        let mut origins = Vec::new();
        let mut arcs = Vec::new();
        for (number, text) in digraph6::graphs(list) {
            digraph6::decode(text.as_bytes(), &mut arcs)
                .map_err(|cause| format!("{file}, line {number}: {cause}"))?;
            origins.push(GraphOrigin::Line {
                file: file.clone(),
                number,
                text: text.into(),
                ignore_self_loops: options.ignore_self_loops,
            });
        }
        if origins.is_empty() {
            return Err(format!("{file} holds no graph"));
        }
        Ok(origins)
    }
}

/// The built-in copies of hunted instances that match.
pub fn hunted(patterns: &[String]) -> Vec<Found> {
    let mut found = Vec::new();
    let patterns = patterns.iter().filter(|text| text.starts_with("hunted/"));
    for pattern in patterns.flat_map(|text| glob::Pattern::new(text)) {
        let matches = HUNTED.iter().filter(|(name, _)| pattern.matches(name));
        found.extend(matches.map(|&(name, content)| Found {
            name: name.into(),
            path: name.into(),
            content: Some(content),
        }));
    }
    found
}

pub fn matching(data: &Path, patterns: &[String], optional: bool) -> Result<Vec<Found>, String> {
    let mut found = Vec::new();
    for pattern in patterns {
        let paths = paths_matching(data, pattern)?;
        if paths.is_empty() && !optional {
            return Err(format!(
                "no file matches {} in {}",
                quoted(pattern),
                data.display()
            ));
        }
        for path in paths {
            let name = path.strip_prefix(data).unwrap_or(&path);
            found.push(Found {
                name: name.display().to_string(),
                path,
                content: None,
            });
        }
    }
    Ok(found)
}

fn paths_matching(data: &Path, pattern: &str) -> Result<Vec<PathBuf>, String> {
    // A name with brackets or a star in it stands for itself, if there is such a file.
    if data.join(pattern).is_file() {
        return Ok(vec![data.join(pattern)]);
    }
    let full = Path::new(&glob::Pattern::escape(&data.to_string_lossy())).join(pattern);
    let visible = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let matches = glob::glob_with(&full.to_string_lossy(), visible)
        .map_err(|error| format!("{}: {error}", quoted(pattern)))?;
    let paths: Result<Vec<_>, _> = matches.collect();
    let mut paths = paths.map_err(|error| error.to_string())?;
    paths.retain(|path| path.is_file());
    Ok(paths)
}
