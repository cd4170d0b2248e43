"""Make a new workbook from a plan, by one of the actions that its model declares."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from io_excel.jobs.open import open_workbook
from io_excel.jobs.opened import Opened
from io_excel.writing.destination import check_destination
from solvers.core.model import Action
from solvers.core.plan import Plan
from solvers.core.problems import Refusal, Severity
from solvers.core.schema import Column


def apply_action(
    opened: Opened,
    action: Action,
    plan: Plan,
    parameters: Mapping[str, Any],
    destination: Path | str,
) -> None:
    """Write the workbook that `action` makes of `plan`, given parsed `parameters`. May refuse."""
    from io_excel.writing.input_book import write_book

    assert opened.model is not None and opened.book is not None
    inputs = [opened.path, *opened.files]
    summaries = {opened.model.name: opened.model.summary}
    values = with_defaults(action.parameters, parameters)
    for name in (each.name for each in action.parameters if each.names_workbook):
        if values[name] is not None:
            other = _open_or_refuse(Path(values[name]))
            assert other.model is not None
            values[name], summaries[other.model.name] = other.book, other.model.summary
            inputs += [other.path, *other.files]
    path = check_destination(destination, inputs)
    book = action.apply(opened.book, opened.data, plan.decisions, values)
    write_book(book, path, summaries[book.schema.model])


def _open_or_refuse(path: Path) -> Opened:
    """Open a workbook, or raise `Refusal` with its first error if it cannot be used."""
    other = open_workbook(path)
    if not other.is_usable:
        first = next(each for each in other.problems if each.severity is Severity.ERROR)
        raise Refusal(f"{path.name} cannot be used. Its first error is: {first}")
    return other


def with_defaults(declared: Sequence[Column], parameters: Mapping[str, Any]) -> dict[str, Any]:
    """The value of each declared parameter, or its default. Refuses a missing required one."""
    values = {}
    for parameter in declared:
        given = parameters.get(parameter.name)
        if given is None and parameter.required:
            raise Refusal(f"{parameter.name} is missing. Enter it. {parameter.help}")
        values[parameter.name] = parameter.default if given is None else given
    return values
