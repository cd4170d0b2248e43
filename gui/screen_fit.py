"""Keeps the window and its dialogs, with their title bars, inside the desktop."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QMargins, QRect, QSize
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QLayout, QScrollArea, QWidget

from gui.widgets import ui

FRAME = QMargins(8, 36, 8, 8)
"""Room for the title bar and the borders, whose size is not known until a window is shown."""


def desktop(widget: QWidget) -> QRect:
    """The widget's screen without the taskbar, in the pixels that scaling leaves."""
    return widget.screen().availableGeometry()


def room_for(widget: QWidget) -> QRect:
    """Where the inside of a window may lie: on its desktop, or on a parent that spans several."""
    free, parent = desktop(widget), widget.parentWidget()
    if parent is not None and parent.window().width() > free.width():
        free = free.united(parent.window().frameGeometry())
    return free.marginsRemoved(FRAME)


def set_first_size(window: QWidget, wanted: QSize) -> bool:
    """Centre the window at that size, or what fits. Returns whether it then fills the desktop."""
    room = room_for(window)
    place = QRect(room.topLeft(), wanted.boundedTo(room.size()))
    place.moveCenter(room.center())
    window.setGeometry(place)
    return place.size() == room.size()


def cap_minimum_size(window: QWidget) -> None:
    """Let the contents be squeezed where their least size would push the window off the desktop."""
    window.setMinimumSize(window.minimumSizeHint().boundedTo(room_for(window).size()))


class FittedDialog(QDialog):
    """A dialog that is never larger than the desktop. What does not fit then scrolls.

    The last item of its layout, which holds the buttons, always stays in view.
    """

    _scrolled: QScrollArea | None = None

    def showEvent(self, event: QShowEvent) -> None:
        self._fit()
        super().showEvent(event)
        if not event.spontaneous():
            self._move_inside()

    def event(self, event: QEvent) -> bool:
        """Fit again after the contents have changed, which may have made the dialog grow."""
        is_handled = super().event(event)
        if event.type() == QEvent.Type.LayoutRequest and self.isVisible():
            self._fit()
        return is_handled

    def _fit(self) -> None:
        room, layout = room_for(self), self.layout()
        if layout is None or self.isMaximized():
            return
        size = self.size().boundedTo(room.size())
        least = layout.totalMinimumSize().expandedTo(self.minimumSize())
        least.setHeight(max(least.height(), layout.minimumHeightForWidth(size.width())))
        if least.boundedTo(room.size()) != least:
            self.setMinimumSize(self.minimumSize().boundedTo(room.size()))
            if self._scrolled is None:
                self._scroll(layout)
                size.setWidth(min(size.width() + 2 * ui.GAP, room.width()))  # For the scroll bar.
        if size != self.size():
            self.resize(size)
            if self.isVisible():
                self._move_inside()

    def _move_inside(self) -> None:
        """Qt places a dialog by its parent, which may leave the buttons behind the taskbar."""
        room, place = room_for(self), self.geometry()
        place.moveLeft(max(room.left(), min(place.left(), room.right() + 1 - place.width())))
        place.moveTop(max(room.top(), min(place.top(), room.bottom() + 1 - place.height())))
        self.setGeometry(place)

    def _scroll(self, layout: QLayout) -> None:
        """Move all but the last item of the layout into a scroll area."""
        focused, margins = self.focusWidget(), layout.contentsMargins()
        last = layout.takeAt(layout.count() - 1)
        assert last is not None
        buttons = last.widget() or last.layout()
        if isinstance(buttons, QLayout):
            buttons.setParent(None)
        self._scrolled = ui.scrolled(layout)
        foot = ui.column(buttons, margins=(margins.left(), 0, margins.right(), margins.bottom()))
        self.setLayout(outer := ui.column())
        # In this order, Tab still reaches the buttons last.
        for part, stretch in ((self._scrolled, 1), (ui.card(foot, role=""), 0)):
            outer.addWidget(part, stretch)
            part.show()
        if focused is not None:
            focused.setFocus()
