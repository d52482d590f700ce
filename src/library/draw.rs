//! The job `draw`: a small graph with its cover, its set and the cuts that made the set.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use taustar_formats::labelled::Labelled;
use taustar_model::digits::significant;
use taustar_model::error::Error;
use taustar_model::evidence::Cut;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::Kind;
use taustar_model::method::{Fractional, Improve, Rounding};
use taustar_records::files;
use taustar_report::drawing::{self, Medium, Picture, confirm_drawable};
use taustar_solvers::network::Network;
use taustar_solvers::pipeline::{Bounds, Stages};

use super::event::Listener;
use super::input::{InstanceRequest, read_set};
use super::registry::Registry;
use super::request::{excludes, needs};
use super::solution::Solution;
use super::solve::{SolveRequest, Solved, solve};
use super::verify::verify_set;

/// A graph of up to 64 vertices and 400 arcs, laid out with its cover and its set.
pub struct Drawing(Picture);

impl Drawing {
    /// The drawing as SVG.
    pub fn svg(&self) -> Result<String, Error> {
        Ok(String::from_utf8_lossy(&self.render(Medium::Svg)?).into())
    }

    /// Writes it as the path's ending says: `.svg`, `.pdf`, `.png`, or `.tex` for TikZ. A file that
    /// is there is replaced.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        Ok(files::replace(path, self.render(medium_of(path)?)?)?)
    }

    #[doc(hidden)]
    pub fn render(&self, medium: Medium) -> Fallible<Vec<u8>> {
        self.0.render(medium)
    }
}

impl std::fmt::Debug for Drawing {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Drawing").finish_non_exhaustive()
    }
}

fn medium_of(path: &Path) -> Result<Medium, Error> {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .parse()
}

/// The files that a path stands for: itself, or with no ending one of each medium.
pub fn drawing_files(path: &Path) -> Fallible<Vec<PathBuf>> {
    if path.extension().is_some() {
        medium_of(path)?;
        return Ok(vec![path.into()]);
    }
    Ok(Medium::ALL
        .iter()
        .map(|medium| path.with_extension(medium.name()))
        .collect())
}

impl<Id> Solution<Id> {
    /// Draws the graph with the cover and the set. A large graph is an error.
    pub fn draw(&self) -> Result<Drawing, Error> {
        Ok(self.solved.draw(false)?)
    }

    /// The same, with a panel for each layer or sphere that the rounding cut. The rounding must be
    /// `seymour`, `spheres` or a variant, with no improvement after it.
    pub fn draw_cuts(&self) -> Result<Drawing, Error> {
        Ok(self.solved.draw(true)?)
    }
}

impl Solved {
    /// With the cuts, it has a panel for each.
    pub fn draw(&self, with_cuts: bool) -> Fallible<Drawing> {
        confirm_drawable(&self.labelled.instance)?;
        self.overlay(with_cuts)?.on(&self.labelled)
    }

    fn overlay(&self, with_cuts: bool) -> Fallible<Overlay> {
        let Self {
            request, outcome, ..
        } = self;
        let instance = &self.labelled.instance;
        let mut overlay = Overlay {
            bounds: outcome.bounds.clone(),
            ..Overlay::default()
        };
        if let (Some(method), Some(best), Some(bounds)) =
            (request.set_maker(), &outcome.best, &outcome.bounds)
        {
            let mut steps = vec![method];
            if request.improve != Improve::None {
                steps.push(request.improve.name());
            }
            if request.exact {
                steps.push("exact");
            }
            let was_rounded = outcome.rounded.is_some();
            let maker = if was_rounded {
                steps.join(" + ")
            } else {
                UNNAMED_SET.into()
            };
            overlay.set = Some(NamedSet {
                maker,
                elements: best.set.clone(),
            });
            let is_as_rounded = was_rounded && steps.len() == 1;
            if let Some(rounding) = &request.rounding
                && with_cuts
                && is_as_rounded
                && has_cuts_to_draw(instance.kind, method)
            {
                let stages = Stages {
                    instance,
                    network: &Network::new(instance),
                    seed: request.seed,
                };
                overlay.cuts = stages.cuts(&**rounding, &bounds.cover)?;
            }
        }
        let has_cycles = outcome
            .bounds
            .as_ref()
            .is_some_and(|bounds| bounds.upper > 0.0);
        if with_cuts && has_cycles && overlay.cuts.is_empty() {
            return Err(Failure::Input(
                "--cuts needs seymour, spheres or a variant, with nothing after it, on a directed problem".into(),
            ));
        }
        Ok(overlay)
    }
}

/// The cuts of `best` are those of all its members, and those of an undirected problem lie in
/// another graph than the one that is drawn.
pub(crate) fn has_cuts_to_draw(problem: Kind, rounding: &str) -> bool {
    problem != Kind::UndirectedMulticut && rounding != Rounding::Best.name()
}

const UNNAMED_SET: &str = "the set";

pub(crate) struct NamedSet {
    /// What made it.
    pub maker: String,
    pub elements: Vec<u32>,
}

/// What a drawing shows beside the graph. All of it is checked.
#[derive(Default)]
pub(crate) struct Overlay {
    pub bounds: Option<Bounds>,
    pub set: Option<NamedSet>,
    pub cuts: Vec<Cut>,
}

impl Overlay {
    pub fn on(&self, labelled: &Labelled) -> Fallible<Drawing> {
        let instance = &labelled.instance;
        let parts = drawing::Drawing {
            instance,
            names: (0..instance.vertices as u32)
                .map(|vertex| labelled.label(vertex))
                .collect(),
            cover: self.bounds.as_ref().map_or(&[], |bounds| &bounds.cover),
            set: self.set.as_ref().map(|set| &set.elements[..]),
            cuts: &self.cuts,
            title: self.title(labelled),
        };
        Ok(Drawing(parts.lay_out()?))
    }

    fn title(&self, labelled: &Labelled) -> String {
        let number = |value| significant(value, 5);
        let tau_star = self.bounds.as_ref().and_then(Bounds::tau_star);
        let mut parts = Vec::new();
        if let Some(tau_star) = tau_star {
            parts.push(format!("τ* = {}", number(tau_star)));
        } else if let Some(bounds) = &self.bounds {
            parts.push(format!("the cover weighs {}", number(bounds.upper)));
        }
        if let Some(set) = &self.set {
            let cost = labelled.instance.cost(&set.elements);
            let mut part = format!("{} costs {}", set.maker, number(cost));
            if let Some(tau_star) = tau_star.filter(|&tau_star| tau_star > 0.0) {
                part += &format!(" = {} τ*", significant(cost / tau_star, 4));
            }
            parts.push(part);
        }
        parts.join("; ")
    }
}

/// A drawing of an instance in files. Each field is as the command's flag of that name.
pub struct DrawRequest {
    pub instance: InstanceRequest,
    /// `lp` by default, and `none` for the graph alone.
    pub fractional: Option<String>,
    pub cover: Option<PathBuf>,
    pub rounding: Option<String>,
    pub improve: Option<Improve>,
    pub set: Option<PathBuf>,
    pub seed: Option<u64>,
    pub cuts: bool,
}

impl DrawRequest {
    pub fn run(&self, registry: &Registry, listener: Listener) -> Fallible<Drawing> {
        self.confirm_consistent()?;
        let labelled = Arc::new(self.instance.load(listener)?);
        confirm_drawable(&labelled.instance)?;
        let own_set = self.own_set(&labelled)?;
        let mut overlay = match self.fractional.as_deref() {
            Some("none") if self.rounding.is_some() => {
                return Err(Failure::Input(
                    "a rounding needs a cover, and --fractional none gives none".into(),
                ));
            }
            Some("none") => Overlay::default(),
            _ => self.solve(registry, &labelled)?.overlay(self.cuts)?,
        };
        overlay.set = own_set.or(overlay.set);
        overlay.on(&labelled)
    }

    fn confirm_consistent(&self) -> Fallible {
        let rounding = ("--rounding", self.rounding.is_some());
        let improve = ("--improve", self.improve.is_some());
        let cuts = ("--cuts", self.cuts);
        excludes(
            ("--cover", self.cover.is_some()),
            &[("--fractional", self.fractional.is_some())],
        )?;
        excludes(("--set", self.set.is_some()), &[rounding, improve])?;
        excludes(cuts, &[improve])?;
        needs(cuts, rounding)
    }

    fn own_set(&self, labelled: &Labelled) -> Fallible<Option<NamedSet>> {
        let Some(path) = &self.set else {
            return Ok(None);
        };
        let elements = read_set(&self.instance.open(path)?, labelled)?;
        verify_set(labelled, &elements)
            .map_err(|cause| Failure::Input(format!("{}: {cause}", path.display())))?;
        Ok(Some(NamedSet {
            maker: UNNAMED_SET.into(),
            elements,
        }))
    }

    fn solve(&self, registry: &Registry, labelled: &Arc<Labelled>) -> Fallible<Solved> {
        let mut request = SolveRequest {
            fractional: Some(
                self.fractional
                    .clone()
                    .unwrap_or(Fractional::Lp.name().into()),
            ),
            rounding: self.rounding.clone(),
            improve: self.improve,
            seed: self.seed,
            ..SolveRequest::default()
        };
        if self.set.is_some() {
            request.rounding = Some(Rounding::None.name().into());
        }
        let options = request.options(registry)?;
        let cover = self
            .cover
            .as_ref()
            .map(|path| self.instance.cover(path, labelled));
        let solved = solve(labelled.clone(), &options, cover.transpose()?, &mut |_| {})?;
        if solved.outcome.bounds.is_none() {
            return Err(Failure::Input(
                "the instance is infeasible; --fractional none draws the graph alone".into(),
            ));
        }
        Ok(solved)
    }
}
