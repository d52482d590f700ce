"""Polars and pandas tables. The library chooses their columns as it does a file's, from the text of their first rows.
Of the rest, only the distinct vertices become Python objects."""

from __future__ import annotations

from typing import Any

from . import _native
from ._assembly import Reading, Source, assemble, refuse, removes_vertices
from ._errors import InputError
from ._options import as_json, is_list

_SAMPLED_ROWS = 100
#: A table with more rows than this for each column is not looked at as a matrix.
_MOST_ROWS_PER_COLUMN = 4


def load(table: Any, reading: Reading) -> Source:
    columns = list(table.columns)
    if len(set(columns)) < len(columns):
        raise InputError(f"two columns have the same name: {', '.join(map(repr, columns))}")
    if len(columns) < 2:
        raise InputError(f"a table of arcs needs two columns, but this one has {len(columns)}")
    if removes_vertices(reading) and not is_list(reading.get("weight")):
        refuse(reading, ("weight",), "arcs here, as in problem='fes'; fvs takes vertex_weights")
    reading = {**reading, **_column_options(columns, reading)}
    # Beside a list of weights, no column is guessed to hold them.
    options = {**reading, "weight": None, "unweighted": True} if is_list(reading.get("weight")) else reading
    if matrix := _as_matrix(table, reading):
        return matrix
    frame = [list(map(str, columns)), *_cells(table.head(_SAMPLED_ROWS))]
    *ends, weight = _native.Graph.choose_columns(frame, as_json(options))
    source, target = (columns[end] for end in ends)
    table, rows, doubts = _complete_rows(table, source, target)
    nodes, numbers = _numbered(table, source, target)
    weights = None
    if weight is not None and weight < len(columns) and not removes_vertices(reading) and not options["unweighted"]:
        weights = _floats(table, columns[weight]), f"column {columns[weight]!r}"
    origin = f"table, from {source!r} to {target!r}"
    native = assemble(origin, nodes, numbers, None, weights, reading, frame, doubts)
    return Source(native, nodes, rows=None if reading["margins"] else rows)


def _is_polars(table: Any) -> bool:
    return hasattr(table, "get_column")


def _column_options(columns: list[Any], reading: Reading) -> dict[str, str]:
    """The columns that the caller names, as a file's flags would: by number from 1, if the names are numbers."""
    has_names = not all(str(column).isdigit() for column in columns)
    options = {}
    for option in ("source", "target", "weight"):
        name = reading.get(option)
        if name is None or is_list(name) and not isinstance(name, tuple):
            continue
        if name in columns:
            options[option] = str(name if has_names else columns.index(name) + 1)
        elif not is_list(name):
            raise InputError(f"{option} must name one of the columns {', '.join(map(repr, columns))}, not {name!r}")
    return options


def _cells(table: Any) -> list[list[str]]:
    if _is_polars(table):
        return [["" if value is None else str(value) for value in row] for row in table.rows()]
    rows = zip(table.itertuples(index=False, name=None), table.isna().to_numpy())
    return [["" if is_missing else str(value) for value, is_missing in zip(*row)] for row in rows]


def _as_matrix(table: Any, reading: Reading) -> Source | None:
    is_short = 0 < len(table) <= _MOST_ROWS_PER_COLUMN * len(table.columns)
    if reading.get("format") not in ("adjacency-matrix", "matrix"):
        if reading.get("format") not in (None, "csv", "edge-list"):
            raise InputError("the format of a table in memory is 'edge-list' or 'adjacency-matrix'")
        if not is_short or any(reading.get(name) is not None for name in ("source", "weight")):
            return None
    names = list(table.columns)
    frame = [list(map(str, names)), *_cells(table)]
    if not _is_polars(table) and list(table.index) != list(range(len(table))):
        names += list(table.index)
        frame = [[str(name), *row] for name, row in zip(["", *table.index], frame)]
    native = _native.Graph.from_matrix_frame(frame, as_json(reading))
    if native is None:
        return None
    objects = {str(name): name for name in names}
    return Source(native, [objects.get(label, label) for label in native.labels()])


def _complete_rows(table: Any, source: Any, target: Any) -> tuple[Any, list[int] | None, list[str]]:
    """The table without the rows that lack an end; if there are any, the places of the others, and a warning."""
    is_incomplete = _is_missing(table[source]) | _is_missing(table[target])
    if not is_incomplete.any():
        return table, None, []
    if is_incomplete.all():
        raise InputError(f"no row of the table has values in both {source!r} and {target!r}")
    rows = (~is_incomplete).nonzero()[0]
    warning = (
        f"{is_incomplete.sum()} row(s) without a tail or a head left out, "
        f"the first in row {is_incomplete.argmax()}, counted from 0"
    )
    return table[rows] if _is_polars(table) else table.iloc[rows], rows.tolist(), [warning]


def _is_missing(column: Any) -> Any:
    if hasattr(column, "isna"):
        return column.isna().to_numpy()
    return (column.fill_nan(None) if column.dtype.is_float() else column).is_null().to_numpy()


def _numbered(table: Any, source: Any, target: Any) -> tuple[list[Any], bytes]:
    """The vertices in order of appearance, and the arcs' ends as their numbers."""
    import numpy

    if len(table) == 0:
        return [], b""
    if not _is_polars(table):
        both, codes = _pandas_codes(table[source], table[target])
        places, ends = _number(codes)
        return both.iloc[places].to_list(), ends
    both, codes = _polars_codes(table[source], table[target])
    places, ends = _number(codes)
    if not both.dtype.is_numeric():
        # The codes of texts are hashes, and two may be equal.
        numbers = numpy.frombuffer(ends, numpy.uint32).reshape(-1, 2).T.ravel()
        if not both.gather(places).gather(numbers).equals(both):
            places, ends = _number(both.rank("dense").to_numpy())
    return both.gather(places).to_list(), ends


def _number(codes: Any) -> tuple[Any, bytes]:
    """From codes of all tails and then all heads: where each vertex first appears, and the ends as numbers."""
    import numpy

    rows, codes = len(codes) // 2, codes.astype(numpy.int64, copy=False)
    ends, firsts = _native.number_ends(codes[:rows].tobytes(), codes[rows:].tobytes())
    places = numpy.array(firsts)
    return places // 2 + places % 2 * rows, ends


def _unlike(tails: Any, heads: Any) -> InputError:
    return InputError(
        f"the column {tails.name!r} holds {tails.dtype}, and {heads.name!r} {heads.dtype}: give them one type"
    )


def _polars_codes(tails: Any, heads: Any) -> tuple[Any, Any]:
    import polars

    for column in (tails, heads):
        if column.dtype.is_nested() or column.dtype == polars.Object:
            raise InputError(f"the column {column.name!r} holds {column.dtype}, which cannot name a vertex")
    texts = (polars.Categorical, polars.Enum)
    tails, heads = (column.cast(polars.String) if column.dtype in texts else column for column in (tails, heads))
    if tails.dtype != heads.dtype and not (tails.dtype.is_integer() and heads.dtype.is_integer()):
        raise _unlike(tails, heads)
    frames = [tails.to_frame("end"), heads.to_frame("end")]
    both = polars.concat(frames, how="vertical_relaxed").to_series()
    if both.dtype == polars.String:
        return both, both.hash().to_numpy()
    fits = both.dtype.is_integer() and str(both.dtype) not in ("Int128", "UInt128")
    return both, (both if fits else both.rank("dense")).to_numpy()


def _pandas_codes(tails: Any, heads: Any) -> tuple[Any, Any]:
    import pandas

    kinds = {pandas.api.types.infer_dtype(column) for column in (tails, heads)}
    if "string" in kinds and kinds & {"integer", "floating"}:
        raise _unlike(tails, heads)
    # Joined as they are, large integers would become floats and run together.
    both = pandas.concat([tails, heads] if tails.dtype == heads.dtype else [tails.astype(object), heads.astype(object)])
    try:
        return both, both.to_numpy() if both.dtype.kind in "iu" else pandas.factorize(both)[0]
    except TypeError as error:
        raise InputError(f"a value in {tails.name!r} or {heads.name!r} cannot name a vertex: {error}") from None


def _floats(table: Any, name: Any) -> bytes:
    """A missing value is NaN."""
    import polars

    column = table[name]
    try:
        if _is_polars(table) and not column.dtype.is_temporal():
            is_text = column.dtype in (polars.Categorical, polars.Enum)
            return bytes((column.cast(polars.String) if is_text else column).cast(polars.Float64).to_numpy().tobytes())
        if not _is_polars(table) and column.dtype.kind not in "mMc":
            return bytes(column.to_numpy(dtype=float, na_value=float("nan")).tobytes())
        cause = f"it holds {column.dtype}"
    except (TypeError, ValueError, OverflowError, polars.exceptions.PolarsError) as error:
        cause = str(error).splitlines()[0]
    raise InputError(f"the weights in the column {name!r} are not all numbers: {cause}")
