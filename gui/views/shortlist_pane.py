"""Beside the axes: the shortlist or the nearest plans, the priorities, and the pinned plans."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QEnterEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QTabBar

from gui import formats
from gui.menus import Menus
from gui.session import Page, Session
from gui.state import offers
from gui.state.offers import Offer
from gui.views.priorities_form import PrioritiesForm
from gui.widgets import parts

THROTTLE_MS = 250
"""Cards that were rewritten at every move of a brush could not be read, and would slow it."""
SHORTLIST, PRIORITIES, PINNED = range(3)
MAX_DETAIL_LENGTH = 220


class OfferList(QScrollArea):
    pointed_at = Signal(object)
    """Fires with a card's plan when the mouse enters the card, and with None when it leaves."""

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self._cards: list[PlanCard] = []
        self.about = parts.label(role="muted", wraps=True)
        self.about.setContentsMargins(3, 2, 3, 2)
        self._list = parts.column(spacing=5)
        body = parts.card(parts.column(self.about, self._list, None, margins=(6, 0, 6, 0)), "")
        body.setObjectName("sheet")
        self.setWidget(body)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def cards(self) -> list[PlanCard]:
        return [card for card in self._cards if not card.isHidden()]

    def show_offers(self, about: str, suggestions: Sequence[Offer]) -> None:
        """Show a card for each suggestion. Cards are reused, so the focus and the scroll stay."""
        choice = self._session.choice
        self.about.setText(about)
        while len(self._cards) < len(suggestions):
            card = PlanCard()
            card.chosen.connect(self._select_suggestion)
            card.eased.connect(lambda offer: choice.set_limits(*offer.eased))
            card.opened.connect(lambda: self._session.go(Page.PLAN))
            card.pointed_at.connect(self.pointed_at)
            self._cards.append(card)
            self._list.addWidget(card)
        for place, card in enumerate(self._cards):
            card.setVisible(place < len(suggestions))
        for card, offer in zip(self._cards, suggestions, strict=False):
            card.show_offer(offer, offer.plan.title == (choice.selected and choice.selected.title))

    def _select_suggestion(self, offer: Offer) -> None:
        """Select a card's plan. The Recommended card makes the selection follow the advice."""
        choice = self._session.choice
        if offer.headline == offers.RECOMMENDED and offer.plan is choice.recommended:
            choice.follow_recommendation()
        else:
            choice.select(offer.plan)


class ShortlistPane(QFrame):
    pointed_at = Signal(object)
    """Fires with a card's plan when the mouse enters the card, and with None when it leaves."""

    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__()
        self._choice = choice = session.choice
        self.setProperty("role", "card")
        self.shortlist, self.pinned = OfferList(session), OfferList(session)
        self.priorities = PrioritiesForm(choice)
        pages = parts.stack(self.shortlist, self.priorities, self.pinned)
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for name in ("Shortlist", "Priorities", "Pinned"):
            self.tabs.addTab(name)
        self.tabs.currentChanged.connect(pages.setCurrentIndex)
        self.pin = parts.button_for(menus.pin, "Pin", icon="pin-outline")
        self.describe = parts.button_for(menus.describe, "Name and note…")
        buttons = parts.row(self.pin, self.describe, margins=(6, 0, 6, 4), spacing=6)
        top = parts.row(self.tabs, None, margins=(6, 7, 0, 0))
        self.setLayout(parts.column(top, pages, buttons, margins=3, spacing=6))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n") * 33)
        self._throttle = QTimer(self, interval=THROTTLE_MS, singleShot=True)
        self._throttle.timeout.connect(self._refill_lists)
        for each in (self.shortlist, self.pinned):
            each.pointed_at.connect(self.pointed_at)
        for signal in (
            choice.plans_changed,
            choice.limits_changed,
            choice.selection_changed,
            choice.pins_changed,
            choice.priorities_changed,
        ):
            signal.connect(self._schedule_refill)

    def _schedule_refill(self) -> None:
        """Refill the lists once for a burst of signals: every `THROTTLE_MS` during a brush."""
        if not self._throttle.isActive():
            self._throttle.start(THROTTLE_MS if self._choice.is_brushing else 0)

    def _refill_lists(self) -> None:
        choice = self._choice
        if nearest := offers.nearest(choice):
            if not choice.is_brushing and self.tabs.tabText(SHORTLIST) != "Nearest":
                self.tabs.setCurrentIndex(SHORTLIST)
            about = "No plan is inside your limits. These come nearest, or try Find more here."
            self.shortlist.show_offers(about, nearest)
        else:
            suggestions = offers.shortlisted(choice)
            self.shortlist.show_offers(_shortlist_caption(len(suggestions)), suggestions)
        self.tabs.setTabText(SHORTLIST, "Nearest" if nearest else "Shortlist")
        pins = offers.pinned(choice)
        about = "They stay on the axes, whatever the search finds."
        self.pinned.show_offers(about if pins else "Select a plan and press Pin to keep it.", pins)
        self.tabs.setTabText(PINNED, f"Pinned ({len(pins)})" if pins else "Pinned")
        self.tabs.setTabText(PRIORITIES, "Priorities" + " •" * bool(choice.priorities))
        self.pin.setText(" Unpin" if choice.pin_of(choice.selected) else " Pin")


def _shortlist_caption(count: int) -> str:
    if count > 1:
        return "Each against the recommended plan."
    return "No other plan here really differs." if count else "It fills as plans are found."


class PlanCard(QFrame):
    """One suggested plan: what it is good at, and what that costs."""

    chosen = Signal(object)
    """Fires with its `Offer` at a left press, Space or Enter, also if it is selected already."""
    eased = Signal(object)
    """Fires with its `Offer` when Ease it is pressed."""
    opened = Signal()
    """Fires at a double click, whose first press has fired `chosen`."""
    pointed_at = Signal(object)
    """Fires with its plan when the mouse enters, and with None when it leaves."""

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
        self.ease = parts.button("Ease it", lambda: self.eased.emit(self.offer))
        top = parts.row((self.headline, 1), self.number, spacing=4)
        layout = parts.column(top, self.detail, self.ease, margins=(9, 5, 8, 6), spacing=2)
        layout.setAlignment(self.ease, Qt.AlignmentFlag.AlignLeft)
        self.setLayout(layout)

    def show_offer(self, offer: Offer, is_selected: bool) -> None:
        self.offer, title = offer, offer.plan.title
        self.headline.setText(offer.headline or title)
        self.number.setText(title if offer.headline else "")
        is_long = len(offer.detail) > MAX_DETAIL_LENGTH
        self.detail.setText(offer.detail[:MAX_DETAIL_LENGTH] + "…" * is_long)
        self.setToolTip(formats.tooltip(offer.detail) if is_long else "")
        self.ease.setVisible(bool(offer.eased))
        self.setAccessibleName(f"{title}. {offer.headline}. {offer.detail}")
        parts.set_role(self, "chosen offer" if is_selected else "offer")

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
