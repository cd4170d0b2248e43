"""The fronts of several start dates, and each material's target over them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import day_name
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.evaluate import COSTS, RISKS
from solvers.models.ideal_stock.search.selection import even_sample

START = "Start date"
MOST_COLOURS, MOST_DOTS = 4, 3000  # of a scatter chart that stays readable


@dataclass(frozen=True, eq=False)
class DateResult:
    """The front of one start date, and the row and targets of the plan picked from it."""

    start: np.datetime64
    values: np.ndarray
    """[plan, objective]"""
    picked: int | None = None
    targets: np.ndarray | None = None
    message: str = ""
    """Why there is no plan."""


def rolling_report(site: StorageSite, solved: Sequence[DateResult]) -> Report:
    """The report of the rolling study. At least one of the dates must have a plan."""
    kinds = {objective.name: objective.kind for objective in site.objectives}
    names, starts = list(kinds), np.array([each.start for each in solved], dtype="datetime64[s]")
    nothing = np.full(len(names), np.nan)
    chosen = [nothing if each.picked is None else each.values[each.picked] for each in solved]
    picks = pd.DataFrame(chosen, columns=names)
    picks.insert(0, START, starts)
    picks.insert(1, "Plans", [len(each.values) for each in solved])

    codes = site.materials.code
    blank = np.full(len(codes), np.nan)
    targets = np.column_stack([blank if each.targets is None else each.targets for each in solved])
    by_date = pd.DataFrame(targets, columns=[each.start.item() for each in solved])
    by_date.insert(0, "Material", codes)
    fronts = _fronts_frame(solved, names)

    tables = [
        ReportTable("Picks", "The plan picked for each start date.", picks, kinds, key_columns=1),
        ReportTable(
            "Targets by date", "Each material's target in those plans.", by_date, key_columns=1
        ),
        ReportTable("Fronts", "Every plan of every start date.", fronts, kinds, key_columns=1),
    ]
    if len(doubtful := _doubtful_dates(site, solved)):
        help = "Start dates with no plan, or whose horizon passes the last requirement."
        tables.insert(0, ReportTable("Doubtful dates", help, doubtful, is_alert=True))
    figures = (
        Figure("Start dates", len(solved), Kind.WHOLE, headline=True),
        Figure("Dates with a plan", int(picks["Plans"].gt(0).sum()), Kind.WHOLE, headline=True),
        Figure("Plans", len(fronts), Kind.WHOLE, headline=True),
    )
    charts = (
        *_front_charts(fronts, names),
        _step_chart("Target over time", "Material", codes, starts, targets, "Target"),
        _step_chart("The pick over time", "Objective", names, starts, np.array(chosen).T, "Value"),
    )
    return Report(figures, tuple(tables), charts)


def _fronts_frame(solved: Sequence[DateResult], names: list[str]) -> pd.DataFrame:
    """A row for each plan of each start date: its objectives, and whether it was picked."""
    frame = pd.DataFrame(np.vstack([each.values for each in solved]), columns=names)
    starts = np.repeat([each.start for each in solved], [len(each.values) for each in solved])
    frame.insert(0, START, starts.astype("datetime64[s]"))
    frame["Picked"] = [row == each.picked for each in solved for row in range(len(each.values))]
    return frame


def _doubtful_dates(site: StorageSite, solved: Sequence[DateResult]) -> pd.DataFrame:
    """The start dates with no plan, or whose horizon passes the last requirement, and why."""
    last = site.start + int(site.needs.day.max(initial=site.days - 1))
    cut = (
        f"Its horizon passes the last requirement, on {day_name(last)}, so its targets may be "
        "too low."
    )
    rows = [
        (each.start, each.message or cut)
        for each in solved
        if each.message or each.start + site.days - 1 > last
    ]
    return pd.DataFrame(rows, columns=[START, "Why"])


def _front_charts(fronts: pd.DataFrame, names: list[str]) -> list[Chart]:
    """Scatter charts of each risk against each cost. Neighbouring dates share a colour."""
    by_date = fronts.groupby(START).indices
    values, share = fronts[names].to_numpy(), max(MOST_DOTS // len(by_date), 1)
    shown = [rows[even_sample(values[rows], share)] for rows in by_date.values()]
    dots = fronts.iloc[np.union1d(np.concatenate(shown), np.flatnonzero(fronts["Picked"]))]
    series = {}
    for days in np.array_split(dots[START].unique(), min(MOST_COLOURS, len(by_date))):
        label = f"{'From ' if len(days) > 1 else ''}{days[0].day} {days[0]:%b}"
        series[label] = dots[START].isin(days) & ~dots["Picked"]
    series["Picked"] = dots["Picked"]
    return [
        Chart(
            f"{risk} by {cost.lower()}",
            ChartKind.SCATTER,
            dots[[cost]].assign(**{name: dots[risk].where(its) for name, its in series.items()}),
            cost,
            tuple(series),
            risk,
        )
        for risk in names[RISKS]
        for cost in reversed(names[COSTS])
    ]


def _step_chart(
    title: str,
    selector: str,
    choices: Sequence[str] | np.ndarray,
    starts: np.ndarray,
    values: np.ndarray,
    name: str,
) -> Chart:
    """A step chart of `values` [choice, start date], which shows one choice at a time."""
    frame = pd.DataFrame(
        {
            selector: np.repeat(np.array(choices, dtype=object), len(starts)),
            START: np.tile(starts, len(choices)),
            name: values.ravel(),
        }
    )
    return Chart(title, ChartKind.STEP, frame, START, (name,), selector=selector)
