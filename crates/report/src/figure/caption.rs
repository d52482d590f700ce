//! The sentences after the author's caption: how to read the figure, and what it leaves out.

use taustar_model::digits::counted;
use taustar_records::view::{Aggregate, BoundAxis, Plot, View};

use super::chart::{Chart, Role};
use super::compose::LeftOut;

pub fn how_to_read(chart: &Chart, view: &View) -> Vec<String> {
    let marks = match (chart.plot, view.aggregate.unwrap_or(Aggregate::Mean)) {
        (Plot::Line, Aggregate::Mean) => {
            "Marks are geometric means (medians where a run is 0), and bars span their runs."
        }
        (Plot::Line, Aggregate::Median) => "Marks are medians, and bars span their runs.",
        (Plot::Line, Aggregate::Max) => "Each mark is the largest of its runs.",
        (Plot::Line, Aggregate::Min) => "Each mark is the smallest of its runs.",
        (Plot::Scatter, _) => "Each mark is a run.",
        (Plot::Profile | Plot::Solved, _) => "A run that failed never counts.",
        (Plot::Convergence, _) => {
            "Each line is a run, and each mark a checked pair of bounds. A gap under 1e-9 is drawn there."
        }
    };
    let mut notes = vec![marks.to_string()];
    if chart.has_repeats {
        notes.push("A run of a random method is the arithmetic mean of its repeats.".into());
    }
    if chart.plot.counts_instances() {
        notes.extend(shortfalls(chart));
    }
    if chart.curves().any(|curve| curve.values.fit.is_some()) {
        notes.push(
            "A smooth curve is a growth law that was tested and not rejected; the figure's CSV names it. \
             Where there is none, lines join the marks."
                .into(),
        );
    }
    let bounds = chart.bounds().map(|axis| match (axis, chart.plot) {
        (BoundAxis::Own, _) => {
            "The strip above has the proven bound on the same quantity, on a scale of its own."
        }
        (BoundAxis::Same, Plot::Scatter) => "A dash is the proven bound on a run of its colour.",
        (BoundAxis::Same, _) => {
            "A broad pale line is the proven bound on the series of its colour and mark."
        }
    });
    notes.extend(bounds.map(String::from));
    if chart.curves().any(|curve| curve.role == Role::SearchedSet) {
        notes.push(
            "The searched set is the cheapest that the search found on the same instances: the optimum is no higher.".into(),
        );
    }
    if view
        .columns()
        .any(|column| ["tau", "ratio", "gap"].contains(&column))
    {
        notes.push(
            "Where τ* itself was not found, its best certified lower bound stands for it.".into(),
        );
    }
    notes
}

/// The series that have no value on some of their panel's instances.
fn shortfalls(chart: &Chart) -> Option<String> {
    let mut counts = Vec::new();
    for panel in &chart.panels {
        for curve in &panel.curves {
            let solved: usize = curve.values.points.iter().map(|point| point.runs).sum();
            if solved < panel.instances {
                let mut names = [&curve.key.label.plain, &panel.name]
                    .map(String::as_str)
                    .to_vec();
                names.retain(|name| !name.is_empty());
                let whose = if names.is_empty() { "" } else { " for " };
                counts.push(format!(
                    "{solved} of {}{whose}{}",
                    panel.instances,
                    names.join(", ")
                ));
            }
        }
    }
    (!counts.is_empty()).then(|| {
        format!(
            "Instances that count, where not all do: {}.",
            counts.join("; ")
        )
    })
}

/// `zeros` is the number of marks that a logarithmic axis could not show.
pub fn what_is_missing(chart: &Chart, left_out: &LeftOut, zeros: usize) -> Vec<String> {
    let mut notes = Vec::new();
    if left_out.failed > 0 {
        let crosses = match (chart.has_failures(), &chart.y.time_limit) {
            (false, _) => "",
            (true, Some(_)) => {
                ": a cross at the time limit marks where, and no value is drawn there"
            }
            (true, None) => ": a cross above the panel marks where, and no value is drawn there",
        };
        notes.push(format!(
            "{} timed out or failed{crosses}.",
            counted(left_out.failed, "run")
        ));
    }
    let mut add = |count: usize, noun: &str, reason: &str| {
        if count > 0 {
            notes.push(format!("Left out {reason}: {}.", counted(count, noun)));
        }
    };
    if chart.plot.has_x() {
        add(left_out.without_x, "run", "for want of an x");
    }
    add(
        left_out.unbounded,
        "run",
        "as unbounded, a positive cost against 0",
    );
    add(zeros, "mark", "because a logarithmic axis has no 0");
    if !chart.plot.counts_instances() {
        let points = chart.points();
        let outside = points.filter(|point| !chart.x.admits(point.x) || !chart.y.admits(point.y));
        add(outside.count(), "mark", "as beyond the limits of the axes");
    }
    notes
}
