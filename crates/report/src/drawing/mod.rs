//! A small graph with its cover, its set and a rounding's cuts.
//!
//! The vertices stand on a circle, which keeps every arc clear of them and leaves room for every label. `ring` orders
//! and places them, `labels` finds room for the numbers, and `panel` turns both into the marks of a `scene`.

mod labels;
mod panel;
mod ring;
mod scene;
mod write;

use taustar_model::evidence::Cut;
use taustar_model::failure::{Failure, Fallible};
use taustar_model::instance::{Instance, Kind, Scope};
use taustar_model::named;

use self::labels::{Annotated, NamedInstance};
use self::ring::Ring;
use self::scene::{Colour, Scene, TEXT_SIZE};
use crate::figure::{pdf_and_png, width_of, wrapped};

pub const MAX_VERTICES: usize = 64;
pub const MAX_ARCS: usize = 400;
const PANELS_PER_ROW: usize = 3;
const LEAST_WIDTH: f64 = 220.0;
const LINE_HEIGHT: f64 = 1.4 * TEXT_SIZE;

named! {
    /// What a drawing is written as. The name is the file's extension.
    pub enum Medium ("kind of drawing") {
        Svg = "svg": "For the web.",
        Pdf = "pdf": "For a paper.",
        Png = "png": "For a quick look.",
        Tikz = "tex" | "tikz": "A tikzpicture, to input and to edit.",
    }
}

pub struct Drawing<'a> {
    pub instance: &'a Instance,
    pub names: Vec<&'a str>,
    /// Empty for none.
    pub cover: &'a [f64],
    pub set: Option<&'a [u32]>,
    /// Each gets a panel of its own.
    pub cuts: &'a [Cut],
    pub title: String,
}

/// A drawing that is laid out.
pub struct Picture(Scene);

pub fn confirm_drawable(instance: &Instance) -> Fallible {
    if instance.vertices <= MAX_VERTICES && instance.arcs.len() <= MAX_ARCS {
        return Ok(());
    }
    Err(Failure::Input(format!(
        "a drawing holds up to {MAX_VERTICES} vertices and {MAX_ARCS} arcs, and this graph has {} and {}; use 'taustar solve --output dot' with Graphviz",
        instance.vertices,
        instance.arcs.len()
    )))
}

impl Drawing<'_> {
    pub fn lay_out(&self) -> Fallible<Picture> {
        confirm_drawable(self.instance)?;
        let ring = Ring::new(self.instance);
        let named = NamedInstance {
            instance: self.instance,
            names: &self.names,
        };
        let whole = Annotated::new(&ring, named, self.cover)?;
        let graph =
            panel::whole(&whole.ring, named, self.set.unwrap_or_default()).with(whole.marks);
        let mut rows = vec![vec![graph]];
        if !self.cuts.is_empty() {
            let bare = Annotated::names_only(&ring, named)?;
            let of_cut =
                |(number, cut)| panel::cut(&bare.ring, named, number, cut, bare.marks.clone());
            let panels: Vec<_> = (1..).zip(self.cuts).map(of_cut).collect();
            rows.extend(panels.chunks(PANELS_PER_ROW).map(<[_]>::to_vec));
        }
        let mut rows: Vec<_> = rows.into_iter().map(Scene::side_by_side).collect();
        let width = rows
            .iter()
            .map(|row| row.bounds().width())
            .fold(LEAST_WIDTH, f64::max);
        rows.insert(0, paragraph(&self.title, width, Colour::Ink));
        rows.push(paragraph(&self.legend(), width, Colour::Arc));
        Ok(Picture(Scene::stacked(rows)))
    }

    fn legend(&self) -> String {
        let instance = self.instance;
        let numbers = match (labels::shows_weights(instance), !self.cover.is_empty()) {
            (true, true) => "Numbers: weight | length in the cover, unless 0.",
            (true, false) => "Numbers: weight.",
            (false, true) => "Numbers: length in the cover, unless 0. Every weight is 1.",
            (false, false) => "",
        };
        let mut sentences = vec![numbers];
        if self.set.is_some() {
            sentences.push(match instance.kind {
                Kind::Fvs => "Filled red: the set.",
                _ => "Red dashes: the set.",
            });
        }
        if matches!(instance.scope, Scope::Through { .. }) {
            sentences.push("Double ring or heavy line: special.");
        }
        if instance.kind.has_pairs() {
            sentences.push("Double rings joined by green dots: a pair.");
        }
        if !self.cuts.is_empty() {
            sentences.push(
                "In each cut, blue is inside, red is taken, and pale is outside the subproblem.",
            );
        }
        sentences.join(" ")
    }
}

fn paragraph(text: &str, width: f64, colour: Colour) -> Scene {
    let mut scene = Scene::default();
    for (line, text) in wrapped(text, TEXT_SIZE, width).into_iter().enumerate() {
        scene.text(
            (width_of(&text, TEXT_SIZE) / 2.0, line as f64 * LINE_HEIGHT),
            text,
            colour,
        );
    }
    scene
}

impl Picture {
    pub fn render(&self, medium: Medium) -> Fallible<Vec<u8>> {
        Ok(match medium {
            Medium::Svg => write::svg(&self.0).into(),
            Medium::Tikz => write::tikz(&self.0).into(),
            Medium::Pdf => pdf_and_png(&write::svg(&self.0))?.0,
            Medium::Png => pdf_and_png(&write::svg(&self.0))?.1,
        })
    }
}
