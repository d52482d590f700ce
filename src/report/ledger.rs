//! The claims ledger: how often each claim of the paper was checked and violated, and where it
//! came closest.

use rustc_hash::FxHashSet;

use super::rows::Known;
use super::table::{Cell, Table};
use crate::claim::{Claim, Evaluation};
use crate::harness::{Call, Entry, Record, Records};
use crate::numeric::at_most;

/// At most this many violations are described, and their instances saved.
const SAVED_VIOLATIONS: usize = 100;

#[derive(Default)]
struct Tally {
    checked: usize,
    violated: usize,
    /// With its instance's name and its call.
    tightest: Option<(Evaluation, String, String)>,
}

pub struct Violation<'a> {
    pub entry: &'a Entry<'a>,
    pub description: String,
}

pub struct Ledger<'a> {
    tallies: Vec<Tally>,
    pub violations: Vec<Violation<'a>>,
}

impl<'a> Ledger<'a> {
    pub fn new(entries: &'a [Entry<'a>], records: &Records) -> Self {
        let mut ledger =
            Self { tallies: Claim::ALL.iter().map(|_| Tally::default()).collect(), violations: Vec::new() };
        let mut seen = FxHashSet::default();
        for entry in entries {
            let known = Known::new(entry, records);
            for (call, record) in entry.calls.iter().filter_map(|call| Some((call, records.get(&entry.key, call)?))) {
                if seen.insert(std::ptr::from_ref(record)) {
                    let evaluations =
                        record.outcome.figures.claims.iter().copied().chain(weight_claim(call, record, &known));
                    evaluations.for_each(|evaluation| ledger.enter(entry, &known.name, &record.call, evaluation));
                }
            }
        }
        ledger
    }

    fn enter(&mut self, entry: &'a Entry<'a>, name: &str, call: &str, evaluation: Evaluation) {
        let tally = &mut self.tallies[evaluation.claim as usize];
        tally.checked += 1;
        if tally.tightest.as_ref().is_none_or(|tightest| evaluation.tightness() > tightest.0.tightness()) {
            tally.tightest = Some((evaluation, name.into(), call.into()));
        }
        if !evaluation.holds() {
            tally.violated += 1;
            let Evaluation { claim, value, limit } = evaluation;
            let description = format!("the claim {claim} is violated by {call} on {name}: {value} > {limit}");
            self.violations
                .extend((self.violations.len() < SAVED_VIOLATIONS).then_some(Violation { entry, description }));
        }
    }

    /// How many evaluations there were, and how many failed.
    pub fn totals(&self) -> (usize, usize) {
        self.tallies
            .iter()
            .fold((0, 0), |(checked, violated), tally| (checked + tally.checked, violated + tally.violated))
    }

    pub fn table(&self) -> Table {
        let row = |(claim, tally): (&Claim, &Tally)| {
            let case = tally.tightest.as_ref();
            let figures = [Evaluation::tightness, |e: &Evaluation| e.value, |e: &Evaluation| e.limit]
                .map(|get| Cell::Real(case.map(|case| get(&case.0))));
            let place = [case.map(|case| &case.1), case.map(|case| &case.2)]
                .map(|text| Cell::Text(text.cloned().unwrap_or_default()));
            let counts = [Cell::text(claim), Cell::Count(tally.checked), Cell::Count(tally.violated)];
            [&counts[..], &figures, &place, &[Cell::text(claim.summary())]].concat()
        };
        let columns = ["claim", "checked", "violated", "tightest", "value", "limit", "instance", "call", "statement"];
        let caption =
            "The paper's claims. 'tightest' is value ÷ limit in the case that came closest; above 1 is a violation.";
        Table::new(caption, &columns, Claim::ALL.iter().zip(&self.tallies).map(row).collect())
    }

    /// The table in a terminal's width.
    pub fn brief(&self) -> Table {
        fn narrowed<T: Clone>(cells: &[T]) -> Vec<T> {
            [0, 1, 2, 3, 6].map(|column| cells[column].clone()).to_vec()
        }
        let full = self.table();
        Table { columns: narrowed(&full.columns), rows: full.rows.iter().map(|row| narrowed(row)).collect(), ..full }
    }
}

/// Theorem 8 (ii) needs τ*. It is confirmed against a lower bound, refuted against an upper bound,
/// and not counted where those leave it open.
fn weight_claim(call: &Call, record: &Record, known: &Known) -> Option<Evaluation> {
    let (weight, factor) = (record.outcome.figures.unscaled_weight?, 1.0 + call.solver()?.epsilon?);
    let (lower, upper) = (factor * known.tau_lower?, factor * known.tau_upper?);
    let limit = if at_most(weight, lower) { lower } else { Some(upper).filter(|&upper| !at_most(weight, upper))? };
    Some(Claim::GreedyWeight.evaluate(weight, limit))
}
