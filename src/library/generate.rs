//! The job `generate`: a graph of a family, as an experiment would make it.

use serde::Deserialize;
use taustar_formats::{Format, GraphFile};
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Scope;

use super::registry::Registry;

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GenerateRequest {
    pub family: String,
    /// Names and values, as in an experiment.
    pub parameters: Vec<(String, String)>,
    pub seed: u64,
}

impl Default for GenerateRequest {
    fn default() -> Self {
        Self {
            family: String::new(),
            parameters: Vec::new(),
            seed: 1,
        }
    }
}

impl GenerateRequest {
    pub fn run(self, registry: &Registry) -> Fallible<GraphFile> {
        let toolbox = registry.toolbox()?;
        let blueprint = toolbox
            .blueprint(&self.family, self.parameters)
            .map_err(Failure::Input)?;
        toolbox
            .graph(&blueprint.with_seed(self.seed))
            .map_err(Failure::Input)
    }
}

/// What a graph has and a format cannot hold.
pub fn lost_in(format: Format, graph: &GraphFile) -> Vec<&'static str> {
    let mut lost = Vec::new();
    if graph.arc_weights.is_some() && !format.holds_arc_weights() {
        lost.push("arc weights");
    }
    if graph.vertex_weights.is_some() && !format.holds_vertex_weights() {
        lost.push("vertex weights");
    }
    if graph
        .scope
        .as_ref()
        .is_some_and(|scope| *scope != Scope::All)
        && format != Format::Json
    {
        lost.push("pairs or special vertices");
    }
    lost
}
