"""A problem on the caller's graph, and the way between its objects and the library's numbers."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from . import _native, _sources
from ._assembly import by_vertex
from ._errors import InputError, ReadWarning, in_keywords, warn
from ._options import as_json, is_list, is_path, reading, switch


class Instance:
    def __init__(self, graph: Any, options: Mapping[str, Any]) -> None:
        self.source = _sources.load(graph, reading(options))
        stated = {
            "problem": options.get("problem"),
            "special": self._special(options.get("special"), options.get("special_arcs")),
            "pairs": self._pairs("pairs", options.get("pairs")),
            "blackout": self._vertices("blackout", options.get("blackout")),
            **{name: switch(name, options.get(name)) for name in ("ignore_self_loops", "add_return_arcs")},
        }
        vertex_weights = self._vertex_weights(options.get("vertex_weights"))
        self._statement = as_json(stated), vertex_weights
        self.native = _native.Instance(self.source.native, *self._statement)
        self.removes_vertices = _native.removes_vertices(self.native.problem())
        for warning in self.native.warnings():
            warn(in_keywords(warning), ReadWarning)

    def as_graph(self) -> _native.Graph:
        """A graph that states this problem."""
        return self.source.native.stating(*self._statement)

    def elements(self, numbers: Sequence[int]) -> list[Any]:
        return [self.source.nodes[vertex] for vertex in numbers] if self.removes_vertices else self._arcs(numbers)

    def places(self, numbers: Sequence[int]) -> list[int]:
        if self.removes_vertices:
            return list(numbers)
        places = [place for _, _, place in self.native.describe_arcs(numbers)]
        rows = self.source.rows
        if rows is None:
            return places
        # Arcs that were added come after all rows.
        return [rows[place] if place < len(rows) else place - len(rows) + rows[-1] + 1 for place in places]

    def along(self, arcs: Sequence[int]) -> list[Any]:
        """The elements of a cycle."""
        return self.elements([arc[0] for arc in self.native.describe_arcs(arcs)] if self.removes_vertices else arcs)

    @cached_property
    def distinct_elements(self) -> list[Any]:
        """Every element. Where parallel arcs have no keys, those after the first are counted in a third place."""
        elements, seen = self.elements(range(len(self.native.weights()))), Counter[Any]()
        for place, element in enumerate([] if self.removes_vertices else elements):
            elements[place] = (*element, seen[element]) if seen[element] else element
            seen[element] += 1
        return elements

    def numbers_of_set(self, elements: Iterable[Any]) -> list[int]:
        """Each mention of two ends takes one of the arcs between them, the cheapest first."""
        if self.removes_vertices:
            return self._vertices("set", elements)
        weights, chosen = self.native.weights(), dict[int, None]()
        for element in elements:
            left = [arc for arc in self._copies("set", element) if arc not in chosen]
            if not left:
                raise InputError(f"set: the arc {element!r} is listed more often than the graph has it")
            chosen[min(left, key=weights.__getitem__)] = None
        return list(chosen)

    def lengths(self, cover: Any) -> list[float]:
        if is_path(cover):
            return self.native.read_cover(os.fspath(cover))
        if not hasattr(cover, "items"):
            raise TypeError(f"the cover must be a dict from elements to lengths or a path, not {type(cover).__name__}")
        lengths = [0.0] * len(self.native.weights())
        # Two ends stand for all the arcs between them, unless one is named by itself.
        for element, length in sorted(cover.items(), key=lambda item: isinstance(item[0], tuple) and len(item[0]) > 2):
            for number in [self._vertex("cover", element)] if self.removes_vertices else self._copies("cover", element):
                lengths[number] = _number("cover", length)
        return lengths

    def _arcs(self, numbers: Sequence[int]) -> list[tuple[Any, ...]]:
        nodes, keys, arcs = self.source.nodes, self.source.keys, self.native.describe_arcs(numbers)
        if keys is None:
            return [(nodes[tail], nodes[head]) for tail, head, _ in arcs]
        # An arc that add_return_arcs has made has no key.
        return [(nodes[tail], nodes[head], keys[place] if place < len(keys) else 0) for tail, head, place in arcs]

    @cached_property
    def _vertex_numbers(self) -> dict[Any, int]:
        return {node: number for number, node in enumerate(self.source.nodes)}

    @cached_property
    def _arcs_by_ends(self) -> dict[tuple[int, int], list[tuple[int, int]]]:
        """The number of each, and its place in the graph."""
        between = defaultdict(list)
        for arc, (tail, head, place) in enumerate(self.native.describe_arcs(range(self.native.arc_count()))):
            between[tail, head].append((arc, place))
            if self.native.problem() == "undirected-multicut" and tail != head:
                between[head, tail].append((arc, place))
        return between

    def _copies(self, option: str, element: Any) -> list[int]:
        return self._matching(option, element, self._arcs_by_ends)

    def _matching(self, option: str, arc: Any, between: Mapping[tuple[int, int], list[tuple[int, int]]]) -> list[int]:
        if not isinstance(arc, (tuple, list)) or len(arc) not in (2, 3):
            raise InputError(f"{option}: an arc is (tail, head) or (tail, head, key), not {arc!r}")
        copies, keys = between.get((self._vertex(option, arc[0]), self._vertex(option, arc[1])), []), self.source.keys
        named = [keys[place] if keys and place < len(keys) else count for count, (_, place) in enumerate(copies)]
        found = [number for (number, _), key in zip(copies, named) if len(arc) == 2 or key == arc[2]]
        if not found:
            raise InputError(f"{option}: the arc {tuple(arc)!r} is not in the graph")
        return found

    def _vertex(self, option: str, node: Any) -> int:
        try:
            return self._vertex_numbers[str(node) if self.source.is_text else node]
        except (KeyError, TypeError):
            raise InputError(f"{option}: the vertex {node!r} is not in the graph") from None

    def _vertices(self, option: str, nodes: Any) -> list[int]:
        if isinstance(nodes, os.PathLike):
            return self.source.native.read_vertices(os.fspath(nodes))
        if isinstance(nodes, str) or not isinstance(nodes, Iterable):
            nodes = [] if nodes is None else [nodes]
        return [self._vertex(option, node) for node in nodes]

    def _pairs(self, option: str, pairs: Any) -> list[tuple[int, int]] | None:
        if pairs is None or is_path(pairs):
            return None if pairs is None else self.source.native.read_pairs(os.fspath(pairs))
        numbers = []
        for pair in pairs:
            if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
                raise InputError(f"{option}: expected pairs of vertices, not {pair!r}")
            source, sink = pair
            numbers.append((self._vertex(option, source), self._vertex(option, sink)))
        return numbers

    def _special(self, vertices: Any, arcs: Any) -> dict[str, list[int]] | None:
        if vertices is None and arcs is None:
            return None
        return {"vertices": self._vertices("special", vertices), "arcs": self._special_arcs(arcs)}

    def _special_arcs(self, arcs: Any) -> list[int]:
        if arcs is None:
            return []
        if is_path(arcs):
            nodes = self.source.nodes
            arcs = [(nodes[tail], nodes[head]) for tail, head in self.source.native.read_pairs(os.fspath(arcs))]
        between = defaultdict(list)
        for place, ends in enumerate(self.source.native.arcs()):
            between[ends].append((place, place))
        return [place for arc in arcs for place in self._matching("special_arcs", arc, between)]

    def _vertex_weights(self, weights: Any) -> list[tuple[int, float]] | None:
        if weights is None or is_path(weights):
            return None if weights is None else self.source.native.read_vertex_weights(os.fspath(weights))
        option = "vertex_weights"
        if hasattr(weights, "items"):
            return [(self._vertex(option, node), _number(option, weight)) for node, weight in weights.items()]
        if not is_list(weights):
            raise TypeError(f"vertex_weights must be a dict, a list or a path, not {type(weights).__name__}")
        return list(enumerate(_number(option, weight) for weight in by_vertex(option, weights, self.source.nodes)))


def _number(option: str, value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{option}: {value!r} is not a number") from None
