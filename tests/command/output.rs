//! What `solve` prints, `verify` and `reduce`.

use std::process::Stdio;

use serde_json::Value;

use crate::support::{Sandbox, close, number, signal, wait_until};

#[test]
fn each_output_is_what_it_says() {
    let sandbox = Sandbox::with_arcs("a>b:4 b>c:3 c>a:1 c>d:2");
    let printed = |output: &str| {
        sandbox
            .run(&format!("solve g.txt --problem fes --output {output}"))
            .ends_with(0)
            .stdout
    };
    assert_eq!(
        [printed("set"), printed("order"), printed("remaining")],
        ["c a\n", "a\nb\nc\nd\n", "a b 4\nb c 3\nc d 2\n"]
    );
    assert!(
        printed("dot").contains("\"c\" -> \"a\" [weight=\"1\", color=red")
            && printed("summary").contains("arc weights from column 3")
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    let ran = Sandbox::new()
        .shell("taustar generate gnm n=200000 | head -1; taustar generate gnm n=200000 --format csv | head -1")
        .ends_with(0);
    assert_eq!(ran.stderr, "");
}

#[test]
fn verify_judges_sets_from_other_tools() {
    let sandbox = Sandbox::with_arcs("1>2:2 1>2:3 2>1:9");
    let verify = |set: &str, options: &str| {
        sandbox.shell(&format!(
            "printf '{set}' | taustar verify g.txt --set - {options}"
        ))
    };
    assert_eq!(
        verify("1 2\\n1 2\\n", "--problem fes --json")
            .ends_with(0)
            .json()["cost"],
        5.0
    );
    verify("1 2\\n", "--problem fes")
        .ends_with(1)
        .complains(&["leaves a cycle"]);
    verify("2\\n", "").ends_with(0);
    verify("", "").ends_with(1);
    verify("2\\n", "--blackout 2")
        .ends_with(1)
        .complains(&["may not be removed"]);
    verify("7\\n", "").refuses(&["line 1", "'7'"]);
}

#[test]
fn verify_rejects_each_corruption_of_a_certificate() {
    let sandbox = Sandbox::new();
    sandbox.shell("taustar generate gnm n=40 weights=uniform > g.txt; taustar solve g.txt --problem fes --fractional lp --certificate c.json").ends_with(0);
    sandbox
        .run("verify g.txt --certificate c.json")
        .ends_with(0);
    type Corruption = fn(&mut Value);
    let corruptions: [(Corruption, &str); 6] = [
        (
            |c| _ = c["set"].as_array_mut().unwrap().pop(),
            "leaves a cycle",
        ),
        (
            |c| c["cover"][0]["value"] = 0.into(),
            "cover leaves a cycle",
        ),
        (|c| c["packing"][0]["value"] = 1e4.into(), "over its weight"),
        (
            |c| _ = c["packing"][0]["arcs"].as_array_mut().unwrap().pop(),
            "closed walk",
        ),
        (
            |c| c["lower"] = (number(&c["lower"]) * 1.001).into(),
            "'lower'",
        ),
        (
            |c| c["packing"] = Value::Null,
            "nothing in the certificate supports",
        ),
    ];
    for (corrupt, words) in corruptions {
        let mut certificate = serde_json::from_str(&sandbox.read("c.json")).unwrap();
        corrupt(&mut certificate);
        sandbox.write("bad.json", certificate.to_string());
        sandbox
            .run("verify g.txt --certificate bad.json")
            .ends_with(1)
            .complains(&[words]);
    }
}

#[test]
fn a_reduced_instance_has_the_same_optimum_and_maps_back() {
    let sandbox = Sandbox::new();
    sandbox
        .shell("taustar generate gnm n=14 degree=3 weights=uniform problem=fes special=4 --format json > g.json")
        .ends_with(0);
    let optimum = number(&sandbox.solve("g.json --exact")["cost"]);
    for target in ["fvs", "fes", "multicut"] {
        sandbox
            .run(&format!("reduce g.json --to {target} --out {target}"))
            .ends_with(0);
        assert!(close(
            number(&sandbox.solve(&format!("{target}/instance.json --exact"))["cost"]),
            optimum
        ));
    }
    assert_eq!(
        sandbox.solve("multicut/graph.d --problem multicut --pairs multicut/pairs.txt --exact")["cost"],
        optimum
    );
    let (set, map) = (
        sandbox.solve("fvs/graph.d --special @fvs/special.txt --exact")["set"].take(),
        sandbox.csv("fvs/map.csv"),
    );
    let chosen = map.iter().filter(|row| {
        set.as_array()
            .unwrap()
            .contains(&row["vertex"].as_str().into())
    });
    sandbox.write(
        "set.txt",
        chosen
            .map(|row| format!("{} {}\n", row["given_tail"], row["given_head"]))
            .collect::<String>(),
    );
    assert_eq!(
        sandbox
            .run("verify g.json --set set.txt --json")
            .ends_with(0)
            .json()["cost"],
        optimum
    );
}

#[test]
#[cfg(target_os = "linux")]
fn sigterm_prints_the_best_set_so_far() {
    let sandbox = Sandbox::new();
    sandbox
        .shell("taustar generate gnm n=600 > g.txt")
        .ends_with(0);
    for mode in ["--time-limit 600", "--exact"] {
        let child = sandbox
            .command(&format!("solve g.txt --json --threads 1 {mode}"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        // The solver's thread starts after the signal handlers are in place.
        wait_until(|| {
            std::fs::read_dir(format!("/proc/{}/task", child.id()))
                .unwrap()
                .count()
                > 1
        });
        std::thread::sleep(std::time::Duration::from_millis(300));
        signal("TERM", child.id());
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success()
                && serde_json::from_slice::<Value>(&output.stdout).unwrap()["status"] == "timeout"
        );
        sandbox.write("answer.json", output.stdout);
        sandbox.run("verify g.txt --set answer.json").ends_with(0);
    }
}

#[test]
fn where_the_choice_is_free_the_files_order_is_kept() {
    let order = |arcs: &str, problem: &str| {
        Sandbox::with_arcs(arcs)
            .run(&format!("solve g.txt --problem {problem} --output order"))
            .ends_with(0)
            .stdout
    };
    assert_eq!(
        order("draft>edit edit>ship ship>draft", "fes"),
        "draft\nedit\nship\n"
    );
    assert_eq!(
        order("draft>edit edit>ship ship>draft", "fvs"),
        "draft\nedit\n"
    );
    assert_eq!(order("a>b c>d e>a b>d", "fes"), "c\ne\na\nb\nd\n");
}

#[test]
fn each_removed_element_is_shown_with_a_cycle_that_it_alone_breaks() {
    let sandbox = Sandbox::with_arcs("a>b:5 b>c:5 c>a:1 c>d:5 d>c:2 b>d:9");
    let cycles = |options: &str| {
        sandbox
            .run(&format!("solve g.txt --output cycles {options}"))
            .ends_with(0)
            .stdout
    };
    assert_eq!(
        cycles("--problem fes"),
        "c -> a: c -> a -> b -> c\nd -> c: d -> c -> d\n"
    );
    assert_eq!(
        cycles("--special a --blackout a,b"),
        "c: c -> a -> b -> c\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_one_line() {
    let ran = Sandbox::new().shell(
        "taustar generate gnm n=1000000 > g.txt; ulimit -d 150000; taustar solve g.txt --threads 1",
    );
    assert!(
        ran.status == Some(1)
            && ran.stderr.lines().count() == 1
            && ran.stderr.contains("out of memory"),
        "{ran:?}"
    );
}

#[test]
fn odd_labels_come_back_from_every_output() {
    let labels = [
        "two\nlines",
        " b",
        "b ",
        "b",
        "{a}",
        "\"q\"",
        "q",
        "source",
        "target",
        "#c",
    ];
    let link = |tail: &str, head: &str| serde_json::json!({"source": tail, "target": head});
    let loops: Vec<_> = labels.iter().map(|label| link(label, label)).collect();
    let sandbox = Sandbox::with("g.json", serde_json::json!({"links": loops}).to_string());
    for problem in ["fvs", "fes"] {
        let script = format!(
            "taustar solve g.json --problem {problem} --output set | taustar verify g.json --problem {problem} --set - --json"
        );
        assert_eq!(sandbox.shell(&script).ends_with(0).json()["cost"], 10.0);
    }
    for table in [
        "tail,head\n\"\"\"q\"\"\",y\ny,q\n",
        "from,to\nsource,target\na,b\n",
    ] {
        sandbox.write("g.csv", table);
        let remaining = sandbox
            .shell("taustar solve g.csv --output remaining | taustar solve - --json")
            .ends_with(0)
            .json();
        assert!(
            remaining["cost"] == 0.0 && remaining["arcs"] == 2,
            "{remaining}"
        );
    }
    sandbox.write("g.txt", "C:\\new\\lib %pc\n");
    let dot = sandbox.run("solve g.txt --output dot").stdout;
    assert!(
        dot.contains(r#"[label="C:\\new\\lib"]"#) && dot.contains(r#"[label="%pc"]"#),
        "{dot}"
    );
}

#[test]
fn a_column_can_name_the_arcs() {
    let sandbox = Sandbox::with(
        "g.csv",
        "stream,from,to,cost\nfeed,,mix,1\ns1,mix,sep,5\nback,sep,mix,2\n",
    );
    let arguments = "g.csv --problem fes --label stream";
    assert_eq!(sandbox.solve(arguments)["set"][0]["name"], "back");
    assert!(
        sandbox
            .run(&format!("solve {arguments}"))
            .stdout
            .contains("(back)")
    );
    sandbox.shell(&format!("taustar solve {arguments} --output set | tee set.txt | taustar verify {arguments} --set -")).ends_with(0);
    assert_eq!(sandbox.read("set.txt"), "sep mix # back\n");
}
