"""From a command line to an exit status. Heavy modules load only once a command needs them."""

from __future__ import annotations

import io
import logging
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from pathlib import Path

from io_excel.commands import terminal
from io_excel.commands.arguments import book_for_window, json_option, names_a_command, parse
from io_excel.commands.compile_progress import shown_compiling
from io_excel.commands.output import ExitStatus, JsonOutput
from io_excel.commands.progress import is_interrupt, stop_on_interrupt
from io_excel.commands.wildcards import expand_wildcards
from io_excel.jobs.failures import known_cause
from io_excel.jobs.log import start_log
from solvers.core.lazy import Lazy
from solvers.core.problems import Refusal
from solvers.core.product import NAME
from solvers.core.tasks import WorkersLost

_COMMANDS: dict[str, Callable[[Namespace, JsonOutput], ExitStatus]] = {
    "solve": Lazy("io_excel.commands.solve:run_solve"),
    "check": Lazy("io_excel.commands.check:run_check"),
    "orders": Lazy("io_excel.commands.orders:run_orders"),
    "order-format": Lazy("io_excel.commands.orders:run_order_format"),
    "example": Lazy("io_excel.commands.new_workbook:run_example_or_template"),
    "template": Lazy("io_excel.commands.new_workbook:run_example_or_template"),
    "action": Lazy("io_excel.commands.new_workbook:run_action"),
    "study": Lazy("io_excel.commands.study:run_study_command"),
}

log = logging.getLogger(__name__)


def run(
    argv: list[str],
    open_window: Callable[[str | None], int],
    refuse_window: Callable[[str], None] = terminal.print_err,
) -> int:
    """Run a command line and return its exit status. With no command, call `open_window`."""
    if not names_a_command(argv):
        try:
            book = book_for_window(argv)
        except Refusal as refusal:
            refuse_window(str(refusal))
            return ExitStatus.BAD_INPUT
        return open_window(book)

    log_path = start_log()
    output = JsonOutput(sys.stdout)
    terminal.unprinted.clear()
    with terminal.log_warnings_to_stderr(), shown_compiling():
        status = _run_catching(lambda: _parse_and_run(argv, output), output, log_path)
        status = status or _run_catching(_refuse_if_unprinted, output, log_path)
        with stop_on_interrupt():  # A late Ctrl+C must not cost the plans.
            sent = _run_catching(lambda: output.write(status), output, log_path)
    return int(status or sent)


def _parse_and_run(argv: list[str], output: JsonOutput) -> ExitStatus:
    """Parse the command line, set where the JSON goes, and run the command."""
    try:
        # argparse would hide a failure to print.
        with redirect_stdout(io.StringIO()) as printed:
            arguments = parse(argv)
        expand_wildcards(arguments)
    except SystemExit:  # After --help or --version.
        terminal.print_out(*printed.getvalue().splitlines())
        return ExitStatus.DONE
    except Refusal:
        with suppress(Refusal):
            output.set_destination(json_option(argv))
        raise
    files = [vars(arguments).get(name) for name in ("book", "previous", "out")]
    output.set_destination(arguments.json, files)
    with redirect_stdout(sys.stderr if output.uses_stdout else sys.stdout):
        others = "study" if "study" in arguments else "action"
        return _COMMANDS.get(arguments.command, _COMMANDS[others])(arguments, output)


def _refuse_if_unprinted() -> ExitStatus:
    """Refuse if a result did not reach standard output. Any files are written by then."""
    if terminal.unprinted:
        cause = terminal.unprinted[0].strerror
        raise Refusal(f"Standard output was not written: {cause}. Send it elsewhere.")
    return ExitStatus.DONE


def _run_catching(work: Callable[[], ExitStatus], output: JsonOutput, log_path: Path) -> ExitStatus:
    """Call `work`. Turn any exception into an exit status, and a message on stderr and in JSON."""
    try:
        return work()
    except (Exception, KeyboardInterrupt) as error:
        status, message = _ending(error, log_path)
    terminal.print_err(message)
    output.document["message"] = message
    return status


def _ending(error: BaseException, log_path: Path) -> tuple[ExitStatus, str]:
    """The exit status and the message for an error. A fault of ours is logged."""
    if is_interrupt(error):
        return ExitStatus.INTERRUPTED, "Interrupted. No file was left half written."
    if (cause := known_cause(error)) is not None:
        is_fault = isinstance(error, WorkersLost | MemoryError)
        return ExitStatus.FAULT if is_fault else ExitStatus.BAD_INPUT, cause
    log.error("A command failed.", exc_info=error)
    return (
        ExitStatus.FAULT,
        f"{NAME} ran into a fault of its own; please report it with the log {log_path}",
    )
