"""An experiment that is given as a dict, as the file that the library reads."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import InputError
from ._shipping import Shipment

_IS_ROUNDING = {"rounding": True, "baselines": False}


def as_toml(experiment: Mapping[str, Any], shipment: Shipment) -> str:
    """Its functions go into the shipment."""
    import tomli_w

    try:
        return tomli_w.dumps(_plain(experiment, "", shipment))
    except TypeError as error:
        raise InputError(f"the experiment holds a value that TOML cannot: {error}") from None


def _plain(value: Any, key: str, shipment: Shipment) -> Any:
    if isinstance(value, Mapping):
        return {name: _plain(item, name, shipment) for name, item in value.items() if item is not None}
    if callable(value):
        if key not in _IS_ROUNDING:
            raise InputError(f"a function can stand under 'rounding' or 'baselines', not under {key!r}")
        return shipment.add(value, _IS_ROUNDING[key])
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return _plain(value.tolist(), key, shipment)
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes)):
        return [_plain(item, key, shipment) for item in value]
    return value
