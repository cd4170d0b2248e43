"""From a command line to an exit status. Heavy modules load only once a command needs them."""

from __future__ import annotations

import logging
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path

from io_excel.commands import terminal
from io_excel.commands.arguments import book_for_window, json_option, names_a_command, parse
from io_excel.commands.progress import stopping_on_interrupt
from io_excel.commands.reply import Exit, Reply
from io_excel.jobs.log import start_log
from solvers.core import compiling
from solvers.core.problems import Refusal
from solvers.core.product import NAME

log = logging.getLogger(__name__)


def run(argv: list[str], open_window: Callable[[str | None], int]) -> int:
    if not names_a_command(argv):
        try:
            book = book_for_window(argv)
        except Refusal as refusal:
            terminal.warn(str(refusal))
            return Exit.BAD_INPUT
        return open_window(book)

    log_path = start_log()
    reply = Reply(sys.stdout)
    with terminal.showing_warnings(), compiling.on_start(lambda: terminal.remark(compiling.NOTICE)):
        status = _guarded(lambda: _perform(argv, reply), reply, log_path)
        with stopping_on_interrupt():  # A late Ctrl+C must not cost the plans.
            sent = _guarded(lambda: reply.send(status), reply, log_path)
    return int(status or sent)


def _perform(argv: list[str], reply: Reply) -> Exit:
    try:
        arguments = parse(argv)
    except SystemExit:  # --help and --version have printed what they had to say.
        terminal.say()
        return Exit.DONE
    except Refusal:
        reply.aim_if_possible(json_option(argv))
        raise
    reply.aim(arguments.json, [vars(arguments).get(name) for name in ("book", "out")])
    with redirect_stdout(sys.stderr if reply.takes_standard_output else sys.stdout):
        return _command(arguments, reply)


def _command(arguments: Namespace, reply: Reply) -> Exit:
    if arguments.command == "solve":
        from io_excel.commands.solve import run_solve

        return run_solve(arguments, reply)
    if arguments.command == "check":
        from io_excel.commands.check import run_check

        return run_check(arguments, reply)
    if arguments.command in ("example", "template"):
        from io_excel.commands.new_book import run_new_book

        return run_new_book(arguments, reply)
    if "study" in arguments:
        from io_excel.commands.study import run_study_command

        return run_study_command(arguments, reply)
    from io_excel.commands.action import run_action

    return run_action(arguments, reply)


def _guarded(work: Callable[[], Exit], reply: Reply, log_path: Path) -> Exit:
    try:
        return work()
    except Refusal as refusal:
        status, message = Exit.BAD_INPUT, str(refusal)
    except KeyboardInterrupt:
        status, message = Exit.INTERRUPTED, "Interrupted. No file was left half written."
    except Exception:
        log.exception("A command failed.")
        status = Exit.FAULT
        message = f"{NAME} ran into a fault of its own; please report it with the log {log_path}"
    terminal.warn(message)
    reply.document["message"] = message
    return status
