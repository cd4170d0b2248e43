"""The commands `orders` and `order-format`."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from io_excel.commands import inputs, terminal
from io_excel.commands.documents import evaluation_json
from io_excel.commands.options import match_choice, parse_option
from io_excel.commands.output import ExitStatus, JsonOutput
from io_excel.commands.printing import broken_rule_lines
from io_excel.jobs.order_format import load_order_format, order_format_file, save_order_format
from io_excel.jobs.orders import PlanOrders, plan_orders, write_orders
from io_excel.jobs.saved_run import SUFFIX
from solvers.core.order_format import CHOICES, FIELDS, IMPORT_FILE, OrderFormat, choice_title
from solvers.core.purchase_orders import PurchaseOrder
from solvers.core.schema import Column, Kind
from solvers.core.wording import counted

_THROUGH = Column("Through", Kind.DATE, "", required=True)


def run_orders(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Write today's orders of a workbook's plan or a saved run's pick, and list them."""
    output.document |= {"model": None, "purchase_orders": [], "files": []}
    text = arguments.through
    through = None if text is None else parse_option(_THROUGH, text, "--through")
    output.refuse_if_among([arguments.out / IMPORT_FILE])
    source = _open_orders(arguments, output)
    orders, bought = source.due(through), source.purchasing
    output.document |= evaluation_json(source.opened, source.plan)
    output.document |= {"today": bought.today, "through": through or bought.today}
    written = write_orders(source, arguments.out, through)
    cautions = [*source.cautions(through), *written.cautions]
    output.document |= {
        "purchase_orders": [_order_json(each, written.documents[each.supplier]) for each in orders],
        "cautions": cautions,
        "earlier": written.earlier and str(written.earlier),
    }
    terminal.print_out(source.summary(through), *map(_order_line, orders))
    if written.earlier:
        terminal.print_out(f"Moved the earlier orders to {written.earlier}")
    output.report_written(*written.files)
    terminal.print_err(*(f"Warning: {caution}" for caution in cautions))
    if len(source.plan.evaluation.broken_rules) > 1:
        terminal.print_err(*broken_rule_lines(source.opened, source.plan))
    return ExitStatus.DONE


def run_order_format(arguments: Namespace, output: JsonOutput) -> ExitStatus:
    """Change what the options name in the saved order format, and show all of it."""
    changes: dict[str, Any] = {}
    for name, choices in CHOICES.items():
        if (text := getattr(arguments, name)) is not None:
            # The sign itself does as well as its name: ";" for semicolon.
            named = {each: each for each in choices}
            by_sign = {sign: each for each, sign in choices.items()}
            option, what = "--" + name.replace("_", "-"), "one of the choices"
            changes[name] = by_sign.get(text) or match_choice(named, text, option, what)
    if arguments.columns is not None:
        changes["columns"] = _parse_columns(arguments.columns)
    if arguments.sender is not None:
        changes["sender"] = "\n".join(arguments.sender).strip()
    form = replace(OrderFormat() if arguments.reset else load_order_format(), **changes)
    output.document |= {"format": asdict(form) | {"columns": dict(form.columns)}, "files": []}
    columns = (field if field == header else f"{field}={header}" for field, header in form.columns)
    terminal.print_out(
        f"Columns: {'; '.join(columns)}",
        *(f"{choice_title(name)}: {getattr(form, name)}" for name in CHOICES),
        f"Sender: {', '.join(form.sender.splitlines()) or 'none'}",
    )
    if changes or arguments.reset:
        save_order_format(form)
        output.report_written(order_format_file())
    return ExitStatus.DONE


def _open_orders(arguments: Namespace, output: JsonOutput) -> PlanOrders:
    """The orders of the workbook's own plan, or of the plan that a saved run had on screen."""
    if arguments.book.suffix.lower() != SUFFIX:
        opened = inputs.open_input(arguments, output)
        inputs.refuse_if_unusable(opened)
        return plan_orders(opened, opened.own_plan)
    run = inputs.open_saved_run(arguments, output)
    inputs.refuse_if_unusable(run.opened)
    plan, position = run.picked or run.opened.own_plan, inputs.picked_position(run)
    if run.front is not None and position is not None:
        plan = run.front.plans[position]
    return plan_orders(run.opened, plan)


def _parse_columns(text: str) -> tuple[tuple[str, str], ...]:
    """Read "Supplier=LIFNR; Quantity" as columns with their headers."""
    columns = []
    for part in filter(str.strip, text.split(";")):
        name, equals, header = part.partition("=")
        field = match_choice({each: each for each in FIELDS}, name, "--columns", "a column")
        columns.append((field, header.strip() if equals else field))
    return tuple(columns)


def _order_line(order: PurchaseOrder) -> str:
    totals = " and ".join(f"{total:,.2f} {code}".strip() for code, total in order.totals.items())
    supplier = f"{order.supplier} {order.name}".strip()
    return f"  {order.order_date}  {supplier}: {counted(len(order.lines), 'line')}, {totals}"


def _order_json(order: PurchaseOrder, document: Path) -> dict[str, Any]:
    fields = asdict(replace(order, lines=tuple(order.lines)))
    for line in fields["lines"]:
        del line["row"]
    return fields | {"totals": order.totals, "file": str(document)}
