//! `taustar verify`.

use std::io::Write;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use serde_json::json;
use taustar_model::digits::significant;
use taustar_model::failure::{Failure, Fallible};

use super::Exit;
use super::input::InstanceArguments;
use super::terminal::watch;
use crate::library::answer::write_json;
use crate::library::certificate::SCHEMA;
use crate::library::input::read_set;
use crate::library::verify::{Judgement, Verdict, verify_certificate, verify_set};

const EXAMPLES: &str = "Examples:
  taustar verify graph.txt --problem fes --certificate answer.json
  other-solver < h_001.metis | taustar verify h_001.metis --set -";

/// Check a certificate, or a set from any tool
#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("answer").required(true).args(["certificate", "set"]))]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceArguments,
    /// A file from 'solve --certificate'
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// A vertex, or 'tail head', per line; or the output of 'solve --json'
    #[arg(long, value_name = "FILE")]
    set: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let mut instance = arguments.instance.request();
    let is_certificate = arguments.certificate.is_some();
    let path = arguments
        .certificate
        .or(arguments.set)
        .expect("the group requires one");
    let source = instance.open(&path)?;
    let judgement = watch(|listener| {
        if is_certificate {
            let certificate = instance.adopt_certificate(&source)?;
            Ok(verify_certificate(&instance.load(listener)?, &certificate))
        } else {
            let labelled = instance.load(listener)?;
            Ok(verify_set(&labelled, &read_set(&source, &labelled)?))
        }
    })?;
    if arguments.json {
        print_json(&judgement, out)?;
    }
    let verdict = judgement
        .map_err(|cause| Failure::Broken(format!("{} is rejected: {cause}", source.name)))?;
    if !arguments.json {
        print_words(&verdict, out)?;
    }
    Ok(Exit::Answer)
}

fn print_json(judgement: &Judgement, out: &mut dyn Write) -> Fallible {
    let verdict = judgement.clone().unwrap_or_default();
    let fields = json!({
        "schema": SCHEMA,
        "valid": judgement.is_ok(),
        "reason": judgement.as_ref().err(),
        "status": verdict.status,
        "cost": verdict.cost,
        "lower": verdict.lower,
        "upper": verdict.upper,
    });
    write_json(out, &fields)?;
    Ok(out.flush()?)
}

fn print_words(verdict: &Verdict, out: &mut dyn Write) -> Fallible {
    match verdict.status {
        Some(status) => writeln!(out, "valid: {status}")?,
        None => writeln!(out, "valid")?,
    }
    let figures = [
        ("the set is a solution of cost", verdict.cost),
        ("the packing proves τ* ≥", verdict.lower),
        ("the cover proves τ* ≤", verdict.upper),
    ];
    for (what, value) in figures {
        if let Some(value) = value {
            writeln!(out, "{what} {}", significant(value, 10))?;
        }
    }
    Ok(())
}
