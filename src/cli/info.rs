//! `taustar info`.

use std::io::Write;

use clap::Args;
use serde_json::json;
use taustar_model::failure::Fallible;

use super::Exit;
use super::input::InstanceArguments;
use super::terminal::watch;
use crate::library::answer::{describe_reading, reading_as_json, write_json};
use crate::library::certificate::SCHEMA;

/// Show how a file is read and why, without solving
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
    let labelled = watch(|listener| arguments.instance.request().load(listener))?;
    if arguments.json {
        let mut input = reading_as_json(&labelled);
        input["evidence"] = json!(labelled.file.evidence);
        let fields = json!({
            "schema": SCHEMA,
            "problem": labelled.instance.kind,
            "vertices": labelled.file.labels.len(),
            "arcs": labelled.file.arcs.len(),
            "input": input,
        });
        write_json(out, &fields)?;
    } else {
        describe_reading(&labelled, out)?;
        for (place, reason) in labelled.file.evidence.iter().enumerate() {
            let heading = if place == 0 { "format" } else { "" };
            writeln!(out, "{heading:12} {reason}")?;
        }
    }
    Ok(Exit::Answer)
}
