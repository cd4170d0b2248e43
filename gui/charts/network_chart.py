"""Draws a report's network: its sites, what sets them apart, and the flows between them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPainterPathStroker,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip

from gui import formats
from gui.charts import inks
from gui.charts.canvas import Canvas
from gui.charts.front_chart import Layer
from gui.charts.network_layout import Layout, lay_out
from gui.theme import theme
from solvers.core.report import Chart, Mark

THINNEST, THICKEST = 1.2, 16.0
MOST_LANES = 400
"""The largest are drawn. Wide pens are slow, and more lanes could not be told apart."""
WHEEL_NOTCH = 120


@dataclass(frozen=True)
class _Flow:
    origin: str
    destination: str
    quantity: float
    path: QPainterPath
    width: float


class NetworkChart(Canvas):
    stepped = Signal(int)
    """The planner asks for the next value of the selector, or the one before."""

    def __init__(self) -> None:
        super().__init__("Network")
        self.layout_of_sites = Layout({}, is_map=False)
        self._chart: Chart | None = None
        self._selected: Any = None
        self._sites: Any = None  # A DataFrame. The window opens sooner without pandas.
        self._flows: list[_Flow] = []
        self._flow_count = self._turned = 0
        self._hovered: str | None = None
        self._layer = Layer(self._paint)
        self.addItem(self._layer)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_chart(self, chart: Chart, selected: Any = None) -> None:
        self._chart, self._selected = chart, selected
        self.setAccessibleName(" - ".join(filter(None, (chart.title, formats.shown(selected)))))
        self.redraw()

    def redraw(self) -> None:
        if (chart := self._chart) is None or chart.sites is None:
            return
        sites, frame, amount = chart.sites, chart.frame, chart.series[0]
        # One scale for every view, so that a bad period looks thin.
        largest = frame[amount].max()
        if chart.selector is not None:
            sites, frame = (each[each[chart.selector] == self._selected] for each in (sites, frame))
        metrics = self.fontMetrics()
        area = QRectF(self.rect()).adjusted(14, metrics.height() * 2.2, -14, -8)
        self.layout_of_sites = layout = lay_out(sites, area, metrics.horizontalAdvance)
        self._sites, self._flow_count = sites.set_index("Site"), len(frame)
        rows = frame.nlargest(MOST_LANES, amount)[["From", "To", amount]].to_numpy()
        self._flows = [
            _Flow(one, other, size, layout.lane(one, other), _width(size / largest))
            for one, other, size in rows
        ]
        self._layer.cover(QRectF(self.rect()))

    def reading(self, at: QPointF) -> str:
        """What the tooltip says at that spot."""
        if (name := self._site_at(at)) is not None and self._chart is not None:
            site, frame = self._sites.loc[name], self._chart.frame
            if self._chart.selector is not None:
                frame = frame[frame[self._chart.selector] == self._selected]
            lines = [f"{name} ({site['Kind']})", site["Note"] or site["Mark"].value]
            for word, end in (("Receives", "To"), ("Ships", "From")):
                if total := frame.loc[frame[end] == name, self._chart.series[0]].sum():
                    lines.append(f"{word}: {formats.shown(total)}")
            return "\n".join(filter(None, lines))
        stroker = QPainterPathStroker()
        for flow in reversed(self._flows):
            stroker.setWidth(flow.width + 4)
            near = flow.path.controlPointRect().adjusted(-10, -10, 10, 10).contains(at)
            if near and stroker.createStroke(flow.path).contains(at):
                return f"{flow.origin} → {flow.destination}: {formats.shown(flow.quantity)}"
        return ""

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        self._hover(self._site_at(at))
        spot = self.mapToGlobal(at.toPoint() + QPoint(8, 8))
        QToolTip.showText(spot, formats.tooltip(self.reading(at)), self)

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._turned += event.angleDelta().y()
        if abs(self._turned) >= WHEEL_NOTCH:
            self.stepped.emit(-1 if self._turned > 0 else 1)
            self._turned = 0

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Up):
            self.stepped.emit(-1)
        elif event.key() in (Qt.Key.Key_Right, Qt.Key.Key_Down):
            self.stepped.emit(1)
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph calls this itself while it is being made.
            self.redraw()

    def _site_at(self, at: QPointF) -> str | None:
        boxes = self.layout_of_sites.boxes
        return next((name for name, box in boxes.items() if box.contains(at)), None)

    def _hover(self, name: str | None) -> None:
        if name != self._hovered:
            self._hovered = name
            self._layer.update()

    def _paint(self, painter: QPainter) -> None:
        if self._sites is None or self._sites.empty:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(inks.font())
        palette, kind_of = theme.colours.series, self._sites["Kind"].to_dict()
        shades = {
            kind: palette[place % len(palette)]
            for place, kind in enumerate(dict.fromkeys(kind_of.values()))
        }
        for flow in self._flows:
            is_own = self._hovered in (flow.origin, flow.destination)
            opacity = 0.45 if self._hovered is None else 0.8 if is_own else 0.1
            painter.strokePath(
                flow.path, inks.pen(shades[kind_of[flow.origin]], flow.width, opacity)
            )
        for name, mark in self._sites["Mark"].items():
            self._paint_site(painter, str(name), shades[kind_of[name]], mark)
        self._paint_legend(painter, shades)

    def _paint_site(self, painter: QPainter, name: str, shade: str, mark: Mark) -> None:
        box, colours = self.layout_of_sites.boxes[name], theme.colours
        ink = colours.faint if mark is Mark.CLOSED else colours.text
        if self.layout_of_sites.is_map:
            _paint_box(painter, box, shade, mark, fill=shade)
            below = box.center() + QPointF(0, box.height() + 3)
            inks.write(painter, below, name, ink, fill=inks.ink(colours.surface, 0.7))
            return
        _paint_box(painter, box, shade, mark)
        metrics = painter.fontMetrics()
        if box.height() >= metrics.height() * 0.7:
            sign = _SIGNS.get(mark, "")
            text = f"{sign} {name}".strip()
            text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, int(box.width()) - 6)
            inks.write(painter, box.center(), text, ink)

    def _paint_legend(self, painter: QPainter, shades: dict[str, str]) -> None:
        colours, y = theme.colours, self.fontMetrics().height()
        title = formats.shown(self._selected)
        if self._flow_count > MOST_LANES:
            title += f"  ·  the {MOST_LANES} largest of {formats.shown(self._flow_count)} flows"
        x = inks.write(painter, QPointF(9, y), title, colours.muted, 0).right() + 20
        keys = [(kind.capitalize(), shade, Mark.NONE) for kind, shade in shades.items()]
        marks = set(self._sites["Mark"]) - {Mark.NONE}
        keys += [(mark.value, colours.surface, mark) for mark in Mark if mark in marks]
        for word, shade, mark in keys:
            box = QRectF(x, y - 7, 14, 14)
            _paint_box(painter, box, shade, mark, shade if mark is Mark.NONE else None)
            x = inks.write(painter, QPointF(x + 16, y), word, colours.text, 0).right() + 12


_SIGNS = {Mark.DOWN: "×", Mark.REDUCED: "↓", Mark.EXPANDED: "+", Mark.SHORT: "!"}
"""Beside the colour, for those who cannot tell colours apart."""


def _width(share: float) -> float:
    return max(THINNEST, THICKEST * share)


def _paint_box(
    painter: QPainter, box: QRectF, shade: str, mark: Mark, fill: str | None = None
) -> None:
    colours, solid = theme.colours, Qt.PenStyle.SolidLine
    outline, inside, dash = {
        Mark.NONE: (shade, fill or colours.surface, solid),
        Mark.CLOSED: (colours.faint, colours.surface, Qt.PenStyle.DotLine),
        Mark.DOWN: (colours.error, colours.error_tint, solid),
        Mark.REDUCED: (colours.error, colours.alert_tint, Qt.PenStyle.DashLine),
        Mark.EXPANDED: (colours.accent, colours.tint, solid),
        Mark.SHORT: (colours.warning, colours.alert_tint, solid),
    }[mark]
    painter.setPen(inks.pen(outline, 1.4 if mark in (Mark.NONE, Mark.CLOSED) else 2, dash=dash))
    painter.setBrush(QColor(inside))
    painter.drawRoundedRect(box, 4, 4)
