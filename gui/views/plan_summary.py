"""What the window adds to a plan's report: its broken rules, and the plans to compare it with."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gui import formats
from gui.search_words import leading
from gui.views.report_view import SUMMARY, TABLES, Listed
from gui.widgets.grid_model import Field, Sheet, fields_from
from gui.widgets.side_list import Entry
from solvers.core.objective import Objective
from solvers.core.plan import OWN_PLAN, Plan

BROKEN = "Broken rules"


def comparison(objectives: Sequence[Objective], plan: Plan, named: Sequence[Plan]) -> Listed:
    axes = leading(objectives)
    fields = fields_from({"Objective": [formats.with_unit(objectives[axis]) for axis in axes]})

    def add(header: str, values: Sequence[float], help: str = "") -> None:
        cells = [formats.Written(values[axis], objectives[axis].kind) for axis in axes]
        fields.append(Field(header, np.array(cells, object), help=help))

    add(plan.title, plan.values)
    for other in named:
        if other is not plan:
            add(formats.with_breaches(other), other.values)
            difference = np.subtract(plan.values, other.values).tolist()
            add("Difference", difference, f"{plan.title} less {other.title}")
    entry = Entry(SUMMARY, "Comparison", "compare-horizontal", "This plan on every objective.")
    return Listed(entry, Sheet(fields))


def broken_rules(plan: Plan) -> list[Listed]:
    """Empty for a plan that breaks none."""
    broken = plan.evaluation.broken_rules
    columns = {
        "Rule": [each.rule for each in broken],
        "What is wrong": [each.message for each in broken],
    }
    help = "This plan cannot be carried out as it stands."
    if plan.name == OWN_PLAN:
        help += " Double-click a line to see its row."
    entry = Entry(TABLES, BROKEN, "close-circle", help, len(broken), "error")
    return [Listed(entry, Sheet(fields_from(columns)))] if broken else []
