//! The outputs that list a set, or what is left without it.

use std::io::{Result, Write};

use taustar_formats::labelled::Labelled;
use taustar_formats::{self as formats, Format, field};
use taustar_model::evidence::PackedCycle;
use taustar_model::instance::undirected::WalkSplitter;
use taustar_model::instance::{Kind, flags};
use taustar_solvers::remainder::Remainder;

use super::words;

pub fn set(labelled: &Labelled, set: &[u32], out: &mut dyn Write) -> Result<()> {
    for &element in set {
        writeln!(out, "{}", labelled.set_line(element))?;
    }
    Ok(())
}

pub fn dot(labelled: &Labelled, set: &[u32], out: &mut dyn Write) -> Result<()> {
    if labelled.instance.kind == Kind::Fvs {
        formats::write_dot(out, &labelled.restated(), set, &[])
    } else {
        formats::write_dot(out, &labelled.restated(), &[], set)
    }
}

pub fn remaining(labelled: &Labelled, set: &[u32], out: &mut dyn Write) -> Result<()> {
    let instance = &labelled.instance;
    let is_removed = flags(instance.weights.len(), set);
    let is_kept = |&arc: &usize| {
        let (tail, head) = instance.arcs[arc];
        match instance.kind {
            Kind::Fvs => !is_removed[tail as usize] && !is_removed[head as usize],
            _ => !is_removed[arc],
        }
    };
    let kept: Vec<usize> = (0..instance.arcs.len()).filter(is_kept).collect();
    let mut graph = labelled.restated();
    graph.arcs = kept.iter().map(|&arc| instance.arcs[arc]).collect();
    if let Some(weights) = &mut graph.arc_weights {
        weights.values = kept.iter().map(|&arc| instance.weights[arc]).collect();
    }
    formats::write(out, &graph, Format::EdgeList)
}

pub fn order(labelled: &Labelled, set: &[u32], out: &mut dyn Write) -> Result<()> {
    for vertex in Remainder::new(&labelled.instance, set).order() {
        writeln!(out, "{}", formats::whole_line(labelled.label(vertex)))?;
    }
    Ok(())
}

pub fn cycles(labelled: &Labelled, set: &[u32], out: &mut dyn Write) -> Result<()> {
    let directed = labelled.instance.directed();
    let remainder = Remainder::new(&directed, set);
    // An undirected problem is solved as a directed one, whose closed walks stand for paths.
    let splitter = WalkSplitter::of(&labelled.instance);
    let as_given = |arcs: Vec<u32>| match &splitter {
        Some(splitter) => Some(
            splitter
                .paths(&PackedCycle { arcs, value: 0.0 })
                .pop()?
                .arcs,
        ),
        None => Some(arcs),
    };
    for &element in set {
        let cycle = match remainder.cycle_broken_by(element).and_then(as_given) {
            Some(arcs) => words::walk(labelled, &arcs, |label| field(label).into()),
            None => "none, so it could be put back".into(),
        };
        let element = words::element(labelled, element);
        writeln!(out, "{element}: {cycle}")?;
    }
    Ok(())
}
