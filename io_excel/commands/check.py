"""The command `check`."""

from __future__ import annotations

from argparse import Namespace
from itertools import compress

from io_excel.commands import terminal
from io_excel.commands.documents import check_json, input_json, saved_run_json
from io_excel.commands.inputs import open_input, refuse_if_unusable
from io_excel.commands.output import ExitStatus, JsonOutput
from io_excel.commands.printing import broken_rule_lines, plan_lines, problem_lines, saved_run_lines
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import SUFFIX, open_run
from solvers.core.objective import inside
from solvers.core.problems import Refusal
from solvers.core.wording import counted
from solvers.decision.picking import pick


def run_check(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Report a workbook's problems and score its plan, or list the plans of a saved run."""
    if arguments.book.suffix.lower() == SUFFIX:
        return _check_saved_run(arguments, output)
    opened = open_input(arguments, output)
    output.document |= check_json(opened)
    refuse_if_unusable(opened)
    assert opened.model is not None and opened.book is not None
    terminal.print_out(
        f"{opened.path.name} is a valid {opened.model.name} workbook.",
        *(f"  {name}: {counted(len(rows), 'row')}" for name, rows in opened.book.frames.items()),
    )
    if (plan := opened.own_plan) is not None:
        terminal.print_out("", *plan_lines(opened, plan), "", *broken_rule_lines(opened, plan))
    return ExitStatus.DONE


def _check_saved_run(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Open the saved run that BOOK names, and report its plans as `solve` does."""
    output.document |= {"model": None, "picked": None, "plans": []}
    if arguments.set or arguments.previous:
        option = "--set" if arguments.set else "--previous"
        raise Refusal(f"{option} does not apply to a saved run. Leave it out.")
    run = open_run(arguments.book)
    picked = _picked_position(run)
    output.document |= input_json(run.opened) | saved_run_json(run, picked, arguments.brief)
    terminal.print_err(*problem_lines(run.opened.problems))
    if run.caveat:
        terminal.print_err(
            f"Warning: {arguments.book.name} is not quite as it was saved. {run.caveat}"
        )
    refuse_if_unusable(run.opened)
    terminal.print_out(*saved_run_lines(arguments.book.name, run, picked))
    return ExitStatus.DONE


def _picked_position(run: SavedRun) -> int | None:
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
