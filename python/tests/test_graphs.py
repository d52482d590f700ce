"""Each kind of graph gives the optimum, in the caller's own objects."""

import copy
import itertools
import json
import pickle
import pydoc
import random
import subprocess
import sys
import warnings
from pathlib import Path

import igraph
import networkx
import numpy
import pandas
import polars
import pytest
import rustworkx
import scipy.sparse
import taustar
from taustar import _interchange


def random_multigraph(seed):
    rng, graph = random.Random(seed), networkx.MultiDiGraph()
    nodes = [1, "1", (1, 2), frozenset([3]), 2.5]
    for node in nodes:
        graph.add_node(node, weight=rng.randint(1, 5))
    for number in range(10):
        graph.add_edge(rng.choice(nodes), rng.choice(nodes), key=f"k{number}", weight=rng.randint(1, 9))
    return graph


def is_acyclic(graph, nodes=(), edges=()):
    return networkx.is_directed_acyclic_graph(networkx.restricted_view(graph, nodes, edges))


def subsets(things):
    return (chosen for size in range(len(things) + 1) for chosen in itertools.combinations(things, size))


@pytest.mark.parametrize("seed", range(8))
def test_a_multigraph_gets_its_own_nodes_and_keys_back(seed):
    graph = random_multigraph(seed)
    vertices, arcs = (taustar.solve(graph, problem, exact=True) for problem in ("fvs", "fes"))
    assert is_acyclic(graph, nodes=vertices.set) and is_acyclic(graph, edges=arcs.set)
    for solution, view, kind in [(vertices, graph.nodes, "nodes"), (arcs, graph.edges, "edges")]:
        costs = [sum(view[e]["weight"] for e in s) for s in subsets(list(view)) if is_acyclic(graph, **{kind: s})]
        assert solution.cost == min(costs) == sum(view[element]["weight"] for element in solution.set)
        assert taustar.verify(graph, solution.set, problem=solution.problem).cost == solution.cost


@pytest.mark.parametrize("problem", ["fvs", "fes"])
def test_the_cover_and_the_packing_prove_their_bounds(problem):
    graph = taustar.generate("gnm", n=12, degree=3, weights="uniform").to_networkx()
    solution, view = taustar.solve(graph, problem, fractional="lp"), graph.nodes if problem == "fvs" else graph.edges
    for cycle in networkx.simple_cycles(graph):
        elements = cycle if problem == "fvs" else itertools.pairwise([*cycle, cycle[0]])
        assert sum(solution.cover[element] for element in elements) >= 1 - 1e-9
    for element in view:
        assert sum(value for cycle, value in solution.packing if element in cycle) <= view[element]["weight"] + 1e-9
    assert sum(view[e]["weight"] * length for e, length in solution.cover.items()) == pytest.approx(solution.upper)
    assert sum(value for _, value in solution.packing) == pytest.approx(solution.lower)
    assert solution.tau_star == pytest.approx(solution.upper) and solution.tau_star > 0


ROWS = {"source": ["x", "y", "z", "y"], "target": ["y", "z", "x", "x"], "weight": [9, 4, 2, 3]}


def test_every_kind_of_graph_gives_the_same_answer():
    polars.DataFrame(ROWS).write_csv("arcs.csv")
    triples = list(zip(*ROWS.values()))
    graphs = [
        polars.DataFrame(ROWS),
        polars.DataFrame(ROWS).with_columns(polars.col("source", "target").cast(polars.Categorical)),
        pandas.DataFrame(ROWS, index=[7, 5, 3, 1]),
        pandas.DataFrame(ROWS).astype({"source": "category"})[["weight", "target", "source"]],
        networkx.DiGraph((tail, head, {"weight": weight}) for tail, head, weight in triples),
        igraph.Graph.TupleList(triples, directed=True, weights=True),
        triples,
        [(tail, head, {"cost": weight}) for tail, head, weight in triples],
        {"x": {"y": 9}, "y": {"z": 4, "x": 3}, "z": {"x": {"weight": 2}}},
        {(tail, head): weight for tail, head, weight in triples},
        pandas.DataFrame(triples),
        networkx.to_pandas_adjacency(networkx.DiGraph((*arc, {"weight": weight}) for *arc, weight in triples)),
        "arcs.csv",
        Path("arcs.csv"),
    ]
    for graph in graphs:
        solution = taustar.solve(graph, "fes")
        assert (sorted(solution.set), solution.cost) == ([("y", "x"), ("z", "x")], 5), graph
        assert taustar.solve(graph, "fes", weight=None).set == [("x", "y")]
    matrix = numpy.array([[0, 9, 0], [3, 0, 4], [2, 0, 0]])
    rows = numpy.array([[0, 1, 9], [1, 0, 3], [1, 2, 4], [2, 0, 2.0]])
    numbered = [
        matrix,
        scipy.sparse.csr_array(matrix),
        pandas.DataFrame(matrix),
        rows,
        numpy.pad(matrix, (0, 1)).tolist(),
    ]
    for graph in [*numbered, rustworkx.PyDiGraph.from_adjacency_matrix(matrix.astype(float))]:
        assert sorted(taustar.solve(graph, "fes").set) == [(1, 0), (2, 0)], graph
    assert sorted(taustar.solve(matrix.T, "fes", transpose=True).set) == [(1, 0), (2, 0)]


def outcome(graph):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return taustar.solve(graph, "fes").cost, [str(warning.message)[:15] for warning in caught]
        except taustar.InputError:
            return "refused"


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"u": [*"abc"], "v": [*"bca"], "w": [5, 2, 3]}, (2, ["column 'w' is g"])),
        ({"u": [*"abc"], "v": [*"bca"], "line": [5, 2, 3]}, (1, [])),
        ({"to": [*"abc"], "from": [*"bca"], "m": [5, 2, 3], "n": [1, 1, 1]}, (1, ["every arc weigh"])),
        ({"n": [7, 8], "caller_object": [*"ab"], "target_object": [*"ba"], "cost": [4, 6]}, (4, [])),
        ({"league": [*"nn"], "home": [*"ab"], "away": [*"ba"]}, "refused"),
        ({"source": [*"ab"], "target": [*"bc"], "type": ["Undirected"] * 2}, "refused"),
        ({"a": [0, 0, 3], "b": [5, 0, 0], "c": [0, 2, 0]}, (2, [])),
    ],
)
def test_a_table_is_read_as_its_file_is(columns, expected):
    polars.DataFrame(columns).write_csv("arcs.csv")
    assert outcome(polars.DataFrame(columns)) == outcome(pandas.DataFrame(columns)) == outcome("arcs.csv") == expected


@pytest.mark.parametrize("library", [polars, pandas])
def test_rows_without_an_end_are_left_out_and_the_others_keep_their_places(library):
    table = library.DataFrame({"from": [None, "mix", "sep"], "to": ["mix", "sep", "mix"], "weight": [1, 5, 2]})
    with pytest.warns(taustar.ReadWarning, match="row 0"):
        assert taustar.solve(table, "fes").indices == [2]


def test_igraphs_names_may_be_numbers():
    graph = igraph.Graph.TupleList([(1, 2), (2, 1), (2, 3), (3, 2)], directed=True)
    assert taustar.solve(graph).set == [2]
    assert taustar.solve(graph, blackout=[2]).set == [1, 3]


def test_a_stored_zero_is_an_arc():
    assert taustar.solve(scipy.sparse.csr_array(([5, 0], ([0, 1], [1, 0])))).cost == 1


def test_weights_may_be_lists():
    assert taustar.solve([(1, 0), (0, 1)], vertex_weights=[5, 2]).set == [1]
    assert taustar.solve({"a": ["b"], "b": ["a"]}, weight=numpy.array([2, 5])).set == ["a"]
    for graph in ([("a", "b"), ("b", "a")], polars.DataFrame({"u": [*"ab"], "v": [*"ba"], "w": [1, 9]})):
        assert taustar.solve(graph, "fes", weight=[5, 2]).set == [("b", "a")]


def test_rustworkx_keeps_its_indices():
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(["gone", {"weight": 5}, {"weight": 2}])
    graph.add_edges_from_no_data([(1, 2), (2, 1)])
    graph.remove_node(0)
    assert taustar.solve(graph).set == [2]


def test_a_graph_pickles_copies_and_explains_itself():
    graph = taustar.generate("circulant", n=7, jumps=[1, 3], problem="fes", special=2, weights="uniform", blackout=0.2)
    assert {(head - tail) % 7 for tail, head in graph.arcs} == {1, 3}
    names = ["vertices", "arcs", "problem", "vertex_weights", "arc_weights", "special", "special_arcs", "pairs"]
    copies = [
        copy.deepcopy(graph),
        pickle.loads(pickle.dumps(graph)),
        _interchange.from_text(_interchange.to_text(graph)),
    ]
    for name in names:
        assert all(getattr(taustar.Graph(other._native), name) == getattr(graph, name) for other in copies), name
        assert getattr(taustar.Graph, name).__doc__ in pydoc.plain(pydoc.render_doc(taustar.Graph))


def test_a_graph_travels_as_text_with_its_labels_and_its_problem():
    arcs = [("a", "b c", 2), ("b c", "a", 3)]
    graph = _interchange.from_text(_interchange.to_text(arcs, {"problem": "fes"}))
    assert (graph.arcs, graph.arc_weights) == ([arc[:2] for arc in arcs], [2, 3])
    assert taustar.solve(_interchange.from_text(_interchange.to_text(arcs, {"blackout": ["a"]}))).set == ["b c"]


def test_indices_tell_parallel_rows_apart():
    table = polars.DataFrame({"from": [5, 5, 2**62, 2**62], "to": [5, 2**62, 5, 5], "cost": [1, 9, 1, 2]})
    solution = taustar.solve(table, "fes", ignore_self_loops=True)
    assert (solution.set, solution.indices) == ([(2**62, 5)] * 2, [2, 3])
    assert solution.cover == {(5, 2**62): 0, (2**62, 5): 1, (2**62, 5, 1): 1}


def test_the_command_gives_the_same_set():
    table = polars.DataFrame(taustar.generate("gnm", n=200).arcs, ["source", "target"], orient="row")
    table.write_csv("arcs.csv")
    printed = subprocess.check_output([sys.executable, "-m", "taustar", "solve", "arcs.csv", "--json", "--seed", "3"])
    assert [str(vertex) for vertex in taustar.solve(table, seed=3).set] == json.loads(printed)["set"]


def test_the_instance_options_take_the_callers_objects():
    graph = networkx.DiGraph([(0, 1), (1, 0), (1, 2), (2, 1), (3, 4), (4, 3)])
    assert taustar.solve(graph, special=[0, 2]).set == [1]
    assert taustar.solve(graph, special=[0, 2], blackout=[1]).set == [0, 2]
    assert taustar.solve(graph, special_arcs=[(3, 4)], vertex_weights={3: 7}).set == [4]
    assert taustar.solve(graph, "separate", pairs=[(0, 2)]).cost == 1
    assert taustar.solve(networkx.cycle_graph(6), "undirected-multicut", pairs=[(0, 3)]).cost == 2
    stuck = taustar.solve(graph, blackout=[3, 4])
    assert (stuck.status, stuck.set, sorted(stuck.witness)) == ("infeasible", None, [3, 4])


def test_graphs_without_arcs_need_nothing():
    for graph in (networkx.DiGraph(), networkx.empty_graph(3, networkx.DiGraph), polars.DataFrame(ROWS).clear()):
        assert taustar.solve(graph).set == []


def test_a_generated_graph_keeps_its_problem():
    graph = taustar.generate("gnm", n=40, problem="fes", special=3, seed=2)
    assert (graph.problem, len(graph.special), len(graph.arcs)) == ("fes", 3, 160)
    assert graph.arcs == taustar.generate("gnm", n=40, seed=2).arcs != taustar.generate("gnm", n=40).arcs
    restated = taustar.solve(graph.to_networkx(), "fes", special=graph.special, exact=True)
    assert taustar.solve(graph, exact=True).cost == restated.cost > 0


def test_verify_rejects_corrupted_answers():
    graph = networkx.complete_graph(4, networkx.DiGraph)
    solution = taustar.solve(graph, certificate="answer.json")
    assert taustar.verify(graph, certificate="answer.json").lower == pytest.approx(2, rel=0.02)
    assert "cycle" in taustar.verify(graph, solution.set[1:]).reason
    certificate = json.loads(Path("answer.json").read_text())
    certificate["packing"][0]["value"] += 1
    Path("answer.json").write_text(json.dumps(certificate))
    assert not taustar.verify(graph, certificate="answer.json")


def test_a_solution_shows_itself_and_labels_stay_text():
    solution = taustar.solve(networkx.DiGraph([("<script>", "b"), ("b", "<script>")]), blackout=["b"])
    assert "<img" in solution._repr_html_() and "<script>" not in solution._repr_html_() + solution.draw()._repr_svg_()
    solution.draw().save("drawing.pdf")
    assert Path("drawing.pdf").read_bytes().startswith(b"%PDF")


def test_texts_with_one_hash_stay_apart(monkeypatch):
    monkeypatch.setattr(polars.Series, "hash", lambda series: polars.Series([7] * len(series)))
    arcs = polars.DataFrame({"source": ["a", "b", "b", "c"], "target": ["b", "a", "c", "b"]})
    assert taustar.solve(arcs).set == ["b"]
