//! Figures, tables and the HTML report.

use crate::support::{Sandbox, close};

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

/// Complete graphs of 2, 4 and 8 vertices, on which `lp` and `best` find the optimum, n − 1.
/// `all` takes every vertex, `small` does too but never ends on the largest, and `never` never ends.
fn with_slow_solvers(tables: &str) -> Sandbox {
    let solvers = [
        ("all", "seq 1 $n"),
        ("small", "[ $n -lt 8 ] || exec sleep 60; seq 1 $n"),
        ("never", "exec sleep 60"),
    ];
    let mut experiment = "time_limit = 1\nstandard_figures = false\n[[instances]]\nfamily = 'complete'\nn = [2, 4, 8]\n\
        [methods]\nfractional = 'lp'\nimprove = 'none'\n"
        .to_string();
    for (name, script) in solvers {
        experiment += &format!(
            "[[external]]\nname = '{name}'\ncommand = ['sh', '-c', 'read n rest; {script}']\n"
        );
    }
    Sandbox::with("e.toml", experiment + tables)
}

#[test]
fn failures_neither_blank_every_mean_nor_go_unseen() {
    let sandbox = with_slow_solvers(
        "[[tables]]\nname = 'cost'\ny = 'cost'\nseries = 'rounding'\nshift = 7\n\
         [[tables]]\nname = 'time'\ny = 'seconds'\nseries = 'rounding'\npenalty = 10\ncolumns = ['rounding', 'geomean']\n",
    );
    let screen = sandbox.run("run e.toml --out out").ends_with(0).stdout;
    let cell = |table: &str, method: &str, column: &str| {
        let rows = sandbox.csv(&format!("out/tables/{table}.csv"));
        rows.iter().find(|row| row["rounding"] == method).unwrap()[column].clone()
    };
    let mean = |table, method| cell(table, method, "geomean").parse::<f64>().unwrap();
    assert!(close(mean("cost", "all"), (9.0f64 * 11.0).sqrt() - 7.0));
    assert_eq!(cell("cost", "all", "sizes_pooled"), "2");
    assert_eq!(cell("cost", "never", "geomean"), "");
    assert_eq!(mean("time", "never"), 10.0);
    assert_eq!(cell("time", "small", "worst"), "10.0");
    assert_eq!(cell("time", "small", "compared"), "3");
    assert_eq!(cell("time", "small", "failed"), "1");
    let caption = "4 runs timed out or failed. A failed run counts as 10 times the time limit.";
    assert!(sandbox.read("out/tables/time.tex").contains(caption));
    for words in [
        "On 2 instances of 2 sizes",
        "never (user) failed on 3 instances",
    ] {
        assert!(screen.contains(words), "{screen}");
    }
}

const TWO_METHODS: &str = "standard_figures = false\n[[instances]]\nfamily = 'complete'\nn = [4, 8]\n\
    [methods]\nfractional = 'lp'\nrounding = 'seymour'\nimprove = 'none'\n\
    [[external]]\nname = 'all'\ncommand = ['sh', '-c', 'read n rest; seq 1 $n']\n";

#[test]
fn an_author_chooses_the_columns_names_digits_and_bold() {
    let table = r"
        [[tables]]
        name = 'mine'
        y = 'cost'
        series = 'rounding'
        columns = ['rounding', 'worst', 'geomean', 'median']
        labels = { seymour = 'Figure 1', geomean = '$\mu_2$', spheres = 'none' }
        digits = 2
        bold = true
        [[tables]]
        name = 'pairs'
        answer = true
        statistic = 'pairs'
        y = 'cost'
        series = 'rounding'
    ";
    let sandbox = Sandbox::with("e.toml", format!("{TWO_METHODS}{table}"));
    let ran = sandbox.run("run e.toml --out out").ends_with(0);
    let screen = ran
        .complains(&["has no column 'median'", "geomean", "or value 'spheres'"])
        .stdout;
    let html = sandbox.read("out/report.html");
    let forms = [
        (
            &screen,
            "rounding  worst    μ₂\nall         8.0   5.7\nFigure 1   *7.0  *4.6\n",
        ),
        (
            &sandbox.read("out/tables/mine.md"),
            "| Figure 1 | **7.0** | **4.6** |",
        ),
        (
            &sandbox.read("out/tables/mine.tex"),
            "rounding & worst & $\\mu_2$ \\\\\n\\midrule\nall & 8.0 & 5.7 \\\\\nFigure 1 & \\textbf{7.0} & \\textbf{4.6} \\\\",
        ),
        (&html, "data-value=\"7\"><b>7.0</b></td>"),
        (
            &html,
            "cost of all (user) is on average 23% higher, against seymour (paper).",
        ),
    ];
    for (form, part) in forms {
        assert!(form.contains(part), "{part} is not in {form}");
    }
    assert_eq!(sandbox.csv("out/tables/mine.csv")[0]["rounding"], "seymour");

    // No sphere was grown, so only the file for programs lists Theorem 7.
    assert!(screen.contains("theorem-3") && html.contains("theorem-3"));
    assert!(!screen.contains("theorem-7") && !html.contains("theorem-7"));
    let claims = sandbox.csv("out/claims.csv");
    let tests = |claim: &str| &claims.iter().find(|row| row["claim"] == claim).unwrap()["tests"];
    assert_eq!(
        ["theorem-7", "lemma-5", "figure-1-cut"].map(tests),
        ["theorem", "lemma", "code"]
    );
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn wide_and_long_tables_fit_a_two_column_article() {
    let experiment = "standard_figures = false\nseeds = 3\n[[instances]]\nfamily = ['gnm', 'regular']\nn = [12, 30, 80, 300]\n\
        [methods]\nfractional = 'lp'\nrounding = ['seymour', 'spheres', 'seymour-truncated']\nimprove = ['none', 'prune']\n\
        [[tables]]\nname = 'long'\ny = 'ratio'\nseries = 'method'\nfacet = ['family', 'n']\nbold = true\n";
    let sandbox = Sandbox::with("e.toml", experiment);
    sandbox.run("run e.toml --out out").ends_with(0);
    sandbox.write(
        "paper.tex",
        r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}\begin{document}
        \begin{table}\centering\input{out/tables/summary}\caption{In a column.}\end{table}
        \begin{table*}\centering\input{out/tables/pairs}\caption{Across the page.}\end{table*}
        \input{out/tables/long}\par\input{out/tables/growth}\end{document}",
    );
    let script =
        "pdflatex -halt-on-error -interaction=nonstopmode paper.tex >&2 && pdftotext paper.pdf -";
    assert!(
        sandbox
            .shell(script)
            .ends_with(0)
            .stdout
            .contains("seymour-truncated")
    );
    let log = sandbox.read("paper.log");
    assert!(
        !log.contains("Overfull") && !log.contains("too large"),
        "{log}"
    );
    assert!(
        sandbox
            .read("out/tables/long.tex")
            .matches(r"\toprule")
            .count()
            > 1
    );
}

/// On a complete graph of 4 vertices the optimum is 3. Each solver takes 3 or 4 vertices as its seed falls, so its mean
/// is 3.5. `honest` says so, `boastful` claims 3.01, and `flaky` crashes where the others take 4.
#[test]
fn repeats_are_one_instance_and_a_bound_on_their_mean_is_judged_over_them() {
    let mut experiment =
        "repeats = 24\nstandard_figures = false\n[[instances]]\nfamily = 'complete'\nn = 4\n\
        [methods]\nfractional = 'lp'\nrounding = 'none'\nexact = true\n\
        [[tables]]\nname = 'cost'\ny = 'cost'\nseries = 'rounding'\n\
        [[tables]]\nname = 'each'\ny = 'cost'\nseries = ['rounding', 'repeat']\n"
            .to_string();
    for (name, bound, on_odd) in [
        ("honest", 3.5, "more=,3"),
        ("boastful", 3.01, "more=,3"),
        ("flaky", 3.5, "exit 1"),
    ] {
        let script = format!(
            r#"case $TAUSTAR_SEED in *[13579]) {on_odd};; esac; echo "{{\"set\": [0,1,2$more], \"mean_bound\": {bound}}}""#
        );
        experiment += &format!(
            "[[external]]\nname = '{name}'\nprotocol = 'json'\ncover = false\ncommand = ['sh', '-c', '{script}']\n"
        );
    }
    let sandbox = Sandbox::with("e.toml", experiment);
    let ran = sandbox.run("run e.toml --out out").ends_with(1);
    let rows = sandbox.rows("out");
    let honest = rows.iter().filter(|row| row["rounding"] == "honest");
    let total: f64 = honest.map(|row| row["cost"].parse::<f64>().unwrap()).sum();
    assert!(72.0 < total && total < 96.0, "{}", ran.stdout);

    let find = |file: &str, column: &str, value: &str| {
        let rows = sandbox.csv(file);
        rows.into_iter().find(|row| row[column] == value)
    };
    let honest = find("out/tables/cost.csv", "rounding", "honest").unwrap();
    assert!(close(honest["geomean"].parse().unwrap(), total / 24.0));
    assert_eq!([&honest["compared"], &honest["ci_low"]], ["1", ""]);
    let flaky = find("out/tables/cost.csv", "rounding", "flaky").unwrap();
    assert_eq!([&flaky["failed"], &flaky["geomean"]], ["1", ""]);
    assert_eq!(sandbox.csv("out/tables/each.csv").len(), 3 * 24);

    let violated =
        |claim| find("out/claims.csv", "claim", claim).map(|row| row["violated"].clone());
    assert_eq!(violated("boastful-mean-bound").unwrap(), "1");
    assert_eq!(violated("flaky-mean-bound"), None);
    if total <= 84.0 {
        assert_eq!(violated("honest-mean-bound").unwrap(), "0");
    } else {
        assert!(
            ran.stdout
                .contains("honest-mean-bound is undecided on 1 instance")
        );
    }
}
