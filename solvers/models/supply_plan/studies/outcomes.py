"""Solved cases as the rows of tables, and as charts."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from solvers.core.report import Chart, ChartKind, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import NoPlan
from solvers.models.supply_plan.evaluate import OBJECTIVES
from solvers.models.supply_plan.report.tables import SERVICE_LEVEL
from solvers.models.supply_plan.studies.cases import Case

COST_NAME, IMPACT_NAME, FILL_NAME = (objective.name for objective in OBJECTIVES)
GAP, NOTE = "Proven gap", "Note"
KINDS = {COST_NAME: Kind.MONEY, FILL_NAME: Kind.SHARE, SERVICE_LEVEL: Kind.SHARE, GAP: Kind.SHARE}
NOT_FOUND = "No plan was found in time, though one may exist. Allow the study longer."
STOPPED = "The study was stopped before it found a plan."


def why_no_plan(case: Case) -> str:
    """Why the case has no plan, or "" if it has one."""
    return "" if case.plan is not None else case.why or (STOPPED if case.is_stopped else NOT_FOUND)


def require_plans(cases: Sequence[Case]) -> None:
    """Raise `NoPlan`, with the cause, if none of the cases has a plan."""
    if all(case.plan is None for case in cases):
        raise NoPlan(next((case.why for case in cases if case.why), why_no_plan(cases[0])))


def outcome_table(
    name: str,
    help: str,
    keys: Mapping[str, Sequence[Any]],
    cases: Sequence[Case],
    kinds: Mapping[str, Kind] | None = None,
) -> ReportTable:
    """A table of each case's objectives, service and gap, after the `keys` that tell them apart."""
    frame = pd.DataFrame(
        {
            **keys,
            **{each.name: [case.value(each.key) for case in cases] for each in OBJECTIVES},
            SERVICE_LEVEL: [
                math.nan if case.plan is None else case.sim.service_level() for case in cases
            ],
            GAP: [math.nan if case.gap is None else case.gap for case in cases],
            NOTE: [why_no_plan(case) for case in cases],
        }
    )
    return ReportTable(name, help, frame, KINDS | dict(kinds or {}), key_columns=len(keys))


def breakdown(cases: Sequence[Case], key: str) -> tuple[ReportTable, Chart, Chart]:
    """A table of cost and impact by component for the solved cases, and a chart of each."""
    ledgers = {case.name: case.sim for case in cases if case.plan is not None}
    costs = pd.DataFrame([{n: p.sum() for n, p in e.costs().items()} for e in ledgers.values()])
    impacts = pd.DataFrame([{n: p.sum() for n, p in e.impacts().items()} for e in ledgers.values()])
    impacts = impacts.add_suffix(" impact")
    frame = pd.concat([pd.DataFrame({key: list(ledgers)}), costs, impacts], axis=1)
    kinds = dict.fromkeys(costs.columns, Kind.MONEY)
    help = "The cost of each plan by component, and then its impact."
    # Eight colours are all that can be told apart.
    drawn = frame
    if len(ledgers):
        drawn = frame.assign(Transport=frame["Trips"] + frame["Distance"])
    parts = [name for name in (*costs.columns, "Transport") if name not in ("Trips", "Distance")]
    return (
        ReportTable("Components", help, frame, kinds, "No case has a plan.", key_columns=1),
        Chart("Cost by component", ChartKind.BARS, drawn, key, tuple(parts), "Cost"),
        Chart("Impact by component", ChartKind.BARS, frame, key, tuple(impacts.columns), "Impact"),
    )


def in_percent(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """A copy of the frame with the shares in `columns` as percentages."""
    return frame.assign(**{name: (100 * frame[name]).round(2) for name in columns})
