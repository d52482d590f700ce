//! Figures, tables and the HTML report.

use crate::support::Sandbox;

pub const AWKWARD_NAMES: [&str; 2] = ["<script>a_b & 50% #1", "=1+1"];

/// A finished run in `out`, with a figure and a table that name each instance.
pub fn with_awkward_names() -> Sandbox {
    let views = "[[figures]]\nname = 'named'\nkind = 'scatter'\nx = 'tau'\ny = 'ratio'\nseries = 'instance'\n\
                 [[tables]]\nname = 'named'\ny = 'cost'\nseries = 'instance'\n";
    let sandbox = Sandbox::with(
        "e.toml",
        format!("[[instances]]\nfiles = {AWKWARD_NAMES:?}\nproblem = 'fes'\n{views}"),
    );
    sandbox.write(AWKWARD_NAMES[0], "1 2 10\n2 1 30\n");
    sandbox.write(AWKWARD_NAMES[1], "1 2 9\n2 1 30\n");
    sandbox.run("run e.toml --out out").ends_with(0);
    sandbox
}

#[test]
fn names_stay_text() {
    let sandbox = with_awkward_names();
    for file in ["out/report.html", "out/figures/named.svg"] {
        assert!(
            sandbox
                .read(file)
                .contains("&lt;script&gt;a_b &amp; 50% #1")
                && !sandbox.read(file).contains("<script>a_b"),
            "{file}"
        );
    }
    assert!(
        sandbox
            .read("out/tables/named.tex")
            .contains(r"\textless{}script\textgreater{}a\_b \& 50\% \#1")
    );
    assert!(
        sandbox
            .read("out/tables/named.md")
            .contains(r"&lt;script&gt;a\_b &amp; 50% \#1")
    );
    for (file, column) in [
        ("out/runs.csv", "instance"),
        ("out/tables/named.csv", "instance"),
        ("out/figures/named.csv", "series"),
    ] {
        assert_eq!(
            sandbox
                .csv(file)
                .iter()
                .map(|row| &row[column])
                .collect::<Vec<_>>(),
            [AWKWARD_NAMES[0], "'=1+1"]
        );
    }
}

#[test]
fn degenerate_runs_give_a_figure_or_say_why_not() {
    let cases = [
        ("", "family = 'complete'\nn = 4", true),
        ("", "family = 'planted'\nn = [10, 20]\nk = 0", true),
        ("time_limit = 0", "family = 'gnm'\nn = 200", false),
    ];
    for (limit, instances, drawn) in cases {
        let sandbox = Sandbox::with("e.toml", format!("{limit}\n[[instances]]\n{instances}\n"));
        sandbox.run("run e.toml --out out").ends_with(0);
        for figure in ["ratio", "time", "profile", "solved"] {
            assert!(
                ["svg", "pdf", "png"].iter().all(|extension| sandbox
                    .path(&format!("out/figures/{figure}.{extension}"))
                    .exists()
                    == drawn),
                "{instances}: {figure}"
            );
            assert_eq!(
                sandbox
                    .read(&format!("out/figures/{figure}.txt"))
                    .contains("There is no figure: 1 run timed out"),
                !drawn
            );
        }
        assert!(!sandbox.read("out/report.html").contains("NaN"));
    }
}

#[test]
fn report_redraws_and_compares_on_what_all_solved() {
    let solver = r#"["sh", "-c", "read n rest; [ $n -lt 8 ] && seq 1 $n"]"#;
    let experiment = format!(
        "[[instances]]\nfamily = 'complete'\nn = [2, 4, 8]\n[methods]\nfractional = 'lp'\nimprove = 'none'\n[[external]]\nname = 'all'\ncommand = {solver}\n"
    );
    let sandbox = Sandbox::with("e.toml", &experiment);
    sandbox.run("run e.toml --out out").ends_with(1);
    let journal = sandbox.read("out/records/main.jsonl");
    let views = "[[tables]]\nname = 'mine'\nx = 'n'\ny = 'cost'\nseries = 'rounding'\n[[figures]]\nname = 'mine'\nx = 'n'\ny = 'cost'\nfilter = { rounding = 'all', n = { min = 4 } }\n";
    sandbox.write("e.toml", experiment + views);
    sandbox.run("report out").ends_with(1);
    let table = sandbox.csv("out/tables/mine.csv");
    let figures = |row: usize| {
        [
            "solved", "failed", "compared", "geomean", "worst", "exponent",
        ]
        .map(|column| table[row][column].parse::<f64>().unwrap())
    };
    assert!(
        figures(1)
            .iter()
            .zip([2.0, 1.0, 2.0, 8f64.sqrt(), 4.0, 1.0])
            .all(|(a, b)| (a - b).abs() < 1e-12)
            && figures(0)[..3] == [3.0, 0.0, 2.0],
        "{table:?}"
    );
    let points: Vec<_> = sandbox
        .csv("out/figures/mine.csv")
        .iter()
        .map(|row| format!("{} {} {}", row["x"], row["y"], row["status"]))
        .collect();
    assert_eq!(points, ["4.0 4.0 solved", "8.0  failed"]);
    assert_eq!(journal, sandbox.read("out/records/main.jsonl"));
}

#[test]
fn an_acyclic_instance_neither_zeroes_a_mean_nor_hides_a_bad_set() {
    let sandbox = Sandbox::with("ring.txt", "1 2\n2 1\n");
    sandbox.write("path.txt", "1 2\n2 3\n");
    let experiment = "[[instances]]\nfiles = '*.txt'\n[methods]\nrounding = 'seymour'\nbaselines = 'eades'\n\
        [[external]]\nname = 'first'\ncommand = ['echo', '1']\n[[tables]]\nname = 'cost'\ny = 'cost'\nseries = 'rounding'\n";
    sandbox.write("e.toml", experiment);
    sandbox.run("run e.toml --out out").ends_with(0);
    let (costs, ratios) = (
        sandbox.csv("out/tables/cost.csv"),
        sandbox.csv("out/tables/summary.csv"),
    );
    let seymour = costs
        .iter()
        .find(|row| row["rounding"] == "seymour")
        .unwrap();
    assert_eq!([&seymour["geomean"], &seymour["zero"]], ["1.0", "1"]);
    let first = ratios.iter().find(|row| row["method"] == "first").unwrap();
    assert_eq!([&first["compared"], &first["unbounded"]], ["2", "1"]);
    for row in costs.iter().chain(&ratios) {
        assert_eq!(
            ["solved", "failed", "skipped"]
                .map(|state| row[state].parse::<u32>().unwrap())
                .iter()
                .sum::<u32>(),
            2,
            "{row:?}"
        );
    }
}
