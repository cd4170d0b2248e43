"""The command `check`."""

from __future__ import annotations

from argparse import Namespace

from io_excel.commands import terminal
from io_excel.commands.documents import about_check
from io_excel.commands.opening import open_book, refuse_if_unusable
from io_excel.commands.printing import broken_rule_lines, plan_lines
from io_excel.commands.reply import Exit, Reply
from solvers.core.wording import counted


def run_check(arguments: Namespace, reply: Reply) -> Exit:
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
