"""Which modules are the user's own, and which of them some code imports. Nothing here imports a module."""

from __future__ import annotations

import dis
import importlib.metadata
import importlib.util
import sys
import types
from collections.abc import Iterator
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path


def spec_of(name: str) -> ModuleSpec | None:
    """Where a module that is not loaded would come from."""
    parent, _, _ = name.rpartition(".")
    if not parent:
        try:
            return importlib.util.find_spec(name)
        except (ImportError, ValueError):
            return None
    folders = _folders_of(parent)
    # Under its last name alone, a namespace package does not look for its parent in `sys.modules`.
    return PathFinder.find_spec(name.rpartition(".")[2], folders) if folders else None


def _folders_of(package: str) -> list[str]:
    if package in sys.modules:
        return list(vars(sys.modules[package]).get("__path__") or [])
    spec = spec_of(package)
    return list(spec.submodule_search_locations or []) if spec else []


def is_own(name: str | None) -> bool:
    """Whether a module is neither Python's nor installed. A notebook's `__main__` is the user's own."""
    package = (name or "builtins").partition(".")[0]
    if package == "__main__":
        return True
    if package in sys.stdlib_module_names or package == "taustar":
        return False
    if package in sys.modules:
        file = getattr(sys.modules[package], "__file__", None)
    else:
        spec = spec_of(package)
        file = spec.origin if spec else None
    places = [file] if file else _folders_of(package)
    return not any({"site-packages", "dist-packages"} & set(Path(place).parts) for place in places)


@cache
def version_of(name: str | None) -> str:
    """Of an installed package, whether it is loaded or not; empty if it is not known."""
    package = (name or "builtins").partition(".")[0]
    if package in sys.stdlib_module_names:
        return ""
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return str(getattr(sys.modules.get(package), "__version__", ""))


def code_within(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from code_within(constant)


def imported_by(code: types.CodeType, package: str | None) -> Iterator[str]:
    """The modules that its import statements may load, each after its parents."""
    for inner in code_within(code):
        instructions = [each for each in dis.get_instructions(inner) if each.opname != "EXTENDED_ARG"]
        for place, instruction in enumerate(instructions):
            if instruction.opname != "IMPORT_NAME":
                continue
            level = instructions[place - 2].argval
            members = instructions[place - 1].argval or ()
            try:
                name = importlib.util.resolve_name("." * level + instruction.argval, package)
            except ImportError:
                continue
            parts = name.split(".")
            yield from (".".join(parts[:count]) for count in range(1, len(parts) + 1))
            yield from (f"{name}.{member}" for member in members)
