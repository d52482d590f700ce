"""Bad input raises an exception that names the cause."""

import math
from pathlib import Path

import networkx
import numpy
import pandas
import polars
import pytest
import scipy.sparse
import taustar

CYCLE = networkx.cycle_graph(3, networkx.DiGraph)


def weighted(weight):
    return networkx.DiGraph([(0, 1, {"weight": weight}), (1, 0, {"weight": 1})])


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (weighted(-1), {"problem": "fes"}, "negative"),
        (weighted("heavy"), {"problem": "fes"}, "'heavy'"),
        (weighted(10**400), {"problem": "fes"}, "float"),
        (weighted(1), {"problem": "fes", "weight": "size"}, "'size'"),
        (networkx.cycle_graph(3), {}, "undirected"),
        (CYCLE, {"problem": "tsp"}, "tsp"),
        (CYCLE, {"rounding": "seymor"}, "seymour"),
        (CYCLE, {"epsilon": -1}, "epsilon"),
        (CYCLE, {"epsilon": math.nan}, "epsilon"),
        (CYCLE, {"time_limit": -1}, "time_limit"),
        (CYCLE, {"threads": 0}, "threads"),
        (CYCLE, {"seed": -1}, "seed"),
        (CYCLE, {"exact": "false"}, "True or False"),
        (CYCLE, {"special": [7]}, "7 is not in the graph"),
        (CYCLE, {"special_arcs": [(1, 0)]}, "not in the graph"),
        (CYCLE, {"problem": "separate"}, "pairs"),
        (CYCLE, {"problem": "separate", "pairs": [(0, 1, 2)]}, "pairs"),
        (CYCLE, {"vertex_weights": {0: -2}}, "negative"),
        (CYCLE, {"cover": {0: 0.5}}, "cover"),
        (polars.DataFrame({"source": [1, None], "target": [None, 1]}), {}, "no row"),
        (polars.DataFrame({"source": [1, 2], "target": ["2", "1"]}), {}, "one type"),
        (polars.DataFrame({"league": ["n", "n"], "home": ["a", "b"], "away": ["b", "a"]}), {}, "source="),
        (pandas.DataFrame([[0, 1, 2], [1, 0, 3]]), {"source": 0, "target": 7}, "7"),
        ([(0, 1), (1,)], {}, "an arc is"),
        ([([0], 1)], {}, "cannot name a vertex"),
        ([[0, 1, 0], [0, 0, 1], [1, 0, 0]], {}, "a matrix or arcs"),
        ({"a": "bc"}, {}, "a list or a dict"),
        ({"a": [("b", 2)], "b": [("a", 3)]}, {}, "with a weight"),
        ({"source": [1, 2], "target": [2, 1]}, {}, "data frame"),
        (numpy.ones((2, 3)), {}, "square"),
        (CYCLE, {"vertex_weights": [1, 2]}, "3 vertices"),
        (CYCLE, {"problem": "fes", "weight": [1, 2]}, "3 arcs"),
        (networkx.DiGraph([(1, 0), (0, 1)]), {"vertex_weights": [1, 2]}, "dict"),
        (pandas.DataFrame({"source": [1, 2], "target": [2, 1], "weight": ["x", "y"]}), {"problem": "fes"}, "'weight'"),
        (scipy.sparse.csr_array([[0, 1, 0], [1, 0, 0]]), {}, "square"),
        ("missing.txt", {}, "missing.txt"),
    ],
)
def test_solve_names_the_cause(graph, options, cause):
    with pytest.raises(taustar.InputError, match=cause):
        taustar.solve(graph, **options)


def test_wrong_types_and_keywords_are_type_errors():
    with pytest.raises(TypeError, match="not int"):
        taustar.solve(7)
    with pytest.raises(TypeError, match="did you mean 'time_limit'"):
        taustar.solve(CYCLE, timelimit=1)


def test_a_guess_is_a_warning():
    with pytest.warns(taustar.ReadWarning, match="weight"):
        assert taustar.solve(networkx.DiGraph([(0, 1, {"weight": 5}), (1, 0)]), "fes").set == [(1, 0)]


def test_no_file_is_lost():
    Path("thesis.tex").write_text("years of work")
    with pytest.raises(taustar.InputError, match="thesis.tex"):
        taustar.solve(CYCLE, certificate="thesis.tex")
    with pytest.raises(taustar.InputError):
        taustar.run("smoke", out=".")
    assert Path("thesis.tex").read_text() == "years of work"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: taustar.generate("gnn", n=5), "gnm"),
        (lambda: taustar.generate("gnm", n=10**12), "n"),
        (lambda: taustar.run({"instances": [{"family": "gnm", "size": 5}]}), "size"),
        (lambda: taustar.run("no-such"), "no-such"),
        (lambda: taustar.hunt("seymour", vertices=10**6), "vertices"),
        (lambda: taustar.hunt(lambda task: []), "needs a name"),
        (lambda: taustar.verify(CYCLE, [9]), "9 is not in the graph"),
    ],
)
def test_the_other_functions_name_the_cause(call, cause):
    with pytest.raises(taustar.InputError, match=cause):
        call()
