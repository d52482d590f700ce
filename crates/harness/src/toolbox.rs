//! The methods and families that this program has.

use std::sync::OnceLock;

use taustar_generators::{Family, families};
use taustar_model::error::{Error, Result};
use taustar_model::method::Origin;
use taustar_records::{Call, Maker, MethodName, Provenance, digest};
use taustar_solvers::highs_version;
use taustar_solvers::method::Method;
use taustar_solvers::registry::Methods;

use crate::system::{host_name, own_program, processor_name};

pub struct Toolbox {
    pub methods: Methods,
    pub families: Vec<&'static Family>,
    /// Of taustar, if it is known.
    pub commit: Option<&'static str>,
}

impl Toolbox {
    pub fn family(&self, name: &str) -> Result<&'static Family> {
        let wanted = name.trim().to_lowercase().replace('_', "-");
        self.families
            .iter()
            .copied()
            .find(|family| family.name() == wanted)
            .ok_or_else(|| {
                let valid = self
                    .families
                    .iter()
                    .map(|family| family.name().into())
                    .collect();
                Error::UnknownName {
                    what: "family",
                    name: name.into(),
                    valid,
                }
            })
    }

    pub(crate) fn name_of(&self, method: &dyn Method) -> MethodName {
        MethodName::new(
            method.name(),
            (method.origin() == Origin::User).then(|| build_of(method)),
        )
    }

    pub(crate) fn build_of_family(&self, family: &Family) -> Option<String> {
        families()
            .iter()
            .all(|built_in| built_in.name() != family.name())
            .then(|| build().into())
    }

    /// Refuses a stored call on a user's method that this program lacks, or has in another build.
    pub fn confirm_callable(&self, call: &Call) -> Result<()> {
        let maker = match call {
            Call::Set {
                maker: Maker::Rounding(method) | Maker::Baseline(method),
                ..
            } => Some(method),
            _ => None,
        };
        let mut methods = call
            .solver()
            .map(|solver| &solver.method)
            .into_iter()
            .chain(maker);
        let own_build = |name: &str| {
            self.methods
                .all()
                .find(|method| method.name() == name)
                .map(build_of)
        };
        match methods.find(|method| {
            method
                .build()
                .is_some_and(|planned| Some(planned) != own_build(method.name()))
        }) {
            None => Ok(()),
            Some(method) => Err(Error::Invalid(format!(
                "the method {} is from another program or build; run the experiment's file with the program that has it",
                method.name()
            ))),
        }
    }

    pub fn provenance(&self) -> Provenance {
        let platform = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
        let parts = [host_name(), processor_name(), Some(platform)];
        Provenance {
            version: env!("CARGO_PKG_VERSION").into(),
            commit: self.commit.map(String::from),
            highs: highs_version(),
            machine: parts.into_iter().flatten().collect::<Vec<_>>().join(", "),
        }
    }
}

fn build_of(method: &dyn Method) -> &str {
    method.fingerprint().unwrap_or_else(|| build())
}

/// Changes whenever the program does.
fn build() -> &'static str {
    static BUILD: OnceLock<String> = OnceLock::new();
    BUILD.get_or_init(|| {
        digest(own_program().and_then(std::fs::read).unwrap_or_default())[..8].into()
    })
}
