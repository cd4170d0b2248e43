"""Leave out the lines that an export marks as cancelled, closed or deleted."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import compress

from io_excel.reading.body import TableBody
from io_excel.reading.cells import Cell, ErrorCell, Row, cell_at, text_of
from io_excel.reading.contents import is_nothing
from io_excel.reading.headers import Header
from io_excel.reading.names import join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.suggestions import is_readable
from io_excel.reading.values import CellReader
from solvers.core.problems import Severity
from solvers.core.schema import Column, Kind, LineKind, LineStates
from solvers.core.wording import counted

_FLAG = Column("Flag", Kind.YES_NO, "")
_SAP_FLAGS = ("l", "s")  # Deleted, and blocked.
_SAP_FLAG_HEADERS = ("d", "l", "del", "lo", "lkz")  # As a narrow column shortens them.
_SAMPLE, _FEW = 500, 100
"""A column with more different cells in its first rows holds no states, and is not searched."""


def drop_ended_lines(
    states: LineStates,
    body: TableBody,
    header: Header,
    filtered: Collection[int],
    origin: TableOrigin,
    log: ReadLog,
) -> list[int]:
    """Drop those rows from the body. Returns the columns that were read for it.

    A state that is not known is warned of, unless Only where has `filtered` on its column.
    """
    used = []
    for index in (each for each in header.unused if each not in header.declined):
        text = header.texts[index]
        if not (verdict := _judge(states, text, index, body.rows)):
            continue
        used.append(index)
        ended, kind = verdict
        cells = [cell_at(row, index) for row in body.rows]
        if index not in filtered and (odd := [cell for cell in ended if ended[cell] is None]):
            how = f"leave them out with {origin.source_field('Only where')}"
            log.problems.warn(
                origin.at(body.numbers[cells.index(odd[0])], index),
                f"the rows with {_listed(odd)} under {quoted(text)} count in full. If they should "
                f"not, {how if origin.file else 'delete them, or ' + how}.",
                "Unknown state",
            )
        goes = [bool(ended[cell]) for cell in cells]
        if kind and kind.own and (amount := header.columns.get("Quantity")) is not None:
            # A comment line has neither a type nor a quantity.
            for position in (p for p, cell in enumerate(cells) if not text_of(cell)):
                goes[position] = is_nothing(cell_at(body.rows[position], amount))
        if any(goes):
            gone = list(dict.fromkeys(compress(cells, goes)))
            is_flag = name_key(text) not in map(name_key, states.headers)
            if not kind and (unsure := _further_lines(body, goes, header, index, is_flag)):
                log.problems.warn(
                    origin.at(unsure[0], index),
                    f"{counted(len(unsure), 'row')} with nothing under {quoted(text)}, counted "
                    f"though the line above has {_listed(gone)}. If that holds for the whole "
                    "order, fill it in on each line.",
                )
            log.leave_out(
                origin.at(body.numbers[goes.index(True)], index),
                sum(goes),
                f"with {_listed(gone)} under {quoted(text)}",
                severity=Severity.NOTE if kind and kind.is_harmless else Severity.WARNING,
            )
            kept = [position for position, is_gone in enumerate(goes) if not is_gone]
            body.numbers, body.rows = [body.numbers[p] for p in kept], [body.rows[p] for p in kept]
    return used


def _judge(
    states: LineStates, text: str, index: int, rows: Sequence[Row]
) -> tuple[dict[Cell, bool | None], LineKind | None] | None:
    """Whether each different cell of a column ends its line, with None for a doubt.

    Also gives the kind of line that the column tells. None for a column that says nothing of this.
    """
    key = name_key(text)
    is_flag = key in map(name_key, states.flags)
    is_state = is_flag or key in map(name_key, states.headers)
    kind = next((each for each in states.kinds if key in map(name_key, each.headers)), None)
    if not (is_state or kind) and len({cell_at(row, index) for row in rows[:_SAMPLE]}) > _FEW:
        return None
    cells = dict.fromkeys([row[index] if index < len(row) else None for row in rows])
    if is_state:
        return {cell: _has_ended(cell, states, is_flag) for cell in cells}, None
    keys = {cell: name_key(text_of(cell)) for cell in cells}
    said = set(keys.values()) - {""}
    if kind:
        foreign, own = set(map(name_key, kind.foreign)), set(map(name_key, kind.own))
        if said and (not own or said & own or said <= foreign):
            return {cell: keys[cell] in foreign for cell in cells}, kind
    telling = set(map(name_key, states.telling))
    if key in _SAP_FLAG_HEADERS:
        if said and said.issubset(_SAP_FLAGS):
            return {cell: bool(keys[cell]) for cell in cells}, None
        telling |= {"x", *_SAP_FLAGS}
    if said & telling:
        return {cell: None if keys[cell] in telling else False for cell in cells}, None
    return None


def _further_lines(
    body: TableBody, ended: Sequence[bool | None], header: Header, index: int, is_flag: bool
) -> list[int]:
    """The numbers of the rows under an ended one that name neither a state nor an order."""
    reference = header.columns.get("Reference", index if not is_flag else 0)
    numbers, is_under = [], False
    for number, row, has_ended in zip(body.numbers, body.rows, ended, strict=True):
        if is_under and cell_at(row, index) is None and cell_at(row, reference) is None:
            numbers.append(number)
        else:
            is_under = bool(has_ended) and cell_at(row, reference) is not None
    return numbers


def _listed(cells: list[Cell]) -> str:
    return join_words((quoted(text_of(cell)) if cell else "nothing" for cell in cells), "or", 6)


def _has_ended(cell: Cell, states: LineStates, is_flag: bool) -> bool | None:
    """Whether the cell says that its line no longer counts. None where it is not understood."""
    if isinstance(cell, ErrorCell):
        return None
    text = text_of(cell)
    if is_flag and text and is_readable(_FLAG, text):
        return CellReader(_FLAG).read(text) is True
    if not (key := name_key(text)):
        return False
    if is_flag and key in _SAP_FLAGS:
        return True
    for known, answer in ((states.ended, True), (states.live, False)):
        if key in map(name_key, known):
            return answer
    # SAP lists all of an order's states in one cell, as in "REL PRT TECO".
    for known, answer in ((states.ended, True), (states.live, False)):
        if any(word in known and word.isupper() for word in text.split()):
            return answer
    return None
