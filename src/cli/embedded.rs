//! The command's parts, for the Python package. This is no public interface.
//!
//! Options arrive as the command's flags, so that both have the same names, defaults and rules.

use std::ffi::OsString;
use std::path::Path;

use clap::{Args, FromArgMatches};
use taustar_formats::labelled::Labelled;
use taustar_formats::{GraphFile, ReadOptions, Source};
use taustar_model::failure::{Failure, Fallible};

pub use super::answer::Output;
pub use super::certificate::{Certificate, Verdict};
pub use super::solve::confirm_replaceable;
pub use super::solved::Solved;
pub use super::verify::read_set;
use super::{cover, generate, input, solve};
use crate::library::experiment::Laboratory;
use crate::library::options::Options;
use crate::library::registry::Registry;

/// The whole command, inside a program that `host` starts again. Returns the exit status.
pub fn main(registry: &Registry, host: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    taustar_system::set_host(host);
    super::run_to_the_end(
        registry,
        std::iter::once("taustar".into()).chain(arguments).collect(),
    )
}

fn parsed<T: Args + FromArgMatches>(first: &str, flags: &[String]) -> Fallible<T> {
    let words = ["taustar", first]
        .into_iter()
        .chain(flags.iter().map(String::as_str));
    let matches = T::augment_args(clap::Command::new("taustar")).try_get_matches_from(words);
    matches
        .and_then(|matches| T::from_arg_matches(&matches))
        .map_err(|error| Failure::Input(error.to_string()))
}

pub fn read_options(flags: &[String]) -> Fallible<ReadOptions> {
    Ok(parsed::<input::InstanceArguments>("-", flags)?.read_options())
}

pub fn solve_options(registry: &Registry, flags: &[String]) -> Fallible<Options> {
    parsed::<solve::Arguments>("-", flags)?.options(registry)
}

pub fn generate(family: &str, flags: &[String]) -> Fallible<GraphFile> {
    parsed::<generate::Arguments>(family, flags)?
        .graph(&Laboratory::new(&Registry::default())?.toolbox)
}

pub fn read_cover(path: &Path, labelled: &Labelled) -> Fallible<Vec<f64>> {
    Ok(cover::read(&Source::open(path, None)?, labelled, None)?)
}
