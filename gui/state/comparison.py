"""Several plans side by side, worked out off the GUI thread. The first is the one in question."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from io_excel.jobs.opened import Opened
from solvers.core.plan import Plan
from solvers.core.report import Figure
from solvers.core.schema import Table

if TYPE_CHECKING:
    from solvers.decision.differences import Differences


@dataclass(frozen=True, eq=False)
class Comparison:
    plans: tuple[Plan, ...]
    headlines: list[list[Figure]]
    """Of each plan."""
    tables: list[tuple[Table, Differences]]


def compare(opened: Opened, plans: Sequence[Plan]) -> Comparison:
    from solvers.decision.differences import differences

    model, data = opened.model, opened.data
    assert model is not None
    reports = [model.report(data, plan.decisions) for plan in plans]
    rows = [model.plan_tables(data, plan.decisions) for plan in plans]
    return Comparison(
        tuple(plans),
        [[figure for figure in report.figures if figure.headline] for report in reports],
        [
            (table, differences(table, [each[table.name] for each in rows]))
            for table in model.schema.tables
            if all(table.name in each for each in rows)
        ],
    )
