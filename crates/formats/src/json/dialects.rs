//! Finds the nodes and links of each JSON dialect.
//!
//! | Shape | Written by |
//! |---|---|
//! | `nodes`, and `links` or `edges` | NetworkX, D3, graphology, vis.js, graphlib, Graphviz |
//! | the same under `graph` or `graphs` | the JSON Graph Format |
//! | the same under `elements`, or one list of both | Cytoscape |
//! | `nodes` and `adjacency` | NetworkX |
//! | a list of links, as objects or as `[tail, head, weight]` | |
//! | each vertex with a list or an object of its successors | |

use super::text::{Json, Object};
use crate::complaint::Remedy;
use crate::{Complaint, Format, Parsed, ReadOptions, quoted};

const LINK_LISTS: &[&str] = &["links", "edges", "arcs"];
const NODE_LISTS: &[&str] = &["nodes", "vertices", "objects"];
const TAILS: &[&str] = &["source", "from", "tail", "src"];
const HEADS: &[&str] = &["target", "to", "head", "dst"];
const IDS: &[&str] = &["id", "key", "_gvid", "v"];

/// A label, and whether the file has it as a text.
#[derive(Clone)]
pub struct Name {
    pub label: String,
    pub is_text: bool,
}

pub struct Node<'a> {
    pub id: Option<Name>,
    pub attributes: Object<'a>,
}

pub struct Link<'a> {
    pub ends: [Name; 2],
    pub attributes: Object<'a>,
}

#[derive(Default)]
pub struct Lists<'a> {
    pub nodes: Vec<Node<'a>>,
    pub links: Vec<Link<'a>>,
    /// Whether a link may name a vertex that is not among the nodes.
    pub is_open: bool,
    /// The object that holds the lists.
    pub top: Object<'a>,
}

pub struct Finder<'a, 'b> {
    pub json: Json<'a>,
    pub options: &'b ReadOptions,
}

impl<'a> Finder<'a, '_> {
    pub fn lists(&self) -> Parsed<Lists<'a>> {
        let json = self.json;
        let text = self.json.0.trim();
        if text.starts_with('[') {
            return self.mixed(text);
        }
        let top = self.unwrapped(json.object(text)?)?;
        let lists = if let Some(links) = top.get(LINK_LISTS) {
            let links = json
                .list(Some(links))?
                .into_iter()
                .map(|link| self.link(link))
                .collect::<Parsed<_>>()?;
            let nodes = self.nodes(&top)?;
            Lists {
                is_open: nodes.is_empty(),
                nodes,
                links,
                ..Lists::default()
            }
        } else if let Some(elements) = top.get(&["elements"]) {
            self.mixed(elements)?
        } else if let Some(adjacency) = top
            .get(&["adjacency"])
            .filter(|_| top.get(NODE_LISTS).is_some())
        {
            self.adjacency(self.nodes(&top)?, adjacency)?
        } else if top.get(&["nodes"]).is_some()
            && top
                .fields
                .iter()
                .any(|field| !field.1.starts_with('[') || field.1.contains('{'))
        {
            return Err(Complaint::of_file(
                "there is a list 'nodes', but no list 'links' or 'edges'",
            ));
        } else {
            return self.successors(top);
        };
        Ok(Lists { top, ..lists })
    }

    /// The object that holds the lists, with the entries of the one around it.
    fn unwrapped(&self, outer: Object<'a>) -> Parsed<Object<'a>> {
        let wrapped = match self
            .json
            .list(outer.get(&["graphs"]).filter(|part| part.starts_with('[')))?[..]
        {
            [only] if only.starts_with('{') => Some(self.json.object(only)?),
            [first, second, ..] if first.starts_with('{') => {
                return Err(Complaint::at(
                    self.json.offset(second),
                    "the file holds a second graph",
                ));
            }
            _ => self
                .json
                .inner(&outer, &["elements", "graph", "data", "network"])?,
        };
        match wrapped
            .filter(|inner| outer.get(LINK_LISTS).is_none() && inner.get(LINK_LISTS).is_some())
        {
            Some(mut inner) => {
                inner.fields.extend(outer.fields);
                Ok(inner)
            }
            None => Ok(outer),
        }
    }

    pub fn name(&self, part: &'a str) -> Parsed<Name> {
        // D3 replaces an end by its node once it has run.
        let part = if part.starts_with('{') {
            self.json.object(part)?.get(&["id", "name"]).unwrap_or(part)
        } else {
            part
        };
        Ok(Name {
            label: self.json.spelling(part)?,
            is_text: part.starts_with('"'),
        })
    }

    fn bare(&self, part: &'a str) -> Object<'a> {
        Object {
            at: self.json.offset(part),
            fields: Vec::new(),
        }
    }

    fn node(&self, part: &'a str) -> Parsed<Node<'a>> {
        if !part.starts_with('{') {
            return Ok(Node {
                id: Some(self.name(part)?),
                attributes: self.bare(part),
            });
        }
        let attributes = self.json.element(part)?;
        // graphology's `key` comes before an `id` among the nested attributes.
        let id = self.json.object(part)?.get(IDS).or(attributes.get(&["id"]));
        Ok(Node {
            id: id.map(|id| self.name(id)).transpose()?,
            attributes,
        })
    }

    fn nodes(&self, top: &Object<'a>) -> Parsed<Vec<Node<'a>>> {
        let Some(by_id) = self.json.inner(top, NODE_LISTS)? else {
            // Graphviz lists its subgraphs first.
            let subgraphs = top
                .get(&["_subgraph_cnt"])
                .map_or(Ok(0), |count| self.json.parse(count))?;
            return self
                .json
                .list(top.get(NODE_LISTS))?
                .into_iter()
                .skip(subgraphs)
                .map(|node| self.node(node))
                .collect();
        };
        let node = |(label, part): (String, &'a str)| {
            let attributes = if part.starts_with('{') {
                self.json.element(part)?
            } else {
                self.bare(part)
            };
            Ok(Node {
                id: Some(Name {
                    label,
                    is_text: true,
                }),
                attributes,
            })
        };
        by_id.fields.into_iter().map(node).collect()
    }

    fn ends(&self, link: &Object<'a>) -> Option<[&'a str; 2]> {
        let end = |wanted: &Option<String>, usual| {
            wanted
                .as_ref()
                .map_or(link.get(usual), |name| link.get(&[name]))
        };
        let named = end(&self.options.source, TAILS).zip(end(&self.options.target, HEADS));
        let graphlib = || {
            link.get(&["v"])
                .zip(link.get(&["w"]))
                .filter(|_| self.options.source.is_none() && link.get(&["u"]).is_none())
        };
        named.or_else(graphlib).map(Into::into)
    }

    fn link(&self, part: &'a str) -> Parsed<Link<'a>> {
        let at = self.json.offset(part);
        if part.starts_with('[') {
            let items = self.json.list(Some(part))?;
            let ([tail, head] | [tail, head, _]) = items[..] else {
                return Err(Complaint::at(
                    at,
                    format!(
                        "a link has a tail, a head and maybe a weight, not {} entries; save a matrix as CSV",
                        items.len()
                    ),
                ));
            };
            return Ok(Link {
                ends: [self.name(tail)?, self.name(head)?],
                attributes: self.weighed(part, items.get(2).copied())?,
            });
        }
        let attributes = self.json.element(part)?;
        let Some([tail, head]) = self.ends(&attributes) else {
            let names: Vec<_> = attributes
                .fields
                .iter()
                .take(12)
                .map(|(name, _)| quoted(name))
                .collect();
            let cause = format!(
                "a link needs a 'source' and a 'target', or the fields that --source and --target name; this one has {}",
                names.join(", ")
            );
            return Err(Complaint::at(at, cause));
        };
        Ok(Link {
            ends: [self.name(tail)?, self.name(head)?],
            attributes,
        })
    }

    /// A link's attributes, from an object of them or a bare weight.
    fn weighed(&self, link: &'a str, value: Option<&'a str>) -> Parsed<Object<'a>> {
        match value {
            Some(object) if object.starts_with('{') => self.json.element(object),
            _ => Ok(Object {
                fields: value
                    .map(|weight| ("weight".into(), weight))
                    .into_iter()
                    .collect(),
                ..self.bare(link)
            }),
        }
    }

    /// A list of links, among which Cytoscape has its nodes.
    fn mixed(&self, list: &'a str) -> Parsed<Lists<'a>> {
        let mut lists = Lists {
            is_open: true,
            ..Lists::default()
        };
        let items = self.json.list(Some(list))?;
        for &item in &items {
            let is_cytoscapes =
                item.starts_with('{') && self.json.object(item)?.get(&["data"]).is_some();
            if is_cytoscapes
                && self
                    .json
                    .element(item)?
                    .get(&["source", "target"])
                    .is_none()
            {
                lists.nodes.push(self.node(item)?);
            } else {
                lists.links.push(self.link(item)?);
            }
        }
        let has_zero_diagonal = |(row, item): (usize, &&'a str)| {
            self.json
                .parse::<[f64; 3]>(item)
                .is_ok_and(|entries| entries[row] == 0.0)
        };
        if items.len() == 3
            && items.iter().enumerate().all(has_zero_diagonal)
            && self.options.format.is_none()
        {
            return Err(Complaint::at(
                0,
                "this may be a matrix, which must be saved as CSV, or three arcs",
            )
            .or_try([Remedy::Format(Format::Json)]));
        }
        Ok(lists)
    }

    fn adjacency(&self, nodes: Vec<Node<'a>>, adjacency: &'a str) -> Parsed<Lists<'a>> {
        let mut links = Vec::new();
        let rows = self.json.list(Some(adjacency))?;
        let unmatched = || {
            Complaint::at(
                self.json.offset(adjacency),
                "'adjacency' needs a list for each node, and an 'id' in each entry and node",
            )
        };
        if rows.len() != nodes.len() {
            return Err(unmatched());
        }
        for (node, row) in nodes.iter().zip(rows) {
            for entry in self.json.list(Some(row))? {
                let Node { id, attributes } = self.node(entry)?;
                links.push(Link {
                    ends: node.id.clone().zip(id).ok_or_else(unmatched)?.into(),
                    attributes,
                });
            }
        }
        Ok(Lists {
            nodes,
            links,
            ..Lists::default()
        })
    }

    fn successors(&self, top: Object<'a>) -> Parsed<Lists<'a>> {
        let mut lists = Lists {
            is_open: true,
            ..Lists::default()
        };
        let unknown = |part| {
            Complaint::at(
                self.json.offset(part),
                "there is no list 'links' or 'edges', and this is no list of a vertex's successors",
            )
        };
        for (label, part) in top.fields {
            let tail = Name {
                label,
                is_text: true,
            };
            let mut link = |head: Name, attributes| {
                lists.links.push(Link {
                    ends: [tail.clone(), head],
                    attributes,
                })
            };
            if part.starts_with('{') {
                for (label, value) in self.json.object(part)?.fields {
                    let is_weight = |value: &str| value.trim_matches('"').parse::<f64>().is_ok();
                    let is_plain = |object: Object| {
                        object
                            .fields
                            .iter()
                            .all(|field| !field.1.starts_with(['{', '[']))
                    };
                    if !(is_weight(value)
                        || value.starts_with('{') && is_plain(self.json.object(value)?))
                    {
                        return Err(unknown(value));
                    }
                    link(
                        Name {
                            label,
                            is_text: true,
                        },
                        self.weighed(value, Some(value))?,
                    );
                }
            } else if part.starts_with('[') {
                for entry in self.json.list(Some(part))? {
                    if entry.starts_with(['{', '[']) {
                        return Err(unknown(entry));
                    }
                    link(self.name(entry)?, self.bare(entry));
                }
            } else {
                return Err(unknown(part));
            }
            lists.nodes.push(Node {
                id: Some(tail),
                attributes: self.bare(part),
            });
        }
        Ok(lists)
    }
}
