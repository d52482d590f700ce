//! Cargo rules out loops between crates. This rules them out between the modules of each, and between a module's children.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::support::{PROJECT, Sandbox};

fn entries(folder: &Path) -> Vec<PathBuf> {
    std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_string_lossy().into()
}

/// The code of a file or a folder without tests and comments, and with every `super` written out.
fn code(path: &Path, parents: &[String]) -> String {
    if path.is_dir() {
        let inner = [parents, &[stem(path)]].concat();
        return entries(path)
            .iter()
            .filter(|entry| stem(entry) != "tests")
            .map(|entry| {
                code(
                    entry,
                    if stem(entry) == "mod" {
                        parents
                    } else {
                        &inner
                    },
                )
            })
            .collect();
    }
    let text = std::fs::read_to_string(path).unwrap();
    let lines = text
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    lines
        .map(|line| line.replace("super::", &format!("{}::", parents.join("::"))) + "\n")
        .collect()
}

/// The arcs `module imported` among the children of this folder, and likewise further down.
fn imports(folder: &Path, parents: &[String]) -> String {
    let is_module = |path: &PathBuf| {
        (path.is_dir() || path.extension().is_some_and(|extension| extension == "rs"))
            && !["lib", "main", "mod", "tests"].contains(&&*stem(path))
    };
    let modules: BTreeMap<String, PathBuf> = entries(folder)
        .into_iter()
        .filter(is_module)
        .map(|path| (stem(&path), path))
        .collect();
    let (prefix, mut arcs) = (format!("{}::", parents.join("::")), String::new());
    for (name, path) in &modules {
        let code = code(path, parents);
        let paths = code
            .split(&prefix)
            .skip(1)
            .map(|rest| match rest.strip_prefix('{') {
                Some(list) => list
                    .split(';')
                    .next()
                    .unwrap()
                    .split(',')
                    .map(str::trim)
                    .collect(),
                None => vec![rest],
            });
        let first_words = paths.flatten().filter_map(|path| {
            path.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
                .next()
        });
        let used: BTreeSet<&str> = first_words
            .filter(|word| word != name && modules.contains_key(*word))
            .collect();
        arcs.extend(
            used.iter()
                .map(|other| format!("{} {}\n", path.display(), modules[*other].display())),
        );
        arcs.extend(
            path.is_dir()
                .then(|| imports(path, &[parents, std::slice::from_ref(name)].concat())),
        );
    }
    arcs
}

#[test]
fn no_modules_import_each_other() {
    let project = Path::new(PROJECT);
    let crates = entries(&project.join("crates"))
        .into_iter()
        .chain([project.into(), project.join("generators")]);
    let arcs: String = crates
        .map(|root| imports(&root.join("src"), &["crate".into()]))
        .collect();
    assert!(arcs.lines().count() > 200);
    let cycles = |arcs: &str| {
        Sandbox::with("g.txt", arcs.replace(PROJECT, ""))
            .run("solve g.txt --problem fes --output cycles")
            .ends_with(0)
            .stdout
    };
    assert_eq!(cycles(&arcs), "");
    let (module, imported) = arcs
        .lines()
        .next()
        .unwrap()
        .replace(PROJECT, "")
        .split_once(' ')
        .map(|(a, b)| (a.to_string(), b.to_string()))
        .unwrap();
    assert_ne!(cycles(&format!("{arcs}{imported} {module}\n")), "");
}
