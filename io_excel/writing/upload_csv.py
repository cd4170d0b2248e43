"""A report's table as a CSV file for another system to read."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from io_excel.writing.destination import atomic_write
from solvers.core.report import ReportTable
from solvers.core.wording import without_formula


def write_upload(table: ReportTable, path: Path) -> None:
    """Write UTF-8 with commas and decimal points. May raise `Refusal`."""
    frame = table.frame.map(lambda cell: without_formula(cell) if isinstance(cell, str) else cell)
    text = frame.to_csv(
        index=False,
        float_format=lambda value: np.format_float_positional(value, trim="-"),
        lineterminator="\r\n",
    )
    with atomic_write(path) as file:
        file.write(text.encode())
