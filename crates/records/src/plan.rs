//! An experiment with its sweeps and files resolved: all that a run or a report needs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::view::Presentation;
use crate::{Blueprint, Call, Facts, Limits, Record, digest};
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
    /// Whether each row keeps its set.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub sets: bool,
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
    /// The user's own, with their values. They are no part of an instance, so adding one runs nothing again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<(String, String)>,
}

impl Group {
    pub fn instance_count(&self) -> usize {
        let count = |blueprint: &Blueprint| {
            if blueprint.needs_seed() {
                self.seeds.len()
            } else {
                1
            }
        };
        self.blueprints.iter().map(count).sum()
    }

    /// A blueprint's instances: one for each seed, or one alone if no seed changes it.
    pub fn instances_of(&self, blueprint: &Blueprint) -> Vec<Blueprint> {
        if !blueprint.needs_seed() {
            return vec![blueprint.clone()];
        }
        let seeded = |&seed: &u64| blueprint.with_seed(seed);
        self.seeds.iter().map(seeded).collect()
    }
}

/// An instance with the calls to make on it.
pub struct Entry<'a> {
    pub group: Option<&'a str>,
    pub columns: &'a [(String, String)],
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
        const EXPECTED: &str = "expected I/N, with I from 1 to N";
        let (number, count) = text.split_once('/').ok_or(EXPECTED)?;
        match (number.parse(), count.parse()) {
            (Ok(number), Ok(count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err(EXPECTED),
        }
    }
}

impl Plan {
    /// The instances in the order of the file. One that a group's label repeats is listed once,
    /// with the calls of all its entries, so that every row sees its τ*.
    pub fn entries(&self) -> Vec<Entry<'_>> {
        let mut entries: Vec<Entry> = Vec::new();
        let mut places = FxHashMap::default();
        for group in &self.groups {
            let label = group.label.as_deref();
            let blueprints = group.blueprints.iter();
            for blueprint in blueprints.flat_map(|blueprint| group.instances_of(blueprint)) {
                let key = blueprint.key();
                let identity = (label, &group.columns, key.clone());
                let place = *places.entry(identity).or_insert(entries.len());
                match entries.get_mut(place) {
                    Some(earlier) => earlier.add_calls(&group.calls),
                    None => entries.push(Entry {
                        group: label,
                        columns: &group.columns,
                        blueprint,
                        key,
                        calls: group.calls.iter().collect(),
                    }),
                }
            }
        }
        entries
    }

    /// The calls of all groups.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.groups.iter().flat_map(|group| &group.calls)
    }

    /// Whether a stored record can stand for its call.
    pub(crate) fn accepts(&self, record: &Record) -> bool {
        record.holds_under(self.limits) && !(self.sets && record.lacks_set())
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

impl<'a> Entry<'a> {
    fn add_calls(&mut self, calls: &'a [Call]) {
        let known: FxHashSet<String> = self.calls.iter().map(|call| call.key()).collect();
        let is_new = |call: &&Call| !known.contains(&call.key());
        self.calls.extend(calls.iter().filter(is_new));
    }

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
