"""Data and fronts as the parts of a saved run. The keys here are the format: never rename one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from solvers.core.book import Book, typed_frame
from solvers.core.front import Bound, Front, Milestone, Status
from solvers.core.objective import Limit, Objective
from solvers.core.options import RunOptions
from solvers.core.plan import Evaluation, Plan
from solvers.core.problems import Place, Problem, Severity
from solvers.core.schema import Schema

Part = Mapping[str, Any]


def book_part(book: Book) -> Part:
    return {
        "model": book.schema.model,
        "settings": book.settings,
        "tables": book.frames,
        "own_columns": book.extras,
    }


def book_from(part: Part, schema: Schema) -> Book:
    frames = {name: typed_frame(schema.table(name), rows) for name, rows in part["tables"].items()}
    return Book(schema, part["settings"], frames, part["own_columns"])


def problem_part(problem: Problem) -> Part:
    return {
        "severity": problem.severity.value,
        "message": problem.message,
        "place": asdict(problem.place),
        "group": problem.group,
    }


def problem_from(part: Part) -> Problem:
    place = Place(**part["place"])
    return Problem(Severity(part["severity"]), part["message"], place, part["group"])


def limits_part(limits: Sequence[Limit]) -> Part:
    return {limit.key: [limit.low, limit.high] for limit in limits}


def limits_from(part: Part) -> tuple[Limit, ...]:
    return tuple(Limit(key, float(low), float(high)) for key, (low, high) in part.items())


def plan_part(plan: Plan) -> Part:
    return {
        "number": plan.number,
        "name": plan.name,
        "values": list(plan.values),
        "found_after": plan.found_after,
        "gap": plan.gap,
        "decisions": plan.decisions,
    }


def plan_from(part: Part, evaluation: Evaluation) -> Plan:
    number, name = int(part["number"]), part["name"]
    return Plan(part["decisions"], evaluation, number, name, part["found_after"], part["gap"])


def search_part(front: Front) -> Part:
    """All of a front but its plans. One that is still running is kept as it stands."""
    options = front.options
    return {
        "status": (Status.STOPPED if front.status is Status.RUNNING else front.status).value,
        "time_limit": options.time_limit,
        "steps": options.steps,
        "seed": options.seed,
        "method": options.method,
        "parameters": options.parameters,
        "limits": limits_part(options.limits),
        "seconds": front.seconds,
        "bounds": front.bounds,
        "history": [[each.seconds, each.plans, each.best, each.bounds] for each in front.history],
        "message": front.message,
        "last_number": front.last_number,
    }


def front_from(part: Part, objectives: tuple[Objective, ...], plans: Sequence[Plan]) -> Front:
    options = RunOptions(
        time_limit=part["time_limit"],
        steps=part["steps"],
        seed=part["seed"],
        method=part["method"],
        parameters=part["parameters"],
        limits=limits_from(part["limits"]),
    )
    return Front(
        objectives,
        tuple(plans),
        Status(part["status"]),
        options,
        seconds=float(part["seconds"]),
        progress=1.0,
        proofs=tuple(Bound(key, value) for key, value in part["bounds"].items()),
        history=tuple(Milestone(*each) for each in part["history"]),
        message=part["message"],
        last_number=int(part["last_number"]),
    )
