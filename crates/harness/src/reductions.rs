//! The claim of §2, tested on one instance.

use taustar_check as check;
use taustar_model::claim::{Claim, keep_tightest};
use taustar_model::deadline::Deadline;
use taustar_model::error::{Error, Result};
use taustar_model::instance::{Instance, Kind, reduce};
use taustar_records::{Measures, Outcome};
use taustar_solvers::network::Network;
use taustar_solvers::pipeline::{Request, Stages, solve};
use taustar_solvers::registry::Methods;

/// The claim of §2 is tested on instances of up to this many arcs, and its optimum elements.
const REDUCED_ARCS: usize = 5000;
const REDUCED_OPTIMUM_ELEMENTS: usize = 40;

/// §2: a solution of each reduced instance must map back to a solution of the same cost, and on
/// small instances the optima must agree.
pub fn test_reductions(methods: &Methods, instance: &Instance, optimum: bool) -> Result<Outcome> {
    let (mut figures, never) = (Measures::default(), &Deadline::default());
    let optimum_of = |instance: &Instance| {
        let proof = solve(
            instance,
            &Request {
                exact: true,
                ..Request::default()
            },
            never,
            &|_, _| {},
        )?;
        Ok::<_, Error>(proof.best.map_or(f64::MAX, |best| best.cost))
    };
    let applies = reduce::route(instance, Kind::Fes).is_ok() && instance.arcs.len() <= REDUCED_ARCS;
    let given_optimum = (applies && optimum && instance.removable() <= REDUCED_OPTIMUM_ELEMENTS)
        .then(|| optimum_of(instance))
        .transpose()?;
    let mut compare = |a: f64, b: f64| {
        keep_tightest(
            &mut figures.claims,
            Claim::Reductions.evaluate_if(a.max(b), a.min(b), a > 0.0),
        )
    };
    for target in [Kind::Fvs, Kind::Fes, Kind::Multicut]
        .into_iter()
        .filter(|_| applies)
    {
        let Ok(chain) = reduce::chain(instance, target) else {
            continue;
        };
        let Some(reduced) = chain
            .last()
            .map(|last| &last.instance)
            .filter(|reduced| reduced.arcs.len() <= 10 * REDUCED_ARCS)
        else {
            continue;
        };
        let stages = Stages {
            instance: reduced,
            network: &Network::new(reduced),
            seed: 1,
        };
        let found = stages.baseline(&*methods.baseline("local-ratio")?, never)?;
        compare(
            found.cost,
            check::set(instance, &reduce::map_back(&chain, &found.set)).unwrap_or(f64::MAX),
        );
        if let Some(given) = given_optimum {
            compare(given, optimum_of(reduced)?);
        }
    }
    Ok(Outcome::finished(figures, 0.0))
}
