"""The kinds of graph that a caller may hold. None of their libraries is imported unless the caller has done so."""

from __future__ import annotations

import os
import sys
from array import array
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

from . import _native, _plain, _tables
from ._assembly import Reading, Source, assemble, attribute, is_a, refuse, removes_vertices
from ._errors import InputError
from ._graph import Graph
from ._options import as_json, is_list, is_path

_FOR_FILES = ("header", "decimal", "encoding", "label", "separator", "sheet")


def load(graph: Any, reading: Reading) -> Source:
    if is_path(graph):
        return _from_file(os.fspath(graph), reading)
    refuse(reading, _FOR_FILES, "a file")
    if is_a(graph, "polars", "DataFrame") or is_a(graph, "pandas", "DataFrame"):
        return _tables.load(graph, reading)
    refuse(reading, ("source", "target", "format"), "a file or a table")
    if isinstance(graph, Graph):
        others = ("weight", "unweighted", "margins", "undirected", "transpose")
        refuse(reading, others, "other graphs; use Graph.to_networkx() first")
        return Source(graph._native, graph.vertices)
    if is_a(graph, "networkx", "Graph"):
        return _from_networkx(graph, reading)
    if is_a(graph, "igraph", "Graph"):
        return _from_igraph(graph, reading)
    if is_a(graph, "rustworkx", "PyDiGraph") or is_a(graph, "rustworkx", "PyGraph"):
        return _from_rustworkx(graph, reading)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        return _plain.from_sparse(graph, reading)
    if is_a(graph, "numpy", "ndarray"):
        return _plain.from_array(graph, reading)
    # NetworkX's views of edges are mappings too, from each arc to its attributes.
    if is_a(graph, "networkx.classes.reportviews", "OutEdgeView"):
        return _plain.from_arcs(graph.data(), reading)
    if isinstance(graph, Mapping):
        return _plain.from_dict(graph, reading)
    if is_list(graph):
        return _plain.from_rows(graph, reading)
    raise TypeError(
        "the graph must be a NetworkX, igraph or rustworkx graph, a list of arcs, a dict of successors, a NumPy or "
        f"SciPy matrix, a Polars or pandas table, a taustar.Graph or a path, not {type(graph).__name__}"
    )


def _from_file(path: str, reading: Reading) -> Source:
    if is_list(reading.get("weight")):
        raise InputError(
            "a list of weights is for a graph in memory; for a file, weight names a column or an attribute"
        )
    # A column or a sheet may be given by its number.
    numbered = ("source", "target", "weight", "label", "sheet")
    names = {name: str(reading[name]) for name in numbered if reading.get(name) is not None}
    native = _native.Graph.read(path, as_json({**reading, **names}))
    return Source(native, native.labels(), is_text=True)


def _from_networkx(graph: Any, reading: Reading) -> Source:
    nodes = list(graph)
    numbers = {node: number for number, node in enumerate(nodes)}
    edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
    ends = array("I", [numbers[end] for edge in edges for end in edge[:2]]).tobytes()
    of_vertices = removes_vertices(reading)
    owners = list(graph.nodes(data=True)) if of_vertices else edges
    weights = None
    if owners:
        names = {name for owner in owners for name in owner[-1]}
        things = (owner[0] if of_vertices else owner[:-1] for owner in owners)
        weights = attribute(names, lambda name: (owner[-1].get(name) for owner in owners), things, reading)
    native = assemble("NetworkX graph", nodes, ends, graph.is_directed(), weights, reading)
    if not graph.is_multigraph() or reading["margins"]:
        return Source(native, nodes)
    keys = [edge[2] for edge in edges]
    if not graph.is_directed() and reading["undirected"]:
        keys += [key for tail, head, key, _ in edges if numbers[tail] != numbers[head]]
    return Source(native, nodes, keys)


def _from_igraph(graph: Any, reading: Reading) -> Source:
    nodes: list[Any] = graph.vs["name"] if "name" in graph.vs.attributes() else []
    doubts = []
    if len({name for name in nodes if isinstance(name, Hashable) and name is not None}) < graph.vcount():
        if nodes:
            doubts.append("some vertices have no name of their own, so all go by their ids")
        nodes = list(range(graph.vcount()))
    edges = graph.get_edgelist()
    ends = array("I", [end for edge in edges for end in edge]).tobytes()
    owners, things = (graph.vs, nodes) if removes_vertices(reading) else (graph.es, edges)
    weights = attribute(owners.attributes(), lambda name: owners[name], things, reading)
    return Source(assemble("igraph graph", nodes, ends, graph.is_directed(), weights, reading, warnings=doubts), nodes)


def _from_rustworkx(graph: Any, reading: Reading) -> Source:
    """Vertices go by their indices, as in rustworkx's own functions. A number that an arc carries is its weight."""
    nodes = list(graph.node_indices())
    numbers = {node: number for number, node in enumerate(nodes)}
    edges = list(graph.weighted_edge_list())
    ends = array("I", [numbers[end] for edge in edges for end in edge[:2]]).tobytes()
    things: Iterable[Any] = nodes
    payloads = graph.nodes()
    if not removes_vertices(reading):
        things = (edge[:2] for edge in edges)
        payloads = [{"weight": payload} if isinstance(payload, Real) else payload for *_, payload in edges]
    attributes = [payload if isinstance(payload, Mapping) else {} for payload in payloads]
    names = {name for own in attributes for name in own}
    weights = attribute(names, lambda name: (own.get(name) for own in attributes), things, reading)
    is_directed = is_a(graph, "rustworkx", "PyDiGraph")
    return Source(assemble("rustworkx graph", nodes, ends, is_directed, weights, reading), nodes)
