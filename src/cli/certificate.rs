//! Answers in the terms of the user's file, and certificates that can be checked again.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use taustar_check as check;
use taustar_formats::labelled::Labelled;
use taustar_formats::{InputError, Named, Source};
use taustar_model::evidence::{Hints, PackedCycle};
use taustar_model::instance::Kind;
use taustar_model::method::Status;
use taustar_model::numeric::{at_most, meets_bound};
use taustar_solvers::pipeline::{Bounds, Checked, Outcome};

/// The version of the JSON results and of certificates.
pub const SCHEMA: u32 = 1;

#[derive(Debug, Serialize, Deserialize)]
pub struct CoverEntry {
    element: Named,
    value: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub struct PackingEntry {
    /// Places in the file, in the cycle's order.
    arcs: Vec<u32>,
    value: f64,
}

/// The evidence for a solve, and the figures that it claims.
#[derive(Debug, Serialize, Deserialize)]
pub struct Certificate {
    pub schema: u32,
    pub problem: Kind,
    vertices: usize,
    arcs: usize,
    pub set: Option<Vec<Named>>,
    cost: Option<f64>,
    cover: Option<Vec<CoverEntry>>,
    upper: Option<f64>,
    packing: Option<Vec<PackingEntry>>,
    lower: Option<f64>,
    witness: Option<Vec<Named>>,
    /// Only speeds the check of the cover up.
    #[serde(default)]
    root_order: Vec<String>,
}

/// What the checker has confirmed.
#[derive(Debug, Default, Serialize)]
pub struct Verdict {
    pub status: Option<Status>,
    pub cost: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
}

impl Certificate {
    /// From a file of a schema that this version knows.
    pub fn read(source: &Source) -> Result<Self, InputError> {
        let certificate: Self = parse_json(source)?;
        if certificate.schema > SCHEMA {
            let cause = format!("schema {} needs a newer taustar", certificate.schema);
            return Err(InputError {
                file: source.name.clone(),
                line: None,
                cause,
            });
        }
        Ok(certificate)
    }

    pub fn new(labelled: &Labelled, outcome: &Outcome) -> Self {
        let witness = outcome
            .witness
            .as_ref()
            .map(|arcs| arcs.iter().map(|&arc| labelled.named_arc(arc)).collect());
        Self {
            witness,
            ..Self::of(labelled, outcome.bounds.as_ref(), outcome.best.as_ref())
        }
    }

    /// For a feasible instance.
    pub fn of(labelled: &Labelled, bounds: Option<&Bounds>, best: Option<&Checked>) -> Self {
        let packed = |cycle: &PackedCycle| PackingEntry {
            arcs: cycle
                .arcs
                .iter()
                .map(|&arc| labelled.file_index(arc))
                .collect(),
            value: cycle.value,
        };
        let covered = |(element, &value): (u32, &f64)| {
            (value > 0.0).then(|| CoverEntry {
                element: labelled.named(element),
                value,
            })
        };
        let roots = bounds.iter().flat_map(|bounds| &bounds.hints.root_order);
        Self {
            schema: SCHEMA,
            problem: labelled.instance.kind,
            vertices: labelled.file.labels.len(),
            arcs: labelled.file.arcs.len(),
            set: best.map(|best| {
                best.set
                    .iter()
                    .map(|&element| labelled.named(element))
                    .collect()
            }),
            cost: best.map(|best| best.cost),
            cover: bounds.map(|bounds| (0..).zip(&bounds.cover).filter_map(covered).collect()),
            upper: bounds.map(|bounds| bounds.upper),
            packing: bounds.map(|bounds| bounds.packing.iter().map(packed).collect()),
            lower: bounds.map(|bounds| bounds.lower),
            witness: None,
            root_order: roots.map(|&root| labelled.label(root).into()).collect(),
        }
    }

    /// A length for each element, if it has a cover.
    pub fn cover(&self, labelled: &Labelled) -> Result<Option<Vec<f64>>, String> {
        let Some(cover) = &self.cover else {
            return Ok(None);
        };
        let mut values = vec![0.0; labelled.instance.weights.len()];
        for entry in cover {
            values[labelled.element_named(&entry.element)? as usize] += entry.value;
        }
        Ok(Some(values))
    }

    /// Checks every part, and that each figure is the one that its part proves.
    pub fn verify(&self, labelled: &Labelled) -> Result<Verdict, String> {
        let instance = &labelled.instance;
        let (given, claimed) = (
            (
                instance.kind,
                labelled.file.labels.len(),
                labelled.file.arcs.len(),
            ),
            (self.problem, self.vertices, self.arcs),
        );
        if given != claimed {
            let describe =
                |(kind, vertices, arcs)| format!("{kind} on {vertices} vertices and {arcs} arcs");
            return Err(format!(
                "the certificate is for {}, not {}",
                describe(claimed),
                describe(given)
            ));
        }
        let explain = |fault| labelled.describe(&fault);
        let mut verdict = Verdict::default();
        if let Some(witness) = &self.witness {
            let arcs: Vec<u32> = witness
                .iter()
                .map(|arc| labelled.arc_named(arc))
                .collect::<Result<_, _>>()?;
            check::witness(instance, &arcs).map_err(explain)?;
            verdict.status = Some(Status::Infeasible);
        }
        if let Some(set) = &self.set {
            let set: Vec<u32> = set
                .iter()
                .map(|named| labelled.element_named(named))
                .collect::<Result<_, _>>()?;
            verdict.cost = Some(check::set(instance, &set).map_err(explain)?);
        }
        if let Some(values) = self.cover(labelled)? {
            let root_order: Vec<u32> = self
                .root_order
                .iter()
                .filter_map(|label| labelled.file.labels.find(label))
                .collect();
            verdict.upper = Some(
                check::cover(
                    instance,
                    &values,
                    &Hints {
                        root_order,
                        ..Hints::default()
                    },
                )
                .map_err(explain)?,
            );
        }
        if let Some(packing) = &self.packing {
            let arcs = |entry: &PackingEntry| {
                entry
                    .arcs
                    .iter()
                    .map(|&index| labelled.arc_at(index).unwrap_or(u32::MAX))
                    .collect()
            };
            let cycles: Vec<_> = packing
                .iter()
                .map(|entry| PackedCycle {
                    arcs: arcs(entry),
                    value: entry.value,
                })
                .collect();
            verdict.lower = Some(check::packing(instance, &cycles).map_err(explain)?);
        }
        for (name, claimed, proved) in [
            ("cost", self.cost, verdict.cost),
            ("upper", self.upper, verdict.upper),
            ("lower", self.lower, verdict.lower),
        ] {
            match (claimed, proved) {
                (Some(claimed), None) => {
                    return Err(format!(
                        "nothing in the certificate supports '{name}' = {claimed}"
                    ));
                }
                (Some(claimed), Some(proved))
                    if !at_most(claimed, proved) || !at_most(proved, claimed) =>
                {
                    return Err(format!(
                        "the certificate gives '{name}' as {claimed}, but its evidence gives {proved}"
                    ));
                }
                _ => {}
            }
        }
        if let Some(cost) = verdict.cost {
            let optimal = verdict
                .lower
                .is_some_and(|lower| meets_bound(cost, instance.integer_bound(lower)));
            verdict.status = Some(if optimal {
                Status::Optimal
            } else {
                Status::Feasible
            });
        }
        if verdict.status.is_none() && verdict.lower.or(verdict.upper).is_none() {
            return Err("the certificate holds no set, cover, packing or witness".into());
        }
        Ok(verdict)
    }
}

pub fn parse_json<T: DeserializeOwned>(source: &Source) -> Result<T, InputError> {
    let located = |error: serde_json::Error| InputError {
        file: source.name.clone(),
        line: Some(error.line()),
        cause: format!("not a result of taustar: {error}"),
    };
    serde_json::from_str(&source.text).map_err(located)
}
