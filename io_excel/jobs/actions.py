"""Make a new workbook from a plan, by one of the actions that its model declares."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from io_excel.writing.destination import check_destination
from solvers.core.problems import Refusal

if TYPE_CHECKING:
    from io_excel.jobs.opened import Opened
    from solvers.core.model import Action
    from solvers.core.plan import Plan
    from solvers.core.schema import Column


def apply_action(
    opened: Opened,
    action: Action,
    plan: Plan,
    parameters: Mapping[str, Any],
    destination: Path | str,
) -> None:
    """`parameters` holds parsed values by their declared names. May raise `Refusal`."""
    from io_excel.writing.input_book import write_book

    assert opened.model is not None and opened.book is not None
    path = check_destination(destination, (opened.path, *opened.files))
    values = with_defaults(action.parameters, parameters)
    book = action.apply(opened.book, opened.data, plan.decisions, values)
    write_book(book, path, opened.model.summary)


def with_defaults(declared: Sequence[Column], parameters: Mapping[str, Any]) -> dict[str, Any]:
    values = {}
    for parameter in declared:
        given = parameters.get(parameter.name)
        if given is None and parameter.required:
            raise Refusal(f"{parameter.name} is missing. Enter it. {parameter.help}")
        values[parameter.name] = parameter.default if given is None else given
    return values
