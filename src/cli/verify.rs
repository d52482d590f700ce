//! `taustar verify`.

use std::io::Write;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use serde_json::json;

use super::certificate::{Certificate, SCHEMA, Verdict, parse_json};
use super::input::{InstanceArguments, arrow, as_in_the_graph, copies_of};
use super::{Exit, print_json};
use taustar_check as check;
use taustar_formats::labelled::Labelled;
use taustar_formats::{Complaint, InputError, Named, Source, side};
use taustar_model::digits::significant;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Kind;
use taustar_model::method::Status;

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

pub fn run(mut arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let path = arguments
        .certificate
        .as_ref()
        .or(arguments.set.as_ref())
        .cloned()
        .unwrap_or_default();
    let source = arguments.instance.open(&path)?;
    let verdict = if arguments.certificate.is_some() {
        let certificate = Certificate::read(&source)?;
        arguments
            .instance
            .problem
            .get_or_insert(certificate.problem);
        certificate.verify(&arguments.instance.load()?)
    } else {
        let labelled = arguments.instance.load()?;
        let cost = check::set(&labelled.instance, &read_set(&source, &labelled)?)
            .map_err(|fault| labelled.describe(&fault));
        cost.map(|cost| Verdict {
            status: Some(Status::Feasible),
            cost: Some(cost),
            ..Verdict::default()
        })
    };
    if arguments.json {
        let (found, unknown) = (verdict.as_ref().ok(), Verdict::default());
        let Verdict {
            status,
            cost,
            lower,
            upper,
        } = found.unwrap_or(&unknown);
        let reason = verdict.as_ref().err();
        print_json(
            out,
            &json!({"schema": SCHEMA, "valid": found.is_some(), "reason": reason, "status": status, "cost": cost, "lower": lower, "upper": upper}),
        )?;
        out.flush()?;
    }
    let verdict = verdict
        .map_err(|cause| Failure::Broken(format!("{} is rejected: {cause}", source.name)))?;
    if !arguments.json {
        let figures = [
            ("the set is a solution of cost", verdict.cost),
            ("the packing proves τ* ≥", verdict.lower),
            ("the cover proves τ* ≤", verdict.upper),
        ];
        writeln!(
            out,
            "valid{}",
            verdict
                .status
                .map_or(String::new(), |status| format!(": {status}"))
        )?;
        figures.into_iter().try_for_each(|(what, value)| {
            value.map_or(Ok(()), |value| {
                writeln!(out, "{what} {}", significant(value, 10))
            })
        })?;
    }
    Ok(Exit::Answer)
}

pub fn read_set(source: &Source, labelled: &Labelled) -> Result<Vec<u32>, InputError> {
    #[derive(serde::Deserialize)]
    struct WithSet {
        set: Vec<Named>,
    }
    if source.text.trim_start().starts_with('{') {
        let elements = parse_json::<WithSet>(source)?
            .set
            .into_iter()
            .map(|named| labelled.element_named(&named));
        return elements
            .collect::<Result<_, _>>()
            .map_err(|cause| source.locate(Complaint::of_file(cause)));
    }
    if labelled.instance.kind == Kind::Fvs {
        return side::vertices(source, &labelled.file.labels);
    }
    // Each line removes one of the parallel arcs with those ends, the cheapest first.
    let listed = as_in_the_graph(
        side::pairs(source, &labelled.file.labels)?,
        &labelled.instance,
    );
    let (mut copies, weights) = (
        copies_of(&labelled.instance.arcs, &listed),
        &labelled.instance.weights,
    );
    copies.values_mut().for_each(|arcs| {
        arcs.sort_by(|&a, &b| weights[b as usize].total_cmp(&weights[a as usize]))
    });
    let take = |(at, ends)| {
        let cause = if copies.contains_key(&ends) {
            "is listed more often than the graph has it"
        } else {
            "is not in the graph"
        };
        copies.get_mut(&ends).and_then(Vec::pop).ok_or_else(|| {
            source.locate(Complaint::at(
                at,
                format!("the arc {} {cause}", arrow(&labelled.file, ends)),
            ))
        })
    };
    listed.into_iter().map(take).collect()
}
