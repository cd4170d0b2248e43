"""The Settings sheet, and the texts that override it."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from io_excel.reading.cells import Cell, address, cell_at, text_cell, text_of
from io_excel.reading.columns import cell_reader
from io_excel.reading.header_units import header_unit
from io_excel.reading.headers import find_header
from io_excel.reading.locale_detection import LocaleDetector
from io_excel.reading.name_index import NameIndex
from io_excel.reading.names import closest_match, join_words, name_key, quoted
from io_excel.reading.sheet import Sheet
from io_excel.reading.total_words import is_total_word
from io_excel.reading.values import InvalidCell, WarnedValue, mid_sentence_name, to_setting_value
from solvers.core.problems import Place, Problems
from solvers.core.schema import SETTINGS, Column, Kind, Schema, Table

_MIN_SIMILARITY = 0.7  # For a suggestion. Above the usual, since settings share many words.
TODAY = "today"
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
class SettingEntry:
    name: str
    cell: Cell
    place: Place
    """The place of the value. An override has no cell."""
    name_place: Place
    surplus: Cell = None
    """What follows the value in a CSV row, with no header over it."""


def setting_entries(sheet: Sheet, schemas: Sequence[Schema]) -> list[SettingEntry]:
    """The name and value in each row or column of a Settings sheet, which needs no header."""
    if not sheet.head:
        return []
    known_names = NameIndex([MODEL, *(each for schema in schemas for each in schema.settings)])
    if (top := _names_across(sheet, known_names)) is not None:
        return _entries_across(sheet, top)
    header = find_header(sheet, SETTINGS_TABLE)
    start, width = header.position + 1, len(header.cells)
    if len(header.columns) == 2:
        left, right = header.columns["Setting"], header.columns["Value"]
    else:
        known = (
            (position, index, row)
            for position, (_, row) in enumerate(sheet.head)
            for index, cell in enumerate(row[:-1])
            if isinstance(cell, str) and known_names.match_header(cell)
        )
        start, left, row = next(known, (len(sheet.head), 0, ()))
        right = next((i for i in range(left + 1, len(row)) if row[i] is not None), left + 1)
        width = len(row)
    content = sheet.read()
    return [
        SettingEntry(
            text_of(cell_at(row, left)),
            cell_at(row, right),
            Place(sheet.name, address(number, right), table=SETTINGS),
            Place(sheet.name, address(number, left), table=SETTINGS),
            cell_at(row, width) if sheet.is_text else None,
        )
        for number, row in zip(content.numbers[start:], content.rows[start:], strict=True)
        if row != header.cells or len(header.columns) < 2
    ]


def _names_across(sheet: Sheet, known_names: NameIndex) -> int | None:
    """The position of the row that holds the settings' names, where they stand side by side."""
    known = [
        [
            i
            for i, cell in enumerate(row)
            if isinstance(cell, str) and known_names.match_header(cell)
        ]
        for _, row in sheet.head
    ]
    top = max(range(len(known)), key=lambda position: len(known[position]))
    names, row = known[top], sheet.head[top][1]
    if not names or top + 1 == len(known):
        return None
    most_below_another = max(Counter(index for each in known for index in each).values())
    is_alone = most_below_another == 1 and not any(row[names[0] + 1 :])
    has_neighbours = any(index + 1 in names for index in names)
    if has_neighbours and len(names) > most_below_another:
        return top
    return top if is_alone and not any(sheet.head[top + 1][1][names[0] + 1 :]) else None


def _entries_across(sheet: Sheet, top: int) -> list[SettingEntry]:
    """An entry for each cell under a name in the row at `top`."""
    content = sheet.read()
    names, captions = content.rows[top], NameIndex(SETTINGS_TABLE.columns)
    return [
        SettingEntry(
            text_of(name),
            cell_at(row, index),
            Place(sheet.name, address(number, index), table=SETTINGS),
            Place(sheet.name, address(content.numbers[top], index), table=SETTINGS),
            cell_at(row, len(names)) if sheet.is_text else None,
        )
        for number, row in zip(content.numbers[top + 1 :], content.rows[top + 1 :], strict=True)
        for index, name in enumerate(names)
        if not captions.lookup(text_of(name))
    ]


def is_today(cell: Cell) -> bool:
    """Whether a date setting's cell stands for the day on which it is read."""
    return name_key(text_of(cell)) == TODAY


def override_entries(overrides: Mapping[str, str]) -> list[SettingEntry]:
    """Overrides, as {name: text}, in the form of Settings entries that have no cell."""
    place = Place(table=SETTINGS)
    return [SettingEntry(name, text_cell(text), place, place) for name, text in overrides.items()]


class SettingsReader:
    def __init__(
        self,
        schema: Schema,
        entries: Sequence[SettingEntry],
        locale: LocaleDetector,
        problems: Problems,
    ) -> None:
        """Match the entries to settings, and observe their locale. Parsing waits for `read`."""
        self._schema, self._locale, self._problems = schema, locale, problems
        self._given: dict[str, list[SettingEntry]] = {}
        self.places: dict[str | None, Place] = {}
        known_names = NameIndex([MODEL, *schema.settings])
        for entry in entries:
            found = known_names.match_header(entry.name)
            if found is None:
                self._report_unknown(entry)
            elif found[1] != MODEL.name:
                name = found[1]
                entry = replace(entry, place=replace(entry.place, column=name))
                if entry.place.cell:
                    locale.observe(schema.setting(name), [entry.cell])
                earlier = self._given.get(name, []) if entry.place.cell else []
                self._given[name] = [*earlier, entry]
                self.places[name] = self._given[name][0].place

    def read(self, sheet: str | None) -> dict[str, Any]:
        """The value of each setting that is given and valid. The others' errors are reported."""
        self.places[None] = Place(sheet or SETTINGS, table=SETTINGS)
        values = {}
        for column in self._schema.settings:
            entries = self._given.get(column.name, [])
            with suppress(_Reported):
                if (value := self._agreed_value(column, entries)) is not None:
                    values[column.name] = value
                elif column.required:
                    self._report_missing(column, bool(entries), sheet)
        return values

    def _agreed_value(self, column: Column, entries: Sequence[SettingEntry]) -> Any:
        """The value that all of a setting's entries give, or None. Reports a conflict."""
        read = [(entry, self._parse_entry(column, entry)) for entry in entries]
        filled = [(entry, value) for entry, value in read if value is not None]
        for entry, value in filled[1:]:
            if value != filled[0][1]:
                first = filled[0][0]
                self._problems.error(
                    entry.place,
                    f"{mid_sentence_name(column)} is {text_of(entry.cell)} here and "
                    f"{text_of(first.cell)} in {first.place.cell}. Delete one of the rows.",
                )
                raise _Reported
        return filled[0][1] if filled else None

    def _parse_entry(self, column: Column, entry: SettingEntry) -> Any:
        """One entry's typed value. Logs any warning, or logs its error and raises `_Reported`."""
        if column.kind is Kind.DATE and is_today(entry.cell):
            return dt.date.today()
        # An override is typed by somebody else, perhaps in another locale than the workbook's.
        file = self._locale if entry.place.cell else LocaleDetector()
        unit = header_unit(column, entry.name)
        reader = cell_reader(column, [entry.cell], file.resolve(set()), unit)
        try:
            if unit.error:
                raise InvalidCell(f"{unit.error} Convert the numbers, and name it {column.name}.")
            is_split = column.kind is Kind.TEXT or text_of(entry.surplus)[:1].isdigit()
            if entry.surplus is not None and is_split:
                raise InvalidCell("the value is split at a separator. Put it in quotes.")
            value = reader.read(entry.cell)
        except InvalidCell as bad:
            message = bad.message if entry.place.cell else f"As overridden, {bad.message}"
            self._problems.error(entry.place, message)
            raise _Reported from bad
        if unit.warning:
            self._problems.warn(entry.place, unit.warning)
        if isinstance(value, WarnedValue):
            self._problems.warn(entry.place, value.message)
            value = value.value
        return to_setting_value(column, value)

    def _report_missing(self, column: Column, has_row: bool, sheet: str | None) -> None:
        """Log an error for a required setting, with a remedy: add its value, row or sheet."""
        if has_row:
            remedy = "Enter it."
        elif sheet:
            remedy = "Add a row for it."
        else:
            remedy = f"Add a sheet {SETTINGS}, with the columns Setting and Value and a row for it."
        place = self.places.get(column.name) or replace(self.places[None], column=column.name)
        self._problems.error(place, f"{column.name} is missing. {remedy}")

    def _report_unknown(self, entry: SettingEntry) -> None:
        """Report a name that is no setting: an override as an error, a filled row as a warning."""
        names = [column.name for column in self._schema.settings]
        suggestion = closest_match(entry.name, names, _MIN_SIMILARITY)
        if entry.place.cell is None:
            known = join_words(names, "or", 30)
            advice = f"Did you mean {suggestion}?" if suggestion else f"Use {known}."
            self._problems.error(Place(), f"There is no setting {quoted(entry.name)}. {advice}")
        elif entry.cell is not None and not is_total_word(entry.name):
            advice = f"If it is {suggestion}, rename it." if suggestion else "Check its name."
            message = f"{quoted(entry.name)} is no setting, and is not used. {advice}"
            self._problems.warn(entry.name_place, message, "Unknown setting")


class _Reported(Exception):
    """The setting has an error, which is in the problems already."""
