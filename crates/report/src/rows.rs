//! A row of `runs`: one set, with the records that it rests on.
//!
//! Up to three calls stand behind a row: loading the instance, solving the relaxation, and making the set. A [`Row`]
//! holds their records. What several calls on the instance show together, such as τ*, is in its [`Known`].

use std::rc::Rc;

use taustar_model::method::{Improve, Status};
use taustar_model::numeric::{meets_bound, ratio, rounded_up};
use taustar_records::{Call, Ending, Entry, Facts, Maker, Measures, Plan, Record, Records, Solver};

/// What all the calls on an instance have shown together.
pub struct Known<'a> {
    pub name: String,
    /// Nothing if the instance could not be loaded.
    pub facts: Option<&'a Facts>,
    /// The weight of a cover whose solver's bounds met, and that solver.
    pub tau_star: Option<f64>,
    pub tau_star_source: Option<String>,
    /// The best checked bounds on τ*.
    pub tau_lower: Option<f64>,
    pub tau_upper: Option<f64>,
    /// The call that was to prove the optimum, finished or not.
    pub exact: Option<&'a Record>,
    /// Proved by that call (`exact`), or from a formula (`family`).
    pub optimum: Option<f64>,
    pub optimum_source: Option<&'static str>,
    /// The cost of the cheapest set that `search` has found.
    pub searched: Option<f64>,
    loading: Option<&'a Record>,
}

pub struct Row<'a> {
    pub plan: &'a Plan,
    /// The instance, with all calls on it.
    pub entry: &'a Entry<'a>,
    pub known: Rc<Known<'a>>,
    /// The call that makes the set. The next three are its parts.
    pub call: &'a Call,
    /// Whose cover is rounded; nothing for a baseline.
    pub solver: Option<&'a Solver>,
    pub maker: &'a Maker,
    pub improve: Improve,
    /// The solver's record.
    pub relaxation: Option<&'a Record>,
    /// The record of `call`, unless an earlier call did not finish.
    pub set_record: Option<&'a Record>,
    /// That of the first call that did not finish, or else of the last. It gives the row its status.
    pub status_record: &'a Record,
}

impl<'a> Known<'a> {
    pub fn new(entry: &Entry, records: &'a Records) -> Self {
        let mut relaxations: Vec<(&str, &Measures)> = Vec::new();
        let mut searched_costs = Vec::new();
        let mut exact = None;
        for &call in &entry.calls {
            let record = || records.get(&entry.key, call);
            let figures = || Some(&record()?.outcome.figures);
            match call {
                Call::Relax(solver) => relaxations.extend(figures().map(|of| (solver.name(), of))),
                Call::Set {
                    improve: Improve::Search,
                    ..
                } => searched_costs.extend(record().and_then(finished_cost)),
                Call::Exact => exact = record(),
                _ => {}
            }
        }
        let lower_bounds = relaxations.iter().filter_map(|(_, figures)| figures.lower);
        let upper_bounds = relaxations.iter().filter_map(|(_, figures)| figures.upper);
        let values = relaxations
            .iter()
            .filter_map(|&(name, of)| Some((name, of.tau_star?)));
        // An LP's value is the closest, so it comes first.
        let solved = values.min_by_key(|&(name, _)| match name {
            "lp" => 0,
            "lp-compact" => 1,
            _ => 2,
        });

        let loading = records.get(&entry.key, &Call::Load);
        let facts = loading.and_then(|record| record.outcome.figures.facts.as_deref());
        let proved = exact.and_then(finished_cost);
        let by_formula = facts.and_then(|facts| facts.known_optimum);
        Self {
            name: entry.blueprint.name(),
            facts,
            tau_star: solved.map(|(_, value)| value),
            tau_star_source: solved.map(|(name, _)| name.into()),
            tau_lower: lower_bounds.reduce(f64::max),
            tau_upper: upper_bounds.reduce(f64::min),
            optimum: proved.or(by_formula),
            optimum_source: proved.map(|_| "exact").or(by_formula.map(|_| "family")),
            searched: searched_costs.into_iter().reduce(f64::min),
            loading,
            exact,
        }
    }

    /// τ*, to within the solvers' `EXACT_GAP` of 1e-6; or else the best lower bound of any solver on the instance.
    /// So a ratio against it may be too high, but is too low by at most that gap.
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

fn finished_cost(record: &Record) -> Option<f64> {
    let outcome = &record.outcome;
    outcome
        .figures
        .cost
        .filter(|_| outcome.ending == Ending::Finished)
}

/// An entry's rows, but not those that have no record yet, nor the repeats of a method that is not random.
pub fn of<'a>(
    plan: &'a Plan,
    entry: &'a Entry<'a>,
    records: &'a Records,
) -> impl Iterator<Item = Row<'a>> {
    let known = Rc::new(Known::new(entry, records));
    let is_needed = |call: &&Call| !records.is_needless(&entry.key, call);
    entry.rows().filter(is_needed).filter_map(move |call| {
        let Call::Set {
            solver,
            maker,
            improve,
            ..
        } = call
        else {
            return None;
        };
        let status_record = records.settling(&entry.key, call)?;
        let relaxation = solver
            .clone()
            .and_then(|solver| records.get(&entry.key, &Call::Relax(solver)));
        let set_record = Some(status_record).filter(|record| record.call == call.key());
        Some(Row {
            plan,
            entry,
            known: known.clone(),
            call,
            solver: solver.as_ref(),
            maker,
            improve: *improve,
            relaxation,
            set_record,
            status_record,
        })
    })
}

impl Row<'_> {
    /// The numbers of the row's relaxation.
    pub fn fractional(&self) -> Option<&Measures> {
        self.relaxation.map(|record| &record.outcome.figures)
    }

    /// The numbers of the row's set.
    pub fn set(&self) -> Option<&Measures> {
        self.set_record.map(|record| &record.outcome.figures)
    }

    pub fn cost(&self) -> Option<f64> {
        self.set()?.cost
    }

    /// A value's ratio to τ*. See [`Known::tau`].
    pub fn over_tau(&self, value: f64) -> Option<f64> {
        ratio(value, self.known.tau()?)
    }

    pub fn status(&self) -> &'static str {
        let optimal = self
            .cost()
            .zip(self.known.integer_lower())
            .is_some_and(|(cost, lower)| meets_bound(cost, lower));
        match self.status_record.outcome.ending {
            Ending::Finished if optimal => Status::Optimal.name(),
            ending => ending.name(),
        }
    }

    /// Why the row did not finish, and any doubt about how its file was read.
    pub fn message(&self) -> Option<String> {
        let reading = self
            .known
            .loading
            .filter(|loading| !std::ptr::eq(*loading, self.status_record));
        let messages: Vec<_> = [Some(self.status_record), reading]
            .into_iter()
            .flatten()
            .filter_map(|record| record.outcome.message.as_deref())
            .collect();
        (!messages.is_empty()).then(|| messages.join("; "))
    }

    /// The records of the calls that were made for this row.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.relaxation.into_iter().chain(self.set_record)
    }
}

/// A call's own time; for one that was killed, the time until then.
pub fn seconds_of(record: &Record) -> Option<f64> {
    record
        .outcome
        .total_seconds()
        .or(Some(record.usage.seconds).filter(|_| record.outcome.ending.is_failure()))
}
