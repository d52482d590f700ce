//! GraphML, through quick-xml. Vertices are named by `id`; nested graphs are flattened.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use super::builder::{Builder, MAX_NESTING, Owner};
use super::{Complaint, Parsed, quoted};

/// An open element.
#[derive(Clone)]
enum Open {
    Graph { directed: bool },
    Item(Owner, u32),
    Key(String),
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
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let mut reader = Reader::from_str(builder.text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    loop {
        let at = reader.buffer_position() as usize;
        let malformed = |error: quick_xml::Error| Complaint::at(at, format!("the XML is malformed: {error}"));
        match reader.read_event().map_err(malformed)? {
            Event::Start(tag) if ["data", "default"].contains(&tag.local_name().as_ref()) => {
                let content = reader.read_text(tag.name()).map_err(malformed)?.into_inner();
                let value = content.trim().trim_start_matches("<![CDATA[").trim_end_matches("]]>");
                document.take_value(builder, at, &tag, value)?;
            }
            Event::Start(_) if document.open.len() >= MAX_NESTING => {
                return Err(Complaint::at(at, format!("elements are nested deeper than the limit of {MAX_NESTING}")));
            }
            Event::Start(tag) => {
                let open = document.start(builder, at, &tag)?;
                document.open.push(open);
            }
            Event::End(_) => _ = document.open.pop(),
            Event::Eof if !document.open.is_empty() => {
                return Err(Complaint::at(at, "the file ends inside an element"));
            }
            Event::Eof if document.graphs == 0 => return Err(Complaint::of_file("there is no <graph> element")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn attribute(at: usize, tag: &BytesStart, name: &str) -> Parsed<Option<String>> {
    let malformed = |error: &dyn std::fmt::Display| Complaint::at(at, format!("the XML is malformed: {error}"));
    let Some(found) = tag.try_get_attribute(name).map_err(|error| malformed(&error))? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(|error| malformed(&error))?.into_owned()))
}

impl Document {
    fn start(&mut self, builder: &mut Builder, at: usize, tag: &BytesStart) -> Parsed<Open> {
        let get = |name| attribute(at, tag, name);
        let need = |name| {
            get(name)?.ok_or_else(|| Complaint::at(at, format!("<{}> has no '{name}'", tag.local_name().as_ref())))
        };
        let (owner, index) = match (tag.local_name().as_ref(), self.open.last()) {
            ("graphml", None) => return Ok(Open::Other),
            (other, None) => {
                return Err(Complaint::at(at, format!("the root element is {}, not 'graphml'", quoted(other))));
            }
            ("key", _) => {
                let key = Key {
                    name: get("attr.name")?.unwrap_or(need("id")?),
                    domain: get("for")?.unwrap_or("all".into()),
                    default: None,
                };
                self.keys.insert(need("id")?, key);
                return Ok(Open::Key(need("id")?));
            }
            ("graph", _) if self.open.len() == 1 && self.graphs > 0 => {
                return Err(Complaint::at(at, "the file holds a second graph"));
            }
            ("graph", _) => {
                self.graphs += 1;
                return Ok(Open::Graph {
                    directed: get("edgedefault")?.is_none_or(|default| !default.eq_ignore_ascii_case("undirected")),
                });
            }
            ("hyperedge", _) => return Err(Complaint::at(at, "hyperedges are not read")),
            ("node", Some(Open::Graph { .. })) => (Owner::Vertex, builder.vertex(&need("id")?)),
            ("edge", Some(&Open::Graph { directed })) => {
                let (tail, head) = (builder.vertex(&need("source")?), builder.vertex(&need("target")?));
                (
                    Owner::Arc,
                    builder.link(
                        at,
                        tail,
                        head,
                        get("directed")?.map_or(directed, |flag| flag.eq_ignore_ascii_case("true") || flag == "1"),
                    )?,
                )
            }
            ("node" | "edge", _) => return Err(Complaint::at(at, "a node or an edge stands outside a <graph>")),
            _ => return Ok(Open::Other),
        };
        let domain = if owner == Owner::Vertex { "node" } else { "edge" };
        for key in self.keys.values().filter(|key| key.domain == domain || key.domain == "all") {
            key.default.iter().for_each(|default| builder.attribute(at, owner, index, &key.name, default));
        }
        Ok(Open::Item(owner, index))
    }

    fn take_value(&mut self, builder: &mut Builder, at: usize, tag: &BytesStart, value: &str) -> Parsed<()> {
        match self.open.last() {
            Some(Open::Key(id)) => self.keys.get_mut(id).into_iter().for_each(|key| key.default = Some(value.into())),
            Some(&Open::Item(owner, index)) => {
                let id = attribute(at, tag, "key")?.unwrap_or_default();
                builder.attribute(at, owner, index, self.keys.get(&id).map_or(&id, |key| &key.name), value);
            }
            _ => {}
        }
        Ok(())
    }
}
