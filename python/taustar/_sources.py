"""The kinds of graph that a caller may hold. None of their libraries is imported unless the caller has done so."""

from __future__ import annotations

import math
import os
import sys
from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from . import _native, _tables
from ._errors import InputError
from ._graph import Graph
from ._options import as_json, is_path

_FOR_FILES = ("format", "header", "decimal", "encoding", "label")


@dataclass
class Source:
    native: _native.Graph
    #: The caller's own objects, by number.
    nodes: Sequence[Any]
    #: The keys of a NetworkX multigraph, by arc.
    keys: list[Any] | None = None
    #: Whether the nodes are a file's labels, for which a number may stand.
    is_text: bool = False


def load(graph: Any, reading: Mapping[str, Any]) -> Source:
    if is_path(graph):
        # A file's column may be given by its number.
        names = {name: str(reading[name]) for name in ("source", "target", "weight") if reading.get(name) is not None}
        native = _native.Graph.read(os.fspath(graph), as_json({**reading, **names}))
        return Source(native, native.labels(), is_text=True)
    _refuse(reading, _FOR_FILES, "a file")
    if _is_a(graph, "polars", "DataFrame") or _is_a(graph, "pandas", "DataFrame"):
        return _from_table(graph, reading)
    _refuse(reading, ("source", "target"), "a table")
    if isinstance(graph, Graph):
        return _from_own(graph, reading)
    if _is_a(graph, "networkx", "Graph"):
        return _from_networkx(graph, reading)
    if _is_a(graph, "igraph", "Graph"):
        return _from_igraph(graph, reading)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        return _from_matrix(graph, reading)
    raise TypeError(
        "the graph must be a NetworkX or igraph graph, a SciPy sparse matrix, a Polars or pandas table of arcs, "
        f"a taustar.Graph or a path, not {type(graph).__name__}"
    )


def _is_a(graph: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(graph, getattr(sys.modules[module], name))


def _refuse(reading: Mapping[str, Any], names: Iterable[str], what: str) -> None:
    for name in names:
        if reading.get(name) is not None and (reading[name] is not False or name == "header"):
            raise InputError(f"the option {name} is for {what}")


def _removes_vertices(reading: Mapping[str, Any]) -> bool:
    return _native.removes_vertices(reading.get("problem") or "fvs")


def _weight_name(names: Iterable[Any], reading: Mapping[str, Any], of: str) -> Any:
    """The attribute or column that holds the weights of the things that the problem removes."""
    names, wanted = list(names), reading.get("weight")
    if reading["unweighted"]:
        return None
    if wanted is not None and wanted not in names:
        valid = ", ".join(sorted(map(repr, names))) or "there are none"
        advice = "; for arc weights, pass problem='fes'" if of == "vertices" else ""
        raise InputError(f"the {of} have no attribute or column {wanted!r}; valid names: {valid}{advice}")
    usual = _native.VERTEX_WEIGHT_NAMES if of == "vertices" else _native.ARC_WEIGHT_NAMES
    found = (name for known in usual for name in sorted(names, key=str, reverse=True) if str(name).lower() == known)
    return wanted if wanted is not None else next(found, None)


def _floats(values: Iterable[Any], things: Iterable[Any]) -> bytes:
    numbers = array("d")
    for value, thing in zip(values, things):
        try:
            numbers.append(math.nan if value is None else float(value))
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"the weight {value!r} of {thing!r} is not a number that a float can hold") from None
    return numbers.tobytes()


def _assemble(
    origin: str,
    nodes: Sequence[Any],
    ends: bytes,
    is_directed: bool | None,
    weights: tuple[bytes, str] | None,
    reading: Mapping[str, Any],
) -> _native.Graph:
    columns = (weights, None) if _removes_vertices(reading) else (None, weights)
    passed_on = {name: reading.get(name) for name in ("problem", "undirected", "margins")}
    return _native.Graph.assemble(origin, list(map(str, nodes)), ends, is_directed, columns, as_json(passed_on))


def _attribute(
    names: Iterable[Any], values: Callable[[Any], Iterable[Any]], things: Iterable[Any], reading: Mapping[str, Any]
) -> tuple[bytes, str] | None:
    name = _weight_name(names, reading, "vertices" if _removes_vertices(reading) else "arcs")
    return None if name is None else (_floats(values(name), things), f"attribute {name!r}")


def _from_own(graph: Graph, reading: Mapping[str, Any]) -> Source:
    _refuse(reading, ("weight", "unweighted", "margins", "undirected"), "other graphs; use Graph.to_networkx() first")
    return Source(graph._native, graph.vertices)


def _from_networkx(graph: Any, reading: Mapping[str, Any]) -> Source:
    nodes = list(graph)
    numbers = {node: number for number, node in enumerate(nodes)}
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    ends = array("I", [numbers[end] for edge in edges for end in edge[:2]]).tobytes()
    owners = list(graph.nodes(data=True)) if _removes_vertices(reading) else edges
    weights = None
    if owners:
        names = {name for owner in owners for name in owner[-1]}
        things = (owner[0] if _removes_vertices(reading) else owner[:-1] for owner in owners)
        weights = _attribute(names, lambda name: (owner[-1].get(name) for owner in owners), things, reading)
    native = _assemble("NetworkX graph", nodes, ends, graph.is_directed(), weights, reading)
    if not graph.is_multigraph() or reading["margins"]:
        return Source(native, nodes)
    keys = [edge[2] for edge in edges]
    if not graph.is_directed() and reading["undirected"]:
        keys += [key for tail, head, key, _ in edges if numbers[tail] != numbers[head]]
    return Source(native, nodes, keys)


def _from_igraph(graph: Any, reading: Mapping[str, Any]) -> Source:
    nodes: list[Any] = graph.vs["name"] if "name" in graph.vs.attributes() else []
    # igraph takes only a text for a name.
    if len({name for name in nodes if isinstance(name, str)}) < graph.vcount():
        nodes = list(range(graph.vcount()))
    edges = graph.get_edgelist()
    ends = array("I", [end for edge in edges for end in edge]).tobytes()
    owners, things = (graph.vs, nodes) if _removes_vertices(reading) else (graph.es, edges)
    weights = _attribute(owners.attributes(), lambda name: owners[name], things, reading)
    return Source(_assemble("igraph graph", nodes, ends, graph.is_directed(), weights, reading), nodes)


def _from_matrix(matrix: Any, reading: Mapping[str, Any]) -> Source:
    import numpy

    _refuse(reading, ("weight",), "graphs with attributes; a matrix's entries are its weights")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(f"the matrix must be square and real, not of shape {matrix.shape} and type {matrix.dtype}")
    entries = matrix.tocoo(copy=True).astype(float)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    if numpy.isnan(entries.data).any():
        raise InputError("an entry of the matrix is not a number")
    ends = numpy.column_stack([entries.row, entries.col]).astype(numpy.uint32).tobytes()
    is_weighted = not reading["unweighted"] and not _removes_vertices(reading)
    weights, nodes = (entries.data.tobytes(), "the entries") if is_weighted else None, range(matrix.shape[0])
    return Source(_assemble("sparse matrix", nodes, ends, None, weights, reading), nodes)


def _from_table(table: Any, reading: Mapping[str, Any]) -> Source:
    source, target = _tables.end_columns(table, reading.get("source"), reading.get("target"))
    nodes, ends = _tables.numbered(table, source, target)
    weights = None
    if _removes_vertices(reading):
        _refuse(reading, ("weight",), "arcs here, as in problem='fes'; fvs takes vertex_weights")
    else:
        name = _weight_name((name for name in table.columns if name not in (source, target)), reading, "arcs")
        weights = None if name is None else (_tables.floats(table, name), f"column {name!r}")
    origin = f"table, from {source!r} to {target!r}"
    return Source(_assemble(origin, nodes, ends, None, weights, reading), nodes)
