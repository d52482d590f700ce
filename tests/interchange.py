"""Holds the DOT reader against Graphviz, and the writers and Parquet against other programs. Needs taustar on the PATH."""

import json
import random
import subprocess
import sys
from pathlib import Path

import igraph
import networkx
import pyarrow
import pyarrow.parquet

NAMES = ["a", "b", "c", "1", "2.5", '"x y"', '"q\\"r"', '"b\\\\s"', '"b\\s"', "é", '"node"']
LIST = r'N{print("n\t", $.name, "\t", $.weight)} E{print("e\t", $.tail.name, "\t", $.head.name, "\t", $.weight)}'


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def attributes(rng):
    choices = [f"weight={rng.randint(2, 99)}"] * 3 + ['weight=""', "color=red", f"key={rng.randint(1, 2)}"]
    return "[" + rng.choice([",", ";", " "]).join(rng.sample(choices, rng.randint(0, 2))) + "]"


def subgraph(rng, depth):
    head = rng.choice(["", "subgraph ", "subgraph s ", "subgraph t "])
    return head + "{" + "; ".join(statement(rng, depth + 1) for _ in range(rng.randint(0, 3))) + "}"


def endpoint(rng, depth):
    return subgraph(rng, depth) if depth < 3 and rng.random() < 0.3 else rng.choice(NAMES) + rng.choice(["", "", ":n"])


def statement(rng, depth):
    if rng.random() < 0.25:
        return rng.choice(["node ", "edge "]) + attributes(rng).replace("key", "style")
    return " -> ".join(endpoint(rng, depth) for _ in range(rng.randint(1, 3))) + rng.choice(["", attributes(rng)])


def as_read(problem):
    """The weighted vertices or arcs of g.dot, by way of the JSON that taustar's own DOT gives to Graphviz."""
    Path("ours.dot").write_text(run("taustar", "solve", "g.dot", "--problem", problem, "--output", "dot", "--rounding", "threshold"))
    return listed("ours.dot", "n" if problem == "fvs" else "e")


def listed(file, kind):
    rows = [line.split("\t") for line in run("gvpr", "-q", LIST, file).splitlines()]
    return sorted((*row[1:-1], float(row[-1] or 1)) for row in rows if row[0] == kind)


def dot():
    for seed in range(300):
        rng = random.Random(seed)
        body = ";\n".join(statement(rng, 0) for _ in range(6))
        # In a strict graph, Graphviz's answer for a second key depends on its version.
        text = "strict digraph {" + body.replace("key", "style") if seed % 3 == 0 else "digraph {" + body
        Path("g.dot").write_text(text + "; a -> b}\n")
        assert as_read("fvs") == listed("g.dot", "n") and as_read("fes") == listed("g.dot", "e"), text


def writers():
    Path("g.txt").write_text('a b 0.1\nb c 1e9\nc a 5\nc "d\\" inf\n')
    Path("g.dot").write_text(run("taustar", "solve", "g.txt", "--problem", "fes", "--output", "dot"))
    assert "<svg" in run("dot", "-Tsvg", "g.dot")
    again = json.loads(run("taustar", "solve", "g.dot", "--problem", "fes", "--json"))
    assert (again["cost"], again["vertices"]) == (0.1, 4)
    loaders = {
        "json": [lambda path: networkx.node_link_graph(json.loads(Path(path).read_text()))],
        "gml": [networkx.read_gml, lambda path: igraph.read(path).to_networkx()],
        "graphml": [networkx.read_graphml, lambda path: igraph.read(path).to_networkx()],
        "pajek": [networkx.read_pajek, lambda path: igraph.read(path, "pajek").to_networkx()],
        "edge-list": [lambda path: networkx.read_weighted_edgelist(path, create_using=networkx.DiGraph)],
    }
    for blackout in (0, 0.1):
        recipe = ["regular", "n=20", "weights=log-uniform", "decades=20", "problem=fes", f"blackout={blackout}"]
        expected = sorted(float(line.split()[2]) for line in run("taustar", "generate", *recipe).splitlines())
        for name, loads in loaders.items():
            Path(f"g.{name}").write_text(run("taustar", "generate", *recipe, "--format", name))
            # Pajek has no infinity.
            for load in loads if name != "pajek" or not blackout else []:
                graph = load(f"g.{name}")
                assert graph.is_directed() and sorted(float(w) for *_, w in graph.edges(data="weight")) == expected, name


def other_writers():
    graph = networkx.DiGraph([("Zoë", "b c", {"weight": 2.5}), ("b c", "Zoë", {"weight": 4}), ("b c", "d", {"weight": float("inf")})])
    networkx.write_gexf(graph, "g.gexf")
    for name, data in [("link", networkx.node_link_data), ("adjacency", networkx.adjacency_data),
                       ("cytoscape", networkx.cytoscape_data), ("dicts", networkx.to_dict_of_dicts)]:
        Path(f"{name}.json").write_text(json.dumps(data(graph)))
    for compression in ("snappy", "zstd", "gzip", "brotli", "lz4", "none"):
        columns = {"weight": pyarrow.array([2.5, 4, None], pyarrow.float32()), "dst": ["b c", "Zoë", "d"],
                   "src": pyarrow.array(["Zoë", "b c", "b c"]).dictionary_encode(), "sign": pyarrow.array([1, 1, -1], pyarrow.int8())}
        pyarrow.parquet.write_table(pyarrow.table(columns), f"{compression}.parquet", compression=compression)
    files = [path for pattern in ("*.gexf", "*.json", "*.parquet") for path in Path().glob(pattern)]
    assert len(files) == 11
    for path in files:
        result = json.loads(run("taustar", "solve", path, "--problem", "fes", "--json"))
        assert (result["vertices"], result["arcs"], result["cost"], result["set"][0]["tail"]) == (3, 3, 2.5, "Zoë"), path
    Path("cut.parquet").write_bytes(Path("zstd.parquet").read_bytes()[:-20])
    refusal = subprocess.run(["taustar", "solve", "cut.parquet"], check=False, capture_output=True, text=True)
    assert refusal.returncode == 2 and "Parquet" in refusal.stderr


globals()[sys.argv[1]]()
