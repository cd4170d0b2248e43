"""Says above every list that the filter on the planner's own columns is on."""

from __future__ import annotations

from gui import formats
from gui.menus import Menus
from gui.session import Page, Session
from gui.state.row_links import BLANK
from gui.widgets import ui
from gui.widgets.notice import Notice

PAGES_WITHOUT_LISTS = (Page.START, Page.OPTIMISE, Page.ITEM)


class FilterNotice(Notice):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__()
        self._session, self._menus = session, menus
        ui.set_role(self, "filter")
        session.links.changed.connect(self._update)
        session.page_changed.connect(self._update)

    def _update(self) -> None:
        links = self._session.links
        if links.items is None or not links.chosen or self._session.page in PAGES_WITHOUT_LISTS:
            self.show_text("")
            return
        conditions = " and ".join(
            f"{name} {' or '.join(value or BLANK for value in values)}"
            for name, values in links.chosen.items()
        )
        thing = links.items.header.lower()
        count = formats.count_of_total(int(links.passes.sum()), len(links.passes), thing)
        text = f"Filter on: lists show {count}, with {conditions}. Totals and files cover all."
        self.show_text(text, "Change…", self._menus.filter.trigger)
        self.offer_also("Show all", lambda: links.set_filter({}))
