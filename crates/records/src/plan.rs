//! An experiment with its sweeps and files resolved: all that a run or a report needs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::view::Presentation;
use crate::{Blueprint, Call, digest};
use crate::{Facts, Limits};
use taustar_model::instance::Kind;
use taustar_model::method::Origin;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plan {
    pub name: String,
    /// The arguments of `taustar run` that name this experiment, from the folder in which it was started.
    pub invocation: Vec<String>,
    /// The experiment file, unless it is built in.
    #[serde(default)]
    pub file: Option<PathBuf>,
    /// The experiment file, as it was.
    pub text: String,
    pub limits: Limits,
    pub groups: Vec<Group>,
    pub presentation: Presentation,
    pub slurm: Cluster,
    /// Values from the literature, under [`published_key`].
    pub published: BTreeMap<String, f64>,
    /// Whose each method is, by its name.
    #[serde(default)]
    pub origins: BTreeMap<String, Origin>,
    /// Whether solvers record their bounds over time.
    #[serde(default)]
    pub traces: bool,
    /// From the command line, for `sbatch`. They serve again when the folder is resumed without any.
    #[serde(default)]
    pub sbatch_arguments: Vec<String>,
}

/// The `[slurm]` table.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Cluster {
    pub partition: Option<String>,
    /// More arguments for `sbatch`. They come last, so they override ours.
    pub options: Vec<String>,
    /// Into how many shards the plan is split.
    pub tasks: Option<usize>,
}

/// A file is known by the last part of its path.
pub fn published_key(file: &str, problem: Kind, weighted: bool) -> String {
    format!(
        "{} {problem} {weighted}",
        file.rsplit('/').next().unwrap_or(file)
    )
}

/// One `[[instances]]` entry.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Group {
    pub label: Option<String>,
    pub blueprints: Vec<Blueprint>,
    pub seeds: Vec<u64>,
    /// A solver's calls stand together, its relaxation first.
    pub calls: Vec<Call>,
}

/// An instance with the calls to make on it.
pub struct Entry<'a> {
    pub group: Option<&'a str>,
    pub blueprint: Blueprint,
    pub key: String,
    pub calls: Vec<&'a Call>,
}

/// Every `count`th instance, starting with the `number`th.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    pub number: usize,
    pub count: usize,
}

impl Shard {
    pub fn holds(self, position: usize) -> bool {
        position % self.count + 1 == self.number
    }

    pub fn name(self) -> String {
        format!("shard-{}-of-{}", self.number, self.count)
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = text.split_once('/').and_then(|(number, count)| {
            Some(Self {
                number: number.parse().ok()?,
                count: count.parse().ok()?,
            })
        });
        parsed
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("expected I/N, with I from 1 to N")
    }
}

impl Plan {
    /// The instances in the order of the file. One that a group's label repeats is listed once,
    /// with the calls of all its entries, so that every row sees its τ*.
    pub fn entries(&self) -> Vec<Entry<'_>> {
        let (mut entries, mut places) = (Vec::<Entry>::new(), FxHashMap::default());
        for group in &self.groups {
            let seeded = group
                .blueprints
                .iter()
                .flat_map(|blueprint| group.seeds.iter().map(|&seed| blueprint.with_seed(seed)));
            for blueprint in seeded {
                let (label, key) = (group.label.as_deref(), blueprint.key());
                let place = *places.entry((label, key.clone())).or_insert(entries.len());
                match entries.get_mut(place) {
                    Some(earlier) => {
                        let new: Vec<_> = group
                            .calls
                            .iter()
                            .filter(|call| !earlier.calls.contains(call))
                            .collect();
                        earlier.calls.extend(new);
                    }
                    None => entries.push(Entry {
                        group: label,
                        blueprint,
                        key,
                        calls: group.calls.iter().collect(),
                    }),
                }
            }
        }
        entries
    }

    pub fn published_value(&self, entry: &Entry, facts: &Facts) -> Option<f64> {
        let name = entry.blueprint.file_name()?;
        let value = self
            .published
            .get(&published_key(name, facts.problem, !facts.unit_weights));
        value
            .copied()
            .filter(|_| entry.blueprint.draws.listed().is_empty())
    }

    /// The command that makes a row again.
    pub fn command_for(&self, row: &str) -> String {
        let words = ["taustar", "run"]
            .into_iter()
            .chain(self.invocation.iter().map(String::as_str))
            .chain(["--row", row]);
        shlex::try_join(words).unwrap_or_default()
    }
}

impl Entry<'_> {
    /// The calls that each stand for a row.
    pub fn rows(&self) -> impl Iterator<Item = &Call> {
        self.calls
            .iter()
            .copied()
            .filter(|call| matches!(call, Call::Set { .. }))
    }

    pub fn row_id(&self, call: &Call) -> String {
        format!("r{}", &digest(format!("{} {}", self.key, call.key()))[..15])
    }
}
