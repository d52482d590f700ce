//! An experiment's figures, read back from their files.

use std::collections::BTreeMap;

use crate::support::{Row, Sandbox, close};

/// On these graphs both roundings often cost the same, so their marks coincide.
const EXPERIMENT: &str = "standard_figures = false
seeds = 3
[[instances]]
family = ['gnm', 'complete']
n = [6, 11, 23]
[methods]
fractional = 'lp'
rounding = ['seymour', 'spheres']
improve = ['none', 'search']
";
const RATIOS: &str =
    "x = 'n'\ny = 'ratio'\nseries = 'rounding'\nfilter = { family = 'gnm', improve = 'none' }";
const BLUE: &str = "#0072B2";
const VERMILION: &str = "#D55E00";
const GRID: &str = "#E4E4E4";

type Place = (f64, f64);

/// A run in `out`, with a figure for each name and its keys.
fn with_figures(experiment: &str, figures: &[(&str, &str)]) -> Sandbox {
    let entries = figures
        .iter()
        .map(|(name, keys)| format!("[[figures]]\nname = '{name}'\n{keys}\n"));
    let sandbox = Sandbox::with(
        "e.toml",
        experiment.to_string() + &entries.collect::<String>(),
    );
    sandbox.run("run e.toml --out out").ends_with(0);
    sandbox
}

/// A figure with one panel, as a reader sees it: through its grid and the numbers beside that.
struct Picture {
    /// Each with its colour.
    lines: Vec<(String, Vec<Place>)>,
    texts: Vec<(Place, String)>,
    is_log: [bool; 2],
}

impl Picture {
    fn new(svg: &str, is_log: [bool; 2]) -> Self {
        let attribute = |element: &str, name: &str| {
            let (_, rest) = element.split_once(&format!(" {name}=\"")).unwrap();
            rest.split('"').next().unwrap().to_string()
        };
        let place = |x: &str, y: &str| (x.parse().unwrap(), y.parse().unwrap());
        let mut picture = Self {
            lines: Vec::new(),
            texts: Vec::new(),
            is_log,
        };
        for element in svg.split('<') {
            if element.starts_with("polyline") {
                let points = attribute(element, "points");
                let pairs = points
                    .split_whitespace()
                    .filter_map(|pair| pair.split_once(','));
                picture.lines.push((
                    attribute(element, "stroke"),
                    pairs.map(|(x, y)| place(x, y)).collect(),
                ));
            } else if element.starts_with("text") {
                let at = place(&attribute(element, "x"), &attribute(element, "y"));
                picture
                    .texts
                    .push((at, element.split_once('>').unwrap().1.trim().into()));
            }
        }
        picture
    }

    /// The place and the number of each labelled line of the grid, for x (0) or y (1).
    fn ticks(&self, axis: usize) -> Vec<(f64, f64)> {
        let along = |place: Place| [place.0, place.1][axis];
        let grid = self
            .lines
            .iter()
            .filter(|(colour, ends)| colour == GRID && along(ends[0]) == along(ends[1]));
        let tick = |(_, ends): &(String, Vec<Place>)| {
            let is_beside = |at: Place| {
                [at.1 > ends[1].1, at.0 < ends[0].0][axis] && along(at) == along(ends[0])
            };
            let mut labels = self.texts.iter().filter(|(at, _)| is_beside(*at));
            Some((
                along(ends[0]),
                labels.find_map(|(_, text)| text.parse().ok())?,
            ))
        };
        grid.filter_map(tick).collect()
    }

    /// Where the ticks put a value.
    fn place_of(&self, (x, y): Place) -> Place {
        let on = |axis: usize, value: f64| {
            let scaled = |value: f64| if self.is_log[axis] { value.ln() } else { value };
            let ticks = self.ticks(axis);
            let (first, last) = (ticks[0], ticks[ticks.len() - 1]);
            let share = (scaled(value) - scaled(first.1)) / (scaled(last.1) - scaled(first.1));
            first.0 + share * (last.0 - first.0)
        };
        (on(0, x), on(1, y))
    }

    /// The centre of each closed outline of this colour, but not that in the legend above the grid.
    fn marks(&self, colour: &str) -> Vec<Place> {
        let grid = self.lines.iter().filter(|(own, _)| own == GRID);
        let top = grid
            .map(|(_, ends)| ends[0].1)
            .fold(f64::INFINITY, f64::min);
        let mut centres = Vec::new();
        for (own, points) in &self.lines {
            if own == colour && points.len() >= 5 && points.ends_with(&points[..2]) {
                let corners = &points[2..];
                let sum = corners.iter().fold((0.0, 0.0), |sum, corner| {
                    (sum.0 + corner.0, sum.1 + corner.1)
                });
                centres.push((sum.0 / corners.len() as f64, sum.1 / corners.len() as f64));
            }
        }
        centres.retain(|centre| centre.1 >= top);
        centres
    }

    /// Whether each mark is at one of the values, and each value has a mark within `reach` points.
    fn shows(&self, colour: &str, values: &[Place], reach: f64) -> bool {
        const UNITS_PER_POINT: f64 = 20.0;
        let all_near = |these: &[Place], those: &[Place], reach: f64| {
            let is_near =
                |a: &Place, b: &Place| (a.0 - b.0).hypot(a.1 - b.1) <= reach * UNITS_PER_POINT;
            these.iter().all(|a| those.iter().any(|b| is_near(a, b)))
        };
        let marks = self.marks(colour);
        let places: Vec<Place> = values.iter().map(|&value| self.place_of(value)).collect();
        !marks.is_empty() && all_near(&marks, &places, EXACT) && all_near(&places, &marks, reach)
    }
}

/// In points; the SVG's coordinates are rounded to 0.05.
const EXACT: f64 = 0.15;

/// The ratios on `gnm` of the rows with these values, by n.
fn ratios(rows: &[Row], wanted: &[(&str, &str)]) -> BTreeMap<u32, Vec<f64>> {
    let mut ratios = BTreeMap::<u32, Vec<f64>>::new();
    for row in rows {
        if row["family"] == "gnm" && wanted.iter().all(|(column, value)| row[*column] == *value) {
            ratios
                .entry(row["n"].parse().unwrap())
                .or_default()
                .push(row["ratio"].parse().unwrap());
        }
    }
    ratios
}

fn geometric_mean(values: &[f64]) -> f64 {
    values
        .iter()
        .product::<f64>()
        .powf(1.0 / values.len() as f64)
}

#[test]
fn every_mark_stands_at_its_value() {
    let sandbox = with_figures(
        EXPERIMENT,
        &[
            ("mean", RATIOS),
            (
                "max",
                &format!(
                    "{RATIOS}\naggregate = 'max'\nx_scale = 'log'\ny_scale = 'log'\ny_limits = [0.5, 9]"
                ),
            ),
            (
                "each",
                &format!("{RATIOS}\nkind = 'scatter'\nx_scale = 'log'\nfont_size = 11"),
            ),
        ],
    );
    let rows = sandbox.rows("out");
    let picture = |name: &str, is_log| {
        Picture::new(&sandbox.read(&format!("out/figures/{name}.svg")), is_log)
    };
    for (rounding, colour) in [("seymour", BLUE), ("spheres", VERMILION)] {
        let ratios = ratios(&rows, &[("rounding", rounding), ("improve", "none")]);
        let by = |aggregate: fn(&[f64]) -> f64| {
            Vec::from_iter(ratios.iter().map(|(&n, ys)| (n.into(), aggregate(ys))))
        };
        let means: Vec<Place> = by(geometric_mean);
        let maxima = by(|ys| ys.iter().copied().fold(0.0, f64::max));
        let each: Vec<Place> = ratios
            .iter()
            .flat_map(|(&n, ys)| ys.iter().map(move |&y| (n.into(), y)))
            .collect();
        assert!(picture("mean", [false; 2]).shows(colour, &means, EXACT));
        assert!(picture("max", [true; 2]).shows(colour, &maxima, EXACT));
        // Marks of one series that are within half a point of each other are drawn once.
        assert!(picture("each", [true, false]).shows(colour, &each, 0.7));

        let shifted = Vec::from_iter(means.iter().map(|&(n, y)| (1.01 * n, y)));
        assert!(!picture("mean", [false; 2]).shows(colour, &shifted, EXACT));
        let pgfplots = sandbox.read("out/figures/max.tex");
        for (n, y) in maxima {
            let start = format!("({n},");
            let written = pgfplots.split(&start).skip(1);
            let mut ys = written.filter_map(|rest| rest.split(')').next()?.parse::<f64>().ok());
            assert!(ys.any(|written| (written - y).abs() < 1e-7), "{n} {y}");
        }
    }
    let sizes = picture("mean", [false; 2]).ticks(0);
    assert_eq!(
        Vec::from_iter(sizes.iter().map(|tick| tick.1)),
        [6.0, 11.0, 23.0]
    );
}

#[test]
fn a_figure_of_ratios_shows_the_searched_set_of_its_own_instances() {
    let by_family = "x = 'n'\ny = 'ratio'\nseries = 'family'\nfilter = { method = 'seymour' }";
    let sandbox = with_figures(
        EXPERIMENT,
        &[
            ("by-family", by_family),
            ("without", &format!("{by_family}\nsearched = false")),
        ],
    );
    let rows = sandbox.rows("out");
    let [seymour, spheres] = ["seymour", "spheres"]
        .map(|name| ratios(&rows, &[("rounding", name), ("improve", "search")]));
    let drawn = sandbox.csv("out/figures/by-family.csv");
    let searched: Vec<_> = drawn
        .iter()
        .filter(|row| row["series"] == "searched set, gnm")
        .collect();
    assert_eq!(searched.len(), 3);
    for (row, (first, second)) in searched.iter().zip(seymour.values().zip(spheres.values())) {
        let least: Vec<f64> = first.iter().zip(second).map(|(a, b)| a.min(*b)).collect();
        assert!(
            close(row["y"].parse().unwrap(), geometric_mean(&least)),
            "{row:?}"
        );
    }
    assert!(!sandbox.read("out/figures/without.svg").contains("searched"));
}

#[test]
fn the_author_restyles_a_figure_without_running_anything() {
    let sandbox = with_figures(EXPERIMENT, &[("f", RATIOS)]);
    let journal = sandbox.read("out/records/main.jsonl");
    let keys = r##"
        labels = { seymour = 'Layers, $2^k \cdot \tau^*$ & more', vertices = 'all', sphere = 'a slip' }
        colors = { spheres = "#123456" }
        x_limits = ["auto", 20]
        x_ticks = [5, 10, 20]
        y_lines = [1, "vertices"]
        bound = "bound_ratio"
        bound_axis = "same"
        y_scale = "log"
        y_ticks = [1, 10, 100]
        searched = false
        legend = "top-left"
        font_size = 14
    "##;
    sandbox.write("e.toml", sandbox.read("e.toml") + keys);
    sandbox
        .run("report out")
        .ends_with(0)
        .complains(&["nothing called 'sphere'", "too large for a corner"]);
    assert_eq!(journal, sandbox.read("out/records/main.jsonl"));

    let svg = sandbox.read("out/figures/f.svg");
    assert!(
        svg.contains("Layers, 2ᵏ · τ* &amp; more")
            && !svg.contains("seymour")
            && !svg.contains(VERMILION)
    );
    let pgfplots = sandbox.read("out/figures/f.tex");
    assert!(pgfplots.contains(r"\addlegendentry{Layers, $2^k \cdot \tau^*$ \& more}"));
    assert!(pgfplots.contains("xmax=20,") && pgfplots.contains("{HTML}{123456}"));
    assert!(
        sandbox
            .read("out/figures/f.txt")
            .contains("beyond the limits of the axes: 3 marks")
    );

    let rows = sandbox.csv("out/figures/f.csv");
    let number = |row: &Row, column: &str| row[column].parse::<f64>().unwrap();
    let shown = rows
        .iter()
        .filter(|row| row["series"] == "spheres" && number(row, "x") < 20.0);
    let with_bounds =
        shown.flat_map(|row| ["y", "bound"].map(|y| (number(row, "x"), number(row, y))));
    assert!(Picture::new(&svg, [false, true]).shows(
        "#123456",
        &Vec::from_iter(with_bounds),
        EXACT
    ));
    let line: Vec<_> = rows
        .iter()
        .filter(|row| row["series"] == "vertices")
        .collect();
    assert!(line.len() == 3 && line.iter().all(|row| row["x"] == row["y"]));
}

#[test]
fn a_failed_run_stands_on_the_time_limit_and_is_counted() {
    let experiment = "standard_figures = false\ntime_limit = 50\n[[instances]]\nfamily = 'complete'\nn = [2, 4, 8]\n\
        [methods]\nfractional = 'lp'\n\
        [[external]]\nname = 'fails'\ncommand = ['sh', '-c', 'read n rest; [ $n -lt 8 ] && seq 1 $n']\n\
        [[figures]]\nname = 'time'\nx = 'n'\ny = 'seconds'\nfilter = { rounding = 'fails' }\n\
        [[figures]]\nname = 'profile'\nkind = 'profile'\ny = 'cost'\nseries = 'rounding'\n";
    let sandbox = Sandbox::with("e.toml", experiment);
    sandbox.run("run e.toml --out out").ends_with(1);
    let rows = sandbox.csv("out/figures/time.csv");
    let value = |row: &Row| (row["x"].parse().unwrap(), row["y"].parse().unwrap_or(50.0));
    assert_eq!(rows[2]["status"], "failed");
    let picture = Picture::new(&sandbox.read("out/figures/time.svg"), [false; 2]);
    assert!(picture.shows(BLUE, &Vec::from_iter(rows.iter().map(value)), EXACT));
    assert!(
        sandbox
            .read("out/figures/profile.svg")
            .contains("3 instances")
    );
    assert!(
        sandbox
            .read("out/figures/profile.txt")
            .contains("2 of 3 for fails")
    );
}

#[test]
fn a_bad_value_is_refused_with_its_line_and_cause() {
    let cases = [
        (
            "figures",
            "colors = { seymour = 'bleu' }",
            "unknown colour 'bleu'",
        ),
        ("figures", "y_limits = [3, 1]", "y_limits must rise"),
        ("figures", "y_limits = [1]", "two ends"),
        ("figures", "y_limits = [1, inf]", "no axis can show"),
        (
            "figures",
            "x_scale = 'log'\nx_ticks = [0, 1]",
            "not on a logarithmic axis",
        ),
        ("figures", "y_lines = 'epsilom'", "unknown column 'epsilom'"),
        ("figures", "y_lines = 'family'", "holds text"),
        ("figures", "y_lines = [true]", "a finite number, or a name"),
        ("figures", "legend = 'left'", "top-left"),
        ("figures", "font_size = 0", "from 6 to 14"),
        ("figures", "bound_axis = 'same'", "needs a bound"),
        (
            "figures",
            "kind = 'scatter'\naggregate = 'max'",
            "only for line figures",
        ),
        ("figures", "digits = 3", "only for tables"),
        ("tables", "legend = 'none'", "only for figures"),
        ("tables", "digits = 0", "from 1 to 15"),
        ("tables", "shift = -1", "0 or more"),
        ("tables", "penalty = 2", "must be a time"),
    ];
    for (entry, keys, cause) in cases {
        let sandbox = Sandbox::with(
            "e.toml",
            format!("{EXPERIMENT}[[{entry}]]\n{RATIOS}\n{keys}\n"),
        );
        sandbox
            .run("run e.toml --dry-run")
            .refuses(&["e.toml, line 1", cause]);
    }
}
