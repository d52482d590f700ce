//! Says where an experiment has measured less than its file seems to ask for.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use taustar_model::digits::quoted;
use taustar_records::{Blueprint, Call, Maker, Plan};

use crate::rows::Row;

pub fn warnings(plan: &Plan, rows: &[Row], columns: &[&str]) -> Vec<String> {
    let mut warnings = Vec::new();
    warnings.extend(idle_seeds(plan, rows));
    warnings.extend(idle_repeats(plan, rows));
    warnings.extend(equal_repeats(rows));
    warnings.extend(missing_columns(plan, rows, columns));
    warnings
}

fn listed(names: BTreeSet<&str>) -> Option<String> {
    (!names.is_empty()).then(|| Vec::from_iter(names).join(", "))
}

fn is_repeated(calls: &[Call], maker: &Maker) -> bool {
    let is_second = |call: &Call| call.repeat() == 2 && call.maker() == Some(maker);
    calls.iter().any(is_second)
}

/// Seeds draw instances. One that no seed changes runs once, and so does a random method on it.
fn idle_seeds(plan: &Plan, rows: &[Row]) -> Option<String> {
    let with_seeds = || plan.groups.iter().filter(|group| group.seeds.len() > 1);
    let random: BTreeSet<&str> = rows
        .iter()
        .filter(|row| row.set().is_some_and(|set| set.is_random == Some(true)))
        .map(|row| row.maker.name())
        .collect();
    let mut drawn_once = BTreeSet::new();
    for group in with_seeds().filter(|group| !group.blueprints.iter().all(has_seed)) {
        let firsts = group.calls.iter().filter(|call| call.repeat() == 1);
        let makers = firsts.filter_map(Call::maker);
        let unrepeated = makers.filter(|maker| !is_repeated(&group.calls, maker));
        drawn_once.extend(
            unrepeated
                .map(Maker::name)
                .filter(|name| random.contains(name)),
        );
    }
    if let Some(names) = listed(drawn_once) {
        return Some(format!(
            "seeds draw instances, so on those that are not random there is only one draw of {names}; set repeats to draw a random method again"
        ));
    }
    let mut blueprints = plan.groups.iter().flat_map(|group| &group.blueprints);
    (with_seeds().next().is_some() && !blueprints.any(has_seed))
        .then(|| "no instance is random, so each has run once, whatever the seeds".into())
}

fn has_seed(blueprint: &Blueprint) -> bool {
    blueprint.needs_seed() || blueprint.seed.is_some()
}

/// A user's method may have a source of randomness that cannot be seen.
fn idle_repeats(plan: &Plan, rows: &[Row]) -> Option<String> {
    let seconds = plan.calls().filter(|call| call.repeat() == 2);
    let mut names: BTreeSet<&str> = seconds.filter_map(Call::maker).map(Maker::name).collect();
    let mut seen_unrandom = BTreeSet::new();
    for row in rows {
        match row.set().and_then(|set| set.is_random) {
            Some(true) => _ = names.remove(row.maker.name()),
            Some(false) => _ = seen_unrandom.insert(row.maker.name()),
            None => {}
        }
    }
    names.retain(|name| seen_unrandom.contains(name));
    Some(format!(
        "no use of the seed was seen in {}, so there is one run on each instance, whatever the repeats; declare whether a method is random to settle that",
        listed(names)?
    ))
}

/// Nobody can see whether a program uses its seed, but its repeats may suggest that it does not.
fn equal_repeats(rows: &[Row]) -> Option<String> {
    let mut first_costs = FxHashMap::default();
    let mut always_equal = BTreeMap::new();
    for row in rows {
        let is_undeclared = row.maker.external().is_some_and(|it| it.random.is_none());
        let Some(cost) = row.cost().filter(|_| is_undeclared) else {
            continue;
        };
        let repeats = (&row.entry.key, row.call.first_repeat().key());
        let first = *first_costs.entry(repeats).or_insert(cost);
        if row.call.repeat() > 1 {
            *always_equal.entry(row.maker.name()).or_insert(true) &= cost == first;
        }
    }
    always_equal.retain(|_, is_equal| *is_equal);
    Some(format!(
        "all repeats of {} cost the same; if a program is not random, random = false in its entry runs it once",
        listed(always_equal.into_keys().collect())?
    ))
}

/// With users' methods, a view may name any column, since they may record it.
fn missing_columns(plan: &Plan, rows: &[Row], columns: &[&str]) -> Vec<String> {
    if rows.is_empty() || !plan.calls().any(Call::is_users) {
        return Vec::new();
    }
    let mut warnings = Vec::new();
    for view in plan
        .presentation
        .figures
        .iter()
        .chain(&plan.presentation.tables)
    {
        let missing: BTreeSet<_> = view
            .columns()
            .filter(|name| !columns.contains(name))
            .collect();
        warnings.extend(missing.into_iter().map(|name| {
            format!(
                "{} names the column {}, which no row has",
                quoted(&view.name),
                quoted(name)
            )
        }));
    }
    warnings
}
