"""The selected plan's report and comparisons of plans, which are made off the GUI thread."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from gui.background import BackgroundTask
from gui.state.choice import ChoiceState
from io_excel.jobs.opened import Opened
from io_excel.jobs.reports import report_of
from solvers.core.lazy import Lazy
from solvers.core.plan import Plan
from solvers.core.report import Figure, Report
from solvers.core.schema import Table

if TYPE_CHECKING:
    from solvers.decision.differences import Differences

_differences = Lazy("solvers.decision.differences:differences")


class ReportCache(QObject):
    ready = Signal()
    """Fires when the report that `selected_report` last started is made, never an earlier one."""

    def __init__(self, choice: ChoiceState) -> None:
        super().__init__(choice)
        self._choice = choice
        self._task = BackgroundTask(self)
        self._plan: Plan | None = None
        self._report: Report | None = None
        choice.reset.connect(self._forget)

    def selected_report(self) -> Report | None:
        """Return the selected plan's report, or else start making it and return None."""
        opened, plan = self._choice.opened, self._choice.selected
        if plan is not self._plan:
            self._forget()
            self._plan = plan
            if plan is not None and opened is not None and opened.model is not None:
                self._task.run(lambda: report_of(opened, plan), self._set_report)
        return self._report

    def _forget(self) -> None:
        self._plan = self._report = None
        self._task.cancel()

    def _set_report(self, report: Report) -> None:
        """Keep the finished report, and emit `ready`."""
        self._report = report
        self.ready.emit()


@dataclass(frozen=True, eq=False)
class Comparison:
    """Several plans side by side. The first is the one in question."""

    plans: tuple[Plan, ...]
    headlines: list[list[Figure]]
    """The headline figures of each plan."""
    tables: list[tuple[Table, Differences]]


def compare(opened: Opened, plans: Sequence[Plan]) -> Comparison:
    """Work out the plans' headline figures, and the rows in which the plans differ."""
    model, data = opened.model, opened.data
    assert model is not None
    headlines = [
        [figure for figure in report_of(opened, plan).figures if figure.headline] for plan in plans
    ]
    rows = [model.plan_tables(data, plan.decisions) for plan in plans]
    return Comparison(
        tuple(plans),
        headlines,
        [
            (table, _differences(table, [each[table.name] for each in rows]))
            for table in model.schema.tables
            if all(table.name in each for each in rows)
        ],
    )
