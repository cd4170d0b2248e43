"""One scene in its rectangle of a map: its layers, its labels, and what is at a point."""

from __future__ import annotations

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
        self._tiles = TileCache(self._paint_tile)
        self.labels: list[Label] = []
        self.offset = QPointF()
        """From the layout's coordinates to the map's."""
        self._unlabelled = 0

    @property
    def room(self) -> QRectF:
        """The part of the layout that is in view."""
        return self.rect.translated(-self.offset)

    def look_at(self, view: View) -> None:
        """Move the layout, whose scale must be the view's. Its labels move with it."""
        corner = view.corner(self.rect.width(), self.rect.height())
        self.offset = self.rect.topLeft() - QPointF(*corner)

    def place_labels(self, keep_clear: QRectF) -> None:
        """Label what is in view, away from the title and from that rectangle of the map."""
        covered = (keep_clear, self._title_rect())
        boxes = np.array([painting.box_of(rect.translated(-self.offset)) for rect in covered])
        room = painting.box_of(self.room.adjusted(1, 1, -1, -1))
        self.labels = self.layout.labels(room, self._measure, boxes)
        named = sum(label.is_strong for label in self.labels)
        self._unlabelled = len(self.layout.in_view(self.layout.main, room)) - named

    def paint(self, painter: QPainter, is_cached: bool, hovered: int | None = None) -> None:
        """Paint the scene. A `hovered` site has its own flows and customers stand out."""
        layout, room = self.layout, self.room
        painter.save()
        painter.setClipRect(self.rect)
        painter.translate(self.offset)
        if is_cached:
            self._tiles.paint(painter, room)
        else:
            painting.paint_land(layout, painter, room)
            painting.paint_network(painter, layout, room)
        if hovered is not None:
            if layout.scene.is_open[hovered]:
                painter.fillRect(room, paint.rgba(layout.style.paper, 0.62))
            painting.paint_network(painter, layout, room, of=hovered)
        painter.setRenderHint(painting.ANTIALIASING)
        painting.paint_leaders(painter, layout, self.labels)
        near = painting.box_of(room.adjusted(-20, -20, 20, 20))
        painting.paint_sites(painter, layout, layout.in_view(layout.main, near))
        painting.paint_labels(painter, layout, self.labels, self._fonts)
        painter.translate(-self.offset)
        self._paint_title(painter)
        painter.restore()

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

    def _paint_tile(self, painter: QPainter, rect: QRectF) -> None:
        self._land.paint(painter, rect)
        painting.paint_network(painter, self.layout, rect)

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

    @property
    def lacks_labels(self) -> bool:
        """Whether there was no room to name some open site that is in view."""
        return self._unlabelled > 0
