//! Elements in the terms of the user's file.

use serde::{Deserialize, Serialize};
use taustar_model::instance::Kind;

use crate::labelled::Labelled;
use crate::quoted;

/// A vertex by its label, or an arc by its place in the file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Named {
    Vertex(String),
    Arc {
        index: u32,
        tail: String,
        head: String,
    },
}

impl Labelled {
    pub fn named_arc(&self, arc: u32) -> Named {
        Named::Arc {
            index: self.file_index(arc),
            tail: self.ends(arc).0.into(),
            head: self.ends(arc).1.into(),
        }
    }

    pub fn named(&self, element: u32) -> Named {
        if self.instance.kind == Kind::Fvs {
            Named::Vertex(self.label(element).into())
        } else {
            self.named_arc(element)
        }
    }

    pub fn arc_named(&self, named: &Named) -> Result<u32, String> {
        let Named::Arc { index, tail, head } = named else {
            return Err(format!(
                "the problem {} removes arcs, not vertices",
                self.instance.kind
            ));
        };
        let arc = self
            .arc_at(*index)
            .filter(|&arc| self.ends(arc) == (tail.as_str(), head.as_str()));
        arc.ok_or_else(|| {
            format!(
                "the graph's arc number {index} is not {} -> {}",
                quoted(tail),
                quoted(head)
            )
        })
    }

    pub fn element_named(&self, named: &Named) -> Result<u32, String> {
        match named {
            _ if self.instance.kind != Kind::Fvs => self.arc_named(named),
            Named::Vertex(label) => self
                .file
                .labels
                .find(label)
                .ok_or_else(|| format!("the vertex {} is not in the graph", quoted(label))),
            Named::Arc { .. } => Err("the problem fvs removes vertices, not arcs".into()),
        }
    }
}
