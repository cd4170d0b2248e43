"""Labels, buttons and layouts in the window's style. A label never reads its text as HTML."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from gui import formats
from gui.theme import theme

Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | int | None
"""In a layout, a pair is an item with its stretch, a number is space, and None fills the rest."""
Margins = int | tuple[int, int, int, int]
GAP = 10


class ElidedLabel(QLabel):
    """One line that ends in dots where it does not fit, so no text can widen the window."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(text)
        self._brief = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("role", role)

    def setText(self, text: str, brief: str = "") -> None:
        """Set the text, on one line. `brief` is shown instead where there is no room for it."""
        self._brief = brief
        super().setText(" ".join(text.splitlines()))

    def minimumSizeHint(self) -> QSize:
        """Return a width of zero, so that a layout can shrink the label as far as it needs."""
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw the text, or where it is too wide its brief or elided form with a full tooltip."""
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
    """A splitter of panes with their shares. Its name is the key of its stored position."""

    def __init__(self, name: str, vertical: bool, *panes: tuple[QWidget, int]) -> None:
        super().__init__(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
        self.setObjectName(name)
        self.setHandleWidth(GAP)
        self.setChildrenCollapsible(False)
        for pane, _ in panes:
            self.addWidget(pane)
        self.setSizes([share * 100 for _, share in panes])
        self.is_moved = False
        self.splitterMoved.connect(self._mark_moved)

    def _mark_moved(self) -> None:
        self.is_moved = True


def label(text: str = "", role: str = "", wraps: bool = False) -> QLabel:
    """Make a plain-text label. `role` selects its style in the style sheet."""
    made = QLabel(text, wordWrap=wraps, textFormat=Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


def button(
    text: str, clicked: Callable[[], object] | None = None, role: str = "", icon: str = ""
) -> QPushButton:
    """Make a push button. `role` selects its style in the style sheet."""
    made = QPushButton(formats.button_text(text), autoDefault=False)
    made.setProperty("role", role)
    # A click leaves the focus where it was, so only the keyboard shows a focus ring.
    made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if icon:
        colour_roles = {"primary": "on_primary", "link": "accent", "alert": "warning"}
        made.setIcon(theme.icon(icon, colour_roles.get(role, "muted")))
        made.setText(f" {made.text()}".rstrip())
    if clicked is not None:
        made.clicked.connect(lambda: clicked())
    return made


def button_for(action: QAction, text: str, role: str = "", icon: str = "") -> QPushButton:
    """Make a button that triggers the action, is enabled with it, and shows its shortcut."""
    made = button(text, action.trigger, role, icon)
    made.setEnabled(action.isEnabled())
    action.enabledChanged.connect(made.setEnabled)
    keys = action.shortcut().toString(action.shortcut().SequenceFormat.NativeText)
    made.setToolTip(formats.tooltip(action.statusTip() + (f" ({keys})" if keys else "")))
    return made


def add_context_action(
    widget: QWidget, text: str, slot: Callable[[], object], icon: str = "", copies: bool = False
) -> None:
    """Add an action to a widget. With `copies`, Ctrl+C triggers it while that has the focus."""
    action = QAction(theme.icon(icon) if icon else QIcon(), text, widget)
    if copies:
        action.setShortcut(QKeySequence.StandardKey.Copy)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    action.triggered.connect(slot)
    widget.addAction(action)


def stack(*widgets: QWidget) -> QStackedWidget:
    """Make a stacked widget, which shows one of these widgets at a time."""
    made = QStackedWidget()
    for widget in widgets:
        made.addWidget(widget)
    return made


def row(*items: Item, margins: Margins = 0, spacing: int = 8) -> QBoxLayout:
    """Lay out widgets and layouts from left to right.

    None is a stretch, a number a gap in pixels, and a pair an item with its stretch factor.
    """
    return _fill_layout(QHBoxLayout(), items, margins, spacing)


def column(*items: Item, margins: Margins = 0, spacing: int = 8) -> QBoxLayout:
    """Lay out widgets and layouts from top to bottom, with `items` as in `row`."""
    return _fill_layout(QVBoxLayout(), items, margins, spacing)


def card(layout: QLayout, role: str = "card") -> QFrame:
    """Wrap a layout in a frame, drawn as a card unless `role` says otherwise."""
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def centred(content: QLayout, width: int) -> QBoxLayout:
    """Centre a layout across, at most `width` pixels wide."""
    middle = card(content, role="")
    middle.setMaximumWidth(width)
    return row(None, (middle, 100), None)


def scrolled(layout: QLayout) -> QScrollArea:
    """Wrap a layout in a scroll area."""
    sheet = QWidget()
    sheet.setObjectName("sheet")
    sheet.setLayout(layout)
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(sheet)
    return area


def set_role(widget: QWidget, role: str) -> None:
    """Change the role by which the style sheet styles a widget, and restyle it if it differs."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def clear_layout(layout: QLayout) -> None:
    """Take every item out of a layout, and hide and delete those that are widgets."""
    while layout.count():
        if (item := layout.takeAt(0)) and (widget := item.widget()) is not None:
            widget.hide()
            widget.deleteLater()


def _fill_layout(
    layout: QBoxLayout, items: tuple[Item, ...], margins: Margins, spacing: int
) -> QBoxLayout:
    """Set a layout's margins and spacing, add `items` as `row` describes them, and return it."""
    layout.setContentsMargins(*((margins,) * 4 if isinstance(margins, int) else margins))
    layout.setSpacing(spacing)
    for entry in items:
        fills = isinstance(entry, QSplitter | QStackedWidget)
        item, stretch = entry if isinstance(entry, tuple) else (entry, int(fills))
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, int):
            layout.addSpacing(item)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout


class PaneHeader(QWidget):
    """The top of a pane: its title, a line of help, and its tools."""

    def __init__(self, *tools: QWidget) -> None:
        super().__init__()
        self.title, self.help = ElidedLabel(role="title"), ElidedLabel(role="muted")
        top = row((self.title, 1), *tools, spacing=10)
        self.setLayout(column(top, self.help, margins=(14, 6, 12, 4), spacing=1))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def set_text(self, title: str, help: str) -> None:
        self.title.setText(title)
        self.help.setText(help)
