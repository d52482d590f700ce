"""The caller's own graphs and families, as files that an experiment names.

They are made here, in the caller's process, and known by their content. So a stored row is never taken for another
graph, whatever the function depends on.
"""

from __future__ import annotations

import hashlib
import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _chance
from ._errors import InputError
from ._interchange import to_text
from ._methods import as_method
from ._options import InstanceOptions, ReadingOptions

_ENTRY_KEYS = {"group", "seeds", "methods", "repeats", "columns", "problem", "ignore_self_loops"}
#: These are drawn from the seed, unless a family takes them itself.
_DRAWN_KEYS = {"special", "special_arcs", "pairs", "blackout"}
#: These take effect as a graph is written to its file.
_READING_KEYS = {*ReadingOptions.__annotations__, "add_return_arcs"}
_GRAPH_KEYS = {*InstanceOptions.__annotations__, "problem"}


@dataclass
class _Made:
    """A graph, or one with `solve`'s keywords as (graph, {...}), and what an experiment calls it."""

    graph: Any
    name: str
    parameters: list[list[str]] | None = None
    seed: int | None = None


def is_own(entry: Mapping[str, Any]) -> bool:
    return entry.get("graphs") is not None or any(map(callable, _swept(entry.get("family"))))


def entries(entry: Mapping[str, Any], usual_seeds: Any, scratch: Path) -> Iterator[dict[str, Any]]:
    """Ordinary entries in the place of one that has graphs or a function."""
    keys = dict(entry)
    graphs = keys.pop("graphs", None)
    families = keys.pop("family", None)
    if graphs is not None:
        if families is not None or "files" in keys:
            raise InputError("an entry of 'instances' has only one of 'family', 'files' and 'graphs'")
        _confirm_known(keys, set(), "an entry with 'graphs'")
        yield from _stored([[made] for made in _named(graphs)], keys, scratch)
        return
    for family in _swept(families):
        if callable(family):
            yield from _of_family(family, keys, _seeds(keys.get("seeds", usual_seeds)), scratch)
        else:
            yield {"family": family, **keys}


def _swept(value: Any) -> list[Any]:
    if hasattr(value, "tolist"):
        value = value.tolist()
    return list(value) if isinstance(value, (list, tuple, range, Iterator)) else [value]


def _seeds(value: Any) -> list[int]:
    seeds = _swept(1 if value is None else value)
    if not seeds or not all(type(seed) is int and seed >= 0 for seed in seeds) or value == 0:
        raise InputError("seeds must be a count from 1, or a list of seeds")
    return seeds if isinstance(value, Iterable) else list(range(1, seeds[0] + 1))


def _confirm_known(keys: Iterable[str], own: set[str], what: str) -> None:
    known = own | _ENTRY_KEYS | _DRAWN_KEYS | _READING_KEYS
    for key in keys:
        if key not in known:
            raise InputError(f"{what} takes no {key!r}; valid names: {', '.join(sorted(known))}")


def _named(graphs: Any) -> list[_Made]:
    if isinstance(graphs, Mapping):
        named = [_Made(graph, str(name)) for name, graph in graphs.items()]
    elif isinstance(graphs, (list, tuple, Iterator)):
        named = [_Made(graph, f"graph {number}") for number, graph in enumerate(graphs)]
    else:
        raise InputError(f"'graphs' is a list of graphs or a dict from names to graphs, not {type(graphs).__name__}")
    if not named:
        raise InputError("'graphs' is empty")
    return named


def _of_family(
    family: Callable[..., Any], keys: dict[str, Any], seeds: list[int], scratch: Path
) -> Iterator[dict[str, Any]]:
    method = as_method(family)
    signature = inspect.signature(method.function).parameters
    names = [name for name, each in signature.items() if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
    own = set(names) - _ENTRY_KEYS - {"seed"}
    if "columns" in names and not isinstance(keys.get("columns"), Mapping):
        own.add("columns")
    if any(each.kind is each.VAR_KEYWORD for each in signature.values()):
        own |= keys.keys() - _ENTRY_KEYS - _DRAWN_KEYS - _READING_KEYS
    _confirm_known(keys, own, f"the family {method.name}")
    grid = {key: _swept(value) for key, value in keys.items() if key in own}
    if [] in grid.values():
        raise InputError(f"a list of values for the family {method.name} is empty")

    def make(parameters: dict[str, Any], seed: int) -> _Made:
        texts = [[key, _as_text(value)] for key, value in parameters.items()]
        try:
            with _chance.seeded(seed):
                graph = method.function(**parameters, **({"seed": seed} if "seed" in names else {}))
        except Exception as error:
            error.add_note(f"in the family {method.name}, with {parameters} and the seed {seed}")
            raise
        return _Made(graph, method.name, texts, seed)

    points = (dict(zip(grid, values)) for values in itertools.product(*grid.values()))
    by_point = ((make(point, seed) for seed in seeds) for point in points)
    yield from _stored(by_point, {key: value for key, value in keys.items() if key not in own}, scratch)


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, (list, tuple)):
        return ",".join(map(_as_text, value))
    return str(getattr(value, "__name__", value))


def _stored(by_point: Iterable[Iterable[_Made]], keys: dict[str, Any], scratch: Path) -> Iterator[dict[str, Any]]:
    """An entry for each problem, since that decides which of a graph's weights count."""
    reading = {key: value for key, value in keys.items() if key in _READING_KEYS}
    others = {key: value for key, value in keys.items() if key not in _READING_KEYS}
    problems = _swept(keys.get("problem"))
    items: dict[str | None, list[dict[str, Any]]] = {}
    for by_seed in by_point:
        draws: dict[str | None, list[dict[str, Any]]] = {}
        for made in by_seed:
            graph, keywords = _with_keywords(made)
            for problem in dict.fromkeys(_problems(made, keywords.get("problem"), problems)):
                options = {**reading, **keywords, "problem": problem}
                draws.setdefault(problem, []).append(_write(made, graph, options, scratch))
        for problem, written in draws.items():
            # Copies of one graph would narrow the intervals.
            is_fixed = len(written) > 1 and len({item["file"] for item in written}) == 1
            items.setdefault(problem, []).extend([{**written[0], "seed": None}] if is_fixed else written)
    for problem, graphs in items.items():
        yield {**others, "problem": problem, "graphs": graphs}


def _with_keywords(made: _Made) -> tuple[Any, dict[str, Any]]:
    if not (isinstance(made.graph, tuple) and len(made.graph) == 2 and isinstance(made.graph[1], dict)):
        return made.graph, {}
    graph, keywords = made.graph
    for key in keywords:
        if key not in _GRAPH_KEYS:
            raise InputError(f"{made.name}: a graph takes no {key!r}; valid names: {', '.join(sorted(_GRAPH_KEYS))}")
    return graph, keywords


def _problems(made: _Made, own: Any, of_entry: list[Any]) -> list[Any]:
    if own is None:
        return of_entry
    if of_entry not in ([None], _swept(own)):
        raise InputError(f"{made.name}: its problem is {own!r}, but its entry's is {', '.join(map(repr, of_entry))}")
    return _swept(own)


def _write(made: _Made, graph: Any, options: dict[str, Any], scratch: Path) -> dict[str, Any]:
    try:
        content = to_text(graph, options).encode()
    except (InputError, TypeError) as error:
        raise type(error)(f"{made.name}: {error}") from None
    file = scratch / f"{hashlib.sha256(content).hexdigest()}.json"
    file.write_bytes(content)
    return {"file": file, "name": made.name, "parameters": made.parameters, "seed": made.seed}
