//! Our output in the programs that it is meant for, and our jobs under real Slurm.

use crate::experiments::SMALL;
use crate::reports::{AWKWARD_NAMES, with_awkward_names};
use crate::support::{BINARY, PROJECT, Sandbox, wait_until};

#[test]
#[ignore = "needs pdflatex and poppler"]
fn tables_and_figures_compile_into_a_document() {
    let sandbox = with_awkward_names();
    let body = r"\input{out/tables/named}\par\input{out/tables/summary}\par\includegraphics{out/figures/named}\includegraphics{out/figures/time}\par\input{out/figures/named}";
    sandbox.write("paper.tex", format!(r"\documentclass{{article}}\usepackage{{booktabs,graphicx,pgfplots}}\pdfpagewidth=40cm\begin{{document}}{body}\end{{document}}"));
    let text = sandbox
        .shell("pdflatex -halt-on-error -interaction=nonstopmode paper.tex >&2; pdftotext -layout paper.pdf -")
        .ends_with(0)
        .stdout;
    for label in [
        "cost ÷ τ*",
        "time (s)",
        "geomean",
        "proximal",
        AWKWARD_NAMES[0],
        "b & 50% #1",
        AWKWARD_NAMES[1],
    ] {
        assert!(text.contains(label), "{label} is not in {text}");
    }
    let fonts = sandbox
        .shell("pdffonts out/figures/named.pdf | tail -n +3")
        .ends_with(0)
        .stdout;
    assert!(
        fonts.contains("DejaVuSans") && fonts.lines().all(|font| font.contains("yes yes yes")),
        "{fonts}"
    );
}

/// A fifth of the instances is enough for every figure to have a picture.
#[test]
#[ignore = "needs pdflatex with pgfplots, and poppler"]
fn every_figure_of_paper_fits_a_two_column_article() {
    let sandbox = Sandbox::new();
    sandbox.run("run paper --shard 1/5 --out out").ends_with(0);
    let experiment = std::fs::read_to_string(format!("{PROJECT}/experiments/paper.toml")).unwrap();
    let entries = experiment.split("[[figures]]\nname = \"").skip(1);
    let names: Vec<&str> = entries
        .filter_map(|entry| entry.split('"').next())
        .collect();
    assert_eq!(names.len(), experiment.matches("[[figures]]").count());

    let mut body = String::new();
    for name in &names {
        let file = sandbox.read(&format!("out/figures/{name}.tex"));
        let float = if file.contains("in a figure*") {
            "figure*"
        } else {
            "figure"
        };
        let caption = file
            .lines()
            .find_map(|line| line.strip_prefix("% \\caption"))
            .unwrap();
        body += &format!(
            "\\begin{{{float}}}[p]\\input{{out/figures/{name}}}\\caption{caption}\\end{{{float}}}\n"
        );
    }
    for name in ["summary", "pairs", "solvers"] {
        body += &format!(
            "\\begin{{table*}}[p]\\centering\\input{{out/tables/{name}}}\\end{{table*}}\n"
        );
    }
    let preamble = r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx,pgfplots}\pgfplotsset{compat=1.16}";
    sandbox.write(
        "paper.tex",
        format!("{preamble}\\begin{{document}}\n{body}\\end{{document}}"),
    );
    let script = "pdflatex -halt-on-error -interaction=nonstopmode paper.tex >&2 && pdftotext paper.pdf - && pdffonts paper.pdf";
    let text = sandbox.shell(script).ends_with(0).stdout;
    let log = sandbox.read("paper.log");
    assert!(
        !log.contains("Overfull") && !log.contains("too large"),
        "{log}"
    );
    assert!(text.contains(&format!("Figure {}:", names.len())), "{text}");
    assert!(!text.contains("DejaVu") && !text.contains("[U+"), "{text}");
}

#[test]
#[ignore = "needs chromium"]
fn a_click_sorts_a_table() {
    let sandbox = with_awkward_names();
    let clicks = r##"<script>
        const table = document.querySelector("#table-named");
        const click = () => { table.tHead.rows[0].cells[4].click(); return [...table.tBodies[0].rows].map(row => row.cells[4].dataset.value); };
        document.title = `${document.scripts.length} scripts: ${click()} then ${click()}`;
    </script>"##;
    sandbox.write(
        "clicked.html",
        sandbox.read("out/report.html").replace("</body>", clicks),
    );
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync";
    let script = format!(
        "timeout 90 chromium {flags} $([ $(id -u) != 0 ] || echo --no-sandbox) --user-data-dir=profile --dump-dom \"file://$PWD/clicked.html\""
    );
    assert!(
        sandbox
            .shell(&script)
            .ends_with(0)
            .stdout
            .contains("<title>2 scripts: 9,10 then 10,9</title>")
    );
}

#[test]
#[ignore = "needs Python with pyarrow"]
fn python_reads_the_parquet_file_and_runs_the_example_rounding() {
    let script = "python3 -c \"import pyarrow.parquet as p; t = p.read_table('out/runs.parquet').to_pydict(); print(t['instance'], t['cost'], t['optimum'])\"";
    let sandbox = with_awkward_names();
    assert_eq!(
        sandbox.shell(script).ends_with(0).stdout.trim(),
        "['<script>a_b & 50% #1', '=1+1'] [10.0, 9.0] [None, None]"
    );
    sandbox
        .run(&format!(
            "run '{PROJECT}/examples/own-rounding.toml' --out own"
        ))
        .ends_with(0);
    assert_eq!(
        sandbox
            .rows("own")
            .iter()
            .filter(|row| row["rounding"] == "sweep" && !row["ratio"].is_empty())
            .count(),
        6
    );
}

#[test]
#[ignore = "needs scripts/with-slurm"]
fn slurm_gives_the_same_rows_and_submits_only_what_is_missing() {
    assert!(
        std::env::var("SLURM_CONF").is_ok(),
        "run this under scripts/with-slurm, never on a real cluster"
    );
    let sandbox = Sandbox::with(
        "e.toml",
        format!("time_limit = 100\nmemory_limit = '1GiB'\n{SMALL}"),
    );
    sandbox.run("run e.toml --out local").ends_with(0);
    let submit = |options: &str| {
        sandbox
            .run(&format!(
                "run e.toml --out 'on slurm' --slurm --tasks 3 --partition other {options}"
            ))
            .ends_with(0)
            .stdout
    };
    let finish = || {
        wait_until(|| {
            sandbox
                .shell("sleep 0.3; squeue --noheader")
                .ends_with(0)
                .stdout
                .is_empty()
        });
        assert!(sandbox.rows("on slurm") == sandbox.rows("local"));
    };
    assert!(submit("--sbatch=--hold").contains("with 3 tasks"));
    assert!(
        sandbox
            .shell("squeue --noheader --format='%P %m'")
            .stdout
            .contains("other 1280M")
    );
    assert!(submit("").contains("still in the queue"));
    sandbox
        .shell("squeue --noheader --format=%F | xargs -n 1 scontrol release")
        .ends_with(0);
    finish();
    sandbox
        .shell("cd 'on slurm'; rm records/shard-2-of-3.* runs.csv")
        .ends_with(0);
    assert!(submit("").contains("with 1 task,"));
    finish();
    assert!(!submit("").contains("submitted"));
}

#[test]
#[ignore = "needs Graphviz, and Python with NetworkX, igraph and pyarrow"]
fn other_programs_read_what_we_write_and_we_read_as_they_do() {
    for part in ["dot", "writers", "other_writers"] {
        Sandbox::new()
            .shell(&format!("python3 '{PROJECT}/tests/interchange.py' {part}"))
            .ends_with(0);
    }
}

#[test]
#[ignore = "builds a crate"]
fn the_example_rounding_builds_outside_the_workspace_and_joins_an_experiment() {
    let sandbox = Sandbox::new();
    let target = std::path::Path::new(BINARY)
        .ancestors()
        .nth(2)
        .unwrap()
        .display();
    // With the workspace's versions and profile, HiGHS and Polars are not built again.
    let script = format!(
        r#"cp -r '{PROJECT}/examples/own-rounding/.' '{PROJECT}/Cargo.lock' .
        sed 's|"../.."|"{PROJECT}"|' '{PROJECT}/examples/own-rounding/Cargo.toml' > Cargo.toml
        sed -n '/^\[profile.dev\]/,$p' '{PROJECT}/Cargo.toml' >> Cargo.toml
        here=$PWD; cd '{PROJECT}'
        '{}' build --offline --profile test --manifest-path "$here/Cargo.toml" --target-dir '{target}'
        cd "$here"; '{target}/debug/own-rounding' run race.toml --out out"#,
        env!("CARGO")
    );
    sandbox.shell(&script).ends_with(0);
    let rows = sandbox.csv("out/runs.csv");
    assert_eq!(
        rows.iter()
            .filter(|row| row["rounding"] == "longest"
                && row["origin"] == "user"
                && !row["ratio"].is_empty())
            .count(),
        24
    );
}
