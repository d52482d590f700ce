"""Fractions, proofs, baselines and `verify`, and a solution as a Python object."""

import copy
import os
import pickle
import pydoc
import subprocess
import sys
from fractions import Fraction

import networkx
import pytest
import taustar


def paley():
    """τ* = 7/3, and the optimum is 4."""
    return networkx.DiGraph((tail, (tail + jump) % 7) for tail in range(7) for jump in (1, 2, 4))


def test_fractions_are_exact_by_the_definitions():
    graph = paley()
    solution = taustar.solve(graph, fractions=True)
    cover, packing = solution.cover_exact, solution.packing_exact
    assert solution.tau_star_exact == Fraction(7, 3) == sum(cover.values()) == sum(value for _, value in packing)
    assert all(sum(cover[vertex] for vertex in cycle) >= 1 for cycle in networkx.simple_cycles(graph))
    assert all(sum(value for cycle, value in packing if vertex in cycle) <= 1 for vertex in graph)
    assert taustar.solve(graph).tau_star_exact is None


def test_each_ratio_has_its_own_name():
    solution = taustar.solve(paley(), fractional="lp", exact=True)
    assert solution.ratio == solution.ratio_to_lower_bound == 1
    assert solution.ratio_to_tau_star == pytest.approx(12 / 7)
    assert "cost ÷ lower bound = 1" in repr(solution)


def test_a_proof_passes_both_checkers():
    taustar.solve(paley(), exact=True, proof=True, fractions=True, certificate="proof.json")
    verdict = taustar.verify(paley(), certificate="proof.json")
    assert (verdict.status, verdict.optimum_exact, verdict.tau_star_exact) == ("optimal", 4, Fraction(7, 3))
    said = subprocess.check_output([sys.executable, "-m", "taustar.check_proof", "proof.json"], text=True)
    assert said.startswith("valid") and said.endswith(" 4\n")


def test_what_was_asked_for_and_is_missing_is_a_warning():
    with pytest.warns(RuntimeWarning, match="no proof"):
        solution = taustar.solve(taustar.generate("gnm", n=300), exact=True, proof=True, time_limit=0)
    assert solution.details["lower_bound_source"] != "proof"


def test_a_baseline_is_a_name_or_a_function():
    named = taustar.solve(paley(), baseline="degree-greedy")
    assert named.details["baseline"]["method"] == "degree-greedy" and named.details["rounding"] is None
    everything = taustar.solve(paley(), baseline=lambda task: task.elements)
    assert (everything.cost, everything.lower_bound) == (7, 3)
    improved = taustar.solve(paley(), baseline=lambda task: task.elements, improve="search")
    assert (improved.rounded_cost, improved.cost) == (7, 4)
    with pytest.raises(taustar.CheckError, match="cycle"):
        taustar.solve(paley(), baseline=lambda task: [0])
    with pytest.raises(taustar.InputError, match="rounding"):
        taustar.solve(paley(), baseline="degree-greedy", rounding="seymour")


def test_a_function_solves_the_relaxation():
    def uniform(task):
        return taustar.Relaxation([1 / 3] * len(task.elements))

    solution = taustar.solve(paley(), fractional=uniform, rounding=lambda task: task.elements)
    assert solution.upper == pytest.approx(7 / 3) and solution.details["fractional"]["method"] == "uniform"
    with pytest.raises(taustar.CheckError, match="cycle"):
        taustar.solve(paley(), fractional=lambda task: taustar.Relaxation([0.1] * 7))


@pytest.mark.parametrize("problem", ["fvs", "fes", "separate", "undirected-multicut"])
def test_verify_takes_a_solutions_parts(problem):
    graph = networkx.MultiDiGraph(paley())
    graph.add_edges_from([(0, 1), (0, 1), (1, 3)])
    options = {"problem": problem, "pairs": [(0, 3), (1, 5)] if problem not in ("fvs", "fes") else None}
    solution = taustar.solve(graph, fractional="lp", **options)
    verdict = taustar.verify(graph, solution.set, cover=solution.cover, packing=solution.packing, **options)
    assert (verdict.cost, verdict.lower, verdict.upper) == pytest.approx(
        (solution.cost, solution.lower, solution.upper)
    )
    assert not taustar.verify(graph, cover={element: x / 2 for element, x in solution.cover.items()}, **options)
    assert not taustar.verify(graph, packing=[(cycle, 2 * value) for cycle, value in solution.packing], **options)


def test_parallel_arcs_share_a_packings_load():
    graph = networkx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "a"), ("b", "a")])
    cycle = [("a", "b"), ("b", "a")]
    assert taustar.verify(graph, [("a", "b")] * 2, packing=[(cycle, 2)], problem="fes").status == "optimal"
    assert "over its weight" in taustar.verify(graph, packing=[(cycle, 2.5)], problem="fes").reason


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))])
def test_a_solution_is_copied_whole(duplicate):
    graph = networkx.relabel_nodes(paley(), lambda vertex: ("vertex", vertex))
    for options in [
        {"exact": True, "proof": True, "fractions": True},
        {"problem": "fes", "rounding": lambda task: task.elements},
    ]:
        solution = taustar.solve(graph, **options)
        again = duplicate(solution)
        for name in ["set", "indices", "cover", "packing", "cover_exact", "packing_exact", "details"]:
            assert getattr(again, name) == getattr(solution, name)
        assert repr(again) == repr(solution) and again.draw()._repr_svg_() == solution.draw()._repr_svg_()
        again.save_certificate("again.json")
        assert taustar.verify(graph, certificate="again.json").cost == solution.cost


def test_help_shows_every_attribute():
    for thing in [taustar.solve(paley()), taustar.verify(paley(), range(7))]:
        words = pydoc.render_doc(type(thing), renderer=pydoc.plaintext).replace("(", " ").split()
        assert [name for name in dir(thing) if name[0] != "_" and name not in words and f"{name}:" not in words] == []


def test_a_tiny_solve_starts_no_thread():
    program = """
import os, taustar
graph = [(0, 1), (1, 2), (2, 0), (1, 0)]
def count_threads(task):
    print(len(os.listdir("/proc/self/task")))
    return task.elements
taustar.solve(graph)
taustar.solve(graph, rounding=count_threads)
"""
    if not os.path.isdir("/proc/self/task"):
        pytest.skip("threads are counted in /proc")
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "1\n"
