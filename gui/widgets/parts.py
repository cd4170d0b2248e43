"""Labels, buttons and layouts in the window's style. A label never reads its text as HTML."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from gui import formats
from gui.theme import theme

Item = QWidget | QLayout | int | None
"""In a layout, a number is that much space and None takes up what is left."""
Margins = int | tuple[int, int, int, int]
GAP = 10


class Line(QLabel):
    """One line that ends in dots where it does not fit, so no text can widen the window."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text)
        self._brief = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)

    def setText(self, text: str, brief: str = "") -> None:
        """`brief` is shown in its place where there is no room for `text`."""
        self._brief = brief
        super().setText(" ".join(text.splitlines()))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        box = self.contentsRect()
        text = self.text()
        if self.sizeHint().width() > self.width():
            text = self.fontMetrics().elidedText(
                self._brief or text, Qt.TextElideMode.ElideRight, box.width()
            )
        self.setToolTip("" if text == self.text() else formats.tooltip(self.text()))
        with QPainter(self) as painter:
            painter.drawText(box, int(self.alignment()), text)


class Splitter(QSplitter):
    """Each pane comes with its share. The window remembers a moved splitter by its name."""

    def __init__(self, name: str, upright: bool, *panes: tuple[QWidget, int]) -> None:
        super().__init__(Qt.Orientation.Vertical if upright else Qt.Orientation.Horizontal)
        self.setObjectName(name)
        self.setHandleWidth(GAP)
        self.setChildrenCollapsible(False)
        for pane, _ in panes:
            self.addWidget(pane)
        self.setSizes([share * 100 for _, share in panes])
        self.is_moved = False
        self.splitterMoved.connect(self._moved)

    def _moved(self) -> None:
        self.is_moved = True


def label(text: str = "", role: str = "", wraps: bool = False) -> QLabel:
    made = QLabel(text, wordWrap=wraps, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def button(
    text: str, clicked: Callable[[], object] | None = None, role: str = "", icon: str = ""
) -> QPushButton:
    made = QPushButton(formats.caption(text), autoDefault=False)
    made.setProperty("role", role)
    # A click leaves the focus where it was, so only the keyboard shows a focus ring.
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if icon:
        ink = {"primary": "on_primary", "link": "accent", "alert": "warning"}.get(role, "muted")
        made.setIcon(theme.icon(icon, ink))
        made.setText(f" {made.text()}".rstrip())
    if clicked is not None:
        made.clicked.connect(lambda: clicked())
    return made


def button_for(action: QAction, text: str, role: str = "", icon: str = "") -> QPushButton:
    """It is enabled when the menu's entry is, and its tooltip teaches the shortcut."""
    made = button(text, action.trigger, role, icon)
    made.setEnabled(action.isEnabled())
    action.enabledChanged.connect(made.setEnabled)
    keys = action.shortcut().toString(action.shortcut().SequenceFormat.NativeText)
    made.setToolTip(formats.tooltip(action.statusTip() + (f" ({keys})" if keys else "")))
    return made


def stack(*widgets: QWidget) -> QStackedWidget:
    made = QStackedWidget()
    for widget in widgets:
        made.addWidget(widget)
    return made


def row(*items: Item, margins: Margins = 0, spacing: int = 8) -> QBoxLayout:
    return _filled(QHBoxLayout(), items, margins, spacing)


def column(*items: Item, margins: Margins = 0, spacing: int = 8) -> QBoxLayout:
    return _filled(QVBoxLayout(), items, margins, spacing)


def card(layout: QLayout, role: str = "card") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def centred(content: QLayout, width: int) -> QBoxLayout:
    """No wider than is comfortable to read."""
    middle = card(content, role="")
    middle.setMaximumWidth(width)
    across = row(None, None)
    across.insertWidget(1, middle, 100)
    return across


def scrolled(layout: QLayout) -> QScrollArea:
    sheet = QWidget()
    sheet.setObjectName("sheet")
    sheet.setLayout(layout)
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(sheet)
    return area


def set_role(widget: QWidget, role: str) -> None:
    widget.setProperty("role", role)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def empty(layout: QLayout) -> None:
    while layout.count():
        if (item := layout.takeAt(0)) and (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def _filled(
    layout: QBoxLayout, items: tuple[Item, ...], margins: Margins, spacing: int
) -> QBoxLayout:
    layout.setContentsMargins(*((margins,) * 4 if isinstance(margins, int) else margins))
    layout.setSpacing(spacing)
    for item in items:
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, int):
            layout.addSpacing(item)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item, int(isinstance(item, QSplitter | QStackedWidget)))
    return layout
