//! `taustar draw`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use taustar_check as check;
use taustar_formats::labelled::Labelled;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::method::{Improve, Rounding};
use taustar_records::files;
use taustar_report::drawing::{Medium, confirm_drawable};
use taustar_solvers::GivenCover;

use super::input::InstanceArguments;
use super::names::names;
use super::shown::Shown;
use super::solved::Solved;
use super::{Exit, cover, verify};
use crate::library::options::Options;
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

    /// The solver of the relaxation, or 'none' for the graph alone
    #[arg(long, default_value = "lp", help_heading = "Methods")]
    fractional: String,
    /// Draw and round this cover instead, as in 'solve'
    #[arg(
        long,
        value_name = "FILE",
        conflicts_with = "fractional",
        help_heading = "Methods"
    )]
    cover: Option<PathBuf>,
    /// The rounding, or 'none' for no set [default: best]
    #[arg(long, help_heading = "Methods")]
    rounding: Option<String>,
    /// What to do with the rounded set [default: search, or none if a rounding is named]
    #[arg(long, value_parser = names!(Improve), help_heading = "Methods")]
    improve: Option<Improve>,
    /// Draw this set instead, as 'verify' reads it
    #[arg(long, value_name = "FILE", conflicts_with_all = ["rounding", "improve"], help_heading = "Methods")]
    set: Option<PathBuf>,
    /// Seeds the methods
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Methods")]
    seed: u64,

    /// Add a panel for each layer or sphere that the rounding cuts
    #[arg(
        long,
        requires = "rounding",
        conflicts_with = "improve",
        help_heading = "Output"
    )]
    cuts: bool,
    /// A file ending in .svg, .pdf, .png or .tex (TikZ); with no ending, all four [default: SVG on standard output]
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    out: Vec<PathBuf>,
    /// Replace files that exist
    #[arg(long, help_heading = "Output")]
    force: bool,
}

pub fn run(registry: &Registry, arguments: Arguments, out: &mut dyn Write) -> Fallible<Exit> {
    let targets: Vec<_> = arguments
        .out
        .iter()
        .map(|path| targets(path))
        .collect::<Fallible<Vec<_>>>()?
        .concat();
    if let Some((path, _)) = targets
        .iter()
        .find(|(path, _)| path.exists() && !arguments.force)
    {
        return Err(Failure::Input(format!(
            "{}: exists; pass --force to replace it",
            path.display()
        )));
    }
    let labelled = Arc::new(arguments.instance.load()?);
    confirm_drawable(&labelled.instance)?;
    let picture = arguments.shown(registry, &labelled)?.lay_out(&labelled)?;
    if targets.is_empty() {
        out.write_all(&picture.render(Medium::Svg)?)?;
    }
    targets
        .iter()
        .try_for_each(|(path, medium)| files::replace(path, picture.render(*medium)?))?;
    Ok(Exit::Answer)
}

fn targets(path: &Path) -> Fallible<Vec<(PathBuf, Medium)>> {
    match path.extension() {
        None => Ok(Medium::ALL
            .iter()
            .map(|&medium| (path.with_extension(medium.name()), medium))
            .collect()),
        Some(extension) => Ok(vec![(path.into(), extension.to_string_lossy().parse()?)]),
    }
}

impl Arguments {
    fn shown(&self, registry: &Registry, labelled: &Arc<Labelled>) -> Fallible<Shown> {
        let (instance, mut shown) = (&labelled.instance, Shown::default());
        if let Some(path) = &self.set {
            let set = verify::read_set(&self.instance.open(path)?, labelled)?;
            check::set(instance, &set).map_err(|fault| {
                Failure::Input(format!("{}: {}", path.display(), labelled.describe(&fault)))
            })?;
            shown.set = Some(("the set".into(), set));
        }
        if self.fractional == "none" {
            return match self.rounding {
                Some(_) => Err(Failure::Input(
                    "a rounding needs a cover, and --fractional none gives none".into(),
                )),
                None => Ok(shown),
            };
        }
        let rounding = self
            .rounding
            .as_deref()
            .map(|name| registry.find_rounding(name))
            .transpose()?;
        let mut options = Options {
            fractional_method: Some(registry.find_fractional(&self.fractional)?),
            rounding: (self.set.is_some() || matches!(rounding, Some(None)))
                .then_some(Rounding::None),
            rounding_method: rounding.flatten(),
            improve: self.improve,
            seed: self.seed,
            ..Options::default()
        };
        if let Some(path) = &self.cover {
            let values = cover::read(&self.instance.open(path)?, labelled, self.instance.decimal)?;
            options.fractional_method = Some(Arc::new(GivenCover(values)));
        }
        let solved = Solved::new(labelled.clone(), &options, self.cover.as_deref(), |_| {})?;
        if solved.outcome.bounds.is_none() {
            return Err(Failure::Input(
                "the instance is infeasible; --fractional none draws the graph alone".into(),
            ));
        }
        let found = solved.shown(self.cuts)?;
        Ok(Shown {
            set: shown.set.or(found.set),
            ..found
        })
    }
}
