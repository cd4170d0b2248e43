"""The command for any study: `study NAME`, or one of its own such as `roll`."""

from __future__ import annotations

from argparse import Namespace
from contextlib import closing
from typing import TYPE_CHECKING

from io_excel.commands import terminal
from io_excel.commands.arguments import options_not_used
from io_excel.commands.documents import about_study
from io_excel.commands.opening import open_book, refuse_if_unusable
from io_excel.commands.options import parameter_values, pick_key, run_options
from io_excel.commands.printing import study_lines
from io_excel.commands.progress import stopping_on_interrupt, study_bar
from io_excel.commands.reply import Exit, Reply
from io_excel.commands.solve import export_patiently
from io_excel.jobs.solve import start_workers
from io_excel.jobs.study import export_study, run_study, studies_of
from io_excel.writing.destination import check_destination
from solvers.core.model import Study, Uses
from solvers.core.problems import Refusal
from solvers.core.study import NoPlan

if TYPE_CHECKING:
    from io_excel.jobs.opened import Opened


def run_study_command(arguments: Namespace, reply: Reply) -> Exit:
    reply.document |= {"model": None, "study": arguments.study, "figures": [], "tables": {}}
    reply.spare(arguments.more_books)
    if arguments.out is not None:
        check_destination(arguments.out, [arguments.book, *arguments.more_books])
    with stopping_on_interrupt() as stop, closing(start_workers(arguments.workers)) as workers:
        opened, *others = books = _open_all(arguments, reply)
        assert opened.model is not None
        study = _study_of(opened, arguments)
        objectives = opened.model.objectives(opened.data)
        parameters = parameter_values(arguments, study.parameters, opened.model)
        options = run_options(arguments, opened.model, objectives, study.seconds)
        pick = pick_key(arguments.pick, objectives)
        if arguments.out is not None:
            check_destination(arguments.out, [file for each in books for file in each.files])
        try:
            with study_bar(study.title) as show:
                studied = run_study(
                    *(opened, study, parameters, options, workers, stop, show),
                    pick=pick,
                    plan=opened.own_plan,
                    others=others,
                )
        except NoPlan as reason:
            reply.document |= {"status": "no plan", "message": str(reason)}
            terminal.warn(str(reason))
            return Exit.NO_PLAN
        workers.close()

        reply.document |= about_study(studied)
        terminal.say(*study_lines(studied))
        if arguments.out is not None:
            written = export_patiently(
                lambda path: export_study(opened, studied, path, others), arguments.out, "study"
            )
            reply.document["files"] = [str(written)]
            terminal.say(f"Wrote {written}")
    return Exit.DONE


def _open_all(arguments: Namespace, reply: Reply) -> list[Opened]:
    """The JSON names the first workbook's model, and lists the problems of all."""
    books: list[Opened] = []
    for path in (arguments.book, *arguments.more_books):
        books.append(open_book(arguments, reply, path if books else None))
        refuse_if_unusable(books[-1])
    return books


def _study_of(opened: Opened, arguments: Namespace) -> Study:
    assert opened.model is not None
    study = next((each for each in studies_of(opened.model) if each.name == arguments.study), None)
    if study is None:
        raise Refusal(
            f"{opened.path.name} is a workbook of the model {opened.model.name}, which has no "
            f"{arguments.study}. Check the name of the file."
        )
    if unused := options_not_used(arguments, study):
        raise Refusal(f"{unused[0]} does not apply to {opened.model.name}. Leave it out.")
    if Uses.PLAN in study.uses and opened.own_plan is None:
        raise Refusal(
            f"{opened.path.name} holds no plan. Make one with solve --out, and give that file."
        )
    return study
