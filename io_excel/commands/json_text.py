"""Strict JSON in ASCII, piece by piece: a front can hold millions of cells."""

from __future__ import annotations

import datetime as dt
import json
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_LARGEST_EXACT_INTEGER = 2**53


@dataclass(frozen=True)
class LazyTables:
    """Frames by name, each written as a list of rows. They are made only when their turn comes."""

    frames: Callable[[], Mapping[str, pd.DataFrame]]


def json_chunks(document: Mapping[str, Any]) -> Iterator[str]:
    """The document as JSON text, in pieces to be written one after another."""
    yield from _value_chunks(document)
    yield "\n"


def _value_chunks(value: Any) -> Iterator[str]:
    """Any value as JSON text in pieces, going down into mappings, lists and `LazyTables`."""
    if isinstance(value, LazyTables):
        frames = value.frames().items()
        yield (
            "{"
            + ", ".join(f"{json.dumps(name)}: {_frame_json(rows)}" for name, rows in frames)
            + "}"
        )
    elif isinstance(value, Mapping):
        yield "{"
        for index, (key, item) in enumerate(value.items()):
            yield f"{', ' if index else ''}{json.dumps(key)}: "
            yield from _value_chunks(item)
        yield "}"
    elif isinstance(value, list | tuple):
        yield "["
        for index, item in enumerate(value):
            yield ", " if index else ""
            yield from _value_chunks(item)
        yield "]"
    else:
        yield _scalar_json(value)


def _frame_json(frame: pd.DataFrame) -> str:
    """A frame as a list of row objects. pandas' `to_json` drops digits, and dicts are slow."""
    if frame.empty:
        return "[]"
    names = (json.dumps(str(name)).replace("%", "%%") for name in frame.columns)
    row = "{" + ", ".join(f"{name}: %s" for name in names) + "}"
    columns = [_column_json(values) for _, values in frame.items()]
    return "[" + ", ".join(map(row.__mod__, zip(*columns, strict=True))) + "]"


def _column_json(column: pd.Series) -> Iterator[str]:
    """Each cell's JSON text. Most columns repeat a few values, so each is formatted once."""
    import pandas as pd

    values = column.to_numpy()
    codes, distinct = pd.factorize(values)
    if values.dtype.kind == "M":
        distinct = distinct.astype("datetime64[D]")
    # A blank has the code -1, which is the last text.
    texts = [*map(_cell_json, distinct.tolist()), "null"]
    return map(texts.__getitem__, codes.tolist())


def _cell_json(value: Any) -> str:
    """A cell's JSON text, with a whole number written without a decimal point."""
    if isinstance(value, float) and value.is_integer() and abs(value) < _LARGEST_EXACT_INTEGER:
        return str(int(value))
    return _scalar_json(value)


def _scalar_json(value: Any) -> str:
    """A single value's JSON text. A date is ISO, and NaN and infinity are null."""
    if isinstance(value, str):
        return json.encoder.encode_basestring_ascii(value)
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else "null"
    if isinstance(value, dt.date):
        return f'"{value.isoformat()[:10]}"'
    if hasattr(value, "item"):  # a NumPy number
        return _scalar_json(value.item())
    return json.dumps(value)
