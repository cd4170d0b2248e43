"""A whole map, with no widget: one or two panels that share a view, above a legend."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from gui.charts.map import painting
from gui.charts.map.panel import MapPanel
from gui.charts.map.tiles import TileCache
from solvers.core.maps.layout import MapLayout
from solvers.core.maps.outlines import CREDIT
from solvers.core.maps.projection import View
from solvers.core.maps.scene import Scene
from solvers.core.maps.style import MapStyle, Symbol

GUTTER = 6
KEY_WIDTH, KEY_GAP = 18, 12
CROWDED = "Zoom in for more names."
MANY_NAMES = 6000
"""With fewer pixels of map than this to each open site, labels are set in smaller type."""


class MapFigure:
    def __init__(self) -> None:
        self.panels: list[MapPanel] = []
        self.view = self.fitted = View(0, 0, 1)
        self.keep_clear = QRectF()
        """Where buttons cover the map."""
        self._land: tuple[object, TileCache] | None = None
        self._keys: list[tuple[QPointF, str, Symbol | None]] = []

    def arrange(
        self, scenes: Sequence[Scene], size: QSizeF, style: MapStyle, font: QFont, view: View | None
    ) -> None:
        """Lay out the scenes in that size, for a `view`, or fitted to their sites with None."""
        self._style, self._font, self._size = style, _scaled(font, 0.88), size
        points = scenes[0].points[scenes[0].is_placed]
        height = max(size.height() - self._arrange_legend(scenes[-1]), 1)
        # Side by side, or one above the other: whichever shows the sites larger.
        rects = max(
            (_split(size.width(), height, len(scenes), across) for across in (True, False)),
            key=lambda each: View.fitting(points, each[0].width(), each[0].height()).scale,
        )
        width, height = rects[0].width(), rects[0].height()
        self.fitted = View.fitting(points, width, height)
        self.view = view or self.fitted
        layouts = [MapLayout(scene, self.view.scale, style) for scene in scenes]
        is_crowded = width * height < MANY_NAMES * len(layouts[-1].main) or width < 450
        fonts = {True: _scaled(font, 0.8 if is_crowded else 0.92), False: _scaled(font, 0.8)}
        fonts[True].setWeight(QFont.Weight.Normal if is_crowded else QFont.Weight.DemiBold)
        land = self._land_tiles(layouts[0])
        self.panels = [
            MapPanel(layout, rect, fonts, land) for layout, rect in zip(layouts, rects, strict=True)
        ]
        self.pan_to(self.view)
        self.place_labels()

    def pan_to(self, view: View) -> None:
        """Show another view at the same scale. The labels stay with their sites."""
        self.view = view
        for panel in self.panels:
            panel.look_at(view)

    def place_labels(self) -> None:
        for panel in self.panels:
            panel.place_labels(self.keep_clear)

    def panel_at(self, at: QPointF) -> MapPanel | None:
        return next((panel for panel in self.panels if panel.rect.contains(at)), None)

    def paint(self, painter: QPainter, is_cached: bool = False, hovered: int | None = None) -> None:
        """Paint the panels and the legend. Without `is_cached`, the drawing can be a vector one."""
        for panel in self.panels:
            panel.paint(painter, is_cached, hovered)
        painter.setRenderHint(painting.ANTIALIASING)
        painter.setFont(self._font)
        line = QFontMetricsF(self._font).height()
        for at, text, symbol in self._keys:
            if symbol is not None:
                painting.paint_symbol(painter, at + QPointF(KEY_WIDTH / 2 - 1, line / 2), symbol)
            rect = QRectF(at.x() + KEY_WIDTH * bool(symbol), at.y(), self._size.width(), line)
            painter.setPen(QColor(self._style.muted))
            painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, text)
        if self.panels and (credit := self._corner_text()):
            painter.setFont(_scaled(self._font, 0.8))
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            painter.drawText(self.panels[-1].rect.adjusted(0, 0, -4, -2), corner, credit)

    def _corner_text(self) -> str:
        if any(panel.lacks_labels for panel in self.panels):
            return CROWDED
        return CREDIT if self.panels[0].layout.scene.is_geographic else ""

    def _arrange_legend(self, scene: Scene) -> float:
        """Set the legend's keys in lines along the bottom, and return the height that they take."""
        metrics, width = QFontMetricsF(self._font), self._size.width()
        entries: list[tuple[str, Symbol | None]] = [*MapLayout(scene, 1, self._style).legend()]
        entries += [(scene.omission, None)] if scene.omission else []
        line, x, y, keys = metrics.height() + 3, 4.0, 0.0, []
        for text, symbol in entries:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width - KEY_WIDTH - 4)
            length = KEY_WIDTH * bool(symbol) + metrics.horizontalAdvance(text)
            if x + length > width:
                x, y = 4.0, y + line
            keys.append((QPointF(x, y), text, symbol))
            x += length + KEY_GAP
        top = QPointF(0, self._size.height() - y - line + 1)
        self._keys = [(at + top, text, symbol) for at, text, symbol in keys]
        return float(np.ceil(y + line + 4))

    def _land_tiles(self, layout: MapLayout) -> TileCache:
        """The tiles of the land, which are kept for as long as the scale and the theme are."""
        key = (layout.scale, layout.style, layout.scene.is_geographic)
        if self._land is None or self._land[0] != key:
            self._land = key, TileCache(partial(painting.paint_land, layout))
        return self._land[1]


def _split(width: float, height: float, count: int, across: bool) -> list[QRectF]:
    """Return `count` equal rectangles of whole pixels, side by side or one above the other."""
    pitch = ((width if across else height) + GUTTER) // count
    side = max(pitch - GUTTER, 1)
    return [
        QRectF(place * pitch, 0, side, height) if across else QRectF(0, place * pitch, width, side)
        for place in range(count)
    ]


def _scaled(font: QFont, share: float) -> QFont:
    """Return a copy of a font, whose size is in points or in pixels, at that share of its size."""
    scaled = QFont(font)
    if font.pixelSize() > 0:
        scaled.setPixelSize(round(font.pixelSize() * share))
    else:
        scaled.setPointSizeF(font.pointSizeF() * share)
    return scaled
