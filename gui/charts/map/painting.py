"""Paints the layers of a map. Coordinates are those of its `MapLayout`."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPolygonF

from gui.charts import paint
from solvers.core.maps.layout import (
    LEAST_FLOW_WIDTH,
    MOST_FLOW_WIDTH,
    MOST_RADIUS,
    RING,
    Label,
    MapLayout,
)
from solvers.core.maps.outlines import Outline, outline_pieces
from solvers.core.maps.style import Shape, Symbol

MAX_WIDE_FLOWS = 400
"""Beyond so many, flows are hairlines: a wide pen is tens of times slower."""
ANTIALIASING = QPainter.RenderHint.Antialiasing
_pen = lru_cache(maxsize=1024)(paint.pen)
_CORNERS = {
    Shape.SQUARE: np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * 0.88,
    Shape.DIAMOND: np.array([(0, -1), (1, 0), (0, 1), (-1, 0)]) * 1.2,
    Shape.TRIANGLE: np.array([(0, -1), (1, 0.8), (-1, 0.8)]) * 1.12,
}


def box_of(rect: QRectF) -> np.ndarray:
    return np.array([rect.left(), rect.top(), rect.right(), rect.bottom()])


def rect_of(box: np.ndarray) -> QRectF:
    return QRectF(QPointF(*box[:2]), QPointF(*box[2:]))


def paint_land(layout: MapLayout, painter: QPainter, rect: QRectF) -> None:
    """Paint the sea, the land and its borders in `rect`, or plain paper for plain X and Y."""
    style, box = layout.style, box_of(rect.adjusted(-2, -2, 2, 2))
    painter.fillRect(rect, QColor(style.sea if layout.scene.is_geographic else style.paper))
    for outline in Outline if layout.scene.is_geographic else ():
        colour, is_land = style.outline_colour(outline), outline is Outline.LAND
        # Smoothing would show the seams between the pieces of land. The coast hides their steps.
        painter.setRenderHint(ANTIALIASING, not is_land)
        painter.setPen(_pen(colour, _hairline(painter) * (1 + is_land)))
        painter.setBrush(QColor(colour))
        draw = painter.drawPolygon if is_land else painter.drawPolyline
        for piece in outline_pieces(outline, layout.scale, box[:2], box[2:] - box[:2]):
            draw(_polygon(piece))


def paint_network(
    painter: QPainter, layout: MapLayout, rect: QRectF, of: int | None = None
) -> None:
    """Paint the flows, customers and closed sites that reach into `rect`, or just one site's."""
    scene, flows, box = layout.scene, layout.flows, box_of(rect)
    closed, customers = layout.closed, layout.customers
    if of is not None:
        flows = flows[(scene.origin[flows] == of) | (scene.destination[flows] == of)]
        closed, customers = closed[:0], customers[np.isin(customers, scene.destination[flows])]
    painter.setRenderHint(ANTIALIASING)
    _paint_flows(painter, layout, flows, box, is_strong=of is not None)
    near = box + (MOST_RADIUS + RING + 2) * np.array([-1, -1, 1, 1])
    paint_sites(painter, layout, layout.in_view(closed, near))
    customers = layout.in_view(customers, near)
    _paint_dots(painter, layout, customers[~layout.has_ring[customers]])
    paint_sites(painter, layout, customers[layout.has_ring[customers]])


def _paint_dots(painter: QPainter, layout: MapLayout, customers: np.ndarray) -> None:
    """Paint customers that have no mark, as `paint_sites` would, but several times faster."""
    painter.setPen(_pen(layout.style.paper, _hairline(painter), 0.8))
    colours = layout.scene.colour[customers]
    shades, bearers = np.unique(colours, return_index=True)
    brushes = [QBrush(QColor(layout.colour(site))) for site in customers[bearers]]
    corners, sides = layout.points[customers], 2 * layout.radii[customers, None]
    rects = np.hstack([corners - sides / 2, sides, sides]).tolist()
    for brush, rect in zip(np.searchsorted(shades, colours).tolist(), rects, strict=True):
        painter.setBrush(brushes[brush])
        painter.drawEllipse(QRectF(*rect))


def _paint_flows(
    painter: QPainter, layout: MapLayout, flows: np.ndarray, box: np.ndarray, is_strong: bool
) -> None:
    """Paint deliveries as lines in their source's colour, and other flows as arrows in ink."""
    scene = layout.scene
    is_wide = np.arange(len(flows)) < MAX_WIDE_FLOWS
    if len(flows) > MAX_WIDE_FLOWS:
        is_wide &= layout.widths[flows] > 1.5 * LEAST_FLOW_WIDTH
    widths = np.where(is_wide, layout.widths[flows], _hairline(painter))
    starts, ends = layout.points[scene.origin[flows]], layout.points[scene.destination[flows]]
    is_delivery = scene.is_customer[scene.destination[flows]]
    reach = (3 * MOST_FLOW_WIDTH + ~is_delivery * 0.1 * np.hypot(*(ends - starts).T))[:, None]
    low, high = np.minimum(starts, ends) - reach, np.maximum(starts, ends) + reach
    shown = ((low <= box[2:]) & (high >= box[:2])).all(axis=1)
    lines, colours = np.hstack([starts, ends]), scene.colour[scene.origin[flows]]
    batches = np.round(widths * 4) * 100 + colours
    for batch in np.unique(batches[shown & is_delivery]):
        rows = np.flatnonzero(shown & is_delivery & (batches == batch))
        colour = layout.colour(scene.origin[flows[rows[0]]])
        width = round(widths[rows[0]] * 4) / 4
        painter.setPen(_pen(colour, width, 0.9 if is_strong else 0.55 if width else 0.35))
        painter.drawLines([QLineF(*line) for line in lines[rows].tolist()])
    opacity = 0.8 if is_strong else 0.42
    for row in np.flatnonzero(shown & ~is_delivery).tolist():
        curve, width = layout.curve(flows[row]), round(widths[row] * 4) / 4
        painter.setPen(_pen(layout.style.ink, width, opacity))
        painter.drawPolyline(_polygon(curve))
        if width:
            _paint_arrowhead(painter, curve, 3 + width * 0.7, layout.style.ink)


def _paint_arrowhead(painter: QPainter, curve: np.ndarray, size: float, colour: str) -> None:
    """Paint an arrowhead in the middle of a curve that is long enough for one."""
    along = curve[-1] - curve[0]
    if (length := np.hypot(*along)) > 8 * size:
        ahead = along * size / length
        aside = ahead[::-1] * (0.75, -0.75)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(paint.rgba(colour, 0.8))
        corners = np.array([ahead, aside - ahead, -aside - ahead])
        painter.drawPolygon(_polygon(curve[len(curve) // 2] + corners))


def paint_sites(painter: QPainter, layout: MapLayout, sites: np.ndarray) -> None:
    for site, (x, y) in zip(sites.tolist(), layout.points[sites].tolist(), strict=True):
        paint_symbol(painter, QPointF(x, y), layout.symbol(site))


def paint_symbol(painter: QPainter, at: QPointF, symbol: Symbol) -> None:
    radius = symbol.radius
    if symbol.shape is Shape.CROSS:
        strokes = [QPointF(radius * 0.7, radius * slope) for slope in (0.7, -0.7)]
        for colour, width in ((symbol.edge, 5.5), (symbol.fill, 2.8)):
            painter.setPen(_pen(colour, width))
            painter.drawLines([QLineF(at - stroke, at + stroke) for stroke in strokes])
        return
    if symbol.ring:
        painter.setPen(_pen(symbol.ring, 1.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        around = radius * (1 if symbol.shape is Shape.CIRCLE else 1.25) + RING - 0.9
        painter.drawEllipse(at, around, around)
    painter.setBrush(QColor(symbol.fill))
    if symbol.shape is Shape.CIRCLE:
        painter.setPen(_pen(symbol.edge, _hairline(painter), 0.8))
        painter.drawEllipse(at, radius, radius)
    else:
        painter.setPen(_pen(symbol.edge, 1.3))
        painter.drawPolygon(_polygon(_CORNERS[symbol.shape] * radius + (at.x(), at.y())))


def paint_leaders(painter: QPainter, layout: MapLayout, labels: Iterable[Label]) -> None:
    """Paint a line from each site to its label, where that stands away from it."""
    painter.setPen(_pen(layout.style.text, 1, 0.8))
    for label in labels:
        if label.leader is not None:
            painter.drawLine(QLineF(*layout.points[label.site], *label.leader))


def paint_labels(
    painter: QPainter, layout: MapLayout, labels: Iterable[Label], fonts: dict[bool, QFont]
) -> None:
    """Paint the labels. A strong one has a frame in its site's colour, and `fonts[True]`."""
    style = layout.style
    ground = style.land if layout.scene.is_geographic else style.paper
    for label in labels:
        rect, colour = rect_of(label.box), layout.label_colour(label.site)
        if label.is_strong:
            painter.setPen(_pen(colour, 1))
            painter.setBrush(paint.rgba(style.paper, 0.92))
            painter.drawRoundedRect(rect.adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
        else:
            painter.fillRect(rect, paint.rgba(ground, 0.65))
        painter.setFont(fonts[label.is_strong])
        painter.setPen(QColor(style.text if label.is_strong else colour))
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, label.text)


def _hairline(painter: QPainter) -> float:
    """The width of the thinnest pen: 0 for one pixel, but on paper that would all but vanish."""
    engine = painter.paintEngine()
    return 0.0 if engine.type() == engine.Type.Raster else 0.5


def _polygon(points: np.ndarray) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(points))
    pg.functions.ndarray_from_qpolygonf(polygon)[:] = points
    return polygon
