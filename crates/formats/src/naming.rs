//! Elements in the terms of the user's file.

use serde::{Deserialize, Serialize};
use taustar_model::instance::Kind;

use crate::labelled::Labelled;
use crate::{field, quoted, whole_line};

/// A vertex by its label, or an arc by its place in the file.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Named {
    Vertex(String),
    Arc {
        index: u32,
        tail: String,
        head: String,
        /// From the column that `--label` names.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        name: Option<String>,
    },
}

impl Labelled {
    pub fn named_arc(&self, arc: u32) -> Named {
        Named::Arc {
            index: self.file_index(arc),
            tail: self.ends(arc).0.into(),
            head: self.ends(arc).1.into(),
            name: self.arc_name(arc).map(String::from),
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
        let Named::Arc {
            index, tail, head, ..
        } = named
        else {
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

    /// What the table's column of `--label` calls an arc.
    pub fn arc_name(&self, arc: u32) -> Option<&str> {
        let name = self.file.arc_names.get(self.file_index(arc) as usize)?;
        (!name.is_empty()).then_some(name)
    }

    /// An element as a line that the readers of `side` take back. An arc's name is a comment.
    pub fn set_line(&self, element: u32) -> String {
        if self.instance.kind == Kind::Fvs {
            return whole_line(self.label(element)).into();
        }
        let (tail, head) = self.ends(element);
        let comment = self
            .arc_name(element)
            .map(|name| format!(" # {}", whole_line(name)));
        format!(
            "{} {}{}",
            field(tail),
            field(head),
            comment.unwrap_or_default()
        )
    }
}
