//! The observations that a view selects from `runs`, sorted into facets and series.
//!
//! The repeats of a random method on one instance become one observation here, so no statistic takes them for instances.

use rustc_hash::{FxHashMap, FxHashSet};
use taustar_model::failure::Fallible;
use taustar_model::method::Origin;
use taustar_records::Ending;
use taustar_records::view::View;

use crate::runs::{Runs, Trace};
use crate::statistics::mean;
use crate::titles::title;

/// The columns that tell instances apart.
const IDENTITY: [&str; 3] = ["instance", "instance_hash", "problem"];
/// What is read beside the view's own columns.
const ALWAYS_READ: [&str; 18] = [
    "family",
    "parameters",
    "vertices",
    "solver",
    "fractional",
    "rounding",
    "method",
    "repeat",
    "origin",
    "frac_origin",
    "status",
    "frac_status",
    "exact_status",
    "time_limit",
    "cost",
    "tau_star",
    "optimum",
    "published",
];

/// How a run ended. An infeasible instance counts as skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum State {
    Skipped,
    #[default]
    Solved,
    Failed,
}

/// One method's values on one instance: the arithmetic mean of its repeats. It failed if any of them did.
#[derive(Clone, Debug, Default)]
pub struct Observation {
    pub instance: usize,
    /// The same for instances that differ only in their seed, and for files of one size.
    pub setting: usize,
    /// The point of a line that it belongs to.
    pub point: usize,
    pub state: State,
    pub repeats: usize,
    pub x: Option<f64>,
    /// Infinite for a positive cost against 0. A run that failed has none, unless the view gives it a penalty.
    pub y: Option<f64>,
    pub bound: Option<f64>,
    pub trace: Trace,
}

#[derive(Default)]
pub struct Series {
    /// Its value in each series column; with several y, the y's title comes first.
    pub values: Vec<String>,
    pub label: String,
    pub origin: Option<MethodOrigin>,
    pub observations: Vec<Observation>,
}

/// The method that a series is of, and whose that is.
pub struct MethodOrigin {
    pub method: String,
    pub whose: String,
}

impl Series {
    /// The label, with whose method it is.
    pub fn legend(&self) -> String {
        let Some(MethodOrigin { method, whose }) = &self.origin else {
            return self.label.clone();
        };
        let is_whole_word = |&start: &usize| {
            let before = self.label[..start].chars().next_back();
            let after = self.label[start + method.len()..].chars().next();
            matches!(before, None | Some(' ')) && matches!(after, None | Some(' ' | ',' | ':'))
        };
        let mut starts = self.label.rmatch_indices(method).map(|(start, _)| start);
        let mut legend = self.label.clone();
        if let Some(start) = starts.find(is_whole_word) {
            legend.insert_str(start + method.len(), &format!(" ({whose})"));
        }
        legend
    }

    /// Whether it is of a method that the user wrote.
    pub fn is_users(&self) -> bool {
        let origin = self.origin.as_ref();
        origin.is_some_and(|origin| origin.whose == Origin::User.to_string())
    }
}

pub struct Facet {
    pub values: Vec<String>,
    pub label: String,
    pub series: Vec<Series>,
}

/// What a column describes. Rows share its value unless that is their set.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Instance,
    Proof,
    Relaxation,
    Set,
}

impl Subject {
    fn of(column: &str) -> Self {
        match column {
            "tau" | "tau_star" | "vertices" | "arcs" | "elements" | "roots" | "published"
            | "total_weight" | "searched_ratio" => Self::Instance,
            "optimum" | "gap" => Self::Proof,
            "target_gap" => Self::Relaxation,
            _ if column.starts_with("exact_") => Self::Proof,
            _ if column.starts_with("frac_") => Self::Relaxation,
            _ => Self::Set,
        }
    }

    /// The column that says whether the value was found.
    fn status_column(self) -> Option<&'static str> {
        match self {
            Self::Instance => None,
            Self::Proof => Some("exact_status"),
            Self::Relaxation => Some("frac_status"),
            Self::Set => Some("status"),
        }
    }

    /// The columns that tell its values on one instance apart.
    fn method_columns(self) -> &'static [&'static str] {
        match self {
            Self::Instance | Self::Proof => &[],
            Self::Relaxation => &["solver"],
            Self::Set => &["solver", "method"],
        }
    }
}

/// What a ratio's cost is divided by, where that is known exactly.
fn base_of(column: &str) -> Option<&'static str> {
    match column {
        "ratio" => Some("tau_star"),
        "loss" => Some("optimum"),
        "over_published" => Some("published"),
        _ => None,
    }
}

fn state_of(status: &str) -> State {
    match status.parse::<Ending>() {
        Ok(ending) if ending.is_failure() => State::Failed,
        Ok(Ending::Skipped | Ending::Infeasible) => State::Skipped,
        _ => State::Solved,
    }
}

/// The facets in order of appearance. A series is left out if its runs all finished and none has a value.
pub fn observe(runs: &Runs, view: &View) -> Fallible<Vec<Facet>> {
    let columns: Vec<_> = view.columns().chain(IDENTITY).chain(ALWAYS_READ).collect();
    let runs = runs.select(view.filter.iter(), &columns)?;
    let facet_keys = Keys::read(&runs, &view.facet)?;
    let facet_numbers = group_numbers(&runs, &facet_keys.columns)?;
    let origins = Origins::read(&runs, view)?;
    let mut facets = Vec::<Facet>::new();
    let mut places = FxHashMap::default();
    for y in &view.y {
        let measured = Measured::read(&runs, view, y)?;
        // Beside other y, one that no method changes makes a single series.
        let is_shared = view.y.len() > 1 && measured.subject.method_columns().is_empty();
        let series_keys = Keys::read(&runs, if is_shared { &[] } else { &view.series })?;
        for rows in runs.groups(&[&facet_keys.columns[..], &series_keys.columns].concat())? {
            let observations = measured.observations(&rows);
            let has_nothing = |run: &Observation| run.state == State::Solved && run.y.is_none();
            if observations.iter().all(has_nothing) {
                continue;
            }
            let first = rows[0];
            let place = *places.entry(facet_numbers[first]).or_insert(facets.len());
            if place == facets.len() {
                facets.push(Facet {
                    values: facet_keys.values(first),
                    label: facet_keys.label(first),
                    series: Vec::new(),
                });
            }
            let mut series = Series {
                values: series_keys.values(first),
                label: series_keys.label(first),
                origin: origins.of(first).filter(|_| !is_shared),
                observations,
            };
            series.values.resize(view.series.len(), String::new());
            if view.y.len() > 1 {
                if !series.label.is_empty() {
                    series.label += ": ";
                }
                series.label += title(y);
                series.values.insert(0, title(y).into());
            }
            facets[place].series.push(series);
        }
    }
    if facets.len() > 1 {
        for facet in facets.iter_mut().filter(|facet| facet.label.is_empty()) {
            facet.label = lacking(&view.facet);
        }
    }
    Ok(facets)
}

/// The heading of the rows that have a value in none of these columns.
pub fn lacking(columns: &[String]) -> String {
    format!("no {}", columns.join(" or "))
}

/// For each row, the number of its group by these columns.
fn group_numbers(runs: &Runs, columns: &[&str]) -> Fallible<Vec<usize>> {
    let mut numbers = vec![0; runs.len()];
    for (number, rows) in runs.groups(columns)?.into_iter().enumerate() {
        for row in rows {
            numbers[row] = number;
        }
    }
    Ok(numbers)
}

/// For each row, the number of its instance's setting. A family's parameters make one, and so does a file's size.
fn setting_numbers(runs: &Runs) -> Fallible<Vec<usize>> {
    let families = runs.texts("family")?;
    let by_parameters = group_numbers(runs, &["family", "parameters", "problem"])?;
    let by_size = group_numbers(runs, &["family", "vertices", "problem"])?;
    let number = |row: usize| match families[row] {
        Some(_) => by_parameters[row],
        None => runs.len() + by_size[row],
    };
    Ok((0..runs.len()).map(number).collect())
}

/// What each row says of one y.
struct Measured {
    subject: Subject,
    /// A row without a solver, or an instance without a proof, has nothing to say of one.
    by_row: Vec<Option<Observation>>,
    /// The same for the rows that make one observation.
    observation_numbers: Vec<usize>,
    repeat_numbers: Vec<usize>,
}

impl Measured {
    fn read(runs: &Runs, view: &View, y: &str) -> Fallible<Self> {
        let subject = Subject::of(y);
        let numbers = |column: Option<&str>| runs.numbers(column.unwrap_or_default());
        let texts = |column: Option<&str>| runs.texts(column.unwrap_or_default());
        let point_columns: Vec<&str> = if view.per.is_empty() {
            view.x.iter().map(String::as_str).collect()
        } else {
            view.per.iter().map(String::as_str).collect()
        };
        let instances = group_numbers(runs, &IDENTITY)?;
        let settings = setting_numbers(runs)?;
        let points = group_numbers(runs, &point_columns)?;
        let xs = numbers(view.x.as_deref())?;
        let ys = runs.numbers(y)?;
        let bounds = numbers(view.bound.as_deref())?;
        let costs = runs.numbers("cost")?;
        let bases = numbers(base_of(y))?;
        let time_limits = runs.numbers("time_limit")?;
        let statuses = texts(subject.status_column())?;
        // A loss is unknown where the proof failed, and those are the hard instances.
        let proofs = texts((y == "loss").then_some("exact_status"))?;

        let observe_row = |row: usize| {
            if subject != Subject::Instance && statuses[row].is_none() && ys[row].is_none() {
                return None;
            }
            let states = [&statuses[row], &proofs[row]]
                .map(|status| status.as_deref().map_or(State::Solved, state_of));
            let state = [State::Failed, State::Skipped]
                .into_iter()
                .find(|state| states.contains(state))
                .unwrap_or(State::Solved);
            let is_unbounded = bases[row] == Some(0.0) && costs[row] > Some(0.0);
            let y = match state {
                State::Solved => ys[row].or(is_unbounded.then_some(f64::INFINITY)),
                State::Failed => time_limits[row].and_then(|limit| Some(view.penalty? * limit)),
                State::Skipped => None,
            };
            Some(Observation {
                instance: instances[row],
                setting: settings[row],
                point: points[row],
                state,
                repeats: 1,
                x: xs[row],
                y,
                bound: bounds[row],
                trace: runs.trace(row),
            })
        };

        let mut keys = [&IDENTITY, subject.method_columns()].concat();
        // A view that sets the repeats side by side keeps them apart.
        keys.extend(point_columns.iter().filter(|&&column| column == "repeat"));
        let repeat_columns: &[&str] = match subject {
            Subject::Set => &["repeat"],
            _ => &[],
        };
        Ok(Self {
            subject,
            by_row: (0..runs.len()).map(observe_row).collect(),
            observation_numbers: group_numbers(runs, &keys)?,
            repeat_numbers: group_numbers(runs, repeat_columns)?,
        })
    }

    /// In order of appearance. A value that several of the rows share counts once.
    fn observations(&self, rows: &[usize]) -> Vec<Observation> {
        let mut places = FxHashMap::default();
        let mut seen = FxHashSet::default();
        let mut repeats = Vec::<Vec<&Observation>>::new();
        for &row in rows {
            let Some(run) = &self.by_row[row] else {
                continue;
            };
            let number = self.observation_numbers[row];
            if seen.insert((number, self.repeat_numbers[row])) {
                let place = *places.entry(number).or_insert(repeats.len());
                repeats.resize_with(places.len(), Vec::new);
                repeats[place].push(run);
            }
        }
        repeats.iter().map(|runs| averaged(runs)).collect()
    }
}

/// Theorems bound the expectation, so the mean is arithmetic. It is unknown unless every repeat has a value.
fn averaged(repeats: &[&Observation]) -> Observation {
    let mean_of = |value: fn(&Observation) -> Option<f64>| {
        let values: Option<Vec<f64>> = repeats.iter().map(|run| value(run)).collect();
        mean(&values?)
    };
    let states = repeats.iter().map(|run| run.state);
    Observation {
        state: states.max().expect("an observation has a row"),
        repeats: repeats.len(),
        // A failure is drawn at its x, which the other repeats may still know.
        x: mean_of(|run| run.x).or_else(|| repeats.iter().find_map(|run| run.x)),
        y: mean_of(|run| run.y),
        bound: mean_of(|run| run.bound),
        ..repeats[0].clone()
    }
}

/// Each row's values in the columns of the facets, or of the series.
struct Keys<'a> {
    columns: Vec<&'a str>,
    texts: Vec<Vec<Option<String>>>,
}

impl<'a> Keys<'a> {
    fn read(runs: &Runs, columns: &'a [String]) -> Fallible<Self> {
        let texts = columns.iter().map(|column| runs.texts(column));
        Ok(Self {
            columns: columns.iter().map(String::as_str).collect(),
            texts: texts.collect::<Fallible<_>>()?,
        })
    }

    fn values(&self, row: usize) -> Vec<String> {
        let value = |texts: &Vec<Option<String>>| texts[row].clone().unwrap_or_default();
        self.texts.iter().map(value).collect()
    }

    fn label(&self, row: usize) -> String {
        let values = self.columns.iter().zip(self.values(row));
        let parts: Vec<_> = values
            .filter(|(_, value)| !value.is_empty())
            .map(|(column, value)| described(column, &value))
            .collect();
        parts.join(", ")
    }
}

/// A value that does not explain itself gets its column's name.
pub fn described(column: &str, value: &str) -> String {
    match (column, value) {
        ("improve", "none") => "unimproved".into(),
        ("improve", _) => format!("after {value}"),
        ("problem", "fvs" | "fes") => value.to_uppercase(),
        ("target_gap", _) => format!("gap {value}"),
        ("epsilon", _) => format!("ε={value}"),
        ("instance" | "group", _) => value.into(),
        _ if value.parse::<f64>().is_ok() => format!("{column} = {value}"),
        _ => value.into(),
    }
}

/// Each row's method and whose that is, if the view's series are methods.
struct Origins {
    methods: Vec<Option<String>>,
    whose: Vec<Option<String>>,
}

impl Origins {
    fn read(runs: &Runs, view: &View) -> Fallible<Self> {
        let is_series = |column: &str| view.series.iter().any(|series| series == column);
        let [methods, whose] = if is_series("rounding") || is_series("method") {
            ["rounding", "origin"]
        } else if is_series("solver") || is_series("fractional") {
            ["fractional", "frac_origin"]
        } else {
            ["", ""]
        };
        Ok(Self {
            methods: runs.texts(methods)?,
            whose: runs.texts(whose)?,
        })
    }

    fn of(&self, row: usize) -> Option<MethodOrigin> {
        Some(MethodOrigin {
            method: self.methods[row].clone()?,
            whose: self.whose[row].clone()?,
        })
    }
}
