//! The claim of §2, tested on one instance.

use taustar_check as check;
use taustar_model::claim::{Claim, keep_tightest};
use taustar_model::deadline::Deadline;
use taustar_model::error::Result;
use taustar_model::instance::{Instance, Kind, reduce};
use taustar_records::{Measures, Outcome};
use taustar_solvers::network::Network;
use taustar_solvers::pipeline::{Request, Stages, solve};
use taustar_solvers::registry::Methods;

/// The claim of §2 is tested on instances of up to this many arcs, if their reductions have at most ten times as many.
const REDUCED_ARCS: usize = 5000;
/// The optima are compared on instances of up to this many elements.
const REDUCED_OPTIMUM_ELEMENTS: usize = 40;

/// The cost of a set that is no solution, which violates the claim.
const NO_SOLUTION: f64 = f64::MAX;

/// §2: a solution of each reduced instance must map back to a solution of the same cost, and on
/// small instances the optima must agree.
pub fn test_reductions(methods: &Methods, instance: &Instance, optimum: bool) -> Result<Outcome> {
    let mut figures = Measures::default();
    if reduce::route(instance, Kind::Fes).is_err() || instance.arcs.len() > REDUCED_ARCS {
        return Ok(Outcome::finished(figures, 0.0));
    }
    let mut given_optimum = None;
    if optimum && instance.removable() <= REDUCED_OPTIMUM_ELEMENTS {
        given_optimum = Some(optimum_of(instance)?);
    }
    let mut expect_equal = |a: f64, b: f64| {
        let evaluation = Claim::Reductions.evaluate_if(a.max(b), a.min(b), a > 0.0);
        keep_tightest(&mut figures.claims, evaluation);
    };
    for target in [Kind::Fvs, Kind::Fes, Kind::Multicut] {
        let chain = reduce::chain(instance, target).unwrap_or_default();
        let reduced = match chain.last() {
            Some(last) if last.instance.arcs.len() <= 10 * REDUCED_ARCS => &last.instance,
            _ => continue,
        };
        let stages = Stages {
            instance: reduced,
            network: &Network::new(reduced),
            seed: 1,
        };
        let found = stages.baseline(&*methods.baseline("local-ratio")?, &Deadline::default())?;
        let mapped_back = check::set(instance, &reduce::map_back(&chain, &found.set));
        expect_equal(found.cost, mapped_back.unwrap_or(NO_SOLUTION));
        if let Some(given) = given_optimum {
            expect_equal(given, optimum_of(reduced)?);
        }
    }
    Ok(Outcome::finished(figures, 0.0))
}

fn optimum_of(instance: &Instance) -> Result<f64> {
    let request = Request {
        exact: true,
        ..Request::default()
    };
    let proof = solve(instance, &request, &Deadline::default(), &|_, _| {})?;
    Ok(proof.best.map_or(NO_SOLUTION, |best| best.cost))
}
