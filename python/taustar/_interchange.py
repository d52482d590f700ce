"""Graphs as JSON text, which is how they travel to experiments and hunts, and back."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import _native, _sources
from ._errors import ReadWarning, in_keywords, warn
from ._graph import Graph
from ._instance import Instance
from ._options import InstanceOptions, ReadingOptions, reading

_STATING = InstanceOptions.__annotations__.keys() - ReadingOptions.__annotations__.keys()


def to_text(graph: Any, options: Mapping[str, Any] | None = None) -> str:
    """Any graph that `solve` takes, with its labels and weights. It states its problem if the options shape it."""
    options = options or {}
    if any(options.get(name) is not None and options[name] is not False for name in _STATING):
        return Instance(graph, options).as_graph().to_json()
    native = _sources.load(graph, reading(options)).native
    for warning in native.warnings():
        warn(in_keywords(warning), ReadWarning)
    return native.to_json()


def from_text(text: str) -> Graph:
    """The text may be in any format that is told by its content."""
    return Graph(_native.Graph.parse(text))
