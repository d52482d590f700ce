"""The generators that all of a process shares: that of `random`, and NumPy's."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_NUMPY_SEEDS = 2**32


def _generators() -> list[tuple[Any, Any, Any]]:
    """How each is seeded, read and set."""
    generators: list[tuple[Any, Any, Any]] = [(random.seed, random.getstate, random.setstate)]
    if "numpy" in sys.modules:
        import numpy.random

        generators.append((numpy.random.seed, numpy.random.get_state, numpy.random.set_state))
    return generators


def seed_all(seed: int) -> None:
    for set_seed, _, _ in _generators():
        set_seed(seed % _NUMPY_SEEDS)


def position() -> list[object]:
    """It changes when any of them is used."""
    states = [get_state() for _, get_state, _ in _generators()]
    return [part.tobytes() if hasattr(part, "tobytes") else part for state in states for part in state]


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Leaves the caller's generators as they were."""
    saved = [(set_state, get_state()) for _, get_state, set_state in _generators()]
    seed_all(seed)
    try:
        yield
    finally:
        for set_state, state in saved:
            set_state(state)
