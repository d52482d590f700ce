//! The size of a run, before any of it is made.

use std::path::PathBuf;

use taustar_harness::{Schedule, Toolbox};
use taustar_records::{Call, Entry, Folder, GraphOrigin, Plan};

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
        let mut graphs: Vec<PlannedGraph> = Vec::new();
        for group in &plan.groups {
            let rows_of_each = group.calls.iter().filter_map(Call::maker).count();
            for blueprint in &group.blueprints {
                // A list of graphs is shown once, however long it is.
                let list = match &blueprint.origin {
                    GraphOrigin::Line { file, .. } => Some(file),
                    _ => None,
                };
                let instances = group.instances_of(blueprint).len();
                match graphs.last_mut() {
                    Some(last) if list == Some(&last.name) && last.rows_of_each == rows_of_each => {
                        last.instances += instances;
                    }
                    _ => graphs.push(PlannedGraph {
                        name: list.cloned().unwrap_or_else(|| blueprint.name()),
                        arcs: toolbox.recipe(blueprint).map(|recipe| recipe.size().1),
                        instances,
                        rows_of_each,
                    }),
                }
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
