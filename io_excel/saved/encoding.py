"""Books, fronts and edits as parts of a saved run. The keys are the format: never rename one.

Each `decode_*` checks the types of what it reads, and raises where the part is malformed.
"""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from solvers.core.book import Book, typed_frame
from solvers.core.edits import Cell, Edit
from solvers.core.front import Bound, Front, Milestone, Status
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.core.plan import Evaluation, Plan
from solvers.core.problems import Place, Problem, SettingSuggestion, Severity
from solvers.core.schema import SETTINGS, Kind, Schema
from solvers.core.sources import Source
from solvers.core.stored_plans import StoredPlans

Part = Mapping[str, Any]


def encode_book(book: Book) -> Part:
    """A book's model, settings, tables and the planner's own columns, as a part to store."""
    declared = {table.name for table in book.schema.tables}
    unknown = {name: rows for name, rows in book.extras.items() if name not in declared}
    return {
        "model": book.schema.model,
        "settings": book.settings,
        "tables": {**book.frames, **unknown},
        "own_columns": {name: rows for name, rows in book.extras.items() if name in declared},
        **_unlisted(book.unlisted),
    }


def _unlisted(text: str) -> Part:
    """The entry for a plan's unlisted decisions, which most plans do without."""
    return {"unlisted": text} if text else {}


def decode_book(part: Part, schema: Schema, unknown: list[str]) -> Book:
    """The stored book. What `schema` lacks is kept, and is named in `unknown`.

    Such a column joins the planner's own, such a table is all own columns, and a setting stays.
    """
    for name, value in part["settings"].items():
        if _is_declared(schema, SETTINGS, name, unknown) and value is not None:
            kind = schema.setting(name).kind
            wanted = {Kind.DATE: datetime.date, Kind.WHOLE: int, Kind.YES_NO: bool}.get(kind)
            _require(isinstance(value, wanted or (int | float if kind.is_numeric else str)))
    frames, extras = {}, {name: rows.copy() for name, rows in part["own_columns"].items()}
    for name, rows in part["tables"].items():
        declared = []
        if _is_declared(schema, name, None, unknown):
            declared = [column for column in rows if _is_declared(schema, name, column, unknown)]
            frames[name] = typed_frame(schema.table(name), rows[declared])
        if len((rest := rows.drop(columns=declared).astype(object)).columns):
            own = extras.get(name, pd.DataFrame(index=rest.index))
            rest = rest.rename(columns={column: f"{column} (saved)" for column in own})
            extras[name] = own.join(rest.where(rest.notna(), None))
    return Book(schema, part["settings"], frames, extras, unlisted=str(part.get("unlisted", "")))


def _is_declared(schema: Schema, table: str, column: str | None, unknown: list[str]) -> bool:
    """Whether `schema` has that table, column or setting. If not, `unknown` gets its name."""
    columns = {each.name: each.columns for each in schema.tables} | {SETTINGS: schema.settings}
    if table not in columns:
        unknown.append(f'the table "{table}"')
    elif column is None or column in (each.name for each in columns[table]):
        return True
    elif table == SETTINGS:
        unknown.append(f'the setting "{column}"')
    else:
        unknown.append(f'the column "{column}" of {table}')
    return False


def encode_edit(edit: Edit) -> Part:
    """An edit's title, changed cells, dropped rows and replaced tables, as a part to store."""
    cells = [[cell.table, cell.row, cell.column, cell.value] for cell in edit.cells]
    tables = {"dropped": edit.dropped, "replaced": edit.replaced}
    return {"title": edit.title, "cells": cells, **tables, **_unlisted(edit.unlisted)}


def decode_edit(part: Part, schema: Schema, unknown: list[str]) -> Edit:
    """The stored edit, less its changes to what `schema` lacks, which is named in `unknown`."""
    cells = tuple(
        Cell(table, int(row), column, value)
        for table, row, column, value in part["cells"]
        if _is_declared(schema, table, str(column), unknown)
    )
    dropped, replaced = (
        {
            name: rows
            for name, rows in part[tag].items()
            if _is_declared(schema, name, None, unknown)
        }
        for tag in ("dropped", "replaced")
    )
    return Edit(str(part["title"]), cells, dropped, replaced, str(part.get("unlisted", "")))


def encode_source(source: Source) -> Part:
    """A source's fields, as a part to store."""
    return {
        "table": source.table,
        "file": source.file,
        "sheet": source.sheet,
        "columns": source.columns,
        "only_where": source.only_where,
        "decimal_mark": source.decimal_mark,
        "date_order": source.date_order,
        "encoding": source.encoding,
    }


def decode_source(part: Part) -> Source:
    """The source that `encode_source` stored."""
    table, file, sheet = (str(part[tag]) for tag in ("table", "file", "sheet"))
    where, mark, order = (str(part[tag]) for tag in ("only_where", "decimal_mark", "date_order"))
    encoding = str(part.get("encoding", ""))
    return Source(table, file, sheet, dict(part["columns"]), where, mark, order, encoding)


def encode_problem(problem: Problem) -> Part:
    """A problem's severity, message, place, group and any suggestion, as a part to store."""
    place, offer = problem.place, problem.suggestion
    return {
        "severity": problem.severity.value,
        "message": problem.message,
        "place": {"sheet": place.sheet, "cell": place.cell, "file": place.file}
        | {"table": place.table, "row": place.row, "column": place.column},
        "group": problem.group,
        **({"suggestion": [offer.label, offer.setting, offer.value]} if offer else {}),
    }


def decode_problem(part: Part) -> Problem:
    """The problem that `encode_problem` stored."""
    at, tags = part["place"], ("sheet", "cell", "file", "table", "column")
    sheet, cell, file, table, column = (optional(str, at[tag]) for tag in tags)
    place = Place(sheet, cell, file, table, optional(int, at["row"]), column)
    group, suggestion = optional(str, part["group"]), None
    if "suggestion" in part:
        label, setting, value = part["suggestion"]
        _require(isinstance(value, str | int | float))
        suggestion = SettingSuggestion(str(label), str(setting), value)
    return Problem(Severity(part["severity"]), str(part["message"]), place, group, suggestion)


def encode_limits(limits: Sequence[Limit]) -> Part:
    """By key, the lowest and the highest value that all the limits on that axis allow."""
    ends: dict[str, list[float]] = {}
    for limit in limits:
        low, high = ends.get(limit.key, (-math.inf, math.inf))
        ends[limit.key] = [max(low, limit.low), min(high, limit.high)]
    return ends


def decode_limits(part: Part) -> tuple[Limit, ...]:
    """The limits that `encode_limits` stored, one for each key."""
    return tuple(Limit(key, float(low), float(high)) for key, (low, high) in part.items())


def decode_numbers(part: Part) -> dict[str, float]:
    """A stored mapping with each value as a float."""
    return {key: float(value) for key, value in part.items()}


def encode_plan(plan: Plan, values: Mapping[str, float]) -> Part:
    """All of a plan but its decisions. `values` are its own, by key."""
    return {
        "number": plan.number,
        "name": plan.name,
        "values": values,
        "found_after": plan.found_after,
        "gap": plan.gap,
    }


def decode_plan(part: Part) -> Plan:
    """The stored plan, as yet with no decisions and no values."""
    number, name, gap = int(part["number"]), optional(str, part["name"]), part["gap"]
    return Plan(
        None, Evaluation(()), number, name, float(part["found_after"]), optional(float, gap)
    )


def encode_decisions(stored: StoredPlans) -> Part:
    """The plans' key lists, tables and lengths, as a part to store."""
    return {"keys": stored.keys, "tables": stored.tables, "lengths": stored.lengths}


def decode_decisions(part: Part, plans: int) -> StoredPlans:
    """The decisions of so many `plans`, checked so that every position has a key."""
    keys = {tag: list(listed) for tag, listed in part["keys"].items()}
    hash(tuple(map(tuple, keys.values())))  # Raises for a key that could not be looked up.
    for table, columns in part["tables"].items():
        lengths = part["lengths"][table]
        _require(lengths.shape == (plans,) and _are_positions(lengths, math.inf))
        for tag, column in columns.items():
            _require(column.shape == (lengths.sum(),) and column.dtype.kind in "iuf")
            _require(bool(np.isfinite(column).all()))
            _require(tag not in keys or _are_positions(column, len(keys[tag])))
    return StoredPlans(keys, part["tables"], part["lengths"])


def encode_options(options: RunOptions) -> Part:
    """What was asked of a search or a study, as a part to store."""
    return {
        "time_limit": options.time_limit,
        "steps": options.steps,
        "seed": options.seed,
        "method": options.method,
        "parameters": options.parameters,
        "limits": encode_limits(options.limits),
    }


def decode_options(part: Part) -> RunOptions:
    """The options that `encode_options` stored."""
    return RunOptions(
        time_limit=optional(float, part["time_limit"]),
        steps=optional(int, part["steps"]),
        seed=int(part["seed"]),
        method=str(part["method"]),
        parameters=dict(part["parameters"]),
        limits=decode_limits(part["limits"]),
    )


def encode_search(front: Front) -> Part:
    """All of a front but its plans. One that is still running is kept as it stands."""
    return {
        "status": (Status.STOPPED if front.status is Status.RUNNING else front.status).value,
        **encode_options(front.options),
        "seconds": front.seconds,
        "bounds": [
            {"key": each.key, "value": each.value, "condition": encode_limits(each.condition)}
            for each in front.proofs
        ],
        "history": [[each.seconds, each.plans, each.best, each.bounds] for each in front.history],
        "message": front.message,
        "last_number": front.last_number,
        **({"cut_short": True} if front.cut_short else {}),
    }


def decode_search(part: Part) -> Front:
    """The stored front, as yet with no objectives and no plans."""
    return Front(
        objectives=(),
        status=Status(part["status"]),
        options=decode_options(part),
        seconds=float(part["seconds"]),
        progress=1.0,
        proofs=tuple(
            Bound(str(each["key"]), float(each["value"]), decode_limits(each["condition"]))
            for each in part["bounds"]
        ),
        history=tuple(
            Milestone(float(seconds), int(plans), decode_numbers(best), decode_numbers(bounds))
            for seconds, plans, best, bounds in part["history"]
        ),
        message=str(part["message"]),
        last_number=int(part["last_number"]),
        cut_short=bool(part.get("cut_short")),
    )


def optional(convert: Callable[[Any], Any], value: Any) -> Any:
    """`convert(value)`, or None for None."""
    return None if value is None else convert(value)


def _are_positions(values: np.ndarray, count: float) -> bool:
    """Whether all values are integers from 0 to below `count`."""
    return values.dtype.kind in "iu" and bool(((values >= 0) & (values < count)).all())


def _require(is_sound: bool) -> None:
    """Raise `ValueError`, which counts as damage, unless the part is sound."""
    if not is_sound:
        raise ValueError("Malformed part")
