"""Open the workbook that a command names, and report what is wrong with it."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from io_excel.commands import terminal
from io_excel.commands.arguments import with_decimal_point
from io_excel.commands.documents import about_input
from io_excel.commands.printing import problem_lines
from io_excel.commands.reply import Reply
from solvers.core.problems import Refusal, Severity
from solvers.core.wording import counted

if TYPE_CHECKING:
    from io_excel.jobs.opened import Opened


def open_book(arguments: Namespace, reply: Reply, further: Path | None = None) -> Opened:
    """Opens BOOK, or else a `further` workbook, whose problems join those of BOOK."""
    # This loads pandas, which `solve` wants to happen only after its workers have started.
    from io_excel.jobs.open import open_workbook

    overrides = {name: with_decimal_point(value) for name, value in arguments.set}
    opened = open_workbook(further or arguments.book, overrides)
    reply.spare(opened.files)
    if further is None:
        reply.document |= about_input(opened)
    else:
        problems = about_input(opened)["problems"]
        reply.document["problems"] += [{"file": further.name, **each} for each in problems]
    terminal.warn(*problem_lines(opened.problems))
    return opened


def refuse_if_unusable(opened: Opened) -> None:
    if not opened.is_usable:
        errors = sum(problem.severity is Severity.ERROR for problem in opened.problems)
        raise Refusal(f"{opened.path.name} cannot be used: it has {counted(errors, 'error')}.")
