"""Digests that cover all of a value's content, so that only equal values share one."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import shapely

# The store's keys hold the version of these packages, so their classes are known by their settings.
KNOWN_PACKAGES = ("wildfire_engine", "sklearn")


class _Identity(str):
    """Stands for an object whose content does not tell what it does, such as a user's code."""


def digest(*values: object) -> str:
    text, determined = key_of(*values)
    if not determined:
        raise TypeError("No digest is defined for these values")
    return text


def key_of(*values: object) -> tuple[str, bool]:
    """Return a key for the values, and whether their content determines it.

    If it does not, the key rests on an object's identity, and is valid only while that object
    lives.
    """
    hasher, determined = hashlib.sha256(), True
    for piece in _pieces(values):
        determined &= not isinstance(piece, _Identity)
        hasher.update(piece.encode(errors="replace") if isinstance(piece, str) else piece)
    return hasher.hexdigest()[:32], determined


def _pieces(value: Any) -> Iterator[Any]:
    yield f"<{type(value).__name__}>"
    is_known = type(value).__module__.partition(".")[0] in KNOWN_PACKAGES
    if value is None or isinstance(value, str | int | float | date | np.generic):
        yield repr(value)
    elif isinstance(value, bytes):
        yield hashlib.sha256(value).digest()
    elif is_known and isinstance(getattr(value, "digest", None), str):
        yield value.digest
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}"
        yield np.ascontiguousarray(value).reshape(-1).view(np.uint8).data
    elif isinstance(value, pd.DataFrame):
        hashes = pd.util.hash_pandas_object(value, index=False).to_numpy()
        yield from _pieces((list(value.columns), hashes))
    elif isinstance(value, shapely.Geometry):
        yield value.wkb
    elif isinstance(value, Mapping):
        yield from _pieces(sorted(value.items(), key=lambda item: item[0]))
    elif isinstance(value, list | tuple | np.ndarray):
        yield str(len(value))
        for item in value:
            yield from _pieces(item)
    elif is_known and dataclasses.is_dataclass(value):
        yield from _pieces(field_values(value))
    elif is_known and _is_repeatable_estimator(value):
        yield from _pieces(value.get_params(deep=False))
    else:
        yield _Identity(id(value))


def _is_repeatable_estimator(value: Any) -> bool:
    """Say whether the value is an estimator that fits alike each time. Unseeded ones do not."""
    return hasattr(value, "get_params") and getattr(value, "random_state", 0) is not None


def field_values(instance: Any) -> list[object]:
    return [getattr(instance, field.name) for field in dataclasses.fields(instance)]
