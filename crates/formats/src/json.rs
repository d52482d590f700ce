//! Node-link JSON (NetworkX, D3). Its `graph` object may state the problem, as ours does.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::builder::{Builder, Owner};
use super::{Complaint, Parsed, quoted};
use taustar_model::instance::Scope;

/// An object whose values are still text, so that labels keep their spelling. Keys are in lower case.
struct Object<'a> {
    at: usize,
    fields: BTreeMap<String, &'a RawValue>,
}

struct Json<'a>(&'a str);

impl<'a> Json<'a> {
    fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.0.as_ptr().addr()
    }

    fn parse<T: Deserialize<'a>>(&self, part: &'a str) -> Parsed<T> {
        serde_json::from_str(part).map_err(|error| {
            let before: usize = part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
            let message = error.to_string();
            Complaint::at(
                self.offset(part) + before,
                format!("the JSON is not as expected: {}", message.split(" at line ").next().unwrap_or_default()),
            )
        })
    }

    fn object(&self, part: &'a str) -> Parsed<Object<'a>> {
        let fields: BTreeMap<String, &RawValue> = self.parse(part)?;
        let fields = fields
            .into_iter()
            .filter(|(_, value)| value.get() != "null")
            .map(|(key, value)| (key.to_lowercase(), value));
        Ok(Object { at: self.offset(part), fields: fields.collect() })
    }

    fn list(&self, part: Option<&'a str>) -> Parsed<Vec<&'a str>> {
        let items: Vec<&RawValue> = part.map_or(Ok(Vec::new()), |part| self.parse(part))?;
        Ok(items.into_iter().map(RawValue::get).collect())
    }

    /// A string's content, or any other value as it is written, without blanks.
    fn spelling(&self, part: &'a str) -> Parsed<String> {
        if part.starts_with('"') { self.parse(part) } else { Ok(part.split_whitespace().collect()) }
    }

    fn offer(&self, builder: &mut Builder, object: &Object<'a>, owner: Owner, index: u32) -> Parsed<()> {
        for (name, value) in &object.fields {
            builder.attribute(self.offset(value.get()), owner, index, name, &self.spelling(value.get())?);
        }
        Ok(())
    }
}

impl<'a> Object<'a> {
    fn get(&self, names: &[&str]) -> Option<&'a str> {
        names.iter().find_map(|name| self.fields.get(*name)).map(|value| value.get())
    }
}

pub fn read<'a>(builder: &mut Builder<'a>) -> Parsed<()> {
    let json = Json(builder.text);
    let top = json.object(builder.text)?;
    let links = top
        .get(&["links", "edges", "arcs"])
        .ok_or_else(|| Complaint::of_file("there is no list 'links' or 'edges'"))?;
    if let Some(flag) = top.get(&["directed"]).filter(|flag| ["false", "0"].contains(&flag.trim_matches('"'))) {
        builder.allow_undirected(json.offset(flag))?;
    }
    let nodes = json.list(top.get(&["nodes", "vertices"]))?;
    // In D3's files, links count the nodes unless these have ids.
    let mut by_position = !nodes.is_empty();
    for (&node, index) in nodes.iter().zip(0..) {
        let object = node.starts_with('{').then(|| json.object(node)).transpose()?;
        let id = object.as_ref().map_or(Some(node), |object| object.get(&["id", "key"]));
        let name = id.or(object.as_ref().and_then(|object| object.get(&["name", "label"])));
        let label = name.map_or(Ok(index.to_string()), |name| json.spelling(name))?;
        if builder.vertex(&label) != index {
            return Err(Complaint::at(json.offset(node), format!("the node {} is listed twice", quoted(&label))));
        }
        by_position &= id.is_none_or(|id| id.starts_with('"') && label.parse::<u32>().is_err());
        object.iter().try_for_each(|object| json.offer(builder, object, Owner::Vertex, index))?;
    }
    let vertex = |builder: &mut Builder, end: &'a str| {
        let end = if end.starts_with('{') { json.object(end)?.get(&["id", "name"]).unwrap_or(end) } else { end };
        let label = json.spelling(end)?;
        let position = end.parse().ok().filter(|&position| by_position && (position as usize) < nodes.len());
        let found = if nodes.is_empty() {
            Some(builder.vertex(&label))
        } else {
            position.or(builder.graph.labels.find(&label))
        };
        found.ok_or_else(|| Complaint::at(json.offset(end), format!("there is no node {}", quoted(&label))))
    };
    for link in json.list(Some(links))? {
        let link = json.object(link)?;
        let (Some(tail), Some(head)) = (link.get(&["source", "from", "tail"]), link.get(&["target", "to", "head"]))
        else {
            return Err(Complaint::at(link.at, "a link needs a 'source' and a 'target'"));
        };
        let (tail, head) = (vertex(builder, tail)?, vertex(builder, head)?);
        let arc = builder.arc(link.at, tail, head)?;
        json.offer(builder, &link, Owner::Arc, arc)?;
    }
    let Some(stated) =
        top.get(&["graph"]).filter(|graph| graph.starts_with('{')).map(|graph| json.object(graph)).transpose()?
    else {
        return Ok(());
    };
    builder.graph.kind = stated.get(&["problem"]).map(|kind| json.parse(kind)).transpose()?;
    if let Some(pairs) = stated.get(&["pairs"]) {
        let pairs = json
            .parse::<Vec<[&RawValue; 2]>>(pairs)?
            .into_iter()
            .map(|[s, t]| Ok((vertex(builder, s.get())?, vertex(builder, t.get())?)));
        builder.graph.scope = Some(Scope::Pairs(pairs.collect::<Parsed<_>>()?));
    } else if stated.get(&["special", "special_arcs"]).is_some() {
        let vertices = json
            .list(stated.get(&["special"]))?
            .into_iter()
            .map(|label| vertex(builder, label))
            .collect::<Parsed<_>>()?;
        let arcs: Vec<u32> = stated.get(&["special_arcs"]).map_or(Ok(Vec::new()), |arcs| json.parse(arcs))?;
        if let Some(arc) = arcs.iter().find(|&&arc| arc as usize >= builder.graph.arcs.len()) {
            return Err(Complaint::at(stated.at, format!("there is no link number {arc} to be special")));
        }
        builder.graph.scope = Some(Scope::Through { vertices, arcs });
    }
    Ok(())
}
