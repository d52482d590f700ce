//! A row of `runs`: one set, with the records that it rests on.

use std::rc::Rc;

use taustar_model::method::{Improve, Status};
use taustar_model::numeric::{meets_bound, rounded_up};
use taustar_records::{Call, Ending, Entry, Facts, Maker, Measures, Plan, Record, Records, Solver};

/// What all the calls on an instance have shown together.
pub struct Known<'a> {
    pub name: String,
    pub settings: Vec<(String, String)>,
    pub facts: Option<&'a Facts>,
    pub tau_star: Option<f64>,
    pub tau_star_source: Option<String>,
    /// The best checked bounds on τ*.
    pub tau_lower: Option<f64>,
    pub tau_upper: Option<f64>,
    pub exact: Option<&'a Record>,
    pub optimum: Option<f64>,
    pub optimum_source: Option<&'static str>,
    loading: Option<&'a Record>,
}

pub struct Row<'a> {
    pub plan: &'a Plan,
    pub entry: &'a Entry<'a>,
    pub known: Rc<Known<'a>>,
    pub call: &'a Call,
    pub solver: Option<&'a Solver>,
    pub maker: &'a Maker,
    pub improve: Improve,
    pub relaxation: Option<&'a Record>,
    /// The row's own record, unless an earlier call did not finish.
    pub own: Option<&'a Record>,
    /// The record that gives the row its status.
    pub settling: &'a Record,
}

impl<'a> Known<'a> {
    pub fn new(entry: &Entry, records: &'a Records) -> Self {
        let figures = |call: &Call| {
            records
                .get(&entry.key, call)
                .map(|record| &record.outcome.figures)
        };
        let relaxations = || {
            entry
                .calls
                .iter()
                .filter(|call| matches!(call, Call::Relax(_)))
                .filter_map(|call| figures(call))
        };
        // An LP's value is the closest, so it comes first.
        let mut solved: Vec<_> = entry
            .calls
            .iter()
            .filter_map(|call| match call {
                Call::Relax(solver) => Some((solver.method.name(), figures(call)?.tau_star?)),
                _ => None,
            })
            .collect();
        solved.sort_by_key(|&(name, _)| {
            ["lp", "lp-compact"]
                .iter()
                .position(|&lp| lp == name)
                .unwrap_or(usize::MAX)
        });
        let exact = entry
            .calls
            .contains(&&Call::Exact)
            .then(|| records.get(&entry.key, &Call::Exact))
            .flatten();
        let proved = exact
            .filter(|record| record.outcome.ending == Ending::Finished)
            .and_then(|record| record.outcome.figures.cost);
        let loading = records.get(&entry.key, &Call::Load);
        let facts = loading.and_then(|record| record.outcome.figures.facts.as_deref());
        let by_formula = facts.and_then(|facts| facts.known_optimum);
        Self {
            name: entry.blueprint.name(),
            settings: entry.blueprint.settings(),
            facts,
            tau_star: solved.first().map(|&(_, value)| value),
            tau_star_source: solved.first().map(|&(name, _)| name.into()),
            tau_lower: relaxations()
                .filter_map(|figures| figures.lower)
                .reduce(f64::max),
            tau_upper: relaxations()
                .filter_map(|figures| figures.upper)
                .reduce(f64::min),
            optimum: proved.or(by_formula),
            optimum_source: proved.map(|_| "exact").or(by_formula.map(|_| "family")),
            loading,
            exact,
        }
    }

    /// τ*, or else its best lower bound, so that a ratio against it never flatters.
    pub fn tau(&self) -> Option<f64> {
        self.tau_star.or(self.tau_lower)
    }

    /// The best lower bound on the integer optimum.
    fn integer_lower(&self) -> Option<f64> {
        let whole = self.facts.is_some_and(|facts| facts.integer_weights);
        let rounded = self
            .tau_lower
            .map(|lower| if whole { rounded_up(lower) } else { lower });
        // `optimal` is only said of what a call has proved.
        self.optimum
            .filter(|_| self.optimum_source == Some("exact"))
            .or(rounded)
    }
}

/// An entry's rows, but not those that have no record yet.
pub fn of<'a>(
    plan: &'a Plan,
    entry: &'a Entry<'a>,
    records: &'a Records,
) -> impl Iterator<Item = Row<'a>> {
    let known = Rc::new(Known::new(entry, records));
    entry.rows().filter_map(move |call| {
        let Call::Set {
            solver,
            maker,
            improve,
        } = call
        else {
            return None;
        };
        let settling = records.settling(&entry.key, call)?;
        let relaxation = solver
            .clone()
            .and_then(|solver| records.get(&entry.key, &Call::Relax(solver)));
        let own = Some(settling).filter(|record| record.call == call.key());
        Some(Row {
            plan,
            entry,
            known: known.clone(),
            call,
            solver: solver.as_ref(),
            maker,
            improve: *improve,
            relaxation,
            own,
            settling,
        })
    })
}

impl Row<'_> {
    pub fn fractional(&self) -> Option<&Measures> {
        self.relaxation.map(|record| &record.outcome.figures)
    }

    pub fn set(&self) -> Option<&Measures> {
        self.own.map(|record| &record.outcome.figures)
    }

    pub fn cost(&self) -> Option<f64> {
        self.set()?.cost
    }

    pub fn status(&self) -> &'static str {
        let optimal = self
            .cost()
            .zip(self.known.integer_lower())
            .is_some_and(|(cost, lower)| meets_bound(cost, lower));
        match self.settling.outcome.ending {
            Ending::Finished if optimal => Status::Optimal.name(),
            ending => ending.name(),
        }
    }

    /// Why the row did not finish, and any doubt about how its file was read.
    pub fn message(&self) -> Option<String> {
        let reading = self
            .known
            .loading
            .filter(|loading| !std::ptr::eq(*loading, self.settling));
        let messages: Vec<_> = [Some(self.settling), reading]
            .into_iter()
            .flatten()
            .filter_map(|record| record.outcome.message.as_deref())
            .collect();
        (!messages.is_empty()).then(|| messages.join("; "))
    }

    /// The records of the calls that were made for this row.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.relaxation.into_iter().chain(self.own)
    }
}

/// A call's own time; for one that was killed, the time until then.
pub fn seconds_of(record: &Record) -> Option<f64> {
    record
        .outcome
        .total_seconds()
        .or(Some(record.usage.seconds).filter(|_| record.outcome.ending.is_failure()))
}
