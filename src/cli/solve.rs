//! `taustar solve`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Args;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::Exit;
use super::answer::Output;
use super::input::InstanceArguments;
use super::names::{Suggested, names};
use super::progress::ProgressLine;
use super::solved::Solved;
use crate::library::options::Options;
use crate::library::registry::Registry;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_model::method::{Improve, Rounding, Status};
use taustar_records::files;
use taustar_solvers::GivenCover;
use taustar_solvers::method::{validate_epsilon, validate_gap};
use taustar_solvers::registry::NO_ROUNDING;

const EXAMPLES: &str = "Examples:
  taustar solve deps.dot --problem fes                    a good set and a lower bound, quickly
  taustar solve h_001.metis --time-limit 10 --output set  search for 10 s, and print the set alone
  taustar solve s27.bench --ignore-self-loops --exact     the fewest scan registers
  taustar solve g.txt --fractional greedy --rounding seymour --improve none     the paper's algorithm";

/// Find a set, with checked bounds on τ* and the optimum
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceArguments,

    /// The solver of the relaxation
    #[arg(long, default_value = "proximal", help_heading = "Methods")]
    fractional: String,
    /// Round this cover instead: 'vertex value' or 'tail head value' per line, or a certificate
    #[arg(long, value_name = "FILE", conflicts_with_all = ["fractional", "epsilon"], help_heading = "Methods")]
    cover: Option<PathBuf>,
    /// The gap of a (1+ε) solver, in (0, 1] [default: by solver]
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = epsilon, help_heading = "Methods")]
    epsilon: Option<f64>,
    /// Stop any solver, lp included, at this certified gap: cover ÷ packing − 1
    #[arg(long, value_name = "G", allow_negative_numbers = true, value_parser = gap, conflicts_with_all = ["epsilon", "cover"], help_heading = "Methods")]
    gap: Option<f64>,
    /// The rounding [default: best]
    #[arg(long, help_heading = "Methods")]
    rounding: Option<String>,
    /// What to do with the rounded set [default: search, or none if a rounding is named]
    #[arg(long, value_parser = names!(Improve), help_heading = "Methods")]
    improve: Option<Improve>,
    /// Prove the integer optimum
    #[arg(long, help_heading = "Methods")]
    exact: bool,
    /// Stop after this many seconds with the best answer so far, as Ctrl-C does
    #[arg(long, value_name = "S", allow_negative_numbers = true, value_parser = seconds, help_heading = "Methods")]
    time_limit: Option<Duration>,
    /// Seeds proximal and search
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Methods")]
    seed: u64,
    /// [default: one for each core]
    #[arg(long, value_name = "N", help_heading = "Methods")]
    threads: Option<usize>,

    /// What to print
    #[arg(long, value_parser = names!(Output), default_value = "summary", help_heading = "Output")]
    output: Output,
    /// Short for --output json
    #[arg(long, conflicts_with = "output", help_heading = "Output")]
    json: bool,
    /// Save the set, cover and packing, for 'taustar verify'
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    certificate: Option<PathBuf>,
}

/// Tells help and completions the registry's methods.
pub fn with_method_names(solve: clap::Command, registry: &Registry) -> clap::Command {
    let solvers = registry.methods.solvers.iter().map(|method| method.name());
    let roundings = registry
        .methods
        .roundings
        .iter()
        .map(|method| method.name())
        .chain([NO_ROUNDING]);
    solve
        .mut_arg("fractional", |argument| {
            argument.value_parser(Suggested(solvers.collect()))
        })
        .mut_arg("rounding", |argument| {
            argument.value_parser(Suggested(roundings.collect()))
        })
}

pub fn epsilon(text: &str) -> Result<f64, String> {
    validate_epsilon(text.parse().map_err(|_| "not a number")?).map_err(|error| error.to_string())
}

fn gap(text: &str) -> Result<f64, String> {
    validate_gap(text.parse().map_err(|_| "not a number")?).map_err(|error| error.to_string())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|seconds: &f64| *seconds >= 0.0)
        .ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

impl Arguments {
    pub fn options(&self, registry: &Registry) -> Fallible<Options> {
        let rounding = self
            .rounding
            .as_deref()
            .map(|name| registry.find_rounding(name))
            .transpose()?;
        Ok(Options {
            fractional_method: Some(registry.find_fractional(&self.fractional)?),
            epsilon: self.epsilon,
            gap: self.gap,
            rounding: matches!(rounding, Some(None)).then_some(Rounding::None),
            rounding_method: rounding.flatten(),
            improve: self.improve,
            exact: self.exact,
            time_limit: self.time_limit,
            seed: self.seed,
            threads: self.threads,
            ..Options::default()
        })
    }
}

pub fn run(registry: &Registry, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let started = Instant::now();
    let output = if arguments.json {
        Output::Json
    } else {
        arguments.output
    };
    let mut options = arguments.options(registry)?;
    arguments
        .certificate
        .as_deref()
        .map(confirm_replaceable)
        .transpose()?;
    let labelled = arguments.instance.load()?;
    output.confirm_possible(&labelled.instance, options.rounding)?;
    if let Some(path) = &arguments.cover {
        let values = super::cover::read(
            &arguments.instance.open(path)?,
            &labelled,
            arguments.instance.decimal,
        )?;
        options.fractional_method = Some(Arc::new(GivenCover(values)));
    }
    options.time_limit = arguments
        .time_limit
        .map(|limit| limit.saturating_sub(started.elapsed()));
    options.interrupt = Some(flag_on_signal()?);
    let line = ProgressLine::new();
    let solved = Solved::new(
        Arc::new(labelled),
        &options,
        arguments.cover.as_deref(),
        move |now| line.show(now),
    )?;
    super::STILL_SOLVING.store(solved.is_still_running, Ordering::Relaxed);
    let saved = arguments
        .certificate
        .as_deref()
        .map(|path| solved.save_certificate(path));
    solved.print(output, out)?;
    saved.transpose()?;
    if let Some(violation) = solved.outcome.violations().first() {
        notice(format_args!("error: {violation}"));
        return Ok(Exit::Faulty);
    }
    Ok(if solved.outcome.status == Status::Infeasible {
        Exit::Infeasible
    } else {
        Exit::Answer
    })
}

/// A flag that Ctrl-C and SIGTERM set. A second Ctrl-C ends the process.
pub fn flag_on_signal() -> Fallible<Arc<AtomicBool>> {
    let flag = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register_conditional_shutdown(SIGINT, 130, flag.clone())?;
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, flag.clone())?;
    }
    Ok(flag)
}

/// A certificate may replace an earlier one or an empty file, and nothing else.
pub fn confirm_replaceable(path: &Path) -> Fallible {
    let refuse = |cause: &str| Err(Failure::Input(format!("{}: {cause}", path.display())));
    if !files::folder_of(path).is_dir() {
        return refuse("its folder does not exist");
    }
    let mut start = Vec::new();
    let is_ours = |start: &[u8]| {
        start.is_empty()
            || start.trim_ascii_start().starts_with(b"{")
                && start.windows(8).any(|word| word == b"\"schema\"")
    };
    if path.exists()
        && !(path.is_file()
            && std::fs::File::open(path)
                .and_then(|file| file.take(64).read_to_end(&mut start))
                .is_ok()
            && is_ours(&start))
    {
        return refuse("exists and is not a certificate, so it is not overwritten");
    }
    Ok(())
}
