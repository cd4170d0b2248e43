"""The commands that write a new workbook: `example`, `template` and each action of a model."""

from __future__ import annotations

from argparse import Namespace

from io_excel.commands import inputs, terminal
from io_excel.commands.options import parameter_values
from io_excel.commands.output import ExitStatus, JsonOutput
from io_excel.jobs.actions import apply_action
from io_excel.jobs.new_workbook import examples, write_example, write_template
from io_excel.writing.destination import check_destination
from io_excel.writing.keeping import replace_and_keep


def run_example_or_template(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Write the named model's example or blank template to OUT, and report the files."""
    model, draw = examples()[arguments.model]
    output.document |= {"model": model.name, "files": []}
    written = []

    def write() -> None:
        if arguments.command == "example":
            written.extend(write_example(model, arguments.out, arguments.sources, draw))
        else:
            write_template(model, arguments.out)
            written.append(arguments.out)

    kept = replace_and_keep(arguments.out, write)
    output.report_written(*written)
    if kept is not None:
        output.document["kept"] = str(kept)
        terminal.print_out(f"The file that had this name is kept as {kept}")
    return ExitStatus.DONE


def run_action(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Apply a model's action, such as `advance`, to the workbook's plan, and write the result."""
    output.document |= {"model": None, "action": arguments.command, "files": []}
    check_destination(arguments.out, [arguments.book])
    opened = inputs.open_input(arguments, output)
    inputs.refuse_if_unusable(opened)
    assert opened.model is not None
    action = inputs.require_declared(opened, opened.model.actions, arguments.command)
    parameters = parameter_values(arguments, action.parameters, opened.model)
    apply_action(opened, action, inputs.require_own_plan(opened), parameters, arguments.out)
    output.document["parameters"] = parameters
    output.report_written(arguments.out)
    return ExitStatus.DONE
