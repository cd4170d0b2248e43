"""The command `check`."""

from __future__ import annotations

from argparse import Namespace

from io_excel.commands import terminal
from io_excel.commands.brevity import is_brief
from io_excel.commands.documents import check_json, saved_run_json
from io_excel.commands.inputs import open_input, open_saved_run, picked_position, refuse_if_unusable
from io_excel.commands.output import ExitStatus, JsonOutput
from io_excel.commands.printing import (
    broken_rule_lines,
    overview_lines,
    plan_lines,
    saved_run_lines,
)
from io_excel.jobs.saved_run import SUFFIX
from solvers.core.wording import counted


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
    # A model with an overview has the planner's own network as its baseline, not a rule's plan.
    plans = opened.named_plans if opened.model.overview else (opened.own_plan,)
    if (plan := next(iter(plans), None)) is not None:
        terminal.print_out(
            "",
            *plan_lines(opened, plan),
            "",
            *broken_rule_lines(opened, plan),
            *overview_lines(opened, plan),
        )
    return ExitStatus.DONE


def _check_saved_run(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Open the saved run that BOOK names, and report its plans as `solve` does."""
    output.document |= {"model": None, "picked": None, "plans": []}
    run = open_saved_run(arguments, output)
    picked = picked_position(run)
    brief = is_brief(arguments, output, run.opened, run.front)
    output.document |= saved_run_json(run, picked, brief)
    refuse_if_unusable(run.opened)
    terminal.print_out(*saved_run_lines(arguments.book.name, run, picked))
    return ExitStatus.DONE
