"""Keeps a painted layer as square bitmaps, so that panning paints only what comes into view."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import product

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

TILE = 256
"""In logical pixels. It makes whole device pixels at each usual scale of a screen."""


class TileCache:
    def __init__(self, draw: Callable[[QPainter, QRectF], None]) -> None:
        """`draw` must cover all of the rectangle that it is given."""
        self._draw = draw
        self._tiles: dict[tuple[int, int, float], QImage] = {}
        self._most = 0

    def paint(self, painter: QPainter, rect: QRectF) -> None:
        """Paint the tiles that reach into `rect`."""
        # At half a device pixel, neighbours could be rounded apart, and leave a seam.
        onto = painter.deviceTransform()
        nudge = QPointF(round(onto.dx()) - onto.dx(), round(onto.dy()) - onto.dy()) / onto.m11()
        for column, row, tile in self.filling(rect, painter.device().devicePixelRatioF()):
            painter.drawImage(QPointF(column * TILE, row * TILE) + nudge, tile)

    def filling(self, rect: QRectF, ratio: float) -> Iterator[tuple[int, int, QImage]]:
        """Yield the tiles that reach into `rect`. Then forget those that were used longest ago."""
        columns = range(math.floor(rect.left() / TILE), math.ceil(rect.right() / TILE))
        rows = range(math.floor(rect.top() / TILE), math.ceil(rect.bottom() / TILE))
        for key in product(columns, rows, [ratio]):
            tile = self._tiles.pop(key, None)
            self._tiles[key] = tile = self._make_tile(*key) if tile is None else tile
            yield key[0], key[1], tile
        self._most = max(self._most, 2 * len(columns) * len(rows), 64)
        while len(self._tiles) > self._most:
            del self._tiles[next(iter(self._tiles))]

    def _make_tile(self, column: int, row: int, ratio: float) -> QImage:
        side = math.ceil(TILE * ratio)
        tile = QImage(side, side, QImage.Format.Format_RGB32)
        tile.setDevicePixelRatio(ratio)
        with QPainter(tile) as painter:
            painter.translate(-column * TILE, -row * TILE)
            self._draw(painter, QRectF(column * TILE, row * TILE, TILE, TILE))
        return tile
