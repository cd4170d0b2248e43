"""Where the sites and lanes of a network diagram lie, in pixels."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainterPath

if TYPE_CHECKING:
    import pandas as pd

DOT = 14.0
TALLEST_BOX, NARROWEST_BOX = 30.0, 70.0
BEND = 0.08
"""Of a lane's length on a map, so that its two directions lie apart."""


@dataclass(frozen=True)
class Layout:
    boxes: dict[str, QRectF]
    is_map: bool
    """Sites are dots at their X and Y. Otherwise they are boxes, in a column for each kind."""

    def lane(self, origin: str, destination: str) -> QPainterPath:
        one, other = self.boxes[origin], self.boxes[destination]
        if self.is_map:
            path, along = QPainterPath(one.center()), other.center() - one.center()
            aside = QPointF(along.y(), -along.x()) * BEND
            path.quadTo(one.center() + along / 2 + aside, other.center())
            return path
        start, end = (
            QPointF(one.right(), one.center().y()),
            QPointF(other.left(), other.center().y()),
        )
        out = back = QPointF((end.x() - start.x()) / 2, 0)
        if one.left() == other.left():
            # Within a column, a lane down loops on the right and a lane up on the left.
            down = start.y() < end.y()
            start.setX(one.right() if down else one.left())
            end.setX(start.x())
            out = QPointF(one.width() * (0.45 if down else -0.45), 0)
            back = -out
        path = QPainterPath(start)
        path.cubicTo(start + out, end - back, end)
        return path


def lay_out(sites: pd.DataFrame, area: QRectF, width_of: Callable[[str], float]) -> Layout:
    places = sites[["X", "Y"]].to_numpy(float)
    if np.isfinite(places).all() and np.ptp(places, axis=0).any():
        widest = min(max(map(width_of, sites["Site"])), area.width() / 5)
        return _as_map(sites, places, area.adjusted(widest / 2, DOT, -widest / 2, -2 * DOT))
    columns = [list(names) for _, names in sites.groupby("Kind", sort=False)["Site"]]
    width = max(max(map(width_of, sites["Site"])) + 26, NARROWEST_BOX)
    width = min(width, area.width() / (1.7 * len(columns)))
    boxes = {}
    lefts = np.linspace(area.left(), area.right() - width, len(columns))
    for left, names in zip(lefts, columns, strict=True):
        pitch = area.height() / len(names)
        height = min(TALLEST_BOX, pitch * 0.84)
        for place, name in enumerate(names):
            boxes[name] = QRectF(
                left, area.top() + (place + 0.5) * pitch - height / 2, width, height
            )
    return Layout(boxes, is_map=False)


def _as_map(sites: pd.DataFrame, places: np.ndarray, area: QRectF) -> Layout:
    """Each axis fills the area, since room for names matters more than true angles."""
    spread = np.ptp(places, axis=0)
    shares = np.where(spread > 0, (places - places.min(axis=0)) / np.where(spread, spread, 1), 0.5)
    boxes = {
        name: QRectF(
            area.left() + x * area.width() - DOT / 2,
            area.bottom() - y * area.height() - DOT / 2,
            DOT,
            DOT,
        )
        for name, (x, y) in zip(sites["Site"], shares.tolist(), strict=True)
    }
    return Layout(boxes, is_map=True)
