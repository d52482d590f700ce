//! The catalogue. A new family is one file and one line of [`FAMILIES`].

mod algebraic;
mod bidirected;
mod circular;
mod expander;
mod geometric;
mod layered;
mod planted;
mod regular;
mod scale_free;
mod uniform;

use crate::parameters::Parameters;
use crate::random::Random;
use crate::{Error, Graph};

static FAMILIES: &[Family] = &[
    uniform::GNM,
    uniform::GNP,
    uniform::TOURNAMENT,
    regular::FAMILY,
    expander::FAMILY,
    scale_free::FAMILY,
    geometric::FAMILY,
    planted::FAMILY,
    layered::FAMILY,
    bidirected::FAMILY,
    circular::FAMILY,
    algebraic::COMPLETE,
    algebraic::CIRCULANT,
    algebraic::TORUS,
    algebraic::DE_BRUIJN,
    algebraic::IMASE_ITOH,
    algebraic::KAUTZ,
    algebraic::PALEY,
];

/// Every family.
pub fn families() -> &'static [Family] {
    FAMILIES
}

/// A kind of graph.
#[derive(Debug)]
pub struct Family {
    name: &'static str,
    summary: &'static str,
    parameters: &'static [&'static str],
    pub(crate) plan: fn(&mut Parameters) -> Result<Plan, Error>,
}

impl Family {
    /// Its name in commands and experiment files.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in a line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// The names of its own parameters.
    pub fn parameters(&self) -> &'static [&'static str] {
        self.parameters
    }
}

type Builder = Box<dyn Fn(&mut Random) -> Graph + Send + Sync>;

/// A graph's size, and the way to make it.
pub(crate) struct Plan {
    pub vertices: f64,
    pub arcs: f64,
    pub is_random: bool,
    pub build: Builder,
}

impl Plan {
    fn random(
        vertices: impl Into<f64>,
        arcs: f64,
        build: impl Fn(&mut Random) -> Graph + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Ok(Self { vertices: vertices.into(), arcs, is_random: true, build: Box::new(build) })
    }

    fn fixed(
        vertices: impl Into<f64>,
        arcs: f64,
        build: impl Fn() -> Graph + Send + Sync + 'static,
    ) -> Result<Self, Error> {
        Ok(Self { is_random: false, ..Self::random(vertices, arcs, move |_| build())? })
    }
}

fn product(a: u32, b: u32) -> f64 {
    f64::from(a) * f64::from(b)
}

/// The pair `low < high` with this number, counting by `high` first.
fn unordered_pair(number: u64) -> (u32, u32) {
    let high = (8 * number + 1).isqrt().div_ceil(2);
    ((number - high * (high - 1) / 2) as u32, high as u32)
}
