//! GraphML. Vertices are named by `id`; nested graphs are flattened.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::weights::Owner;
use super::xml::{self, Step, Tag};
use super::{Complaint, Parsed, quoted};
use crate::fit::{Fit, Input, Strength};

/// An open element.
enum Open {
    Graph {
        directed: bool,
    },
    Item(Owner, u32),
    Key(String),
    DefaultOf(String),
    /// Its text is the value of an attribute.
    Value {
        at: usize,
        owner: Owner,
        index: u32,
        name: String,
    },
    /// Part of a value, or of no interest.
    Other,
}

#[derive(Default)]
struct Key {
    name: String,
    domain: String,
    default: Option<String>,
}

#[derive(Default)]
struct Document {
    keys: FxHashMap<String, Key>,
    open: Vec<Open>,
    graphs: usize,
    /// The last vertex that yEd has labelled. Only the first of a vertex's labels is its name.
    labelled: Option<u32>,
}

pub fn fit(input: &Input) -> Option<Fit> {
    match xml::root(input.text).as_deref() {
        Some("graphml") => Fit::some(Strength::Certain, "its root element is <graphml>"),
        Some("gexf" | "html") => None,
        // This reader then says what is wrong with it.
        _ => {
            let is_xml = ["<?xml", "<graphml", "<!"]
                .iter()
                .any(|start| input.text.trim_start().starts_with(start));
            Fit::when(is_xml, Strength::Certain, "it is XML")
        }
    }
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut document = Document::default();
    xml::walk(builder.text, |step| {
        match step {
            Step::Open(tag) => {
                let open = document.start(builder, &tag)?;
                document.open.push(open);
            }
            Step::Close(text) => document.end(builder, text),
        }
        Ok(())
    })?;
    if document.graphs == 0 {
        Err(Complaint::of_file("there is no <graph> element"))
    } else {
        Ok(())
    }
}

impl Document {
    fn start(&mut self, builder: &mut Builder, tag: &Tag) -> Parsed<Open> {
        let at = tag.at;
        let is_in_value = self
            .open
            .iter()
            .any(|open| matches!(open, Open::Value { .. }));
        Ok(match (tag.name(), self.open.last()) {
            ("graphml", None) => Open::Other,
            (other, None) => {
                return Err(Complaint::at(
                    at,
                    format!(
                        "the root element is {}, not 'graphml' or 'gexf'",
                        quoted(other)
                    ),
                ));
            }
            ("NodeLabel" | "Label.Text", _) => self.yed_label(at),
            _ if is_in_value => Open::Other,
            ("key", _) => {
                let id = tag.need("id")?;
                let domain = tag.get("for")?.unwrap_or("all".into());
                let name = builder.attribute_name(&id, tag.get("attr.name")?);
                self.keys.insert(
                    id.clone(),
                    Key {
                        name,
                        domain,
                        default: None,
                    },
                );
                Open::Key(id)
            }
            ("default", Some(Open::Key(id))) => Open::DefaultOf(id.clone()),
            ("data", Some(&Open::Item(owner, index))) => {
                let id = tag.get("key")?.unwrap_or_default();
                Open::Value {
                    at,
                    owner,
                    index,
                    name: self.keys.get(&id).map_or(id, |key| key.name.clone()),
                }
            }
            ("graph", _) if self.open.len() == 1 && self.graphs > 0 => {
                return Err(Complaint::at(at, "the file holds a second graph"));
            }
            ("graph", _) => {
                self.graphs += 1;
                Open::Graph {
                    directed: tag
                        .get("edgedefault")?
                        .is_none_or(|default| !default.eq_ignore_ascii_case("undirected")),
                }
            }
            ("hyperedge", _) => return Err(Complaint::at(at, "hyperedges are not read")),
            ("node", Some(Open::Graph { .. })) => {
                let vertex = builder.vertex(&tag.need("id")?);
                self.with_defaults(builder, at, Owner::Vertex, vertex)
            }
            ("edge", Some(&Open::Graph { directed })) => {
                let tail = builder.vertex(&tag.need("source")?);
                let head = builder.vertex(&tag.need("target")?);
                let directed = tag.get("directed")?.map_or(directed, |flag| {
                    flag.eq_ignore_ascii_case("true") || flag == "1"
                });
                let arc = builder.link(at, tail, head, directed)?;
                self.with_defaults(builder, at, Owner::Arc, arc)
            }
            ("node" | "edge", _) => {
                return Err(Complaint::at(
                    at,
                    "a node or an edge stands outside a <graph>",
                ));
            }
            _ => Open::Other,
        })
    }

    fn with_defaults(&self, builder: &mut Builder, at: usize, owner: Owner, index: u32) -> Open {
        let domain = if owner == Owner::Vertex {
            "node"
        } else {
            "edge"
        };
        for key in self
            .keys
            .values()
            .filter(|key| key.domain == domain || key.domain == "all")
        {
            if let Some(default) = &key.default {
                builder.attribute(at, owner, index, &key.name, default);
            }
        }
        Open::Item(owner, index)
    }

    fn yed_label(&mut self, at: usize) -> Open {
        match self
            .open
            .iter()
            .rfind(|open| matches!(open, Open::Item(..)))
        {
            Some(&Open::Item(owner @ Owner::Vertex, index))
                if self.labelled.replace(index) != Some(index) =>
            {
                Open::Value {
                    at,
                    owner,
                    index,
                    name: "label".into(),
                }
            }
            _ => Open::Other,
        }
    }

    fn end(&mut self, builder: &mut Builder, text: String) {
        match self.open.pop() {
            Some(Open::DefaultOf(id)) => {
                if let Some(key) = self.keys.get_mut(&id) {
                    key.default = Some(text);
                }
            }
            Some(Open::Value {
                at,
                owner,
                index,
                name,
            }) => builder.attribute(at, owner, index, &name, &text),
            _ => {}
        }
    }
}
