//! Gephi's GEXF, versions 1.1 to 1.3. Vertices are named by `id`; a hierarchy is flattened, and time is ignored.

use super::builder::Builder;
use super::weights::Owner;
use super::xml::{self, Step, Tag};
use super::{Complaint, Parsed, quoted};
use crate::fit::{Fit, Input, Strength};

/// An open element.
#[derive(Clone, Copy)]
enum Open {
    Declarations(Owner),
    Default,
    Item(Owner, u32),
    Other,
}

struct Declaration {
    owner: Owner,
    id: String,
    title: String,
    default: Option<String>,
}

#[derive(Default)]
struct Document {
    declarations: Vec<Declaration>,
    open: Vec<Open>,
    /// The type of an edge that states none, once the graph has begun.
    usual_type: Option<String>,
}

pub fn fit(input: &Input) -> Option<Fit> {
    Fit::when(
        xml::root(input.text)? == "gexf",
        Strength::Certain,
        "its root element is <gexf>",
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut document = Document::default();
    xml::walk(builder.text, |step| {
        match step {
            Step::Open(tag) => {
                let open = document.start(builder, &tag)?;
                document.open.push(open);
            }
            Step::Close(text) => {
                if let (Some(Open::Default), Some(declared)) =
                    (document.open.pop(), document.declarations.last_mut())
                {
                    declared.default = Some(text);
                }
            }
        }
        Ok(())
    })?;
    document
        .usual_type
        .map(drop)
        .ok_or_else(|| Complaint::of_file("there is no <graph> element"))
}

impl Document {
    fn start(&mut self, builder: &mut Builder, tag: &Tag) -> Parsed<Open> {
        match (tag.name(), self.open.last().copied()) {
            ("gexf", None) => {}
            (other, None) => {
                return Err(Complaint::at(
                    tag.at,
                    format!("the root element is {}, not 'gexf'", quoted(other)),
                ));
            }
            ("graph", _) if self.usual_type.is_some() => {
                return Err(Complaint::at(tag.at, "the file holds a second graph"));
            }
            ("graph", _) => {
                self.usual_type = Some(tag.get("defaultedgetype")?.unwrap_or("undirected".into()));
                if tag.get("mode")?.as_deref() == Some("dynamic") {
                    builder.warn(
                        "the graph changes over time; the arcs of all times are read together, with their last weights",
                    );
                }
            }
            ("attributes", _) => {
                return Ok(Open::Declarations(
                    if tag.get("class")?.as_deref() == Some("edge") {
                        Owner::Arc
                    } else {
                        Owner::Vertex
                    },
                ));
            }
            ("attribute", Some(Open::Declarations(owner))) => {
                let id = tag.need("id")?;
                let title = builder.attribute_name(&id, tag.get("title")?);
                self.declarations.push(Declaration {
                    owner,
                    id,
                    title,
                    default: None,
                });
            }
            ("default", _) => return Ok(Open::Default),
            ("node", _) => {
                let vertex = builder.vertex(&tag.need("id")?);
                return self.item(builder, tag, Owner::Vertex, vertex);
            }
            ("edge", _) => {
                let arc = self.edge(builder, tag)?;
                return self.item(builder, tag, Owner::Arc, arc);
            }
            ("attvalue", _) => self.value(builder, tag)?,
            _ => {}
        }
        Ok(Open::Other)
    }

    fn edge(&self, builder: &mut Builder, tag: &Tag) -> Parsed<u32> {
        let tail = builder.vertex(&tag.need("source")?);
        let head = builder.vertex(&tag.need("target")?);
        let kind = tag.get("type")?.or(self.usual_type.clone());
        match kind.unwrap_or_default().to_lowercase().as_str() {
            "directed" => builder.arc(tag.at, tail, head),
            "undirected" => builder.link(tag.at, tail, head, false),
            "mutual" => builder
                .arc(tag.at, tail, head)
                .inspect(|&arc| builder.mirror(arc)),
            other => Err(Complaint::at(
                tag.at,
                format!(
                    "an edge is directed, undirected or mutual, not {}",
                    quoted(other)
                ),
            )),
        }
    }

    fn item(&self, builder: &mut Builder, tag: &Tag, owner: Owner, index: u32) -> Parsed<Open> {
        for declared in self
            .declarations
            .iter()
            .filter(|declared| declared.owner == owner)
        {
            if let Some(default) = &declared.default {
                builder.attribute(tag.at, owner, index, &declared.title, default);
            }
        }
        let own = if owner == Owner::Arc {
            "weight"
        } else {
            "label"
        };
        if let Some(value) = tag.get(own)? {
            builder.attribute(tag.at, owner, index, own, &value);
        }
        Ok(Open::Item(owner, index))
    }

    fn value(&self, builder: &mut Builder, tag: &Tag) -> Parsed<()> {
        let Some(&Open::Item(owner, index)) = self
            .open
            .iter()
            .rfind(|open| matches!(open, Open::Item(..)))
        else {
            return Ok(());
        };
        // Version 1.0 says `id`.
        let id = tag.get("for")?.map_or_else(|| tag.need("id"), Ok)?;
        let declared = self
            .declarations
            .iter()
            .find(|declared| declared.owner == owner && declared.id == id);
        builder.attribute(
            tag.at,
            owner,
            index,
            declared.map_or(&id, |declared| &declared.title),
            &tag.get("value")?.unwrap_or_default(),
        );
        Ok(())
    }
}
