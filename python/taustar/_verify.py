"""`verify`: the checker alone."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias, Unpack

from . import _native
from ._errors import InputError
from ._instance import Instance
from ._options import InstanceOptions, Path, confirm_known

Packing: TypeAlias = Iterable[tuple[Sequence[Any], SupportsFloat]] | Mapping[Any, SupportsFloat]


@dataclass(frozen=True)
class Verdict:
    """What the checker has confirmed. It is true if the answer is valid. What the answer did not hold is None.

    Attributes:
        valid: Whether every part of the answer is right.
        reason: Why it is not.
        status: "optimal" if the evidence proves that of the set, and otherwise "feasible"; or "infeasible".
        cost: The weight of the set.
        lower: The value of the packing, which is at most τ*.
        upper: The weight of the cover, which is at least τ*.
        tau_star_exact: τ*, if a certificate's fractions have been confirmed in exact arithmetic.
        optimum_exact: The optimum, if a certificate's proof has.
    """

    valid: bool
    reason: str | None = None
    status: str | None = None
    cost: float | None = None
    lower: float | None = None
    upper: float | None = None
    tau_star_exact: Fraction | None = None
    optimum_exact: Fraction | None = None

    def __bool__(self) -> bool:
        return self.valid


def verify(
    graph: Any,
    set: Iterable[Any] | Path | None = None,
    *,
    cover: Mapping[Any, SupportsFloat] | Path | None = None,
    packing: Packing | Path | None = None,
    problem: str | None = None,
    certificate: Path | None = None,
    **instance: Unpack[InstanceOptions],
) -> Verdict:
    """Checks any of a set, a cover and a packing from any tool, or else a certificate's file.

    Give the graph and the options that `solve` had. The set, the cover and the packing each have the form of the
    `Solution` attribute of that name, or are a file's path. A wrong answer gives a false `Verdict`.
    """
    confirm_known(instance, [*InstanceOptions.__annotations__, *(verify.__kwdefaults__ or {})])
    if (certificate is None) == (set is None and cover is None and packing is None):
        raise TypeError("give either a set, a cover or a packing, or else a certificate")
    if certificate is not None:
        path = os.fspath(certificate)
        stated = Instance(graph, {**instance, "problem": problem or _native.Instance.problem_of_certificate(path)})
        return _verdict(stated.native.check_certificate(path))
    stated = Instance(graph, {**instance, "problem": problem})
    numbers = None if set is None else _set(stated, set)
    lengths = None if cover is None else stated.lengths(cover)
    cycles = None if packing is None else _packing(stated, packing)
    return _verdict(stated.native.check(numbers, lengths, cycles))


def _verdict(text: str) -> Verdict:
    found = json.loads(text)
    if isinstance(found, str):
        return Verdict(False, found)
    for name in ("tau_star_exact", "optimum_exact"):
        found[name] = found[name] and Fraction(found[name])
    return Verdict(True, **found)


def _set(stated: Instance, given: Iterable[Any] | Path) -> list[int]:
    if isinstance(given, (str, os.PathLike)):
        return stated.native.read_set(os.fspath(given))
    return stated.numbers_of_set(given)


def _packing(stated: Instance, given: Packing | Path) -> str | list[tuple[list[Any], float]]:
    """A path, or each cycle in the vertices' numbers. Parallel arcs share a load, so their keys are not needed."""
    if isinstance(given, (str, os.PathLike)):
        return os.fspath(given)

    def numbered(element: Any) -> Any:
        if stated.removes_vertices:
            return stated._vertex("packing", element)
        if not isinstance(element, (tuple, list)) or len(element) not in (2, 3):
            raise InputError(f"packing: an arc is (tail, head) or (tail, head, key), not {element!r}")
        return stated._vertex("packing", element[0]), stated._vertex("packing", element[1])

    cycles = []
    for entry in given.items() if isinstance(given, Mapping) else given:
        try:
            cycle, value = entry
            elements, number = list(cycle), float(value)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"packing: expected a cycle's elements and its value, not {entry!r}") from None
        cycles.append(([numbered(element) for element in elements], number))
    return cycles
