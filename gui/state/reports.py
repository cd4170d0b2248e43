"""The report of the selected plan, made off the GUI thread and only when a page wants it."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal

from gui.background import Background
from gui.state.choice import Choice
from solvers.core.plan import Plan
from solvers.core.report import Report


class Reports(QObject):
    ready = Signal()

    def __init__(self, choice: Choice) -> None:
        super().__init__(choice)
        self._choice = choice
        self._making = Background(self)
        self._plan: Plan | None = None
        self._report: Report | None = None

    def of_selected(self) -> Report | None:
        """None until `ready`."""
        opened, plan = self._choice.opened, self._choice.selected
        if plan is not self._plan:
            self._plan, self._report = plan, None
            self._making.cancel()
            if plan is not None and opened is not None and (model := opened.model) is not None:
                self._making.run(lambda: model.report(opened.data, plan.decisions), self._keep)
        return self._report

    def _keep(self, report: Report) -> None:
        self._report = report
        self.ready.emit()
