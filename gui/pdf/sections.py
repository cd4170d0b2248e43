"""The sections of the PDF as HTML: the decision, its grounds, its alternatives and its risks."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QDate

from gui import formats, wording
from gui.pdf import markup
from gui.state import suggestions
from gui.state.choice import ChoiceState
from io_excel.jobs.opened import Opened
from solvers.core.objective import main_axes
from solvers.core.plan import Plan
from solvers.core.problems import Severity
from solvers.core.report import Figure, Report, ReportTable

MAX_ALTERNATIVES = 6
MAX_NOTE_LENGTH = 1200
MAX_LINES, MAX_ALERT_ROWS, MAX_COLUMNS = 4, 12, 7


def decision_section(choice: ChoiceState, plan: Plan) -> str:
    """Write the title, the planner's note, and the plan against each reference plan."""
    opened, pin = choice.opened, choice.pin_of(plan)
    assert opened is not None and opened.model is not None
    today = formats.cell_text(QDate.currentDate().toPython())
    references = [other for other in choice.references if other is not plan]
    blocks = [
        markup.heading(choice.title_of(plan), 1),
        markup.paragraph(f"{opened.path.name} · {opened.model.name} · {today}", muted=True),
        markup.heading("The decision"),
        markup.paragraph(pin.note if pin else "", max_length=MAX_NOTE_LENGTH),
    ]
    for other in references:
        lead = f"Against {formats.title_with_broken_rules(other)}:"
        blocks.append(markup.paragraph(suggestions.describe_trade(choice, plan, other), lead))
    return "".join(blocks) + _objectives_table(choice, [plan, *references])


def grounds_section(choice: ChoiceState, plan: Plan) -> str:
    """Write how the plan was chosen: the search, the limits and the priorities."""
    objectives, priorities, best = choice.objectives, choice.priorities, choice.recommended
    limits = [formats.limit_text(objectives, limit) for limit in choice.limits.values()]
    wishes = [
        f"{each.name} matters {'more' if step > 0 else 'less'}"
        for each in objectives
        if (step := priorities.steps.get(each.key))
    ] + [
        f"{each.name} aimed at {formats.objective_text(each, target)}"
        for each in objectives
        if (target := priorities.targets.get(each.key)) is not None
    ]
    found = formats.counted(len(choice.plans), "plan")
    if choice.limits:
        found += f", of which {formats.fixed(int(choice.inside.sum()), 0)} inside the limits"
    facts = [found if choice.front else "Not run", wording.describe_gap(choice.front, plan)]
    if best is not None:
        facts.append(f"{'This plan' if best is plan else best.title} is the recommended one")
    if plan in choice.plans and plan not in choice.plans_inside():
        limits.append("this plan is outside them")
    lines = {"Search:": ". ".join(filter(None, facts)), "Limits:": "; ".join(limits) or "None"}
    lines["Priorities:"] = "; ".join(wishes)
    return markup.heading("How it was chosen") + "".join(
        markup.paragraph(f"{text}.", lead) for lead, text in lines.items() if text
    )


def alternatives_section(choice: ChoiceState, plan: Plan) -> str:
    """Write the pinned plans and then the shortlisted ones, each against the chosen plan."""
    listed: dict[str, suggestions.SuggestedPlan] = {}
    for each in (*suggestions.pinned_plans(choice), *suggestions.shortlisted_plans(choice)):
        listed.setdefault(each.plan.title, each)
    others = [each for title, each in listed.items() if title != plan.title]
    shown, blocks = others[:MAX_ALTERNATIVES], [markup.heading("The alternatives")]
    if not shown:
        return blocks[0] + markup.paragraph("No other plan was pinned, or really differs.")
    blocks.append(markup.paragraph(f"Each against {plan.title}.", muted=True))
    for each in shown:
        pin = choice.pin_of(each.plan)
        words = suggestions.describe_trade(choice, each.plan, plan)
        words += f" Note: {pin.note}" if pin and pin.note else ""
        lead = ", ".join(filter(None, (each.plan.title, each.headline)))
        blocks.append(markup.paragraph(words, f"{lead}:"))
    blocks.append(_objectives_table(choice, [plan, *(each.plan for each in shown)]))
    return "".join(blocks) + markup.and_more(len(others), len(shown), "in the window")


def _objectives_table(choice: ChoiceState, plans: list[Plan]) -> str:
    """Return an HTML table with a row for each main objective and a column for each plan."""
    rows = [
        [
            formats.name_with_unit(each),
            *(
                markup.NumberCell(formats.amount(choice.values_of(p)[axis], each.kind))
                for p in plans
            ),
        ]
        for axis in main_axes(choice.traded_objectives)
        for each in [choice.objectives[axis]]
    ]
    return markup.table(["", *(plan.title for plan in plans)], rows)


def headline_table(figures: Sequence[Figure]) -> str:
    """Return the first `MAX_COLUMNS` headline figures as a one-row HTML table, or "" if none."""
    shown = [figure for figure in figures if figure.headline][:MAX_COLUMNS]
    values = [markup.NumberCell(formats.amount(each.value, each.kind, each.unit)) for each in shown]
    return markup.table([figure.label for figure in shown], [values]) if shown else ""


def risks_section(opened: Opened, plan: Plan, report: Report) -> str:
    """Write the section on what could go wrong. It may be slow, so call it off the GUI thread."""
    broken = [rule.message for rule in plan.evaluation.broken_rules]
    alerts = [table for table in report.tables if table.is_alert and len(table.frame)]
    warnings = [str(each) for each in opened.problems if each.severity is Severity.WARNING]
    blocks = [markup.heading("The risks")]
    if not broken and not alerts:
        blocks.append(markup.paragraph("The plan breaks no rule, and raises no alert."))
    blocks.append(_short_list("Broken rules", broken, "on the Plan page"))
    blocks.append(_metric_paragraphs(opened, plan))
    blocks += [_alert_table(table, max(1, MAX_ALERT_ROWS // len(alerts))) for table in alerts]
    blocks.append(_short_list("Warnings about the data", warnings, "on the Data page"))
    return "".join(blocks)


def _metric_paragraphs(opened: Opened, plan: Plan) -> str:
    """Write the plan's post hoc metrics. A zero is left out: the data may name no uncertainty."""
    assert opened.model is not None and opened.book is not None
    return "".join(
        markup.paragraph(axis.help, f"{axis.name}: {formats.objective_text(axis, value)}.")
        for metric in opened.model.post_hoc_metrics
        for axis in [metric.axis]
        if (value := metric.set_up(opened.book, opened.data)(plan.decisions))
    )


def _short_list(title: str, lines: Sequence[str], where: str) -> str:
    """Write a titled list of the first few lines, and say `where` the rest are."""
    if not lines:
        return ""
    shown = "".join(markup.paragraph(line, max_length=240) for line in lines[:MAX_LINES])
    return markup.paragraph("", title) + shown + markup.and_more(len(lines), MAX_LINES, where)


def _alert_table(table: ReportTable, max_rows: int) -> str:
    """Return as HTML a table's name, row count and help, and its first rows and columns."""
    count = formats.count_of_total(min(len(table.frame), max_rows), len(table.frame), "row")
    about = markup.paragraph(table.help, f"{table.name} ({count}).")
    return about + first_cells(table, max_rows, MAX_COLUMNS)


def first_cells(table: ReportTable, max_rows: int, max_columns: int) -> str:
    """Return a table's first rows and columns as HTML."""
    frame = table.frame.iloc[:max_rows, :max_columns]
    kinds = [table.kinds.get(str(name)) for name in frame]
    rows = [
        [
            (markup.NumberCell if formats.is_number(cell) else str)(formats.cell_text(cell, kind))
            for cell, kind in zip(row, kinds, strict=True)
        ]
        for row in frame.itertuples(index=False)
    ]
    return markup.table([formats.cell_text(name) for name in frame], rows, max_length=110)
