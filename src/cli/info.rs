//! `taustar info`, and the lines that say how a file was read.

use std::io::Write;

use clap::Args;
use serde_json::json;

use super::certificate::SCHEMA;
use super::input::InstanceArguments;
use super::{Exit, print_json};
use taustar_formats::labelled::Labelled;
use taustar_model::digits::counted;
use taustar_model::failure::Fallible;
use taustar_model::instance::{Kind, Scope};

/// Show how a file is read, without solving
#[derive(Args)]
#[command(after_help = "Example:\n  taustar info flights.csv --problem fes --weight count")]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceArguments,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let labelled = arguments.instance.load()?;
    let (file, problem) = (&labelled.file, labelled.instance.kind);
    if arguments.json {
        print_json(
            out,
            &json!({"schema": SCHEMA, "problem": problem, "vertices": file.labels.len(), "arcs": file.arcs.len(), "input": reading(&labelled)}),
        )?;
    } else {
        describe(&labelled, out)?;
    }
    Ok(Exit::Answer)
}

pub fn reading(labelled: &Labelled) -> serde_json::Value {
    let (file, notes) = (&labelled.file, labelled.file.notes.split_first());
    let weights = file
        .weights_for(labelled.instance.kind)
        .map(|weights| &weights.source);
    json!({"format": notes.map(|notes| notes.0), "notes": notes.map(|notes| notes.1), "weights": weights, "warnings": file.warnings})
}

pub fn describe(labelled: &Labelled, out: &mut dyn Write) -> std::io::Result<()> {
    let (file, instance) = (&labelled.file, &labelled.instance);
    writeln!(
        out,
        "read         {}, {} ({})",
        counted(file.labels.len(), "vertex"),
        counted(file.arcs.len(), "arc"),
        file.notes.join("; ")
    )?;
    let unused = match instance.kind {
        Kind::Fvs if file.arc_weights.is_some() => {
            " (the file's arc weights are for --problem fes)"
        }
        _ => "",
    };
    let weights = file
        .weights_for(instance.kind)
        .map_or(format!("all 1{unused}"), |weights| {
            format!("from {}", weights.source)
        });
    writeln!(
        out,
        "weights      {} weights {weights}",
        if instance.kind == Kind::Fvs {
            "vertex"
        } else {
            "arc"
        }
    )?;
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
    let (uncuttable, ignored) = (
        instance.weights.len() - instance.removable(),
        file.arcs.len().saturating_sub(instance.arcs.len()),
    );
    details.extend((uncuttable > 0).then(|| format!("{uncuttable} may not be removed")));
    details.extend((ignored > 0).then(|| format!("{} ignored", counted(ignored, "self-loop"))));
    writeln!(out, "problem      {}", details.join(", "))
}
