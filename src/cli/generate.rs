//! `taustar generate`.

use std::io::Write;

use clap::Args;

use super::Exit;
use super::names::names;
use taustar_formats::{self as formats, Format, GraphFile, quoted};
use taustar_harness::Toolbox;
use taustar_model::failure::{Failure, Fallible, notice};
use taustar_model::instance::Scope;

const EXAMPLES: &str = "Examples:
  taustar generate gnm n=1000 degree=4 --seed 7
  taustar generate de-bruijn n=100 d=3 --format pace
  taustar generate gnm n=200 weights=log-uniform problem=fes special=5 --format json | taustar solve -";

/// Write a graph of a family to standard output
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// See 'taustar list'
    family: String,
    /// The family's parameters; also weights, problem, special, special_arcs, pairs and blackout, as in experiments
    #[arg(value_name = "NAME=VALUE")]
    parameters: Vec<String>,
    /// The same seed always gives the same graph
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The format to write
    #[arg(long, value_parser = names!(Format), default_value = "edge-list")]
    format: Format,
}

impl Arguments {
    pub fn graph(&self, toolbox: &Toolbox) -> Fallible<GraphFile> {
        let split = |text: &String| {
            let (name, value) = text.split_once('=').ok_or_else(|| {
                Failure::Input(format!("expected NAME=VALUE, not {}", quoted(text)))
            })?;
            Ok((name.to_string(), value.to_string()))
        };
        let parameters = self
            .parameters
            .iter()
            .map(split)
            .collect::<Fallible<Vec<_>>>()?;
        let blueprint = toolbox
            .blueprint(&self.family, parameters)
            .map_err(Failure::Input)?
            .with_seed(self.seed);
        toolbox.graph(&blueprint).map_err(Failure::Input)
    }
}

pub fn run(toolbox: &Toolbox, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let (graph, format) = (arguments.graph(toolbox)?, arguments.format);
    let losses = [
        (
            graph.arc_weights.is_some() && !format.holds_arc_weights(),
            "arc weights",
        ),
        (
            graph.vertex_weights.is_some() && !format.holds_vertex_weights(),
            "vertex weights",
        ),
        (
            graph
                .scope
                .as_ref()
                .is_some_and(|scope| *scope != Scope::All)
                && format != Format::Json,
            "pairs or special vertices",
        ),
    ];
    for (_, what) in losses.iter().filter(|loss| loss.0) {
        notice(format_args!(
            "warning: the format {format} holds no {what}; --format json holds everything"
        ));
    }
    formats::write(out, &graph, format)?;
    Ok(Exit::Answer)
}
