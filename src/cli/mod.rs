//! The command line: flags become a request of the library, and its result becomes text.

mod draw;
mod generate;
mod hunt;
mod info;
mod input;
mod list;
mod names;
mod reduce;
mod report;
mod run;
mod solve;
mod terminal;
mod verify;

use std::ffi::OsString;
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use taustar_model::failure::{Failure, Fallible, notice};

use crate::library::event::threads_were_abandoned;
use crate::library::registry::Registry;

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
    Hunt(hunt::Arguments),
    Draw(draw::Arguments),
    Generate(generate::Arguments),
    Reduce(reduce::Arguments),
    Info(info::Arguments),
    /// Show the families, methods, formats and experiments
    List,
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  taustar completions bash > ~/.local/share/bash-completion/completions/taustar"
    )]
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

/// The whole `taustar` command, with the registry's methods and families in every subcommand and in experiments.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     taustar::main_with(taustar::Registry::default())
/// }
/// ```
#[allow(clippy::needless_doctest_main)]
pub fn main_with(registry: Registry) -> ExitCode {
    ExitCode::from(run_to_the_end(&registry, std::env::args_os().collect()))
}

/// The command on these words, the first of which is its name. Returns the exit status.
pub fn run_to_the_end(registry: &Registry, words: Vec<OsString>) -> u8 {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout());
    let ending = dispatch(registry, words, &mut out).and_then(|exit| {
        match out.flush().map_err(Failure::from) {
            Ok(()) | Err(Failure::ClosedPipe) => Ok(exit),
            Err(failure) => Err(failure),
        }
    });
    let status = match ending {
        Ok(exit) => exit as u8,
        Err(Failure::ClosedPipe) => 0,
        Err(failure) => {
            _ = out.flush();
            notice(format_args!("error: {failure}"));
            if matches!(failure, Failure::Input(_)) {
                2
            } else {
                1
            }
        }
    };
    if threads_were_abandoned() {
        taustar_system::exit_at_once(status);
    }
    status
}

fn dispatch(registry: &Registry, words: Vec<OsString>, out: &mut dyn Write) -> Fallible<Exit> {
    registry.confirm_names()?;
    let grammar = || {
        Arguments::command()
            .mut_subcommand("solve", |solve| solve::with_method_names(solve, registry))
    };
    let arguments = Arguments::from_arg_matches(&grammar().get_matches_from(words))
        .unwrap_or_else(|error| error.exit());
    match arguments.command {
        Command::Run(arguments) => run::run(registry, arguments, out),
        Command::Report(arguments) => report::run(registry, arguments, out),
        Command::Solve(arguments) => solve::run(registry, arguments, out),
        Command::Verify(arguments) => verify::run(arguments, out),
        Command::Hunt(arguments) => hunt::run(registry, arguments, out),
        Command::Draw(arguments) => draw::run(registry, arguments, out),
        Command::Generate(arguments) => generate::run(registry, arguments, out),
        Command::Reduce(arguments) => reduce::run(arguments, out),
        Command::Info(arguments) => info::run(arguments, out),
        Command::List => list::run(registry, out),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut grammar(), "taustar", &mut script);
            Ok(out.write_all(&script).map(|()| Exit::Answer)?)
        }
        Command::Worker => registry.serve().map(|()| Exit::Answer),
    }
}
