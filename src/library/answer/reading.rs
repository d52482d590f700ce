//! Says how a file was read, and what problem it states.

use std::io::Write;

use serde_json::{Value, json};
use taustar_formats::labelled::Labelled;
use taustar_model::digits::counted;
use taustar_model::instance::{Kind, Scope};

pub fn reading_as_json(Labelled { file, instance, .. }: &Labelled) -> Value {
    let (format, notes) = file.notes.split_first().unzip();
    json!({
        "format": format,
        "notes": notes,
        "weights": file.weights_for(instance.kind).map(|weights| &weights.source),
        "warnings": file.warnings,
    })
}

pub fn describe_reading(labelled: &Labelled, out: &mut dyn Write) -> std::io::Result<()> {
    let file = &labelled.file;
    let vertices = counted(file.labels.len(), "vertex");
    let arcs = counted(file.arcs.len(), "arc");
    writeln!(
        out,
        "read         {vertices}, {arcs} ({})",
        file.notes.join("; ")
    )?;
    writeln!(out, "weights      {}", weights(labelled))?;
    writeln!(out, "problem      {}", problem(labelled))
}

fn weights(Labelled { file, instance, .. }: &Labelled) -> String {
    let removes_vertices = instance.kind == Kind::Fvs;
    let noun = if removes_vertices { "vertex" } else { "arc" };
    match file.weights_for(instance.kind) {
        Some(weights) => format!("{noun} weights from {}", weights.source),
        None if removes_vertices && file.arc_weights.is_some() => {
            format!("{noun} weights all 1 (the file's arc weights are for --problem fes)")
        }
        None => format!("{noun} weights all 1"),
    }
}

fn problem(Labelled { file, instance, .. }: &Labelled) -> String {
    let mut details = vec![instance.kind.to_string()];
    match &instance.scope {
        Scope::All => {}
        Scope::Through { vertices, arcs } => details.push(format!(
            "through {} and {}",
            counted(vertices.len(), "vertex"),
            counted(arcs.len(), "arc")
        )),
        Scope::Pairs(pairs) => details.push(counted(pairs.len(), "pair")),
    }
    let uncuttable = instance.weights.len() - instance.removable();
    if uncuttable > 0 {
        details.push(format!("{uncuttable} may not be removed"));
    }
    let ignored = file.arcs.len().saturating_sub(instance.arcs.len());
    if ignored > 0 {
        details.push(format!("{} ignored", counted(ignored, "self-loop")));
    }
    details.join(", ")
}
