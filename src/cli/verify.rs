//! `taustar verify`.

use std::io::Write;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use serde_json::json;
use taustar_model::deadline::Deadline;
use taustar_model::digits::significant;
use taustar_model::failure::{Failure, Fallible};

use super::Exit;
use super::input::InstanceArguments;
use super::terminal::watch;
use crate::library::answer::write_json;
use crate::library::certificate::SCHEMA;
use crate::library::input::{read_cover, read_set};
use crate::library::verify::{
    Evidence, Judgement, Verdict, read_packing, verify_certificate, verify_evidence,
};

const EXAMPLES: &str = "Examples:
  taustar verify graph.txt --problem fes --certificate answer.json
  taustar verify graph.txt --cover lengths.txt --packing cycles.txt
  other-solver < h_001.metis | taustar verify h_001.metis --set -";

/// Check a certificate, or a set, a cover or a packing from any tool
#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("answer").required(true).multiple(true).args(["certificate", "set", "cover", "packing"]))]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceArguments,
    /// A file from 'solve --certificate'
    #[arg(long, value_name = "FILE", conflicts_with_all = ["set", "cover", "packing"])]
    certificate: Option<PathBuf>,
    /// A vertex, or 'tail head', per line; or the output of 'solve --json'
    #[arg(long, value_name = "FILE")]
    set: Option<PathBuf>,
    /// 'vertex value' or 'tail head value' per line; or a certificate, for its cover alone
    #[arg(long, value_name = "FILE")]
    cover: Option<PathBuf>,
    /// A cycle's vertices and then its value, per line; or a certificate, for its packing alone
    #[arg(long, value_name = "FILE")]
    packing: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let mut instance = arguments.instance.request();
    let open = |path: &Option<PathBuf>| path.as_ref().map(|path| instance.open(path)).transpose();
    let certificate = open(&arguments.certificate)?;
    let set = open(&arguments.set)?;
    let cover = open(&arguments.cover)?;
    let packing = open(&arguments.packing)?;
    let judgement = watch(|listener| {
        if let Some(source) = &certificate {
            let certificate = instance.adopt_certificate(source)?;
            return Ok(verify_certificate(&instance.load(listener)?, &certificate));
        }
        let labelled = &instance.load(listener)?;
        let decimal = instance.reading.decimal;
        let mut evidence = Evidence::default();
        if let Some(source) = &set {
            evidence.set = Some(read_set(source, labelled)?);
        }
        if let Some(source) = &cover {
            evidence.cover = Some(read_cover(source, labelled, decimal)?);
        }
        if let Some(source) = &packing {
            evidence.packing = Some(read_packing(source, labelled, decimal)?);
        }
        Ok(verify_evidence(labelled, &evidence, &Deadline::default()))
    })?;
    if arguments.json {
        print_json(&judgement, out)?;
    }
    let sources = [certificate, set, cover, packing].into_iter().flatten();
    let names: Vec<String> = sources.map(|source| source.name).collect();
    let verdict = judgement.map_err(|cause| {
        Failure::Broken(format!("{} is rejected: {cause}", names.join(" with ")))
    })?;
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
        "tau_star_exact": verdict.tau_star_exact,
        "optimum_exact": verdict.optimum_exact,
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
    if let Some(tau_star) = &verdict.tau_star_exact {
        writeln!(out, "in exact arithmetic, τ* = {tau_star}")?;
    }
    if let Some(optimum) = &verdict.optimum_exact {
        writeln!(
            out,
            "in exact arithmetic, the proof shows that no set costs less than {optimum}"
        )?;
    }
    Ok(())
}
