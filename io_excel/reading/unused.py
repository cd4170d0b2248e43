"""What is said about the columns and sheets that are not used."""

from __future__ import annotations

import re
from collections.abc import Sequence

from io_excel.reading.cells import Cell, Row, cell_at, is_dash, text_of
from io_excel.reading.headers import Header
from io_excel.reading.locales import number_candidates
from io_excel.reading.names import MAX_COMPARED, fold, join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from solvers.core.currency import currency_code
from solvers.core.schema import Kind, Table, own_header

NOT_USED = "Not used, but may change the plan"
_OWN_COLUMNS = "your own columns, which can filter the lists and do not change the plan"
_CHANGES_PLAN = re.compile(
    r"expir|best before|use by|shelf life|verfall|haltbar|ablauf|\b(?:sled|bbd|mhd|vfdat)\b"
    r"|status|blocked|quarantin|inspection|restricted|on hold|sperr|prufung|consign|special stock"
    r"|cancel|delet|closed|obsolete|discontinued|disabled|active\b|storn|losch|sonderbestand"
    r"|\b(?:units?|uom|meins)\b|einheit|currenc|wahrung|\b(?:ccy|crcy|waers)\b|exchange|\bfx\b"
    r"|forecast|prognose|demand|bedarf|\bopen\b|\boffene?\b|outstanding|remaining|backorder"
    r"|backlog|reserved|reserviert|allocated|transit|lead ?time|lieferzeit|\bmoq\b|\bmin(?:imum)?\b"
    r"|mindest|safety|sicherheitsbestand|lot size|losgrosse|\bvalid\b|gultig|discount|rabatt"
    r"|scrap|ausschuss|\byield\b|alternative|fixed q|holiday|feiertag|shutdown|deliv\w* time"
    r"|transferred|withdrawn|entnomm|\brcvd\b|(?:confirm|promis|bestatigt|zugesagt).*(?:dat|termin)"
)
_ONLY_REPORTS = re.compile(r"^input s |\b(?:value|val|wert)\b|business unit|unit (?:price|cost)")
_CURRENCY = re.compile(r"currenc|wahrung|\b(?:ccy|crcy|waers)\b")
_OF_MONEY = re.compile(rf"{_CURRENCY.pattern}|price unit|preiseinheit|exchange|discount|rabatt")
_IN_FORCE = re.compile(r"\b(?:active|aktiv|open|offen|valid|gultig)$")
_YES, _NO = {"true", "yes", "wahr", "ja", "x", "1"}, {"false", "no", "falsch", "nein"}
_PLANTS = ("plant", "plnt", "werk", "werks", "company")
_WORD_BREAKS = re.compile(r"[\W_]+|(?<=[a-z])(?=[A-Z][a-z])")


def may_change_plan(name: str) -> bool:
    """Whether the name of a column or a sheet says that it bears on the plan."""
    words = _words(name)
    return bool(_CHANGES_PLAN.search(words)) and not _ONLY_REPORTS.search(words)


def _words(name: str) -> str:
    return fold(_WORD_BREAKS.sub(" ", name[:MAX_COMPARED]))


def is_nothing(cell: Cell) -> bool:
    """Whether the cell is a blank, a dash or 0."""
    if isinstance(cell, str):
        return is_dash(cell) or set(number_candidates(cell).values()) == {0}
    return cell is None or cell == 0


def report_unused_columns(
    table: Table,
    header: Header,
    unused: Sequence[int],
    rows: Sequence[Row],
    origin: TableOrigin,
    log: ReadLog,
) -> None:
    """Warn of the unused columns that may change the plan, and note the others."""
    if table.is_item_master:
        own, (key,) = header.unused_texts, table.key
        log.item_headers.update(map(name_key, [*own, *(own_header(key, n) for n in own)]))
    elif table.is_plan:
        unused = [at for at in unused if name_key(header.texts[at]) not in log.item_headers]
    for index in (each for each in unused if each not in header.declined):
        _warn_of_several_plants(header, index, rows, origin, log)
    sides = {name_key(n) for s in table.erp.sides for n in (s.column.name, *s.column.aliases)}
    rivals = [
        index
        for index in unused
        if header.rivals.get(index) in header.columns
        and (origin.file, table.name, name_key(header.texts[index])) not in log.mapped_headers
        and _says_more(index, header, rows)
    ]
    for index in rivals:
        _warn_of_rival(header, index, origin, log)
    unused = [index for index in unused if index not in rivals]
    weighty = [
        index
        for index in unused
        if index not in header.declined | header.outranked
        and (may_change_plan(text := header.texts[index]) or name_key(text) in sides)
        and (origin.file, table.name, name_key(text)) not in log.mapped_headers
        and _says_more(index, header, rows)
        and not _is_idle(table, header, index, rows, log.currency)
    ]
    if weighty:
        names = join_words(quoted(header.texts[index]) for index in weighty)
        remedy = "map it under Columns or Only where in Sources" if origin.file else "rename it"
        log.problems.warn(
            origin.at(header.number, weighty[0]),
            f"the plan does not allow for {names}. If such a column matters, {remedy}, or work it "
            f"into the columns of {table.name}.",
            NOT_USED,
        )
    if others := [index for index in unused if index not in weighty]:
        names = join_words(quoted(header.texts[index]) for index in others)
        what = _OWN_COLUMNS if table.is_item_master else "not used"
        log.problems.note(origin.at(header.number, others[0]), f"{what}: {names}.")


def _warn_of_rival(header: Header, index: int, origin: TableOrigin, log: ReadLog) -> None:
    """Warn that the unused header is a name for a column that was read from another."""
    name, text = header.rivals[index], header.texts[index]
    remedy = f"Say which is right under Columns in Sources, such as {name}={text}."
    log.problems.warn(
        origin.at(header.number, index),
        f"{name} is read from {quoted(header.texts[header.columns[name]])}, but {quoted(text)} "
        f"could be it too, and differs. {remedy if origin.file else 'Rename the one that is not.'}",
        "Two headers for one column",
    )


def _is_idle(table: Table, header: Header, index: int, rows: Sequence[Row], home: str) -> bool:
    """Whether the column cannot change the plan, by what it holds or by what is read beside it."""
    words = _words(header.texts[index])
    has_money = any(table.column(name).kind is Kind.MONEY for name in header.columns)
    if _OF_MONEY.search(words) and not has_money:
        return True
    cells = {cell_at(row, index) for row in rows}
    if _IN_FORCE.search(words):
        return all(fold(text_of(cell)) in _YES for cell in cells)
    texts = (text_of(cell) for cell in cells if not is_nothing(cell))
    if _CURRENCY.search(words):
        return all(currency_code(text) == currency_code(home) for text in texts)
    return all(fold(text) in _NO for text in texts)


def _warn_of_several_plants(
    header: Header, index: int, rows: Sequence[Row], origin: TableOrigin, log: ReadLog
) -> None:
    """Warn where the column names several plants, whose rows would all count for this one."""
    text = header.texts[index]
    if name_key(text) not in _PLANTS:
        return
    plants = [text_of(cell) for cell in dict.fromkeys(cell_at(row, index) for row in rows) if cell]
    if len(plants) > 1:
        log.problems.warn(
            origin.at(header.number, index),
            f"the rows of {join_words(map(quoted, plants), most=4)} all count. To plan for one, "
            f"enter {text}={plants[0]} under Only where in Sources.",
            NOT_USED,
        )


def _says_more(index: int, header: Header, rows: Sequence[Row]) -> bool:
    """Whether the column holds something, and does not only repeat one that is used."""
    return not all(is_nothing(cell_at(row, index)) for row in rows) and not any(
        all(cell_at(row, index) == cell_at(row, used) for row in rows)
        for used in header.columns.values()
    )
