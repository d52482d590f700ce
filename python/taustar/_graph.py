"""Graphs that taustar has made or read."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any

from . import _native
from ._options import as_json, is_list


class Graph:
    """A graph from `generate` or `hunt`, with its problem. `solve` takes it as it is. It can be pickled and copied."""

    def __init__(self, native: _native.Graph) -> None:
        self._native = native

    @cached_property
    def vertices(self) -> list[Any]:
        """Numbers; or texts, if the graph came with other labels."""
        labels = self._native.labels()
        are_numbers = all(label.isascii() and label.isdigit() and (label[0] != "0" or label == "0") for label in labels)
        return list(map(int, labels)) if are_numbers else labels

    @cached_property
    def arcs(self) -> list[tuple[Any, Any]]:
        """Each arc as (tail, head). Parallel arcs are listed once each."""
        return self._named(self._native.arcs())

    @property
    def problem(self) -> str:
        """What is to be removed, such as "fvs" or "fes"."""
        return self._native.problem() or "fvs"

    @cached_property
    def vertex_weights(self) -> list[float] | None:
        """In the order of `vertices`; None if all are 1."""
        return self._native.weights()[0]

    @cached_property
    def arc_weights(self) -> list[float] | None:
        """In the order of `arcs`; None if all are 1."""
        return self._native.weights()[1]

    @property
    def special(self) -> list[Any] | None:
        """The special vertices, if only the cycles through them and through `special_arcs` count."""
        special = self._native.demands()[0]
        return None if special is None else [self.vertices[vertex] for vertex in special[0]]

    @property
    def special_arcs(self) -> list[tuple[Any, Any]] | None:
        """The special arcs; None if all cycles count."""
        special = self._native.demands()[0]
        return None if special is None else [self.arcs[arc] for arc in special[1]]

    @property
    def pairs(self) -> list[tuple[Any, Any]] | None:
        """The (source, sink) pairs, in a problem that has pairs."""
        pairs = self._native.demands()[1]
        return None if pairs is None else self._named(pairs)

    def to_networkx(self) -> Any:
        """The graph with its weights as the attribute "weight". It is a multigraph only if it has parallel arcs."""
        import networkx

        is_undirected = self.problem == "undirected-multicut"
        distinct: set[Hashable] = {frozenset(arc) if is_undirected else arc for arc in self.arcs}
        if len(distinct) < len(self.arcs):
            graph = networkx.MultiGraph() if is_undirected else networkx.MultiDiGraph()
        else:
            graph = networkx.Graph() if is_undirected else networkx.DiGraph()
        graph.add_nodes_from(self.vertices)
        if self.vertex_weights is not None:
            networkx.set_node_attributes(graph, dict(zip(self.vertices, self.vertex_weights)), "weight")
        if self.arc_weights is None:
            graph.add_edges_from(self.arcs)
        else:
            graph.add_weighted_edges_from((*arc, weight) for arc, weight in zip(self.arcs, self.arc_weights))
        return graph

    def _named(self, pairs: Sequence[tuple[int, int]]) -> list[tuple[Any, Any]]:
        vertices = self.vertices
        return [(vertices[tail], vertices[head]) for tail, head in pairs]

    def __repr__(self) -> str:
        return f"<taustar.Graph for {self.problem}: {len(self.vertices)} vertices, {len(self.arcs)} arcs>"


def generate(family: str, *, seed: int = 1, **parameters: str | float | Iterable[int]) -> Graph:
    """A graph of a family, such as `generate("gnm", n=100, degree=4)`. The same seed always gives the same graph.

    The command `taustar list` shows the families and their parameters. All of them also take `weights`, `problem`,
    `special`, `special_arcs`, `pairs` and `blackout`, as in an experiment. A list is given as one: `jumps=[1, 3]`.
    """
    texts = [(name, _text(value)) for name, value in parameters.items()]
    return Graph(_native.Graph.generate(as_json({"family": family, "parameters": texts, "seed": seed})))


def _text(value: Any) -> str:
    if is_list(value):
        return ",".join(map(_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)
