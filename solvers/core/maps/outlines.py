"""Land, coasts and borders, from Natural Earth (public domain).

`outlines.npz` holds each outline at each level of detail, in short pieces: the pieces' sizes, and
their longitudes and latitudes [2, point] as differences in steps, which wrap around in 16 bits.
`resources/packaging/make_outlines.py` makes it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import Enum
from functools import cache
from pathlib import Path

import numpy as np

from solvers.core.maps.projection import FULL_CIRCLE, mercator

FILE = Path(__file__).with_name("outlines.npz")
CREDIT = "Made with Natural Earth"
STEPS_A_DEGREE = 180
TOLERANCES = (0.008, 0.05, 0.2)
"""The degrees by which each level of detail may stray from the source."""
MAX_ERROR = 1.0
"""The pixels by which an outline may stray, where a finer level is to be had."""


class Outline(Enum):
    """In the order of drawing. Land comes as closed rings, and the others as lines."""

    LAND = "land"
    STATES = "states"
    BORDERS = "borders"
    COAST = "coast"


def outline_pieces(
    outline: Outline, scale: float, corner: np.ndarray, size: np.ndarray
) -> Iterator[np.ndarray]:
    """Yield the pieces [point, 2] that reach into a rectangle. All but `scale` are in pixels.

    The world repeats to the east and the west.
    """
    level = max(0, sum(tolerance * scale <= MAX_ERROR for tolerance in TOLERANCES) - 1)
    pieces, lows, highs = _load(outline, level)
    low, high = corner / scale, (corner + size) / scale
    first, last = (math.floor(end[0] / FULL_CIRCLE + 0.5) for end in (low, high))
    for turn in range(first, last + 1):
        shift = np.array([turn * FULL_CIRCLE, 0])
        reaches = ((lows + shift <= high) & (highs + shift >= low)).all(axis=1)
        for index in np.flatnonzero(reaches).tolist():
            yield (pieces[index] + shift) * scale


@cache
def _load(outline: Outline, level: int) -> tuple[list[np.ndarray], np.ndarray, np.ndarray]:
    """The projected pieces of an outline, and the least and the greatest x and y of each."""
    with np.load(FILE) as file:
        steps, sizes = (file[f"{outline.value}_{level}{end}"] for end in ("", "_sizes"))
    points = mercator(*np.cumsum(steps, axis=1, dtype=np.int16) / STEPS_A_DEGREE)
    starts = np.cumsum(sizes, dtype=int) - sizes
    lows, highs = (end.reduceat(points, starts) for end in (np.minimum, np.maximum))
    return np.split(points, starts[1:]), lows, highs
