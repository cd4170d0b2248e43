"""Money is never converted, so a table that names several currencies is pointed out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from io_excel.reading.block import Block
from io_excel.reading.cells import Cell
from io_excel.reading.names import name_key
from io_excel.reading.number_text import CURRENCY
from io_excel.reading.rows import Rows, distinct
from solvers.core.problems import Severity
from solvers.core.schema import Kind

_CURRENCY = re.compile(CURRENCY)
_HEADERS = {name_key(name) for name in ("Currency", "Curr", "Ccy", "Währung", "Devise", "WAERS")}
_CODES = {"€": "EUR", "£": "GBP", "$": "USD", "US$": "USD", "₹": "INR", "zł": "PLN", "Kč": "CZK"}


def warn_of_mixed_currencies(rows: Rows, blocks: Sequence[Block]) -> None:
    """A currency stands in a cell of money, or in a column of the planner's own."""
    named: dict[int, tuple[str, str]] = {}
    start = 0
    for block in blocks:
        money = [name for name in block.cells if rows.table.column(name).kind is Kind.MONEY]
        columns = [(name, block.cells[name]) for name in money]
        if money:
            columns += [
                (money[0], own) for name, own in block.extras.items() if name_key(name) in _HEADERS
            ]
        for name, column in columns:
            cells, which = distinct(column)
            codes = [_currency(cell) for cell in cells]
            for row, index in enumerate(which.tolist() if any(codes) else (), start):
                if codes[index] and rows.kept[row]:
                    named.setdefault(row, (name, codes[index]))
        start += len(block.numbers)

    usual = Counter(code for _, code in named.values()).most_common(1)
    for row, (name, code) in named.items():
        if code != usual[0][0]:
            message = (
                f"this row is in {code} and others are in {usual[0][0]}, but amounts are read as "
                "they stand. Convert them all to one currency."
            )
            rows.remark([row], name, message, "Another currency", Severity.WARNING)


def _currency(cell: Cell) -> str:
    found = _CURRENCY.search(cell) if isinstance(cell, str) else None
    return _CODES.get(found[0], found[0]) if found else ""
