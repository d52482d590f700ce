//! The claims ledger: how often each claim was checked, could have failed and did, and where it came closest.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use taustar_model::claim::{Claim, Evaluation};
use taustar_model::digits::counted;
use taustar_model::numeric::at_most;
use taustar_records::{Call, Entry, Record, Records};

use crate::rows::Known;
use crate::table::{Cell, Table};

/// At most this many violations are described, and their instances saved.
const SAVED_VIOLATIONS: usize = 100;

/// All checks of a claim, with the instance and the call of the tightest.
struct Tally {
    checks: Evaluation,
    instance: String,
    call: String,
}

pub struct Violation<'a> {
    pub entry: &'a Entry<'a>,
    pub description: String,
}

pub struct Ledger<'a> {
    /// By claim, and for a bound that a method states by that method too.
    tallies: BTreeMap<(Claim, Option<String>), Option<Tally>>,
    pub violations: Vec<Violation<'a>>,
}

impl<'a> Ledger<'a> {
    pub fn new(entries: &'a [Entry<'a>], records: &Records) -> Self {
        let listed = Claim::ALL
            .iter()
            .filter(|claim| !matches!(claim, Claim::Girth | Claim::StatedBound));
        let mut ledger = Self {
            tallies: listed.map(|&claim| ((claim, None), None)).collect(),
            violations: Vec::new(),
        };
        let (mut seen_records, mut seen_work) = (FxHashSet::default(), FxHashSet::default());
        for entry in entries {
            let known = Known::new(entry, records);
            for (call, record) in entry
                .calls
                .iter()
                .filter_map(|call| Some((*call, records.get(&entry.key, call)?)))
            {
                let measures = &record.outcome.figures;
                let evaluations: Vec<_> = measures
                    .claims
                    .iter()
                    .copied()
                    .chain(weight_claim(call, record, &known))
                    .collect();
                if evaluations.is_empty() || !seen_records.insert(std::ptr::from_ref(record)) {
                    continue;
                }
                let is_first = seen_work.insert((&entry.key, work_of(call)));
                for evaluation in evaluations {
                    if is_first && is_own_fact(call, evaluation.claim)
                        || !evaluation.holds() && !ledger.has_violation(entry, call, evaluation)
                    {
                        ledger.enter(entry, &known.name, call, evaluation);
                    }
                }
            }
        }
        ledger
    }

    fn has_violation(&self, entry: &Entry, call: &Call, evaluation: Evaluation) -> bool {
        let description = describe(&entry.blueprint.name(), call, evaluation);
        self.violations
            .iter()
            .any(|violation| violation.description == description)
    }

    fn enter(&mut self, entry: &'a Entry<'a>, instance: &str, call: &Call, evaluation: Evaluation) {
        let key = match (evaluation.claim, call) {
            (Claim::Girth, _) => (Claim::RoundedFeasible, None),
            (Claim::StatedBound, Call::Set { maker, .. }) => {
                (Claim::StatedBound, Some(maker.name().to_string()))
            }
            (claim, _) => (claim, None),
        };
        let slot = self.tallies.entry(key).or_default();
        let checks = slot
            .as_ref()
            .map_or(evaluation, |tally| tally.checks.joined(evaluation));
        match slot {
            Some(tally)
                if (tally.checks.value, tally.checks.limit) == (checks.value, checks.limit) =>
            {
                tally.checks = checks
            }
            _ => {
                *slot = Some(Tally {
                    checks,
                    instance: instance.into(),
                    call: call.key(),
                })
            }
        }
        if !evaluation.holds() && self.violations.len() < SAVED_VIOLATIONS {
            self.violations.push(Violation {
                entry,
                description: describe(instance, call, evaluation),
            });
        }
    }

    pub fn sentence(&self) -> String {
        let all = self
            .tallies
            .values()
            .flatten()
            .map(|tally| tally.checks)
            .reduce(Evaluation::joined);
        let Some(all) = all else {
            return "No claim was checked.".into();
        };
        let (checks, violated) = (counted(all.checks as usize, "check"), all.violations());
        match all.could_fail {
            Some(could_fail) => {
                format!(
                    "Of {checks} of the claims, {could_fail} could have failed, and {violated} did."
                )
            }
            None => {
                format!(
                    "Of {checks} of the claims, {violated} failed. These records do not say how many could have."
                )
            }
        }
    }

    pub fn table(&self) -> Table {
        let row = |((claim, method), tally): (&(Claim, Option<String>), &Option<Tally>)| {
            let checks = tally.as_ref().map(|tally| tally.checks);
            let count = |count: Option<u64>| {
                count.map_or(Cell::UnknownCount, |count| Cell::Count(count as usize))
            };
            vec![
                Cell::Text(
                    method
                        .as_ref()
                        .map_or(claim.to_string(), |method| format!("{method}-bound")),
                ),
                count(Some(checks.map_or(0, |checks| checks.checks))),
                count(Some(checks.map_or(0, |checks| checks.violations()))),
                Cell::Real(checks.map(|checks| checks.tightness())),
                Cell::Real(checks.map(|checks| checks.value)),
                Cell::Real(checks.map(|checks| checks.limit)),
                Cell::text(tally.as_ref().map_or("", |tally| &tally.instance)),
                Cell::text(tally.as_ref().map_or("", |tally| &tally.call)),
                Cell::text(claim.summary()),
                count(checks.map_or(Some(0), |checks| checks.could_fail)),
            ]
        };
        let columns = [
            "claim",
            "checked",
            "violated",
            "tightest",
            "value",
            "limit",
            "instance",
            "call",
            "statement",
            "could_fail",
        ];
        let caption = "The claims. A check could fail if its limit lay below the worst that the method could have returned. \
                       'tightest' is value ÷ limit in the case that came closest; above 1 is a violation.";
        Table::new(caption, &columns, self.tallies.iter().map(row).collect())
    }

    /// The table as people read it.
    pub fn for_page(&self) -> Table {
        self.table().with_columns(&[
            "claim",
            "checked",
            "could_fail",
            "violated",
            "tightest",
            "value",
            "limit",
            "instance",
            "call",
            "statement",
        ])
    }

    /// The table in a terminal's width.
    pub fn brief(&self) -> Table {
        self.table().with_columns(&[
            "claim",
            "checked",
            "could_fail",
            "violated",
            "tightest",
            "instance",
        ])
    }
}

/// What a call's claims are about. A rounding is the same whatever improves it afterwards.
fn work_of(call: &Call) -> String {
    match call {
        Call::Set {
            solver: Some(solver),
            maker,
            ..
        } => format!("{} from {solver}", maker.name()),
        Call::Set { maker, .. } => maker.name().into(),
        _ => call.key(),
    }
}

/// Schema 1 repeats Proposition 1 as Lemma 2, and the members' claims under `best`.
fn is_own_fact(call: &Call, claim: Claim) -> bool {
    let is_best = matches!(call, Call::Set { maker, .. } if maker.name() == "best");
    claim != Claim::Girth && (!is_best || claim == Claim::Headline)
}

fn describe(
    instance: &str,
    call: &Call,
    Evaluation {
        claim,
        value,
        limit,
        ..
    }: Evaluation,
) -> String {
    format!(
        "the claim {claim} is violated by {} on {instance}: {value} > {limit}",
        work_of(call)
    )
}

/// Theorem 8 (ii) needs τ*. It is confirmed against a lower bound, refuted against an upper bound,
/// and not counted where those leave it open.
fn weight_claim(call: &Call, record: &Record, known: &Known) -> Option<Evaluation> {
    let (weight, factor) = (
        record.outcome.figures.unscaled_weight?,
        1.0 + call.solver()?.epsilon?,
    );
    let (lower, upper) = (factor * known.tau_lower?, factor * known.tau_upper?);
    let limit = if at_most(weight, lower) {
        lower
    } else {
        Some(upper).filter(|&upper| !at_most(weight, upper))?
    };
    let total = known.facts?.total_weight;
    let mut evaluation = Claim::GreedyWeight.evaluate(weight, limit, total.unwrap_or(0.0));
    evaluation.could_fail = total.and(evaluation.could_fail);
    Some(evaluation)
}
