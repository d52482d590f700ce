//! Runs the commands that the manual shows. A block marked `sh` is run; one marked `text` is not,
//! because it builds, installs, or needs a cluster or public data.

use crate::support::{PROJECT, Sandbox};

#[test]
fn the_manuals_commands_work() {
    let pages = std::fs::read_dir(format!("{PROJECT}/docs"))
        .unwrap()
        .map(|page| page.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let mut count = 0;
    for page in pages.chain([format!("{PROJECT}/README.md").into()]) {
        let (text, sandbox) = (std::fs::read_to_string(&page).unwrap(), Sandbox::new());
        sandbox
            .shell(&format!("cp -r '{PROJECT}/examples' ."))
            .ends_with(0);
        for (language, block) in text
            .split("```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.split_once('\n'))
        {
            match (
                language,
                block
                    .lines()
                    .next()
                    .and_then(|line| line.strip_prefix("# ")),
            ) {
                ("toml", Some(name)) => sandbox.write(name, block),
                ("sh", _) => count += sandbox.shell(block).ends_with(0).status.iter().count(),
                _ => {}
            }
        }
    }
    assert!(count >= 8);
}

#[test]
fn the_drawings_of_the_first_page_are_those_of_draw() {
    let sandbox = Sandbox::new();
    let drawings = [
        ("graph", "--fractional none"),
        ("cover", "--rounding none"),
        ("set", "--rounding seymour"),
    ];
    for (name, options) in drawings {
        let (draw, stored) = (
            format!("taustar draw '{PROJECT}/examples/triangles.txt' {options}"),
            format!("{PROJECT}/docs/figures"),
        );
        sandbox
            .shell(&format!(
                "{draw} --out {name}.svg && cmp {name}.svg '{stored}/{name}.svg'"
            ))
            .ends_with(0);
    }
}

#[test]
fn the_paths_under_where_to_look_exist() {
    let page = std::fs::read_to_string(format!("{PROJECT}/docs/architecture.md")).unwrap();
    let section = page
        .split("\n## ")
        .find(|section| section.starts_with("Where to look"));
    let code = section.unwrap().split('`').skip(1).step_by(2);
    let paths: Vec<_> = code.filter(|code| code.contains('/')).collect();
    assert!(paths.len() >= 5);
    for path in paths {
        assert!(std::path::Path::new(PROJECT).join(path).exists(), "{path}");
    }
}

#[test]
fn the_table_of_small_is_that_of_its_results() {
    let rows = |path: &str| -> Vec<Vec<String>> {
        let text = std::fs::read_to_string(format!("{PROJECT}/{path}")).unwrap();
        let lines = text
            .lines()
            .filter(|line| line.starts_with("| fvs") || line.starts_with("| fes"));
        let cells = |line: &str| {
            line.trim_matches('|')
                .split('|')
                .map(|cell| cell.trim().into())
                .collect()
        };
        lines.map(cells).collect()
    };
    // The page shows the problem, the list, its size, the gap, seymour and spheres.
    let shown = |row: Vec<String>| {
        [0, 1, 2, 3, 4, 6]
            .map(|column| row[column].clone())
            .to_vec()
    };
    let stored = rows("results/small/tables/worst-of-all.md")
        .into_iter()
        .map(shown);
    let wanted: Vec<_> = stored.filter(|row| row[3..] != ["1", "1", "1"]).collect();
    assert!(!wanted.is_empty());
    assert_eq!(rows("docs/small.md"), wanted);
}
