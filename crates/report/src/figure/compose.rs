//! From a view and the rows to a chart: which curves there are, with their names and styles.

use std::collections::BTreeSet;

use taustar_model::digits::{counted, quoted, significant};
use taustar_model::failure::Fallible;
use taustar_records::view::{Aggregate, BoundAxis, LegendPlace, NumberOrName, Plot, View};

use super::chart::{Chart, Curve, Dimension, Key, Panel, Role, Rule, Values};
use super::names::Names;
use super::reference::Reference;
use super::style::{Style, Styles};
use super::{convergence, distribution, points, reference};
use crate::observe::{Facet, Series, State, observe};
use crate::runs::Runs;
use crate::titles::{Label, title};

const FONT_SIZE: f64 = 8.0;
const SEARCHED_COLUMN: &str = "searched_ratio";
const SEARCHED_SET: &str = "searched set";
/// A column with one of these in its name is not swept, even where its values happen to be round.
const MEASURED: [&str; 5] = ["tau", "cost", "ratio", "optimum", "seconds"];
/// The columns that name a method, each with the column of the bare names. The first that a series has gives its style.
const METHOD_COLUMNS: [(&str, &str); 4] = [
    ("rounding", "rounding"),
    ("method", "rounding"),
    ("fractional", "fractional"),
    ("solver", "fractional"),
];

/// What a figure has no mark for. The counts are of runs.
#[derive(Default)]
pub struct LeftOut {
    pub failed: usize,
    pub without_x: usize,
    pub unbounded: usize,
    /// The labels of the series in which no run has an x.
    series_without_x: BTreeSet<String>,
}

pub struct Composed {
    pub chart: Chart,
    pub left_out: LeftOut,
    pub warnings: Vec<String>,
}

struct Composer<'a> {
    runs: &'a Runs,
    view: &'a View,
    names: Names<'a>,
    styles: Styles,
    /// Which of a series' values names its method, counted from the last.
    method_from_last: Option<usize>,
}

pub fn compose(runs: &Runs, view: &View) -> Fallible<Composed> {
    let (facets, left_out) = drawable(runs, view)?;
    let mut composer = Composer::new(runs, view)?;
    let mut panels: Vec<Panel> = facets.iter().map(|facet| composer.panel(facet)).collect();
    composer.add_reference_lines(&mut panels)?;
    if view.plot().has_x() && view.y.iter().any(|y| y == "ratio") && view.searched != Some(false) {
        composer.add_searched_set(&mut panels)?;
    }
    let [x, y] = composer.dimensions(left_out.failed > 0)?;
    let mut label = |name| composer.names.label(name, name);
    let has_bound = view.bound.is_some();
    let all_series = facets.iter().flat_map(|facet| &facet.series);
    let has_repeats = all_series
        .flat_map(|series| &series.observations)
        .any(|run| run.repeats > 1);
    let chart = Chart {
        plot: view.plot(),
        title: Label::by_author(view.title.as_deref().unwrap_or_default()),
        x,
        y,
        has_bars: matches!(
            aggregate_of(view),
            Some(Aggregate::Mean | Aggregate::Median)
        ),
        has_repeats,
        bound_axis: view.bound_axis.unwrap_or(BoundAxis::Own),
        bound_label: if has_bound {
            label("bound")
        } else {
            Label::default()
        },
        failure_label: label("timed out or failed"),
        legend: view.legend.unwrap_or(LegendPlace::Above),
        font_size: view.font_size.unwrap_or(FONT_SIZE),
        two_columns: view.width.map_or(panels.len() > 1, |width| width == 2),
        panels,
    };
    let mut warnings = composer.names.warnings();
    warnings.extend(left_out.series_without_x.iter().map(|series| {
        format!(
            "the figure {} leaves out {}, which has no {}",
            quoted(&view.name),
            quoted(series),
            composer.x_title()
        )
    }));
    Ok(Composed {
        chart,
        left_out,
        warnings,
    })
}

/// The runs that failed or have a finite y.
fn drawable(runs: &Runs, view: &View) -> Fallible<(Vec<Facet>, LeftOut)> {
    let mut facets = observe(runs, view)?;
    let mut left_out = LeftOut::default();
    for facet in &mut facets {
        for series in &mut facet.series {
            series.observations.retain(|run| {
                let has_failed = run.state == State::Failed;
                let is_kept = has_failed || run.y.is_some_and(f64::is_finite);
                left_out.failed += usize::from(has_failed);
                left_out.unbounded += usize::from(run.y == Some(f64::INFINITY));
                left_out.without_x += usize::from(is_kept && run.x.is_none());
                is_kept
            });
        }
        facet
            .series
            .retain(|series| !series.observations.is_empty());
    }
    left_out.series_without_x = series_without_x(&facets);
    for facet in &mut facets {
        facet
            .series
            .retain(|series| !left_out.series_without_x.contains(&series.label));
    }
    facets.retain(|facet| !facet.series.is_empty());
    Ok((facets, left_out))
}

/// The labels of those that have an x in no panel, while others have one.
fn series_without_x(facets: &[Facet]) -> BTreeSet<String> {
    let all = || facets.iter().flat_map(|facet| &facet.series);
    let has_x = |series: &&Series| series.observations.iter().any(|run| run.x.is_some());
    let drawn: BTreeSet<&String> = all().filter(has_x).map(|series| &series.label).collect();
    let labels = all().map(|series| &series.label);
    labels
        .filter(|label| !drawn.is_empty() && !drawn.contains(label))
        .cloned()
        .collect()
}

/// How runs become one mark. In a scatter plot they do not.
fn aggregate_of(view: &View) -> Option<Aggregate> {
    (view.plot() == Plot::Line).then(|| view.aggregate.unwrap_or(Aggregate::Mean))
}

impl<'a> Composer<'a> {
    fn new(runs: &'a Runs, view: &'a View) -> Fallible<Self> {
        let named = METHOD_COLUMNS.iter().find_map(|&(column, bare)| {
            Some((
                view.series.iter().rev().position(|own| own == column)?,
                bare,
            ))
        });
        let mut methods = Vec::new();
        if let Some((_, column)) = named {
            for method in runs.texts(column)?.into_iter().flatten() {
                if !methods.contains(&method) {
                    methods.push(method);
                }
            }
        }
        let mut styles = Styles::new(&methods);
        if let Some((place, _)) = named {
            let column = &view.series[view.series.len() - 1 - place];
            styles.set_grid_points_apart(runs.texts(column)?.iter().flatten());
        }
        Ok(Self {
            runs,
            view,
            names: Names::new(view),
            styles,
            method_from_last: named.map(|(place, _)| place),
        })
    }

    fn key(&mut self, name: &str, usual_label: &str, style: Style) -> Key {
        Key {
            label: self.names.label(name, usual_label),
            style: self.names.coloured(name, usual_label, style),
        }
    }

    fn series_key(&mut self, series: &Series) -> Key {
        let method = self
            .method_from_last
            .and_then(|place| series.values.iter().rev().nth(place));
        let style = self.styles.of(&series.label, method.map(String::as_str));
        let style = match self.view.plot() {
            Plot::Scatter => style.without_line().scaled(0.8),
            Plot::Convergence => style.scaled(0.6),
            _ => style,
        };
        self.key(&series.label, &series.legend(), style)
    }

    fn panel(&mut self, facet: &Facet) -> Panel {
        let view = self.view;
        let all = facet.series.iter();
        let values: Vec<(&Series, Values)> = match view.plot() {
            Plot::Line | Plot::Scatter => all.map(|series| (series, self.marks(series))).collect(),
            Plot::Profile => all.zip(distribution::profiles(&facet.series)).collect(),
            Plot::Solved => all
                .map(|series| (series, distribution::solved(series)))
                .collect(),
            Plot::Convergence => {
                let runs =
                    all.flat_map(|series| series.observations.iter().map(move |run| (series, run)));
                runs.map(|(series, run)| (series, convergence::values(run)))
                    .collect()
            }
        };
        let instances = distribution::instances(&facet.series);
        let mut title = self.names.label(&facet.label, &facet.label);
        if view.plot().counts_instances() {
            let count = counted(instances, "instance");
            let suffix = if title.is_empty() {
                count
            } else {
                format!(" ({count})")
            };
            title.push(&Label::text(&suffix));
        }
        let curve = |(series, values): (&Series, Values)| Curve {
            name: series.label.clone(),
            role: Role::Series,
            key: self.series_key(series),
            values,
        };
        Panel {
            name: facet.label.clone(),
            title,
            instances,
            curves: values.into_iter().map(curve).collect(),
        }
    }

    fn marks(&self, series: &Series) -> Values {
        let mut values = points::values(&series.observations, aggregate_of(self.view));
        if self.view.fit {
            values.fit = points::fit(series, self.x_title());
        }
        values
    }

    fn x_title(&self) -> &str {
        title(self.view.x.as_deref().unwrap_or_default())
    }

    /// The same facets as the figure's, with this column in the place of the bound.
    fn facets_with(&self, column: &str) -> Fallible<Vec<Facet>> {
        let mut view = self.view.clone();
        view.bound = Some(column.into());
        Ok(drawable(self.runs, &view)?.0)
    }

    fn add_reference_lines(&mut self, panels: &mut [Panel]) -> Fallible {
        let view = self.view;
        let aggregate = view.aggregate.or(Some(Aggregate::Mean));
        for (place, line) in view.y_lines.iter().enumerate() {
            let NumberOrName::Name(column) = line else {
                continue;
            };
            let key = self.key(
                column,
                &format!("y = {}", title(column)),
                Style::reference(place),
            );
            for (panel, facet) in panels.iter_mut().zip(self.facets_with(column)?) {
                let curves = reference::curves(&facet, aggregate);
                panel.add_references(curves, column, Role::Reference, &key);
            }
        }
        Ok(())
    }

    /// Only to the panels that do not show a search already.
    fn add_searched_set(&mut self, panels: &mut [Panel]) -> Fallible {
        let has_none = self
            .runs
            .numbers(SEARCHED_COLUMN)?
            .iter()
            .all(Option::is_none);
        if has_none || keeps_only_search(self.view) {
            return Ok(());
        }
        let style = match self.view.plot() {
            Plot::Scatter => Style::SEARCHED_SET.without_line(),
            _ => Style::SEARCHED_SET,
        };
        let key = self.key(SEARCHED_SET, SEARCHED_SET, style);
        let is_search = |value: &String| value == "search" || value.ends_with(" + search");
        for (panel, facet) in panels.iter_mut().zip(self.facets_with(SEARCHED_COLUMN)?) {
            let of_series = facet.series.iter().flat_map(|series| &series.values);
            if facet.values.iter().chain(of_series).any(is_search) {
                continue;
            }
            let curves = reference::curves(&facet, aggregate_of(self.view));
            panel.add_references(curves, SEARCHED_SET, Role::SearchedSet, &key);
        }
        Ok(())
    }

    fn dimensions(&mut self, has_failures: bool) -> Fallible<[Dimension; 2]> {
        let view = self.view;
        let measure = Vec::from_iter(view.y.iter().map(|y| title(y))).join(", ");
        let [x_title, y_title] = match view.plot() {
            Plot::Line | Plot::Scatter => [self.x_title().into(), measure],
            Plot::Profile => [
                format!("{measure}, as a multiple of the best"),
                "share of instances".into(),
            ],
            Plot::Solved => [measure, "instances solved".into()],
            Plot::Convergence => [measure, title("frac_gap").into()],
        };
        let [x_keys, y_keys] = view.axes();
        let mut dimensions =
            [(x_keys, x_title), (y_keys, y_title)].map(|(keys, title)| Dimension {
                label: keys
                    .label
                    .map_or_else(|| Label::text(&title), Label::by_author),
                scale: keys.scale,
                limits: [0, 1].map(|end| keys.limits.get(end)?.number()),
                ticks: keys.ticks.to_vec(),
                rules: self.rules(keys.lines),
                time_limit: None,
                is_swept: false,
            });
        let is_measured = |x: &str| MEASURED.iter().any(|word| x.contains(word));
        dimensions[0].is_swept = view.plot().has_x() && !view.x.as_deref().is_some_and(is_measured);
        let is_time = view.y.iter().all(|y| y.ends_with("seconds"));
        let limit = self
            .runs
            .numbers("time_limit")?
            .into_iter()
            .flatten()
            .next();
        if let Some(value) = limit.filter(|_| is_time && view.plot() != Plot::Profile) {
            let label = format!("time limit, {} s", significant(value, 4));
            let key = self.key("time limit", &label, Style::TIME_LIMIT);
            let time = &mut dimensions[usize::from(view.plot().has_x())];
            time.time_limit = (has_failures && time.admits(value)).then_some(Rule { value, key });
        }
        Ok(dimensions)
    }

    /// The lines at a number. The axis tells its value, so it is in the legend only if the author names it.
    fn rules(&mut self, lines: &[NumberOrName]) -> Vec<Rule> {
        let rule = |(place, line): (usize, &NumberOrName)| {
            let value = line.number()?;
            let key = self.key(&value.to_string(), "", Style::reference(place));
            Some(Rule { value, key })
        };
        lines.iter().enumerate().filter_map(rule).collect()
    }
}

fn keeps_only_search(view: &View) -> bool {
    let admits = |improve| {
        view.filter
            .get("improve")
            .is_none_or(|wanted| wanted.admits(Some(improve)))
    };
    !admits("none") && !admits("prune")
}

impl Panel {
    /// One that is not for the whole panel takes the colour and the name of its series.
    fn add_references(&mut self, curves: Vec<Reference>, name: &str, role: Role, key: &Key) {
        for Reference { series, values } in curves {
            let mut curve = Curve {
                name: name.into(),
                role,
                key: key.clone(),
                values,
            };
            if let Some(series) = series {
                let series = &self.curves[series];
                curve.name += &format!(", {}", series.name);
                curve.key.label.push(&Label::text(", "));
                curve.key.label.push(&series.key.label);
                curve.key.style.colour = series.key.style.colour;
                if let (Some(mark), Some(own)) = (&mut curve.key.style.mark, series.key.style.mark)
                {
                    mark.shape = own.shape;
                }
            }
            self.curves.push(curve);
        }
    }
}
