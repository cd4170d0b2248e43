"""Drop-down lists and ranges, so that Excel objects to a wrong entry as it is typed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation

from io_excel.writing.wording import allowed_text
from solvers.core.schema import Column, Kind

Layout = Mapping[str, Sequence[object]]
"""The headers of each sheet, in order."""

LONGEST_LIST, LONGEST_TITLE, LONGEST_MESSAGE = 255, 32, 225


def entry_rule(column: Column, layout: Layout) -> DataValidation | None:
    rule = None if column.derived else _rule(column, layout)
    if rule is not None:
        rule.allow_blank = True
        # A list shows one sheet's codes, though the column may take others too.
        rule.showErrorMessage = not (column.allows_unknown or len(column.refers_to) > 1)
        rule.errorTitle = column.name[:LONGEST_TITLE]
        rule.error = f"{column.name} takes: {allowed_text(column)}."[:LONGEST_MESSAGE]
    return rule


def _rule(column: Column, layout: Layout) -> DataValidation | None:
    if column.kind in (Kind.CHOICE, Kind.YES_NO):
        words = ",".join(column.choices or ("yes", "no"))
        return DataValidation("list", f'"{words}"') if len(words) <= LONGEST_LIST else None
    if column.kind is Kind.CODE and column.refers_to:
        return _known_codes(*column.refers_to[0], layout)
    if column.kind is Kind.DATE:
        return DataValidation("date", "1", operator="greaterThan")
    return _number_range(column) if column.kind.is_numeric else None


def _known_codes(table: str, column: str, layout: Layout) -> DataValidation | None:
    if column not in layout.get(table, ()):
        return None
    sheet, letter = quote_sheetname(table), get_column_letter(layout[table].index(column) + 1)
    # The list grows with the sheet, and has no blank entries to scroll past.
    count = f"MAX(1,COUNTA({sheet}!${letter}:${letter})-1)"
    return DataValidation("list", f"OFFSET({sheet}!${letter}$1,1,0,{count},1)")


def _number_range(column: Column) -> DataValidation:
    kind = "whole" if column.kind is Kind.WHOLE else "decimal"
    low = 0 if column.positive else -1e15 if column.minimum is None else column.minimum
    if column.maximum is not None:
        return DataValidation(kind, f"{low:.15g}", f"{column.maximum:.15g}", operator="between")
    operator = "greaterThan" if column.positive else "greaterThanOrEqual"
    return DataValidation(kind, f"{low:.15g}", operator=operator)
