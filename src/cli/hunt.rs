//! `taustar hunt`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use taustar_model::claim::Claim;
use taustar_model::digits::significant;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_model::instance::Kind;
use taustar_records::Protocol;

use super::Exit;
use super::names::{names, seconds};
use super::terminal::watch;
use crate::library::answer::write_json;
use crate::library::hunt::{Hunt, Measured, measure, search};
use crate::library::registry::Registry;

const EXAMPLES: &str = "Examples:
  taustar hunt --rounding seymour --vertices 16 --time-limit 30 --out seymour-16
  taustar hunt --rounding spheres --against seymour --problem fes --vertices 8 --steps 20000
  taustar hunt --external 'python3 my_rounding.py' --vertices 8
  taustar hunt --integrality-gap --vertices 9";

/// Search for the small instance on which a method does worst
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The rounding to hunt
    #[arg(long, value_name = "NAME", help_heading = "Objective")]
    rounding: Option<String>,
    /// The baseline to hunt
    #[arg(long, value_name = "NAME", help_heading = "Objective")]
    baseline: Option<String>,
    /// A program to hunt, with its arguments. It is split into words, and no shell runs it
    #[arg(long, value_name = "COMMAND", help_heading = "Objective")]
    external: Option<String>,
    /// How that program is spoken to [default: json]
    #[arg(long, value_parser = names!(Protocol), help_heading = "Objective")]
    protocol: Option<Protocol>,
    /// What the cost is divided by: tau, optimum, or another rounding or baseline [default: tau]
    #[arg(long, value_name = "BASE", help_heading = "Objective")]
    against: Option<String>,
    /// Hunt optimum ÷ τ* instead
    #[arg(long, help_heading = "Objective")]
    integrality_gap: bool,
    /// Hunt this claim's value ÷ limit instead
    #[arg(long, value_name = "NAME", value_parser = names!(Claim), hide_possible_values = true, help_heading = "Objective")]
    claim: Option<Claim>,
    /// The solver that gives the cover
    #[arg(long, default_value_t = Hunt::default().fractional, help_heading = "Objective")]
    fractional: String,
    /// Its gap, if it is a (1+ε) solver
    #[arg(long, value_name = "E", help_heading = "Objective")]
    epsilon: Option<f64>,

    /// [default: fvs, or the problem that a built-in method is for]
    #[arg(long, value_parser = names!(Kind), help_heading = "Instances")]
    problem: Option<Kind>,
    /// The most vertices
    #[arg(long, value_name = "N", default_value_t = Hunt::default().vertices, help_heading = "Instances")]
    vertices: u32,
    /// Weights are whole numbers up to this; 1 for unit weights
    #[arg(long, value_name = "W", default_value_t = Hunt::default().max_weight, help_heading = "Instances")]
    max_weight: u32,
    /// Hunt the subset problem: choose special vertices too
    #[arg(long, help_heading = "Instances")]
    special: bool,
    /// Let some elements be uncuttable
    #[arg(long, help_heading = "Instances")]
    blackout: bool,
    /// Begin with this instance, such as an earlier worst.json
    #[arg(long, value_name = "FILE", help_heading = "Instances")]
    start: Option<PathBuf>,

    /// Hunt for this many seconds, or this many more [default: 30]
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = seconds, help_heading = "Effort")]
    time_limit: Option<Duration>,
    /// Hunt until this many instances are tried. A seed then gives the same result on any number of threads
    #[arg(long, value_name = "N", help_heading = "Effort")]
    steps: Option<u64>,
    /// An instance is passed over if one call takes longer [default: 5]
    #[arg(long, value_name = "S", value_parser = seconds, help_heading = "Effort")]
    call_limit: Option<Duration>,
    /// Seeds the search
    #[arg(long, value_name = "N", default_value_t = Hunt::default().seed, help_heading = "Effort")]
    seed: u64,
    /// [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Effort")]
    threads: Option<usize>,

    /// A new folder, or that of a hunt to go on with [default: runs/hunt-METHOD-N]
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Do not search: print the ratio of this instance
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    measure: Option<PathBuf>,
    /// Print JSON
    #[arg(long, help_heading = "Output")]
    json: bool,
}

pub fn run(registry: &Registry, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let words = |command: &str| {
        shlex::split(command).ok_or(Failure::Input("--external has an open quote".into()))
    };
    let hunt = Hunt {
        rounding: arguments.rounding,
        baseline: arguments.baseline,
        external: arguments.external.as_deref().map(words).transpose()?,
        protocol: arguments.protocol.map(|protocol| protocol.to_string()),
        against: arguments.against,
        integrality_gap: arguments.integrality_gap,
        claim: arguments.claim.map(|claim| claim.to_string()),
        fractional: arguments.fractional,
        epsilon: arguments.epsilon,
        problem: arguments.problem,
        vertices: arguments.vertices,
        max_weight: arguments.max_weight,
        special: arguments.special,
        blackout: arguments.blackout,
        start: arguments.start,
        time_limit: arguments.time_limit,
        steps: arguments.steps,
        call_limit: arguments.call_limit.unwrap_or(Hunt::default().call_limit),
        seed: arguments.seed,
        threads: arguments.threads,
        out: arguments.out,
        interrupt: Some(taustar_system::flag_on_signal()?),
    };
    if let Some(file) = &arguments.measure {
        let measured = watch(|listener| measure(&hunt, file, registry, listener))?;
        print_measured(&measured, arguments.json, out)?;
        return Ok(Exit::Answer);
    }
    let worst = watch(|listener| search(&hunt, registry, listener))?;
    if arguments.json {
        write_json(out, &worst)?;
    } else {
        write!(out, "{worst}")?;
    }
    let Some(fault) = worst.fault else {
        return Ok(Exit::Answer);
    };
    notice(format_args!("error: {fault}"));
    Ok(Exit::Faulty)
}

fn print_measured(measured: &Measured, as_json: bool, out: &mut dyn Write) -> Fallible {
    if as_json {
        return write_json(out, measured);
    }
    let [ratio, value, base] =
        [measured.ratio, measured.value, measured.base].map(|number| significant(number, 7));
    Ok(writeln!(
        out,
        "{}: {ratio} = {value} ÷ {base}",
        measured.objective
    )?)
}
