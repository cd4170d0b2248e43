"""Draws a network whose sites have no positions: a column for each kind, and the flows between."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPainterPathStroker,
    QWheelEvent,
)

from gui import formats
from gui.charts import paint
from gui.charts.canvas import ReportCanvas
from gui.theme import theme
from solvers.core.report import Mark

if TYPE_CHECKING:
    import pandas as pd

MIN_FLOW_WIDTH, MAX_FLOW_WIDTH = 1.2, 16.0
MAX_LANES = 400
"""The most flows drawn, the largest first. Wide pens are slow, and more could not be told apart."""
WHEEL_NOTCH = 120
MAX_BOX_HEIGHT, MIN_BOX_WIDTH = 30.0, 70.0
MIN_OUTLINED_HEIGHT = 4
BOX_SHARE = 0.84
"""The share of its slot in a column that a box fills."""


@dataclass(frozen=True)
class _DrawnFlow:
    origin: str
    destination: str
    quantity: float
    path: QPainterPath
    width: float


class SteppingCanvas(ReportCanvas):
    stepped = Signal(int)
    """Fires with +1 or -1 at an arrow key, to step the chart's selector."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Emit `stepped` for an arrow key: -1 for Left or Up, and 1 for Right or Down."""
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Up):
            self.stepped.emit(-1)
        elif event.key() in (Qt.Key.Key_Right, Qt.Key.Key_Down):
            self.stepped.emit(1)
        else:
            event.ignore()


class NetworkChart(SteppingCanvas):
    def __init__(self) -> None:
        super().__init__("Network")
        self.layout_of_sites = NetworkLayout({})
        self._sites: Any = None  # A DataFrame. The window opens sooner without pandas.
        self._flows: list[_DrawnFlow] = []
        self._flow_count = self._wheel_angle = 0
        self._hovered: str | None = None
        self._layer = self.add_layer(self._paint_network)

    def redraw(self) -> None:
        """Lay out the sites and the `MAX_LANES` largest flows of the selected view, and repaint."""
        if (chart := self.chart) is None or chart.sites is None:
            return
        sites, frame = self.selected_rows(chart.sites), self.selected_rows(chart.frame)
        amount = chart.series[0]
        largest = chart.rows_to_scale_by(chart.frame, self.selected)[amount].max()
        metrics = self.fontMetrics()
        area = QRectF(self.rect()).adjusted(14, metrics.height() * 2.2, -14, -8)
        self.layout_of_sites = layout = _lay_out_sites(sites, area, metrics)
        self._sites, self._flow_count = sites.set_index("Site"), len(frame)
        rows = frame.nlargest(MAX_LANES, amount)[["From", "To", amount]].to_numpy()
        self._flows = [
            _DrawnFlow(one, other, size, layout.lane(one, other), width)
            for one, other, size in rows
            for width in [max(MIN_FLOW_WIDTH, MAX_FLOW_WIDTH * (size / largest))]
        ]
        super().redraw()

    def tooltip_text(self, at: QPointF) -> str:
        """Describe the site at that point with its totals, or else the flow there, or return ""."""
        if (name := self._site_at(at)) is not None and self.chart is not None:
            site, frame = self._sites.loc[name], self.selected_rows(self.chart.frame)
            lines = [f"{name} ({site['Kind']})", site["Note"] or site["Mark"].value]
            for word, end in (("Receives", "To"), ("Ships", "From")):
                if total := frame.loc[frame[end] == name, self.chart.series[0]].sum():
                    lines.append(f"{word}: {formats.cell_text(total)}")
            return "\n".join(filter(None, lines))
        stroker = QPainterPathStroker()
        for flow in reversed(self._flows):
            stroker.setWidth(flow.width + 4)
            near = flow.path.controlPointRect().adjusted(-10, -10, 10, 10).contains(at)
            if near and stroker.createStroke(flow.path).contains(at):
                return f"{flow.origin} → {flow.destination}: {formats.cell_text(flow.quantity)}"
        return ""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """Bring out the flows of the site under the mouse, and show a site's or flow's tooltip."""
        at = event.position()
        self._set_hovered_site(self._site_at(at))
        self.show_tooltip(at, formats.tooltip(self.tooltip_text(at)))

    def leaveEvent(self, event: QEvent) -> None:
        """Stop bringing out the hovered site's flows."""
        self._set_hovered_site(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Emit `stepped` once the wheel has turned a notch: -1 for up, and 1 for down."""
        self._wheel_angle += event.angleDelta().y()
        if abs(self._wheel_angle) >= WHEEL_NOTCH:
            self.stepped.emit(-1 if self._wheel_angle > 0 else 1)
            self._wheel_angle = 0

    def _site_at(self, at: QPointF) -> str | None:
        boxes = self.layout_of_sites.boxes
        return next((name for name, box in boxes.items() if box.contains(at)), None)

    def _set_hovered_site(self, name: str | None) -> None:
        """Repaint with that site's flows strong and the others faint. None makes all alike."""
        if name != self._hovered:
            self._hovered = name
            self._layer.update()

    def _paint_network(self, painter: QPainter) -> None:
        """Paint the flows in the colour of their origin's kind, then the sites and the legend."""
        if self._sites is None or self._sites.empty:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(paint.font())
        palette, kind_of = theme.colours.series, self._sites["Kind"].to_dict()
        shades = dict(zip(dict.fromkeys(kind_of.values()), cycle(palette)))
        for flow in self._flows:
            is_own = self._hovered in (flow.origin, flow.destination)
            opacity = 0.45 if self._hovered is None else 0.8 if is_own else 0.1
            pen = paint.pen(shades[kind_of[flow.origin]], flow.width, opacity)
            painter.strokePath(flow.path, pen)
        for name, mark in self._sites["Mark"].items():
            self._paint_site(painter, str(name), shades[kind_of[name]], mark)
        self._paint_legend(painter, shades)

    def _paint_site(self, painter: QPainter, name: str, shade: str, mark: Mark) -> None:
        """Paint a site's box and name, if that fits inside it."""
        box, colours = self.layout_of_sites.boxes[name], theme.colours
        text_colour = colours.faint if mark is Mark.CLOSED else colours.text
        _paint_site_box(painter, box, shade, mark)
        metrics = painter.fontMetrics()
        if box.height() >= metrics.ascent():
            sign = _SIGNS.get(mark, "")
            text = f"{sign} {name}".strip()
            text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(box.width()) - 6)
            paint.draw_text(painter, box.center(), text, text_colour)

    def _paint_legend(self, painter: QPainter, shades: dict[str, str]) -> None:
        """Paint the top line: the view's name, how many flows show, and keys to kinds and marks."""
        colours, y = theme.colours, self.fontMetrics().height()
        title = formats.cell_text(self.selected)
        if self._flow_count > MAX_LANES:
            title += f"  ·  the {MAX_LANES} largest of {formats.cell_text(self._flow_count)} flows"
        x = paint.draw_text(painter, QPointF(9, y), title, colours.muted, 0).right() + 20
        keys = [(kind.capitalize(), shade, Mark.NONE) for kind, shade in shades.items()]
        marks = set(self._sites["Mark"]) - {Mark.NONE}
        keys += [(mark.value, colours.surface, mark) for mark in Mark if mark in marks]
        for word, shade, mark in keys:
            box = QRectF(x, y - 7, 14, 14)
            _paint_site_box(painter, box, shade, mark, shade if mark is Mark.NONE else None)
            x = paint.draw_text(painter, QPointF(x + 16, y), word, colours.text, 0).right() + 12


_SIGNS = {Mark.DOWN: "×", Mark.REDUCED: "↓", Mark.EXPANDED: "+", Mark.SHORT: "!"}
"""The sign before a marked site's name, for those who cannot tell the marks' colours apart."""


def _paint_site_box(
    painter: QPainter, box: QRectF, shade: str, mark: Mark, fill: str | None = None
) -> None:
    """Paint a rounded box in the style of its mark. `shade` and `fill` colour an unmarked one."""
    colours, solid = theme.colours, Qt.PenStyle.SolidLine
    outline, inside, dash = {
        Mark.NONE: (shade, fill or colours.surface, solid),
        Mark.CLOSED: (colours.faint, colours.surface, Qt.PenStyle.DotLine),
        Mark.DOWN: (colours.error, colours.error_tint, solid),
        Mark.REDUCED: (colours.error, colours.alert_tint, Qt.PenStyle.DashLine),
        Mark.EXPANDED: (colours.accent, colours.tint, solid),
        Mark.SHORT: (colours.warning, colours.alert_tint, solid),
    }[mark]
    if box.height() < MIN_OUTLINED_HEIGHT:
        painter.fillRect(box, QColor(outline))
        return
    painter.setPen(paint.pen(outline, 1.4 if mark in (Mark.NONE, Mark.CLOSED) else 2, dash=dash))
    painter.setBrush(QColor(inside))
    painter.drawRoundedRect(box, 4, 4)


@dataclass(frozen=True)
class NetworkLayout:
    boxes: dict[str, QRectF]

    def lane(self, origin: str, destination: str) -> QPainterPath:
        """Return the curve along which the flow from one site to another is drawn."""
        one, other = self.boxes[origin], self.boxes[destination]
        start = QPointF(one.right(), one.center().y())
        end = QPointF(other.left(), other.center().y())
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


def _lay_out_sites(sites: pd.DataFrame, area: QRectF, metrics: QFontMetrics) -> NetworkLayout:
    """Place the sites in a column for each kind."""
    is_customer = sites.reindex(columns=["Demand"])["Demand"].notna()
    sites = sites.assign(Main=~is_customer & (sites["Mark"] != Mark.CLOSED))
    columns = [column for _, column in sites.groupby("Kind", sort=False)]
    width = max(max(map(metrics.horizontalAdvance, sites["Site"])) + 26, MIN_BOX_WIDTH)
    width = min(width, area.width() / (1.7 * len(columns)))
    boxes = {}
    lefts = np.linspace(area.left(), area.right() - width, len(columns))
    for left, column in zip(lefts, columns, strict=True):
        slots = _slot_heights(column["Main"].to_numpy(), area.height(), metrics.height() + 5)
        middles = area.top() + np.cumsum(slots) - slots / 2
        heights = np.minimum(MAX_BOX_HEIGHT, slots * BOX_SHARE)
        for name, middle, height in zip(column["Site"], middles, heights, strict=True):
            boxes[name] = QRectF(left, middle - height / 2, width, height)
    return NetworkLayout(boxes)


def _slot_heights(is_main: np.ndarray, height: float, for_a_name: float) -> np.ndarray:
    """Share out a column's height. In a crowded one, the open sites keep room for their names."""
    main, even = int(is_main.sum()), height / len(is_main)
    if even >= for_a_name or main in (0, len(is_main)):
        return np.full(len(is_main), even)
    tall = max(even, min(for_a_name, 0.92 * height / main))
    return np.where(is_main, tall, (height - main * tall) / (len(is_main) - main))
