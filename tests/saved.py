"""Saves random graphs with pandas, NumPy, NetworkX, igraph and openpyxl, and reads them with taustar, which must be on
the PATH. Each reads back as the same graph, or is refused with a flag that then gives it. Usage: saved.py [SEEDS]"""

import collections
import json
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

import igraph
import networkx
import numpy
import openpyxl
import pandas

WORDS = ["ui", "db", "core", "log", "net", "auth", "mail", "pay", "cart", "x", "y", "u", "v", "start", "end", "source"]
UNBROKEN = ["R&D", "a|b", "!x", "Zoë", "007", "1.5", "a;b", "Smith,J", "it's", "%pc", "C:\\new", "f(x)", "東京", "a:", "NA", "[k]"]
BROKEN = ["New York", "Smith, John", 'say "hi"', "x; y", "#tag", "{a}", "(0, 1)", "a -> b", "two\nlines", "tab\tbed"]
REMARKS = ["ok", "R&D", "x; y", "a, b, c", "!urgent | later", 'the "main" one', "see #12", "line one\nline two", "{draft", "", "1) first"]
FIELD = re.compile(r'\$"(?:[^"\\]|\\.)*"|"[^"]*"|\S+')
ENDS = [("source", "target"), ("from", "to"), ("Src", "Dst"), ("caller_object", "target_object")]


def random_graph(rng, odd_labels):
    """Every vertex is on a cycle, so that no format can leave one out."""
    size = rng.randint(3, 9)
    labels = rng.choice([list(range(size)), rng.sample(range(1, 40), size), rng.sample(WORDS, size), rng.sample(odd_labels, size)])
    arcs = {*zip(labels, labels[1:] + labels[:1]), *(tuple(rng.sample(labels, 2)) for _ in range(rng.randint(0, 2 * size)))}
    arcs = sorted(arcs, key=str)
    rng.shuffle(arcs)
    graph = networkx.DiGraph()
    graph.add_nodes_from(labels)
    weights = rng.choice([[1], range(1, 10), [0.5, 1.25, 7.0, 300.0]])
    graph.add_edges_from((*arc, {"weight": rng.choice(weights), "note": rng.choice(REMARKS)}) for arc in arcs)
    return graph


def tables(rng):
    graph = random_graph(rng, UNBROKEN + BROKEN)
    table = networkx.to_pandas_edgelist(graph, *rng.choice(ENDS))
    table = table[[*table.columns[:2], "weight", "note"]]
    if rng.random() < 0.3:
        table = table[["note", *table.columns[:3]]]
    index = rng.random() < 0.5
    for name, separator in [("g.csv", ","), ("g.csv", ";"), ("g.tsv", "\t"), ("g.txt", ","), ("g.csv.zip", ","), ("g.csv.xz", ",")]:
        table.to_csv(name, sep=separator, index=index, decimal="," if separator == ";" else ".")
        yield name, graph
    table.to_parquet("g.parquet")
    yield "g.parquet", graph
    table.to_excel("g.xlsx", index=index, startrow=rng.choice([0, 2]), startcol=rng.choice([0, 1]))
    yield "g.xlsx", graph
    # Without names, a row of numbers is an arc to any reader.
    if isinstance(next(iter(graph)), str):
        pandas.DataFrame(graph.edges(data="weight")).to_csv("g.csv", index=index)
        yield "g.csv", graph


def matrices(rng):
    graph = random_graph(rng, UNBROKEN + BROKEN)
    numbered = networkx.convert_node_labels_to_integers(graph)
    frame = networkx.to_pandas_adjacency(graph)
    if (frame == frame.astype(int)).all(axis=None):
        frame = frame.astype(int)
    for shown in (frame, frame.where(frame != 0), frame[rng.sample(list(graph), len(graph))], frame.rename_axis("task")):
        shown.to_csv("g.csv")
        yield "g.csv", graph
    frame.to_csv("g.tsv", sep="\t", index=False)
    yield "g.tsv", graph
    frame.to_excel("g.xlsx")
    yield "g.xlsx", graph
    for index in (True, False):
        pandas.DataFrame(frame.to_numpy()).to_csv("g.csv", index=index)
        yield "g.csv", numbered
    for name, options in [("g.txt", {}), ("g.csv", {"delimiter": ",", "fmt": "%g"}), ("g.txt.bz2", {"fmt": "%.2f"})]:
        numpy.savetxt(name, frame.to_numpy(), **options)
        yield name, numbered
    book = openpyxl.Workbook()
    book.active.append(["Who needs whom"])
    book.active.append(["Task", *range(1, len(graph) + 1)])
    for tail in graph:
        book.active.append([str(tail), *("■" if head == tail else "X" if graph.has_edge(tail, head) else None for head in graph)])
    book.create_sheet("Empty")
    book.save("g.xlsx")
    # Beside counted columns, numbers could name the rows or be matched with the columns.
    if isinstance(next(iter(graph)), str):
        yield "g.xlsx", networkx.DiGraph(list(graph.edges))


def from_networkx(rng):
    graph = random_graph(rng, UNBROKEN + BROKEN)
    networkx.write_graphml(graph, "g.graphml")
    networkx.write_gexf(graph, "g.gexf")
    networkx.write_gml(graph, "g.gml", str)
    Path("g.json").write_text(json.dumps(networkx.node_link_data(graph)))
    yield from ((name, graph) for name in ("g.graphml", "g.gexf", "g.gml", "g.json"))
    # NetworkX's own readers cannot take a blank in a label back, and others take a line with % for a comment.
    graph = random_graph(rng, [label for label in UNBROKEN if label != "%pc"])
    networkx.write_edgelist(graph, "g.edgelist")
    networkx.write_weighted_edgelist(graph, "g.txt")
    networkx.write_multiline_adjlist(graph, "multi.adjlist")
    yield from ((name, graph) for name in ("g.edgelist", "g.txt", "multi.adjlist"))
    networkx.write_adjlist(graph, "g.adjlist")
    yield "g.adjlist", networkx.DiGraph(list(graph.edges))


def from_igraph(rng):
    # igraph writes NCOL and LGL in ASCII only.
    graph = random_graph(rng, [label for label in UNBROKEN if label != "%pc" and label.isascii()])
    other = igraph.Graph.TupleList([(str(u), str(v), w) for u, v, w in graph.edges(data="weight")], directed=True, weights=True)
    for name in ("g.ncol", "g.lgl", "g.gml", "g.net"):
        other.write(name)
        yield name, graph
    other.write("g.graphml")
    yield "g.graphml --label name", graph


def read(arguments):
    """The number of vertices and the weighted arcs, or the error. With no special arc, the whole graph remains."""
    command = ["taustar", "solve", *shlex.split(arguments), "--problem", "fes", "--special-arcs", "/dev/null", "--output"]
    ran = subprocess.run([*command, "remaining"], check=False, capture_output=True, text=True)
    if ran.returncode != 0:
        assert ran.returncode == 2, ran
        return ran.stderr
    rows = [[*map(label, FIELD.findall(line)), 1] for line in ran.stdout.splitlines() if not line.startswith("#")]
    vertices = json.loads(subprocess.run([*command, "json"], check=True, capture_output=True).stdout)["vertices"]
    return vertices, sorted((tail, head, float(weight)) for tail, head, weight, *_ in rows)


def label(field):
    if field.startswith('$"'):
        return json.loads(field[1:])
    return field[1:-1] if field.startswith('"') else field


def main(seeds):
    counts = collections.Counter()
    for seed in range(seeds):
        for saver in (tables, matrices, from_networkx, from_igraph):
            for arguments, graph in saver(random.Random(seed)):
                expected = len(graph), sorted((str(u), str(v), w) for u, v, w in graph.edges(data="weight", default=1))
                found = read(arguments)
                outcome = "read" if found == expected else "misread"
                if isinstance(found, str):
                    advised = re.findall(r"[.;] (--.*?) reads it as", found)
                    outcome = "settled" if any(read(f"{arguments} {flags}") == expected for flags in advised) else "refused"
                counts[outcome] += 1
                if outcome in ("misread", "refused"):
                    content = Path(arguments.split()[0]).read_bytes()[:400]
                    print(f"{outcome}: seed {seed}, {saver.__name__}, {arguments}: {content!r}\n  {str(found)[:400]}", file=sys.stderr)
    print(dict(counts))
    assert counts["read"] > 10 * counts["settled"] and not counts["misread"] and not counts["refused"], counts


main(int(sys.argv[1]) if sys.argv[1:] else 8)
