//! `taustar draw`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::method::Improve;

use super::Exit;
use super::input::InstanceArguments;
use super::names::names;
use super::terminal::watch;
use crate::library::draw::{DrawRequest, drawing_files};
use crate::library::registry::Registry;

const EXAMPLES: &str = "Examples:
  taustar draw graph.csv --problem fes --out graph.pdf
  taustar draw worst.json --rounding seymour --cuts --out worst.tex     Figure 1, cut by cut";

/// Draw a small graph with its cover and its set: up to 64 vertices and 400 arcs
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[command(flatten)]
    instance: InstanceArguments,

    /// The solver of the relaxation, or 'none' for the graph alone [default: lp]
    #[arg(long, help_heading = "Methods")]
    fractional: Option<String>,
    /// Draw and round this cover instead, as in 'solve'
    #[arg(long, value_name = "FILE", help_heading = "Methods")]
    cover: Option<PathBuf>,
    /// The rounding, or 'none' for no set [default: best]
    #[arg(long, help_heading = "Methods")]
    rounding: Option<String>,
    /// What to do with the rounded set [default: search, or none if a rounding is named]
    #[arg(long, value_parser = names!(Improve), help_heading = "Methods")]
    improve: Option<Improve>,
    /// Draw this set instead, as 'verify' reads it
    #[arg(long, value_name = "FILE", help_heading = "Methods")]
    set: Option<PathBuf>,
    /// Seeds the methods [default: 1]
    #[arg(long, value_name = "N", help_heading = "Methods")]
    seed: Option<u64>,

    /// Add a panel for each layer or sphere that the rounding cuts
    #[arg(long, help_heading = "Output")]
    cuts: bool,
    /// A file ending in .svg, .pdf, .png or .tex (TikZ); with no ending, all four [default: SVG on standard output]
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    out: Vec<PathBuf>,
    /// Replace files that exist
    #[arg(long, help_heading = "Output")]
    force: bool,
}

pub fn run(registry: &Registry, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let mut files = Vec::new();
    for path in &arguments.out {
        files.extend(drawing_files(path)?);
    }
    if !arguments.force
        && let Some(path) = files.iter().find(|path| path.exists())
    {
        return Err(Failure::Input(format!(
            "{}: exists; pass --force to replace it",
            path.display()
        )));
    }
    let request = DrawRequest {
        instance: arguments.instance.request(),
        fractional: arguments.fractional,
        cover: arguments.cover,
        rounding: arguments.rounding,
        improve: arguments.improve,
        set: arguments.set,
        seed: arguments.seed,
        cuts: arguments.cuts,
    };
    let drawing = watch(|listener| request.run(registry, listener))?;
    if files.is_empty() {
        out.write_all(drawing.svg()?.as_bytes())?;
    }
    for path in &files {
        drawing.save(path)?;
    }
    Ok(Exit::Answer)
}
