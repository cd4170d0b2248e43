"""A stock ledger repeats its running balance on every line, so only the latest line counts."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from io_excel.reading import header_words as named
from io_excel.reading.body import TableBody
from io_excel.reading.cells import EPOCH_1900, Cell, Row, cell_at
from io_excel.reading.contents import SAMPLE, numbers_under
from io_excel.reading.doubts import NOT_USED
from io_excel.reading.headers import Header
from io_excel.reading.locales import date_candidates
from io_excel.reading.names import join_words, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.remedies import doubt_remedy
from solvers.core.schema import Fold, Table

_KEYS = (("Material", "Warehouse", "Lot", "Status"), ("Material", "Warehouse"))
"""What a balance may be kept for. ERPNext names each line's lot, but adds up over all lots."""
_SEARCHED = 2000  # Rows.
_NEARLY_ALL = 0.9
_FEWEST_STEPS = 3  # Of different sizes. Under a header that says balance, any two will do.
_ROUNDING = 0.011

Steps = list[tuple[Row, Row]]
"""Each row with the next one of the same key."""


def keep_latest_balances(
    table: Table, body: TableBody, header: Header, origin: TableOrigin, log: ReadLog
) -> list[int]:
    """Drop a ledger's earlier lines. Returns its columns of movements, which are thereby used."""
    side = next((each for each in table.erp.sides if each.fold is Fold.LATEST), None)
    if side is None or side.column.name in header.unread or header.across:
        return []
    if is_stated := side.column.name in header.columns:
        header.columns[side.into] = header.columns.pop(side.column.name)
    if side.into not in header.columns or _KEYS[0][0] not in header.columns:
        return []
    at = header.columns[side.into]
    is_named = is_stated or named.says(named.BALANCE, header.texts[at])
    keys = [tuple(header.columns[n] for n in key if n in header.columns) for key in _KEYS]
    steps = {key: _steps(body.rows, key) for key in dict.fromkeys(keys)}
    for key, pairs in steps.items():
        for is_newest_first in (False, True):
            in_time = [pair[::-1] for pair in pairs] if is_newest_first else pairs
            if moves := _movements(in_time, at, header.unused, is_named):
                _keep_latest(body, key, is_newest_first, header, at, origin, log)
                return moves
    trend = _date_trend(steps[keys[0]], header.unused) if is_named else 0
    if is_stated:
        _keep_latest(body, keys[0], trend < 0, header, at, origin, log)
    elif trend:
        remedy = doubt_remedy(origin, header.labels[at], [side.column.name])
        log.problems.warn(
            origin.at(header.number, at),
            f"{quoted(header.texts[at])} is added up over rows of different dates. {remedy}",
            NOT_USED,
        )
    return []


def _steps(rows: Sequence[Row], key: Sequence[int]) -> Steps:
    steps, last = [], dict[tuple[Cell, ...], Row]()
    for row in rows[:_SEARCHED]:
        if (codes := tuple(cell_at(row, index) for index in key)) in last:
            steps.append((last[codes], row))
            if len(steps) == SAMPLE:
                break
        last[codes] = row
    return steps


def _movements(steps: Steps, at: int, others: Sequence[int], is_named: bool) -> list[int]:
    """The columns by whose numbers the balance moves in nearly every step, or none."""
    earlier, later = [one for one, _ in steps], [other for _, other in steps]
    if not others or not (balances := numbers_under(earlier + later, at)):
        return []
    sizes = [abs(new - old) for old, new in zip(balances, balances[len(steps) :], strict=False)]
    moves = {index: numbers for index in others if (numbers := numbers_under(later, index))}
    fitting = {
        index: {
            step
            for step, size in enumerate(sizes)
            if size and abs(size - abs(move[step])) < _ROUNDING
        }
        for index, move in moves.items()
    }
    moving = [index for index, found in fitting.items() if found]
    explained = set[int]().union(*fitting.values())
    # A revaluation is a line that moves nothing.
    idle = sum(not (size or any(moves[i][step] for i in moving)) for step, size in enumerate(sizes))
    # Lots may differ by their pack size, and a lot from an empty one by a copy of its quantity.
    before = {index: numbers_under(earlier, index) or [0.0] * len(steps) for index in moving}
    telling = {
        step
        for index in moving
        for step in fitting[index]
        if balances[step] and moves[index][step] != before[index][step]
    }
    proof = len(telling) + 1 if is_named else len({sizes[step] for step in telling})
    is_ledger = proof >= _FEWEST_STEPS and len(explained) >= _NEARLY_ALL * (len(sizes) - idle)
    return moving if is_ledger else []


def _date_trend(steps: Steps, others: Sequence[int]) -> int:
    """Above 0 where the first column of dates mostly rises, below 0 where it falls, or else 0."""
    for index in others:
        dates = [(_date(cell_at(one, index)), _date(cell_at(two, index))) for one, two in steps]
        if known := [(one < two) - (one > two) for one, two in dates if one and two]:
            return sum(known)
    return 0


def _date(cell: Cell) -> dt.date | None:
    if isinstance(cell, str):
        return next(iter(date_candidates(cell, EPOCH_1900)[1].values()), None)
    return cell.date() if isinstance(cell, dt.datetime) else None


def _keep_latest(
    body: TableBody,
    key: Sequence[int],
    is_newest_first: bool,
    header: Header,
    at: int,
    origin: TableOrigin,
    log: ReadLog,
) -> None:
    in_time = range(len(body.rows))[:: -1 if is_newest_first else 1]
    latest = {tuple(cell_at(body.rows[p], index) for index in key): p for p in in_time}
    kept = sorted(latest.values())
    if count := len(body.rows) - len(kept):
        first = min(set(in_time).difference(kept))
        alike = join_words(quoted(header.texts[index]) for index in key)
        log.leave_out(
            origin.at(body.numbers[first], at),
            count,
            f"with an earlier running balance under {quoted(header.texts[at])}",
            f"The {'first' if is_newest_first else 'last'} row for each {alike} counts.",
        )
    body.numbers, body.rows = [body.numbers[p] for p in kept], [body.rows[p] for p in kept]
