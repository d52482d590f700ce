"""Graphs in plain containers: lists of arcs, dicts of successors, and dense or sparse matrices."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

from . import _native
from ._assembly import Reading, Source, assemble, attribute, is_a, refuse, removes_vertices
from ._errors import InputError
from ._options import is_list


def from_arcs(arcs: Iterable[Any], reading: Reading, nodes: Iterable[Any] = (), origin: str = "list of arcs") -> Source:
    """An arc is a tail, a head, and maybe a weight or a dict of attributes."""
    arcs = list(arcs)
    for arc in arcs:
        if not isinstance(arc, (tuple, list)) and not is_a(arc, "numpy", "ndarray") or len(arc) not in (2, 3):
            raise InputError(f"an arc is (tail, head) or (tail, head, weight), not {arc!r}")
    ends = [end for arc in arcs for end in arc[:2]]
    try:
        vertices = list(dict.fromkeys([*nodes, *ends]))
    except TypeError as error:
        raise InputError(f"an end of an arc cannot name a vertex: {error}") from None
    # A list of weights then follows the numbers.
    if all(isinstance(vertex, Integral) for vertex in vertices) and set(vertices) == set(range(len(vertices))):
        vertices.sort()
    numbers = {vertex: number for number, vertex in enumerate(vertices)}
    attributes = [] if removes_vertices(reading) else [_attributes(arc) for arc in arcs]
    names = {name for own in attributes for name in own}
    weights = attribute(names, lambda name: (own.get(name) for own in attributes), (arc[:2] for arc in arcs), reading)
    numbered = array("I", [numbers[end] for end in ends]).tobytes()
    return Source(assemble(origin, vertices, numbered, None, weights, reading), vertices)


def _attributes(arc: Sequence[Any]) -> Mapping[Any, Any]:
    if len(arc) == 2:
        return {}
    return arc[2] if isinstance(arc[2], Mapping) else {"weight": arc[2]}


def from_dict(graph: Mapping[Any, Any], reading: Reading) -> Source:
    """Each vertex with a list or a dict of its successors, or each arc with its weight."""
    if graph and all(isinstance(arc, tuple) and len(arc) == 2 and isinstance(graph[arc], Real) for arc in graph):
        return from_arcs([(*arc, weight) for arc, weight in graph.items()], reading, origin="dict of arcs")
    arcs: list[tuple[Any, ...]] = []
    for tail, heads in graph.items():
        if isinstance(heads, Mapping):
            arcs += [(tail, head, value) for head, value in heads.items()]
        elif isinstance(heads, (set, frozenset)):
            # The order of a set of texts changes from one process to the next.
            arcs += [(tail, head) for head in sorted(heads, key=repr)]
        elif is_list(heads):
            arcs += [(tail, head) for head in heads]
        else:
            raise InputError(f"the successors of {tail!r} must be a list or a dict, not {heads!r}")
    source = from_arcs(arcs, reading, graph, "dict of successors")
    if arcs and not any(arc[1] in graph for arc in arcs):
        if len(graph) < 10 and _native.named_ends(list(map(str, graph))):
            raise InputError("the dict looks like the columns of a table; make a Polars or pandas data frame of it")
        for _, head, *_ in arcs:
            if isinstance(head, tuple) and len(head) == 2 and head[0] in graph:
                raise InputError(f"the successor {head!r} looks like a vertex with a weight; write {{head: weight}}")
    return source


def from_rows(rows: Iterable[Any], reading: Reading) -> Source:
    """Tuples are arcs. A square of lists is a matrix, unless it is so small that it could be arcs."""
    rows = sorted(rows, key=repr) if isinstance(rows, (set, frozenset)) else list(rows)
    size = len(rows)
    if not rows or not all(isinstance(row, list) and len(row) == size for row in rows):
        return from_arcs(rows, reading)
    if size not in (2, 3):
        import numpy

        return from_array(numpy.array(rows), reading)
    if _is_like_a_matrix(rows) and rows != [[0, 1], [1, 0]]:
        raise InputError("these lists may be a matrix or arcs; pass a NumPy array for a matrix, or tuples for arcs")
    return from_arcs(rows, reading)


def _is_like_a_matrix(rows: Sequence[Sequence[Any]]) -> bool:
    is_hollow = all(row[place] == 0 for place, row in enumerate(rows))
    return is_hollow or all(entry in (0, 1) for row in rows for entry in row)


def from_array(graph: Any, reading: Reading) -> Source:
    """A square array is a matrix, and a tall one of two or three columns has a row for each arc."""
    import numpy

    graph = numpy.asarray(numpy.ma.filled(graph, 0))
    rows, columns = graph.shape if graph.ndim == 2 else (0, 0)
    is_real = graph.dtype.kind in "biuf"
    if columns in (2, 3) and (not is_real or rows > columns or columns == 2 and rows < 2):
        arcs = graph.tolist()
        if graph.dtype.kind == "f" and (graph[:, :2] % 1 == 0).all():
            arcs = [(int(tail), int(head), *rest) for tail, head, *rest in arcs]
        return from_arcs(arcs, reading, origin="array of arcs")
    _confirm_square(graph)
    doubts = []
    if rows in (2, 3) and not _is_like_a_matrix(graph.tolist()) and (graph[:, :2] % 1 == 0).all():
        doubts.append(f"the square array is read as a matrix; if its rows are {rows} arcs, pass them as tuples")
    tails, heads = graph.nonzero()
    return _from_entries("dense matrix", rows, (tails, heads), graph[tails, heads], reading, doubts)


def from_sparse(matrix: Any, reading: Reading) -> Source:
    """As in SciPy's csgraph, a zero that is stored is an arc."""
    _confirm_square(matrix)
    entries = matrix.tocoo(copy=True).astype(float)
    entries.sum_duplicates()
    # These formats store zeros to fill their blocks and diagonals.
    if matrix.format in ("bsr", "dia"):
        entries.eliminate_zeros()
    doubts = []
    if ((entries.data == 0) & (entries.row == entries.col)).any():
        doubts.append("zeros are stored on the diagonal, and are self-loops; eliminate_zeros() drops them")
    return _from_entries("sparse matrix", matrix.shape[0], (entries.row, entries.col), entries.data, reading, doubts)


def _confirm_square(matrix: Any) -> None:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise InputError(f"the matrix must be square and real, not of shape {matrix.shape} and type {matrix.dtype}")


def _from_entries(
    origin: str, size: int, places: tuple[Any, Any], values: Any, reading: Reading, doubts: list[str]
) -> Source:
    import numpy

    if not is_list(reading.get("weight")):
        refuse(reading, ("weight",), "graphs with attributes; a matrix's entries are its weights")
    values = values.astype(float)
    if numpy.isnan(values).any():
        raise InputError("an entry of the matrix is not a number")
    ends = numpy.column_stack(places).astype(numpy.uint32).tobytes()
    is_weighted = not reading["unweighted"] and not removes_vertices(reading)
    weights = (values.tobytes(), "the entries") if is_weighted else None
    return Source(assemble(origin, range(size), ends, None, weights, reading, warnings=doubts), range(size))
