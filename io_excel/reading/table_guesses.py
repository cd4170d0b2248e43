"""Guess which table each of several exports holds, by its name, its headers and its values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from io_excel.reading.header_guesses import HeaderGuesser, KnownCodes, samples_under, words_of
from io_excel.reading.headers import find_header
from io_excel.reading.names import code_key, name_key
from io_excel.reading.sheet import Sheet
from solvers.core.schema import Kind, Table

_NAME, _OTHER_NAME = 3.0, 2.0
"""What a file's name counts for, in columns, where it holds the table's name or an alias."""
_SIGN = 3.0
"""For headers that only this table's list has."""
_MISSING = 1.5
_LEFT_OUT = 0.5
"""For a column that may be missing: needs with no Warehouse are no open orders."""
_CLEAR_LEAD = 1.5
_AT_LEAST = 1.5
_SECOND_CHOICE = 0.75
"""A sheet whose best table is taken gets another only if it fits so nearly as well."""


def known_codes(sheets: Sequence[Sheet], tables: Sequence[Table]) -> KnownCodes:
    """The codes in the sheets' first rows, under each header that the reader takes for a code."""
    columns = {c.name: c for t in tables for c in t.columns if c.kind is Kind.CODE}
    codes, known = Table("", "", tuple(columns.values())), defaultdict[str, set[str]](set)
    for sheet in sheets:
        header = find_header(sheet, codes)
        for name, index in header.columns.items():
            known[name].update(map(code_key, samples_under(sheet, header, index)))
    return known


def guess_tables(
    sheets: Sequence[tuple[str, Sheet]], tables: Sequence[Table], known: KnownCodes
) -> dict[int, tuple[Table, bool]]:
    """The table of each named sheet that seems to hold one, and whether that is clear.

    No table is given twice, since the second file may be yesterday's copy and would add up.
    """
    scores = {
        (position, index): _fit(sheet, table, known) + _name_fit(name, table, tables)
        for position, (name, sheet) in enumerate(sheets)
        for index, table in enumerate(tables)
    }
    layouts = [sheet.head[find_header(sheet, tables[0]).position][1] for _, sheet in sheets]
    guessed: dict[int, Table] = {}
    for position, index in sorted(scores, key=lambda pair: -scores[pair]):
        best = max(scores[position, other] for other in range(len(tables)))
        is_free = position not in guessed and tables[index] not in guessed.values()
        is_copy = any(layouts[position] == layouts[other] for other in guessed)
        is_named = words_of(tables[index].name) <= words_of(sheets[position][0])
        if (
            is_free
            and (is_named or not is_copy)
            and scores[position, index] >= max(_AT_LEAST, _SECOND_CHOICE * best)
        ):
            guessed[position] = tables[index]
    return {
        position: (
            table,
            _is_clear([scores[position, i] for i in range(len(tables))], tables.index(table)),
        )
        for position, table in guessed.items()
    }


def _is_clear(scores: Sequence[float], chosen: int) -> bool:
    others = (score for index, score in enumerate(scores) if index != chosen)
    return scores[chosen] - max(others, default=0) >= _CLEAR_LEAD


def _fit(sheet: Sheet, table: Table, known: KnownCodes) -> float:
    """How well the sheet fits the table: about one for each column, and more for a sign."""
    header = find_header(sheet, table)
    if table.is_history and header.missing(table):
        # It has nearly the columns of what is still to come, so a guess needs the file's name.
        return 1.0
    guesser = HeaderGuesser(sheet, table, header, known)
    guessed = guesser.guesses(required_only=True)
    missing = [c for c in header.missing(table) if not guessed.keys() & {c.name, c.unless}]
    score = len(header.found(table)) + sum(each for _, each in guessed.values())
    score -= sum(_LEFT_OUT if column.takes_only_code else _MISSING for column in missing)
    indexes = header.columns | {column: index for column, (index, _) in guessed.items()}
    if len(table.key) == 1 and table.key[0] in indexes:
        # Nearly every export has a material, but only the item master has each of them once.
        codes = samples_under(sheet, header, indexes[table.key[0]])
        score -= _MISSING * (len(set(codes)) < len(codes))
    # A Status of Released and Planned is an order's, whatever the header says.
    score -= _MISSING * sum(
        column.kind is Kind.CHOICE and not guesser.score(column, header.columns[column.name])
        for column in table.columns
        if column.name in header.columns and not column.required
    )
    keys = set(map(name_key, header.texts))
    return score + _SIGN * any(keys.issuperset(map(name_key, sign)) for sign in table.erp.signs)


def _name_fit(name: str, table: Table, tables: Sequence[Table]) -> float:
    """What a file's name counts for. A longer title overrules a part of it: Stock moves."""
    words = words_of(name)
    titles = [words_of(t) for each in tables if each is not table for t in each.erp.titles]

    def holds(*names: str) -> bool:
        return any(
            own <= words and not any(own < title <= words for title in titles)
            for own in map(words_of, names)
        )

    return _NAME if holds(table.name, *table.erp.titles) else _OTHER_NAME * holds(*table.aliases)
