//! JSON graphs. A `graph` object may state the problem, as ours does.

mod dialects;
mod text;

use serde_json::value::RawValue;
use taustar_model::instance::Scope;

use self::dialects::{Finder, Lists, Name};
use self::text::{Json, Object, without_bare_words};
use super::builder::Builder;
use super::weights::Owner;
use super::{Complaint, Parsed, quoted};
use crate::fit::{Fit, Input, Strength};

pub fn fit(input: &Input) -> Option<Fit> {
    let first = input.sample().next()?;
    let rest = input.text[first.as_ptr().addr() - input.text.as_ptr().addr()..]
        .get(1..)?
        .trim_start();
    // `{a} b` and `[x] y` are arcs.
    let is_json = match first.as_bytes()[0] {
        b'{' => {
            rest.starts_with(['"', '\'', '}'])
                || first.len() == 1
                || first
                    .split('}')
                    .next()
                    .is_some_and(|entry| entry.contains(':'))
        }
        b'[' => rest.starts_with(['{', '[']),
        _ => false,
    };
    Fit::when(
        is_json,
        Strength::Certain,
        "it starts as an object or a list of JSON does",
    )
}

pub fn read(builder: &mut Builder) -> Parsed<()> {
    let text = without_bare_words(builder.text);
    let finder = Finder {
        json: Json(&text),
        options: builder.options,
    };
    let json = finder.json;
    let lists = finder.lists()?;
    let options = json.inner(&lists.top, &["options"])?.unwrap_or_default();
    let directed = stated_direction(&lists.top).or(stated_direction(&options));
    let stated = json.inner(&lists.top, &["graph"])?;
    let problem = stated.as_ref().and_then(|stated| stated.get(&["problem"]));
    builder.graph.kind = problem.map(|kind| json.parse(kind)).transpose()?;
    if directed == Some(false) {
        builder.allow_undirected(
            lists
                .top
                .get(&["directed", "options"])
                .map_or(0, |flag| json.offset(flag)),
        )?;
    }
    // NetworkX lists each edge of an `adjacency` from both ends.
    builder.states_direction =
        directed.is_some() && (directed == Some(true) || lists.top.get(&["adjacency"]).is_none());
    for (node, index) in lists.nodes.iter().zip(0..) {
        let name = node
            .attributes
            .get(&["name", "label"])
            .map(|name| json.spelling(name))
            .transpose()?;
        let label = node
            .id
            .as_ref()
            .map(|id| id.label.clone())
            .or(name)
            .unwrap_or_else(|| index.to_string());
        if builder.vertex(&label) != index {
            return Err(Complaint::at(
                node.attributes.at,
                format!("the node {} is listed twice", quoted(&label)),
            ));
        }
        offer(json, builder, &node.attributes, Owner::Vertex, index)?;
    }
    let by_position = counts_the_nodes(&lists, builder);
    let vertex = |builder: &mut Builder, at: usize, end: &Name| {
        let found = match (by_position, lists.is_open) {
            (true, _) => position(end, &lists),
            (false, true) => Some(builder.vertex(&end.label)),
            (false, false) => builder.graph.labels.find(&end.label),
        };
        found.ok_or_else(|| Complaint::at(at, format!("there is no node {}", quoted(&end.label))))
    };
    for link in &lists.links {
        let at = link.attributes.at;
        let tail = vertex(builder, at, &link.ends[0])?;
        let head = vertex(builder, at, &link.ends[1])?;
        let arc = builder.link(
            at,
            tail,
            head,
            stated_direction(&link.attributes)
                .or(directed)
                .unwrap_or(true),
        )?;
        offer(json, builder, &link.attributes, Owner::Arc, arc)?;
    }
    let Some(stated) = stated else { return Ok(()) };
    read_problem(json, builder, &stated, |builder, part| {
        vertex(builder, json.offset(part), &finder.name(part)?)
    })
}

/// Whether a graph or a link says that it is directed.
fn stated_direction(object: &Object) -> Option<bool> {
    let flag = |name| {
        object
            .get(&[name])
            .map(|flag| flag.trim_matches('"').to_lowercase())
    };
    let truth = |name| flag(name).map(|flag| flag != "false" && flag != "0");
    let kind = flag("type").filter(|kind| kind == "directed" || kind == "undirected");
    truth("directed")
        .or(truth("undirected").map(|undirected| !undirected))
        .or(kind.map(|kind| kind == "directed"))
}

fn position(end: &Name, lists: &Lists) -> Option<u32> {
    end.label
        .parse()
        .ok()
        .filter(|&position: &u32| !end.is_text && (position as usize) < lists.nodes.len())
}

/// In D3's files, links count the nodes unless these have numbers for ids. That is decided once for the whole file.
fn counts_the_nodes(lists: &Lists, builder: &mut Builder) -> bool {
    let mut ends = lists.links.iter().flat_map(|link| &link.ends);
    let has_numbers_for_ids = lists
        .nodes
        .iter()
        .filter_map(|node| node.id.as_ref())
        .any(|id| id.label.parse::<u32>().is_ok());
    if lists.is_open || has_numbers_for_ids || lists.links.is_empty() {
        return false;
    }
    let labels = &builder.graph.labels;
    let all_names = ends.clone().all(|end| labels.find(&end.label).is_some());
    if !all_names || ends.clone().any(|end| position(end, lists).is_none()) {
        // If neither fits, the fault is reported in the terms of the first link.
        return !all_names
            && ends
                .next()
                .is_some_and(|end| position(end, lists).is_some());
    }
    let names_are_texts = lists.nodes.iter().all(|node| {
        node.attributes
            .get(&["name", "label"])
            .is_none_or(|name| name.starts_with('"'))
    });
    if ends.any(|end| labels.find(&end.label) != position(end, lists)) {
        let taken = if names_are_texts {
            "positions"
        } else {
            "names"
        };
        builder.warn(format!("the links' numbers may be the nodes' names or their positions, and are taken for {taken}; give each node an 'id' to settle it"));
    }
    names_are_texts
}

fn offer<'a>(
    json: Json<'a>,
    builder: &mut Builder,
    object: &Object<'a>,
    owner: Owner,
    index: u32,
) -> Parsed<()> {
    for &(ref name, value) in &object.fields {
        builder.attribute(
            json.offset(value),
            owner,
            index,
            name,
            &json.spelling(value)?,
        );
    }
    Ok(())
}

fn read_problem<'a>(
    json: Json<'a>,
    builder: &mut Builder,
    stated: &Object<'a>,
    vertex: impl Fn(&mut Builder, &'a str) -> Parsed<u32>,
) -> Parsed<()> {
    if let Some(pairs) = stated.get(&["pairs"]) {
        let pairs = json.parse::<Vec<[&RawValue; 2]>>(pairs)?.into_iter();
        let pairs = pairs.map(|[source, sink]| {
            Ok((vertex(builder, source.get())?, vertex(builder, sink.get())?))
        });
        builder.graph.scope = Some(Scope::Pairs(pairs.collect::<Parsed<_>>()?));
    } else if stated.get(&["special", "special_arcs"]).is_some() {
        let vertices = json
            .list(stated.get(&["special"]))?
            .into_iter()
            .map(|label| vertex(builder, label))
            .collect::<Parsed<_>>()?;
        let arcs: Vec<u32> = stated
            .get(&["special_arcs"])
            .map_or(Ok(Vec::new()), |arcs| json.parse(arcs))?;
        if let Some(arc) = arcs
            .iter()
            .find(|&&arc| arc as usize >= builder.graph.arcs.len())
        {
            return Err(Complaint::at(
                stated.at,
                format!("there is no link number {arc} to be special"),
            ));
        }
        builder.graph.scope = Some(Scope::Through { vertices, arcs });
    }
    Ok(())
}
