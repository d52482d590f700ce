//! The instance that a worker holds.

use std::cell::OnceCell;
use std::sync::Arc;

use serde_json::{Value, json};
use taustar_formats::Labels;
use taustar_model::instance::{Instance, Kind};
use taustar_records::{Blueprint, GraphOrigin, Parameters};
use taustar_solvers::method::{Parameter, VertexLabels, Watch};
use taustar_solvers::network::Network;
use taustar_solvers::pipeline::Stages;

use crate::toolbox::Toolbox;

pub struct Loaded {
    pub blueprint: Blueprint,
    pub instance: Instance,
    network: Network,
    /// Doubts about how its file was read.
    pub warnings: Vec<String>,
    /// Nothing where the vertices have only numbers.
    labels: Option<Labels>,
    /// A copy for users' methods, made when the first needs it.
    shared_labels: OnceCell<Option<Arc<VertexLabels>>>,
}

impl Loaded {
    pub fn new(toolbox: &Toolbox, blueprint: Blueprint) -> Result<Self, String> {
        let labelled = toolbox.labelled(&blueprint)?;
        let has_labels = matches!(
            blueprint.origin,
            GraphOrigin::File { .. } | GraphOrigin::Given { .. }
        );
        Ok(Self {
            network: Network::new(&labelled.instance),
            instance: labelled.instance,
            blueprint,
            warnings: labelled.file.warnings,
            labels: has_labels.then_some(labelled.file.labels),
            shared_labels: OnceCell::new(),
        })
    }

    pub fn stages(&self, seed: u64) -> Stages<'_> {
        Stages {
            instance: &self.instance,
            network: &self.network,
            seed,
        }
    }

    /// For a call that starts now. Only a user's method has a use for labels.
    pub fn watch(&self, parameters: &Parameters, is_users: bool) -> Watch {
        let parameter = |(name, value): (&str, String)| Parameter {
            name: name.into(),
            value,
            is_text: parameters.0[name].is_string(),
        };
        let labels = is_users.then(|| self.shared_labels()).flatten();
        Watch::new(parameters.texts().map(parameter).collect(), labels)
    }

    fn shared_labels(&self) -> Option<Arc<VertexLabels>> {
        let copy = |labels: &Labels| VertexLabels {
            texts: (0..labels.len() as u32)
                .map(|vertex| labels.get(vertex).into())
                .collect(),
            were_objects: matches!(self.blueprint.origin, GraphOrigin::Given { .. }),
        };
        let make = || self.labels.as_ref().map(copy).map(Arc::new);
        self.shared_labels.get_or_init(make).clone()
    }

    /// As JSON: the vertices' labels, or the arcs' ends. Labels are numbers if all of the graph's are.
    pub fn written_set(&self, set: &[u32]) -> String {
        let text = |vertex: u32| match &self.labels {
            Some(labels) => labels.get(vertex).to_string(),
            None => vertex.to_string(),
        };
        let number = |vertex: u32| {
            let label = text(vertex);
            let parsed = label.parse::<i64>().ok();
            parsed.filter(|number| number.to_string() == label)
        };
        let are_numbers = (0..self.instance.vertices as u32).all(|vertex| number(vertex).is_some());
        let label = |vertex: u32| {
            if are_numbers {
                json!(number(vertex))
            } else {
                json!(text(vertex))
            }
        };
        let element = |&element: &u32| {
            if self.instance.kind == Kind::Fvs {
                return label(element);
            }
            let (tail, head) = self.instance.arcs[element as usize];
            json!([label(tail), label(head)])
        };
        Value::from_iter(set.iter().map(element)).to_string()
    }
}
