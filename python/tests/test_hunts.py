import copy
import pickle
import pydoc
import random
from fractions import Fraction

import networkx
import pytest
import taustar


def random_order(task):
    """Takes elements in a random order until no cycle is left."""
    order = random.Random(task.seed).sample(task.elements, len(task.elements))
    return next(order[:count] for count in range(len(order) + 1) if task.cycle_left(order[:count]) is None)


def support(task):
    return [element for element in task.elements if task.cover[element] > 0]


def test_a_random_function_is_reported_by_its_mean_which_python_confirms():
    worst = taustar.hunt(random_order, vertices=5, steps=60, repeats=3)
    assert worst.details["draws"] == 200 and worst.standard_error > 0 and worst.fraction is None
    (command,) = worst.confirm
    assert eval(command).ratio == worst.ratio


def test_python_confirms_the_ratio_of_a_function_in_both_ways():
    worst = taustar.hunt(support, class_="oriented", vertices=6, steps=200)
    solved, measured = map(eval, worst.confirm)
    assert solved.cost / solved.tau_star == pytest.approx(worst.ratio) and measured.fraction == worst.fraction


def test_where_keeps_a_hunt_to_the_graphs_that_pass():
    worst = taustar.hunt(integrality_gap=True, where=networkx.is_planar, class_="unweighted", vertices=6, steps=200)
    assert networkx.is_planar(worst.graph.to_networkx()) and worst.ratio > 1
    assert worst.details["measured"] < 200
    with pytest.raises(taustar.InputError, match="where"):
        taustar.hunt("seymour", where=lambda graph: False, vertices=4, steps=20)


def test_a_hunt_starts_from_a_graph_and_goes_on_after_an_edit():
    wheel = networkx.DiGraph([(u, (u + 1) % 4) for u in range(4)] + [(u, "hub") for u in range(4)])
    wheel.add_edges_from(("hub", u) for u in range(4))

    def mine(task):
        return support(task)

    before = taustar.hunt(mine, start=wheel, vertices=5, max_weight=1, steps=2, out="h")
    assert before.fraction == Fraction(5) / Fraction(7, 4)

    def mine(task):
        return task.elements

    with pytest.warns(UserWarning, match="goes on from its best instance"):
        after = taustar.hunt(mine, vertices=5, max_weight=1, steps=2, out="h")
    assert after.ratio >= before.ratio


def test_among_takes_graphs_and_the_result_pickles():
    graphs = [networkx.complete_graph(n, networkx.DiGraph) for n in (3, 5, 4)]
    worst = taustar.hunt(integrality_gap=True, among=[*graphs, "&BG_"])
    assert worst.fraction == Fraction(8, 5) and worst.details["list"]["line"] == 2
    for twin in pickle.loads(pickle.dumps(worst)), copy.deepcopy(worst):
        assert twin.graph.arcs == worst.graph.arcs and twin._repr_html_() == worst._repr_html_()
    assert all(f"{name}:" in pydoc.render_doc(taustar.Worst) for name in vars(worst))


def test_a_hunt_notices_an_edited_test_and_drops_a_best_that_fails_it():
    def hunt(where, **keys):
        return taustar.hunt(integrality_gap=True, where=where, vertices=5, steps=40, out="h", **keys)

    complete = networkx.complete_graph(5, networkx.DiGraph)
    assert not networkx.is_planar(hunt(lambda graph: len(graph.edges) == 20, start=complete).graph.to_networkx())
    with pytest.raises(taustar.InputError, match="where=is_connected"):
        hunt(networkx.is_connected)
    with pytest.warns(UserWarning, match="fails the test, so the hunt begins anew"):
        small = hunt(lambda graph: len(graph.edges) == 2, start=networkx.DiGraph([(0, 1), (1, 0)]))
    assert len(small.graph.arcs) == 2
    with pytest.warns(UserWarning, match="goes on from its best instance"):
        hunt(lambda graph: True)


@pytest.mark.parametrize("keys", [{"vertices": 4, "steps": 20}, {"among": ["&BP_"]}, {"measure": [(0, 1), (1, 0)]}])
def test_a_broken_test_is_an_error_that_names_it(keys):
    with pytest.raises(taustar.InputError, match="where=check_planarity must return True or False"):
        taustar.hunt("seymour", where=networkx.check_planarity, **keys)
    with pytest.raises(taustar.InputError, match="where=is_connected raised .* on a DiGraph"):
        taustar.hunt("seymour", where=networkx.is_connected, **keys)


def test_measure_takes_a_graph():
    graph = networkx.complete_graph(3, networkx.DiGraph)
    assert taustar.hunt(integrality_gap=True, measure=graph).fraction == Fraction(4, 3)
