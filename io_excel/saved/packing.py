"""Values as plain JSON, with their arrays of numbers gathered beside it. Nothing is pickled."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

_TIMES: dict[str, Any] = {
    "datetime": datetime.datetime,
    "date": datetime.date,
    "time": datetime.time,
}
_SCALARS = {str, int, float, bool, type(None)}


class Packer:
    """Turns values into JSON. One that JSON lacks becomes an object whose key `is` names it."""

    def __init__(self) -> None:
        self._arrays: dict[str, list[np.ndarray]] = {}
        self._filled: dict[str, int] = {}

    def arrays(self) -> dict[str, np.ndarray]:
        """By type, all the numbers packed so far, end to end, so that the zip has few members."""
        return {name: np.concatenate(parts) for name, parts in self._arrays.items()}

    def pack(self, value: Any) -> Any:
        """The value as plain JSON, with its numeric arrays set aside for `arrays`. NA is None."""
        if isinstance(value, np.datetime64):
            value = pd.Timestamp(value)
        elif isinstance(value, np.generic):
            value = value.item()
        if value is None or value is pd.NaT or value is pd.NA:
            return None
        if isinstance(value, bool | int | str):
            return value
        if isinstance(value, float):
            return value if math.isfinite(value) else {"is": "number", "text": str(value)}
        for name, kind in _TIMES.items():
            if isinstance(value, kind):
                return {"is": name, "text": value.isoformat()}
        if isinstance(value, datetime.timedelta):
            return {"is": "duration", "seconds": value.total_seconds()}
        return self._pack_collection(value)

    def _pack_collection(self, value: Any) -> Any:
        """Pack a list, tuple, mapping, array or frame. Raises `TypeError` for anything else."""
        if isinstance(value, list):
            if _holds_only(value, _SCALARS) and _are_finite(value):
                return value
            return [self.pack(each) for each in value]
        if isinstance(value, tuple):
            return {"is": "tuple", "items": self.pack(list(value))}
        if isinstance(value, Mapping):
            if all(isinstance(key, str) and key != "is" for key in value):
                return {key: self.pack(each) for key, each in value.items()}
            return {"is": "pairs", "items": self.pack([list(pair) for pair in value.items()])}
        if isinstance(value, np.ndarray):
            return self._pack_array(value)
        if isinstance(value, pd.DataFrame):
            columns = [[name, cells.to_numpy()] for name, cells in value.items()]
            return {"is": "table", "index": self.pack(value.index.to_numpy())} | {
                "columns": self.pack(columns)
            }
        raise TypeError(f"A {type(value).__name__} cannot be saved")

    def _pack_array(self, array: np.ndarray) -> dict[str, Any]:
        """Describe an array: numbers and dates go to `arrays`, and other cells are listed."""
        shape = list(array.shape)
        if array.dtype.kind not in "biufM":
            return {"is": "cells", "shape": shape, "items": self.pack(array.ravel().tolist())}
        name = array.dtype.name.replace("[", "-").removesuffix("]")
        start = self._filled.get(name, 0)
        self._arrays.setdefault(name, []).append(array.ravel())
        self._filled[name] = start + array.size
        return {"is": "array", "shape": shape, "in": name, "from": start}


def _holds_only(items: list[Any], types: set[type]) -> bool:
    """Whether each item has exactly one of these types. It is quick, also for a long column."""
    return types.issuperset(map(type, items))


def _are_finite(scalars: list[Any]) -> bool:
    return all(math.isfinite(each) for each in set(scalars) if isinstance(each, float))


def unpack(packed: Any, arrays: Mapping[str, np.ndarray]) -> Any:
    """The value that `Packer.pack` turned into `packed`, with its numbers taken from `arrays`."""
    if isinstance(packed, list):
        if _holds_only(packed, _SCALARS):
            return packed
        return [unpack(each, arrays) for each in packed]
    if not isinstance(packed, dict):
        return packed
    parts = {key: unpack(each, arrays) for key, each in packed.items()}
    match parts.get("is"):
        case None:
            return parts
        case "number":
            return float(parts["text"])
        case "duration":
            return datetime.timedelta(seconds=parts["seconds"])
        case "tuple":
            return tuple(parts["items"])
        case "pairs":
            return dict(parts["items"])
        case "array":
            start, shape = parts["from"], parts["shape"]
            return arrays[parts["in"]][start : start + math.prod(shape)].reshape(shape).copy()
        case "cells":
            hash(tuple(parts["items"]))  # Raises for a list or a mapping, which no cell holds.
            return np.fromiter(parts["items"], object).reshape(parts["shape"])
        case "table":
            return _unpack_table(parts["index"], parts["columns"])
        case "record":  # Format 1 only. The class that it names is not needed.
            return parts["fields"]
        case name:
            return _TIMES[name].fromisoformat(parts["text"])


def _unpack_table(index: np.ndarray, columns: list[list[Any]]) -> pd.DataFrame:
    """A frame from its index and its [name, values] pairs, with each column's dtype unchanged."""
    # The type is given, or pandas would turn text into its own strings, and None into NaN.
    cells = [pd.Series(values, index, values.dtype, name) for name, values in columns]
    return pd.concat(cells, axis=1) if cells else pd.DataFrame(index=index)
