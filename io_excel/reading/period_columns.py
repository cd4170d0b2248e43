"""Turn the weeks and months in a column of dates into first days, and fill in their Period."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from contextlib import suppress

from io_excel.reading.block import CellBlock
from io_excel.reading.cells import Cell, ErrorCell, text_of
from io_excel.reading.names import fold, quoted
from io_excel.reading.periods import bare_week, named_period, numbered_period
from io_excel.reading.read_log import ReadLog
from io_excel.reading.remedies import constant_remedy
from solvers.core.schema import Column

Periods = dict[Cell, tuple[dt.datetime, str]]
"""By label: its first day, and "week" or "month"."""
_WEEK, _MONTH = "week", "month"


def split_periods(block: CellBlock, start: dt.date | None, log: ReadLog) -> None:
    """The `start` date settles a week's year, and whether 03.2027 is a week or a month."""
    grid = block.table.grid
    if grid is None or not grid.period or not (dates := block.cells.get(grid.across)):
        return
    period = block.table.column(grid.period)
    labels = block.labels if block.origin.grid[0] == grid.across else list(dict.fromkeys(dates))
    named: Periods = {label: found for label in labels if (found := named_period(label))}
    typed = {_length_in(cell, period) for cell in set(block.cells.get(period.name, ()))}
    if start:
        first = dt.datetime.combine(start, dt.time())
        numbered, is_sure = _numbered_periods(labels, first, typed)
        weeks = _bare_weeks(labels, first)
        _say_how_read(block, weeks, True, log)
        _say_how_read(block, numbered, is_sure, log)
        named |= numbered | weeks
    if not named:
        return
    periods = block.cells.setdefault(period.name, [None] * len(dates))
    for row, label in enumerate(dates):
        if label not in named:
            continue
        (first, length), said = named[label], fold(text_of(periods[row]))
        if _length_in(periods[row], period) in ("", length):
            dates[row], periods[row] = first, length
        else:
            clash = f"the {length} {quoted(text_of(label))}, but {period.name} is {quoted(said)}"
            dates[row] = ErrorCell("", clash, "Correct one of the two.", "Two periods")


def _length_in(cell: Cell, period: Column) -> str:
    return period.choice_aliases.get(text := fold(text_of(cell)), text)


def _numbered_periods(
    labels: Sequence[Cell], start: dt.datetime, typed: set[str]
) -> tuple[Periods, bool]:
    """Labels such as 03.2027, all as weeks or all as months, and whether that is certain."""
    found = {label: each for label in labels if (each := numbered_period(label))}
    if not found:
        return {}, True
    weeks = _weeks(found)
    if _WEEK in typed or (_MONTH not in typed and max(n for _, n in found.values()) > 12):
        return weeks, True
    months: Periods = {
        label: (dt.datetime(year, number, 1), _MONTH)
        for label, (year, number) in found.items()
        if number <= 12
    }
    # Weeks do not go on from 12 in one year to 1 in the next.
    if _MONTH in typed or len({year for year, _ in found.values()}) > 1:
        return months, True
    if max(first for first, _ in weeks.values()) + dt.timedelta(7) <= start:
        return months, True
    return weeks if _days_off(weeks, start) < _days_off(months, start) else months, False


def _bare_weeks(labels: Sequence[Cell], start: dt.datetime) -> Periods:
    """Labels such as KW 9, in the years that put them nearest to the start date."""
    numbers = [number for label in labels if (number := bare_week(label))]
    # A week that stands twice is of two years, and stays an error.
    found = {label: n for label in labels if (n := bare_week(label)) and labels.count(label) == 1}
    if not found:
        return {}
    ring = sorted(set(numbers))
    gaps = {n: (n - before) % 52 for before, n in zip([ring[-1], *ring], ring, strict=False)}
    opening = max(numbers, key=lambda number: max(gaps[number], 1))
    # Week 1 may be the plan's first week, but KW 1 is the calendar's.
    is_calendar = all(fold(text_of(label)).startswith(("kw", "cw")) for label in found)
    if opening == 1 != start.isocalendar().week and not is_calendar:
        return {}
    options = (
        _weeks({label: (year + (n < opening), n) for label, n in found.items()})
        for year in (start.year, start.year + 1, start.year - 1)
    )
    return min(filter(None, options), key=lambda weeks: _days_off(weeks, start), default={})


def _weeks(found: Mapping[Cell, tuple[int, int]]) -> Periods:
    """The ISO weeks of these years and numbers, without a week 53 that its year lacks."""
    weeks: Periods = {}
    for label, (year, number) in found.items():
        with suppress(ValueError):
            weeks[label] = dt.datetime.fromisocalendar(year, number, 1), _WEEK
    return weeks


def _days_off(periods: Periods, start: dt.datetime) -> int:
    """How far the start date lies before the first of the periods, or after the last."""
    (first, _), (last, length) = min(periods.values()), max(periods.values())
    end = last + dt.timedelta(6 if length == _WEEK else 30)
    return max((first - start).days, (start - end).days, 0)


def _say_how_read(block: CellBlock, periods: Periods, is_sure: bool, log: ReadLog) -> None:
    if not periods:
        return
    label, (first, length) = next(iter(periods.items()))
    message = f"{quoted(text_of(label))} is read as the {length} from {first:%Y-%m-%d}."
    place = block.origin.at(block.origin.header_row)
    if is_sure:
        log.problems.note(place, message)
        return
    other = _MONTH if length == _WEEK else _WEEK
    remedy = constant_remedy(
        block.origin, "Period", other, f"add a column Period that says {other}"
    )
    log.problems.warn(place, f"{message} If it is a {other}, {remedy}.")
