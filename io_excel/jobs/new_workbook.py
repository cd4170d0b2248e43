"""List the models, and write a model's filled example or its empty template."""

from __future__ import annotations

from pathlib import Path

from io_excel.writing.destination import check_destination
from solvers import registry
from solvers.core.model import Model
from solvers.core.problems import Refusal


def models() -> list[Model]:
    """Every registered model, for callers that may not import the registry."""
    return list(registry.MODELS)


def write_example(model: Model, destination: Path | str, sources: bool = False) -> list[Path]:
    """Write the example, and return the files written, the workbook first. May raise `Refusal`.

    With `sources`, the tables that an ERP system would export become files beside the workbook.
    """
    from io_excel.writing.erp_files import write_with_sources
    from io_excel.writing.input_book import write_book

    path = check_destination(destination)
    if not sources:
        write_book(model.example(), path, model.summary)
        return [path]
    if not (headers := model.example_sources()):
        raise Refusal(f"{model.name} has no example in separate files. Ask for the plain one.")
    return write_with_sources(model.example(), headers, path, model.summary)


def write_template(model: Model, destination: Path | str) -> None:
    """Write an empty workbook with help and drop-down lists. May raise `Refusal`."""
    from io_excel.writing.input_book import template_book, write_book

    write_book(template_book(model.schema), check_destination(destination), model.summary)
