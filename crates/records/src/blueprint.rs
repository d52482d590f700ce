//! An instance as an experiment describes it: a family or a file, and what is drawn from the seed.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use taustar_model::digits::quoted;
use taustar_model::instance::Kind;
use taustar_model::reading::ReadOptions;

use crate::digest;

/// The keys that state the problem, beside a family's own.
pub const PROBLEM_KEYS: [&str; 5] = ["problem", "special", "special_arcs", "pairs", "blackout"];

/// Everything that an instance depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Blueprint {
    pub origin: GraphOrigin,
    pub draws: Draws,
    /// Absent where nothing is random.
    pub seed: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GraphOrigin {
    Generated {
        family: String,
        parameters: Vec<(String, String)>,
        /// Whether the seed changes the graph.
        #[serde(default)]
        random: bool,
        /// For a user's family, the program that holds it; see [`crate::MethodName`].
        #[serde(default, skip_serializing_if = "Option::is_none")]
        build: Option<String>,
    },
    File {
        name: String,
        path: PathBuf,
        sha256: String,
        read: ReadOptions,
        ignore_self_loops: bool,
    },
}

/// The problem, and how much of each thing is drawn for it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Draws {
    pub problem: Option<Kind>,
    pub special: Option<u64>,
    pub special_arcs: Option<u64>,
    pub pairs: Option<u64>,
    /// The share of the elements that may not be removed.
    pub blackout: Option<f64>,
}

impl Draws {
    /// From values under [`PROBLEM_KEYS`].
    pub fn new(values: Vec<(String, String)>) -> Result<Self, String> {
        let mut draws = Self::default();
        for (key, value) in values {
            let count = || {
                value
                    .parse()
                    .map(Some)
                    .map_err(|_| format!("{key} must be how many to draw, not {}", quoted(&value)))
            };
            match key.as_str() {
                "problem" => {
                    draws.problem = Some(
                        value
                            .parse()
                            .map_err(|error: taustar_model::error::Error| error.to_string())?,
                    )
                }
                "special" => draws.special = count()?,
                "special_arcs" => draws.special_arcs = count()?,
                "pairs" => draws.pairs = count()?,
                _ => {
                    let share = value
                        .parse()
                        .ok()
                        .filter(|share| (0.0..=1.0).contains(share));
                    draws.blackout = Some(share.ok_or_else(|| {
                        format!(
                            "blackout must be a share from 0 to 1, not {}",
                            quoted(&value)
                        )
                    })?);
                }
            }
        }
        let with_pairs = draws.problem.is_some_and(Kind::has_pairs);
        if with_pairs && draws.special.or(draws.special_arcs).is_some()
            || !with_pairs && draws.pairs.is_some()
        {
            return Err(
                "pairs go with multicut, separate and undirected-multicut; special and special_arcs with fvs and fes"
                    .into(),
            );
        }
        Ok(draws)
    }

    /// What is drawn, as names and values.
    pub fn listed(&self) -> Vec<(&'static str, String)> {
        let counts = [
            ("special", self.special),
            ("special_arcs", self.special_arcs),
            ("pairs", self.pairs),
        ];
        let counts = counts
            .into_iter()
            .filter_map(|(key, count)| Some((key, count?.to_string())));
        counts
            .chain(self.blackout.map(|share| ("blackout", share.to_string())))
            .collect()
    }
}

impl Blueprint {
    /// This blueprint with a seed, if a seed changes anything.
    pub fn with_seed(&self, seed: u64) -> Self {
        let is_random = !self.draws.listed().is_empty()
            || matches!(self.origin, GraphOrigin::Generated { random: true, .. });
        Self {
            seed: is_random.then_some(seed),
            ..self.clone()
        }
    }

    pub fn family(&self) -> Option<&str> {
        if let GraphOrigin::Generated { family, .. } = &self.origin {
            Some(family)
        } else {
            None
        }
    }

    /// Unknown for a file that is left to state its own.
    pub fn problem(&self) -> Option<Kind> {
        self.draws.problem.or(self.family().map(|_| Kind::Fvs))
    }

    pub fn file_name(&self) -> Option<&str> {
        if let GraphOrigin::File { name, .. } = &self.origin {
            Some(name)
        } else {
            None
        }
    }

    /// The family's parameters or the file's options, and then the draws.
    pub fn settings(&self) -> Vec<(String, String)> {
        let own = match &self.origin {
            GraphOrigin::Generated { parameters, .. } => parameters.clone(),
            GraphOrigin::File {
                read,
                ignore_self_loops,
                ..
            } => {
                let flags = [
                    ("unweighted", read.unweighted),
                    ("undirected", read.undirected),
                    ("ignore_self_loops", *ignore_self_loops),
                    ("margins", read.margins),
                ];
                let flags = flags
                    .into_iter()
                    .filter(|flag| flag.1)
                    .map(|flag| (flag.0.to_string(), "true".to_string()));
                let names = [
                    ("weight", &read.weight),
                    ("source", &read.source),
                    ("target", &read.target),
                    ("label", &read.label),
                ];
                flags
                    .chain(
                        names
                            .into_iter()
                            .filter_map(|(key, name)| Some((key.into(), name.clone()?))),
                    )
                    .collect()
            }
        };
        own.into_iter()
            .chain(
                self.draws
                    .listed()
                    .into_iter()
                    .map(|(key, value)| (key.to_string(), value)),
            )
            .collect()
    }

    /// A file's name, or a family's with all that tells its instances apart.
    pub fn name(&self) -> String {
        let stem = match &self.origin {
            GraphOrigin::Generated { family, .. } => family,
            GraphOrigin::File { name, .. } => name,
        };
        let problem = self
            .draws
            .problem
            .filter(|&kind| kind != Kind::Fvs && self.family().is_some())
            .map(|kind| ("problem".into(), kind.to_string()));
        let settings = self
            .settings()
            .into_iter()
            .chain(problem)
            .chain(self.seed.map(|seed| ("seed".into(), seed.to_string())));
        settings.fold(stem.clone(), |name, (key, value)| {
            format!("{name} {key}={value}")
        })
    }

    /// What its records are stored under. A file counts by its name and content, not its place.
    pub fn key(&self) -> String {
        let content = match &self.origin {
            GraphOrigin::Generated { build, .. } => {
                format!(
                    "{}{}",
                    self.draws.problem.unwrap_or(Kind::Fvs),
                    build.as_deref().unwrap_or_default()
                )
            }
            GraphOrigin::File { sha256, read, .. } => {
                let stated = [
                    read.format.map(|f| f.to_string()),
                    read.header.map(|h| h.to_string()),
                    read.decimal.map(|d| d.to_string()),
                    read.encoding.clone(),
                ];
                format!(
                    "{sha256} {} {}",
                    self.draws.problem.map_or("", Kind::name),
                    stated.map(Option::unwrap_or_default).join(" ")
                )
            }
        };
        digest(format!("{}\n{content}", self.name()))[..16].into()
    }
}
