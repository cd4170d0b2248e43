"""The fronts of several start dates, and each material's target over them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import day_name
from solvers.models.ideal_stock.data import Site
from solvers.models.ideal_stock.objectives import COSTS, RISKS, objectives
from solvers.models.ideal_stock.search.sieve import spread

START = "Start date"
MOST_COLOURS, MOST_DOTS = 4, 3000


@dataclass(frozen=True, eq=False)
class Solved:
    start: np.datetime64
    values: np.ndarray
    """[plan, objective]"""
    picked: int | None = None
    targets: np.ndarray | None = None
    message: str = ""
    """Why there is no plan."""


def rolling_report(site: Site, solved: Sequence[Solved]) -> Report:
    """At least one of the dates has a plan."""
    names = [objective.name for objective in objectives(site.split_risk)]
    kinds = {objective.name: objective.kind for objective in objectives(site.split_risk)}
    starts = np.array([each.start for each in solved], dtype="datetime64[s]")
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
    fronts = _fronts(solved, names)

    tables = [
        ReportTable("Picks", "The plan picked for each start date.", picks, kinds, key_columns=1),
        ReportTable(
            "Targets by date", "Each material's target in those plans.", by_date, key_columns=1
        ),
        ReportTable("Fronts", "Every plan of every start date.", fronts, kinds, key_columns=1),
    ]
    if len(doubts := _doubts(site, solved)):
        help = "Start dates with no plan, or whose horizon passes the last requirement."
        tables.insert(0, ReportTable("Doubtful dates", help, doubts, is_alert=True))
    figures = (
        Figure("Start dates", len(solved), Kind.WHOLE, headline=True),
        Figure("Dates with a plan", int(picks["Plans"].gt(0).sum()), Kind.WHOLE, headline=True),
        Figure("Plans", len(fronts), Kind.WHOLE, headline=True),
    )
    charts = (
        *_overlaid(fronts, names),
        _over_time("Target over time", "Material", codes, starts, targets, "Target"),
        _over_time("The pick over time", "Objective", names, starts, np.array(chosen).T, "Value"),
    )
    return Report(figures, tuple(tables), charts)


def _fronts(solved: Sequence[Solved], names: list[str]) -> pd.DataFrame:
    frame = pd.DataFrame(np.vstack([each.values for each in solved]), columns=names)
    starts = np.repeat([each.start for each in solved], [len(each.values) for each in solved])
    frame.insert(0, START, starts.astype("datetime64[s]"))
    frame["Picked"] = [row == each.picked for each in solved for row in range(len(each.values))]
    return frame


def _doubts(site: Site, solved: Sequence[Solved]) -> pd.DataFrame:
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


def _overlaid(fronts: pd.DataFrame, names: list[str]) -> list[Chart]:
    """Each cost against each risk. Neighbouring dates share a colour, so that a drift shows."""
    by_date = fronts.groupby(START).indices
    values, share = fronts[names].to_numpy(), max(MOST_DOTS // len(by_date), 1)
    shown = [rows[spread(values[rows], share)] for rows in by_date.values()]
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


def _over_time(
    title: str,
    selector: str,
    choices: Sequence[str] | np.ndarray,
    starts: np.ndarray,
    values: np.ndarray,
    name: str,
) -> Chart:
    """`values` is [choice, start date]."""
    frame = pd.DataFrame(
        {
            selector: np.repeat(np.array(choices, dtype=object), len(starts)),
            START: np.tile(starts, len(choices)),
            name: values.ravel(),
        }
    )
    return Chart(title, ChartKind.STEP, frame, START, (name,), selector=selector)
