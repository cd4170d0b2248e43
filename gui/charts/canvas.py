"""The charts' base classes: following the theme, cached layers, tooltips, copying and saving."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import (
    QBuffer,
    QEvent,
    QIODevice,
    QObject,
    QPoint,
    QPointF,
    QRectF,
    QSaveFile,
    Qt,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QImage,
    QPaintDevice,
    QPainter,
    QPixmapCache,
    QResizeEvent,
)
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QFrame, QGraphicsItem, QMenu, QToolTip

from gui import formats
from gui.dialogs import files, messages
from gui.theme import theme
from gui.widgets import ui
from solvers.core.report import Chart

PICTURE_SCALE = 2
CACHE_KILOBYTES = 400_000
"""The size of Qt's pixmap cache: room for every layer on a 4K screen, which 10 MB is not."""


class _TooltipFilter(QObject):
    """Keeps our tooltip up: a scene with none of its own hides it as soon as the mouse rests."""

    def eventFilter(self, scene: QObject, event: QEvent) -> bool:
        """Swallow the scene's tooltip events, and let all others through."""
        return event.type() == QEvent.Type.GraphicsSceneHelp


class Layer(pg.GraphicsObject):
    """An item painted by a function. Cached as a bitmap, it is not repainted under a brush."""

    def __init__(self, draw: Callable[[QPainter], None], cached: bool = True) -> None:
        super().__init__()
        self._draw = draw
        self._area = QRectF()
        self.set_cached(cached)

    def set_cached(self, cached: bool) -> None:
        """Turn the layer's bitmap cache on or off, and set the size of Qt's global pixmap cache."""
        QPixmapCache.setCacheLimit(CACHE_KILOBYTES)
        modes = QGraphicsItem.CacheMode
        if (mode := modes.DeviceCoordinateCache if cached else modes.NoCache) != self.cacheMode():
            self.setCacheMode(mode)

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(self, painter: QPainter, *_: object) -> None:
        """Paint by calling the layer's `draw` function."""
        self._draw(painter)

    def resize_and_repaint(self, area: QRectF) -> None:
        self.prepareGeometryChange()
        self._area = area
        self.update()


class Canvas(pg.GraphicsView):
    def __init__(self, title: str) -> None:
        """Make an empty chart that follows the theme, with Copy and Save in its context menu."""
        super().__init__(background=theme.colours.surface)
        self.setAccessibleName(title)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.scene().installEventFilter(_TooltipFilter(self))
        self.setMinimumSize(200, 120)
        self._layers: list[Layer] = []
        ui.add_context_action(
            self, "Copy chart", self.copy_to_clipboard, "content-copy", copies=True
        )
        ui.add_context_action(self, "Save chart as…", self.ask_to_save, "image-outline")
        theme.changed.connect(self._apply_theme)

    def add_layer(self, draw: Callable[[QPainter], None], cached: bool = True) -> Layer:
        """Add a layer that covers the whole widget, above those added before."""
        self._layers.append(layer := Layer(draw, cached))
        self.addItem(layer)
        return layer

    def redraw(self) -> None:
        """Draw everything again, at the widget's size and in the theme's colours."""
        for layer in self._layers:
            layer.resize_and_repaint(QRectF(self.rect()))

    def redraw_after_resize(self) -> None:
        """Redraw everything for a new size. A subclass may override this to do less."""
        self.redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Resize the view, and then call `redraw_after_resize`."""
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph calls this itself while it is being made.
            self.redraw_after_resize()

    def show_tooltip(self, at: QPointF, html: str) -> None:
        """Show a tooltip just beside that point of the widget. Empty `html` hides it."""
        QToolTip.showText(self.mapToGlobal(at.toPoint() + QPoint(8, 8)), html, self)

    def fill_menu(self, menu: QMenu, at: QPoint) -> None:
        """Add what this chart offers at that spot, above Copy and Save."""

    def copy_to_clipboard(self) -> None:
        """Put a picture of the chart on the clipboard."""
        QApplication.clipboard().setImage(self.picture())

    def picture(self) -> QImage:
        """Render the chart as an image, at `PICTURE_SCALE` times its size."""
        image = QImage(self.size() * PICTURE_SCALE, QImage.Format.Format_RGB32)
        self._paint_on(image)
        return image

    def save(self, path: Path) -> None:
        """Write the chart as SVG or else PNG, by the path's suffix, or say why that failed."""
        content = QBuffer()
        content.open(QIODevice.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            svg = QSvgGenerator()
            svg.setOutputDevice(content)
            svg.setSize(self.size())
            svg.setViewBox(self.rect())
            svg.setResolution(self.logicalDpiX())
            self._paint_on(svg)
        else:
            self.picture().save(content, "PNG")  # type: ignore[call-overload]
        file = QSaveFile(str(path))
        is_open = file.open(QIODevice.OpenModeFlag.WriteOnly)
        if not (is_open and file.write(content.data()) >= 0 and file.commit()):
            messages.inform(self, "The chart was not saved.", f"{path}: {file.errorString()}")

    def close(self) -> bool:
        """Close as a plain frame, skipping pyqtgraph's teardown."""
        # pyqtgraph's own takes the viewport away, which crashes this version of Qt.
        return QFrame.close(self)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Pop up a menu of the chart's own entries for that spot, and then Copy and Save."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu, event.pos())
        menu.addSeparator()
        menu.addActions(self.actions())
        menu.popup(event.globalPos())

    def _paint_on(self, device: QPaintDevice) -> None:
        """Render the whole chart to fill `device`, with the layers' caches off meanwhile."""
        # A cached layer would come out as a coarse bitmap.
        modes = {item: item.cacheMode() for item in self.scene().items()}
        for item in modes:
            item.setCacheMode(QGraphicsItem.CacheMode.NoCache)
        with QPainter(device) as painter:
            target = QRectF(0, 0, device.width(), device.height())
            painter.fillRect(target, theme.colours.surface)
            self.scene().render(painter, target, QRectF(self.rect()))
        for item, mode in modes.items():
            item.setCacheMode(mode)

    def ask_to_save(self) -> None:
        """Ask for a PNG or SVG path, and save the chart there."""
        if path := files.ask_chart_path(self, self.accessibleName()):
            self.save(path)

    def _apply_theme(self) -> None:
        """Take the theme's background colour, and redraw."""
        self.setBackground(theme.colours.surface)
        self.redraw()


class ReportCanvas(Canvas):
    """Draws a report's `Chart`, for one value of its selector."""

    chart: Chart | None = None
    selected: Any = None

    def show_chart(self, chart: Chart, selected: Any = None) -> None:
        """Draw the chart for that value of its selector, and name the widget after both."""
        self.chart, self.selected = chart, selected
        self.setAccessibleName(
            " - ".join(filter(None, (chart.heading, formats.cell_text(selected))))
        )
        self.redraw()

    def selected_rows(self, frame: Any) -> Any:
        """Return the rows of a DataFrame for the selector's value, or all if there is none."""
        return frame if self.chart is None else self.chart.rows_of(frame, self.selected)
