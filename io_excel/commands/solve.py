"""The command `solve`."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path

from io_excel.commands import terminal
from io_excel.commands.documents import about_run
from io_excel.commands.opening import open_book, refuse_if_unusable
from io_excel.commands.options import pick_key, run_options
from io_excel.commands.printing import run_lines
from io_excel.commands.progress import progress_bar, stopping_on_interrupt
from io_excel.commands.reply import Exit, Reply
from io_excel.jobs.export import export_plan
from io_excel.jobs.solve import solve, start_workers
from io_excel.writing.destination import check_destination
from solvers.core.problems import Refusal
from solvers.decision.picking import pick


def run_solve(arguments: Namespace, reply: Reply) -> Exit:
    reply.document |= {"model": None, "picked": None, "plans": []}
    if arguments.out is not None:
        check_destination(arguments.out, [arguments.book])
    # The workers load while the workbook is read.
    with stopping_on_interrupt() as stop, closing(start_workers(arguments.workers)) as workers:
        opened = open_book(arguments, reply)
        refuse_if_unusable(opened)
        assert opened.model is not None
        objectives = opened.model.objectives(opened.data)
        options = run_options(arguments, opened.model, objectives)
        pick_by = pick_key(arguments.pick, objectives)
        if arguments.out is not None:
            check_destination(arguments.out, opened.files)
        with progress_bar() as show:
            front = solve(opened, options, workers, stop, show)
        workers.close()

        picked = pick(opened.model, opened.data, front.plans, pick_by) if front.plans else None
        reply.document |= about_run(opened, front, picked, arguments.brief)
        if picked is None:
            terminal.warn(front.message)
            return Exit.NO_PLAN
        terminal.say(*run_lines(opened, front, front.plans[picked]))
        if arguments.out is not None:
            plan = front.plans[picked]
            written = export_patiently(
                lambda path: export_plan(opened, plan, front, options.limits, path), arguments.out
            )
            reply.document["files"] = [str(written)]
            terminal.say(f"Wrote {written}")
    return Exit.DONE


def export_patiently(export: Callable[[Path], None], destination: Path, what: str = "plan") -> Path:
    """A file that was opened in Excel meanwhile must not cost the search."""
    while True:
        try:
            export(destination)
            return destination
        except Refusal as refusal:
            if not (terminal.is_terminal(sys.stdin) and terminal.is_terminal(sys.stderr)):
                raise
            terminal.warn(str(refusal), "Press Enter to try again, or type another name, or q:")
            answer = "q"
            with suppress(EOFError):
                answer = input().strip()
            if answer.lower() == "q":
                raise Refusal(f"The {what} was not exported.") from refusal
            destination = Path(answer).expanduser() if answer else destination
