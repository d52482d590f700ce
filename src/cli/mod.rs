//! The command line: arguments in, text out.

mod answer;
mod generate;
mod info;
mod input;
mod list;
mod reduce;
mod report;
mod run;
mod solve;
mod verify;

use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{CommandFactory, Parser, Subcommand};

use crate::failure::{Failure, Fallible, notice};

const EXAMPLES: &str = "Examples:
  taustar run                                   the built-in experiment 'paper'
  taustar solve graph.csv --problem fes         a cheap feedback arc set, with a lower bound
  taustar generate gnm n=1000 | taustar solve - --fractional greedy --rounding seymour

Exit status: 0 an answer; 1 a failed check, a violated claim or a crashed job; 2 bad usage or input; 3 infeasible.";

/// Measures approximation algorithms for feedback sets and multicuts in directed graphs.
#[derive(Parser)]
#[command(name = "taustar", version, after_help = EXAMPLES, max_term_width = 110)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(run::Arguments),
    Report(report::Arguments),
    Solve(solve::Arguments),
    Verify(verify::Arguments),
    Generate(generate::Arguments),
    Reduce(reduce::Arguments),
    Info(info::Arguments),
    /// Show the families, methods, formats and experiments
    List,
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  taustar completions bash > ~/.local/share/bash-completion/completions/taustar")]
    Completions {
        shell: clap_complete::Shell,
    },
    /// Serve a run's calls
    #[command(hide = true)]
    Worker,
}

/// How a command ends when it has no error to report.
#[derive(Clone, Copy)]
enum Exit {
    Answer = 0,
    Faulty = 1,
    Infeasible = 3,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout());
    let ending =
        dispatch(Arguments::parse().command, &mut out).and_then(|exit| match out.flush().map_err(Failure::from) {
            Ok(()) | Err(Failure::ClosedPipe) => Ok(exit),
            Err(failure) => Err(failure),
        });
    match ending {
        Ok(exit) => ExitCode::from(exit as u8),
        Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(failure) => {
            notice(format_args!("error: {failure}"));
            ExitCode::from(if matches!(failure, Failure::Input(_)) { 2 } else { 1 })
        }
    }
}

fn dispatch(command: Command, out: &mut dyn Write) -> Fallible<Exit> {
    match command {
        Command::Run(arguments) => run::run(arguments, out),
        Command::Report(arguments) => report::run(arguments, out),
        Command::Solve(arguments) => solve::run(arguments, out),
        Command::Verify(arguments) => verify::run(arguments, out),
        Command::Generate(arguments) => generate::run(arguments, out),
        Command::Reduce(arguments) => reduce::run(arguments, out),
        Command::Info(arguments) => info::run(arguments, out),
        Command::List => list::run(out),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "taustar", &mut script);
            Ok(out.write_all(&script).map(|()| Exit::Answer)?)
        }
        Command::Worker => crate::harness::serve().map(|()| Exit::Answer),
    }
}

/// Parses a name of ours, aliases included, and tells help and completions the main names.
#[derive(Clone)]
struct Names<T: 'static>(&'static [T], fn(T) -> &'static str);

impl<T: Copy + Send + Sync + std::str::FromStr<Err = crate::Error>> TypedValueParser for Names<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|&value| PossibleValue::new(self.1(value)))))
    }
}

macro_rules! names {
    ($type:ty) => {
        $crate::cli::Names(<$type>::ALL, <$type>::name)
    };
}
use names;

fn print_json(out: &mut dyn Write, value: &impl serde::Serialize) -> Fallible {
    serde_json::to_writer(&mut *out, value).map_err(std::io::Error::from)?;
    Ok(writeln!(out)?)
}
