"""The commands `example` and `template`."""

from __future__ import annotations

from argparse import Namespace

from io_excel.commands import terminal
from io_excel.commands.reply import Exit, Reply
from io_excel.jobs.new_workbook import models, write_example, write_template


def run_new_book(arguments: Namespace, reply: Reply) -> Exit:
    model = next(model for model in models() if model.slug == arguments.model)
    reply.document |= {"model": model.name, "files": []}
    if arguments.command == "example":
        files = write_example(model, arguments.out, arguments.sources)
    else:
        write_template(model, arguments.out)
        files = [arguments.out]
    reply.document["files"] = [str(file) for file in files]
    terminal.say(*(f"Wrote {file}" for file in files))
    return Exit.DONE
