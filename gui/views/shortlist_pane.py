"""Beside the axes: the shortlist or the nearest plans, the priorities, and the pinned plans."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QTabBar

from gui.menus import Menus
from gui.session import Page, Session
from gui.state import offers
from gui.state.offers import Offer
from gui.views.priorities_form import PrioritiesForm
from gui.widgets import parts
from gui.widgets.plan_card import PlanCard

SETTLE_MS = 250
"""Cards that were rewritten at every move of a brush could not be read, and would slow it."""
SHORTLIST, PRIORITIES, PINNED = range(3)


class OfferList(QScrollArea):
    pointed_at = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self._cards: list[PlanCard] = []
        self.about = parts.label(role="muted", wraps=True)
        self.about.setContentsMargins(3, 2, 3, 2)
        self._list = parts.column(spacing=5)
        sheet = parts.card(parts.column(self.about, self._list, None, margins=(6, 0, 6, 0)), "")
        sheet.setObjectName("sheet")
        self.setWidget(sheet)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def cards(self) -> list[PlanCard]:
        return [card for card in self._cards if not card.isHidden()]

    def show_offers(self, about: str, listed: Sequence[Offer]) -> None:
        """The cards are used again, so the focus and the scroll position stay."""
        choice = self._session.choice
        self.about.setText(about)
        while len(self._cards) < len(listed):
            card = PlanCard()
            card.chosen.connect(self._choose)
            card.eased.connect(lambda offer: choice.set_limits(*offer.eased))
            card.opened.connect(lambda: self._session.go(Page.PLAN))
            card.pointed_at.connect(self.pointed_at)
            self._cards.append(card)
            self._list.addWidget(card)
        for place, card in enumerate(self._cards):
            card.setVisible(place < len(listed))
        for card, offer in zip(self._cards, listed, strict=False):
            card.show_offer(offer, offer.plan.title == (choice.selected and choice.selected.title))

    def _choose(self, offer: Offer) -> None:
        choice = self._session.choice
        if offer.headline == offers.RECOMMENDED and offer.plan is choice.recommended:
            choice.follow_recommendation()
        else:
            choice.select(offer.plan)


class ShortlistPane(QFrame):
    pointed_at = Signal(object)
    """A plan to pick out on the axes, or None."""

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
        self._later = QTimer(self, interval=SETTLE_MS, singleShot=True)
        self._later.timeout.connect(self._fill)
        for each in (self.shortlist, self.pinned):
            each.pointed_at.connect(self.pointed_at)
        for signal in (
            choice.plans_changed,
            choice.limits_changed,
            choice.selection_changed,
            choice.pins_changed,
            choice.priorities_changed,
        ):
            signal.connect(self._fill_soon)

    def _fill_soon(self) -> None:
        if not self._later.isActive():
            self._later.start(SETTLE_MS if self._choice.is_brushing else 0)

    def _fill(self) -> None:
        choice = self._choice
        if nearest := offers.nearest(choice):
            if not choice.is_brushing and self.tabs.tabText(SHORTLIST) != "Nearest":
                self.tabs.setCurrentIndex(SHORTLIST)
            about = "No plan is inside your limits. These come nearest, or try Find more here."
            self.shortlist.show_offers(about, nearest)
        else:
            listed = offers.shortlisted(choice)
            self.shortlist.show_offers(_about_shortlist(len(listed)), listed)
        self.tabs.setTabText(SHORTLIST, "Nearest" if nearest else "Shortlist")
        pins = offers.pinned(choice)
        about = "They stay on the axes, whatever the search finds."
        self.pinned.show_offers(about if pins else "Select a plan and press Pin to keep it.", pins)
        self.tabs.setTabText(PINNED, f"Pinned ({len(pins)})" if pins else "Pinned")
        self.tabs.setTabText(PRIORITIES, "Priorities" + " •" * bool(choice.priorities))
        self.pin.setText(" Unpin" if choice.pin_of(choice.selected) else " Pin")


def _about_shortlist(count: int) -> str:
    if count > 1:
        return "Each against the recommended plan."
    return "No other plan here really differs." if count else "It fills as plans are found."
