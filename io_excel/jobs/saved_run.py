"""Save the data, the plans and the planner's work on them in one file, and open it again."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import platformdirs

from io_excel.jobs.mappings import FOLDER_VARIABLE
from io_excel.jobs.open import open_book
from io_excel.jobs.opened import Opened
from io_excel.writing.destination import check_destination, replacing
from solvers import registry
from solvers.core.front import Front, Status
from solvers.core.objective import Limit
from solvers.core.plan import Plan
from solvers.core.problems import Refusal
from solvers.core.product import NAME
from solvers.core.sources import Source
from solvers.decision.pin import Pin
from solvers.decision.priorities import Priorities

if TYPE_CHECKING:
    from io_excel.saved.container import Contents

SUFFIX = ".stockfront"
AGREEMENT = 1e-9


@dataclass(frozen=True)
class SavedRun:
    opened: Opened
    front: Front | None = None
    limits: tuple[Limit, ...] = ()
    picked: Plan | None = None
    """None where the selection follows the recommendation."""
    pins: tuple[Pin, ...] = ()
    priorities: Priorities = field(default_factory=Priorities)
    tools: Mapping[str, Any] = field(default_factory=dict)
    """What the window's other tools keep, each under its name, as plain values and tables."""
    caveat: str = ""
    """Set on opening, where something is not as it was saved."""


def save_run(run: SavedRun, destination: Path | str) -> None:
    """May raise `Refusal`, and then any earlier file is as it was."""
    from io_excel.saved import parts
    from io_excel.saved.container import write_parts

    opened, front = run.opened, run.front
    assert opened.book is not None
    path = check_destination(destination, (opened.path, *opened.files), SUFFIX)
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
    }
    plans = {
        "search": front and parts.search_part(front),
        "front": [parts.plan_part(plan) for plan in found],
        "others": [parts.plan_part(plan) for plan in others.values()],
    }
    data = parts.book_part(opened.book)
    write_parts(
        path, {"origin": origin, "data": data, "plans": plans, "choice": choice, "tools": run.tools}
    )


def open_run(path: Path) -> SavedRun:
    """The workbook itself is not needed, and not read. May raise `Refusal`."""
    from io_excel.saved import parts
    from io_excel.saved.container import as_damage, read_parts
    from io_excel.saved.packing import UnknownRecord

    contents = read_parts(path)
    with as_damage(path):
        opened, choice = _opened(contents, path), contents.part("choice")
        steps = {key: int(step) for key, step in choice["priorities"].items()}
        targets = {key: float(target) for key, target in choice["targets"].items()}
        limits = parts.limits_from(choice["limits"])
        run = SavedRun(opened, limits=limits, priorities=Priorities(steps, targets))
        try:
            return _with_plans(replace(run, tools=contents.part("tools")), contents, choice)
        except UnknownRecord:
            caveat = (
                f"Its data and limits are here, but this version of {NAME} cannot read its plans. "
                "Run the search again, or open it with the version that saved it."
            )
            return replace(run, caveat=caveat)


def save_document(content: bytes, destination: Path | str) -> None:
    """A PDF that the window has drawn. May raise `Refusal`."""
    with replacing(check_destination(destination, suffix=".pdf")) as file:
        file.write(content)


def autosave_folder() -> Path:
    """Not beside the settings, which some offices copy over the network at every login."""
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_state_dir(NAME, False)
    return Path(folder) / "autosave"


def _named(opened: Opened) -> list[Plan]:
    return list(filter(None, (opened.own_plan, *opened.baselines)))


def _opened(contents: Contents, path: Path) -> Opened:
    from io_excel.saved import parts

    data, origin = contents.part("data"), contents.part("origin")
    models = {model.name: model for model in registry.MODELS}
    if data["model"] not in models:
        raise Refusal(
            f'{path.name} is for the model "{data["model"]}", which this version of {NAME} '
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


def _with_plans(run: SavedRun, contents: Contents, choice: Mapping[str, Any]) -> SavedRun:
    """Every plan goes through the evaluator again, so no figure is taken on trust."""
    from io_excel.saved import parts

    opened, stored = run.opened, contents.part("plans")
    if (model := opened.model) is None or not opened.is_usable:
        return replace(run, caveat="Its data has errors, so it has no plans. See the problems.")
    saved = [*stored["front"], *stored["others"]]
    plans = [parts.plan_from(p, model.evaluate(opened.data, p["decisions"])) for p in saved]
    found, front, caveat = plans[: len(stored["front"])], None, ""
    if stored["search"] is not None:
        sound = [plan for plan in found if not plan.evaluation.broken_rules]
        front = parts.front_from(stored["search"], model.objectives(opened.data), sound)
        if len(sound) < len(found) or not all(map(_agrees, plans, saved)):
            front = replace(front, status=Status.STOPPED, bounds={}, history=())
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


def _agrees(plan: Plan, part: Mapping[str, Any]) -> bool:
    values = part["values"]
    return len(values) == len(plan.values) and np.allclose(plan.values, values, AGREEMENT)
