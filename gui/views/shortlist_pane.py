"""Beside the axes: the shortlist or the nearest plans, the priorities, and the pinned plans."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QEnterEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QTabBar

from gui import formats
from gui.menus import Menus
from gui.session import Page, Session
from gui.state import suggestions
from gui.state.suggestions import SuggestedPlan
from gui.views.priorities_form import PrioritiesForm
from gui.widgets import ui

THROTTLE_MS = 250
"""The time between refills of the cards during a brush. Any faster, they could not be read."""
SHORTLIST, PRIORITIES, PINNED = range(3)
MAX_DETAIL_LENGTH = 220


class SuggestionList(QScrollArea):
    plan_hovered = Signal(object)
    """Fires with a card's plan when the mouse enters the card, and with None when it leaves."""

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self._session = session
        self._cards: list[PlanCard] = []
        self.about = ui.label(role="muted", wraps=True)
        self.about.setContentsMargins(3, 2, 3, 2)
        self._list = ui.column(spacing=5)
        body = ui.card(ui.column(self.about, self._list, None, margins=(6, 0, 6, 0)), "")
        body.setObjectName("sheet")
        self.setWidget(body)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    @property
    def cards(self) -> list[PlanCard]:
        """The cards that are in use, without the hidden spare ones."""
        return [card for card in self._cards if not card.isHidden()]

    def show_suggestions(self, about: str, listed: Sequence[SuggestedPlan]) -> None:
        """Show a card for each suggestion. Cards are reused, so the focus and the scroll stay."""
        choice = self._session.choice
        selected = choice.selected and choice.selected.title
        self.about.setText(about)
        while len(self._cards) < len(listed):
            card = PlanCard()
            card.chosen.connect(self._select_suggestion)
            card.relax_requested.connect(lambda each: choice.set_limits(*each.relaxed_limits))
            card.open_requested.connect(lambda: self._session.go_to(Page.PLAN))
            card.plan_hovered.connect(self.plan_hovered)
            self._cards.append(card)
            self._list.addWidget(card)
        for place, card in enumerate(self._cards):
            card.setVisible(place < len(listed))
        for card, suggestion in zip(self._cards, listed, strict=False):
            card.show_suggestion(suggestion, suggestion.plan.title == selected)

    def _select_suggestion(self, suggestion: SuggestedPlan) -> None:
        """Select a card's plan or, for the Recommended card, follow the recommendation again."""
        choice = self._session.choice
        if suggestion.headline == suggestions.RECOMMENDED and suggestion.plan is choice.recommended:
            choice.follow_recommendation()
        else:
            choice.select(suggestion.plan)


class ShortlistPane(QFrame):
    plan_hovered = Signal(object)
    """Fires with a card's plan when the mouse enters the card, and with None when it leaves."""

    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__()
        self._choice = choice = session.choice
        self._metrics = session.metrics
        self.setProperty("role", "card")
        self.shortlist, self.pinned = SuggestionList(session), SuggestionList(session)
        self.priorities = PrioritiesForm(choice)
        pages = ui.stack(self.shortlist, self.priorities, self.pinned)
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for name in ("Shortlist", "Priorities", "Pinned"):
            self.tabs.addTab(name)
        self.tabs.currentChanged.connect(pages.setCurrentIndex)
        self.pin = ui.button_for(menus.pin, "Pin", icon="pin-outline")
        self.describe = ui.button_for(menus.describe, "Name and note…")
        buttons = ui.row(self.pin, self.describe, margins=(6, 0, 6, 4), spacing=6)
        top = ui.row(self.tabs, None, margins=(6, 7, 0, 0))
        self.setLayout(ui.column(top, pages, buttons, margins=3, spacing=6))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n") * 33)
        self._throttle = QTimer(self, interval=THROTTLE_MS, singleShot=True)
        self._throttle.timeout.connect(self._refill_lists)
        for each in (self.shortlist, self.pinned):
            each.plan_hovered.connect(self.plan_hovered)
        for signal in (
            choice.plans_changed,
            choice.limits_changed,
            choice.selection_changed,
            choice.pins_changed,
            choice.priorities_changed,
            choice.front_changed,
        ):
            signal.connect(self._schedule_refill)

    def _schedule_refill(self) -> None:
        """Refill the lists once for a burst of signals: every `THROTTLE_MS` during a brush."""
        if not self._throttle.isActive():
            self._throttle.start(THROTTLE_MS if self._choice.is_brushing else 0)

    def _refill_lists(self) -> None:
        """Refill the shortlist, or the nearest plans, and the pins, with their tabs and button.

        The first tab comes forward when it turns to the nearest plans, except during a brush.
        """
        choice, unfinished = self._choice, self._measuring_caption()
        if nearest := suggestions.nearest_plans(choice):
            if not choice.is_brushing and self.tabs.tabText(SHORTLIST) != "Nearest":
                self.tabs.setCurrentIndex(SHORTLIST)
            about = "No plan is inside your limits. These come nearest, or try Find more here."
            self.shortlist.show_suggestions(unfinished or about, nearest)
        else:
            listed = suggestions.shortlisted_plans(choice)
            self.shortlist.show_suggestions(unfinished or _shortlist_caption(len(listed)), listed)
        self.tabs.setTabText(SHORTLIST, "Nearest" if nearest else "Shortlist")
        pins = suggestions.pinned_plans(choice)
        about = "They stay on the axes, whatever the search finds."
        self.pinned.show_suggestions(
            about if pins else "Select a plan and press Pin to keep it.", pins
        )
        self.tabs.setTabText(PINNED, f"Pinned ({len(pins)})" if pins else "Pinned")
        self.tabs.setTabText(PRIORITIES, "Priorities" + " •" * bool(choice.priorities))
        self.pin.setText(" Unpin" if choice.pin_of(choice.selected) else " Pin")

    def _measuring_caption(self) -> str:
        """Return what stands in the place of a verdict while some plans cannot be judged yet."""
        axis, count = self._choice.metric_axis, self._metrics.held_back_count
        if axis is None or not count:
            return ""
        plans = formats.counted(count, "more plan")
        return f"{axis.name} is still being measured for {plans}, so this list may change."


def _shortlist_caption(count: int) -> str:
    """Return the line above a shortlist of `count` plans, worded for none, one or several."""
    if count > 1:
        return "Each against the recommended plan."
    return "No other plan here is worth its price." if count else "It fills as plans are found."


class PlanCard(QFrame):
    """One suggested plan: what it is good at, and what that costs."""

    chosen = Signal(object)
    """Fires with its `SuggestedPlan` at a left press, Space or Enter, even if it is selected."""
    relax_requested = Signal(object)
    """Fires with its `SuggestedPlan` when Ease it is pressed."""
    open_requested = Signal()
    """Fires at a double click, whose first press has fired `chosen`."""
    plan_hovered = Signal(object)
    """Fires with its plan when the mouse enters, and with None when it leaves."""

    def __init__(self) -> None:
        super().__init__()
        self.suggestion: SuggestedPlan | None = None
        self.setProperty("role", "suggestion")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.headline, self.number = ui.ElidedLabel(role="heading"), ui.label(role="muted")
        self.detail = ui.label(role="muted", wraps=True)
        # A long word in a note must not widen the list.
        self.detail.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.relax = ui.button("Ease it", lambda: self.relax_requested.emit(self.suggestion))
        top = ui.row((self.headline, 1), self.number, spacing=4)
        layout = ui.column(top, self.detail, self.relax, margins=(9, 5, 8, 6), spacing=2)
        layout.setAlignment(self.relax, Qt.AlignmentFlag.AlignLeft)
        self.setLayout(layout)

    def show_suggestion(self, suggestion: SuggestedPlan, is_selected: bool) -> None:
        """Fill the card with a suggestion, cutting a long detail, and mark it if it is selected."""
        self.suggestion, title = suggestion, suggestion.plan.title
        self.headline.setText(suggestion.headline or title)
        self.number.setText(title if suggestion.headline else "")
        is_long = len(suggestion.detail) > MAX_DETAIL_LENGTH
        self.detail.setText(suggestion.detail[:MAX_DETAIL_LENGTH] + "…" * is_long)
        self.setToolTip(formats.tooltip(suggestion.detail) if is_long else "")
        self.relax.setVisible(bool(suggestion.relaxed_limits))
        self.setAccessibleName(f"{title}. {suggestion.headline}. {suggestion.detail}")
        ui.set_role(self, "chosen suggestion" if is_selected else "suggestion")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Emit `chosen` with the card's suggestion on a left click."""
        if event.button() == Qt.MouseButton.LeftButton:
            self.chosen.emit(self.suggestion)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Emit `open_requested`."""
        self.open_requested.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Emit `chosen` with the card's suggestion on Space or Enter."""
        if event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.chosen.emit(self.suggestion)
        else:
            super().keyPressEvent(event)

    def enterEvent(self, event: QEnterEvent) -> None:
        """Emit `plan_hovered` with the card's plan."""
        self.plan_hovered.emit(self.suggestion and self.suggestion.plan)

    def leaveEvent(self, event: QEvent) -> None:
        """Emit `plan_hovered` with None."""
        self.plan_hovered.emit(None)
