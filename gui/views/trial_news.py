"""Says, over every page, when the data on screen is not the file's, and what the change did."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy, QWidget

from gui import formats, search_words
from gui.session import Page, Session
from gui.widgets import parts
from gui.widgets.notice import Notice


class TrialNews(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.side, self.gauging = Notice(), Notice()
        self.setLayout(parts.column(self.side, self.gauging))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        for signal in (
            session.what_if.changed,
            session.gauging.changed,
            session.choice.selection_changed,
            session.turned,
        ):
            signal.connect(self._update)
        self._update()

    def _update(self) -> None:
        session = self._session
        what_if, gauging = session.what_if, session.gauging
        if session.page in (Page.START, Page.EDIT) or what_if.behind is None:
            self.side.say("")
        elif what_if.is_on_screen:
            more = f" and {len(what_if.tried) - 1} more" * (len(what_if.tried) > 1)
            text = f"What-if: {what_if.tried[-1].title}{more}.  {self._effect()}"
            self.side.say(text, "Back to the workbook", self._switch)
        else:
            text = "These are the plans for the workbook as it is." * (session.page is Page.CHOOSE)
            self.side.say(text, "Show the what-if", self._switch)
        # Once the axis is there, new plans join quietly.
        left = 0 if session.choice.extra_axis else len(gauging.waiting)
        name = gauging.gauge.axis.name if gauging.gauge else ""
        text = f"{name}: {formats.counted(left, 'plan')} still to work out…" * bool(left)
        self.gauging.say(text, "Cancel", lambda: gauging.show(None))
        self.setVisible(not (self.side.isHidden() and self.gauging.isHidden()))

    def _switch(self) -> None:
        if self._session.may_drop_edited_plan():
            self._session.what_if.switch()

    def _effect(self) -> str:
        choice, what_if = self._session.choice, self._session.what_if
        old, new = what_if.behind.picked if what_if.behind else None, choice.selected
        if old is None:
            return "Run the workbook's too, to compare them."
        if new is None or len(new.values) != len(old.values):
            return ""
        axis = search_words.leading(choice.objectives[: len(old.values)])[0]
        lead = choice.objectives[axis]
        before, after = (formats.amount(p.values[axis], lead.kind, lead.unit) for p in (old, new))
        words = f"{lead.name} {before} → {after}"
        # Two searches of the same data would differ as well.
        fronts = (what_if.behind.front if what_if.behind else None, choice.front)
        gap = max((front.gap(lead.key) or 0.0 for front in fronts if front), default=0.0)
        if 0 < abs(new.values[axis] - old.values[axis]) < gap * abs(old.values[axis]):
            words += " (within the proven gap)"
        if kept := what_if.unchanged:
            breaks = formats.counted(len(kept.evaluation.broken_rules), "broken rule")
            words += f"; the old plan: {formats.amount(kept.values[axis], lead.kind)}"
            words += f" with {breaks}" * bool(kept.evaluation.broken_rules)
        return f"{words}."
