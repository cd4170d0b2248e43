"""Asks the model why the plan on screen has a row, and shows the answer."""

from __future__ import annotations

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gui.background import BackgroundTask
from gui.dialogs.reason import ReasonDialog
from gui.state.row_links import RowLinks
from solvers.core.insight import Explainer


class Explanations(QObject):
    def __init__(self, window: QWidget, links: RowLinks) -> None:
        super().__init__(links)
        self._window, self._links = window, links
        self.task = BackgroundTask(self)
        links.explanation_requested.connect(self._explain)
        links.plan_changed.connect(self.task.cancel)

    def _explain(self, explainer: Explainer, row: int) -> None:
        shown = self._links.shown
        if shown is not None and (plan := shown.plan) is not None:
            self.task.run(
                lambda: explainer.explain(shown.opened.data, plan.decisions, row),
                lambda reason: ReasonDialog(self._window, explainer.question, reason).open(),
            )
