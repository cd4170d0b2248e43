"""What every chart can do: follow the theme, be copied, and be saved."""

from __future__ import annotations

from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QIODevice, QObject, QPoint, QRectF, QSaveFile, Qt
from PySide6.QtGui import QAction, QContextMenuEvent, QImage, QKeySequence, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QFrame, QGraphicsItem, QMenu

from gui.dialogs import files, messages
from gui.theme import theme

PICTURE_SCALE = 2


class _KeepTooltip(QObject):
    """A scene with no tooltip of its own takes ours down as soon as the mouse rests."""

    def eventFilter(self, scene: QObject, event: QEvent) -> bool:
        return event.type() == QEvent.Type.GraphicsSceneHelp


class Canvas(pg.GraphicsView):
    def __init__(self, title: str) -> None:
        super().__init__(background=theme.colours.surface)
        self.setAccessibleName(title)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.scene().installEventFilter(_KeepTooltip(self))
        self.setMinimumSize(200, 120)
        copy = QAction(theme.icon("content-copy"), "Copy chart", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        save = QAction(theme.icon("image-outline"), "Save chart as…", self)
        save.triggered.connect(self._ask_to_save)
        self.addActions([copy, save])
        theme.changed.connect(self._restyle)

    def redraw(self) -> None:
        """Draw everything again, in the theme's colours."""

    def fill_menu(self, menu: QMenu, at: QPoint) -> None:
        """Add what this chart offers at that spot, above Copy and Save."""

    def copy(self) -> None:
        QApplication.clipboard().setImage(self.picture())

    def picture(self) -> QImage:
        image = QImage(self.size() * PICTURE_SCALE, QImage.Format.Format_RGB32)
        self._paint_on(image)
        return image

    def save(self, path: Path) -> None:
        content = QBuffer()
        content.open(QIODevice.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            drawing = QSvgGenerator()
            drawing.setOutputDevice(content)
            drawing.setSize(self.size())
            drawing.setViewBox(self.rect())
            drawing.setResolution(self.logicalDpiX())
            self._paint_on(drawing)
        else:
            self.picture().save(content, "PNG")  # type: ignore[call-overload]
        file = QSaveFile(str(path))
        if not (
            file.open(QIODevice.OpenModeFlag.WriteOnly)
            and file.write(content.data()) >= 0
            and file.commit()
        ):
            messages.tell(self, "The chart was not saved.", f"{path}: {file.errorString()}")

    def close(self) -> bool:
        # pyqtgraph's own takes the viewport away, which crashes this version of Qt.
        return QFrame.close(self)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu, event.pos())
        menu.addSeparator()
        menu.addActions(self.actions())
        menu.popup(event.globalPos())

    def _paint_on(self, device: QPaintDevice) -> None:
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

    def _ask_to_save(self) -> None:
        if path := files.chart_to_save(self, self.accessibleName()):
            self.save(path)

    def _restyle(self) -> None:
        self.setBackground(theme.colours.surface)
        self.redraw()
