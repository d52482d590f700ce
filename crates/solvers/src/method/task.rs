//! What every method has and gets.

use std::panic::RefUnwindSafe;
use std::str::FromStr;
use std::sync::Arc;

use taustar_model::deadline::Deadline;
use taustar_model::error::Error;
use taustar_model::instance::{Instance, Kind, Scope};
use taustar_model::method::Origin;

use super::rounded::Rounded;
use super::watch::Watch;
use crate::network::Network;

/// The name of a rounding, a fractional solver or a baseline.
pub trait Method: Send + Sync + RefUnwindSafe + 'static {
    /// Its name in commands and experiment files: lower-case letters, digits and hyphens.
    fn name(&self) -> &'static str;

    /// What it does, in a line.
    fn summary(&self) -> &'static str {
        ""
    }

    /// Whether its answer depends on chance, so that an experiment with `repeats` runs it more than once.
    ///
    /// By default that is left open, and the method counts as random if it asks for [`Task::seed`]. Say `Some(true)`
    /// if it has another source of randomness.
    fn is_random(&self) -> Option<bool> {
        None
    }

    /// Whether an experiment may give it a parameter of this name, which it reads with [`Task::parameter`].
    fn takes_parameter(&self, _name: &str) -> bool {
        false
    }

    #[doc(hidden)]
    fn origin(&self) -> Origin {
        Origin::User
    }

    /// Changes whenever the method's code does, if that code is not the program's own.
    #[doc(hidden)]
    fn fingerprint(&self) -> Option<&str> {
        None
    }
}

/// A way to find a set without a cover.
pub trait BaselineMethod: Method {
    /// A solution, which is checked afterwards. [`Error::Unsupported`] skips the instance.
    fn run(&self, task: &Task) -> Result<Vec<u32>, Error>;

    /// What is called in the place of `run`. Implement it too if the baseline states a bound.
    fn run_with_bound(&self, task: &Task) -> Result<Rounded, Error> {
        self.run(task).map(Rounded::new)
    }
}

/// A feasible problem, as a method sees it.
///
/// Vertices and arcs are numbered from 0. The *elements* are the vertices for FVS, and otherwise the arcs.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) network: &'a Network,
    pub(crate) seed: u64,
    pub(crate) deadline: &'a Deadline,
    pub(crate) watch: Option<&'a Arc<Watch>>,
}

pub struct TaskParts<'a> {
    pub instance: &'a Instance,
    pub seed: u64,
    pub deadline: &'a Deadline,
    pub watch: Option<&'a Arc<Watch>>,
}

impl<'a> Task<'a> {
    pub(crate) fn new(
        instance: &'a Instance,
        network: &'a Network,
        seed: u64,
        deadline: &'a Deadline,
    ) -> Self {
        Self {
            instance,
            network,
            seed,
            deadline,
            watch: None,
        }
    }

    /// What is removed, and what that must achieve.
    pub fn problem(&self) -> Kind {
        self.instance.kind
    }

    /// The number of vertices.
    pub fn vertices(&self) -> usize {
        self.instance.vertices
    }

    /// Each arc's tail and head. For `undirected-multicut` they are the ends of an edge.
    pub fn arcs(&self) -> &'a [(u32, u32)] {
        &self.instance.arcs
    }

    /// Each element's weight; infinite where it may not be removed.
    pub fn weights(&self) -> &'a [f64] {
        &self.instance.weights
    }

    /// The special vertices and the special arcs, if only the cycles through them count.
    pub fn special(&self) -> Option<(&'a [u32], &'a [u32])> {
        if let Scope::Through { vertices, arcs } = &self.instance.scope {
            Some((vertices, arcs))
        } else {
            None
        }
    }

    /// The pairs, if the problem has any.
    pub fn pairs(&self) -> &'a [(u32, u32)] {
        if let Scope::Pairs(pairs) = &self.instance.scope {
            pairs
        } else {
            &[]
        }
    }

    /// The seed for any random choice. Each repeat in an experiment has its own.
    pub fn seed(&self) -> u64 {
        if let Some(watch) = self.watch {
            watch.note_chance();
        }
        self.seed
    }

    /// The value that the experiment gives to a parameter, if it gives one. See [`Method::takes_parameter`].
    pub fn parameter<T: FromStr>(&self, name: &str) -> Result<Option<T>, Error> {
        let mut given = self.watch.iter().flat_map(|watch| &watch.parameters);
        let Some(parameter) = given.find(|parameter| parameter.name == name) else {
            return Ok(None);
        };
        let value = &parameter.value;
        let fault = |_| Error::Invalid(format!("the parameter {name} cannot be {value}"));
        value.parse().map(Some).map_err(fault)
    }

    /// Reports a number, such as a count of steps. In an experiment it fills a column of this name.
    pub fn record(&self, name: &str, value: f64) {
        if let Some(watch) = self.watch {
            watch.record(name, value);
        }
    }

    /// For a method in another language, whose task is a copy.
    #[doc(hidden)]
    pub fn parts(&self) -> TaskParts<'a> {
        TaskParts {
            instance: self.instance,
            seed: self.seed,
            deadline: self.deadline,
            watch: self.watch,
        }
    }

    /// [`Error::OutOfTime`] once the time limit or an interrupt has struck. Call it with `?` in long loops.
    pub fn in_time(&self) -> Result<(), Error> {
        self.deadline.in_time()
    }

    /// The removable elements of some cycle that counts and has no element for which `is_removed` holds; nothing
    /// once those elements are a solution. It takes linear time, on any problem.
    pub fn cycle_left(&self, is_removed: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
        self.network.cycle_left(is_removed)
    }
}
