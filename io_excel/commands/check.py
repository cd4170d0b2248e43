"""The command `check`."""

from __future__ import annotations

from argparse import Namespace
from itertools import compress

from io_excel.commands import terminal
from io_excel.commands.documents import about_check, about_input, about_saved_run
from io_excel.commands.opening import open_book, refuse_if_unusable
from io_excel.commands.printing import broken_rule_lines, plan_lines, problem_lines, saved_run_lines
from io_excel.commands.reply import Exit, Reply
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import SUFFIX, open_run
from solvers.core.objective import inside
from solvers.core.problems import Refusal
from solvers.core.wording import counted
from solvers.decision.picking import pick


def run_check(arguments: Namespace, reply: Reply) -> Exit:
    if arguments.book.suffix.lower() == SUFFIX:
        return _check_saved_run(arguments, reply)
    opened = open_book(arguments, reply)
    reply.document |= about_check(opened)
    refuse_if_unusable(opened)
    assert opened.model is not None and opened.book is not None
    terminal.say(
        f"{opened.path.name} is a valid {opened.model.name} workbook.",
        *(f"  {name}: {counted(len(rows), 'row')}" for name, rows in opened.book.frames.items()),
    )
    if (plan := opened.own_plan) is not None:
        terminal.say("", *plan_lines(opened, plan), "", *broken_rule_lines(opened, plan))
    return Exit.DONE


def _check_saved_run(arguments: Namespace, reply: Reply) -> Exit:
    """Open the saved run that BOOK names, and report its plans as `solve` does."""
    reply.document |= {"model": None, "picked": None, "plans": []}
    if arguments.set:
        raise Refusal("--set does not apply to a saved run. Leave it out.")
    run = open_run(arguments.book)
    picked = _picked_position(run)
    reply.document |= about_input(run.opened) | about_saved_run(run, picked, arguments.brief)
    terminal.warn(*problem_lines(run.opened.problems))
    if run.caveat:
        terminal.warn(f"Warning: {arguments.book.name} is not quite as it was saved. {run.caveat}")
    refuse_if_unusable(run.opened)
    terminal.say(*saved_run_lines(arguments.book.name, run, picked))
    return Exit.DONE


def _picked_position(run: SavedRun) -> int | None:
    """The planner's pick among the front's plans, or else the model's own inside the limits."""
    front, opened = run.front, run.opened
    if front is None or opened.model is None:
        return None
    if run.picked is not None:
        return front.plans.index(run.picked) if run.picked in front.plans else None
    keys = {objective.key for objective in front.objectives}
    kept = inside(front.objectives, front.values, [each for each in run.limits if each.key in keys])
    plans = list(compress(front.plans, kept))
    return front.plans.index(plans[pick(opened.model, opened.data, plans)]) if plans else None
