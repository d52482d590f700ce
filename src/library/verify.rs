//! The job `verify`: the checker alone, on a set or a certificate.

use serde::Serialize;
use taustar_check as check;
use taustar_formats::labelled::Labelled;
use taustar_model::evidence::{Hints, PackedCycle};
use taustar_model::method::Status;
use taustar_model::numeric::{at_most, meets_bound};

use super::certificate::{Certificate, PackingEntry};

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
}

/// A verdict, or the reason for a rejection.
pub type Judgement = Result<Verdict, String>;

pub fn verify_set(labelled: &Labelled, set: &[u32]) -> Judgement {
    let cost = check::set(&labelled.instance, set).map_err(|fault| labelled.describe(&fault))?;
    Ok(Verdict {
        status: Some(Status::Feasible),
        cost: Some(cost),
        ..Verdict::default()
    })
}

/// Checks every part, and that each figure is the one that its part proves.
pub fn verify_certificate(labelled: &Labelled, certificate: &Certificate) -> Judgement {
    confirm_same_instance(labelled, certificate)?;
    let instance = &labelled.instance;
    let explain = |fault| labelled.describe(&fault);
    let mut verdict = Verdict::default();
    if let Some(witness) = &certificate.witness {
        let arcs = witness.iter().map(|arc| labelled.arc_named(arc));
        check::witness(instance, &arcs.collect::<Result<Vec<_>, _>>()?).map_err(explain)?;
        verdict.status = Some(Status::Infeasible);
    }
    if let Some(set) = &certificate.set {
        let elements = set.iter().map(|named| labelled.element_named(named));
        verdict.cost = verify_set(labelled, &elements.collect::<Result<Vec<_>, _>>()?)?.cost;
    }
    if let Some(lengths) = certificate.lengths(labelled)? {
        let roots = certificate.root_order.iter();
        let hints = Hints {
            root_order: roots
                .filter_map(|label| labelled.file.labels.find(label))
                .collect(),
            ..Hints::default()
        };
        verdict.upper = Some(check::cover(instance, &lengths, &hints).map_err(explain)?);
    }
    if let Some(packing) = &certificate.packing {
        let cycles: Vec<_> = packing
            .iter()
            .map(|entry| cycle_of(labelled, entry))
            .collect();
        verdict.lower = Some(check::packing(instance, &cycles).map_err(explain)?);
    }
    confirm_figure("cost", certificate.cost, verdict.cost)?;
    confirm_figure("upper", certificate.upper, verdict.upper)?;
    confirm_figure("lower", certificate.lower, verdict.lower)?;

    if let Some(cost) = verdict.cost {
        let bound = verdict.lower.map(|lower| instance.integer_bound(lower));
        let is_optimal = bound.is_some_and(|bound| meets_bound(cost, bound));
        verdict.status = Some(if is_optimal {
            Status::Optimal
        } else {
            Status::Feasible
        });
    }
    if verdict.status.is_none() && verdict.lower.is_none() && verdict.upper.is_none() {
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

fn cycle_of(labelled: &Labelled, entry: &PackingEntry) -> PackedCycle {
    /// Stands for a place that the file lacks, so that the checker rejects the cycle.
    const NO_SUCH_ARC: u32 = u32::MAX;
    let arc_at = |&place: &u32| labelled.arc_at(place).unwrap_or(NO_SUCH_ARC);
    PackedCycle {
        arcs: entry.arcs.iter().map(arc_at).collect(),
        value: entry.value,
    }
}

fn confirm_figure(name: &str, claimed: Option<f64>, proved: Option<f64>) -> Result<(), String> {
    match (claimed, proved) {
        (Some(claimed), None) => Err(format!(
            "nothing in the certificate supports '{name}' = {claimed}"
        )),
        (Some(claimed), Some(proved)) if !at_most(claimed, proved) || !at_most(proved, claimed) => {
            Err(format!(
                "the certificate gives '{name}' as {claimed}, but its evidence gives {proved}"
            ))
        }
        _ => Ok(()),
    }
}
