//! What a family is, for the built-in ones and for yours.

use std::panic::RefUnwindSafe;

use crate::Error;
use crate::parameters::Parameters;
use crate::plan::Plan;

/// A family of graphs. Like the built-in ones, it also takes `weights`, with no work on its part.
///
/// ```
/// use taustar_generators::{Error, Family, Generator, Graph, Parameters, Plan, Recipe};
///
/// struct Cycle;
///
/// impl Generator for Cycle {
///     fn name(&self) -> &'static str { "cycle" }
///     fn parameters(&self) -> &'static [&'static str] { &["n"] }
///     fn plan(&self, given: &mut Parameters) -> Result<Plan, Error> {
///         let n = given.vertices(2)?;
///         Plan::fixed(n, n.into(), move || Graph::new(n, (0..n).map(|u| (u, (u + 1) % n))))
///     }
/// }
///
/// assert_eq!(Recipe::of(Family::new(Cycle), [("n", "5")])?.generate(1).arcs.len(), 5);
/// # Ok::<(), Error>(())
/// ```
pub trait Generator: Send + Sync + RefUnwindSafe + 'static {
    /// Its name in commands and experiment files: lower-case letters, digits and hyphens.
    fn name(&self) -> &'static str;

    /// What it is, in a line.
    fn summary(&self) -> &'static str {
        ""
    }

    /// The names of its own parameters.
    fn parameters(&self) -> &'static [&'static str];

    /// Reads the parameters, and says how to make the graph.
    fn plan(&self, given: &mut Parameters) -> Result<Plan, Error>;
}

/// A kind of graph.
pub struct Family(pub(crate) &'static dyn Generator);

impl Family {
    /// A family of your own. Like the built-in ones, it lives as long as the program.
    pub fn new(generator: impl Generator) -> &'static Self {
        Box::leak(Box::new(Self(Box::leak(Box::new(generator)))))
    }

    /// Its name in commands and experiment files.
    pub fn name(&self) -> &'static str {
        self.0.name()
    }

    /// What it is, in a line.
    pub fn summary(&self) -> &'static str {
        self.0.summary()
    }

    /// The names of its own parameters.
    pub fn parameters(&self) -> &'static [&'static str] {
        self.0.parameters()
    }
}

impl std::fmt::Debug for Family {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_tuple("Family").field(&self.name()).finish()
    }
}
