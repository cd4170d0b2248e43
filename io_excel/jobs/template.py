"""Write an empty workbook for a model, with help and drop-down lists."""

from __future__ import annotations

from pathlib import Path

from io_excel.writing.destination import check_destination
from solvers.core.model import Model


def write_template(model: Model, destination: Path | str) -> None:
    """May raise `Refusal`."""
    from io_excel.writing.input_book import template_book, write_book

    write_book(template_book(model.schema), check_destination(destination), model.summary)
