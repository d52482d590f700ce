//! The protocol of PACE 2022: a graph in, and vertex numbers from 1 out.

use std::io::Write;

use taustar_formats::{self as formats, Format, GraphFile, quoted};
use taustar_model::instance::{Instance, Kind, Scope};

pub fn can_state(instance: &Instance) -> bool {
    let has_blackout = instance.removable() < instance.vertices;
    instance.kind == Kind::Fvs && instance.scope == Scope::All && !has_blackout
}

/// In rising order. PACE graphs have no self-loops, and every solution holds these vertices.
fn looped_vertices(instance: &Instance) -> Vec<u32> {
    let loops = instance.arcs.iter().filter(|(tail, head)| tail == head);
    let mut looped: Vec<u32> = loops.map(|&(vertex, _)| vertex).collect();
    looped.sort_unstable();
    looped.dedup();
    looped
}

pub fn write(out: &mut dyn Write, instance: &Instance) -> std::io::Result<()> {
    let looped = looped_vertices(instance);
    let is_left = |vertex: &u32| looped.binary_search(vertex).is_err();
    let mut graph = GraphFile::stating(instance, 1);
    graph
        .arcs
        .retain(|(tail, head)| is_left(tail) && is_left(head));
    graph.arcs.sort_unstable();
    graph.arcs.dedup();
    formats::write(out, &graph, Format::Pace)
}

pub fn read(output: &[u8], instance: &Instance) -> Result<Vec<u32>, String> {
    let output = String::from_utf8_lossy(output);
    let is_comment = |line: &str| line.starts_with(['%', '#']) || line.starts_with("c ");
    let lines = output.lines().filter(|line| !is_comment(line));
    let vertex = |word: &str| match word.parse::<u32>() {
        Ok(number) => Ok(number.wrapping_sub(1)),
        Err(_) => Err(format!(
            "it printed {}, which is no vertex number",
            quoted(word)
        )),
    };
    let words = lines.flat_map(str::split_whitespace);
    let mut set: Vec<u32> = words.map(vertex).collect::<Result<_, _>>()?;
    let looped = looped_vertices(instance);
    set.retain(|vertex| looped.binary_search(vertex).is_err());
    set.extend(looped);
    Ok(set)
}
