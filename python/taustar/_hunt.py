"""`hunt`, and what it finds."""

from __future__ import annotations

import functools
import html
import os
import pathlib
import reprlib
import shlex
import tempfile
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any

from . import _jobs, _native
from ._assembly import is_a
from ._errors import InputError, Refusal
from ._figure import Figure, stored
from ._graph import Graph
from ._interchange import from_text, to_text
from ._methods import Function, Method, Role, Task, as_method
from ._options import Path, is_path
from ._shipping import Shipment

# In digraph6 each letter holds six bits, added to the code of "?". One letter gives the number of vertices up to this.
_FIRST_LETTER = ord("?")
_MOST_LISTED_VERTICES = 62
# What a function is, by the keyword that it is given for.
_ROLES: dict[str, Role] = {"rounding": "rounding", "baseline": "baseline", "against": "rounding", "fractional": "fractional"}


class Worst:
    """The worst instance that a hunt has found, or one on which the method is at fault.

    Attributes:
        ratio: What was hunted; for a random method, its mean on fresh seeds. None after a fault.
        fraction: The ratio as a Fraction, where it is one set's cost ÷ τ*; otherwise None.
        standard_error: Of the ratio, if the method is random; otherwise None.
        fault: A violated claim, a wrong set or a crash; otherwise None.
        graph: The instance. `solve` and `start` take it as it is.
        drawing: A Figure; None if the instance is too large to draw, or was only measured.
        confirm: Commands that give the result again. For your own functions they are Python.
        folder: Where the instance lies, with its certificate and its drawings.
        details: The command's JSON result.
    """

    def __init__(self, record: dict[str, Any], *, is_drawn: bool = True) -> None:
        file = pathlib.Path(record["instance"]).absolute()
        self.ratio: float | None = record["ratio"]
        self.fraction: Fraction | None = Fraction(record["fraction"]) if record.get("fraction") else None
        self.standard_error: float | None = record.get("standard_error")
        self.fault: str | None = record["fault"]
        self.graph: Graph = Graph(_native.Graph.read(str(file), "{}"))
        is_drawn = is_drawn and file.with_suffix(".svg").is_file()
        self.drawing: Figure | None = stored(file.with_suffix(""), "") if is_drawn else None
        self.confirm: list[str] = record["confirm"]
        self.folder: pathlib.Path = file.parent
        self.details: dict[str, Any] = record

    def __repr__(self) -> str:
        found = f"fault: {self.fault}" if self.fault else f"{self.details['objective']} = {self.ratio:.6g}"
        if self.standard_error is not None:
            found += f" (the mean of {self.details['draws']} draws; standard error {self.standard_error:.2g})"
        size = f"{self.details['vertices']} vertices and {self.details['arcs']} arcs"
        return f"{found}, on {size}, after {self.details['steps']} instances"

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>{self.drawing._repr_html_() if self.drawing else ''}"


def hunt(
    rounding: str | Function | None = None,
    *,
    baseline: str | Function | None = None,
    external: str | Sequence[str] | None = None,
    protocol: str | None = None,
    against: str | Function | None = None,
    integrality_gap: bool = False,
    claim: str | None = None,
    fractional: str | Callable[..., Any] | None = None,
    epsilon: float | None = None,
    repeats: int | None = None,
    problem: str | None = None,
    vertices: int | None = None,
    max_weight: int | None = None,
    special: bool = False,
    blackout: bool = False,
    class_: str | None = None,
    where: Callable[[Any], object] | None = None,
    start: Any = None,
    among: Path | Iterable[Any] | None = None,
    measure: Any = None,
    time_limit: float | None = None,
    steps: int | None = None,
    call_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    out: Path | None = None,
) -> Worst:
    """Searches for the small instance on which a method does worst. The keywords are the command's options.

    Args:
        rounding: A name or a function; or give a `baseline`, or the words of an `external` program.
        against: What the cost is divided by: "tau" (the default), "optimum", "mean-bound", or another method. A function
            is a rounding.
        repeats: The search judges a random method by its mean over this many seeds; by default 1. The result is
            always a mean over at least 200 others.
        vertices: The most vertices; by default 12.
        class_: "unweighted", "oriented", "tournament" or "eulerian". Weights are then 1, unless you give `max_weight`.
        where: A test of a networkx graph, such as `networkx.is_planar`. It returns True or False, and graphs that
            fail it are passed over. The graph is directed, except for "undirected-multicut".
        start: A graph or a file to begin with.
        among: Instead of searching, goes through a file in digraph6, or through graphs or lines of digraph6, and finds
            the exact worst. Their weights must be 1.
        measure: Instead of searching, rates this graph or file.
        time_limit: Seconds; by default 30.
        steps: How many instances to try instead. A seed then gives the same result every time.
        out: A new folder, or that of a hunt to go on with; by default under "runs".
    """
    request = dict(locals())
    shipment = Shipment()
    functions = {}
    for name, role in _ROLES.items():
        method = request[name]
        request[name] = None if method is None else shipment.add(method, role)
        if callable(method):
            functions[request[name]] = _expression(method)
    request["caller"] = {"python": functions}
    request["class"] = request.pop("class_")
    if request.pop("where") is not None:
        request["filter"] = shipment.add(_as_baseline(where), "baseline")
    try:
        request["external"] = shlex.split(external) if isinstance(external, str) else external and list(external)
    except ValueError as error:
        raise InputError(f"external: {error}") from None
    with tempfile.TemporaryDirectory() as scratch:
        if among is not None and not isinstance(among, (str, os.PathLike)):
            request["among"] = pathlib.Path(scratch, "among")
            with request["among"].open("w", encoding="utf-8") as file:
                file.writelines(f"{_as_digraph6(graph, problem)}\n" for graph in among)
        for name, graph in (("start", start), ("measure", measure)):
            if graph is not None and not is_path(graph):
                request[name] = pathlib.Path(scratch, f"{name}.json")
                request[name].write_text(to_text(graph, {"problem": problem}), encoding="utf-8")
        return Worst(_jobs.call("hunt", request, shipment), is_drawn=measure is None)


def _expression(function: Callable[..., Any]) -> str:
    """How the caller is likely to write this function. One without a name of its own goes by its method's."""
    method = as_method(function)
    name = getattr(method.function, "__name__", "")
    return name if name.isidentifier() else method.name.replace("-", "_")


def _as_baseline(test: Any) -> Method:
    """The library takes a test as a baseline that does not support the graphs that fail it."""
    if not callable(test):
        raise TypeError(f"where is a function of a networkx graph, not {test!r}")
    # A fingerprint covers the arguments of a partial, but not the closure of a function of ours.
    return Method("where", functools.partial(_take_all_if_it_passes, test))


def _take_all_if_it_passes(test: Callable[[Any], object], task: Task) -> list[int]:
    # Many tests are not defined on an empty graph.
    if not task.arcs:
        raise NotImplementedError("it has no arcs")
    graph = task.to_networkx()
    name = getattr(test, "__name__", None) or repr(test)
    try:
        passes = test(graph)
    except Exception as error:
        raise Refusal(f"the test where={name} raised {error!r} on a {graph}") from error
    if not (passes is None or is_a(passes, "numpy", "bool_") or isinstance(passes, Integral) and passes in (0, 1)):
        raise Refusal(f"the test where={name} must return True or False, not {reprlib.repr(passes)}")
    if not passes:
        raise NotImplementedError("it fails the test where=; give a graph that passes as start=")
    return [element for element in task.elements if task.weights[element] < float("inf")]


def _as_digraph6(listed: Any, problem: str | None) -> str:
    if isinstance(listed, str):
        return listed.strip()
    graph = from_text(to_text(listed, {"problem": problem}))
    count = len(graph.vertices)
    weights = [*(graph.vertex_weights or []), *(graph.arc_weights or [])]
    is_plain = graph.special is None and set(weights) <= {1} and len(set(graph.arcs)) == len(graph.arcs)
    if not is_plain or count > _MOST_LISTED_VERTICES:
        raise InputError(
            f"among takes graphs of up to {_MOST_LISTED_VERTICES} vertices, without weights, special vertices or parallel arcs"
        )
    numbers = {vertex: number for number, vertex in enumerate(graph.vertices)}
    letters = [0] * ((count * count + 5) // 6)
    for tail, head in graph.arcs:
        letter, bit = divmod(numbers[tail] * count + numbers[head], 6)
        letters[letter] |= 0b100000 >> bit
    return "&" + "".join(chr(_FIRST_LETTER + letter) for letter in [count, *letters])
