"""The objectives of every plan that was found, with the exported one marked."""

from __future__ import annotations

import pandas as pd

from io_excel.writing.export_data import ExportData
from solvers.core.objective import inside
from solvers.core.report import Chart, ChartKind, ReportTable
from solvers.core.schema import Kind

FRONT = "Front"
CHOSEN = "Chosen"
"""The second column."""


def front_table(exported: ExportData) -> ReportTable:
    """A plan that is not one of the front, such as the planner's own, comes first."""
    plans = list(exported.front.plans) if exported.front else []
    if exported.plan not in plans:
        plans.insert(0, exported.plan)
    objectives = exported.objectives
    frame = pd.DataFrame([plan.values for plan in plans], columns=[o.name for o in objectives])
    if exported.limits:
        frame["Inside the limits"] = inside(objectives, frame.to_numpy(), exported.limits)
    frame.insert(0, "Plan", pd.Series([plan.name or plan.number for plan in plans], dtype=object))
    frame.insert(1, CHOSEN, ["yes" if plan is exported.plan else None for plan in plans])
    kinds = {objective.name: objective.kind for objective in objectives}
    if any(plan.gap is not None for plan in plans):
        frame["Gap of its solve"] = pd.Series([plan.gap for plan in plans], dtype=float)
        kinds["Gap of its solve"] = Kind.SHARE
    help = "The objectives of every plan that was found. The exported one is marked."
    return ReportTable(FRONT, help, frame, kinds, key_columns=2)


def front_chart(exported: ExportData, front: ReportTable) -> Chart | None:
    """The exported plan among the others, on the first two objectives on which plans differ."""
    frame = front.frame
    names = [o.name for o in exported.objectives if not o.derived and frame[o.name].nunique() > 1]
    if len(names) < 2:
        return None
    x, y = names[:2]
    chosen = frame[CHOSEN].notna()
    points = {"Other plans": frame[y].mask(chosen), exported.plan.title: frame[y].where(chosen)}
    data = pd.DataFrame({x: frame[x], **points})
    return Chart("The plans that were found", ChartKind.SCATTER, data, x, tuple(points), y)
