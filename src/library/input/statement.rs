//! The instance options once labels have become numbers, and the rules between them.

use serde::Deserialize;
use taustar_formats::labelled::{Labelled, Statement};
use taustar_formats::{GraphFile, ReadOptions, Weights, quoted};
use taustar_model::failure::Fallible;
use taustar_model::instance::{Kind, Scope, weight_fault};

use crate::library::request::{excludes, needs};

pub fn confirm_read_options(options: &ReadOptions) -> Fallible {
    let source = ("--source", options.source.is_some());
    let target = ("--target", options.target.is_some());
    needs(source, target)?;
    needs(target, source)?;
    excludes(
        ("--weight", options.weight.is_some()),
        &[("--unweighted", options.unweighted)],
    )
}

/// What makes a graph a problem.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Stated {
    pub problem: Option<Kind>,
    pub special: Option<Special>,
    pub pairs: Option<Vec<(u32, u32)>>,
    pub blackout: Vec<u32>,
    /// JSON has no infinity, so these travel apart.
    #[serde(skip)]
    pub vertex_weights: Option<VertexWeights>,
    pub ignore_self_loops: bool,
    pub add_return_arcs: bool,
}

/// Only the cycles through one of these count.
#[derive(Deserialize)]
pub struct Special {
    pub vertices: Vec<u32>,
    pub arcs: Vec<u32>,
}

/// The vertices that are not listed weigh 1.
pub struct VertexWeights {
    pub listed: Vec<(u32, f64)>,
    /// Where they are from, for the summary.
    pub source: String,
}

impl Stated {
    pub fn on(self, mut file: GraphFile) -> Result<Labelled, String> {
        if let Some(weights) = self.vertex_weights {
            let kind = self.problem.or(file.kind).unwrap_or(Kind::Fvs);
            if kind != Kind::Fvs {
                return Err(format!(
                    "--vertex-weights is for fvs; the weights of {kind} are the arcs' in the graph"
                ));
            }
            file.vertex_weights = Some(weights.for_every_vertex(&file)?);
        }
        let scope = match (self.special, self.pairs) {
            (Some(_), Some(_)) => {
                return Err("give --pairs or special vertices and arcs, not both".into());
            }
            (Some(Special { vertices, arcs }), None) => Some(Scope::Through { vertices, arcs }),
            (None, pairs) => pairs.map(Scope::Pairs),
        };
        let statement = Statement {
            kind: self.problem,
            scope,
            blackout: self.blackout,
            ignore_self_loops: self.ignore_self_loops,
            add_return_arcs: self.add_return_arcs,
        };
        Labelled::new(file, statement)
    }
}

impl VertexWeights {
    fn for_every_vertex(self, file: &GraphFile) -> Result<Weights, String> {
        let mut values = vec![1.0; file.labels.len()];
        for (vertex, weight) in self.listed {
            if let Some(fault) = weight_fault(weight) {
                let label = quoted(file.labels.get(vertex));
                return Err(format!("the weight {weight} of the vertex {label} {fault}"));
            }
            // Only -0 is negative here.
            values[vertex as usize] = weight.abs();
        }
        Ok(Weights {
            values,
            source: self.source,
        })
    }
}
