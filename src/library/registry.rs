//! Names for methods and families.

use std::sync::Arc;

use taustar_generators::{Family, Generator, families};
use taustar_model::error::{Error, Result};
use taustar_solvers::method::{BaselineMethod, FractionalMethod, RoundingMethod};
use taustar_solvers::registry::{Methods, NO_ROUNDING};

/// The methods and families that commands and experiments can name. The default has the built-in ones.
///
/// A name must be new, and of lower-case letters, digits and hyphens; otherwise the command or the experiment refuses
/// to start.
#[derive(Clone)]
pub struct Registry {
    pub(crate) methods: Methods,
    pub(crate) families: Vec<&'static Family>,
}

impl Default for Registry {
    fn default() -> Self {
        Self {
            methods: Methods::default(),
            families: families().iter().collect(),
        }
    }
}

impl Registry {
    /// Adds a rounding. It does not join `best`.
    pub fn rounding(mut self, method: impl RoundingMethod) -> Self {
        self.methods.roundings.push(Arc::new(method));
        self
    }

    /// Adds a solver of the relaxation.
    pub fn fractional(mut self, method: impl FractionalMethod) -> Self {
        self.methods.solvers.push(Arc::new(method));
        self
    }

    /// Adds a baseline.
    pub fn baseline(mut self, method: impl BaselineMethod) -> Self {
        self.methods.baselines.push(Arc::new(method));
        self
    }

    /// Adds a family of graphs.
    pub fn family(mut self, generator: impl Generator) -> Self {
        self.families.push(Family::new(generator));
        self
    }

    /// The rounding of this name, for [`Options::rounding_method`](crate::Options); nothing for `none`.
    pub fn find_rounding(&self, name: &str) -> Result<Option<Arc<dyn RoundingMethod>>> {
        self.confirm_names()?;
        self.methods.rounding(name)
    }

    /// The solver of this name, for [`Options::fractional_method`](crate::Options).
    pub fn find_fractional(&self, name: &str) -> Result<Arc<dyn FractionalMethod>> {
        self.confirm_names()?;
        self.methods.solver(name)
    }

    pub(crate) fn confirm_names(&self) -> Result<()> {
        let methods: Vec<_> = self
            .methods
            .all()
            .map(|method| method.name())
            .chain([NO_ROUNDING])
            .collect();
        for names in [
            methods,
            self.families.iter().map(|family| family.name()).collect(),
        ] {
            for (at, name) in names.iter().enumerate() {
                let is_plain = name
                    .bytes()
                    .all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit() || byte == b'-');
                if name.is_empty() || !is_plain || names[..at].contains(name) {
                    return Err(Error::Invalid(format!(
                        "the name '{name}' in the registry is taken, or is not of lower-case letters, digits and hyphens"
                    )));
                }
            }
        }
        Ok(())
    }
}

impl std::fmt::Debug for Registry {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let families = self.families.iter().map(|family| family.name());
        out.debug_list()
            .entries(
                self.methods
                    .all()
                    .map(|method| method.name())
                    .chain(families),
            )
            .finish()
    }
}
