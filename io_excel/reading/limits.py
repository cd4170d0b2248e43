"""How much is read. Anything larger is refused before its memory is taken."""

from __future__ import annotations

from solvers.core.problems import Refusal

MEGABYTE = 1_000_000
MOST_FILE_BYTES = 100 * MEGABYTE
MOST_UNPACKED_BYTES = 400 * MEGABYTE
MOST_PACKING = 200
"""Unpacked size over packed size, for a part past `SMALL_PART`. Real sheets stay under 50."""
SMALL_PART = 20 * MEGABYTE
MAX_ROWS = 1_048_576
"""What a sheet holds, so that an export can take whatever was read."""
MOST_COLUMNS = 16_384
MOST_CELLS = 12_000_000
MOST_FILES = 200


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:,.0f} MB"


def check_size(sheet: str, rows: int = 0, cells: int = 0) -> None:
    for count, most, what in ((rows, MAX_ROWS, "rows"), (cells, MOST_CELLS, "cells")):
        if count > most:
            raise Refusal(
                f"{sheet} is past the limit of {most:,} {what}: delete what the plan does not "
                "need, or split the workbook."
            )
