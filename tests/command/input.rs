//! Bad input, limits, and the files beside a graph.

use std::io::Write;

use crate::support::{Sandbox, set_of};

#[test]
fn bad_files_name_their_line_and_cause() {
    let cases = [
        ("g.txt", "1 2\n3\n", "line 2", "tail and a head"),
        ("g.txt", "1 2 1\n\n2 1 -4\n", "line 3", "negative"),
        ("g.txt", "1 2 NaN\n", "line 1", "not a number"),
        ("g.txt", "a b heavy\nb a 1\n", "line 1", "not a number"),
        ("g.txt", "1 2 1e999\n", "line 1", "range"),
        ("g.txt", "1 2 3 4\n2 1\n", "line 2", "adjacency-list"),
        ("g.txt", "% sym unweighted\n1 2\n", "line 1", "--undirected"),
        (
            "g.csv",
            "source,target,weight\r\na,b,1\r\nb,a,1,5\r\n",
            "line 3",
            "header has 3",
        ),
        (
            "g.csv",
            "source,target\n\"a,b\nb,a\n",
            "line 2",
            "never closed",
        ),
        (
            "g.csv",
            "alpha,beta\ngamma,delta\n",
            "line 1",
            "--no-header",
        ),
        (
            "g.csv",
            "from;to;weight\na;b;1.234\n",
            "line 2",
            "--decimal",
        ),
        ("g.metis", "2 2 0\n2\n3\n", "line 3", "range"),
        ("g.metis", "2 3 0\n2\n1\n", "line 1", "3 arcs"),
        ("g.d", "p x 2 1\na 1 2 1\nz\n", "line 3", "'z'"),
        ("g.dot", "graph { a -- b }", "line 1", "--undirected"),
        ("g.dot", "digraph {\n a -> \n}", "line 3", "a name"),
        (
            "g.gml",
            "graph [ directed 1\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "line 3",
            "'2'",
        ),
        (
            "g.graphml",
            "<graphml><graph>\n<edge source=\"a\"/></graph></graphml>",
            "line 2",
            "target",
        ),
        (
            "g.json",
            "{\"nodes\": [{\"id\": \"a\"}],\n\"links\": [{\"source\": \"a\", \"target\": \"b\"}]}",
            "line 2",
            "'b'",
        ),
        (
            "g.mtx",
            "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -1\n",
            "line 3",
            "negative",
        ),
        ("g.bench", "a = DFF(b)\n", "line 1", "never defined"),
    ];
    for (name, content, line, cause) in cases {
        Sandbox::with(name, content)
            .run(&format!("solve {name} --problem fes"))
            .refuses(&[name, line, cause]);
    }
}

#[test]
fn bad_arguments_name_what_is_valid() {
    let sandbox = Sandbox::with_arcs("1>2 2>1");
    sandbox
        .shell("taustar generate gnm n=400 > large.txt")
        .ends_with(0);
    let cases = [
        ("solve absent.txt", "absent.txt"),
        ("solve g.txt --rounding nearest", "seymour-best"),
        ("solve g.txt --epsilon 0", "(0, 1]"),
        ("solve g.txt --time-limit -1", "seconds"),
        ("solve g.txt --threads 0", "threads"),
        ("solve g.txt --special 1,9", "'9'"),
        ("solve g.txt --problem fes --blackout 1", "inf"),
        ("solve g.txt --problem separate", "--pairs"),
        ("solve g.txt --weight price", "'price'"),
        ("solve g.txt --certificate g.txt", "not overwritten"),
        ("solve large.txt --fractional matrix", "at most 32"),
        ("solve large.txt --fractional lp-compact", "at most 50000"),
        ("generate cube", "de-bruijn"),
        ("generate gnm n=3 m=7", "0 to 6"),
        ("generate gnm size=3", "degree"),
        ("generate complete n=1e6", "at most"),
        ("reduce g.txt --to fes --out .", "not an empty folder"),
        ("run nothing", "lp-vs-combinatorial"),
        ("run published", "--data"),
    ];
    cases
        .into_iter()
        .for_each(|(arguments, words)| sandbox.run(arguments).refuses(&[words]));
    assert_eq!(sandbox.read("g.txt"), "1 2\n2 1");
}

#[test]
fn absurd_files_are_refused_within_a_gigabyte() {
    let sandbox = Sandbox::new();
    let mut block = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    block.write_all(&b"1 2\n".repeat(1 << 20)).unwrap();
    let level = |depth| {
        format!(
            ".model m{depth}\n.subckt m{0} a=a\n.subckt m{0} a=a\n.end\n",
            depth + 1
        )
    };
    let doubling = (0..60).map(level).collect::<String>() + ".model m60\n.latch a q\n";
    let cases = [
        (
            "bomb.txt.gz",
            block.finish().unwrap().repeat(1000),
            "unpacks",
        ),
        ("g.metis", b"1000000000000 0 0\n".to_vec(), "limit"),
        ("g.d", b"p x 1000000000000 0\n".to_vec(), "limit"),
        ("g.net", b"*Vertices 1000000000000\n".to_vec(), "limit"),
        (
            "g.mtx",
            b"%%MatrixMarket matrix array real general\n1000000000000 1000000000000\n".to_vec(),
            "limit",
        ),
        (
            "g.dot",
            [&b"digraph "[..], &b"{".repeat(1 << 20)].concat(),
            "nested",
        ),
        ("g.gml", b"graph [ ".repeat(1 << 18), "second graph|nested"),
        (
            "g.graphml",
            [&b"<graphml>"[..], &b"<a>".repeat(1 << 20)].concat(),
            "nested",
        ),
        (
            "g.gexf",
            [&b"<gexf>"[..], &b"<a>".repeat(1 << 20)].concat(),
            "nested",
        ),
        ("g.blif", doubling.into(), "limit"),
        ("loop.blif", b".model m\n.subckt m\n".to_vec(), "limit"),
        ("g.lop", b"1000000000000\n0 1\n".to_vec(), "limit"),
        (
            "g.soc",
            format!(
                "1: {}",
                (1..50_000)
                    .map(|item| format!("{item},"))
                    .collect::<String>()
            )
            .into(),
            "limit",
        ),
        (
            "wide.dot",
            format!(
                "digraph {{ subgraph s {{{}}} -> subgraph s {{}} }}",
                (1..50_000)
                    .map(|item| format!("{item} "))
                    .collect::<String>()
            )
            .into(),
            "limit",
        ),
        (
            "g.json",
            [&b"{\"links\":"[..], &b"[".repeat(1 << 20)].concat(),
            "JSON",
        ),
    ];
    for (name, content, words) in cases {
        sandbox.write(name, content);
        let ran = sandbox
            .shell(&format!("ulimit -v 1000000; taustar solve {name}"))
            .ends_with(2);
        assert!(
            words.split('|').any(|word| ran.stderr.contains(word)),
            "{ran:?}"
        );
    }
}

#[test]
fn side_files_are_read_however_they_were_saved() {
    let sandbox = Sandbox::with(
        "g.csv",
        "source,target\nZoë,New York\nNew York,Zoë\nb,c\nc,b\n",
    );
    let utf16 = |text: &str| {
        [0xff, 0xfe]
            .into_iter()
            .chain(text.encode_utf16().flat_map(u16::to_le_bytes))
            .collect::<Vec<u8>>()
    };
    let weights = [
        "Zoë 2.5\n\"New York\" 3\nc 0.5\n".as_bytes().to_vec(),
        b"Prices;\r\n\r\nWEIGHT;Vertex;\r\n2,5;Zo\xeb;\r\n3;\"New York\";\r\n;;\r\n0,5;c;\r\n"
            .to_vec(),
        utf16("node\tcost\nZoë\t2.5\nNew York\t3\nc\t0.5\n"),
    ];
    for content in weights {
        sandbox.write("w.txt", content);
        let result = sandbox.solve("g.csv --vertex-weights w.txt");
        assert!(
            set_of(&result["set"]) == "Zoë c" && result["cost"] == 3.0,
            "{result}"
        );
    }
    for content in ["b c\n", "\u{feff}Sink,Source\r\nc,b,\r\n"] {
        sandbox.write("pairs.txt", content);
        assert_eq!(
            sandbox.solve("g.csv --problem separate --pairs pairs.txt")["cost"],
            1.0
        );
        assert_eq!(
            sandbox.solve("g.csv --problem fes --special-arcs pairs.txt")["cost"],
            1.0
        );
    }
    sandbox.write("list.txt", "vertex\nNew York\n");
    assert_eq!(
        set_of(&sandbox.solve("g.csv --special @list.txt --blackout Zoë")["set"]),
        "New York"
    );
    sandbox.write("w.txt", "c 1\nd 2\n");
    sandbox
        .run("solve g.csv --vertex-weights w.txt")
        .refuses(&["w.txt, line 2", "'d'"]);
}

#[test]
fn other_formats_are_refused_by_their_name() {
    let cases: [(_, &[u8], _); 5] = [
        ("g.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0", "xls"),
        ("g.npy", b"\x93NUMPY\x01\0", "NumPy"),
        ("g.pkl", b"\x80\x04\x95\x01\0", "pickle"),
        ("g.v", b"module top;\nwire a;\n", "Verilog"),
        ("g.txt", b"flowchart LR\na --> b\n", "Mermaid"),
    ];
    for (name, content, words) in cases {
        Sandbox::with(name, content)
            .run(&format!("solve {name}"))
            .refuses(&[words, "not read"]);
    }
}

#[test]
fn parquet_keeps_labels_apart() {
    use parquet::data_type::{ByteArray, ByteArrayType};
    let schema = "message arcs { required binary source (UTF8); required binary target (UTF8); }";
    let schema = parquet::schema::parser::parse_message_type(schema)
        .unwrap()
        .into();
    let mut writer =
        parquet::file::writer::SerializedFileWriter::new(Vec::new(), schema, Default::default())
            .unwrap();
    let mut group = writer.next_row_group().unwrap();
    for labels in [["a\tb", "c", " b", "d"], ["c", "a b", "d", "b"]] {
        let mut column = group.next_column().unwrap().unwrap();
        column
            .typed::<ByteArrayType>()
            .write_batch(&labels.map(ByteArray::from), None, None)
            .unwrap();
        column.close().unwrap();
    }
    group.close().unwrap();
    let result = Sandbox::with("g.parquet", writer.into_inner().unwrap()).solve("g.parquet");
    assert!(result["vertices"] == 6 && result["cost"] == 0.0, "{result}");
}
