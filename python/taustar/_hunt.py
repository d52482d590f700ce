"""`hunt`, and what it finds."""

from __future__ import annotations

import html
import pathlib
import shlex
from collections.abc import Sequence
from typing import Any

from . import _jobs, _native
from ._errors import InputError
from ._figure import Figure, stored
from ._graph import Graph
from ._methods import Function
from ._options import Path
from ._shipping import Shipment


class Worst:
    """The worst instance that a hunt has found, or one on which the method is at fault."""

    def __init__(self, record: dict[str, Any]) -> None:
        file = pathlib.Path(record["instance"]).absolute()
        #: The command's JSON result.
        self.details: dict[str, Any] = record
        self.ratio: float | None = record["ratio"]
        #: A violated claim, a wrong set or a crash. There is then no ratio.
        self.fault: str | None = record["fault"]
        self.graph: Graph = Graph(_native.Graph.read(str(file), "{}"))
        #: It holds the instance, its certificate and its drawings.
        self.folder: pathlib.Path = file.parent
        stem = file.with_suffix("")
        #: None if the instance is too large to draw.
        self.drawing: Figure | None = stored(stem, "") if stem.with_suffix(".svg").is_file() else None

    def __repr__(self) -> str:
        found = f"fault: {self.fault}" if self.fault else f"{self.details['objective']} = {self.ratio:.6g}"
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
    fractional: str | None = None,
    epsilon: float | None = None,
    problem: str | None = None,
    vertices: int | None = None,
    max_weight: int | None = None,
    special: bool = False,
    blackout: bool = False,
    start: Path | None = None,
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
        against: What the cost is divided by: "tau" (the default), "optimum", or another method. A function is a rounding.
        vertices: The most vertices; by default 12.
        time_limit: Seconds; by default 30.
        steps: How many instances to try instead. A seed then gives the same result every time.
        out: A new folder, or that of a hunt to go on with; by default under "runs".
    """
    request = dict(locals())
    shipment = Shipment()
    for name, method in (("rounding", rounding), ("baseline", baseline), ("against", against)):
        request[name] = None if method is None else shipment.add(method, is_rounding=name != "baseline")
    try:
        request["external"] = shlex.split(external) if isinstance(external, str) else external and list(external)
    except ValueError as error:
        raise InputError(f"external: {error}") from None
    return Worst(_jobs.call("hunt", request, shipment))
