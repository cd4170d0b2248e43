"""Open the workbook that a command names, and refuse it where the command cannot use it."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from itertools import compress
from pathlib import Path

from io_excel.commands import terminal
from io_excel.commands.arguments import Declared, with_decimal_point
from io_excel.commands.documents import input_json
from io_excel.commands.output import JsonOutput
from io_excel.commands.printing import problem_lines
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import open_run
from solvers.core.objective import inside
from solvers.core.plan import Plan
from solvers.core.problems import Refusal, Severity
from solvers.core.wording import counted
from solvers.decision.picking import pick


def open_input(arguments: Namespace, output: JsonOutput, further: Path | None = None) -> Opened:
    """Open BOOK or else a `further` workbook, with its options, and report its problems."""
    # This loads pandas, which `solve` wants to happen only after its workers have started.
    from io_excel.jobs.open import open_workbook

    overrides = {name: with_decimal_point(value) for name, value in arguments.set}
    previous = None if further else arguments.previous
    opened = open_workbook(further or arguments.book, overrides, previous, arguments.allow_empty)
    output.refuse_if_among(opened.files)
    if further is None:
        output.document |= input_json(opened)
    else:
        problems = input_json(opened)["problems"]
        output.document["problems"] += [{"file": further.name, **each} for each in problems]
    terminal.print_err(*problem_lines(opened.problems))
    return opened


def refuse_if_unusable(opened: Opened) -> None:
    """Raise `Refusal`, with the count of its errors, unless the workbook can be used."""
    if not opened.is_usable:
        errors = sum(problem.severity is Severity.ERROR for problem in opened.problems)
        raise Refusal(f"{opened.path.name} cannot be used: it has {counted(errors, 'error')}.")


def require_declared(opened: Opened, offered: Iterable[Declared], name: str) -> Declared:
    """The action or study of that name among those that the workbook's model offers, or refuse."""
    assert opened.model is not None
    if found := next((each for each in offered if each.name == name), None):
        return found
    raise Refusal(
        f"{opened.path.name} is a workbook of the model {opened.model.name}, which has no "
        f"{name}. Check the name of the file."
    )


def require_own_plan(opened: Opened) -> Plan:
    """The plan that the workbook holds. Refuses a workbook with none."""
    if opened.own_plan is None:
        raise opened.no_plan()
    return opened.own_plan


def open_saved_run(arguments: Namespace, output: JsonOutput) -> SavedRun:
    """Open the saved run that BOOK names, and report its problems."""
    if arguments.set or arguments.previous:
        option = "--set" if arguments.set else "--previous"
        raise Refusal(f"{option} does not apply to a saved run. Leave it out.")
    run = open_run(arguments.book)
    output.document |= input_json(run.opened)
    terminal.print_err(*problem_lines(run.opened.problems))
    if run.caveat:
        terminal.print_err(
            f"Warning: {arguments.book.name} is not quite as it was saved. {run.caveat}"
        )
    return run


def picked_position(run: SavedRun) -> int | None:
    """The position on the front of the planner's pick, or else of the model's within limits."""
    front, opened = run.front, run.opened
    if front is None or opened.model is None:
        return None
    if run.picked is not None:
        return front.plans.index(run.picked) if run.picked in front.plans else None
    keys = {objective.key for objective in front.objectives}
    kept = inside(front.objectives, front.values, [each for each in run.limits if each.key in keys])
    plans = list(compress(front.plans, kept))
    return front.plans.index(plans[pick(opened.model, opened.data, plans)]) if plans else None
