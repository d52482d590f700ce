"""From the caller's vertices, arcs and weights to the library's graph."""

from __future__ import annotations

import math
import sys
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, TypeAlias

from . import _native
from ._errors import InputError
from ._options import as_json, is_list

#: Eight-byte floats, and where they are from.
Weights: TypeAlias = tuple[bytes, str] | None
Reading: TypeAlias = Mapping[str, Any]


@dataclass
class Source:
    native: _native.Graph
    #: The caller's own objects, by number.
    nodes: Sequence[Any]
    #: The keys of a NetworkX multigraph, by arc.
    keys: list[Any] | None = None
    #: Whether the nodes are a file's labels, for which a number may stand.
    is_text: bool = False
    #: Each arc's row, in a table of which some rows are left out.
    rows: Sequence[int] | None = None


def is_a(graph: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(graph, getattr(sys.modules[module], name))


def refuse(reading: Reading, names: Iterable[str], what: str) -> None:
    for name in names:
        if reading.get(name) is not None and (reading[name] is not False or name == "header"):
            raise InputError(f"the option {name} is for {what}")


def removes_vertices(reading: Reading) -> bool:
    return _native.removes_vertices(reading.get("problem") or "fvs")


def floats(values: Iterable[Any], things: Iterable[Any]) -> bytes:
    numbers = array("d")
    for value, thing in zip(values, things):
        try:
            numbers.append(math.nan if value is None else float(value))
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"the weight {value!r} of {thing!r} is not a number that a float can hold") from None
    return numbers.tobytes()


def attribute(
    names: Iterable[Any], values: Callable[[Any], Iterable[Any]], things: Iterable[Any], reading: Reading
) -> Weights:
    """The weights of the things that the problem removes, from one of their attributes."""
    names = sorted(names, key=str, reverse=True)
    name = reading.get("weight")
    if reading["unweighted"] or is_list(name):
        return None
    of_vertices = removes_vertices(reading)
    if name is None:
        usual = _native.VERTEX_WEIGHT_NAMES if of_vertices else _native.ARC_WEIGHT_NAMES
        name = next((name for known in usual for name in names if str(name).lower() == known), None)
    elif name not in names:
        valid = ", ".join(sorted(map(repr, names))) or "there are none"
        advice = "; for arc weights, pass problem='fes'" if of_vertices else ""
        things_are = "vertices" if of_vertices else "arcs"
        raise InputError(f"the {things_are} have no attribute or column {name!r}; valid names: {valid}{advice}")
    return None if name is None else (floats(values(name), things), f"attribute {name!r}")


def by_vertex(option: str, listed: Any, nodes: Sequence[Any]) -> list[Any]:
    """A list with a value for each vertex, in the graph's order."""
    values = _of_length(option, listed, len(nodes), "vertices")
    if all(isinstance(node, (Integral, str)) for node in nodes):
        labels = list(map(str, nodes))
        counted = list(map(str, range(len(nodes))))
        if labels != counted and set(labels) == set(counted):
            raise InputError(
                f"{option}: the graph lists its vertices as {', '.join(labels[:5])} and so on, so a list could follow "
                "their order or their numbers; pass vertex_weights as a dict"
            )
    return values


def _of_length(option: str, listed: Any, count: int, things: str) -> list[Any]:
    values = list(listed)
    if len(values) != count:
        raise InputError(f"{option}: the list has {len(values)} values, but the graph has {count} {things}")
    return values


def assemble(
    origin: str,
    nodes: Sequence[Any],
    ends: bytes,
    is_directed: bool | None,
    weights: Weights,
    reading: Reading,
    frame: list[list[str]] | None = None,
    warnings: Sequence[str] = (),
) -> _native.Graph:
    """`ends` holds each arc's tail and head as four-byte numbers. `frame` has the first rows of the arcs' table."""
    of_vertices = removes_vertices(reading)
    names = ["problem", "undirected", "margins", "transpose"]
    if frame is not None:
        names += ["source", "target", "weight", "unweighted", "format"]
    passed_on = {name: reading.get(name) for name in names}
    if is_list(listed := reading.get("weight")):
        if reading["unweighted"]:
            raise InputError("give weight or unweighted, not both")
        values = (
            by_vertex("weight", listed, nodes) if of_vertices else _of_length("weight", listed, len(ends) // 8, "arcs")
        )
        weights = floats(values, nodes if of_vertices else range(len(values))), "the list"
        passed_on.update(weight=None, unweighted=None)
        frame = None
    columns = (weights, None) if of_vertices else (None, weights)
    description = {"origin": origin, "is_directed": is_directed, "frame": frame, "warnings": list(warnings)}
    return _native.Graph.assemble(description, list(map(str, nodes)), ends, columns, as_json(passed_on))
