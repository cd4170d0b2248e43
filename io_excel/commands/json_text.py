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

_EXACT_WHOLE = 2**53


@dataclass(frozen=True)
class Tables:
    """Frames by name, each written as a list of rows. They are made only when their turn comes."""

    frames: Callable[[], Mapping[str, pd.DataFrame]]


def pieces(document: Mapping[str, Any]) -> Iterator[str]:
    yield from _pieces(document)
    yield "\n"


def _pieces(value: Any) -> Iterator[str]:
    if isinstance(value, Tables):
        frames = value.frames().items()
        yield "{" + ", ".join(f"{json.dumps(name)}: {_rows(rows)}" for name, rows in frames) + "}"
    elif isinstance(value, Mapping):
        yield "{"
        for index, (key, item) in enumerate(value.items()):
            yield f"{', ' if index else ''}{json.dumps(key)}: "
            yield from _pieces(item)
        yield "}"
    elif isinstance(value, list | tuple):
        yield "["
        for index, item in enumerate(value):
            yield ", " if index else ""
            yield from _pieces(item)
        yield "]"
    else:
        yield _scalar(value)


def _rows(frame: pd.DataFrame) -> str:
    """pandas' own `to_json` drops digits, and a dict for each row is several times slower."""
    if frame.empty:
        return "[]"
    names = (json.dumps(str(name)).replace("%", "%%") for name in frame.columns)
    row = "{" + ", ".join(f"{name}: %s" for name in names) + "}"
    columns = [_column(values) for _, values in frame.items()]
    return "[" + ", ".join(map(row.__mod__, zip(*columns, strict=True))) + "]"


def _column(column: pd.Series) -> Iterator[str]:
    """Most columns repeat a few values, so each is put into words only once."""
    import pandas as pd

    values = column.to_numpy()
    codes, distinct = pd.factorize(values)
    if values.dtype.kind == "M":
        distinct = distinct.astype("datetime64[D]")
    # A blank has the code -1, which is the last text.
    texts = [*map(_cell, distinct.tolist()), "null"]
    return map(texts.__getitem__, codes.tolist())


def _cell(value: Any) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_WHOLE:
        return str(int(value))
    return _scalar(value)


def _scalar(value: Any) -> str:
    if isinstance(value, str):
        return json.encoder.encode_basestring_ascii(value)
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else "null"
    if isinstance(value, dt.date):
        return f'"{value.isoformat()[:10]}"'
    if hasattr(value, "item"):  # a NumPy number
        return _scalar(value.item())
    return json.dumps(value)
