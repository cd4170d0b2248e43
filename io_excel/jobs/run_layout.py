"""Which part of a saved run goes where in its file. The keys are the format: never rename one."""

from __future__ import annotations

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from io_excel.jobs.open import open_book
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import EditedPlan, SavedRun, SavedWhatIf
from io_excel.saved import parts
from io_excel.saved.container import Contents
from io_excel.saved.packing import UnknownRecord
from solvers import registry
from solvers.core.edits import Edit
from solvers.core.front import Status
from solvers.core.plan import Plan
from solvers.core.problems import Refusal
from solvers.core.product import NAME
from solvers.core.sources import Source
from solvers.decision.priorities import Priorities
from solvers.decision.shortlist import Pin

AGREEMENT = 1e-9
BEHIND = "behind/"


def parts_of(run: SavedRun) -> dict[str, Any]:
    what_if, plan = run.what_if, run.edited_plan
    edits = {
        "what_if": [edit.as_plain() for edit in what_if.edits],
        "tried": [edit.as_plain() for edit in what_if.tried],
        "tried_is_on_screen": what_if.is_on_screen,
        "plan": plan
        and {
            "title": plan.title,
            "before": list(plan.before),
            "edits": [edit.as_plain() for edit in (plan.start, *plan.edits)],
        },
    }
    behind = _side_parts(what_if.behind) if what_if.behind else {}
    return _side_parts(run) | {"edits": edits} | {BEHIND + name: behind[name] for name in behind}


def run_from(contents: Contents) -> SavedRun:
    run, edits = _side(contents, ""), contents.part("edits")
    if not run.opened.is_usable:
        return run
    behind = _side(contents, BEHIND) if f"{BEHIND}data" in contents.documents else None
    drafted, tried = (tuple(map(Edit.from_plain, edits[name])) for name in ("what_if", "tried"))
    what_if = SavedWhatIf(drafted, tried, bool(edits["tried_is_on_screen"]), behind)
    run = replace(run, what_if=what_if, caveat=run.caveat or (behind.caveat if behind else ""))
    if plan := edits["plan"]:
        start, *steps = map(Edit.from_plain, plan["edits"])
        edited = EditedPlan(plan["title"], tuple(plan["before"]), start, tuple(steps))
        return replace(run, edited_plan=edited)
    return run


def _side_parts(run: SavedRun) -> dict[str, Any]:
    opened, front = run.opened, run.front
    assert opened.book is not None
    found = front.plans if front else ()
    chosen = filter(None, (run.picked, *(pin.plan for pin in run.pins)))
    known = {plan.title for plan in (*found, *_named(opened))}
    others = {plan.title: plan for plan in chosen if plan.title not in known}
    origin = {
        "path": str(opened.path),
        "files": [str(file) for file in opened.files],
        "digest": opened.digest,
        "sources": [asdict(source) for source in opened.sources],
        "problems": [parts.problem_part(problem) for problem in opened.problems],
    }
    choice = {
        "limits": parts.limits_part(run.limits),
        "picked": run.picked and run.picked.title,
        "pins": [{"plan": p.plan.title, "label": p.label, "note": p.note} for p in run.pins],
        "priorities": run.priorities.steps,
        "targets": run.priorities.targets,
        "extra_axis": run.extra_axis,
        "readings": run.readings,
    }
    plans = {
        "search": front and parts.search_part(front),
        "front": [parts.plan_part(plan) for plan in found],
        "others": [parts.plan_part(plan) for plan in others.values()],
    }
    return {
        "origin": origin,
        "data": parts.book_part(opened.book),
        "plans": plans,
        "choice": choice,
    }


def _side(contents: Contents, side: str) -> SavedRun:
    opened, choice = _opened(contents, side), contents.part(f"{side}choice")
    steps = {key: int(step) for key, step in choice["priorities"].items()}
    targets = {key: float(target) for key, target in choice["targets"].items()}
    run = SavedRun(
        opened,
        limits=parts.limits_from(choice["limits"]),
        priorities=Priorities(steps, targets),
        extra_axis=choice["extra_axis"],
        readings={title: float(value) for title, value in choice["readings"].items()},
    )
    try:
        return _with_plans(run, contents.part(f"{side}plans"), choice)
    except UnknownRecord:
        caveat = (
            f"Its data and limits are here, but this version of {NAME} cannot read its plans. "
            "Run the search again, or open it with the version that saved it."
        )
        return replace(run, caveat=caveat)


def _named(opened: Opened) -> list[Plan]:
    return list(filter(None, (opened.own_plan, *opened.baselines)))


def _opened(contents: Contents, side: str) -> Opened:
    data, origin = contents.part(f"{side}data"), contents.part(f"{side}origin")
    models = {model.name: model for model in registry.MODELS}
    if data["model"] not in models:
        raise Refusal(
            f'It is for the model "{data["model"]}", which this version of {NAME} '
            "lacks. Update it to open the file."
        )
    opened = open_book(parts.book_from(data, models[data["model"]].schema), Path(origin["path"]))
    # Those that were saved know their cells, and include what only reading the file could show.
    problems = tuple(map(parts.problem_from, origin["problems"]))
    return replace(
        opened,
        problems=problems if opened.is_usable else opened.problems,
        files=tuple(map(Path, origin["files"])),
        digest=origin["digest"],
        sources=tuple(Source(**source) for source in origin["sources"]),
    )


def _with_plans(run: SavedRun, stored: parts.Part, choice: parts.Part) -> SavedRun:
    """Every plan goes through the evaluator again, so no figure is taken on trust."""
    opened = run.opened
    if (model := opened.model) is None or not opened.is_usable:
        return replace(run, caveat="Its data has errors, so it has no plans. See the problems.")
    saved = [*stored["front"], *stored["others"]]
    plans = [parts.plan_from(p, model.evaluate(opened.data, p["decisions"])) for p in saved]
    found, front, caveat = plans[: len(stored["front"])], None, ""
    if stored["search"] is not None:
        sound = [plan for plan in found if not plan.evaluation.broken_rules]
        front = parts.front_from(stored["search"], model.objectives(opened.data), sound)
        if len(sound) < len(found) or not all(map(_agrees, plans, saved)):
            front = replace(front, status=Status.STOPPED, proofs=(), history=())
            caveat = (
                f"This version of {NAME} scores its plans differently from the one that saved it. "
                "The figures on screen are today's. Run the search again for the best plans."
            )
    titled = {plan.title: plan for plan in (*plans, *_named(opened))}
    pins = tuple(
        Pin(titled[pin["plan"]], str(pin["label"]), str(pin["note"]))
        for pin in choice["pins"]
        if pin["plan"] in titled
    )
    return replace(run, front=front, picked=titled.get(choice["picked"]), pins=pins, caveat=caveat)


def _agrees(plan: Plan, part: parts.Part) -> bool:
    values = part["values"]
    return len(values) == len(plan.values) and np.allclose(plan.values, values, AGREEMENT)
