//! Answers in the terms of the user's file, and certificates that can be checked again.

use serde::{Deserialize, Serialize};

use crate::check;
use crate::formats::quoted;
use crate::instance::labelled::Labelled;
use crate::instance::{Kind, PackedCycle};
use crate::method::Status;
use crate::numeric::{at_most, meets_bound};
use crate::solve::Solution;

/// The version of the JSON results and of certificates.
pub const SCHEMA: u32 = 1;

/// A vertex by its label, or an arc by its place in the file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Named {
    Vertex(String),
    Arc { index: u32, tail: String, head: String },
}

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

impl Labelled {
    pub fn named_arc(&self, arc: u32) -> Named {
        Named::Arc { index: self.file_index(arc), tail: self.ends(arc).0.into(), head: self.ends(arc).1.into() }
    }

    pub fn named(&self, element: u32) -> Named {
        if self.instance.kind == Kind::Fvs {
            Named::Vertex(self.label(element).into())
        } else {
            self.named_arc(element)
        }
    }

    fn arc_named(&self, named: &Named) -> Result<u32, String> {
        let Named::Arc { index, tail, head } = named else {
            return Err(format!("the problem {} removes arcs, not vertices", self.instance.kind));
        };
        let arc = self.arc_at(*index).filter(|&arc| self.ends(arc) == (tail.as_str(), head.as_str()));
        arc.ok_or_else(|| format!("the graph's arc number {index} is not {} -> {}", quoted(tail), quoted(head)))
    }

    pub fn element_named(&self, named: &Named) -> Result<u32, String> {
        match named {
            _ if self.instance.kind != Kind::Fvs => self.arc_named(named),
            Named::Vertex(label) => {
                self.file.labels.find(label).ok_or_else(|| format!("the vertex {} is not in the graph", quoted(label)))
            }
            Named::Arc { .. } => Err("the problem fvs removes vertices, not arcs".into()),
        }
    }
}

impl Certificate {
    pub fn new(labelled: &Labelled, solution: &Solution<u32>) -> Self {
        let fractional = solution.fractional.as_ref();
        let packed = |(arcs, value): &(Vec<petgraph::graph::EdgeIndex>, f64)| PackingEntry {
            arcs: arcs.iter().map(|arc| labelled.file_index(arc.index() as u32)).collect(),
            value: *value,
        };
        Self {
            schema: SCHEMA,
            problem: labelled.instance.kind,
            vertices: labelled.file.labels.len(),
            arcs: labelled.file.arcs.len(),
            set: solution.set.as_ref().map(|set| set.iter().map(|&element| labelled.named(element)).collect()),
            cost: solution.cost,
            cover: fractional.map(|f| {
                f.cover.iter().map(|&(element, value)| CoverEntry { element: labelled.named(element), value }).collect()
            }),
            upper: fractional.map(|f| f.upper),
            packing: fractional.map(|f| f.packing.iter().map(packed).collect()),
            lower: fractional.map(|f| f.lower),
            witness: solution
                .witness
                .as_ref()
                .map(|arcs| arcs.iter().map(|arc| labelled.named_arc(arc.index() as u32)).collect()),
            root_order: solution.root_order.iter().map(|&root| labelled.label(root).into()).collect(),
        }
    }

    /// Checks every part, and that each figure is the one that its part proves.
    pub fn verify(&self, labelled: &Labelled) -> Result<Verdict, String> {
        let instance = &labelled.instance;
        let (given, claimed) = (
            (instance.kind, labelled.file.labels.len(), labelled.file.arcs.len()),
            (self.problem, self.vertices, self.arcs),
        );
        if given != claimed {
            let describe = |(kind, vertices, arcs)| format!("{kind} on {vertices} vertices and {arcs} arcs");
            return Err(format!("the certificate is for {}, not {}", describe(claimed), describe(given)));
        }
        let explain = |fault| labelled.describe(&fault);
        let mut verdict = Verdict::default();
        if let Some(witness) = &self.witness {
            let arcs: Vec<u32> = witness.iter().map(|arc| labelled.arc_named(arc)).collect::<Result<_, _>>()?;
            check::witness(instance, &arcs).map_err(explain)?;
            verdict.status = Some(Status::Infeasible);
        }
        if let Some(set) = &self.set {
            let set: Vec<u32> = set.iter().map(|named| labelled.element_named(named)).collect::<Result<_, _>>()?;
            verdict.cost = Some(check::set(instance, &set).map_err(explain)?);
        }
        if let Some(cover) = &self.cover {
            let mut values = vec![0.0; instance.weights.len()];
            for entry in cover {
                values[labelled.element_named(&entry.element)? as usize] += entry.value;
            }
            let root_order: Vec<u32> =
                self.root_order.iter().filter_map(|label| labelled.file.labels.find(label)).collect();
            verdict.upper = Some(check::cover(instance, &values, &root_order).map_err(explain)?);
        }
        if let Some(packing) = &self.packing {
            let arcs = |entry: &PackingEntry| {
                entry.arcs.iter().map(|&index| labelled.arc_at(index).unwrap_or(u32::MAX)).collect()
            };
            let cycles: Vec<_> =
                packing.iter().map(|entry| PackedCycle { arcs: arcs(entry), value: entry.value }).collect();
            verdict.lower = Some(check::packing(instance, &cycles).map_err(explain)?);
        }
        for (name, claimed, proved) in [
            ("cost", self.cost, verdict.cost),
            ("upper", self.upper, verdict.upper),
            ("lower", self.lower, verdict.lower),
        ] {
            match (claimed, proved) {
                (Some(claimed), None) => {
                    return Err(format!("nothing in the certificate supports '{name}' = {claimed}"));
                }
                (Some(claimed), Some(proved)) if !at_most(claimed, proved) || !at_most(proved, claimed) => {
                    return Err(format!(
                        "the certificate gives '{name}' as {claimed}, but its evidence gives {proved}"
                    ));
                }
                _ => {}
            }
        }
        if let Some(cost) = verdict.cost {
            let optimal = verdict.lower.is_some_and(|lower| meets_bound(cost, instance.integer_bound(lower)));
            verdict.status = Some(if optimal { Status::Optimal } else { Status::Feasible });
        }
        if verdict.status.is_none() && verdict.lower.or(verdict.upper).is_none() {
            return Err("the certificate holds no set, cover, packing or witness".into());
        }
        Ok(verdict)
    }
}
