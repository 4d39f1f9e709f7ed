"""Digests of content, whole: two values share one only if they are equal."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import shapely


def digest(*values: object) -> str:
    hasher = hashlib.sha256()
    for piece in _pieces(values):
        hasher.update(piece.encode(errors="replace") if isinstance(piece, str) else piece)
    return hasher.hexdigest()[:32]


def _pieces(value: Any) -> Iterator[Any]:
    yield f"<{type(value).__name__}>"
    if value is None or isinstance(value, str | int | float | date | np.generic):
        yield repr(value)
    elif isinstance(value, bytes):
        yield hashlib.sha256(value).digest()
    elif isinstance(getattr(value, "digest", None), str):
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
    elif dataclasses.is_dataclass(value):
        yield from _pieces(field_values(value))
    elif hasattr(value, "get_params"):  # a scikit-learn estimator, before fitting
        yield from _pieces(value.get_params(deep=False))
    else:
        raise TypeError(f"No digest is defined for {type(value).__name__}")


def field_values(instance: Any) -> list[object]:
    return [getattr(instance, field.name) for field in dataclasses.fields(instance)]
