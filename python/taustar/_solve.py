"""`solve`, and its answer."""

from __future__ import annotations

import html
import json
import os
import time
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Unpack

from . import _native
from ._errors import CheckError, InputError
from ._figure import Figure
from ._instance import Instance
from ._methods import Function, Listed, as_method
from ._options import InstanceOptions, Path, as_json, confirm_known, switch

#: A notebook shows the drawing of a graph with at most this many arcs.
_ARCS_SHOWN = 60


class Solution:
    """A set, a cover and a packing, all confirmed by the checker. What is not known is None.

    An *element* is a vertex for "fvs", and otherwise an arc: (tail, head), or (tail, head, key) in a NetworkX
    multigraph. Vertices are the caller's own objects; those of a file are its labels, as texts.
    """

    def __init__(self, instance: Instance, native: _native.Solved) -> None:
        self._instance, self._native = instance, native
        details = json.loads(native.details())
        #: The command's JSON result, without the set.
        self.details: dict[str, Any] = details
        fractional, rounding = details["fractional"] or {}, details["rounding"] or {}
        self.problem: str = details["problem"]
        #: "optimal" (proved), "feasible", "timeout" (the limit cut a method short) or "infeasible".
        self.status: str = details["status"]
        self.cost: float | None = details["cost"]
        #: On the optimum, and cost ÷ that.
        self.lower_bound: float | None = details["lower_bound"]
        self.ratio: float | None = details["ratio"]
        #: The packing's value and the cover's weight: lower ≤ τ* ≤ upper.
        self.lower: float | None = fractional.get("lower")
        self.upper: float | None = fractional.get("upper")
        #: Known only if those two meet.
        self.tau_star: float | None = native.tau_star()
        #: The rounding's cost before any improvement, and the most that it is proved or stated to cost.
        self.rounded_cost: float | None = rounding.get("cost")
        self.bound: float | None = rounding.get("bound")
        self.seconds: float = details["seconds"]

    @cached_property
    def set(self) -> list[Any] | None:
        """The elements to remove."""
        numbers = self._native.set()
        return None if numbers is None else self._instance.elements(numbers)

    @cached_property
    def indices(self) -> list[int] | None:
        """The places of those elements, from 0: a table's rows, or igraph's ids. They tell parallel arcs apart."""
        numbers = self._native.set()
        return None if numbers is None else self._instance.places(numbers)

    @cached_property
    def cover(self) -> dict[Any, float] | None:
        """Each element's length. Of parallel arcs without keys, the second is (tail, head, 1), and so on."""
        lengths = self._native.cover()
        return None if lengths is None else dict(zip(self._instance.distinct_elements, lengths))

    @cached_property
    def packing(self) -> list[tuple[list[Any], float]] | None:
        """Each packed cycle as its elements in order, with its value."""
        cycles = self._native.packing()
        return None if cycles is None else [(self._instance.along(arcs), value) for arcs, value in cycles]

    @property
    def witness(self) -> list[Any] | None:
        """If the problem is infeasible, the elements of a cycle from which nothing may be removed."""
        arcs = self._native.witness()
        return None if arcs is None else self._instance.along(arcs)

    def save_certificate(self, path: Path) -> None:
        """Writes the set, the cover and the packing, for `verify`. Only an earlier certificate is replaced."""
        self._native.save_certificate(os.fspath(path))

    def draw(self, *, cuts: bool = False) -> Figure:
        """A small graph with its cover and set; with `cuts`, also each layer or sphere that the rounding cuts."""
        svg = self._native.drawing("svg", cuts)
        return Figure(lambda medium: svg if medium == "svg" else self._native.drawing(medium, cuts))

    def __repr__(self) -> str:
        return self._native.summary().rstrip()

    def _repr_html_(self) -> str:
        try:
            drawing = self.draw()._repr_html_() if self.details["arcs"] <= _ARCS_SHOWN else ""
        except InputError:
            drawing = ""
        return f"<pre>{html.escape(repr(self))}</pre>{drawing}"


def solve(
    graph: Any,
    problem: str | None = None,
    *,
    fractional: str | None = None,
    epsilon: float | None = None,
    gap: float | None = None,
    cover: Mapping[Any, float] | Path | None = None,
    rounding: str | Function | None = None,
    improve: str | None = None,
    exact: bool = False,
    time_limit: float | None = None,
    seed: int = 1,
    threads: int | None = None,
    certificate: Path | None = None,
    **instance: Unpack[InstanceOptions],
) -> Solution:
    """Finds a set, with checked bounds on τ* and on the optimum.

    Args:
        graph: A NetworkX or igraph graph, a SciPy sparse matrix, a Polars or pandas table with a row for each arc,
            a `Graph`, or a file's path.
        problem: "fvs" (the default), "fes", "multicut", "separate" or "undirected-multicut".
        fractional: The solver of the relaxation, such as "lp" or "greedy"; by default "proximal".
        epsilon: The gap of a (1+ε) solver.
        gap: Stops any solver once cover ÷ packing ≤ 1 + gap.
        cover: Your own cover to round, as a dict from elements to lengths.
        rounding: A name such as "seymour", or a function from a `Task` to a set; by default "best".
        improve: "none", "prune" or "search". The default is "search", or "none" if a rounding is given.
        exact: Whether to prove the optimum.
        time_limit: Seconds after which the best answer so far is returned.
        seed: Without a time limit, a seed gives the same answer on any number of `threads`.
        certificate: A file to save the evidence in.
        **instance: The command's other options. `special` and `blackout` list vertices, `special_arcs` arcs, and
            `pairs` (source, sink) tuples. `vertex_weights` is a dict. `weight` names an attribute or a column, and
            None ignores all; by default "weight" or a similar name is taken. `source` and `target` name a table's
            columns. The switches are `ignore_self_loops`, `add_return_arcs`, `undirected`, `unweighted` and `margins`.
            Files also take `format`, `header`, `label`, `decimal` and `encoding`.

    Raises:
        InputError: The graph or an option is not valid.
        CheckError: A method's answer is wrong, or breaks its bound.
    """
    started = time.monotonic()
    confirm_known(instance, [*InstanceOptions.__annotations__, *(solve.__kwdefaults__ or {})])
    stated = Instance(graph, {**instance, "problem": problem})
    own = [] if rounding is None or isinstance(rounding, str) else [Listed(as_method(rounding, "function"), True)]
    if isinstance(time_limit, (int, float)) and time_limit > 0:
        time_limit = max(0.0, time_limit - (time.monotonic() - started))
    request = {
        "fractional": fractional,
        "epsilon": epsilon,
        "gap": gap,
        "has_cover": cover is not None,
        "rounding": own[0].name if own else rounding,
        "improve": improve,
        "exact": switch("exact", exact),
        "time_limit": time_limit,
        "seed": seed,
        "threads": threads,
    }
    try:
        native = stated.native.solve(as_json(request), None if cover is None else stated.lengths(cover), own)
    except CheckError:
        if own and own[0].raised:
            raise own[0].raised from None
        raise
    finally:
        for method in own:
            method.stop()
    solution = Solution(stated, native)
    if certificate is not None:
        solution.save_certificate(certificate)
    if violations := native.violations():
        raise CheckError("; ".join(violations))
    return solution
