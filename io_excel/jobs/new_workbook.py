"""List the models, and write a model's filled example or its empty template."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from io_excel.writing.destination import check_destination
from solvers import registry
from solvers.core.model import Model
from solvers.core.problems import Refusal

if TYPE_CHECKING:
    from solvers.core.book import Book


def models() -> list[Model]:
    """Every registered model, for callers that may not import the registry."""
    return list(registry.MODELS)


def examples() -> dict[str, tuple[Model, Callable[[], Book] | None]]:
    """By its name in commands, each example's model, and what draws it if it is a test problem."""
    own = {model.slug: (model, None) for model in models()}
    return own | {
        f"{model.slug}-{number}": (model, draw)
        for model in models()
        for number, draw in enumerate(model.test_problems, 1)
    }


def write_example(
    model: Model,
    destination: Path | str,
    sources: bool = False,
    draw: Callable[[], Book] | None = None,
) -> list[Path]:
    """Write the example, and return the files written, the workbook first. May raise `Refusal`.

    With `sources`, the tables that an ERP system would export become files beside the workbook.
    `draw` is one of the model's test problems, to write in place of its example.
    """
    from io_excel.writing.erp_files import write_with_sources
    from io_excel.writing.input_book import write_book

    path = check_destination(destination)
    if not sources:
        write_book((draw or model.example)(), path, model.summary)
        return [path]
    if not (headers := model.example_sources()):
        raise Refusal(f"{model.name} has no example in separate files. Ask for the plain one.")
    return write_with_sources(model.example(), headers, path, model.summary)


def write_template(model: Model, destination: Path | str) -> None:
    """Write an empty workbook with help and drop-down lists. May raise `Refusal`."""
    from io_excel.writing.input_book import template_book, write_book

    write_book(template_book(model.schema), check_destination(destination), model.summary)
