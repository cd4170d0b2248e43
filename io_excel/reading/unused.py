"""What is said about the columns and sheets that are not used."""

from __future__ import annotations

import re
from collections.abc import Sequence

from io_excel.reading import header_words as named
from io_excel.reading.cells import cell_at, text_of
from io_excel.reading.contents import Contents, is_nothing
from io_excel.reading.doubts import NOT_USED, Doubts
from io_excel.reading.headers import Header
from io_excel.reading.lookalikes import NO, YES, Lookalikes
from io_excel.reading.names import fold, join_words, name_key, quoted
from io_excel.reading.read_log import ReadLog, TableOrigin
from io_excel.reading.recipe_versions import doubt_repeated_lines
from solvers.core.currency import currency_code
from solvers.core.measures import is_known_unit
from solvers.core.schema import Fold, Kind, Table, own_header

_UNIT, _PRICE_UNIT = "Unit", "Price unit of measure"
_MOST_UNITS, _LONGEST_UNIT = 30, 12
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


def may_change_plan(name: str) -> bool:
    """Whether the name of a column or a sheet says that it bears on the plan."""
    words = named.words(name)
    return bool(_CHANGES_PLAN.search(words)) and not _ONLY_REPORTS.search(words)


def report_unused_columns(
    table: Table, unused: Sequence[int], contents: Contents, doubts: Doubts
) -> dict[int, str]:
    """Warn of the unused columns that may change the plan, and note the others.

    Returns those that may hold units, with the column that each would be, to be judged later.
    """
    header, origin, log = doubts.header, doubts.origin, doubts.log
    if table.is_item_master:
        own, (key,) = header.unused_texts, table.key
        log.item_headers.update(map(name_key, [*own, *(own_header(key, n) for n in own)]))
    elif table.is_plan:
        unused = [at for at in unused if name_key(header.texts[at]) not in log.item_headers]
    plants = named.plant_columns(header.texts, [i for i in unused if i not in header.declined])
    for index in plants:
        _warn_of_several_plants(header, index, contents, origin, log)
    telling = [i for i in unused if not doubts.is_mapped(i) and _says_more(i, header, contents)]
    rivals = [index for index in telling if header.rivals.get(index) in header.columns]
    for index in rivals:
        _warn_of_rival(header, index, origin, log)
    settled = {*header.declined, *header.outranked, *rivals, *plants}
    unknown = [
        index
        for index in telling
        if index not in settled and not _is_idle(table, header, index, contents, log.currency)
    ]
    free = list(unknown)
    doubt_repeated_lines(table, contents.rows, free, doubts)
    Lookalikes(table, contents, doubts, free).report()
    unused = [i for i in unused if i not in rivals and (i in free or i not in unknown)]
    units = _unit_columns(table, header, free, contents)
    sides = {name_key(n) for s in table.erp.sides for n in (s.column.name, *s.column.aliases)}
    weighty = [
        index
        for index in free
        if (may_change_plan(text := header.texts[index]) or name_key(text) in sides)
        and not (index in units and any(is_known_unit(text_of(c)) for c in contents.sampled(index)))
    ]
    units = {index: meaning for index, meaning in units.items() if index not in weighty}
    if weighty:
        names = join_words(quoted(header.texts[index]) for index in weighty)
        remedy = origin.remedy(
            "rename it",
            "map it under Columns or Only where in Sources",
            "use it under Read as or Only where",
        )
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
    return units


def _unit_columns(
    table: Table, header: Header, free: Sequence[int], contents: Contents
) -> dict[int, str]:
    """The columns of a few short words, where the rows or their prices have no unit."""
    lacking = {column.name for column in table.columns if not column.required} - header.unread
    lacking -= header.found(table) | (set() if "Unit price" in header.columns else {_PRICE_UNIT})
    meaning = next((name for name in (_UNIT, _PRICE_UNIT) if name in lacking), None)
    if meaning is None or table.is_plan:
        return {}
    sampled = {index: contents.sampled(index) for index in free}
    return {
        index: meaning
        for index, cells in sampled.items()
        if len(cells) <= _MOST_UNITS
        and all(c is None or (isinstance(c, str) and _is_short_word(text_of(c))) for c in cells)
    }


def _is_short_word(text: str) -> bool:
    return len(text) <= _LONGEST_UNIT and text[:1].isalpha() and fold(text) not in YES | NO


def _warn_of_rival(header: Header, index: int, origin: TableOrigin, log: ReadLog) -> None:
    """Warn that the unused header is a name for a column that was read from another."""
    name, text = header.rivals[index], header.texts[index]
    remedy = origin.remedy(
        "Rename the one that is not.",
        f"Say which is right under Columns in Sources, such as {name}={text}.",
        "Choose the right one under Read as.",
    )
    log.problems.warn(
        origin.at(header.number, index),
        f"{name} is read from {quoted(header.texts[header.columns[name]])}, but {quoted(text)} "
        f"could be it too, and differs. {remedy}",
        "Two headers for one column",
    )


def _is_idle(table: Table, header: Header, index: int, contents: Contents, home: str) -> bool:
    """Whether the column cannot change the plan, by what it holds or by what is read beside it."""
    words = named.words(text := header.texts[index])
    has_money = any(table.column(name).kind is Kind.MONEY for name in header.columns)
    if name_key(text) in map(name_key, table.erp.idle):
        return True
    if _OF_MONEY.search(words) and not has_money:
        return True
    if _IN_FORCE.search(words):
        return _lapsed_rows_are_empty(table, header, index, contents)
    if _CURRENCY.search(words):
        cells = (cell for cell in contents.distinct(index) if not is_nothing(cell))
        # With no home currency, one that all rows share is that.
        return len({currency_code(each) for each in (*map(text_of, cells), home) if each}) == 1
    return bool(contents.distinct_if(index, lambda c: is_nothing(c) or fold(text_of(c)) in NO))


def _lapsed_rows_are_empty(table: Table, header: Header, index: int, contents: Contents) -> bool:
    """Whether each row without a yes in this column has an open quantity of 0, if there is any."""
    lapsed = {cell for cell in contents.distinct(index) if fold(text_of(cell)) not in YES}
    sides = (side.column.name for side in table.erp.sides if side.fold is Fold.REPLACES)
    at = next((header.columns[name] for name in sides if name in header.columns), None)
    if not lapsed or at is None:
        return not lapsed
    left = {cell_at(row, at) for row in contents.rows if cell_at(row, index) in lapsed}
    return None not in left and all(map(is_nothing, left))


def _warn_of_several_plants(
    header: Header, index: int, contents: Contents, origin: TableOrigin, log: ReadLog
) -> None:
    """Warn where the column names several plants, whose rows would all count for this one."""
    plants = [text_of(cell) for cell in contents.distinct(index) if cell]
    if len(plants) > 1:
        log.problems.warn(
            origin.at(header.number, index),
            f"the rows of {join_words(map(quoted, plants), most=4)} all count. To plan for one, "
            f"enter {header.texts[index]}={plants[0]} under {origin.source_field('Only where')}.",
            NOT_USED,
        )


def _says_more(index: int, header: Header, contents: Contents) -> bool:
    """Whether the column holds something, and does not only repeat one that is used."""
    is_empty = not contents.rows or contents.distinct_if(index, is_nothing)
    return not is_empty and not any(
        contents.repeats(index, used) for used in header.columns.values()
    )
