"""The command for any action that a model declares."""

from __future__ import annotations

from argparse import Namespace

from io_excel.commands import terminal
from io_excel.commands.opening import open_book, refuse_if_unusable
from io_excel.commands.options import parameter_values
from io_excel.commands.reply import Exit, Reply
from io_excel.jobs.actions import apply_action
from io_excel.writing.destination import check_destination
from solvers.core.problems import Refusal


def run_action(arguments: Namespace, reply: Reply) -> Exit:
    reply.document |= {"model": None, "action": arguments.command, "files": []}
    check_destination(arguments.out, [arguments.book])
    opened = open_book(arguments, reply)
    refuse_if_unusable(opened)
    assert opened.model is not None
    action = next((each for each in opened.model.actions if each.name == arguments.command), None)
    if action is None:
        raise Refusal(
            f"{opened.path.name} is a workbook of the model {opened.model.name}, which has no "
            f"{arguments.command}. Check the name of the file."
        )
    parameters = parameter_values(arguments, action.parameters, opened.model)
    if opened.own_plan is None:
        raise Refusal(
            f"{opened.path.name} holds no plan. Make one with solve --out, and give that file."
        )
    apply_action(opened, action, opened.own_plan, parameters, arguments.out)
    reply.document |= {"parameters": parameters, "files": [str(arguments.out)]}
    terminal.say(f"Wrote {arguments.out}")
    return Exit.DONE
