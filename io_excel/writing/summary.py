"""The first sheet of an export: what the plan costs, how good it is, and where it came from."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from io_excel.writing import theme
from io_excel.writing.builder import WorkbookBuilder
from io_excel.writing.export_data import ExportData
from io_excel.writing.page import PageWriter
from io_excel.writing.run_record import EXPORTED, SUMMARY
from io_excel.writing.sheet_size import fitted
from solvers.core.objective import Limit, Objective, Sense, statement_order
from solvers.core.options import RunOptions
from solvers.core.product import NAME, VERSION
from solvers.core.report import Figure, ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import counted

MAX_BROKEN_RULES = 10


@dataclass(frozen=True)
class ContentsRow:
    """A line of the list of sheets."""

    sheet: str
    rows: int | None
    help: str


def start_summary(builder: WorkbookBuilder, title: str, spare_columns: int = 0) -> PageWriter:
    """Add the sheet Summary, with columns for a label, one or more values, a unit and help."""
    widths = (36, *[19] * (1 + spare_columns), 10, 62)
    page = PageWriter(builder.add_sheet(SUMMARY, theme.Tab.RESULT), widths)
    page.sheet.page_setup.orientation = "portrait"
    page.title(title)
    return page


def add_summary(
    builder: WorkbookBuilder, exported: ExportData, contents: Sequence[ContentsRow]
) -> None:
    """Add the sheet Summary: broken rules, objectives, figures, bounds, contents and record."""
    plan = exported.plan
    others = [each for each in exported.named_plans if each is not plan]
    page = start_summary(builder, f"{exported.book.schema.model}: {plan.title}", len(others))
    page.paragraph(
        f"From {exported.input_name}. This workbook is a complete input. Edit the plan on the "
        f"sheets with green tabs, and open it in {NAME} to have it scored: nothing here "
        "recalculates by itself."
    )
    _add_broken_rules(page, exported)
    if exported.front and exported.front.warning:
        page.heading(["The search was cut short"], fill=theme.RED)
        page.paragraph(exported.front.warning)

    plans = [plan, *others]
    heading = None
    for axis in statement_order(exported.objectives):
        objective = exported.objectives[axis]
        if heading != (heading := "Objectives" if objective.is_main else "Other measures"):
            page.heading([heading, *(each.title for each in plans)], range(1, 1 + len(plans)))
        help = objective.help + (" More is better." if objective.sense is Sense.MAX else "")
        values = [each.values[axis] for each in plans]
        cells = page.line([objective.name, *values, objective.unit, help], objective.kind)
        cells[-1].font = cells[-2].font = theme.font(theme.GREY)
        for cell in cells[:-2]:
            cell.font = theme.font(bold=objective.headline)
    breaches = [len(each.evaluation.broken_rules) for each in plans]
    if any(breaches[1:]):
        page.line(["Broken rules", *breaches], Kind.WHOLE)

    limits = limit_figures(exported.objectives, exported.limits)
    add_figures(page, [*exported.report.figures, *limits, *_bound_figures(exported)], len(others))
    add_contents(page, contents, len(others))
    add_record(page, "Run record", _run_record(exported))


def add_figures(page: PageWriter, figures: Sequence[Figure], spare_columns: int = 0) -> None:
    """Add the figures under their sections' headings, with `spare_columns` before the help."""
    sections: dict[str, list[Figure]] = {}
    for figure in figures:
        sections.setdefault(figure.section or "Figures", []).append(figure)
    gap = [None] * spare_columns
    for section, members in sections.items():
        page.heading([section])
        for figure in members:
            values = [figure.label, figure.value, figure.unit, *gap, figure.help]
            cells = page.line(values, figure.kind)
            cells[2].font = cells[-1].font = theme.font(theme.GREY)


def add_contents(page: PageWriter, contents: Sequence[ContentsRow], spare_columns: int = 0) -> None:
    """Add the list of sheets, each as a link with its count of rows and its help."""
    page.heading(["Sheets", "Rows"], right=range(1, 2))
    gap = [None] * spare_columns
    for entry in contents:
        cells = page.line([entry.sheet, entry.rows, *gap, None, entry.help], Kind.WHOLE)
        page.link(cells[0], entry.sheet)
        cells[-1].font = theme.font(theme.GREY)


def add_record(page: PageWriter, heading: str, record: Mapping[str, object]) -> None:
    """Add a section of labels and values, without those that are empty."""
    page.heading([heading])
    for label, value in record.items():
        if value not in (None, ""):
            page.labelled(label, value)


def table_entry(table: ReportTable) -> ContentsRow:
    """A report table's line in the list of sheets, whose help says so if the sheet is thinned."""
    frame, omission = fitted(table)
    return ContentsRow(table.name, len(frame), f"{table.help} {omission}".strip())


def _add_broken_rules(page: PageWriter, exported: ExportData) -> None:
    """Add a red section with the first `MAX_BROKEN_RULES` that the plan breaks, if any."""
    broken_rules = exported.plan.evaluation.broken_rules
    if broken_rules:
        page.heading([f"This plan breaks {counted(len(broken_rules), 'rule')}"], fill=theme.RED)
    for broken in broken_rules[:MAX_BROKEN_RULES]:
        page.labelled(broken.rule, broken.message)
    if len(broken_rules) > MAX_BROKEN_RULES:
        page.paragraph("The sheet Broken rules lists them all.")


def limit_figures(objectives: Sequence[Objective], limits: Sequence[Limit]) -> list[Figure]:
    """A figure for each finite end of each limit, such as "Cost at most"."""
    by_key = {objective.key: objective for objective in objectives}
    return [
        Figure(f"{each.name} {words}", end, each.kind, each.unit, section="Limits")
        for limit in limits
        for each in [by_key[limit.key]]
        for words, end in (("at least", limit.low), ("at most", limit.high))
        if math.isfinite(end)
    ]


def _bound_figures(exported: ExportData) -> list[Figure]:
    """The section Proof: each proven bound, and the gaps of this plan and of the best one."""
    front, plan, figures = exported.front, exported.plan, []
    for objective in exported.objectives:
        key, name = objective.key, objective.name
        is_sound = not plan.evaluation.broken_rules
        if front is not None and is_sound and (alike := front.bound_of_its_kind(key, plan)):
            scope = alike.scope(exported.objectives)
            help, title = f"No plan{scope} can be better than this.", f"{name}: proven bound{scope}"
            figures += [Figure(title, alike.value, objective.kind, objective.unit, help)]
        if front is None or (bound := front.bound(key)) is None:
            continue
        scope = bound.scope(exported.objectives)
        help, kind = f"No plan{scope or ' at all'} can be better than this.", objective.kind
        figures += [Figure(f"{name}: proven bound", bound.value, kind, objective.unit, help)]
        # The bound says nothing of a plan that breaks rules, or gives way on one axis by choice.
        has_gap = objective.headline and is_sound
        own = front.gap(key, plan) if has_gap else None
        if own is not None:
            help = "The most by which any plan could beat this one."
            figures += [Figure(f"{name}: proven gap", own, Kind.SHARE, help=help)]
        if (best := front.gap(key)) is not None and best != own:
            help = f"The most by which any plan{scope} could beat the best one found."
            figures += [Figure(f"{name}: gap of the best plan", best, Kind.SHARE, help=help)]
    return [replace(figure, section="Proof") for figure in figures]


def input_record(name: str, digest: str) -> dict[str, object]:
    """The run record's rows for the version, the time of export and the input file."""
    return {
        "Version": f"{NAME} {VERSION}",
        EXPORTED: dt.datetime.now().replace(microsecond=0),
        "Input file": name,
        "Input hash (SHA-256)": digest,
    }


def options_record(
    options: RunOptions, method: bool = True, budget: bool = True
) -> dict[str, object]:
    """The run record's rows for the seed and, if wanted, the method and the budget."""
    record: dict[str, object] = {}
    if method:
        pairs = (f"{name}={value}" for name, value in options.parameters.items())
        record |= {"Method": options.method, "Parameters": ", ".join(pairs)}
    # As a number, a long seed would lose digits.
    record["Seed"] = options.seed if options.seed < 10**11 else str(options.seed)
    if budget:
        record |= {"Time limit (seconds)": options.time_limit, "Steps": options.steps}
    return record


def _run_record(exported: ExportData) -> dict[str, object]:
    """The labels and values that record the export's input and, if there was one, its search."""
    record = input_record(exported.input_name, exported.digest) | exported.origin
    if (front := exported.front) is None:
        return record | {"Method": "None: the plan was scored without a search"}
    return record | {
        **options_record(front.options),
        "Search time (seconds)": round(front.seconds, 2),
        "Status": front.status.value,
        "Plans found": len(front.plans),
    }
