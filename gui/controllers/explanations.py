"""Asks the model why the plan on screen has a row, and shows the answer."""

from __future__ import annotations

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gui.background import BackgroundTask
from gui.dialogs.reason import ReasonDialog
from gui.state.row_links import RowLinks
from solvers.core.insight import Explainer, Explanation
from solvers.core.problems import Problems


class Explanations(QObject):
    def __init__(self, window: QWidget, links: RowLinks) -> None:
        super().__init__(links)
        self._window, self._links = window, links
        self.task = BackgroundTask(self)
        links.explanation_requested.connect(self._explain)
        links.plan_changed.connect(self.task.cancel)

    def _explain(self, explainer: Explainer, row: int) -> None:
        shown = self._links.shown
        if shown is None or (plan := shown.plan) is None or (model := shown.opened.model) is None:
            return

        def explain() -> Explanation:
            # An edited plan has locks of its own, which the opened data does not know.
            book = shown.edited_book
            data = shown.opened.data if book is None else model.prepare(book, Problems())
            return explainer.explain(data, plan.decisions, row)

        question = explainer.question
        self.task.run(explain, lambda reason: ReasonDialog(self._window, question, reason).open())
