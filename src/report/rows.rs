//! A row of `runs`: one set, with the records that it rests on.

use std::rc::Rc;

use crate::harness::{Call, Ending, Entry, Facts, Figures, Maker, Plan, Record, Records, Solver};
use crate::method::{Fractional, Improve, Status};
use crate::numeric::{meets_bound, rounded_up};

/// What all the calls on an instance have shown together.
pub struct Known<'a> {
    pub name: String,
    pub settings: Vec<(String, String)>,
    pub facts: Option<&'a Facts>,
    pub tau_star: Option<f64>,
    /// The best checked bounds on τ*.
    pub tau_lower: Option<f64>,
    pub tau_upper: Option<f64>,
    pub exact: Option<&'a Record>,
    pub optimum: Option<f64>,
}

pub struct Row<'a> {
    pub plan: &'a Plan,
    pub entry: &'a Entry<'a>,
    pub known: Rc<Known<'a>>,
    pub call: &'a Call,
    pub solver: Option<Solver>,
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
        let figures = |call: &Call| records.get(&entry.key, call).map(|record| &record.outcome.figures);
        let relaxations =
            || entry.calls.iter().filter(|call| matches!(call, Call::Relax(_))).filter_map(|call| figures(call));
        let exact_value = |method| Call::Relax(Solver { method, epsilon: None });
        let exact_values = [Fractional::Lp, Fractional::LpCompact]
            .map(exact_value)
            .into_iter()
            .filter(|call| entry.calls.contains(&call));
        let exact = entry.calls.contains(&&Call::Exact).then(|| records.get(&entry.key, &Call::Exact)).flatten();
        Self {
            name: entry.blueprint.name(),
            settings: entry.blueprint.settings(),
            facts: figures(&Call::Load).and_then(|figures| figures.facts.as_deref()),
            tau_star: exact_values.into_iter().find_map(|call| figures(&call)?.tau_star),
            tau_lower: relaxations().filter_map(|figures| figures.lower).reduce(f64::max),
            tau_upper: relaxations().filter_map(|figures| figures.upper).reduce(f64::min),
            optimum: exact
                .filter(|record| record.outcome.ending == Ending::Finished)
                .and_then(|record| record.outcome.figures.cost),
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
        let rounded = self.tau_lower.map(|lower| if whole { rounded_up(lower) } else { lower });
        self.optimum.or(rounded)
    }
}

/// An entry's rows, but not those that have no record yet.
pub fn of<'a>(plan: &'a Plan, entry: &'a Entry<'a>, records: &'a Records) -> impl Iterator<Item = Row<'a>> {
    let known = Rc::new(Known::new(entry, records));
    entry.rows().filter_map(move |call| {
        let Call::Set { solver, maker, improve } = call else { return None };
        let settling = records.settling(&entry.key, call)?;
        let relaxation = solver.and_then(|solver| records.get(&entry.key, &Call::Relax(solver)));
        let own = Some(settling).filter(|record| record.call == call.key());
        Some(Row {
            plan,
            entry,
            known: known.clone(),
            call,
            solver: *solver,
            maker,
            improve: *improve,
            relaxation,
            own,
            settling,
        })
    })
}

impl Row<'_> {
    pub fn fractional(&self) -> Option<&Figures> {
        self.relaxation.map(|record| &record.outcome.figures)
    }

    pub fn set(&self) -> Option<&Figures> {
        self.own.map(|record| &record.outcome.figures)
    }

    pub fn cost(&self) -> Option<f64> {
        self.set()?.cost
    }

    pub fn status(&self) -> &'static str {
        let optimal = self.cost().zip(self.known.integer_lower()).is_some_and(|(cost, lower)| meets_bound(cost, lower));
        match self.settling.outcome.ending {
            Ending::Finished if optimal => Status::Optimal.name(),
            ending => ending.name(),
        }
    }

    /// The records of the calls that were made for this row.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.relaxation.into_iter().chain(self.own)
    }
}

/// A call's own time; for one that was killed, the time until then.
pub fn seconds_of(record: &Record) -> Option<f64> {
    record.outcome.total_seconds().or(Some(record.usage.seconds).filter(|_| record.outcome.ending.is_failure()))
}
