"""The command for any study: `study NAME`, or one of its own such as `roll`."""

from __future__ import annotations

from argparse import Namespace
from contextlib import closing
from functools import partial

from io_excel.commands import terminal
from io_excel.commands.arguments import inapplicable_options
from io_excel.commands.documents import study_json
from io_excel.commands.inputs import (
    open_input,
    refuse_if_unusable,
    require_declared,
    require_own_plan,
)
from io_excel.commands.options import parameter_values, pick_key, run_options
from io_excel.commands.output import ExitStatus, JsonOutput
from io_excel.commands.printing import study_lines
from io_excel.commands.progress import progress_bar, stop_on_interrupt
from io_excel.commands.solve import export_with_retry
from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import start_workers
from io_excel.jobs.study import export_study, run_study, studies_of, upload_cautions, upload_files
from io_excel.writing.destination import check_destination
from solvers.core.model import Study, Uses
from solvers.core.problems import Refusal
from solvers.core.study import NoPlan


def run_study_command(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Run the study on the workbooks, print its report, and export that if --out is given."""
    output.document |= {"model": None, "study": arguments.study, "figures": [], "tables": {}}
    output.refuse_if_among(arguments.more_books)
    if arguments.out is not None:
        check_destination(arguments.out, [arguments.book, *arguments.more_books])
    with stop_on_interrupt() as stop, closing(start_workers(arguments.workers)) as workers:
        opened, *others = books = _open_all_inputs(arguments, output)
        assert opened.model is not None
        study = _requested_study(opened, arguments)
        parameters = parameter_values(arguments, study.parameters, opened.model)
        options = run_options(arguments, opened, study.seconds)
        pick = pick_key(arguments.pick, opened.objectives)
        if arguments.out is not None:
            check_destination(arguments.out, [file for each in books for file in each.files])
        try:
            with progress_bar(study.title) as show:
                result = run_study(
                    *(opened, study, parameters, options, workers, stop, show),
                    pick=pick,
                    plan=opened.own_plan,
                    others=others,
                )
        except NoPlan as reason:
            output.document |= {"status": "no plan", "message": str(reason)}
            terminal.print_err(str(reason))
            return ExitStatus.NO_PLAN
        workers.close()

        output.document |= study_json(result)
        terminal.print_out(*study_lines(result))
        if arguments.out is not None:
            export = partial(export_study, opened, result, others=others)
            path = export_with_retry(export, arguments.out, "study")
            output.report_written(path, *upload_files(result, path))
            if cautions := upload_cautions(result):
                output.document["cautions"] = cautions
                terminal.print_err(*(f"Warning: {caution}" for caution in cautions))
    return ExitStatus.DONE


def _open_all_inputs(arguments: Namespace, output: JsonOutput) -> list[Opened]:
    """Open every workbook that the command names. Refuses at the first that has errors."""
    books: list[Opened] = []
    for path in (arguments.book, *arguments.more_books):
        books.append(open_input(arguments, output, path if books else None))
        refuse_if_unusable(books[-1])
    return books


def _requested_study(opened: Opened, arguments: Namespace) -> Study:
    """The model's study that the command names. Refuses where options or workbook do not fit it."""
    assert opened.model is not None
    study = require_declared(opened, studies_of(opened.model), arguments.study)
    if unused := inapplicable_options(arguments, study):
        raise Refusal(f"{unused[0]} does not apply to {opened.model.name}. Leave it out.")
    if Uses.PLAN in study.uses:
        require_own_plan(opened)
    return study
