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
        let families = || self.families.iter().copied();
        let found = families().find(|family| family.name() == wanted);
        found.ok_or_else(|| Error::UnknownName {
            what: "family",
            name: name.into(),
            valid: families().map(|family| family.name().into()).collect(),
        })
    }

    fn method(&self, name: &str) -> Option<&dyn Method> {
        self.methods.all().find(|method| method.name() == name)
    }

    /// False only for a method that says that it is not random.
    pub fn may_be_random(&self, maker: &Maker) -> bool {
        let declared = match maker {
            Maker::External(external) => external.random,
            _ if maker.is_none() => Some(false),
            _ => self.method(maker.name()).and_then(Method::is_random),
        };
        declared != Some(false)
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
        let solver = call.solver().filter(|solver| solver.external.is_none());
        let of_solver = solver.map(|solver| &solver.method);
        for method in of_solver
            .into_iter()
            .chain(call.maker().and_then(Maker::method))
        {
            let own_build = || self.method(method.name()).map(build_of);
            if method.build().is_some() && method.build() != own_build() {
                return Err(Error::Invalid(format!(
                    "the method {} is from another program or build; run the experiment's file with the program that has it",
                    method.name()
                )));
            }
        }
        Ok(())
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
