"""A plan beside the plans to compare it with, and the rest of its figures."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gui import formats
from gui.search_words import leading
from gui.widgets.grid_model import Field, Sheet
from solvers.core.objective import Objective
from solvers.core.plan import Plan
from solvers.core.report import Figure


def comparison_sheet(objectives: Sequence[Objective], plan: Plan, named: Sequence[Plan]) -> Sheet:
    axes = leading(objectives)
    names = [formats.with_unit(objectives[axis]) for axis in axes]
    fields = [Field("Objective", np.array(names, object))]

    def add(header: str, values: Sequence[float], help: str = "") -> None:
        texts = [formats.Written(values[axis], objectives[axis].kind) for axis in axes]
        fields.append(Field(header, np.array(texts, object), help=help))

    add(plan.title, plan.values)
    for other in named:
        if other is not plan:
            broken = len(other.evaluation.broken_rules)
            note = f" ({formats.counted(broken, 'broken rule')})" if broken else ""
            add(other.title + note, other.values)
            difference = np.subtract(plan.values, other.values).tolist()
            add("Difference", difference, f"{plan.title} less {other.title}")
    return Sheet(fields)


def figure_sheet(figures: Sequence[Figure]) -> Sheet:
    columns = {
        "Subject": [figure.section for figure in figures],
        "Figure": [figure.label for figure in figures],
        "Value": [formats.Written(figure.value, figure.kind) for figure in figures],
        "Unit": [figure.unit for figure in figures],
        "Meaning": [figure.help for figure in figures],
    }
    return Sheet([Field(name, np.array(cells, object)) for name, cells in columns.items()])


def broken_rule_sheet(plan: Plan) -> Sheet:
    broken = plan.evaluation.broken_rules
    columns = {
        "Rule": [each.rule for each in broken],
        "What is wrong": [each.message for each in broken],
    }
    return Sheet([Field(name, np.array(cells, object)) for name, cells in columns.items()])
