"""Sends Python functions to the command's processes, also those that live in no file."""

from __future__ import annotations

import os
import pickle
import sys
from pathlib import Path

from ._errors import InputError
from ._fingerprint import fingerprint
from ._methods import Function, Listed, as_method

_VARIABLE = "TAUSTAR_PYTHON_METHODS"


class Shipment:
    def __init__(self) -> None:
        self._methods: dict[str, tuple[Function, bool]] = {}

    def add(self, method: str | Function, is_rounding: bool) -> str:
        """Returns the method's name."""
        if isinstance(method, str):
            return method
        named = as_method(method)
        if self._methods.setdefault(named.name, (named, is_rounding)) != (named, is_rounding):
            raise InputError(f"two methods are called {named.name!r}: pass taustar.Method('name', function)")
        return named.name

    def environment(self, file: Path) -> dict[str, str]:
        """Writes the functions to the file, and gives the variables with which a process finds them."""
        if not self._methods:
            return {}
        import cloudpickle

        packed = []
        for name, (function, is_rounding) in self._methods.items():
            try:
                packed.append(cloudpickle.dumps(Listed(as_method(function), is_rounding, fingerprint(function))))
            except (pickle.PicklingError, TypeError, AttributeError) as error:
                raise InputError(f"the function {name} cannot be sent to another process: {error}") from error
        file.write_bytes(pickle.dumps(([os.path.abspath(folder) for folder in sys.path], packed)))
        return {_VARIABLE: str(file)}


def received() -> list[Listed]:
    if _VARIABLE not in os.environ:
        return []
    try:
        sys.path[:], packed = pickle.loads(Path(os.environ[_VARIABLE]).read_bytes())
        return [pickle.loads(method) for method in packed]
    except Exception as error:
        raise InputError(f"the Python functions cannot be loaded: {error!r}") from error
