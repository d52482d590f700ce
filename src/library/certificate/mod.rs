//! Certificates: the evidence for a solve, in the terms of the user's file.

mod exact;

use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use taustar_formats::labelled::Labelled;
use taustar_formats::{InputError, Named, Source};
use taustar_model::error::Error;
use taustar_model::evidence::PackedCycle;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Kind;
use taustar_records::files;
use taustar_solvers::pipeline::{Bounds, Checked};

use self::exact::{FractionsEntry, ProofEntry};
use super::solve::Solved;

/// The version of the JSON results and of certificates.
pub const SCHEMA: u32 = 1;

/// A solve's set, cover and packing, with the figures that it claims. It is the file of
/// `taustar solve --certificate`, and [`Problem::verify`](crate::Problem::verify) checks it again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    schema: u32,
    pub(crate) problem: Kind,
    pub(crate) vertices: usize,
    pub(crate) arcs: usize,
    pub(crate) set: Option<Vec<Named>>,
    pub(crate) cost: Option<f64>,
    cover: Option<Vec<CoverEntry>>,
    pub(crate) upper: Option<f64>,
    packing: Option<Vec<PackingEntry>>,
    pub(crate) lower: Option<f64>,
    pub(crate) witness: Option<Vec<Named>>,
    /// Only speeds the check of the cover up.
    #[serde(default)]
    pub(crate) root_order: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) fractions: Option<FractionsEntry>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) proof: Option<ProofEntry>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct CoverEntry {
    element: Named,
    value: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct PackingEntry {
    /// Places in the file, in the cycle's order.
    arcs: Vec<u32>,
    value: f64,
}

impl Certificate {
    /// Reads a certificate's file. Nothing in it is checked yet.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::parse(&Source::open(path.as_ref(), None)?)?)
    }

    /// Writes it. An earlier certificate is replaced, and any other file is left alone as an error.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        confirm_replaceable(path.as_ref())?;
        Ok(self.write(path.as_ref())?)
    }

    /// The problem that it answers.
    pub fn problem(&self) -> Kind {
        self.problem
    }

    pub(crate) fn parse(source: &Source) -> Result<Self, InputError> {
        let certificate: Self = parse_json(source)?;
        if certificate.schema > SCHEMA {
            return Err(InputError {
                file: source.name.clone(),
                line: None,
                cause: format!("schema {} needs a newer taustar", certificate.schema),
            });
        }
        Ok(certificate)
    }

    /// Replaces whatever is at the path.
    pub(crate) fn write(&self, path: &Path) -> Fallible {
        files::replace_with(path, |file| {
            serde_json::to_writer(&mut *file, self)?;
            writeln!(file)
        })
    }

    /// For a feasible instance.
    pub(crate) fn new(
        labelled: &Labelled,
        bounds: Option<&Bounds>,
        best: Option<&Checked>,
    ) -> Self {
        let packed = |cycle: &PackedCycle| PackingEntry {
            arcs: file_indices(labelled, &cycle.arcs),
            value: cycle.value,
        };
        let covered = |(element, &value): (u32, &f64)| {
            (value > 0.0).then(|| CoverEntry {
                element: labelled.named(element),
                value,
            })
        };
        let named = |&element: &u32| labelled.named(element);
        let roots = bounds.iter().flat_map(|bounds| &bounds.hints.root_order);
        Self {
            schema: SCHEMA,
            problem: labelled.instance.kind,
            vertices: labelled.file.labels.len(),
            arcs: labelled.file.arcs.len(),
            set: best.map(|best| best.set.iter().map(named).collect()),
            cost: best.map(|best| best.cost),
            cover: bounds.map(|bounds| (0..).zip(&bounds.cover).filter_map(covered).collect()),
            upper: bounds.map(|bounds| bounds.upper),
            packing: bounds.map(|bounds| bounds.packing.iter().map(packed).collect()),
            lower: bounds.map(|bounds| bounds.lower),
            witness: None,
            root_order: roots.map(|&root| labelled.label(root).into()).collect(),
            fractions: None,
            proof: None,
        }
    }

    /// A length for each element, if it has a cover.
    pub(crate) fn lengths(&self, labelled: &Labelled) -> Result<Option<Vec<f64>>, String> {
        let Some(cover) = &self.cover else {
            return Ok(None);
        };
        let mut lengths = vec![0.0; labelled.instance.weights.len()];
        for entry in cover {
            lengths[labelled.element_named(&entry.element)? as usize] += entry.value;
        }
        Ok(Some(lengths))
    }

    /// Its packing, if it has one.
    pub(crate) fn cycles(&self, labelled: &Labelled) -> Option<Vec<PackedCycle>> {
        let cycle = |entry: &PackingEntry| PackedCycle {
            arcs: arcs_at(labelled, &entry.arcs),
            value: entry.value,
        };
        Some(self.packing.as_ref()?.iter().map(cycle).collect())
    }
}

fn file_indices(labelled: &Labelled, arcs: &[u32]) -> Vec<u32> {
    arcs.iter().map(|&arc| labelled.file_index(arc)).collect()
}

/// A place that the file lacks becomes an arc that no graph has, so that the checker rejects its cycle.
fn arc_at(labelled: &Labelled, place: u32) -> u32 {
    labelled.arc_at(place).unwrap_or(u32::MAX)
}

fn arcs_at(labelled: &Labelled, places: &[u32]) -> Vec<u32> {
    places
        .iter()
        .map(|&place| arc_at(labelled, place))
        .collect()
}

impl Solved {
    /// Its evidence, under the labels of the instance.
    pub fn certificate(&self) -> Certificate {
        let Self {
            labelled, outcome, ..
        } = self;
        let mut certificate =
            Certificate::new(labelled, outcome.bounds.as_ref(), outcome.best.as_ref());
        if let Some(arcs) = &outcome.witness {
            certificate.witness = Some(arcs.iter().map(|&arc| labelled.named_arc(arc)).collect());
        }
        if let Some(fractions) = &outcome.fractions {
            certificate.fractions = Some(FractionsEntry::new(labelled, fractions));
        }
        if let Some(proof) = &outcome.proof {
            certificate.proof = Some(ProofEntry::new(labelled, proof));
        }
        certificate
    }
}

/// A certificate may replace an earlier one or an empty file, and nothing else.
pub fn confirm_replaceable(path: &Path) -> Fallible {
    let cause = if !files::folder_of(path).is_dir() {
        "its folder does not exist"
    } else if path.exists() && !is_empty_or_certificate(path) {
        "exists and is not a certificate, so it is not overwritten"
    } else {
        return Ok(());
    };
    Err(Failure::Input(format!("{}: {cause}", path.display())))
}

fn is_empty_or_certificate(path: &Path) -> bool {
    /// A certificate's first field lies within so many bytes.
    const START: u64 = 64;
    let mut start = Vec::new();
    let mut read_start = || {
        std::fs::File::open(path)?
            .take(START)
            .read_to_end(&mut start)
    };
    if !path.is_file() || read_start().is_err() {
        return false;
    }
    let start = String::from_utf8_lossy(&start);
    start.is_empty() || start.trim_start().starts_with('{') && start.contains("\"schema\"")
}

pub(crate) fn parse_json<T: DeserializeOwned>(source: &Source) -> Result<T, InputError> {
    serde_json::from_str(&source.text).map_err(|error| InputError {
        file: source.name.clone(),
        line: Some(error.line()),
        cause: format!("not a result of taustar: {error}"),
    })
}
