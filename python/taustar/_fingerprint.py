"""A digest that changes when a function does, so that its stored results are made anew.

It covers the function's code, defaults and closure, the globals that it names, the modules that it imports, and so on
through the user's own functions, classes and modules. A module that is loaded counts as it is in memory, and any other
by its file. An installed package counts by its name and version. Line numbers and the names of files and notebook cells
do not count.
"""

from __future__ import annotations

import dis
import hashlib
import pickle
import re
import sys
import types
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

from ._imports import code_within, imported_by, is_own, spec_of, version_of

_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes, range)
_PROTOCOL = 5
#: With these, code reaches what no reading of it can find.
_DYNAMIC_FUNCTIONS = {"eval", "exec", "globals", "__import__"}
_DYNAMIC_NAMES = {"import_module", "spec_from_file_location", "run_path", "run_module"}
#: The names of sources of randomness, and of their modules.
_CHANCE = re.compile(r"(^|[._])(u?random|Random|SystemRandom|secrets|uuid4|default_rng|rvs|randn?|randperm)($|[._])")


@dataclass
class Survey:
    """What a function depends on."""

    digest: str = ""
    #: The user's loaded modules that it uses as a whole, and those that define the functions and classes that it uses.
    modules: set[str] = field(default_factory=set)
    homes: set[str] = field(default_factory=set)
    #: The hashes of the user's other modules that it may import.
    files: dict[str, str] = field(default_factory=dict)
    #: Whether it may depend on more than the digest covers.
    is_incomplete: bool = False
    mentions_chance: bool = False


def survey(function: object) -> Survey:
    whole = _Walk(whole_modules=True)
    whole.found.digest = whole.digest(function, {})[:8]
    # A module may also hold random functions that this one never names.
    named = _Walk(whole_modules=False)
    named.digest(function, {})
    whole.found.mentions_chance = named.found.mentions_chance
    return whole.found


def file_hash(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest()


def variables_of(module: types.ModuleType) -> dict[str, Any]:
    """Without those that the import system sets."""
    kept = ("__all__", "__getattr__", "__version__")
    return {name: value for name, value in vars(module).items() if not name.startswith("__") or name in kept}


class _Walk:
    def __init__(self, whole_modules: bool) -> None:
        self.found = Survey()
        self._whole_modules = whole_modules
        #: Those in the code that has been met so far.
        self._names: set[str] = set()

    def digest(self, root: object, seen: dict[int, tuple[int, object]]) -> str:
        digest = hashlib.sha256()
        waiting = [root]
        while waiting:
            thing = waiting.pop()
            if type(thing) in _PLAIN:
                digest.update(repr(thing).encode(errors="backslashreplace") + b"\0")
            elif isinstance(thing, (set, frozenset)):
                # Their order changes from one process to the next.
                waiting.extend(sorted(self.digest(member, dict(seen)) for member in thing))
            elif id(thing) in seen:
                waiting.append(f"again {seen[id(thing)][0]}")
            else:
                # It is kept, so that no other object takes its id. Equal tuples are shared or not by chance.
                if type(thing) is not tuple:
                    seen[id(thing)] = (len(seen), thing)
                parts = list(self._parts(thing))
                waiting.extend([*parts, len(parts), type(thing).__name__])
        return digest.hexdigest()

    def _notice(self, name: str | None) -> None:
        if _CHANCE.search(name or ""):
            self.found.mentions_chance = True

    def _parts(self, thing: Any) -> Iterator[object]:
        if type(thing) in (list, tuple):
            yield from thing
        elif type(thing) is dict:
            yield from thing.items()
        elif isinstance(thing, types.CodeType):
            yield from (thing.co_code, thing.co_consts, thing.co_names, thing.co_varnames, thing.co_argcount)
        elif isinstance(thing, types.ModuleType):
            yield from self._module(thing)
        elif isinstance(thing, (types.FunctionType, type)) and not is_own(thing.__module__):
            self._notice(thing.__module__)
            yield from (thing.__module__, thing.__qualname__, version_of(thing.__module__))
            # An installed decorator may wrap a function of the user's.
            yield vars(thing).get("__wrapped__") if isinstance(thing, types.FunctionType) else None
        elif isinstance(thing, types.FunctionType):
            yield from self._function(thing)
        elif isinstance(thing, type):
            _note(self.found.homes, thing.__module__)
            yield from thing.__bases__
            yield from (item for item in vars(thing).items() if not item[0].startswith("__") or callable(item[1]))
        else:
            self._notice(type(thing).__module__)
            yield from _state(thing)

    def _module(self, module: types.ModuleType) -> Iterator[object]:
        name = module.__name__
        file = vars(module).get("__file__") or ""
        yield name
        if not is_own(name):
            self._notice(name)
            yield version_of(name)
        elif file.endswith(tuple(EXTENSION_SUFFIXES)):
            yield self._file(file)
        else:
            _note(self.found.modules, name)
            # All of a notebook is too much, and a worker has another `__main__` anyway.
            is_whole = self._whole_modules and name != "__main__"
            variables = variables_of(module)
            yield from ((key, variables[key]) for key in sorted(variables) if is_whole or key in self._names)

    def _function(self, function: types.FunctionType) -> Iterator[object]:
        _note(self.found.homes, function.__globals__.get("__name__"))
        code = function.__code__
        yield from (code, function.__defaults__, function.__kwdefaults__, function.__closure__, vars(function))
        yield from (function.__globals__[name] for name in self._read(code) if name in function.__globals__)
        yield from self._imports(code, function.__globals__.get("__package__"), set())

    def _read(self, code: types.CodeType) -> list[str]:
        """Returns the names in it that may be globals, as an attribute's is not."""
        names = [name for inner in code_within(code) for name in inner.co_names]
        self._names.update(names)
        for name in names:
            self._notice(name)
        instructions = (each for inner in code_within(code) for each in dis.get_instructions(inner))
        loaded = {each.argval for each in instructions if "GLOBAL" in each.opname or each.opname == "LOAD_NAME"}
        if _DYNAMIC_NAMES.intersection(names) or _DYNAMIC_FUNCTIONS.intersection(loaded):
            self.found.is_incomplete = True
        return [name for name in names if name in loaded]

    def _imports(self, code: types.CodeType, package: str | None, visited: set[str]) -> Iterator[object]:
        for name in imported_by(code, package):
            if name in visited:
                continue
            visited.add(name)
            if not is_own(name):
                yield version_of(name)
            elif name in sys.modules:
                yield sys.modules[name]
            elif (spec := spec_of(name)) and spec.origin and Path(spec.origin).is_file():
                yield self._file(spec.origin)
                if inner := _compiled(spec.origin):
                    self._read(inner)
                    is_package = spec.submodule_search_locations is not None
                    yield from self._imports(inner, name if is_package else name.rpartition(".")[0], visited)

    def _file(self, file: str) -> str:
        return self.found.files.setdefault(file, file_hash(file))


def _note(names: set[str], name: str | None) -> None:
    if name is not None and name in sys.modules and name != "__main__" and is_own(name):
        names.add(name)


def _compiled(file: str) -> types.CodeType | None:
    """Nothing for an extension, or for a file whose import will fail."""
    try:
        return compile(Path(file).read_bytes(), file, "exec") if file.endswith(".py") else None
    except (SyntaxError, ValueError):
        return None


def _state(thing: Any) -> Iterator[object]:
    # What these wrap is the user's, though they are not.
    if callable(thing) or isinstance(thing, (property, classmethod)):
        yield from (getattr(thing, name, None) for name in ("__wrapped__", "__func__", "fget"))
    try:
        if isinstance(thing, types.CellType):
            yield thing.cell_contents
        elif isinstance(thing, pickle.PickleBuffer):
            yield bytes(thing.raw())
        else:
            reduced = thing.__reduce_ex__(_PROTOCOL)
            yield from (list(part) if isinstance(part, Iterator) else part for part in reduced)
    except (TypeError, ValueError, AttributeError, RuntimeError, pickle.PicklingError):
        yield type(thing).__qualname__
