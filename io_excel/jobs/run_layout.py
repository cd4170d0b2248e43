"""Which part of a saved run goes where in its file. The keys are the format: never rename one.

Opening has two stages. Whatever fails while the file is parsed is damage. Whatever fails later,
while the model prepares the data and scores the plans, is a fault of the program.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from io_excel.jobs.cell_checks import check_tables
from io_excel.jobs.editing import edited_title, evaluate_plan_tables, score_edited_plan
from io_excel.jobs.open import open_book
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import EditedPlan, SavedRun, SavedWhatIf
from io_excel.jobs.study import studies_of
from io_excel.saved import encoding
from io_excel.saved.container import read_documents, refuse_as_damaged
from io_excel.saved.studies import decode_study, encode_study
from solvers import registry
from solvers.core.edits import apply_edit
from solvers.core.front import Front, Status
from solvers.core.plan import Plan
from solvers.core.problems import Refusal
from solvers.core.product import NAME
from solvers.core.stored_plans import StoredPlans, UnreadablePlans
from solvers.core.study import StudyResult
from solvers.decision.priorities import Priorities
from solvers.decision.shortlist import Pin

RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-9, 1e-8
"""How far a plan's value may differ from the stored one, through rounding alone."""
BEHIND = "behind/"
HAS_ERRORS = "Its data has errors, so it has no plans. See the problems."
UNREADABLE = (
    f"Its data and limits are here, but this version of {NAME} cannot read its plans. "
    "Run the search again, or open it with the version that saved it."
)
RESCORED = (
    f"This version of {NAME} scores its plans differently from the one that saved it. "
    "The figures on screen are today's. Run the search again for the best plans."
)


@dataclass(frozen=True)
class _ParsedSide:
    """The workbook's side of a run, or the what-if's, before the model has seen it."""

    run: SavedRun
    """Its book is not prepared, and its front has no plans."""
    plans: list[Plan]
    """Those of the front, and then those that are only picked or pinned."""
    on_front: int
    values: list[dict[str, float]]
    decisions: StoredPlans | None
    picked: str | None
    pins: dict[str, tuple[str, str]]
    """By the plan's title, its label and note."""


def encode_run(run: SavedRun) -> dict[str, Any]:
    """The documents of the run's file, by name."""
    what_if, plan = run.what_if, run.edited_plan
    edits = {
        "what_if": [encoding.encode_edit(edit) for edit in what_if.edits],
        "tried": [encoding.encode_edit(edit) for edit in what_if.tried],
        "tried_is_on_screen": what_if.is_on_screen,
        "plan": plan
        and {
            "title": plan.title,
            "before": run.opened.values_by_key(plan.before),
            "edits": [encoding.encode_edit(edit) for edit in (plan.start, *plan.edits)],
        },
    }
    behind = _encode_side(what_if.behind) if what_if.behind else {}
    studies = {"studies": [encode_study(each) for each in run.studies]} if run.studies else {}
    return (
        _encode_side(run)
        | {"edits": edits}
        | studies
        | {BEHIND + name: behind[name] for name in behind}
    )


def _encode_side(run: SavedRun) -> dict[str, Any]:
    """The four documents of one side of a what-if, or of a run that has none."""
    opened, front = run.opened, run.front
    assert opened.model is not None and opened.book is not None
    found = front.plans if front else ()
    chosen = filter(None, (run.picked, *(pin.plan for pin in run.pins)))
    known = {plan.title for plan in (*found, *opened.named_plans)}
    others = {plan.title: plan for plan in chosen if plan.title not in known}.values()
    decisions = [plan.decisions for plan in (*found, *others)]
    stored = opened.model.encode_plans(opened.data, decisions) if decisions else None
    origin = {
        "path": str(opened.path),
        "files": [str(file) for file in opened.files],
        "digest": opened.digest,
        "is_carried": opened.is_carried,
        "sources": [encoding.encode_source(source) for source in opened.sources],
        "problems": [encoding.encode_problem(problem) for problem in opened.problems],
    }
    choice = {
        "limits": encoding.encode_limits(run.limits),
        "picked": run.picked and run.picked.title,
        "pins": [{"plan": p.plan.title, "label": p.label, "note": p.note} for p in run.pins],
        "priorities": run.priorities.steps,
        "targets": run.priorities.targets,
        "extra_axis": run.extra_axis,
        "readings": run.readings,
    }
    plans = {
        "search": front and encoding.encode_search(front),
        "front": [encoding.encode_plan(plan, opened.values_by_key(plan.values)) for plan in found],
        "others": [
            encoding.encode_plan(plan, opened.values_by_key(plan.values)) for plan in others
        ],
        "decisions": stored and encoding.encode_decisions(stored),
    }
    data = encoding.encode_book(opened.book)
    return {"origin": origin, "data": data, "plans": plans, "choice": choice}


def read_run(path: Path) -> SavedRun:
    """The run in that file, with its data prepared and its plans scored. May raise `Refusal`."""
    documents = read_documents(path)
    unknown: list[str] = []
    with refuse_as_damaged(path):
        names = ("", BEHIND) if f"{BEHIND}data" in documents else ("",)
        sides = [_parse_side(documents, name, unknown) for name in names]
        what_if, plan, before = _parse_edits(documents["edits"], sides, unknown)
        studies = _parse_studies(documents.get("studies", ()), sides[0], unknown)
    run, *behind = restored = [_restore_side(side, unknown) for side in sides]
    if run.opened.is_usable:
        plan = plan and replace(plan, before=_values_before(run.opened, plan, before))
        what_if = replace(what_if, behind=next(iter(behind), None))
        run = replace(run, what_if=what_if, edited_plan=plan, picked=_picked_plan(run, plan))
    run = replace(run, studies=studies)
    caveats = [each.caveat for each in restored if each.caveat][:1]
    if unknown:
        caveats.append(
            f"This version of {NAME} does not know, and so does not use, "
            f"{', '.join(dict.fromkeys(unknown))}. Update {NAME} to use all that the file holds."
        )
    return replace(run, caveat=" ".join(caveats))


def _parse_side(documents: encoding.Part, prefix: str, unknown: list[str]) -> _ParsedSide:
    """Read the four documents whose names start with `prefix`. `unknown` gets what is not used."""
    data, origin, stored, choice = (
        documents[prefix + name] for name in ("data", "origin", "plans", "choice")
    )
    model = {model.name: model for model in registry.MODELS}.get(data["model"])
    if model is None:
        raise Refusal(
            f'It is for the model "{data["model"]}", which this version of {NAME} '
            "lacks. Update it to open the file."
        )
    lacking: list[str] = []
    opened = Opened(
        Path(origin["path"]),
        tuple(map(encoding.decode_problem, origin["problems"])),
        model,
        encoding.decode_book(data, model.schema, lacking),
        files=tuple(map(Path, origin["files"])),
        digest=str(origin["digest"]),
        sources=tuple(map(encoding.decode_source, origin["sources"])),
        is_carried=bool(origin.get("is_carried")),
    )
    front = encoding.optional(encoding.decode_search, stored["search"])
    if front and lacking:  # Its proofs may rest on a rule that this version does not apply.
        status = Status.STOPPED if front.status is Status.PROVEN else front.status
        history = tuple(replace(row, bounds={}) for row in front.history)
        front = replace(front, status=status, proofs=(), history=history)
    unknown += lacking
    steps = {key: int(step) for key, step in choice["priorities"].items()}
    run = SavedRun(
        opened,
        front,
        encoding.decode_limits(choice["limits"]),
        priorities=Priorities(steps, encoding.decode_numbers(choice["targets"])),
        extra_axis=encoding.optional(str, choice["extra_axis"]),
        readings=encoding.decode_numbers(choice["readings"]),
    )
    plans = [*stored["front"], *stored["others"]]
    return _ParsedSide(
        run,
        [encoding.decode_plan(plan) for plan in plans],
        len(stored["front"]),
        [encoding.decode_numbers(plan["values"]) for plan in plans],
        encoding.decode_decisions(stored["decisions"], len(plans)) if plans else None,
        encoding.optional(str, choice["picked"]),
        {pin["plan"]: (str(pin["label"]), str(pin["note"])) for pin in choice["pins"]},
    )


def _parse_edits(
    part: encoding.Part, sides: Sequence[_ParsedSide], unknown: list[str]
) -> tuple[SavedWhatIf, EditedPlan | None, dict[str, float]]:
    """The what-if, the edited plan, and by key the values that this plan started with.

    The edits are replayed once, so that those that do not fit their book count as damage.
    """
    is_on_screen, plan = bool(part["tried_is_on_screen"]), part["plan"]
    shown, workbook = sides[0].run.opened.book, sides[-1 if is_on_screen else 0].run.opened.book
    assert shown is not None and workbook is not None
    drafted, tried, steps = (
        tuple(encoding.decode_edit(edit, shown.schema, unknown) for edit in edits)
        for edits in (part["what_if"], part["tried"], plan["edits"] if plan else ())
    )
    reduce(apply_edit, drafted, workbook)
    reduce(apply_edit, steps, shown)
    what_if = SavedWhatIf(drafted, tried, is_on_screen)
    if not plan:
        return what_if, None, {}
    edited_plan = EditedPlan(str(plan["title"]), (), steps[0], steps[1:])
    return what_if, edited_plan, encoding.decode_numbers(plan["before"])


def _parse_studies(
    parts: Sequence[encoding.Part], side: _ParsedSide, unknown: list[str]
) -> tuple[StudyResult, ...]:
    """The stored reports of the studies that this version has. `unknown` gets the others."""
    assert side.run.opened.model is not None
    known = {study.name: study for study in studies_of(side.run.opened.model)}
    unknown += [f'the study "{part["study"]}"' for part in parts if part["study"] not in known]
    return tuple(decode_study(p, known[p["study"]]) for p in parts if p["study"] in known)


def _values_before(opened: Opened, plan: EditedPlan, stored: dict[str, float]) -> tuple[float, ...]:
    """The edited plan's first value on each axis: the `stored` one, or else that of its rows."""
    assert opened.book is not None
    keys = _axis_keys(opened)
    if set(keys) - set(stored) and (
        now := evaluate_plan_tables(opened, apply_edit(opened.book, plan.start))[0]
    ):
        stored = opened.values_by_key(now.values) | stored
    return tuple(stored.get(key, math.nan) for key in keys)


def _picked_plan(run: SavedRun, edited: EditedPlan | None) -> Plan | None:
    """The run's picked plan. An edited one is read from its edits, which alone hold its locks."""
    if edited is None or run.picked is None or run.picked.title != edited_title(edited.title):
        return run.picked
    assert run.opened.book is not None
    book = reduce(apply_edit, (edited.start, *edited.edits), run.opened.book)
    return score_edited_plan(run.opened, book, edited.title)[0] or run.picked


def _restore_side(side: _ParsedSide, unknown: list[str]) -> SavedRun:
    """Prepare the data and evaluate every plan again, so that no figure is taken on trust."""
    opened = _prepare_stored_book(side.run.opened)
    model, book, data = opened.model, opened.book, opened.data
    assert model is not None and book is not None
    if not opened.is_usable:
        return SavedRun(opened, limits=side.run.limits, caveat=HAS_ERRORS)
    run = _without_unknown_axes(replace(side.run, opened=opened), side.values, unknown)
    try:
        decisions = model.decode_plans(book, data, side.decisions) if side.decisions else []
    except UnreadablePlans:
        return replace(run, front=None, extra_axis=None, caveat=UNREADABLE)
    plans = [
        replace(plan, decisions=each, evaluation=model.evaluate(data, each))
        for plan, each in zip(side.plans, decisions, strict=True)
    ]
    titled = {plan.title: plan for plan in (*plans, *opened.named_plans)}
    pins = tuple(Pin(titled[title], *side.pins[title]) for title in side.pins if title in titled)
    run = replace(run, picked=titled.get(side.picked or ""), pins=pins)
    if run.front is None:
        return run
    sound = tuple(plan for plan in plans[: side.on_front] if not plan.evaluation.broken_rules)
    front = replace(run.front, objectives=opened.objectives, plans=sound)
    if len(sound) == side.on_front and _match_stored_values(_axis_keys(opened), plans, side.values):
        return replace(run, front=_with_true_bounds(front, [*plans, *opened.named_plans]))
    front = replace(front, status=Status.STOPPED, proofs=(), history=())
    return replace(run, front=front, extra_axis=None, caveat=RESCORED)


def _prepare_stored_book(parsed: Opened) -> Opened:
    """Prepare a stored book, and keep what the file says of its origin."""
    book = parsed.book
    assert book is not None
    try:
        opened = open_book(book, parsed.path)
    except Exception:
        # A model relies on the reader's checks, which a stored table has not been through.
        problems = check_tables(book, book.frames)
        if not problems.has_errors:
            raise
        return replace(parsed, problems=tuple(problems))
    if not opened.is_usable:
        return replace(parsed, problems=opened.problems)
    # The stored problems stay: they know their cells, and include what only reading could show.
    return replace(parsed, data=opened.data, own_plan=opened.own_plan, baselines=opened.baselines)


def _without_unknown_axes(
    run: SavedRun, values: Sequence[Mapping[str, float]], unknown: list[str]
) -> SavedRun:
    """Drop limits and priorities on stored axes that the model lacks. `unknown` gets those."""
    assert run.opened.model is not None
    keys, front = _axis_keys(run.opened), run.front
    known = {*keys, *(each.axis.key for each in run.opened.model.post_hoc_metrics)}
    lacking = set().union(*values, filter(None, [run.extra_axis])) - known
    unknown += [f'the axis "{key}"' for key in sorted(lacking)]
    if front is not None:
        limits = tuple(limit for limit in front.options.limits if limit.key in keys)
        front = replace(front, options=replace(front.options, limits=limits))
    steps = {key: step for key, step in run.priorities.steps.items() if key not in lacking}
    targets = {key: value for key, value in run.priorities.targets.items() if key not in lacking}
    return replace(
        run,
        front=front,
        limits=tuple(limit for limit in run.limits if limit.key not in lacking),
        priorities=Priorities(steps, targets),
        extra_axis=run.extra_axis if run.extra_axis in known else None,
    )


def _match_stored_values(
    keys: Sequence[str], plans: Sequence[Plan], stored: Sequence[encoding.Part]
) -> bool:
    """Whether the plans have their `stored` values, on the axes that both versions have."""
    return all(
        math.isclose(
            value, values.get(key, value), rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE
        )
        for plan, values in zip(plans, stored, strict=True)
        for key, value in zip(keys, plan.values, strict=True)
    )


def _with_true_bounds(front: Front, plans: Sequence[Plan]) -> Front:
    """Drop each bound that a feasible one of `plans` refutes, or that needs an unknown axis.

    The history loses that axis's bounds too, and has NaN as the best of an axis that is new.
    """
    keys = [objective.key for objective in front.objectives]
    feasible = [plan.values for plan in plans if not plan.evaluation.broken_rules]
    values = np.reshape(feasible, (-1, len(keys)))
    true = tuple(
        bound
        for bound in front.proofs
        if {bound.key, *(limit.key for limit in bound.condition)} <= set(keys)
        and not bound.is_refuted(front.objectives, values)
    )
    bounded = set(keys) - {bound.key for bound in front.proofs if bound not in true}
    history = tuple(
        replace(
            row,
            best={key: row.best.get(key, math.nan) for key in keys},
            bounds={key: value for key, value in row.bounds.items() if key in bounded},
        )
        for row in front.history
    )
    return replace(front, proofs=true, history=history)


def _axis_keys(opened: Opened) -> list[str]:
    """The keys of the workbook's objectives, in order."""
    return [objective.key for objective in opened.objectives]
