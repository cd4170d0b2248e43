"""A box plot: whiskers to the least and the most, a box between the quartiles, and the median."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsItem

from gui.charts import inks

WIDTH = 0.5


def boxes(places: np.ndarray, five: Sequence[np.ndarray], colour: str) -> Iterator[QGraphicsItem]:
    least, lower, median, upper, most = five
    pen = pg.mkPen(colour, width=1.5)
    for start, end in ((least, lower), (upper, most)):
        yield _strokes((places, start), (places, end), pen)
    yield pg.BarGraphItem(
        x=places, width=WIDTH, y0=lower, y1=upper, brush=inks.ink(colour, 0.25), pen=pen
    )
    for level, reach, width in ((least, 0.25, 1.5), (most, 0.25, 1.5), (median, 0.5, 3)):
        left, right = places - reach * WIDTH, places + reach * WIDTH
        yield _strokes((left, level), (right, level), pg.mkPen(colour, width=width))


def _strokes(start: Sequence[np.ndarray], end: Sequence[np.ndarray], pen: object) -> QGraphicsItem:
    x, y = (np.column_stack(pair).ravel() for pair in zip(start, end, strict=True))
    return pg.PlotCurveItem(x, y, pen=pen, connect="pairs")
