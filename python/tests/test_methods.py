"""Python functions are checked, limited and ranked like the built-in methods."""

import copy
import importlib
import json
import os
import pickle
import random
import subprocess
import sys
import time
from pathlib import Path

import cloudpickle
import networkx
import polars
import pytest
import taustar

# The workers cannot import this file, just as they cannot import a notebook.
cloudpickle.register_pickle_by_value(sys.modules[__name__])

GRAPH = taustar.generate("gnm", n=30)


def longest(task):
    removed = []
    while cycle := task.cycle_left(removed):
        removed.append(max(cycle, key=task.cover.__getitem__))
    return taustar.Bounded(removed, sum(task.weights))


def everything(task):
    return task.elements


def nothing(task):
    return []


def boastful(task):
    return taustar.Bounded(task.elements, 0.5)


def raises(task):
    raise KeyError("lost")


def hangs(task):
    while True:
        time.sleep(0.01)


def dies(task):
    os.abort()


def declines(task):
    raise NotImplementedError("only for tournaments")


def experiment(**methods):
    return {"name": "test", "seeds": 2, "time_limit": 1, "instances": [{"family": "gnm", "n": 20}], "methods": methods}


def statuses(results):
    return {name: set(rows["status"]) for (name,), rows in results.runs.group_by("rounding")}


def test_solve_checks_a_function():
    solution = taustar.solve(GRAPH, rounding=longest)
    assert solution.bound == 30 and taustar.verify(GRAPH, solution.set)
    for function, cause in [(nothing, "cycle"), (boastful, "bound"), (lambda task: [99], "99"), (lambda task: 3, "int")]:
        with pytest.raises(taustar.CheckError, match=cause):
            taustar.solve(GRAPH, rounding=function)
    with pytest.raises(KeyError, match="lost"):
        taustar.solve(GRAPH, rounding=raises)
    assert taustar.solve(taustar.generate("gnm", n=200), rounding=hangs, time_limit=0.3).status == "timeout"


def test_functions_are_ranked_with_ours():
    results = taustar.run(experiment(rounding=["seymour", longest], baselines=[everything], improve=["none", "prune"]))
    assert len(results.runs) == 12 and not results.problems
    assert results.runs.filter(method="everything")["cost"].to_list() == [20, 20]
    assert set(results.runs.filter(rounding="longest")["origin"]) == {"user"}
    assert results.claims.filter(claim="longest-bound")["checked"].item() == 2
    assert isinstance(results.tables["summary"], polars.DataFrame) and "<img" in results._repr_html_()
    assert taustar.Results(results.folder).runs.equals(results.runs)


def test_a_failing_function_costs_only_its_own_rows():
    with pytest.warns(UserWarning):
        results = taustar.run(experiment(rounding=["seymour", nothing, boastful, raises, hangs, dies, declines]))
    found = statuses(results)
    assert found.pop("seymour") | found.pop("boastful") <= {"feasible", "optimal"}
    wanted = {"nothing": "invalid", "raises": "crashed", "hangs": "timeout", "dies": "crashed", "declines": "skipped"}
    assert found == {name: {status} for name, status in wanted.items()}
    assert "KeyError('lost')" in results.runs.filter(rounding="raises")["message"][0]
    assert results.claims.filter(claim="boastful-bound")["violated"].item() == 2


def test_rows_are_made_anew_only_when_the_function_changes():
    def keeping(kept):
        return taustar.Method("all-but", lambda task: task.elements[kept:])

    first, again = (taustar.run(experiment(fractional=[], baselines=[keeping(0)])).runs for _ in range(2))
    assert first["seconds"].equals(again["seconds"])
    assert taustar.run(experiment(fractional=[], baselines=[keeping(1)])).runs["cost"].to_list() == [19, 19]


def test_an_experiment_file_names_functions():
    Path("race.toml").write_text("[[instances]]\nfamily = 'gnm'\nn = 9\n[methods]\nrounding = 'longest'\n")
    assert set(statuses(taustar.run("race.toml", roundings=[longest]))) == {"longest"}
    with pytest.raises(taustar.InputError, match="does not name 'nothing'"):
        taustar.run("race.toml", roundings=[longest, nothing])


def test_an_external_solver_may_state_a_bound():
    answer = json.dumps({"set": list(range(20)), "bound": 25})
    command = [sys.executable, "-c", f"import sys; sys.stdin.read(); print({answer!r})"]
    results = taustar.run({**experiment(), "external": [{"name": "outside", "command": command, "protocol": "json"}]})
    assert results.runs.filter(rounding="outside")["bound"].to_list() == [25, 25]


def test_a_hunt_finds_a_ratio_that_solve_confirms():
    worst = taustar.hunt(longest, vertices=6, steps=1500)
    again = taustar.solve(worst.graph, fractional="lp", rounding=longest)
    assert worst.ratio > 1.5 and again.cost / again.tau_star == pytest.approx(worst.ratio)
    assert "<img" in worst._repr_html_()


def test_a_hunt_finds_a_wrong_set():
    worst = taustar.hunt(nothing, vertices=6, steps=500)
    assert worst.ratio is None and "cycle" in worst.fault


def small(instances=({"family": "complete", "n": 6},), fractional=(), **keys):
    methods = {"fractional": fractional, **keys.pop("methods", {})}
    return {"name": "test", "standard_figures": False, "instances": instances, "methods": methods, **keys}


def by_task(task):
    return taustar.Bounded(task.random.sample(task.elements, task.random.choice([5, 6])), mean_bound=5.5)


def by_library(task):
    return [vertex for vertex in task.elements if vertex or networkx.gnm_random_graph(2, 1, directed=True).has_edge(0, 1)]


def by_own_generator(task):
    return task.elements[random.SystemRandom().randrange(2) :]


def test_only_random_functions_are_repeated():
    declared = taustar.Method("declared", everything, random=True)
    methods = {"baselines": [everything, by_task, by_library, by_own_generator, declared]}
    with pytest.warns(UserWarning, match="seen in everything,"):
        runs = taustar.run(small(methods=methods, repeats=12)).runs
    counts = dict(runs["rounding"].value_counts().iter_rows())
    assert counts == {"everything": 1, "by-task": 12, "by-library": 12, "by-own-generator": 12, "declared": 12}
    assert set(runs.filter(rounding="by-task")["cost"]) == set(runs.filter(rounding="by-library")["cost"]) == {5, 6}
    assert set(runs.filter(rounding="by-task")["mean_bound"]) == {5.5}


def ring(seed, n, Chord=2):
    return networkx.DiGraph([((u, "v"), ((u + step) % n, "v")) for u in range(n) for step in (1, Chord)])


def first_labels(task, count, kind="all"):
    print("hello from", task.labels[0])
    task.record(cuts=count, is_tuple=isinstance(task.labels[0], tuple), far=max(task.distances(0, [1] * len(task.weights))))
    assert kind == "1" and task.to_networkx().number_of_edges() == len(task.arcs)
    return task.elements


def test_own_instances_grids_and_numbers_become_columns(capsys):
    pair = networkx.DiGraph([("a", "b", {"weight": 3}), ("b", "a", {"weight": 4})])
    instances = [
        {"family": ring, "n": [5, 7], "Chord": 3},
        {"family": networkx.gnm_random_graph, "n": 6, "m": 20, "directed": True},
        {"graphs": {"pair": pair}, "problem": ["fvs", "fes"], "columns": {"Source": "mine"}},
    ]
    grid = {"method": first_labels, "count": [1, 2], "kind": "1"}
    experiment = small(instances, methods={"baselines": [grid]}, seeds=2, sets=True)
    results = taustar.run(experiment)
    runs = results.runs.filter(count=2)
    assert not results.problems and set(runs["method"]) == {"first-labels count=2 kind=1"}
    assert runs.select("family", "n", "Chord", "seed", "Source", "cuts", "is_tuple").rows() == [
        ("ring", 5, 3, None, None, 2, 1),
        ("ring", 7, 3, None, None, 2, 1),
        ("gnm-random-graph", 6, None, 1, None, 2, 0),
        ("gnm-random-graph", 6, None, 2, None, 2, 0),
        (None, None, None, None, "mine", 2, 0),
        (None, None, None, None, "mine", 2, 0),
    ]
    assert runs.filter(instance="pair").select("cost", "set", "far").rows() == [
        (2, '["a","b"]', 1),
        (7, '[["a","b"],["b","a"]]', 1),
    ]
    assert runs["printed"][0] == "hello from (0, 'v')\n" and "hello from (0, 'v')" in capsys.readouterr().out

    pair.add_edge("a", "a", weight=1)
    again = taustar.run(experiment).runs
    assert (again["seconds"] == results.runs["seconds"]).to_list() == [True] * 8 + [False] * 4
    resumed = taustar.run(results.folder, baselines=[first_labels], fresh=True).runs
    assert resumed["cost"].equals(again["cost"]) and not (resumed["seconds"] == again["seconds"]).any()


def test_results_pickle_and_copy():
    results = taustar.run({**small(fractional=["lp"]), "figures": [{"x": "n", "y": "cost"}]})
    for other in pickle.loads(pickle.dumps(results)), copy.deepcopy(results):
        assert other.runs.equals(results.runs) and other._repr_html_() == results._repr_html_()
    assert results.figures and all(name in taustar.Results.__doc__ for name in vars(results) if name[0] != "_")


def rows_added(task):
    from scipy.optimize import linprog

    cycles, cover, packing = [], [0] * len(task.weights), []
    while short := task.short_cycles(cover, below=1 - 1e-7):
        cycles += short
        rows = [[-cycle.count(element) for element in task.elements] for cycle in cycles]
        answer = linprog(task.weights, rows, [-1] * len(cycles))
        cover, packing = answer.x, list(zip(cycles, -answer.ineqlin.marginals))
        task.trace(cover, packing)
    task.record(rows=len(cycles))
    return taustar.Relaxation(cover, packing)


def too_short(task):
    return taustar.Relaxation([0.1] * len(task.weights))


def test_a_function_solves_the_relaxation():
    instances = [{"family": "gnm", "n": 15, "weights": "uniform", "problem": ["fvs", "fes"]}]
    with pytest.warns(UserWarning, match="cycle of length"):
        results = taustar.run(small(instances, ["lp", rows_added, too_short], methods={"rounding": "seymour"}))
    own = results.runs.filter(fractional="rows-added")
    assert own["frac_lower"].to_list() == pytest.approx(results.runs.filter(fractional="lp")["frac_upper"].to_list())
    assert own["cost"].null_count() == 0 and own["rows"].min() > 0
    assert set(results.runs.filter(fractional="too-short")["status"]) == {"invalid"}
    assert len(polars.read_csv(results.folder / "traces.csv").filter(solver="rows-added")) >= 2


def in_children(task):
    hog = [sys.executable, "-c", "import time; kept = b'x' * (150 << 20); time.sleep(50)"]
    for child in [subprocess.Popen(hog) for _ in range(3)]:
        child.wait()
    return task.elements


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells the memory of other processes")
def test_the_memory_limit_covers_what_a_function_starts():
    results = taustar.run(small(methods={"baselines": [in_children]}, memory_limit="400MiB"))
    assert results.runs["status"].item() == "out-of-memory" and "together" in results.runs["message"].item()


@pytest.fixture
def own_package(tmp_path, monkeypatch):
    """Writes pk.sub, whose k() is how many vertices a function keeps."""

    def write(kept):
        Path("pk/sub.py").write_text(f"import functools\nKEPT = {kept}\n@functools.cache\ndef k():\n    return KEPT\n")
        importlib.invalidate_caches()

    Path("pk").mkdir()
    Path("pk/__init__.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield write
    for name in ("pk", "pk.sub"):
        sys.modules.pop(name, None)


def cost_of(function):
    return taustar.run(small(methods={"baselines": [taustar.Method("own", function)]})).runs["cost"].item()


def imports_inside(task):
    from pk.sub import k

    return task.elements[k() :]


def test_an_edit_of_a_module_that_a_function_imports_makes_new_rows(own_package):
    own_package(0)
    assert cost_of(imports_inside) == 6
    own_package(1)
    assert cost_of(imports_inside) == 5 and "pk" not in sys.modules


def test_a_worker_runs_the_code_that_the_caller_has(own_package):
    own_package(0)
    import pk.sub

    def through_package(task):
        return task.elements[pk.sub.k() :]

    own_package(1)
    assert cost_of(through_package) == 6
    importlib.reload(pk.sub)
    assert cost_of(through_package) == 5
    pk.sub.KEPT = 0
    assert cost_of(imports_inside) == 6
    pk.sub.lock = __import__("threading").Lock()
    with pytest.raises(taustar.InputError, match="differs from the files"):
        cost_of(imports_inside)
