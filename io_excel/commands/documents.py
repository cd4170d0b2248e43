"""What the commands' JSON holds. Scripts depend on these names: add to them, never rename."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from io_excel.commands.json_text import Tables

if TYPE_CHECKING:
    from io_excel.jobs.opened import Opened
    from io_excel.jobs.run_state import SavedRun
    from solvers.core.book import Book
    from solvers.core.front import Front
    from solvers.core.objective import Objective
    from solvers.core.plan import BrokenRule, Plan
    from solvers.core.problems import Place
    from solvers.core.study import StudyResult


def about_input(opened: Opened) -> dict[str, Any]:
    return {
        "model": opened.model.name if opened.model else None,
        "problems": [
            {"severity": each.severity.value, **_place(each.place), "message": each.message}
            for each in opened.problems
        ],
    }


def about_check(opened: Opened) -> dict[str, Any]:
    document = _settings_and_tables(opened.book)
    if opened.own_plan is not None:
        document |= _verdict(opened, opened.own_plan)
    if opened.is_usable:
        document["baselines"] = _baselines(opened)
    return document


def about_run(opened: Opened, front: Front, picked: int | None, brief: bool) -> dict[str, Any]:
    gaps = {key: front.gap(key) for key in front.bounds}
    document: dict[str, Any] = {
        "status": front.status.value,
        "seconds": round(front.seconds, 3),
        "method": front.options.method,
        "seed": front.options.seed,
        "objectives": [
            {"key": each.key, "sense": each.sense.value}
            for each in front.objectives
            if not each.derived
        ],
        "bounds": front.bounds,
        "bound_conditions": {
            key: [{"key": each.key, "at_most": each.high} for each in bound.condition]
            for key in front.bounds
            if (bound := front.bound(key)) and bound.condition
        },
        "gaps": {key: gap for key, gap in gaps.items() if gap is not None},
        "picked": picked,
        "history": [
            {
                "seconds": round(row.seconds, 4),
                "plans": row.plans,
                "best": row.best,
                "bounds": row.bounds,
            }
            for row in front.history
        ],
        **_named_plans(opened),
        "plans": [
            _plan(opened, front, plan, with_tables=index == picked or not brief)
            for index, plan in enumerate(front.plans)
        ],
    }
    if front.message:
        document["message"] = front.message
    return document


def about_saved_run(run: SavedRun, picked: int | None, brief: bool) -> dict[str, Any]:
    """The run's data as `check` gives it, its search as `solve` does, and the planner's work."""
    opened = run.opened
    document = _settings_and_tables(opened.book) | {"caveat": run.caveat or None}
    document["limits"] = [
        {"key": each.key, "at_least": each.low, "at_most": each.high} for each in run.limits
    ]
    document["pins"] = [
        {"name": pin.plan.title, "number": pin.plan.number or None}
        | {"label": pin.label, "note": pin.note, **_verdict(opened, pin.plan)}
        for pin in run.pins
    ]
    if run.front is not None:
        document |= about_run(opened, run.front, picked, brief)
    return document | _named_plans(opened)


def about_study(studied: StudyResult) -> dict[str, Any]:
    report = studied.report
    return {
        "status": studied.status,
        "seconds": round(studied.seconds, 3),
        "seed": studied.options.seed,
        "parameters": studied.parameters,
        "figures": [
            {"label": each.label, "value": each.value, "unit": each.unit} for each in report.figures
        ],
        "tables": Tables(lambda: {table.name: table.frame for table in report.tables}),
    }


def place_of(opened: Opened, plan: Plan, broken: BrokenRule) -> Place | None:
    """Only the planner's own plan has rows in the workbook."""
    if plan is not opened.own_plan or opened.book is None or broken.table is None:
        return None
    table = opened.book.schema.table(broken.table)
    first = next((each.name for each in table.columns if each.required), None)
    return opened.book.place(table.name, broken.row, None if broken.row is None else first)


def _plan(opened: Opened, front: Front, plan: Plan, with_tables: bool) -> dict[str, Any]:
    model = opened.model
    assert model is not None
    entry: dict[str, Any] = {
        "number": plan.number,
        "objectives": _values(front.objectives, plan),
        "found_after": round(plan.found_after, 4),
    }
    if plan.gap is not None:
        entry["gap"] = plan.gap
    if with_tables:
        entry["tables"] = Tables(lambda: model.plan_tables(opened.data, plan.decisions))
    return entry


def _named_plans(opened: Opened) -> dict[str, Any]:
    """The entries `baselines` and, where the workbook holds a plan, `own_plan`."""
    own = {"own_plan": _verdict(opened, opened.own_plan)} if opened.own_plan else {}
    return {"baselines": _baselines(opened), **own}


def _baselines(opened: Opened) -> list[dict[str, Any]]:
    return [{"name": plan.title, **_verdict(opened, plan)} for plan in opened.baselines]


def _verdict(opened: Opened, plan: Plan) -> dict[str, Any]:
    assert opened.model is not None
    return {
        "objectives": _values(opened.model.objectives(opened.data), plan),
        "broken_rules": [
            {"rule": each.rule, **_place(place_of(opened, plan, each)), "message": each.message}
            for each in plan.evaluation.broken_rules
        ],
    }


def _values(objectives: Sequence[Objective], plan: Plan) -> dict[str, float]:
    return {each.key: float(value) for each, value in zip(objectives, plan.values, strict=True)}


def _place(place: Place | None) -> dict[str, Any]:
    """`row` is the sheet's own row number, as in `cell`."""
    if place is None:
        return {"sheet": None, "row": None, "cell": None}
    digits = re.search(r"\d+", place.cell or "")
    spot = {"sheet": place.sheet, "row": int(digits[0]) if digits else None, "cell": place.cell}
    return spot | {"file": place.file} if place.file else spot


def _settings_and_tables(book: Book | None) -> dict[str, Any]:
    """The entries `settings` and `tables`, with defaults filled in and no derived columns."""
    if book is None:
        return {"settings": {}, "tables": {}}
    names = {t.name: [c.name for c in t.columns if not c.derived] for t in book.schema.tables}
    return {
        "settings": {each.name: book.setting(each.name) for each in book.schema.settings},
        "tables": Tables(lambda: {table: book.table(table)[names[table]] for table in names}),
    }
