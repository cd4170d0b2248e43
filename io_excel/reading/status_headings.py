"""A heading such as "Blocked stock", which gives the Status of the rows under it."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Sequence

from io_excel.reading.body import TableBody
from io_excel.reading.cells import Cell, Row, text_of
from io_excel.reading.headers import Header
from io_excel.reading.names import MAX_COMPARED, fold, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.remedies import constant_remedy
from io_excel.reading.sheet import SheetContent
from solvers.core.schema import Fold, Table

STATUS = "Status"
_FILLERS = re.compile(r"^(?:stock type|status|bestandsart) ?:|\(\d+\)|\b(?:stocks?|bestand|in)\b")


def statuses_by_heading(
    table: Table,
    body: TableBody,
    header: Header,
    content: SheetContent,
    origin: TableOrigin,
    log: ReadLog,
) -> dict[int, str]:
    """By row number, the Status that a heading gives. Drops such headings from the body.

    It holds until the next heading, or where it opens with other headings until the next status.
    """
    parts = [side for side in table.erp.sides if side.fold is Fold.PART]
    if not parts or STATUS in header.found(table) or not header.columns:
        return {}
    known = {_key(text): s.status for s in parts for text in (s.column.name, *s.column.aliases)}
    known |= {_key(text): status for text, status in table.column(STATUS).choice_aliases.items()}
    known |= {_key(status): status for status in table.column(STATUS).choices}

    def status_in(row: Row) -> str | None:
        return known.get(_key(text_of(_first_cell(row))))

    lone = {n: row for n, row in zip(body.numbers, body.rows, strict=True) if _is_lone(row)}
    lone = {number: row for number, row in lone.items() if status_in(row)}
    body.leave_out([number in lone for number in body.numbers], 0, "with a group's heading")
    headings = body.others | lone
    # Over quantities by status, a title only says why the list was made.
    if not any(side.column.name in header.columns for side in parts):
        above = zip(content.numbers, content.rows[: header.position], strict=False)
        headings |= {n: row for n, row in above if _is_lone(row) and status_in(row)}
    given = {number: found for number, row in headings.items() if (found := status_in(row))}
    ends = sorted(n for n, row in headings.items() if row != header.cells) if given else []
    statuses: dict[int, str] = {}
    for number, status in sorted(given.items()):
        start = bisect_left(body.numbers, number)
        later = [each for each in ends if each > number]
        if later and bisect_left(body.numbers, later[0]) == start:
            later = [each for each in later if each in given]
        under = body.numbers[start : bisect_left(body.numbers, later[0]) if later else None]
        statuses |= dict.fromkeys(under, status)
        if under and status != table.column(STATUS).default:
            usual = table.column(STATUS).default
            remedy = constant_remedy(origin, STATUS, usual, f"add a column {STATUS}")
            log.problems.warn(
                origin.at(number),
                f"the stock in {_span(under)} has the {STATUS} {status}, by the heading "
                f"{quoted(text_of(_first_cell(headings[number])))}. Check that it holds for all. "
                f"If not, {remedy}.",
                "Status from a heading",
            )
    return statuses


def _key(text: str) -> str:
    return name_key(_FILLERS.sub("", fold(text[:MAX_COMPARED])))


def _first_cell(row: Row) -> Cell:
    return next(filter(None, row), None)


def _is_lone(row: Row) -> bool:
    return len(row) - row.count(None) == 1


def _span(numbers: Sequence[int]) -> str:
    return f"rows {numbers[0]} to {numbers[-1]}" if len(numbers) > 1 else f"row {numbers[0]}"
