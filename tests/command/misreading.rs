//! Files that invite a confident wrong answer. Each is read rightly, warned of, or refused with the flag that settles it.

use crate::support::{PROJECT, Ran, Sandbox, set_of};

/// With ` / ` between the lines of the file.
fn with(name: &str, content: &str) -> Sandbox {
    Sandbox::with(name, content.replace(" / ", "\n") + "\n")
}

const GRAPHOLOGY: &str = r#"{"nodes":[{"key":"a"},{"key":"b"}],"edges":[{"source":"a","target":"b","attributes":{"weight":9}},{"source":"b","target":"a","attributes":{"weight":5}}]}"#;

#[test]
fn these_are_read_rightly_and_without_a_warning() {
    let cytoscape = r#"{"elements":{"nodes":[{"data":{"id":"a"}},{"data":{"id":"b"}}],"edges":[{"data":{"source":"a","target":"b","weight":3}},{"data":{"source":"b","target":"a","weight":2}}]}}"#;
    let gexf = r#"<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="weight"><default>7</default></attribute></attributes><nodes><node id="a"/><node id="b"/></nodes><edges><edge source="a" target="b" weight="9"/><edge source="b" target="a"/></edges></graph></gexf>"#;
    let signed = r#"<graphml><key id="w" attr.name="weight"/><graph><node id="a"><data key="w">4</data></node><node id="b"><data key="w">3</data></node><edge source="a" target="b"><data key="w">-1</data></edge><edge source="b" target="a"/></graph></graphml>"#;
    // The name, the content, the options, and the vertices, arcs and optimum.
    let cases = [
        ("x.sif", "10 pp 20 / 20 pp 10", "", [2, 2, 1]),
        (
            "x.sif",
            "a b\tpd\tc\td / c\tpd\ta b / c\tpd\ta b / e",
            "",
            [4, 3, 1],
        ),
        ("x.bnet", "A, !B / B, A & C / C, B", "", [3, 4, 1]),
        (
            "x",
            "targets, factors / # two genes / A, maj(B, B, 1) / B, A[-2] | true",
            "",
            [2, 2, 1],
        ),
        (
            "x.soc",
            "# DATA TYPE: soc / 2: 1,2,3 / 1: 3,1,2",
            "--problem fes",
            [3, 5, 2],
        ),
        (
            "x.toi",
            "2: 1, {2, 3} / 1: 3, 1 / 4: 2",
            "--problem fes",
            [3, 3, 1],
        ),
        (
            "old.soc",
            "2 / 1,ann / 2,bob / 5,5,2 / 3,1,2 / 2,2,1",
            "--problem fes",
            [2, 2, 2],
        ),
        (
            "x.lgl",
            "# a / b 2 / # b / c 3 / # c / a 4",
            "--problem fes",
            [3, 3, 2],
        ),
        (
            "x",
            "# a / b 2 / # b / c 3 / # c / a 4",
            "--problem fes",
            [3, 3, 2],
        ),
        ("x", "a: b / b: a", "", [2, 2, 1]),
        ("x", "3 / 0 5 1 / 2 0 4 / 3 1 0", "--problem fes", [3, 6, 6]),
        (
            "x",
            "A title / 3 / 9 5 1 2 / 9 4 3 1 9",
            "--problem fes --margins",
            [3, 3, 2],
        ),
        ("x.txt", "3 3 / 1 / 2 / 0", "", [3, 3, 1]),
        (
            "x.txt",
            "4 3 / 1 2 / 2 3 / 3 4",
            "--problem fes --header",
            [4, 3, 0],
        ),
        (
            "x.csv",
            "0.0,2.0,0.0 / 0.0,0.0,3.0 / 4.0,0.0,0.0",
            "--problem fes --format matrix",
            [3, 3, 2],
        ),
        (
            "x.csv",
            "date,home,away,goals / 2020-01-01,A,B,1 / 2020-01-08,B,A,2",
            "--problem fes --source home --target 3 --weight 4",
            [2, 2, 1],
        ),
        (
            "x.csv",
            "source,target,line / ui,db,12 / ui,db,40 / ui,db,41 / db,ui,300",
            "--problem fes",
            [2, 4, 1],
        ),
        (
            "x.csv",
            "source,target / #note, see wiki / a,b / b,a",
            "",
            [2, 2, 1],
        ),
        ("x.txt", "3 / 1 2 / 2 3 / 3 1", "--header", [3, 3, 1]),
        ("x.txt", "// note / ; note / a -> b / b -> a", "", [2, 2, 1]),
        (
            "x.txt",
            "10 20 102 red / 20 10 203 blue",
            "--problem fes",
            [2, 2, 102],
        ),
        (
            "x.txt",
            "10 pp 20 / 20 pp 10",
            "--source 1 --target 3",
            [2, 2, 1],
        ),
        (
            "x.csv",
            "from to weight / a\tb\t3 / b\ta\t4",
            "--problem fes",
            [2, 2, 3],
        ),
        ("x.json", GRAPHOLOGY, "--problem fes", [2, 2, 5]),
        (
            "x.json",
            r#"{"nodes":[{"name":1},{"name":2},{"name":3}],"edges":[{"source":1,"target":2},{"source":1,"target":3},{"source":2,"target":3}]}"#,
            "",
            [3, 3, 0],
        ),
        (
            "x.json",
            r#"{"directed":true,"edges":[{"source":1,"target":2}]}"#,
            "--undirected",
            [2, 1, 0],
        ),
        (
            "x.json",
            r#"{"edges":[{"source":"NaN","target":2,"weight":Infinity},{"source":2,"target":"NaN","weight":4}]}"#,
            "--problem fes",
            [2, 2, 4],
        ),
        ("x.json", cytoscape, "--problem fes", [2, 2, 2]),
        ("x.json", r#"{"a":["b"],"b":["a"],"c":[]}"#, "", [3, 2, 1]),
        (
            "x.json",
            r#"{"a":{"b":{"weight":3}},"b":{"a":4}}"#,
            "--problem fes",
            [2, 2, 3],
        ),
        (
            "x.json",
            r#"[["a","b",3],["b","a",4]]"#,
            "--problem fes",
            [2, 2, 3],
        ),
        (
            "x.json",
            r#"[{"won":"a","lost":"b"},{"won":"b","lost":"a"}]"#,
            "--source won --target lost",
            [2, 2, 1],
        ),
        (
            "x.json",
            r#"{"graph":{"nodes":{"a":{},"b":{}},"edges":[{"source":"a","target":"b"},{"source":"b","target":"a"}]}}"#,
            "",
            [2, 2, 1],
        ),
        (
            "x.json",
            r#"{"nodes":[{"v":"a"},{"v":"b"}],"edges":[{"v":"a","w":"b","value":{"weight":3}},{"v":"b","w":"a","value":8}]}"#,
            "--problem fes --unweighted",
            [2, 2, 1],
        ),
        (
            "x.json",
            r#"{"directed":true,"nodes":[{"id":0},{"id":1}],"adjacency":[[{"id":1,"weight":3}],[{"id":0,"weight":4}]]}"#,
            "--problem fes",
            [2, 2, 3],
        ),
        ("x.gexf", gexf, "--problem fes", [2, 2, 7]),
        ("x.graphml", signed, "", [2, 2, 3]),
        (
            "x.dot",
            "strict digraph {edge[weight=1]; a->b[weight=9]; b->a[weight=5]; a->b[color=red]}",
            "--problem fes",
            [2, 2, 5],
        ),
        (
            "x.dot",
            "digraph {subgraph s {edge[weight=9]} subgraph s {a->b} b->a[weight=5]}",
            "--problem fes",
            [2, 2, 5],
        ),
        (
            "x.dot",
            "digraph {subgraph p {subgraph s {x}} subgraph q {subgraph s {y} -> z} z->x}",
            "",
            [3, 2, 0],
        ),
        (
            "x.bench",
            "INPUT(i) / q = DFFRSE(d, i, i, i, i) / d = NOT(q)",
            "",
            [1, 1, 1],
        ),
        (
            "x.col",
            "p edge 2 2 / e 1 2 / e 2 1",
            "--undirected",
            [2, 2, 1],
        ),
    ];
    for (name, content, options, expected) in cases {
        for content in [
            content.into(),
            format!("\u{feff}{} / ", content).replace(" / ", "\r\n"),
        ] {
            let ran = with(name, &content).run(&format!("solve {name} --exact --json {options}"));
            assert!(
                ran.status == Some(0) && ran.stderr.is_empty(),
                "{content}: {ran:?}"
            );
            assert_eq!(
                ["vertices", "arcs", "cost"]
                    .map(|field| ran.json()[field].as_f64().unwrap() as u32),
                expected,
                "{content}"
            );
        }
    }
}

#[test]
fn these_get_a_warning_whatever_the_output() {
    let fes = "--problem fes";
    let cases = [
        ("x.txt", "4 3 / 1 2 / 2 3 / 3 4", fes, "--header", 1.0),
        (
            "x.txt",
            "1 2 1082040961 / 2 1 1082155839",
            fes,
            "looks like times",
            1082040961.0,
        ),
        (
            "x.txt",
            "1 2 3 / 2 3 4 / 3 4 1 / 4 1 2",
            "",
            "adjacency-list",
            1.0,
        ),
        ("x.txt", "1 2 3 / 2 1 / 3 1", "", "adjacency-list", 1.0),
        (
            "x.csv",
            "1,0.5,2 / 0.5,1,3 / 2,3,1",
            "",
            "adjacency-matrix",
            1.0,
        ),
        ("x.txt", "a x / b y / c x", "", "no label is both", 0.0),
        ("x.txt", "\u{e9} x / x e\u{301}", "", r"e\u{301}", 0.0),
        ("x.txt", "Core log / log core", "", "'Core' and 'core'", 0.0),
        ("x.txt", "1 2.0 / 2 1", "", "'2.0' and '2'", 0.0),
        (
            "x.csv",
            "source,target,weight / a,b, / b,a,5",
            fes,
            "weigh 1",
            1.0,
        ),
        (
            "x.csv",
            "source,target,calls / a,b,3 / b,a,5",
            fes,
            "'calls' is guessed",
            3.0,
        ),
        (
            "x.csv",
            "source,target,calls,bytes / a,b,3,1 / b,a,5,1",
            fes,
            "--weight",
            1.0,
        ),
        (
            "x.csv",
            "number,left,right / 1,2,3 / 2,3,2",
            "--header",
            "--source",
            0.0,
        ),
        (
            "x.csv",
            ",x,y,z / x,0,1,-2 / y,-1,0,3 / z,2,-3,0",
            fes,
            "margins",
            1.0,
        ),
        (
            "x.dot",
            r#"digraph {node[weight=9]; a[weight=""]; b[weight=5]; a->b->a}"#,
            "",
            "weigh 1",
            1.0,
        ),
        (
            "x.gml",
            "graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 3 ] edge [ source 2 target 1 weight NaN ] ]",
            fes,
            "weigh 1",
            1.0,
        ),
        (
            "x.soc",
            "# NUMBER VOTERS: 9 / 2: 1,2",
            fes,
            "cut short",
            0.0,
        ),
    ];
    for (name, content, options, words, optimum) in cases {
        let sandbox = with(name, content);
        sandbox
            .run(&format!("solve {name} --output set {options}"))
            .ends_with(0)
            .complains(&["warning", name, words]);
        assert_eq!(
            sandbox.solve(&format!("{name} --exact {options}"))["cost"],
            optimum,
            "{content}"
        );
    }
}

#[test]
fn these_are_refused_with_what_settles_it() {
    let cases = [
        ("x.txt", "10 pp 20 / 20 pp 10", "--format sif"),
        ("x.txt", "3 / 1 2 / 2 3 / 3 1", "--header"),
        (
            "x.csv",
            "season,team1,team2 / 2001,a,b / 2002,b,a",
            "--source",
        ),
        ("x.txt", "a pp b / b pp a", "--format sif"),
        (
            "x.csv",
            "0.0,2.0,0.0 / 0.0,0.0,3.0 / 4.0,0.0,0.0",
            "--format adjacency-matrix",
        ),
        (
            "x.csv",
            "date,home,away,goals / 2020-01-01,A,B,1 / 2020-01-08,B,A,2",
            "--source",
        ),
        (
            "x.csv",
            "league,home,away,goals / north,A,B,1 / north,B,A,2",
            "'home' and column 'away' share",
        ),
        (
            "x.json",
            &GRAPHOLOGY.replacen('{', r#"{"options":{"type":"undirected"},"#, 1),
            "--undirected",
        ),
        ("x.json", r#"{"name":"app","version":1}"#, "no list"),
        (
            "x.bench",
            "INPUT(i) / q = LATCH(d, i) / d = NOT(q)",
            "'LATCH' is unknown",
        ),
        (
            "x.dot",
            "graph {a--b; b--c; c--d}",
            "vertex cover, not undirected FVS",
        ),
        ("x.tgf", "1 a / 2 b / # / 1 3", "the id '3'"),
        ("x.apx", "arg(a). / att(a,a).", "ASPARTIX"),
        (
            "x.blif",
            ".model m / .subckt ram d=a q=a",
            "'ram' is neither",
        ),
        (
            "x.txt",
            "nodedef>name VARCHAR / a / edgedef>node1,node2 / a,a",
            "GDF",
        ),
        ("x.soc", "1: 1,{2,3", "braces"),
        ("x.soc", "1: 1,2,1", "twice"),
        ("x.bnet", "A, B &", "a rule"),
        ("x.lop", "3 / 0 1 2", "3 × 3"),
    ];
    for (name, content, words) in cases {
        with(name, content)
            .run(&format!("solve {name}"))
            .refuses(&[name, words]);
    }
    let negative = with("x.txt", "a b 2 / b a -1")
        .run("solve x.txt --problem fes")
        .ends_with(2)
        .complains(&["line 2", "negative"]);
    assert!(!negative.stderr.contains("--"), "{negative:?}");
}

#[test]
fn labels_are_shown_and_can_name_the_vertices() {
    let yed = |id: u32, label: &str| {
        format!(
            r#"<node id="{id}"><data key="d"><y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>"#
        )
    };
    let graphml = format!(
        r#"<graphml><graph>{}{}<edge source="0" target="1"/><edge source="1" target="0"/></graph></graphml>"#,
        yed(0, "core"),
        yed(1, "log")
    );
    for (name, content) in [
        (
            "x.dot",
            r#"digraph {0[label="core"]; 1[label="log"]; 0->1; 1->0}"#,
        ),
        ("x.graphml", &graphml),
    ] {
        let sandbox = with(name, content);
        assert!(
            sandbox
                .run(&format!("solve {name} --blackout 0"))
                .ends_with(0)
                .stdout
                .contains("1 (log)")
        );
        assert_eq!(
            set_of(&sandbox.solve(&format!("{name} --label label --blackout core"))["set"]),
            "log"
        );
        sandbox
            .run(&format!("solve {name} --label title"))
            .refuses(&["'title'", "'label'"]);
    }
    with("x.dot", "digraph {node[label=x]; a->b}")
        .run("solve x.dot --label label")
        .refuses(&["both be called 'x'"]);
}

#[test]
fn an_experiment_takes_the_columns_and_keeps_the_warnings() {
    let sandbox = with(
        "x.csv",
        "date,home,away,goals / 2020-01-01,A,B,1 / 2020-01-08,B,A,2",
    );
    sandbox.write(
        "e.toml",
        "[[instances]]\nfiles = 'x.csv'\nproblem = 'fes'\nsource = 'home'\ntarget = 3\n",
    );
    sandbox
        .run("run e.toml --out out")
        .ends_with(0)
        .complains(&["'goals' is guessed"]);
    let row = &sandbox.csv("out/runs.csv")[0];
    assert!(
        row["cost"] == "1.0" && row["message"].contains("'goals' is guessed"),
        "{row:?}"
    );
}

/// The vertices, arcs and optimum of a file that is read without a warning.
#[track_caller]
fn figures(name: &str, content: &str, options: &str) -> [u32; 3] {
    let ran = with(name, content).run(&format!("solve {name} --exact --json {options}"));
    assert!(
        ran.status == Some(0) && ran.stderr.is_empty(),
        "{content}: {ran:?}"
    );
    ["vertices", "arcs", "cost"].map(|field| ran.json()[field].as_f64().unwrap() as u32)
}

#[test]
fn the_whole_file_decides_its_format() {
    let fes = "--problem fes";
    let cases = [
        (
            "x.csv",
            "source,target,weight,team / a,b,5,R&D / b,c,2,IT / c,a,7,IT",
            fes,
            [3, 3, 2],
        ),
        (
            "x.csv",
            "source,target,note / a,b,x; y / b,c,ok / c,a,p; q",
            "",
            [3, 3, 1],
        ),
        ("x.csv", "a,b,x; y / b,a,p; q", "--unweighted", [2, 2, 1]),
        ("x.txt", "Smith,J Doe,K / Doe,K Smith,J", "", [2, 2, 1]),
        (
            "x.txt",
            "a:b:2 / b:a:3",
            "--separator : --problem fes",
            [2, 2, 2],
        ),
        ("x.txt", "A*= not B / B*= A and C / C*= B", "", [3, 4, 1]),
        (
            "x",
            "A = B = Random / 1: A* = IL-2 / 2: IL-2 *= A or True",
            "",
            [3, 2, 1],
        ),
        ("x.txt", "A = not B / B = A and C / C = B", "", [3, 4, 1]),
        ("x.csv", "A, !B / B, A & C / C, B", "", [3, 4, 1]),
        ("x.bnet", "A, maj (B, C, A) / B, A / C, B", "", [3, 5, 1]),
        ("x.adjlist", "a 1 / b {} / b 0", "", [2, 1, 0]),
        ("x.adjlist", "a b c / b / c", "", [3, 2, 0]),
        ("x.adjlist", "end a, start / start end", "", [3, 3, 1]),
        ("x.txt", "1: 3 / 2: / 3: / 4:", "", [4, 1, 0]),
        ("x.csv", "v,w / end,v / x,v / x,w / v,x", "", [4, 5, 1]),
        ("x.txt", "no no 1 / x no 4 / x no 2", "", [2, 3, 1]),
        (
            "x.net",
            "*Vertices 4 2 / *Matrix / 1 0 / 1 1",
            "",
            [4, 3, 0],
        ),
        (
            "x.paj",
            "*partition p / *vertices 2 / 1 / 1 / *network n / *vertices 2 / *arcs / 1 2 / 2 1",
            "",
            [2, 2, 1],
        ),
        ("x.csv", ",0,1 / 0,a,b / 1,b,a", "", [2, 2, 1]),
        ("x.csv", "0,1 / a,b / b,a", "", [2, 2, 1]),
        (
            "x.txt",
            r#""from" "to" / "1" "a" "b" / "2" "b" "a""#,
            "",
            [2, 2, 1],
        ),
        (
            "x.csv",
            "caller_object,target_object / a,b / b,a",
            "",
            [2, 2, 1],
        ),
        ("go.mod.graph", "a b / b c / c a", "", [3, 3, 1]),
        ("x.graph", "3 2 / 2 / 1 3 / 2", "--undirected", [3, 4, 1]),
        ("main.d", "a.o: b.h / b.h: a.o", "", [2, 2, 1]),
        (
            "x.txt",
            "| from | to | / |:--|--| / | a | b | / | b | a |",
            "",
            [2, 2, 1],
        ),
        ("x.txt", "{a} b / b {a}", "", [2, 2, 1]),
        ("x.tgf", "1 a / 2 b / # / 1 2 / 2 1 needs", "", [2, 2, 1]),
        ("x", "a / b / c / # / a b / b a", "", [3, 2, 1]),
        ("x", "&DI?AO?", "", [5, 4, 0]),
        (
            "x",
            ".model m / .inputs i / .latch d q 0 / .latch q r re i 0 / .names r i d / 11 1 / .end",
            "",
            [2, 2, 1],
        ),
        (
            "x.blif",
            ".model m / .subckt ff d=b q=a / .subckt ff d=a q=b / .end / .model ff / .inputs d / .latch d q / .end",
            "",
            [2, 2, 1],
        ),
        (
            "x.blif",
            ".model m / .inputs c / .subckt $_DFF_P_ C=c D=d Q=q / .subckt $_NOT_ A=q Y=d",
            "",
            [1, 1, 1],
        ),
    ];
    for (name, content, options, expected) in cases {
        assert_eq!(figures(name, content, options), expected, "{content}");
    }
}

#[test]
fn matrices_are_read_as_people_make_them() {
    let two_cycles = [
        "0,1,2,3 / 0,1,0,0 / 1,0,0,0 / 0,0,0,1 / 0,0,1,0",
        r#""","V1","V2","V3","V4" / "1",0,1,0,0 / "2",1,0,0,0 / "3",0,0,0,1 / "4",0,0,1,0"#,
        r#""X1" "X2" "X3" "X4" / "1" 0 1 0 0 / "2" 1 0 0 0 / "3" 0 0 0 1 / "4" 0 0 1 0"#,
        ",u,v,i,j / u,False,True,False,False / v,True,False,False,False / i,False,False,False,True / j,False,False,True,False",
    ];
    for content in two_cycles {
        assert_eq!(figures("x.csv", content, ""), [4, 4, 2], "{content}");
    }
    let triangles = [
        ",a,b,c / a,,x, / b,,,x / c,x,,",
        "\ta\tb\tc / a\t\tX\t / b\t\t\tX / c\tX\t\t",
        ",a,b,c / a,x,x, / b,,x,x / c,x,,x",
        "task,a,b,c / a,-,1,0 / b,0,-,1 / c,1,0,-",
        "task,a,b,c / a,NA,1,0 / b,0,NA,1 / c,1,0,NA",
        "task,a,b,c / a,a,1,0 / b,0,b,1 / c,1,0,c",
        "task,1,2,3 / a,0,1,0 / b,0,0,1 / c,1,0,0",
        "Plan,,,, / name,id,1,2,3 / a,1,1,x, / b,2,,2,x / c,3,x,,3 / x marks a need,,,,",
        ",c,a,b / a,0,0,1 / b,1,0,0 / c,0,1,0",
        "a,b,c / 0,1,0 / 0,0,1 / 1,0,0",
        ",a,b,c,owner / a,,x,,Ann / b,,,x, / c,x,,,Bob",
        "a,0,1,0 / b,0,0,1 / c,1,0,0",
        ",a,b,c,Total / a,0,1,0,1 / b,0,0,1,1 / c,1,0,0,1 / Total,1,1,1,3",
    ];
    for content in triangles {
        for name in ["x.csv", "x"] {
            let ran =
                with(name, content).run(&format!("solve {name} --blackout a,b --output cycles"));
            assert_eq!(
                (&*ran.stdout, &*ran.stderr),
                ("c: c -> a -> b -> c\n", ""),
                "{name}: {content}"
            );
        }
    }
    let needs = with("x.csv", ",ship,build,plan / ship,,x, / build,,,x / plan,,,");
    assert_eq!(
        needs.run("solve x.csv --transpose --output order").stdout,
        "plan\nbuild\nship\n"
    );
}

/// The flags that an error advises, each with what it says that they give.
fn advice(ran: &Ran) -> Vec<(String, String)> {
    let sentence = ran
        .stderr
        .trim_end()
        .split_once(". --")
        .map_or(String::new(), |(_, rest)| format!("--{rest}"));
    let advised = sentence
        .split("; ")
        .filter_map(|part| part.split_once(" reads it as "));
    advised
        .map(|(flags, size)| (flags.into(), size.into()))
        .collect()
}

#[test]
fn an_error_advises_just_the_flags_that_work() {
    let cases: [(_, _, &[_]); 15] = [
        (
            "x.csv",
            r#"from,to / a,"b, c" / b,"a, c" / c,d / d,"a, b""#,
            &["--format adjacency-list", "--format csv"],
        ),
        (
            "x.csv",
            "0,1,0 / 0,0,1 / 1,0,0",
            &["--format csv", "--format adjacency-matrix"],
        ),
        ("x.txt", "a b c d / b a / c a", &["--format adjacency-list"]),
        ("x.txt", "a = b + c / b = 2", &[]),
        ("x.csv", "0,a,b / 1,b,a", &["--source 2 --target 3"]),
        (
            "x.csv",
            "date,home team,away / 2020-01-01,A,B / 2020-01-08,B,A",
            &["--source 'home team' --target away"],
        ),
        ("x.txt", "% sym / 1 2 / 3", &[]),
        ("x.txt", "% sym / 3 / 1 2 / 2 3", &["--undirected --header"]),
        ("x.gml", "a b / b a", &["--format edge-list"]),
        ("x.csv", "0,1,0,0,1 / 1,0,0,0,0 / 0,0,0,1,0", &[]),
        ("x.d6", "&AW / &AW", &[]),
        ("x.txt", "a -> b -> c / c -> a", &[]),
        ("x.txt", "p af 3 / 1 2 / 2 1", &[]),
        ("x.csv", "source,target / \"a,b / b,a\" / c,d", &[]),
        (
            "x.csv",
            "0,1,2,3 / 0,1,0,0 / 1,0,0,0 / 0,0,0,1",
            &["--format adjacency-matrix"],
        ),
    ];
    for (name, content, expected) in cases {
        let sandbox = with(name, content);
        let refusal = sandbox.run(&format!("solve {name}")).ends_with(2);
        let advised = advice(&refusal);
        assert!(
            advised.iter().map(|(flags, _)| flags).eq(expected),
            "{content}: {refusal:?}"
        );
        for (flags, size) in advised {
            let info = sandbox.run(&format!("info {name} {flags}")).ends_with(0);
            assert!(
                info.stdout.contains(&size.replace(" and", ",")),
                "{content}: {info:?}"
            );
        }
    }
    assert_eq!(
        figures("x.csv", cases[0].1, "--format adjacency-list"),
        [4, 7, 2]
    );
}

#[test]
fn nothing_is_lost_without_a_word() {
    let plant = "stream,from,to / feed,,mix / s1,mix,sep / back,sep,mix / out,sep,";
    let ballots =
        "# ALTERNATIVE NAME 1: x / # ALTERNATIVE NAME 2: y / # ALTERNATIVE NAME 3: z / 1: 3, 2";
    let margins =
        "# DATA TYPE: wmd / # ALTERNATIVE NAME 1: ann / # ALTERNATIVE NAME 2: bob / 1,2,5 / 2,1,3";
    let cases = [
        ("x.csv", plant, "2 rows without a tail or a head", 1.0),
        (
            "x.csv",
            "from,to / b,c / c,b /  b,d / d, b",
            "read as one vertex",
            2.0,
        ),
        ("x.csv", "source,target", "no row of arcs", 0.0),
        (
            "x.bench",
            "INPUT(i) / a = AND(i, b) / b = NOT(a) / q = DFF(b)",
            "loop of gates",
            0.0,
        ),
        ("x.soi", ballots, "on no ballot", 0.0),
        ("x.wmd", margins, "--label name", 3.0),
        (
            "x.csv",
            "from,b,c,d / a,1,0,0 / b,0,1,0 / c,1,0,1",
            "matched by name",
            1.0,
        ),
        (
            "x.csv",
            ",a,b,c / a,1,1,0 / b,0,1,0 / c,0,0,1",
            "self-loop",
            3.0,
        ),
    ];
    for (name, content, words, optimum) in cases {
        let ran = with(name, content)
            .run(&format!("solve {name} --problem fes --json"))
            .ends_with(0)
            .complains(&["warning", words]);
        assert_eq!(ran.json()["cost"], optimum, "{content}");
    }
    assert_eq!(
        with("x.soi", ballots)
            .run("solve x.soi --problem fes --label name --output order")
            .stdout,
        "z\ny\nx\n"
    );
    let named = with("x.wmd", margins).solve("x.wmd --problem fes --label name");
    assert_eq!(set_of(&named["set"]), "bob>ann");
}

#[test]
fn info_says_why_a_reading_won() {
    let sandbox = with("x.csv", ",a,b,c / a,,x, / b,,,x / c,x,,");
    let shown = sandbox.run("info x.csv").ends_with(0).stdout;
    for words in [
        "adjacency-matrix, since",
        "the same names on both margins",
        "not csv, though",
    ] {
        assert!(shown.contains(words), "{shown}");
    }
}

#[test]
#[ignore = "needs Python with pandas, pyarrow, openpyxl, NetworkX and igraph"]
fn what_other_libraries_save_is_never_misread() {
    Sandbox::new()
        .shell(&format!("python3 '{PROJECT}/tests/saved.py'"))
        .ends_with(0);
}
