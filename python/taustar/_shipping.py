"""Sends Python functions to the job's processes, so that those run the code that the caller has.

A process first imports the user's modules from their files. If its functions then have other fingerprints than the
caller's, a file has been edited or a variable set since the caller imported it. The process then takes copies of the
caller's modules, as they are in memory.
"""

from __future__ import annotations

import functools
import importlib
import io
import os
import pickle
import secrets
import sys
import types
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _chance
from ._errors import InputError
from ._fingerprint import Survey, file_hash, survey, variables_of
from ._methods import Listed, Method, Role, as_method

_VARIABLE = "TAUSTAR_PYTHON_METHODS"
_CACHED_FUNCTION: Any = type(functools.cache(len))
_PICKLING_ERRORS = (pickle.PicklingError, TypeError, AttributeError, ValueError, RuntimeError)


@dataclass
class _Parcel:
    name: str
    role: Role
    found: Survey
    fingerprint: str
    #: The method, with the user's modules by name.
    plain: bytes


class Shipment:
    def __init__(self) -> None:
        self._methods: dict[str, tuple[Method, Role]] = {}

    def add(self, method: str | Callable[..., Any], role: Role) -> str:
        """Returns the method's name."""
        if isinstance(method, str):
            return method
        named = as_method(method)
        entry = (named, role)
        if self._methods.setdefault(named.name, entry) != entry:
            raise InputError(f"two methods are called {named.name!r}: pass taustar.Method('name', function)")
        return named.name

    def environment(self, file: Path) -> dict[str, str]:
        """Writes the functions to the file, and gives the variables with which a process finds them."""
        if not self._methods:
            return {}
        parcels = [_pack(method, role) for method, role in self._methods.values()]
        copies = _copy([method for method, _ in self._methods.values()], parcels) if _all_modules(parcels) else None
        folders = [os.path.abspath(folder) for folder in sys.path]
        file.write_bytes(pickle.dumps((folders, parcels, copies)))
        return {_VARIABLE: str(file)}


def _dumps(thing: object, copied: Sequence[str] = ()) -> bytes:
    """As cloudpickle does. The `copied` modules are named, and their functions go into them."""
    import cloudpickle

    by_value = {"__main__", *cloudpickle.list_registry_pickle_by_value()}

    def reduce(pickler: Any, part: Any) -> Any:
        if isinstance(part, types.ModuleType) and part.__name__ in copied:
            return importlib.import_module, (part.__name__,)
        # A cached function is otherwise sent by a name, which means nothing in a notebook or in a module's copy.
        if isinstance(part, _CACHED_FUNCTION) and part.__module__ in by_value:
            return _cached, (part.__wrapped__, part.cache_parameters())
        return cloudpickle.Pickler.reducer_override(pickler, part)

    out = io.BytesIO()
    pickler = type("Pickler", (cloudpickle.Pickler,), {"reducer_override": reduce})(out)
    pickler.globals_ref.update({id(vars(sys.modules[name])): _Namespace(name) for name in copied})
    pickler.dump(thing)
    return out.getvalue()


def _cached(function: Callable[..., Any], settings: dict[str, Any]) -> Any:
    return functools.lru_cache(**settings)(function)


def _pack(method: Method, role: Role) -> _Parcel:
    found = survey(method.function)
    try:
        plain = _dumps(method)
    except _PICKLING_ERRORS as error:
        raise InputError(f"the function {method.name} cannot be sent to another process: {error}") from error
    # A digest that may miss a change must never match a stored row.
    fingerprint = secrets.token_hex(4) if found.is_incomplete else found.digest
    return _Parcel(method.name, role, found, fingerprint, plain)


def _whole_modules(parcels: list[_Parcel]) -> list[str]:
    return sorted({name for parcel in parcels for name in parcel.found.modules})


def _all_modules(parcels: list[_Parcel]) -> list[str]:
    return sorted({name for parcel in parcels for name in parcel.found.modules | parcel.found.homes})


class _Namespace:
    """Is unpickled as the variables of a module's copy, so that the module and its functions share them."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __reduce__(self) -> tuple[Any, ...]:
        return vars, (sys.modules[self._name],)


def _copy(methods: list[Method], parcels: list[_Parcel]) -> bytes | None:
    """The methods with all that they use of the user's modules; nothing if some of that cannot be pickled."""
    import cloudpickle

    names = _whole_modules(parcels)
    modules = [sys.modules[name] for name in names]
    contents = {}
    for name, module in zip(names, modules):
        places = {key: vars(module)[key] for key in ("__file__", "__package__") if key in vars(module)}
        folders = {"__path__": list(module.__path__)} if "__path__" in vars(module) else {}
        contents[name] = variables_of(module) | places | folders

    registered = cloudpickle.list_registry_pickle_by_value()
    borrowed = [sys.modules[name] for name in _all_modules(parcels) if name not in registered]
    try:
        for module in borrowed:
            cloudpickle.register_pickle_by_value(module)
        return _dumps((methods, contents), names)
    except _PICKLING_ERRORS:
        return None
    finally:
        for module in borrowed:
            if module.__name__ in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.unregister_pickle_by_value(module)


def received() -> list[Listed]:
    if _VARIABLE not in os.environ:
        return []
    try:
        sys.path[:], parcels, copies = pickle.loads(Path(os.environ[_VARIABLE]).read_bytes())
        # Write no .pyc: Python would take it for current after an edit that keeps the file's size and second.
        sys.dont_write_bytecode = True
        methods = _unpack(parcels, copies)
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"the Python functions cannot be loaded: {error!r}") from error
    # The first look imports NumPy's generator, which must not count as a method's time.
    _chance.position()
    listed = []
    for method, parcel in zip(methods, parcels):
        each = Listed(method, parcel.role, parcel.fingerprint)
        each.owns_process = True
        if each.is_random is None and parcel.found.mentions_chance:
            each.is_random = True
        listed.append(each)
    return listed


def _unpack(parcels: list[_Parcel], copies: bytes | None) -> list[Method]:
    for parcel in parcels:
        for file, expected in parcel.found.files.items():
            if file_hash(file) != expected:
                raise InputError(f"{file} has changed since the run began; run again")
    if not _all_modules(parcels):
        return [pickle.loads(parcel.plain) for parcel in parcels]
    if methods := _from_files(parcels):
        return methods
    refusal = InputError(
        f"what is in memory of {', '.join(_all_modules(parcels))} differs from the files, "
        "and cannot be sent to another process; put every change in the files, and reload them or restart Python"
    )
    if copies is None:
        raise refusal
    sys.modules.update({name: types.ModuleType(name) for name in _whole_modules(parcels)})
    try:
        copied, contents = pickle.loads(copies)
    except AttributeError:
        raise refusal from None
    for name, variables in contents.items():
        vars(sys.modules[name]).update(variables)
    return list(copied)


def _from_files(parcels: list[_Parcel]) -> list[Method] | None:
    """Nothing unless the files give what the caller has."""
    try:
        methods: list[Method] = [pickle.loads(parcel.plain) for parcel in parcels]
        for name in _whole_modules(parcels):
            importlib.import_module(name)
    except Exception:  # noqa: BLE001 - the files may have been edited in any way
        return None
    is_same = all(survey(method.function).digest == parcel.found.digest for method, parcel in zip(methods, parcels))
    return methods if is_same else None
