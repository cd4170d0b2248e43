"""What the commands' JSON holds. Scripts depend on these names: add to them, never rename."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any

from io_excel.commands.json_text import LazyTables
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import SavedRun
from solvers.core.front import Bound, Front
from solvers.core.plan import BrokenRule, Plan
from solvers.core.problems import Place
from solvers.core.study import StudyResult

if TYPE_CHECKING:  # It loads pandas, and `solve` starts its workers before that.
    from solvers.core.book import Book


def input_json(opened: Opened) -> dict[str, Any]:
    """The entries `model` and `problems`."""
    return {
        "model": opened.model.name if opened.model else None,
        "problems": [
            {"severity": each.severity.value, **_place_json(each.place), "message": each.message}
            for each in opened.problems
        ],
    }


def check_json(opened: Opened) -> dict[str, Any]:
    """What `check` reports of a workbook: its data, its plan's evaluation, and the baselines."""
    document = _settings_and_tables(opened.book)
    if opened.own_plan is not None:
        document |= evaluation_json(opened, opened.own_plan)
    if opened.is_usable:
        document["baselines"] = _baselines_json(opened)
    if opened.named_plans:
        document |= _overview_json(opened, opened.named_plans[0])
    return document


def _condition_json(bound: Bound) -> list[dict[str, Any]]:
    """The limits that a plan must keep for the bound to hold."""
    ends = [(each.key, {"at_least": each.low, "at_most": each.high}) for each in bound.condition]
    return [
        {"key": key} | {k: v for k, v in both.items() if math.isfinite(v)} for key, both in ends
    ]


def _own_bounds_json(front: Front, plan: Plan) -> dict[str, Any]:
    """By key, the bounds that hold for this plan and its like, but not for the whole front."""
    return {
        each.key: {
            "bound": bound.value,
            "gap": front.gap(each.key, plan),
            "condition": _condition_json(bound),
        }
        for each in front.objectives
        if (bound := front.bound_of_its_kind(each.key, plan))
    }


def search_json(opened: Opened, front: Front, picked: int | None, brief: bool) -> dict[str, Any]:
    """What `solve` reports of a front. With `brief`, only the plan at `picked` has its tables."""
    gaps = {key: front.gap(key) for key in front.bounds}
    document: dict[str, Any] = {
        "status": front.status.value,
        "seconds": round(front.seconds, 3),
        "method": front.options.method,
        "seed": front.options.seed,
        "objectives": [
            {"key": each.key, "sense": each.sense.value}
            for each in front.objectives
            if each.decides
        ],
        "bounds": front.bounds,
        "bound_conditions": {
            key: _condition_json(bound)
            for key in front.bounds
            if (bound := front.bound(key)) and bound.condition
        },
        "gaps": {key: gap for key, gap in gaps.items() if gap is not None},
        "picked": picked,
        "picked_bounds": {} if picked is None else _own_bounds_json(front, front.plans[picked]),
        "history": [
            {
                "seconds": round(row.seconds, 4),
                "plans": row.plans,
                "best": row.best,
                "bounds": row.bounds,
            }
            for row in front.history
        ],
        **_named_plans_json(opened),
        "plans": [
            _plan_json(opened, plan, with_tables=index == picked or not brief)
            for index, plan in enumerate(front.plans)
        ],
    }
    if picked is not None:
        document |= _overview_json(opened, front.plans[picked])
    document["cut_short"] = bool(front.warning)
    if message := front.message or front.warning:
        document["message"] = message
    return document


def saved_run_json(run: SavedRun, picked: int | None, brief: bool) -> dict[str, Any]:
    """The run's data as `check` gives it, its search as `solve` does, and the planner's work."""
    opened = run.opened
    document = _settings_and_tables(opened.book) | {"caveat": run.caveat or None}
    document["limits"] = [
        {"key": each.key, "at_least": each.low, "at_most": each.high} for each in run.limits
    ]
    document["pins"] = [
        {"name": pin.plan.title, "number": pin.plan.number or None}
        | {"label": pin.label, "note": pin.note, **evaluation_json(opened, pin.plan)}
        for pin in run.pins
    ]
    if run.front is not None:
        document |= search_json(opened, run.front, picked, brief)
    return document | _named_plans_json(opened)


def study_json(result: StudyResult) -> dict[str, Any]:
    """What a study reports: its status, time, seed, parameters, figures and tables."""
    report = result.report
    return {
        "status": result.status,
        "seconds": round(result.seconds, 3),
        "seed": result.options.seed,
        "parameters": result.parameters,
        **({"verdict": report.verdict, "notes": list(report.notes)} if report.verdict else {}),
        "figures": [
            {"label": each.label, "value": each.value, "unit": each.unit} for each in report.figures
        ],
        "tables": LazyTables(lambda: {table.name: table.frame for table in report.tables}),
    }


def broken_rule_place(opened: Opened, plan: Plan, broken: BrokenRule) -> Place | None:
    """The cell at which a plan breaks a rule. None but for the workbook's own plan."""
    if plan is not opened.own_plan or opened.book is None or broken.table is None:
        return None
    table = opened.book.schema.table(broken.table)
    first = next((each.name for each in table.columns if each.required), None)
    return opened.book.place(table.name, broken.row, None if broken.row is None else first)


def _plan_json(opened: Opened, plan: Plan, with_tables: bool) -> dict[str, Any]:
    """A plan's number, objectives, time of finding and any gap, and if wanted its tables."""
    model = opened.model
    assert model is not None
    entry: dict[str, Any] = {
        "number": plan.number,
        "objectives": opened.values_by_key(plan.values),
        "found_after": round(plan.found_after, 4),
    }
    if plan.gap is not None:
        entry["gap"] = plan.gap
    if with_tables:
        entry["tables"] = LazyTables(lambda: model.tables_with_reasons(opened.data, plan.decisions))
    return entry


def _overview_json(opened: Opened, plan: Plan) -> dict[str, Any]:
    """The entry `overview`, where the model has one: a plan's figures and summary tables."""
    if (report := opened.overview(plan)) is None:
        return {}
    figures = [
        {"label": each.label, "value": each.value, "unit": each.unit, "help": each.help}
        for each in report.figures
    ]
    tables = LazyTables(lambda: {table.name: table.frame for table in report.tables})
    return {"overview": {"plan": plan.title, "figures": figures, "tables": tables}}


def _named_plans_json(opened: Opened) -> dict[str, Any]:
    """The entries `baselines` and, where the workbook holds a plan, `own_plan`."""
    own = {"own_plan": evaluation_json(opened, opened.own_plan)} if opened.own_plan else {}
    return {"baselines": _baselines_json(opened), **own}


def _baselines_json(opened: Opened) -> list[dict[str, Any]]:
    """Each baseline's name, objectives and broken rules."""
    return [{"name": plan.title, **evaluation_json(opened, plan)} for plan in opened.baselines]


def evaluation_json(opened: Opened, plan: Plan) -> dict[str, Any]:
    """A plan's `objectives` and `broken_rules`."""
    return {
        "objectives": opened.values_by_key(plan.values),
        "broken_rules": [
            {
                "rule": each.rule,
                **_place_json(broken_rule_place(opened, plan, each)),
                "message": each.message,
            }
            for each in plan.evaluation.broken_rules
        ],
    }


def _place_json(place: Place | None) -> dict[str, Any]:
    """A place's `sheet`, `row`, `cell` and any `file`. The row is the sheet's own number."""
    if place is None:
        return {"sheet": None, "row": None, "cell": None}
    digits = re.search(r"\d+", place.cell or "")
    spot = {"sheet": place.sheet, "row": int(digits[0]) if digits else None, "cell": place.cell}
    return spot | {"file": place.file} if place.file else spot


def _settings_and_tables(book: Book | None) -> dict[str, Any]:
    """The entries `settings` and `tables`, with defaults filled in and no derived columns."""
    if book is None:
        return {"settings": {}, "tables": {}}
    names = {
        table.name: [
            each.name
            for each in table.columns
            if not each.derived
            and (not each.only_if_given or book.has_column(table.name, each.name))
        ]
        for table in book.schema.tables
    }
    return {
        "settings": {
            each.name: book.setting(each.name)
            for each in book.schema.settings
            if not each.only_if_given or book.settings.get(each.name) is not None
        },
        "tables": LazyTables(lambda: {table: book.table(table)[names[table]] for table in names}),
    }
