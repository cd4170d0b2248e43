"""The Settings sheet, and the texts that override it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from io_excel.reading.body import is_total_word
from io_excel.reading.cells import Cell, address, cell_at, text_cell, text_of
from io_excel.reading.columns import reader_for
from io_excel.reading.habits import FileHabits
from io_excel.reading.header_units import header_unit
from io_excel.reading.headers import find_header
from io_excel.reading.names import listed, nearest, quoted
from io_excel.reading.sheet import Sheet
from io_excel.reading.spellings import Spellings
from io_excel.reading.values import BadCell, Doubted, as_setting, in_sentence
from solvers.core.problems import Place, Problems
from solvers.core.schema import SETTINGS, Column, Kind, Schema, Table

MODEL = Column("Model", Kind.TEXT, "Which kind of plan the workbook is for.")
SETTINGS_TABLE = Table(
    SETTINGS,
    "What holds for the whole plan.",
    (
        Column("Setting", Kind.TEXT, "", required=True, aliases=("Name", "Parameter", "Key")),
        Column("Value", Kind.TEXT, "", required=True),
    ),
    aliases=("Parameters", "Config", "Configuration", "Options", "Setup"),
)


@dataclass(frozen=True)
class Entry:
    name: str
    cell: Cell
    place: Place
    """Of the value. An override has no cell."""
    name_place: Place
    surplus: Cell = None
    """What follows the value in a CSV row, with no header over it."""


def entries_in(sheet: Sheet, schemas: Sequence[Schema]) -> list[Entry]:
    """Two columns of names and values need no header."""
    if not sheet.head:
        return []
    header = find_header(sheet, SETTINGS_TABLE)
    start, width = header.position + 1, len(header.cells)
    if len(header.columns) == 2:
        left, right = header.columns["Setting"], header.columns["Value"]
    else:
        spellings = Spellings([MODEL, *(each for schema in schemas for each in schema.settings)])
        known = (
            (position, index, row)
            for position, (_, row) in enumerate(sheet.head)
            for index, cell in enumerate(row[:-1])
            if isinstance(cell, str) and spellings.header(cell)
        )
        start, left, row = next(known, (len(sheet.head), 0, ()))
        right = next((i for i in range(left + 1, len(row)) if row[i] is not None), left + 1)
        width = len(row)
    content = sheet.read()
    return [
        Entry(
            text_of(cell_at(row, left)),
            cell_at(row, right),
            Place(sheet.name, address(number, right), table=SETTINGS),
            Place(sheet.name, address(number, left), table=SETTINGS),
            cell_at(row, width) if sheet.is_text else None,
        )
        for number, row in zip(content.numbers[start:], content.rows[start:], strict=True)
        if row != header.cells or len(header.columns) < 2
    ]


def overriding(overrides: Mapping[str, str]) -> list[Entry]:
    place = Place(table=SETTINGS)
    return [Entry(name, text_cell(text), place, place) for name, text in overrides.items()]


class Settings:
    def __init__(
        self, schema: Schema, entries: Sequence[Entry], habits: FileHabits, problems: Problems
    ) -> None:
        """Observes the cells. `read` follows when the rest of the file has been observed."""
        self._schema, self._habits, self._problems = schema, habits, problems
        self._given: dict[str, list[Entry]] = {}
        self.places: dict[str | None, Place] = {}
        spellings = Spellings([MODEL, *schema.settings])
        for entry in entries:
            found = spellings.header(entry.name)
            if found is None:
                self._report_unknown(entry)
            elif found[1] != MODEL.name:
                name = found[1]
                entry = replace(entry, place=replace(entry.place, column=name))
                if entry.place.cell:
                    habits.observe(schema.setting(name), [entry.cell])
                earlier = self._given.get(name, []) if entry.place.cell else []
                self._given[name] = [*earlier, entry]
                self.places[name] = self._given[name][0].place

    def read(self, sheet: str | None) -> dict[str, Any]:
        self.places[None] = Place(sheet or SETTINGS, table=SETTINGS)
        values = {}
        for column in self._schema.settings:
            entries = self._given.get(column.name, [])
            try:
                if (value := self._agreed(column, entries)) is not None:
                    values[column.name] = value
                elif column.required:
                    self._report_missing(column, bool(entries), sheet)
            except _Reported:
                continue
        return values

    def _agreed(self, column: Column, entries: Sequence[Entry]) -> Any:
        read = [(entry, self._value(column, entry)) for entry in entries]
        filled = [(entry, value) for entry, value in read if value is not None]
        for entry, value in filled[1:]:
            if value != filled[0][1]:
                first = filled[0][0]
                self._problems.error(
                    entry.place,
                    f"{in_sentence(column)} is {text_of(entry.cell)} here and "
                    f"{text_of(first.cell)} in {first.place.cell}. Delete one of the rows.",
                )
                raise _Reported
        return filled[0][1] if filled else None

    def _value(self, column: Column, entry: Entry) -> Any:
        # An override is typed by somebody else, perhaps in another locale than the workbook's.
        file = self._habits if entry.place.cell else FileHabits()
        unit = header_unit(column, entry.name)
        reader = reader_for(column, [entry.cell], file.settle(set()), unit)
        try:
            if unit.error:
                raise BadCell(unit.error, "")
            if entry.surplus is not None and (column.kind is Kind.TEXT or _is_digit(entry.surplus)):
                raise BadCell("the value is split at a separator. Put it in quotes.", "")
            value = reader.read(entry.cell)
        except BadCell as bad:
            message = bad.message if entry.place.cell else f"As overridden, {bad.message}"
            self._problems.error(entry.place, message)
            raise _Reported from bad
        if unit.warning:
            self._problems.warn(entry.place, unit.warning)
        if isinstance(value, Doubted):
            self._problems.warn(entry.place, value.message)
            value = value.value
        return as_setting(column, value)

    def _report_missing(self, column: Column, has_row: bool, sheet: str | None) -> None:
        if has_row:
            remedy = "Enter it."
        elif sheet:
            remedy = "Add a row for it."
        else:
            remedy = f"Add a sheet {SETTINGS}, with the columns Setting and Value and a row for it."
        place = self.places.get(column.name) or replace(self.places[None], column=column.name)
        self._problems.error(place, f"{column.name} is missing. {remedy}")

    def _report_unknown(self, entry: Entry) -> None:
        names = [column.name for column in self._schema.settings]
        suggestion = nearest(entry.name, names, 0.7)
        if entry.place.cell is None:
            advice = (
                f"Did you mean {suggestion}?" if suggestion else f"Use {listed(names, 'or', 30)}."
            )
            self._problems.error(Place(), f"There is no setting {quoted(entry.name)}. {advice}")
        elif entry.cell is not None and not is_total_word(entry.name):
            advice = f"If it is {suggestion}, rename it." if suggestion else "Check its name."
            message = f"{quoted(entry.name)} is no setting, and is not used. {advice}"
            self._problems.warn(entry.name_place, message, "Unknown setting")


class _Reported(Exception):
    """The setting has an error, which is in the problems already."""


def _is_digit(cell: Cell) -> bool:
    return text_of(cell)[:1].isdigit()
