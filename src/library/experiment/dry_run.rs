//! The size of a run, before any of it is made.

use std::path::PathBuf;

use taustar_harness::{Schedule, Toolbox};
use taustar_records::{Call, Entry, Folder, Plan};

pub struct DryRun {
    pub experiment: String,
    pub folder: PathBuf,
    pub graphs: Vec<PlannedGraph>,
    pub instances: usize,
    pub rows: usize,
    pub calls_left: usize,
    /// On one core, if there is a time limit.
    pub longest_seconds: Option<f64>,
}

/// A file, or a family with its parameters.
pub struct PlannedGraph {
    pub name: String,
    /// An estimate, for a family.
    pub arcs: Option<usize>,
    pub instances: usize,
    pub rows_of_each: usize,
}

impl DryRun {
    pub(super) fn new(
        toolbox: &Toolbox,
        plan: &Plan,
        entries: &[Entry],
        schedule: &Schedule,
        folder: &Folder,
    ) -> Self {
        let mut graphs = Vec::new();
        for group in &plan.groups {
            let makes_a_row = |call: &&Call| matches!(call, Call::Set { .. });
            for blueprint in &group.blueprints {
                let is_random = blueprint.with_seed(0).seed.is_some();
                graphs.push(PlannedGraph {
                    name: blueprint.name(),
                    arcs: toolbox.recipe(blueprint).map(|recipe| recipe.size().1),
                    instances: if is_random { group.seeds.len() } else { 1 },
                    rows_of_each: group.calls.iter().filter(makes_a_row).count(),
                });
            }
        }
        Self {
            experiment: plan.name.clone(),
            folder: folder.path.clone(),
            graphs,
            instances: entries.len(),
            rows: entries.iter().map(|entry| entry.rows().count()).sum(),
            calls_left: schedule.calls(),
            longest_seconds: schedule.longest_seconds(),
        }
    }
}
