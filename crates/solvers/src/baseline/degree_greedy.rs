//! `degree-greedy`: removes the busiest vertex for its weight, and then the sources and sinks, until none is left.

use taustar_model::error::{Error, Result};
use taustar_model::instance::{Kind, Scope};

use crate::method::{BaselineMethod, Task, built_in};
use crate::network::Digraph;
use crate::network::elimination::Elimination;

built_in!(
    DegreeGreedy,
    "degree-greedy",
    Baseline,
    "Removes the vertex of greatest in-degree × out-degree ÷ weight; fvs only."
);

impl BaselineMethod for DegreeGreedy {
    fn run(&self, task: &Task) -> Result<Vec<u32>> {
        let instance = task.instance;
        if instance.kind != Kind::Fvs || instance.scope != Scope::All {
            return Err(Error::Unsupported(
                "degree-greedy is for fvs with all cycles".into(),
            ));
        }
        let graph = Digraph::new(instance.vertices, instance.arcs.clone());
        let weight = |vertex: u32| instance.weights[vertex as usize];
        let removable = (0..instance.vertices as u32).filter(|&vertex| weight(vertex).is_finite());
        Ok(Elimination::new(&graph)
            .by_degree(removable, |vertex| weight(vertex).max(f64::MIN_POSITIVE))
            .roots)
    }
}
