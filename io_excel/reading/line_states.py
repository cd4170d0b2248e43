"""Leave out the lines that an export marks as cancelled, closed or deleted."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from io_excel.reading.body import TableBody
from io_excel.reading.cells import Cell, ErrorCell, cell_at, text_of
from io_excel.reading.headers import Header
from io_excel.reading.names import join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.suggestions import is_readable
from io_excel.reading.values import CellReader
from solvers.core.schema import Column, Kind, LineStates
from solvers.core.wording import counted

_FLAG = Column("Flag", Kind.YES_NO, "")
_SAP_FLAGS = ("l", "s")  # Deleted, and blocked.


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
    flags, statuses = set(map(name_key, states.flags)), set(map(name_key, states.headers))
    used = []
    for index in header.unused:
        text, key = header.texts[index], name_key(header.texts[index])
        if key not in flags | statuses or index in header.declined:
            continue
        used.append(index)
        cells = [cell_at(row, index) for row in body.rows]
        ended = {cell: _has_ended(cell, states, key in flags) for cell in dict.fromkeys(cells)}
        if index not in filtered and (odd := [cell for cell in ended if ended[cell] is None]):
            log.problems.warn(
                origin.at(body.numbers[cells.index(odd[0])], index),
                f"the rows with {_listed(odd)} under {quoted(text)} count in full. If they should "
                "not, delete them, or leave them out with Only where in Sources.",
                "Unknown state",
            )
        if gone := [cell for cell in ended if ended[cell]]:
            if unsure := _further_lines(
                body, [ended[c] for c in cells], header, index, key in flags
            ):
                log.problems.warn(
                    origin.at(unsure[0], index),
                    f"{counted(len(unsure), 'row')} with nothing under {quoted(text)}, counted "
                    f"though the line above has {_listed(gone)}. If that holds for the whole "
                    "order, fill it in on each line.",
                )
            kept = [position for position, cell in enumerate(cells) if not ended[cell]]
            first = origin.at(body.numbers[cells.index(gone[0])], index)
            log.leave_out(
                first, len(cells) - len(kept), f"with {_listed(gone)} under {quoted(text)}"
            )
            body.numbers, body.rows = [body.numbers[p] for p in kept], [body.rows[p] for p in kept]
    return used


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
    return join_words((quoted(text_of(cell)) for cell in cells), "or", 6)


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
