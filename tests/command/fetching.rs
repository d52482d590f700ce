//! `scripts/fetch-data` on a local git repository, and `published` on the files as their owners have them.

use crate::support::{PROJECT, Sandbox};

#[test]
fn fetched_files_are_checked_and_find_their_published_values() {
    let sandbox = Sandbox::with("host/owner/graphs/IO/t59b11xx", "3\n9 5 1\n2 9 4\n3 1 9\n");
    sandbox.write("host/owner/graphs/pardalos.n50e100.txt", "3 3\n1\n2\n0\n");
    sandbox.write("host/owner/graphs/exact/e_001", "2 2 0\n2\n1\n");
    let script = r#"cd host/owner/graphs; git init -q; git add .; git -c user.name=test -c user.email=test@localhost commit -qm graphs
        echo "repository owner/graphs $(git rev-parse HEAD)
        lolib/IO/t59b11xx IO/*T59b11xx -
        pardalos.n50e100.txt pardalos.n50e100.txt -
        pace/e_001 exact/e_001 $(shasum -a 256 <exact/e_001 | cut -d' ' -f1)" > ../../../list"#;
    sandbox.shell(script).ends_with(0);
    let fetch = |folder: &str| {
        sandbox.shell(&format!(
            "'{PROJECT}/scripts/fetch-data' {folder} list \"file://$PWD/host\""
        ))
    };
    fetch("data").ends_with(0);
    sandbox
        .run("run published --data data --out out")
        .ends_with(0);
    let rows = sandbox.csv("out/runs.csv");
    let searched = rows
        .iter()
        .filter(|row| row["method"] == "seymour + search");
    let found: Vec<_> = searched
        .map(|row| (row["cost"].as_str(), row["published"].as_str()))
        .collect();
    assert_eq!(found, [("2.0", "11015.0"), ("1.0", "3.0"), ("1.0", "2.0")]);

    sandbox.write("data/pace/e_001", "mine");
    fetch("data").ends_with(1).complains(&["another checksum"]);
    assert_eq!(sandbox.read("data/pace/e_001"), "mine");
    sandbox.write(
        "list",
        sandbox
            .read("list")
            .replace("exact/e_001 ", "exact/e_001 0"),
    );
    fetch("other")
        .ends_with(1)
        .complains(&["does not match its checksum"]);
    assert!(!sandbox.path("other/pace/e_001").exists());
}
