"""The sheets that are read again: Settings and the declared tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from openpyxl.utils import get_column_letter

from io_excel.writing import look, number_formats
from io_excel.writing.draft import Draft
from io_excel.writing.entry_rules import Layout, entry_rule
from io_excel.writing.fields import Field, cell_of, cells_of, text_field
from io_excel.writing.look import Heading
from io_excel.writing.table_sheet import LAST_ROW, add_table
from io_excel.writing.wording import blank_text
from solvers.core.schema import SETTINGS, Column, Kind, Schema, Table

ROOM_TO_TYPE = 18
_MODEL = Column("Model", Kind.TEXT, "Which kind of plan this workbook is for.", required=True)


def input_fields(table: Table, frame: pd.DataFrame, extras: pd.DataFrame | None) -> list[Field]:
    """Only the columns that the frame has: that a column is there can itself mean something."""
    declared = {column.name: column for column in table.columns}
    if not len(frame):
        names = [name for name, column in declared.items() if column.required or name in frame]
        frame = frame.reindex(columns=[*names, *(name for name in frame if name not in declared)])
    fields = []
    for name, values in frame.items():
        if (column := declared.get(name)) is None:
            fields.append(Field(name, *cells_of(values), Heading.DERIVED))
        else:
            cells = cells_of(values, column.kind, editable=not column.derived)
            fields.append(Field(name, *cells, _heading(column), column))
    for name, values in () if extras is None else extras.items():
        header = _own_header(str(name), table, frame)
        fields.append(Field(header, *cells_of(values, editable=True), Heading.PLANNERS_OWN))
    return fields


def _own_header(name: str, table: Table, frame: pd.DataFrame) -> str:
    """A column that a mapping set aside must not pass for a declared one when it is read again."""
    absent = [column for column in table.columns if column.name not in frame]
    taken = [*frame, *(each for column in absent for each in (column.name, *column.aliases))]
    return f"Input's {name}" if _letters(name) in map(_letters, taken) else name


def _letters(header: str) -> str:
    return "".join(filter(str.isalnum, header.casefold()))


def layout_of(sheets: Mapping[str, Sequence[Field]]) -> Layout:
    return {name: [field.header for field in fields] for name, fields in sheets.items()}


def add_input_table(draft: Draft, table: Table, fields: Sequence[Field], layout: Layout) -> None:
    tab = look.Tab.PLAN if table.is_plan else look.Tab.INPUT
    sheet = add_table(draft, table.name, fields, tab, key_columns=min(1, len(table.key)))
    for number, field in enumerate(fields, 1):
        if (column := field.declared) is None:
            continue
        letter = get_column_letter(number)
        whole_column = sheet.column_dimensions[letter]
        whole_column.number_format = number_formats.for_new_cells(column.kind)
        whole_column.alignment = field.alignment()
        if not field.values and not column.kind.is_numeric:
            whole_column.width = max(whole_column.width, ROOM_TO_TYPE)
        if (rule := entry_rule(column, layout)) is not None:
            rule.add(f"{letter}2:{letter}{LAST_ROW}")
            sheet.add_data_validation(rule)


def add_settings(draft: Draft, schema: Schema, values: Mapping[str, Any], layout: Layout) -> None:
    """Every setting gets a row, also one without a value, so that the planner sees it exists."""
    settings = (_MODEL, *schema.settings)
    given = {**values, _MODEL.name: schema.model}
    cells = [cell_of(given.get(each.name), each.kind, editable=True) for each in settings]
    fields = [
        text_field("Setting", [each.name for each in settings]),
        Field("Value", [value for value, _ in cells], [each for _, each in cells]),
        replace(text_field("Help", list(map(_help, settings)), 80), heading=Heading.DERIVED),
    ]
    sheet = add_table(draft, SETTINGS, fields, look.Tab.INPUT)
    sheet.auto_filter.ref = None
    for row, setting in enumerate(settings, 2):
        if (rule := entry_rule(setting, layout)) is not None:
            rule.add(f"B{row}")
            sheet.add_data_validation(rule)


def _help(setting: Column) -> str:
    if setting.required:
        return f"Required. {setting.help}"
    blank = blank_text(setting)
    return f"{setting.help} Blank means {blank}." if blank else setting.help


def _heading(column: Column) -> Heading:
    if column.derived:
        return Heading.DERIVED
    return Heading.MAIN if column.required else Heading.OPTIONAL
