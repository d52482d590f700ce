//! The ledger as a table, and in words.

use taustar_model::claim::{Claim, Evaluation, Tested};
use taustar_model::digits::counted;

use super::{Key, Ledger, Tally};
use crate::table::{Cell, Table};
use crate::text::listed;

const COLUMNS: [&str; 11] = [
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
    "tests",
];
const CAPTION: &str = "The claims that were checked. Each tests a theorem's conclusion, a lemma on the way to it, or only \
    our code. A check could fail if its limit lay below the worst that the method could have returned. 'tightest' is \
    value ÷ limit in the case that came closest; above 1 is a violation.";

impl Ledger<'_> {
    /// What the checks of each kind showed.
    pub fn sentences(&self) -> Vec<String> {
        let mut sentences: Vec<String> = (Tested::ALL.iter())
            .filter_map(|&tested| self.sentence(tested))
            .collect();
        sentences.extend(self.undecided.iter().map(|(key, &instances)| {
            format!(
                "{} is undecided on {}: the mean lies above it, but that may be chance. More repeats may settle it.",
                key.name(),
                counted(instances, "instance")
            )
        }));
        if sentences.is_empty() {
            sentences.push("No claim was checked.".into());
        }
        sentences
    }

    fn sentence(&self, tested: Tested) -> Option<String> {
        let of_kind = || {
            self.tallies
                .iter()
                .filter(|(key, _)| key.0.tests() == tested)
        };
        let all = of_kind()
            .map(|(_, tally)| tally.checks)
            .reduce(Evaluation::joined)?;
        let subject = match tested {
            Tested::Theorem => {
                let names: Vec<String> = of_kind().map(|(key, _)| key.name()).collect();
                format!("theorems' conclusions ({})", listed(&names))
            }
            Tested::Lemma => "lemmas".into(),
            Tested::Code => "the rules by which our code stops".into(),
        };
        let checks = format!("Of {} of {subject}", counted(all.checks as usize, "check"));
        let violated = match all.violations() {
            0 => "none".into(),
            count => count.to_string(),
        };
        Some(match all.could_fail {
            Some(0) => format!("{checks}, none could have failed: the limits are too loose here."),
            Some(could_fail) => {
                format!("{checks}, {could_fail} could have failed, and {violated} did.")
            }
            None => format!(
                "{checks}, {violated} failed. These records do not say how many could have."
            ),
        })
    }

    /// For `claims.csv`, which also lists the claims that were never checked.
    pub fn in_full(&self) -> Table {
        let ours =
            (Claim::ALL.iter()).filter(|claim| !matches!(claim, Claim::Girth | Claim::StatedBound));
        let stated = self.tallies.keys().filter(|key| key.1.is_some());
        let mut keys: Vec<Key> = ours.map(|&claim| Key(claim, None)).collect();
        keys.extend(stated.cloned());
        self.table(keys.iter())
    }

    /// The claims that were checked: those that users state, then the other theorems, the lemmas and the code.
    pub fn for_page(&self) -> Table {
        let mut keys: Vec<&Key> = self.tallies.keys().collect();
        keys.sort_by_key(|Key(claim, method)| (method.is_none(), claim.tests()));
        self.table(keys.into_iter()).showing(&[
            "claim",
            "tests",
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

    /// The claims that were violated, and those that a method states of itself.
    pub fn for_terminal(&self) -> Table {
        let matters = |(key, tally): &(&Key, &Tally)| key.1.is_some() || !tally.checks.holds();
        let mut tallies: Vec<_> = self.tallies.iter().filter(matters).collect();
        tallies.sort_by_key(|(_, tally)| tally.checks.holds());
        self.table(tallies.into_iter().map(|(key, _)| key))
            .showing(&["claim", "checked", "could_fail", "violated", "tightest"])
    }

    fn table<'k>(&self, keys: impl Iterator<Item = &'k Key>) -> Table {
        let rows = keys.map(|key| row(key, self.tallies.get(key)));
        Table::new(CAPTION, &COLUMNS, rows.collect())
    }
}

fn row(key: &Key, tally: Option<&Tally>) -> Vec<Cell> {
    let checks = tally.map(|tally| tally.checks);
    let count = |get: fn(Evaluation) -> Option<u64>| match checks.map_or(Some(0), get) {
        Some(count) => Cell::Count(count as usize),
        None => Cell::UnknownCount,
    };
    vec![
        Cell::Text(key.name()),
        count(|checks| Some(checks.checks)),
        count(|checks| Some(checks.violations())),
        Cell::Real(checks.map(|checks| checks.tightness())),
        Cell::Real(checks.map(|checks| checks.value)),
        Cell::Real(checks.map(|checks| checks.limit)),
        Cell::text(tally.map_or("", |tally| &tally.instance)),
        Cell::text(tally.map_or("", |tally| &tally.call)),
        Cell::text(key.0.summary()),
        count(|checks| checks.could_fail),
        Cell::text(key.0.tests()),
    ]
}
