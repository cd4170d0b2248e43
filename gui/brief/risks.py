"""What the PDF says could go wrong. It may take a moment, so it is made off the GUI thread."""

from __future__ import annotations

from collections.abc import Sequence

from gui import formats
from gui.brief import markup
from io_excel.jobs.opened import Opened
from solvers.core.plan import Plan
from solvers.core.problems import Severity
from solvers.core.report import Figure, Report, ReportTable

MOST_LINES, MOST_ALERT_ROWS, MOST_COLUMNS = 4, 12, 7


def headlines(figures: Sequence[Figure]) -> str:
    shown = [figure for figure in figures if figure.headline][:MOST_COLUMNS]
    values = [markup.Number(formats.amount(each.value, each.kind, each.unit)) for each in shown]
    return markup.table([figure.label for figure in shown], [values]) if shown else ""


def risks(opened: Opened, plan: Plan, report: Report) -> str:
    broken = [rule.message for rule in plan.evaluation.broken_rules]
    alerts = [table for table in report.tables if table.is_alert and len(table.frame)]
    doubts = [str(each) for each in opened.problems if each.severity is Severity.WARNING]
    parts = [markup.heading("The risks")]
    if not broken and not alerts:
        parts.append(markup.paragraph("The plan breaks no rule, and raises no alert."))
    parts.append(_lines("Broken rules", broken, "on the Plan page"))
    parts.append(_gauges(opened, plan))
    parts += [_alert(table, max(1, MOST_ALERT_ROWS // len(alerts))) for table in alerts]
    parts.append(_lines("Warnings about the data", doubts, "on the Data page"))
    return "".join(parts)


def _gauges(opened: Opened, plan: Plan) -> str:
    """A reading of nothing is left out: it may only mean that the data names no uncertainty."""
    assert opened.model is not None and opened.book is not None
    return "".join(
        markup.paragraph(axis.help, f"{axis.name}: {formats.amount(value, axis.kind, axis.unit)}.")
        for gauge in opened.model.post_hoc_metrics
        for axis in [gauge.axis]
        if (value := gauge.set_up(opened.book, opened.data)(plan.decisions))
    )


def _lines(title: str, lines: Sequence[str], where: str) -> str:
    if not lines:
        return ""
    shown = "".join(markup.paragraph(line, most=240) for line in lines[:MOST_LINES])
    return markup.paragraph("", title) + shown + markup.and_more(len(lines), MOST_LINES, where)


def _alert(table: ReportTable, most: int) -> str:
    frame = table.frame.iloc[:most, :MOST_COLUMNS]
    kinds = [table.kinds.get(str(name)) for name in frame]
    rows = [
        [
            (markup.Number if formats.is_number(cell) else str)(formats.shown(cell, kind))
            for cell, kind in zip(row, kinds, strict=True)
        ]
        for row in frame.itertuples(index=False)
    ]
    count = formats.part_of(len(frame), len(table.frame), "row")
    about = markup.paragraph(table.help, f"{table.name} ({count}).")
    return about + markup.table([formats.shown(name) for name in frame], rows, most=110)
