//! The job `verify`: the checker alone, on a set, a cover, a packing or a certificate.

mod packing;

use serde::Serialize;
use taustar_check as check;
use taustar_formats::labelled::Labelled;
use taustar_model::deadline::Deadline;
use taustar_model::evidence::{Hints, PackedCycle};
use taustar_model::instance::Instance;
use taustar_model::method::Status;
use taustar_model::numeric::{EXACT_INTEGERS, at_most, meets_bound};

pub use self::packing::{PackingBuilder, read_packing};
use super::certificate::Certificate;

/// What the checker has confirmed of an answer. What the answer did not hold is `None`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// What the evidence shows of the set, or that the problem is infeasible.
    pub status: Option<Status>,
    /// The weight of the set.
    pub cost: Option<f64>,
    /// The value of the packing: at most τ*.
    pub lower: Option<f64>,
    /// The weight of the cover: at least τ*.
    pub upper: Option<f64>,
    /// τ* as a fraction, such as `7/3`, confirmed in exact arithmetic.
    pub tau_star_exact: Option<String>,
    /// The optimum as a fraction, if a proof has been confirmed in exact arithmetic.
    pub optimum_exact: Option<String>,
}

/// A verdict, or the reason for a rejection.
pub type Judgement = Result<Verdict, String>;

/// Any of the parts of an answer, in the instance's numbers.
#[derive(Default)]
pub struct Evidence {
    pub set: Option<Vec<u32>>,
    pub cover: Option<Vec<f64>>,
    pub packing: Option<Vec<PackedCycle>>,
}

pub fn verify_set(labelled: &Labelled, set: &[u32]) -> Judgement {
    let evidence = Evidence {
        set: Some(set.into()),
        ..Evidence::default()
    };
    verify_evidence(labelled, &evidence, &Deadline::default())
}

/// Checks each part. A set is optimal if the packing proves that. Past the deadline, the answer is not confirmed.
pub fn verify_evidence(labelled: &Labelled, evidence: &Evidence, deadline: &Deadline) -> Judgement {
    verify_with_hints(labelled, evidence, &Hints::default(), deadline)
}

fn verify_with_hints(
    labelled: &Labelled,
    evidence: &Evidence,
    hints: &Hints,
    deadline: &Deadline,
) -> Judgement {
    let instance = &labelled.instance;
    let explain = |fault| labelled.describe(&fault);
    let mut verdict = Verdict::default();
    if let Some(set) = &evidence.set {
        verdict.cost = Some(check::set(instance, set).map_err(explain)?);
        verdict.status = Some(Status::Feasible);
    }
    if let Some(cover) = &evidence.cover {
        let upper = check::cover_in_time(instance, cover, hints, deadline).map_err(explain)?;
        verdict.upper = Some(upper.ok_or("the check was interrupted")?);
    }
    if let Some(packing) = &evidence.packing {
        let lower = check::packing(instance, packing).map_err(explain)?;
        verdict.lower = Some(lower);
        verdict.record_bound(instance.integer_bound(lower));
    }
    Ok(verdict)
}

impl Verdict {
    /// Takes note of a confirmed lower bound on the integer optimum.
    fn record_bound(&mut self, bound: f64) {
        if self.cost.is_some_and(|cost| meets_bound(cost, bound)) {
            self.status = Some(Status::Optimal);
        }
    }
}

/// Checks every part, and that each figure is the one that its part proves.
pub fn verify_certificate(labelled: &Labelled, certificate: &Certificate) -> Judgement {
    verify_certificate_in_time(labelled, certificate, &Deadline::default())
}

/// The same, but the deadline stops the check of the cover, which is the only long one.
pub fn verify_certificate_in_time(
    labelled: &Labelled,
    certificate: &Certificate,
    deadline: &Deadline,
) -> Judgement {
    confirm_same_instance(labelled, certificate)?;
    let instance = &labelled.instance;
    let explain = |fault| labelled.describe(&fault);
    let set = certificate.set.as_ref().map(|set| {
        set.iter()
            .map(|named| labelled.element_named(named))
            .collect()
    });
    let evidence = Evidence {
        set: set.transpose()?,
        cover: certificate.lengths(labelled)?,
        packing: certificate.cycles(labelled),
    };
    let roots = certificate.root_order.iter();
    let hints = Hints {
        root_order: roots
            .filter_map(|label| labelled.file.labels.find(label))
            .collect(),
        ..Hints::default()
    };
    let mut verdict = verify_with_hints(labelled, &evidence, &hints, deadline)?;
    confirm_figure("cost", certificate.cost, verdict.cost, |claimed, cost| {
        is_same_cost(instance, claimed, cost)
    })?;
    confirm_figure("upper", certificate.upper, verdict.upper, is_close)?;
    confirm_figure("lower", certificate.lower, verdict.lower, is_close)?;

    if let Some(witness) = &certificate.witness {
        let arcs = witness.iter().map(|arc| labelled.arc_named(arc));
        check::witness(instance, &arcs.collect::<Result<Vec<_>, _>>()?).map_err(explain)?;
        verdict.status = Some(Status::Infeasible);
    }
    if let Some(entry) = &certificate.fractions {
        let fractions = entry.resolve(labelled)?;
        check::fractions(instance, &fractions, &hints).map_err(explain)?;
        verdict.record_bound(fractions.integer_bound(instance));
        verdict.tau_star_exact = Some(fractions.tau_star.to_string());
    }
    if let Some(entry) = &certificate.proof {
        let proof = entry.resolve(labelled)?;
        let set = evidence
            .set
            .ok_or("the certificate holds a proof, but no set")?;
        check::proof(instance, &proof, &set).map_err(explain)?;
        verdict.status = Some(Status::Optimal);
        verdict.optimum_exact = Some(proof.bound.to_string());
    }
    if verdict.status.is_none()
        && verdict.lower.or(verdict.upper).is_none()
        && verdict.tau_star_exact.is_none()
    {
        return Err("the certificate holds no set, cover, packing or witness".into());
    }
    Ok(verdict)
}

fn confirm_same_instance(labelled: &Labelled, certificate: &Certificate) -> Result<(), String> {
    let describe = |kind, vertices, arcs| format!("{kind} on {vertices} vertices and {arcs} arcs");
    let file = &labelled.file;
    let given = describe(labelled.instance.kind, file.labels.len(), file.arcs.len());
    let claimed = describe(certificate.problem, certificate.vertices, certificate.arcs);
    if given != claimed {
        return Err(format!("the certificate is for {claimed}, not {given}"));
    }
    Ok(())
}

fn is_close(claimed: f64, proved: f64) -> bool {
    at_most(claimed, proved) && at_most(proved, claimed)
}

/// A whole cost has no rounding error to allow for.
fn is_same_cost(instance: &Instance, claimed: f64, cost: f64) -> bool {
    if instance.has_integer_weights() && cost < EXACT_INTEGERS {
        claimed == cost
    } else {
        is_close(claimed, cost)
    }
}

fn confirm_figure(
    name: &str,
    claimed: Option<f64>,
    proved: Option<f64>,
    agree: impl Fn(f64, f64) -> bool,
) -> Result<(), String> {
    match (claimed, proved) {
        (Some(claimed), None) => Err(format!(
            "nothing in the certificate supports '{name}' = {claimed}"
        )),
        (Some(claimed), Some(proved)) if !agree(claimed, proved) => Err(format!(
            "the certificate gives '{name}' as {claimed}, but its evidence gives {proved}"
        )),
        _ => Ok(()),
    }
}
