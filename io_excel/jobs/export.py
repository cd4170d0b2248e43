"""Write one plan, with its reports and all of its input, as a new workbook."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from io_excel.jobs.opened import Opened
from io_excel.jobs.reports import report_of
from io_excel.writing.destination import check_destination
from io_excel.writing.run_record import FRESH_AFTER, SOURCES_READ
from solvers.core.front import Front
from solvers.core.objective import Limit
from solvers.core.plan import Plan


def export_plan(
    opened: Opened,
    plan: Plan,
    front: Front | None,
    limits: Sequence[Limit],
    destination: Path | str,
) -> None:
    """Write a plan of `front`, or a named one, as a workbook. May raise `Refusal`."""
    from io_excel.writing.export import write_export
    from io_excel.writing.export_data import ExportData

    assert opened.model is not None and opened.book is not None
    path = check_destination(destination, (opened.path, *opened.files))
    model = opened.model
    write_export(
        ExportData(
            book=opened.book,
            objectives=opened.objectives,
            plan=plan,
            plan_tables=model.plan_tables(opened.data, plan.decisions),
            unlisted=model.plan_record(opened.book, opened.data, plan.decisions),
            report=report_of(opened, plan),
            front=front,
            limits=tuple(limits),
            named_plans=opened.named_plans,
            problems=opened.problems,
            input_name=opened.path.name,
            digest=opened.digest,
            origin={
                "Last plan": opened.previous and opened.previous.name,
                SOURCES_READ: opened.read_at if opened.sources else None,
                FRESH_AFTER: opened.fresh_after if opened.sources else None,
            },
        ),
        path,
    )
