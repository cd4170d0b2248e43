"""Studies' reports as a part of a saved run. The keys are the format: never rename one.

A report is kept as it was made. Unlike a plan, it would take too long to work out again.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from io_excel.saved.encoding import Part, decode_options, encode_options, optional
from solvers.core.model import Study
from solvers.core.plan import Evaluation, Plan
from solvers.core.report import Chart, ChartKind, Figure, Mark, Report, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import StudyResult


def encode_study(result: StudyResult) -> Part:
    """A study's report and how it came about. Of its plan, only the number and the name."""
    report, plan = result.report, result.plan
    return {
        "study": result.study.name,
        "parameters": result.parameters,
        "options": encode_options(result.options),
        "pick": result.pick,
        "plan": plan and {"number": plan.number, "name": plan.name},
        "other_books": [list(each) for each in result.other_books],
        "seconds": result.seconds,
        "stopped": result.stopped,
        "verdict": report.verdict,
        "notes": list(report.notes),
        "figures": [_encode_figure(each) for each in report.figures],
        "tables": [_encode_table(each) for each in report.tables],
        "charts": [_encode_chart(each) for each in report.charts],
    }


def decode_study(part: Part, study: Study) -> StudyResult:
    """The result that `encode_study` stored. A parameter that is new has its default."""
    report = Report(
        tuple(map(_decode_figure, part["figures"])),
        tuple(map(_decode_table, part["tables"])),
        tuple(map(_decode_chart, part["charts"])),
        str(part["verdict"]),
        _texts(part["notes"]),
    )
    return StudyResult(
        study,
        report,
        {each.name: part["parameters"].get(each.name, each.default) for each in study.parameters},
        decode_options(part["options"]),
        optional(str, part["pick"]),
        optional(_decode_plan, part["plan"]),
        float(part["seconds"]),
        bool(part["stopped"]),
        tuple((str(name), str(digest)) for name, digest in part["other_books"]),
    )


def _decode_plan(part: Part) -> Plan:
    return Plan(None, Evaluation(()), int(part["number"]), optional(str, part["name"]))


def _encode_figure(figure: Figure) -> Part:
    return {
        "label": figure.label,
        "value": figure.value,
        "kind": figure.kind.value,
        "unit": figure.unit,
        "help": figure.help,
        "section": figure.section,
        "headline": figure.headline,
    }


def _decode_figure(part: Part) -> Figure:
    label, unit, help, section = (str(part[tag]) for tag in ("label", "unit", "help", "section"))
    value = part["value"] if isinstance(part["value"], int) else float(part["value"])
    return Figure(label, value, Kind(part["kind"]), unit, help, section, bool(part["headline"]))


def _encode_table(table: ReportTable) -> Part:
    return {
        "name": table.name,
        "help": table.help,
        "rows": table.frame,
        "kinds": {column: kind.value for column, kind in table.kinds.items()},
        "when_empty": table.when_empty,
        "is_alert": table.is_alert,
        "key_columns": table.key_columns,
        "is_shaded": table.is_shaded,
        "in_full": list(table.in_full),
        "folded": table.folded,
        "for_upload": table.for_upload,
    }


def _decode_table(part: Part) -> ReportTable:
    return ReportTable(
        str(part["name"]),
        str(part["help"]),
        _with_columns(part["rows"]),
        {column: Kind(kind) for column, kind in part["kinds"].items()},
        when_empty=str(part["when_empty"]),
        is_alert=bool(part["is_alert"]),
        key_columns=int(part["key_columns"]),
        is_shaded=bool(part["is_shaded"]),
        in_full=_texts(part["in_full"]),
        folded=int(part["folded"]),
        for_upload=bool(part["for_upload"]),
    )


def _encode_chart(chart: Chart) -> Part:
    return {
        "title": chart.title,
        "kind": chart.kind.value,
        "rows": chart.frame,
        "x": chart.x,
        "series": list(chart.series),
        "y_label": chart.y_label,
        "guides": list(chart.guides),
        "selector": chart.selector,
        "sites": None if chart.sites is None else _with_marks(chart.sites, lambda m: m.value),
        "today": None if chart.today is None else _encode_chart(chart.today),
    }


def _decode_chart(part: Part) -> Chart:
    series, guides = tuple(part["series"]), _texts(part["guides"])
    return Chart(
        str(part["title"]),
        ChartKind(part["kind"]),
        _with_columns(part["rows"], [*series, *guides]),
        str(part["x"]),
        series,
        str(part["y_label"]),
        guides,
        optional(str, part["selector"]),
        optional(lambda sites: _with_marks(_with_columns(sites), Mark), part["sites"]),
        today=optional(_decode_chart, part.get("today")),
    )


def _with_marks(sites: pd.DataFrame, convert: Callable[[Any], Any]) -> pd.DataFrame:
    """A network's sites, with each mark turned into its word or back."""
    return sites.assign(Mark=[convert(each) for each in sites["Mark"]])


def _with_columns(rows: Any, columns: Sequence[Any] = ()) -> pd.DataFrame:
    """The stored table. Raises, which counts as damage, if it is none or lacks one of these."""
    if not isinstance(rows, pd.DataFrame) or not set(columns) <= set(rows.columns):
        raise ValueError("Malformed table")
    return rows


def _texts(values: Sequence[Any]) -> tuple[str, ...]:
    return tuple(map(str, values))
