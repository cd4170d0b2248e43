"""One scene in its rectangle of a map: its layers, its labels, and what is at a point."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import compress

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from gui.charts import paint
from gui.charts.map import painting
from gui.charts.map.tiles import TileCache
from solvers.core.maps.layout import Label, MapLayout
from solvers.core.maps.projection import View

HOVER_REACH = 3.0
PADDING = 6


class MapPanel:
    def __init__(
        self, layout: MapLayout, rect: QRectF, fonts: dict[bool, QFont], land: TileCache
    ) -> None:
        """`fonts` are for strong labels and for others. `land` outlasts a change of plan."""
        self.layout, self.rect, self._fonts, self._land = layout, rect, fonts, land
        self._metrics = {is_strong: QFontMetricsF(font) for is_strong, font in fonts.items()}
        self.labels: list[Label] = []
        self._tiles = TileCache(partial(self._paint_tile, self.labels))
        self.offset = QPointF()
        """From the layout's coordinates to the map's."""
        self.lacks_labels = False
        """There was no room to name some open site that is in view."""

    @property
    def room(self) -> QRectF:
        """The part of the layout that is in view."""
        return self.rect.translated(-self.offset)

    def look_at(self, view: View) -> None:
        """Move the layout, whose scale must be the view's. Its labels move with it."""
        self.offset = self._offset_for(view)

    def _offset_for(self, view: View) -> QPointF:
        return self.rect.topLeft() - QPointF(*view.corner(self.rect.width(), self.rect.height()))

    def labelling(self, keep_clear: QRectF, pixel_ratio: float | None) -> Iterator[object]:
        """Label what is in view, away from the title and from that rectangle of the map.

        For a screen of that `pixel_ratio`, paint the tiles too. Yields after each label and tile,
        and the old ones stay until the last.
        """
        covered = (keep_clear, self._title_rect())
        boxes = np.array([painting.box_of(rect.translated(-self.offset)) for rect in covered])
        room, labels = painting.box_of(self.room.adjusted(1, 1, -1, -1)), []
        for label in self.layout.labels(room, self._measure, boxes):
            labels.append(label)
            yield label
        tiles = TileCache(partial(self._paint_tile, labels))
        if pixel_ratio:
            yield from tiles.filling(self.room, pixel_ratio)
        self.labels, self._tiles = labels, tiles
        wanted = self.layout.in_view(self.layout.main, room)
        self.lacks_labels = not np.isin(wanted, [label.site for label in labels]).all()

    def paint(self, painter: QPainter) -> None:
        """Paint every line afresh."""
        painter.save()
        painter.setClipRect(self.rect)
        painter.translate(self.offset)
        painting.paint_land(self.layout, painter, self.room)
        painting.paint_network(painter, self.layout, self.room)
        self._paint_main_sites(self.labels, painter, self.room)
        painter.restore()
        self._paint_title(painter)

    def paint_from_tiles(self, painter: QPainter, hovered: int | None, view: View) -> None:
        """Paint the panel, stretched to `view`. A `hovered` site and its flows stand out."""
        layout, room, stretch = self.layout, self.room, view.scale / self.layout.scale
        painter.save()
        painter.setClipRect(self.rect)
        if stretch < 1:
            painter.fillRect(self.rect, QColor(layout.style.paper))
        painter.translate(self._offset_for(view))
        painter.scale(stretch, stretch)
        self._tiles.paint(painter, room)
        if hovered is not None and layout.scene.is_open[hovered]:
            painter.fillRect(room, paint.rgba(layout.style.paper, 0.65))
            painting.paint_network(painter, layout, room, of=hovered)
            self._paint_main_sites(self.labels, painter, room)
        painter.restore()
        self._paint_title(painter)

    def _paint_main_sites(self, labels: list[Label], painter: QPainter, rect: QRectF) -> None:
        """Paint the top layer in `rect`: the sites that are open or that close, and the labels."""
        layout, near = self.layout, painting.box_of(rect.adjusted(-20, -20, 20, 20))
        boxes = np.array([label.box for label in labels]).reshape(-1, 4)
        is_near = ((boxes[:, :2] <= near[2:]) & (boxes[:, 2:] >= near[:2])).all(axis=1)
        painter.setRenderHint(painting.ANTIALIASING)
        painting.paint_leaders(painter, layout, labels)
        painting.paint_sites(painter, layout, layout.in_view(layout.main, near))
        painting.paint_labels(painter, layout, compress(labels, np.ravel(is_near)), self._fonts)

    def sites_at(self, at: QPointF) -> list[int]:
        """The sites whose symbol or label is at that point of the map, the uppermost first."""
        layout, spot = self.layout, at - self.offset
        named = [each.site for each in self.labels if painting.rect_of(each.box).contains(spot)]
        distances = np.hypot(*(layout.points - (spot.x(), spot.y())).T)
        near = np.flatnonzero(distances <= layout.radii + HOVER_REACH)
        return named or near[np.lexsort([distances[near], ~np.isin(near, layout.main)])].tolist()

    def flow_at(self, at: QPointF) -> int | None:
        """The flow that is drawn nearest to that point of the map, if it is near enough."""
        layout, scene, flows = self.layout, self.layout.scene, self.layout.flows
        if not len(flows):
            return None
        distances = layout.distances_to_flows(np.array((at - self.offset).toTuple()))
        distances -= layout.widths[flows] / 2 + ~scene.is_customer[scene.destination[flows]]
        return int(flows[distances.argmin()]) if distances.min() <= HOVER_REACH else None

    def _paint_tile(self, labels: list[Label], painter: QPainter, rect: QRectF) -> None:
        self._land.paint(painter, rect)
        painting.paint_network(painter, self.layout, rect)
        self._paint_main_sites(labels, painter, rect)

    def _measure(self, text: str, is_strong: bool) -> tuple[float, float]:
        metrics = self._metrics[is_strong]
        width = metrics.horizontalAdvance(text) + (8 if is_strong else 2)
        return width, metrics.height() + (2 if is_strong else 0)

    def _title_rect(self) -> QRectF:
        title = self.layout.scene.title
        width, height = self._measure(title, True)
        size = (width + 8, height + 4) if title else (0, 0)
        return QRectF(self.rect.left() + PADDING, self.rect.top() + PADDING, *size)

    def _paint_title(self, painter: QPainter) -> None:
        """Paint which network this is, if there are two, and a thin frame."""
        style, rect = self.layout.style, self._title_rect()
        painter.setRenderHint(painting.ANTIALIASING)
        painter.setPen(paint.pen(style.coast, 1, 0.7))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(self.rect.adjusted(0.5, 0.5, -0.5, -0.5))
        if title := self.layout.scene.title:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(style.ink))
            painter.drawRoundedRect(rect, 3, 3)
            painter.setFont(self._fonts[True])
            painter.setPen(QColor(style.paper))
            painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, title)
