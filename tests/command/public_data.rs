//! Public graphs in `../shared/data`, against independent values. These fail if the data is missing.

use crate::support::{PROJECT, Row, Sandbox, close, number};

fn data(file: &str) -> String {
    let path = format!("{PROJECT}/../shared/data/{file}");
    assert!(std::path::Path::new(&path).exists(), "{path} is missing");
    path
}

/// The lines of reference.csv in these folders, each with its arguments for `solve`.
fn references(folders: &[&str]) -> Vec<(Row, String)> {
    let arguments = |row: &Row| {
        let flags = [
            (row["weighted"] == "false", "--unweighted"),
            (row["file"].ends_with(".bench"), "--ignore-self-loops"),
        ];
        format!(
            "'{}' --problem {} {}",
            data(&row["file"]),
            row["problem"],
            flags
                .map(|(set, flag)| if set { flag } else { "" })
                .join(" ")
        )
    };
    let rows = Sandbox::new()
        .csv(&data("reference.csv"))
        .into_iter()
        .filter(|row| folders.iter().any(|folder| row["file"].starts_with(folder)));
    rows.map(|row| (row.clone(), arguments(&row))).collect()
}

fn brackets(result: &serde_json::Value, tau_star: f64, epsilon: f64) -> bool {
    let (lower, upper) = (
        number(&result["fractional"]["lower"]),
        number(&result["fractional"]["upper"]),
    );
    lower <= tau_star * (1.0 + 1e-8)
        && tau_star <= upper * (1.0 + 1e-8)
        && upper <= (1.0 + epsilon) * lower
}

#[test]
#[ignore = "needs ../shared/data"]
fn lp_greedy_and_every_rounding_match_the_reference() {
    let (sandbox, mut count) = (Sandbox::new(), 0);
    for (row, arguments) in references(&["baharev/", "iscas/"])
        .into_iter()
        .filter(|(row, _)| !row["tau_star"].is_empty())
    {
        let tau_star = row["tau_star"].parse().unwrap();
        let optimum: f64 = row[if row["optimum"].is_empty() {
            "published"
        } else {
            "optimum"
        }]
        .parse()
        .unwrap();
        assert!(
            brackets(
                &sandbox.solve(&format!("{arguments} --fractional lp --rounding none")),
                tau_star,
                1e-6
            ),
            "{arguments}"
        );
        assert!(
            brackets(
                &sandbox.solve(&format!(
                    "{arguments} --fractional greedy --epsilon 0.5 --rounding none"
                )),
                tau_star,
                0.5
            ),
            "{arguments}"
        );
        for rounding in [
            "seymour",
            "seymour-truncated",
            "seymour-best",
            "spheres",
            "spheres-best",
            "threshold",
            "best",
        ] {
            let result = sandbox.solve(&format!("{arguments} --rounding {rounding}"));
            assert!(
                (optimum..=number(&result["rounding"]["bound"])).contains(&number(&result["cost"])),
                "{arguments} {rounding}"
            );
        }
        count += 1;
    }
    assert_eq!(count, 98);
}

#[test]
#[ignore = "needs ../shared/data"]
fn proximal_brackets_every_known_tau_star() {
    for (row, arguments) in references(&[""])
        .into_iter()
        .filter(|(row, _)| !row["tau_star"].is_empty())
    {
        assert!(
            brackets(
                &Sandbox::new().solve(&format!("{arguments} --epsilon 0.01 --rounding none")),
                row["tau_star"].parse().unwrap(),
                0.01
            ),
            "{arguments}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn circuits_and_netlists_give_their_optima() {
    let references = references(&["iscas/", "iscas89/"]);
    assert_eq!(references.len(), 66 + 16);
    for (row, arguments) in references {
        let result = Sandbox::new().solve(&format!("{arguments} --fractional lp --exact"));
        let agrees = |column: &str, value: f64| {
            row[column]
                .parse()
                .ok()
                .is_none_or(|known| close(known, value))
        };
        assert!(
            result["status"] == "optimal"
                && agrees("optimum", number(&result["cost"]))
                && agrees("tau_star", number(&result["fractional"]["upper"])),
            "{arguments}"
        );
        assert!(
            row["published"]
                .parse()
                .ok()
                .is_none_or(|published: f64| number(&result["cost"]) <= published),
            "{arguments}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn generators_give_the_graphs_of_baharev_et_al() {
    let references = references(&["baharev/de_Bruijn", "baharev/Imase"]);
    assert_eq!(references.len(), 24);
    for (row, _) in references {
        let [.., n, _, d, _] = row["file"].split(['_', '.']).collect::<Vec<_>>()[..] else {
            unreachable!()
        };
        let family = if row["file"].contains("Bruijn") {
            "de-bruijn"
        } else {
            "imase-itoh"
        };
        Sandbox::new()
            .shell(&format!(
                "diff <(taustar generate {family} n={n} d={d} | sort) <(tr -d '\\r' < '{}' | sort)",
                data(&row["file"])
            ))
            .ends_with(0);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_files_have_the_counts_of_their_source_notes() {
    let (sandbox, mut count) = (Sandbox::new(), 0);
    for folder in ["formats", "real"] {
        for line in std::fs::read_to_string(data(&format!("{folder}/SOURCE.md")))
            .unwrap()
            .lines()
        {
            let [
                _,
                file,
                vertices,
                arcs,
                kind @ ("directed" | "undirected"),
                ..,
            ] = line.split('|').map(str::trim).collect::<Vec<_>>()[..]
            else {
                continue;
            };
            let path = data(&format!("{folder}/{file}"));
            let needed = (kind == "undirected").then_some("--undirected");
            needed
                .iter()
                .for_each(|flag| sandbox.run(&format!("info '{path}'")).refuses(&[flag]));
            let expected = (
                vertices.parse().unwrap(),
                arcs.parse::<f64>().unwrap() * if kind == "undirected" { 2.0 } else { 1.0 },
            );
            for source in [format!("'{path}'"), format!("- < '{path}'")] {
                let info = sandbox
                    .shell(&format!(
                        "taustar info --json {} {source}",
                        needed.unwrap_or_default()
                    ))
                    .ends_with(0)
                    .json();
                assert_eq!(
                    (number(&info["vertices"]), number(&info["arcs"])),
                    expected,
                    "{source}"
                );
            }
            count += 1;
        }
    }
    assert_eq!(count, 26);
}

#[test]
#[ignore = "needs ../shared/data"]
fn users_files_give_the_figures_of_their_source_notes() {
    let (sandbox, mut count) = (Sandbox::new(), 0);
    let notes = ["users", "more-users"].map(|folder| {
        (
            folder,
            std::fs::read_to_string(data(&format!("{folder}/SOURCE.md"))).unwrap(),
        )
    });
    for (folder, line) in notes
        .iter()
        .flat_map(|(folder, notes)| notes.lines().map(move |line| (folder, line)))
    {
        let [_, file, _, _, vertices, arcs, weight, fvs, fes, _] =
            line.split('|').map(str::trim).collect::<Vec<_>>()[..]
        else {
            continue;
        };
        let Ok(vertices) = vertices.parse::<f64>() else {
            continue;
        };
        // Of the one undirected file, the notes count the edges, and not the nine nodes that have none.
        let (flag, copies, isolated) = if file.ends_with(".gexf") {
            ("--undirected", 2.0, 9.0)
        } else {
            ("", 1.0, 0.0)
        };
        let path = format!("'{}' {flag}", data(&format!("{folder}/{file}")));
        let info = sandbox
            .run(&format!("info {path} --json"))
            .ends_with(0)
            .json();
        // The notes give ten digits.
        let agrees = |stated: &str, found: f64| {
            stated.is_empty()
                || stated
                    .parse()
                    .is_ok_and(|stated: f64| (stated - found).abs() <= 5e-10 * stated)
        };
        assert!(
            number(&info["vertices"]) == vertices + isolated
                && agrees(arcs, number(&info["arcs"]) / copies),
            "{file}: {info}"
        );
        let dot = sandbox
            .run(&format!(
                "solve {path} --problem fes --rounding threshold --output dot"
            ))
            .ends_with(0)
            .stdout;
        let weight_of = |line: &str| {
            ["weight=\"", "cost=\""]
                .iter()
                .find_map(|key| line.split_once(key)?.1.split('"').next()?.parse().ok())
        };
        let total: f64 = dot
            .lines()
            .filter(|line| line.contains(" -> "))
            .map(|line| weight_of(line).unwrap_or(1.0))
            .sum();
        assert!(agrees(weight, total / copies), "{file}: {total}");
        for (problem, optimum) in [("fvs", fvs), ("fes", fes)]
            .into_iter()
            .filter(|(_, optimum)| !optimum.is_empty())
        {
            assert!(
                agrees(
                    optimum,
                    number(&sandbox.solve(&format!("{path} --problem {problem} --exact"))["cost"])
                ),
                "{file}"
            );
        }
        count += 1;
    }
    assert_eq!(count, 7 + 8);
}
