//! An instance as an experiment describes it: a family or a file, and what is drawn from the seed.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use taustar_generators::{Family, Recipe, sample};

use super::digest;
use crate::formats::{self, GraphFile, Labels, ReadOptions, Source, Weights, quoted};
use crate::instance::labelled::{Labelled, Statement};
use crate::instance::{Instance, Kind, Scope, reduce};

/// The keys that state the problem, beside a family's own.
pub const PROBLEM_KEYS: [&str; 5] = ["problem", "special", "special_arcs", "pairs", "blackout"];

/// Everything that an instance depends on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Blueprint {
    pub origin: Origin,
    pub draws: Draws,
    /// Absent where nothing is random.
    pub seed: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    Generated { family: String, parameters: Vec<(String, String)> },
    File { name: String, path: PathBuf, sha256: String, read: ReadOptions, ignore_self_loops: bool },
}

/// The problem, and how much of each thing is drawn for it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Draws {
    pub problem: Option<Kind>,
    special: Option<u64>,
    special_arcs: Option<u64>,
    pairs: Option<u64>,
    /// The share of the elements that may not be removed.
    blackout: Option<f64>,
}

impl Draws {
    /// From values under [`PROBLEM_KEYS`].
    pub fn new(values: Vec<(String, String)>) -> Result<Self, String> {
        let mut draws = Self::default();
        for (key, value) in values {
            let count = || {
                value.parse().map(Some).map_err(|_| format!("{key} must be how many to draw, not {}", quoted(&value)))
            };
            match key.as_str() {
                "problem" => draws.problem = Some(value.parse().map_err(|error: crate::Error| error.to_string())?),
                "special" => draws.special = count()?,
                "special_arcs" => draws.special_arcs = count()?,
                "pairs" => draws.pairs = count()?,
                _ => {
                    let share = value.parse().ok().filter(|share| (0.0..=1.0).contains(share));
                    draws.blackout = Some(
                        share.ok_or_else(|| format!("blackout must be a share from 0 to 1, not {}", quoted(&value)))?,
                    );
                }
            }
        }
        let with_pairs = draws.problem.is_some_and(Kind::has_pairs);
        if with_pairs && draws.special.or(draws.special_arcs).is_some() || !with_pairs && draws.pairs.is_some() {
            return Err(
                "pairs go with the problems multicut and separate; special and special_arcs with fvs and fes".into()
            );
        }
        Ok(draws)
    }

    /// What is drawn, as names and values.
    pub fn listed(&self) -> Vec<(&'static str, String)> {
        let counts = [("special", self.special), ("special_arcs", self.special_arcs), ("pairs", self.pairs)];
        let counts = counts.into_iter().filter_map(|(key, count)| Some((key, count?.to_string())));
        counts.chain(self.blackout.map(|share| ("blackout", share.to_string()))).collect()
    }

    fn scope(&self, graph: &GraphFile, seed: u64) -> Result<Option<Scope>, String> {
        let draw = |purpose: &str, count: Option<u64>, population: u64| match count.unwrap_or(0) {
            count if count > population => {
                Err(format!("{purpose} = {count} is more than the {population} that there are"))
            }
            count => Ok(sample(seed, purpose, count, population)),
        };
        let ids = |drawn: Vec<u64>| drawn.into_iter().map(|id| id as u32).collect();
        let n = graph.labels.len() as u64;
        Ok(Some(match self.problem {
            // The pairs of a multicut are vertices split in two, which makes the network circular.
            Some(Kind::Multicut) if self.pairs.is_some() => {
                Scope::Through { vertices: ids(draw("pairs", self.pairs, n)?), arcs: Vec::new() }
            }
            _ if self.pairs.is_some() => {
                let pair =
                    |number: u64| ((number / (n - 1)) as u32, ((number / (n - 1) + 1 + number % (n - 1)) % n) as u32);
                Scope::Pairs(draw("pairs", self.pairs, n * n.saturating_sub(1))?.into_iter().map(pair).collect())
            }
            _ if self.special.or(self.special_arcs).is_none() => return Ok(None),
            _ => Scope::Through {
                vertices: ids(draw("special", self.special, n)?),
                arcs: ids(draw("special_arcs", self.special_arcs, graph.arcs.len() as u64)?),
            },
        }))
    }
}

impl Blueprint {
    /// From a family's name, its parameters and any of [`PROBLEM_KEYS`].
    pub fn generated(family: &str, values: Vec<(String, String)>) -> Result<Self, String> {
        let own = Family::named(family).map_err(|error| error.to_string())?.parameters();
        let values = values.into_iter().map(|(key, value)| (key.trim().to_lowercase().replace('-', "_"), value));
        let (stated, parameters): (Vec<_>, Vec<_>) =
            values.partition(|(key, _)| PROBLEM_KEYS.contains(&key.as_str()) && !own.contains(&key.as_str()));
        let (recipe, mut draws) = (recipe(family, &parameters)?, Draws::new(stated)?);
        if own.contains(&"pairs") && draws.listed().iter().all(|drawn| drawn.0 == "blackout") {
            draws.problem.get_or_insert(Kind::Multicut);
        } else if draws.problem.is_some_and(Kind::has_pairs) && draws.pairs.is_none() {
            return Err("the problems multicut and separate need 'pairs': how many to draw".into());
        }
        let parameters = recipe.parameters().iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
        Ok(Self { origin: Origin::Generated { family: recipe.family().name().into(), parameters }, draws, seed: None })
    }

    pub fn recipe(&self) -> Option<Recipe> {
        let Origin::Generated { family, parameters } = &self.origin else { return None };
        recipe(family, parameters).ok()
    }

    /// This blueprint with a seed, if a seed changes anything.
    pub fn with_seed(&self, seed: u64) -> Self {
        let is_random = !self.draws.listed().is_empty() || self.recipe().is_some_and(|recipe| recipe.is_random());
        Self { seed: is_random.then_some(seed), ..self.clone() }
    }

    pub fn family(&self) -> Option<&str> {
        if let Origin::Generated { family, .. } = &self.origin { Some(family) } else { None }
    }

    /// Unknown for a file that is left to state its own.
    pub fn problem(&self) -> Option<Kind> {
        self.draws.problem.or(self.family().map(|_| Kind::Fvs))
    }

    pub fn file_name(&self) -> Option<&str> {
        if let Origin::File { name, .. } = &self.origin { Some(name) } else { None }
    }

    /// The family's parameters or the file's options, and then the draws.
    pub fn settings(&self) -> Vec<(String, String)> {
        let own = match &self.origin {
            Origin::Generated { parameters, .. } => parameters.clone(),
            Origin::File { read, ignore_self_loops, .. } => {
                let flags = [
                    ("unweighted", read.unweighted),
                    ("undirected", read.undirected),
                    ("ignore_self_loops", *ignore_self_loops),
                ];
                let flags =
                    flags.into_iter().filter(|flag| flag.1).map(|flag| (flag.0.to_string(), "true".to_string()));
                flags.chain(read.weight.clone().map(|name| ("weight".into(), name))).collect()
            }
        };
        own.into_iter().chain(self.draws.listed().into_iter().map(|(key, value)| (key.to_string(), value))).collect()
    }

    /// A file's name, or a family's with all that tells its instances apart.
    pub fn name(&self) -> String {
        let stem = match &self.origin {
            Origin::Generated { family, .. } => family,
            Origin::File { name, .. } => name,
        };
        let problem = self
            .draws
            .problem
            .filter(|&kind| kind != Kind::Fvs && self.family().is_some())
            .map(|kind| ("problem".into(), kind.to_string()));
        let settings =
            self.settings().into_iter().chain(problem).chain(self.seed.map(|seed| ("seed".into(), seed.to_string())));
        settings.fold(stem.clone(), |name, (key, value)| format!("{name} {key}={value}"))
    }

    /// What its records are stored under. A file counts by its name and content, not its place.
    pub fn key(&self) -> String {
        let content = match &self.origin {
            Origin::Generated { .. } => self.draws.problem.unwrap_or(Kind::Fvs).to_string(),
            Origin::File { sha256, read, .. } => {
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

    /// The graph, stating the problem if one is named or drawn.
    pub fn graph(&self) -> Result<GraphFile, String> {
        let graph = self.source()?;
        if self.draws == Draws::default() { Ok(graph) } else { Ok(self.state(graph)?.restated()) }
    }

    pub fn instance(&self) -> Result<Instance, String> {
        Ok(self.state(self.source()?)?.instance)
    }

    fn source(&self) -> Result<GraphFile, String> {
        match &self.origin {
            Origin::Generated { family, parameters } => {
                let graph = recipe(family, parameters)?.generate(self.seed.unwrap_or(0));
                let weights = |values: Option<Vec<f64>>| values.map(|values| Weights { values, source: String::new() });
                let has_pairs = !graph.pairs.is_empty() && self.draws.problem.is_some_and(Kind::has_pairs);
                Ok(GraphFile {
                    labels: Labels::numbered(graph.vertices, 0),
                    arcs: graph.arcs,
                    arc_weights: weights(graph.arc_weights),
                    vertex_weights: weights(graph.vertex_weights),
                    scope: has_pairs.then_some(Scope::Pairs(graph.pairs)),
                    ..GraphFile::default()
                })
            }
            Origin::File { path, sha256, read, .. } => {
                let bytes = formats::read_bytes(path).map_err(|error| error.to_string())?;
                if digest(&bytes) != *sha256 {
                    return Err(format!("{} has changed since the run was planned", path.display()));
                }
                let options = ReadOptions { problem: self.draws.problem, ..read.clone() };
                Source::decode(path, bytes, read.encoding.as_deref())
                    .and_then(|source| formats::parse(&source, &options))
                    .map_err(|error| error.to_string())
            }
        }
    }

    fn state(&self, graph: GraphFile) -> Result<Labelled, String> {
        let (draws, seed) = (&self.draws, self.seed.unwrap_or(0));
        let split = draws.problem == Some(Kind::Multicut) && draws.pairs.is_some();
        let statement = Statement {
            kind: if split { Some(Kind::Fes) } else { draws.problem },
            scope: draws.scope(&graph, seed).map_err(|cause| format!("{}: {cause}", self.name()))?,
            ignore_self_loops: matches!(self.origin, Origin::File { ignore_self_loops: true, .. }),
            ..Statement::default()
        };
        let mut labelled = Labelled::new(graph, statement).map_err(|cause| format!("{}: {cause}", self.name()))?;
        let weights = &mut labelled.instance.weights;
        let blacked_out = (draws.blackout.unwrap_or(0.0) * weights.len() as f64).round() as u64;
        sample(seed, "blackout", blacked_out, weights.len() as u64)
            .into_iter()
            .for_each(|element| weights[element as usize] = f64::INFINITY);
        if !split {
            return Ok(labelled);
        }
        let circular = reduce::fes_to_multicut(&labelled.instance).map_err(|error| error.to_string())?;
        Labelled::new(GraphFile::stating(&circular.instance, 0), Statement::default())
    }
}

fn recipe(family: &str, parameters: &[(String, String)]) -> Result<Recipe, String> {
    Recipe::new(family, parameters.iter().map(|(name, value)| (name.as_str(), value.as_str())))
        .map_err(|error| error.to_string())
}
