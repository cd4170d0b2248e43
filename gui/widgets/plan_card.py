"""One plan in a list: what it is good at, and what that costs. A click selects it."""

from __future__ import annotations

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QEnterEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from gui import formats
from gui.state.offers import Offer
from gui.widgets import parts

MOST_LETTERS = 220


class PlanCard(QFrame):
    chosen = Signal(object)
    eased = Signal(object)
    """Both with its `Offer`."""
    opened = Signal()
    pointed_at = Signal(object)
    """Its plan, and None when the mouse leaves."""

    def __init__(self) -> None:
        super().__init__()
        self.offer: Offer | None = None
        self.setProperty("role", "offer")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.headline, self.number = parts.Line(role="heading"), parts.label(role="muted")
        self.detail = parts.label(role="muted", wraps=True)
        # A long word in a note must not widen the list.
        self.detail.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.detail.setWordWrap(True)
        self.ease = parts.button("Ease it", lambda: self.eased.emit(self.offer))
        top = parts.row(self.headline, self.number, spacing=4)
        top.setStretch(0, 1)
        layout = parts.column(top, self.detail, self.ease, margins=(9, 5, 8, 6), spacing=2)
        layout.setAlignment(self.ease, Qt.AlignmentFlag.AlignLeft)
        self.setLayout(layout)

    def show_offer(self, offer: Offer, is_selected: bool) -> None:
        self.offer, title = offer, offer.plan.title
        self.headline.setText(offer.headline or title)
        self.number.setText(title if offer.headline else "")
        is_long = len(offer.detail) > MOST_LETTERS
        self.detail.setText(offer.detail[:MOST_LETTERS] + "…" * is_long)
        self.setToolTip(formats.tooltip(offer.detail) if is_long else "")
        self.ease.setVisible(bool(offer.eased))
        self.setAccessibleName(f"{title}. {offer.headline}. {offer.detail}")
        if self.property("role") != (role := "chosen offer" if is_selected else "offer"):
            parts.set_role(self, role)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(self.offer)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.opened.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.chosen.emit(self.offer)
        else:
            super().keyPressEvent(event)

    def enterEvent(self, event: QEnterEvent) -> None:
        self.pointed_at.emit(self.offer and self.offer.plan)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed_at.emit(None)
