//! The parts of a certificate that are in exact arithmetic. `docs/proofs.md` describes them.

use std::convert::Infallible;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use taustar_formats::Named;
use taustar_formats::labelled::Labelled;
use taustar_model::fraction::{ExactCycle, Fraction, Fractions, as_text, of_weight};
use taustar_model::instance::{Kind, Scope};
use taustar_model::proof::Proof;

use super::{arc_at, arcs_at, file_indices};

/// τ*, and a cover and a packing that meet it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct FractionsEntry {
    #[serde(with = "as_text")]
    tau_star: Fraction,
    cover: Vec<Length>,
    /// With arcs as places in the file.
    packing: Vec<ExactCycle>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Length {
    element: Named,
    #[serde(with = "as_text")]
    value: Fraction,
}

impl FractionsEntry {
    pub fn new(labelled: &Labelled, fractions: &Fractions) -> Self {
        let lengths = (0..).zip(&fractions.cover);
        let positive = lengths.filter(|(_, length)| **length > Fraction::default());
        let covered = |(element, length): (u32, &Fraction)| Length {
            element: labelled.named(element),
            value: length.clone(),
        };
        let packed = |cycle: &ExactCycle| ExactCycle {
            arcs: file_indices(labelled, &cycle.arcs),
            value: cycle.value.clone(),
        };
        Self {
            tau_star: fractions.tau_star.clone(),
            cover: positive.map(covered).collect(),
            packing: fractions.packing.iter().map(packed).collect(),
        }
    }

    /// In the instance's numbers.
    pub fn resolve(&self, labelled: &Labelled) -> Result<Fractions, String> {
        let mut cover = vec![Fraction::default(); labelled.instance.weights.len()];
        for entry in &self.cover {
            cover[labelled.element_named(&entry.element)? as usize] += &entry.value;
        }
        let packed = |cycle: &ExactCycle| ExactCycle {
            arcs: arcs_at(labelled, &cycle.arcs),
            value: cycle.value.clone(),
        };
        Ok(Fractions {
            tau_star: self.tau_star.clone(),
            cover,
            packing: self.packing.iter().map(packed).collect(),
        })
    }
}

/// A proof with the instance that it is about, so that a checker needs no reader of graph files.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProofEntry {
    #[serde(flatten)]
    proof: Proof<Named>,
    instance: Value,
}

impl ProofEntry {
    pub fn new(labelled: &Labelled, proof: &Proof) -> Self {
        let named = |&element: &u32| Ok::<_, Infallible>(labelled.named(element));
        let Ok(proof) = proof.renamed(|arc| labelled.file_index(arc), named);
        Self {
            proof,
            instance: statement(labelled),
        }
    }

    /// In the instance's numbers.
    pub fn resolve(&self, labelled: &Labelled) -> Result<Proof, String> {
        let given = statement(labelled);
        let mut fields = given.as_object().into_iter().flatten();
        if let Some((name, _)) = fields.find(|(name, value)| self.instance.get(name) != Some(value))
        {
            return Err(format!(
                "the proof is about another instance: it differs in '{name}'"
            ));
        }
        self.proof.renamed(
            |place| arc_at(labelled, place),
            |named| labelled.element_named(named),
        )
    }
}

/// The instance under its labels. Vertices are sorted by label, so that their order in the file does not matter.
fn statement(labelled: &Labelled) -> Value {
    let instance = &labelled.instance;
    let mut removable: Vec<u32> = (0..instance.weights.len() as u32).collect();
    removable.retain(|&element| instance.weights[element as usize].is_finite());
    if instance.kind == Kind::Fvs {
        removable.sort_by_key(|&vertex| labelled.label(vertex));
    }
    let arc = |arc: u32| {
        let (tail, head) = labelled.ends(arc);
        json!({"index": labelled.file_index(arc), "tail": tail, "head": head})
    };
    let weighed = |element: u32| {
        let weight = of_weight(instance.weights[element as usize]).to_string();
        if instance.kind == Kind::Fvs {
            json!([labelled.label(element), weight])
        } else {
            json!([labelled.file_index(element), weight])
        }
    };

    let mut special_vertices = Vec::new();
    let mut special_arcs = Vec::new();
    let mut pairs = Vec::new();
    match &instance.scope {
        Scope::All => {}
        Scope::Through { vertices, arcs } => {
            special_vertices.extend(vertices.iter().map(|&vertex| labelled.label(vertex)));
            special_arcs = file_indices(labelled, arcs);
        }
        Scope::Pairs(given) => {
            for &(source, sink) in given {
                let mut pair = [labelled.label(source), labelled.label(sink)];
                if instance.kind == Kind::UndirectedMulticut {
                    pair.sort_unstable();
                }
                pairs.push(pair);
            }
        }
    }
    special_vertices.sort_unstable();
    pairs.sort_unstable();
    let arcs = (0..instance.arcs.len() as u32).map(arc);
    json!({
        "arcs": arcs.collect::<Vec<_>>(),
        "weights": removable.into_iter().map(weighed).collect::<Vec<_>>(),
        "all_cycles": instance.scope == Scope::All,
        "special_vertices": special_vertices,
        "special_arcs": special_arcs,
        "pairs": pairs,
    })
}
