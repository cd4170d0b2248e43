"""The command `solve`."""

from __future__ import annotations

import sys
import threading
from argparse import Namespace
from collections import deque
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

from io_excel.commands import terminal
from io_excel.commands.brevity import is_brief
from io_excel.commands.documents import search_json
from io_excel.commands.inputs import open_input, refuse_if_unusable
from io_excel.commands.options import pick_key, run_options
from io_excel.commands.output import ExitStatus, JsonOutput
from io_excel.commands.printing import search_lines
from io_excel.commands.progress import search_progress_bar, stop_on_interrupt
from io_excel.jobs.export import export_plan
from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import solve, start_workers
from io_excel.writing.destination import check_destination
from solvers.core.front import Front
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.tasks import Workers
from solvers.decision.picking import pick


def run_solve(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Search the workbook, print the picked plan, and export it if --out is given."""
    output.document |= {"model": None, "picked": None, "plans": []}
    if arguments.out is not None:
        check_destination(arguments.out, filter(None, [arguments.book, arguments.previous]))
    # The workers load while the workbook is read.
    with stop_on_interrupt() as stop, closing(start_workers(arguments.workers)) as workers:
        opened = open_input(arguments, output)
        refuse_if_unusable(opened)
        assert opened.model is not None
        options = run_options(arguments, opened)
        pick_by = pick_key(arguments.pick, opened.objectives)
        if arguments.out is not None:
            check_destination(arguments.out, opened.files)
        front, failure = _search(opened, options, workers, stop)
        workers.close()

        picked = pick(opened.model, opened.data, front.plans, pick_by) if front.plans else None
        brief = is_brief(arguments, output, opened, front)
        output.document |= search_json(opened, front, picked, brief)
        if picked is None:
            terminal.print_err(front.message)
            return ExitStatus.NO_PLAN
        terminal.print_out(*search_lines(opened, front, front.plans[picked]))
        if arguments.out is not None:
            export = partial(export_plan, opened, front.plans[picked], front, options.limits)
            output.report_written(export_with_retry(export, arguments.out))
    if failure is not None:
        output.document["status"] = "fault"
        terminal.print_err("The search ended early. The plans that it had found are kept.")
        raise failure
    return ExitStatus.DONE


def _search(
    opened: Opened, options: RunOptions, workers: Workers, stop: threading.Event
) -> tuple[Front, Exception | None]:
    """Search with a progress bar. A failure is returned with the plans so far, if there are any."""
    latest: deque[Front] = deque(maxlen=1)
    with search_progress_bar() as show:

        def note(front: Front) -> None:
            latest.append(front)
            if show is not None:
                show(front)

        try:
            return solve(opened, options, workers, stop, note), None
        except Exception as failure:
            if latest and latest[0].plans:
                return latest[0], failure
            raise


def export_with_retry(
    export: Callable[[Path], None], destination: Path, what: str = "plan"
) -> Path:
    """Call `export`, and return the path written. On a terminal, a refusal offers another try."""
    while True:
        try:
            export(destination)
            return destination
        except Refusal as refusal:
            if not (terminal.is_terminal(sys.stdin) and terminal.is_terminal(sys.stderr)):
                raise
            terminal.print_err(
                str(refusal), "Press Enter to try again, or type another name, or q:"
            )
            answer = "q"
            with suppress(EOFError):
                answer = input().strip()
            if answer.lower() == "q":
                raise Refusal(f"The {what} was not exported.") from refusal
            destination = Path(answer).expanduser() if answer else destination
