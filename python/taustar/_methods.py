"""Python functions as roundings, baselines and fractional solvers."""

from __future__ import annotations

import ctypes
import inspect
import json
import re
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from . import _chance, _native
from ._errors import CheckError, InputError, Refusal
from ._task import Lengths, Packing
from ._task import Task as Task  # noqa: PLC0414


@dataclass(frozen=True)
class Bounded:
    """A set, with what is claimed of its cost. A claim is tested and recorded like the paper's.

    Attributes:
        set: The elements' numbers.
        bound: The most that this set costs.
        mean_bound: The most that a random method's set costs in expectation. An experiment tests it on the repeats.
    """

    set: Iterable[int]
    bound: float | None = None
    mean_bound: float | None = None


@dataclass(frozen=True)
class Relaxation:
    """A fractional solver's answer. It is checked; what misses feasibility by under 0.1% is first scaled to meet it.

    Attributes:
        cover: A length for each element, such that every cycle that counts is at least 1 long. It bounds τ* from above.
        packing: Cycles with their values, as (elements in order, value). It bounds τ* from below.
        iterations: The solver's own count of its steps.
        finished: False if it stopped for the time limit. Its row is then a timeout, with these bounds.
    """

    cover: Lengths
    packing: Packing | None = None
    iterations: int | None = None
    finished: bool = True


#: Each takes a `Task`, and then any parameters.
Function: TypeAlias = Callable[..., Iterable[int] | Bounded]
Solver: TypeAlias = Callable[..., Relaxation]
Role: TypeAlias = Literal["rounding", "baseline", "fractional"]


@dataclass(frozen=True)
class Method:
    """A function under a name other than its own, as a lambda needs.

    Attributes:
        name: Of lower-case letters, digits and hyphens.
        function: A rounding, a baseline, a solver or a family.
        random: Whether `repeats` draws it more than once. By default, it is random if it uses `task.seed`,
            `task.random`, or anything of `random` or `numpy.random`.
    """

    name: str
    function: Callable[..., Any]
    random: bool | None = field(default=None, kw_only=True)

    def __call__(self, task: Task, **parameters: Any) -> Any:
        return self.function(task, **parameters)


def as_method(function: Callable[..., Any], otherwise: str | None = None) -> Method:
    if isinstance(function, Method):
        return function
    if not callable(function):
        raise TypeError(f"a method is a name or a function, not {function!r}")
    name = getattr(function, "__name__", "").strip("_").replace("_", "-").lower()
    if re.fullmatch("[a-z0-9-]+", name):
        return Method(name, function)
    if otherwise is None:
        raise InputError(f"{function!r} needs a name: pass taustar.Method('name', function)")
    return Method(otherwise, function)


def _keywords_of(function: Callable[..., Any]) -> list[str] | None:
    """Those after the task; None if it may take any."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return None
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return None
    return [parameter.name for parameter in parameters[1:]]


class Listed:
    """A method as the library calls it, on threads of its own. `labels` are the caller's own vertices."""

    def __init__(
        self, method: Method, role: Role, fingerprint: str = "", *, labels: Sequence[Any] | None = None
    ) -> None:
        self.name = method.name
        self.function = method.function
        self.is_random = method.random
        self.parameters = _keywords_of(method.function)
        self.role = role
        self.fingerprint = fingerprint
        #: Whether the process is ours, so that its shared generators may be seeded.
        self.owns_process = False
        self.raised: BaseException | None = None
        self._labels = labels
        self._threads: set[int] = set()

    def answer(self, native: _native.Task) -> dict[str, Any]:
        self._threads.add(threading.get_ident())
        try:
            if not self.owns_process:
                return self._call(native)
            _chance.seed_all(native.seed)
            before = _chance.position()
            try:
                return self._call(native)
            finally:
                sys.stderr.flush()
                # The call may have imported NumPy, which adds a generator.
                if _chance.position()[: len(before)] != before:
                    native.note_chance()
        except (CheckError, NotImplementedError, Refusal):
            raise
        except BaseException as error:
            self.raised = error
            place = traceback.extract_tb(error.__traceback__)[-1]
            raise RuntimeError(f"{self.name} raised {error!r} in {place.name}, line {place.lineno}") from error
        finally:
            self._threads.discard(threading.get_ident())

    def _call(self, native: _native.Task) -> dict[str, Any]:
        task = Task(native, self._labels)
        parameters = {name: text if is_text else json.loads(text) for name, text, is_text in native.parameters()}
        found = self.function(task, **parameters)
        if self.role != "fractional":
            bounded = found if isinstance(found, Bounded) else Bounded(found)
            return {"set": task._numbers(bounded.set), "bound": bounded.bound, "mean_bound": bounded.mean_bound}
        if not isinstance(found, Relaxation):
            raise CheckError(f"a solver returns taustar.Relaxation(cover, packing), not {type(found).__name__}")
        return {
            "cover": task._lengths(found.cover),
            "packing": [] if found.packing is None else task._packing(found.packing),
            "iterations": found.iterations or 0,
            "finished": bool(found.finished),
        }

    def stop(self) -> None:
        """Ends a call that has outlasted its solve."""
        api: Any = ctypes.pythonapi
        for thread in list(self._threads):
            api.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(KeyboardInterrupt))
