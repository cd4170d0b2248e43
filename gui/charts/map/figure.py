"""A whole map, with no widget: one or two panels that share a view, above a legend."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from gui.charts.map import painting
from gui.charts.map.panel import MapPanel
from gui.charts.map.tiles import TileCache
from solvers.core.maps.layout import MapLayout
from solvers.core.maps.legend import legend_keys
from solvers.core.maps.outlines import CREDIT
from solvers.core.maps.projection import View
from solvers.core.maps.scene import Scene
from solvers.core.maps.style import MapStyle, Symbol

GUTTER = 6
KEY_WIDTH, KEY_GAP = 18, 12
CROWDED = "Zoom in for more names."
MANY_NAMES = 12_000
"""With fewer square pixels of network than this to an open site, labels are in smaller type."""


class MapFigure:
    def __init__(
        self,
        scenes: Sequence[Scene],
        size: QSizeF,
        style: MapStyle,
        font: QFont,
        view: View | None = None,
        earlier: MapFigure | None = None,
    ) -> None:
        """Lay out the scenes, with no labels yet. With no `view`, all their sites are in view.

        It takes over the painted land of an `earlier` figure, where that still fits.
        """
        self.style, self._font, self.size = style, _scaled(font, 0.88), size
        points = scenes[0].points[scenes[0].is_placed]
        self._keys: list[tuple[QPointF, str, Symbol | None]] = []
        height = max(size.height() - self._arrange_legend(scenes[-1]), 1)
        # Side by side, or one above the other: whichever shows the sites larger.
        rects = max(
            (_split(size.width(), height, len(scenes), across) for across in (True, False)),
            key=lambda each: View.fitting(points, each[0].width(), each[0].height()).scale,
        )
        self.fitted = View.fitting(points, rects[0].width(), rects[0].height())
        self.view = view or self.fitted
        layouts = [MapLayout(scene, self.view.scale, style) for scene in scenes]
        side = np.ptp(points, axis=0).max() * self.view.scale
        is_crowded = side**2 < MANY_NAMES * len(layouts[-1].main)
        fonts = {True: _scaled(font, 0.8 if is_crowded else 0.92), False: _scaled(font, 0.8)}
        fonts[True].setWeight(QFont.Weight.Medium if is_crowded else QFont.Weight.DemiBold)
        self._ground = (self.view.scale, style, scenes[0].is_geographic)
        self._land = TileCache(partial(painting.paint_land, layouts[0]))
        if earlier is not None and earlier._ground == self._ground:
            self._land = earlier._land
        self.panels = [
            MapPanel(layout, rect, fonts, self._land)
            for layout, rect in zip(layouts, rects, strict=True)
        ]
        self.pan_to(self.view)

    def pan_to(self, view: View) -> None:
        """Show another view at the same scale. The labels stay with their sites."""
        self.view = view
        for panel in self.panels:
            panel.look_at(view)

    def labelling(self, keep_clear: QRectF, pixel_ratio: float | None = None) -> Iterator[object]:
        """The steps of each panel's `labelling`."""
        for panel in self.panels:
            yield from panel.labelling(keep_clear, pixel_ratio)

    def panel_at(self, at: QPointF) -> MapPanel | None:
        return next((panel for panel in self.panels if panel.rect.contains(at)), None)

    def paint(self, painter: QPainter) -> None:
        """Paint every line afresh, so that the drawing can be a vector one."""
        for panel in self.panels:
            panel.paint(painter)
        self._paint_legend(painter)

    def paint_from_tiles(self, painter: QPainter, hovered: int | None, view: View | None) -> None:
        """Paint for a screen. For a `view` at another scale, the picture is only stretched."""
        for panel in self.panels:
            panel.paint_from_tiles(painter, hovered, view or self.view)
        self._paint_legend(painter)

    def _paint_legend(self, painter: QPainter) -> None:
        painter.setRenderHint(painting.ANTIALIASING)
        painter.setFont(self._font)
        line = QFontMetricsF(self._font).height()
        for at, text, symbol in self._keys:
            if symbol is not None:
                painting.paint_symbol(painter, at + QPointF(KEY_WIDTH / 2 - 1, line / 2), symbol)
            rect = QRectF(at.x() + KEY_WIDTH * bool(symbol), at.y(), self.size.width(), line)
            painter.setPen(QColor(self.style.muted))
            painter.drawText(rect, Qt.AlignmentFlag.AlignVCenter, text)
        is_crowded = any(panel.lacks_labels for panel in self.panels)
        note = CROWDED if is_crowded else CREDIT * self.panels[0].layout.scene.is_geographic
        painter.setFont(_scaled(self._font, 0.8))
        corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
        painter.drawText(self.panels[-1].rect.adjusted(0, 0, -4, -2), corner, note)

    def _arrange_legend(self, scene: Scene) -> float:
        """Set the legend's keys in lines along the bottom, and return the height that they take."""
        metrics, width = QFontMetricsF(self._font), self.size.width()
        entries: list[tuple[str, Symbol | None]] = [*legend_keys(scene, self.style)]
        entries += [(scene.omission, None)] if scene.omission else []
        line, x, y, keys = metrics.height() + 3, 4.0, 0.0, []
        for text, symbol in entries:
            text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width - KEY_WIDTH - 4)
            length = KEY_WIDTH * bool(symbol) + metrics.horizontalAdvance(text)
            if x + length > width:
                x, y = 4.0, y + line
            keys.append((QPointF(x, y), text, symbol))
            x += length + KEY_GAP
        top = QPointF(0, self.size.height() - y - line + 1)
        self._keys = [(at + top, text, symbol) for at, text, symbol in keys]
        return float(np.ceil(y + line + 4))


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
