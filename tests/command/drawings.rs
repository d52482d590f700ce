//! `draw`.

use crate::support::{PROJECT, Sandbox};

const AWKWARD: &str =
    "tail,head,weight\n<b>&,50% $x_1^#\\{,2\n50% $x_1^#\\{,日本,3\n日本,<b>&,inf\n日本,日本,1\n";

#[test]
fn it_shows_the_cover_the_set_and_each_cut() {
    let sandbox = Sandbox::new();
    sandbox
        .shell("taustar generate heavy-wheel n=5 --format json > g.json")
        .ends_with(0);
    let draw = |options: &str| {
        sandbox
            .run(&format!("draw g.json {options}"))
            .ends_with(0)
            .stdout
    };
    let cuts = draw("--rounding seymour --cuts");
    assert_eq!(
        (
            cuts.matches(">100 | 1/4<").count(),
            cuts.matches(". layer ").count()
        ),
        (4, 4)
    );
    assert!(cuts.contains("τ* = 100.75; seymour costs 400"));
    sandbox.write("set.txt", "0\n4\n");
    assert!(draw("--set set.txt").contains("the set costs 101"));
    assert!(!draw("--fractional none").contains("1/4"));
    sandbox.write("set.txt", "0\n");
    sandbox
        .run("draw g.json --set set.txt")
        .refuses(&["set.txt", "leaves a cycle"]);
    sandbox
        .run("draw g.json --rounding threshold --cuts")
        .refuses(&["--cuts needs"]);
}

#[test]
fn it_keeps_names_as_text_and_replaces_no_file_unasked() {
    let sandbox = Sandbox::with("g.csv", AWKWARD);
    sandbox.run("draw g.csv --problem fes --out g").ends_with(0);
    assert!(
        sandbox.read("g.svg").contains("&lt;b&gt;&amp;")
            && sandbox.read("g.tex").contains(r"50\% \$x\_1")
    );
    assert!(
        std::fs::read(sandbox.path("g.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    sandbox
        .run("draw g.csv --problem fes --out g.pdf")
        .refuses(&["--force"]);
    sandbox
        .run("draw g.csv --problem fes --out g.pdf --force")
        .ends_with(0);
    sandbox
        .run("draw g.csv --problem fes --out g.jpg")
        .refuses(&["svg"]);
    sandbox
        .shell("taustar generate gnm n=200 | taustar draw -")
        .refuses(&["64 vertices", "--output dot"]);
}

#[test]
#[ignore = "needs pdfLaTeX with TikZ"]
fn the_tikz_compiles() {
    let sandbox = Sandbox::with("g.csv", AWKWARD);
    let paper = r"\documentclass{article}\usepackage{tikz}\begin{document}\input{a}\par\input{b}\end{document}";
    sandbox.write("paper.tex", paper);
    let script = format!(
        "taustar draw g.csv --problem fes --rounding spheres --cuts --out a.tex
        taustar draw '{PROJECT}/results/hunted/spheres-n8.json' --rounding spheres --cuts --out b.tex
        pdflatex -halt-on-error paper.tex >&2; pdftotext paper.pdf -"
    );
    assert!(
        sandbox
            .shell(&script)
            .ends_with(0)
            .stdout
            .contains("1. radius")
    );
}
