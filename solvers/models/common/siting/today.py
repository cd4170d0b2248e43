"""Today's network: the sites that are open today, with their best flows."""

from __future__ import annotations

import threading
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np

from solvers.core.plan import Evaluation
from solvers.core.wording import join_words
from solvers.engines.solving import SolveLimits, SolveStatus, relative_gap
from solvers.models.common.siting.accounts import Accounts
from solvers.models.common.siting.data import SitePlan, SitingData

if TYPE_CHECKING:
    from solvers.engines.exact.problem import SolveResult
    from solvers.models.common.siting.model import SitingModel

NAME = "Today's network"
EFFORT = SolveLimits(seconds=8.0, nodes=200, gap=1e-5)
"""Opening the workbook waits for this. The nodes end most hard solves, which makes them repeat."""
LONGER = 40.0  # the seconds for a second try, where the first finds no flows at all
TOLD_GAP = 1e-4  # flows that may be further from the best than this are called unproven


@dataclass(frozen=True, eq=False)
class Baseline:
    """Given sites with the best flows that were found for them."""

    plan: SitePlan
    evaluation: Evaluation
    doubt: str
    """Sentences on what had to be assumed or is unproven, or ""."""


@dataclass(frozen=True, eq=False)
class Today(Baseline):
    accounts: Accounts


_solved: WeakKeyDictionary[SitingData, dict[bytes, Baseline]] = WeakKeyDictionary()
_solving = threading.RLock()  # The window asks from several threads.


def today_of(model: SitingModel, data: SitingData) -> Today | None:
    """Today's network, from Current or else from Open sites with no flows. None with neither."""
    marked = data.candidates.current
    if not marked.any() and data.current is not None and data.current.needs_flows:
        marked = data.current.open & data.candidates.are
    if not marked.any():
        return None
    found = _with_best_flows(model, data, marked)
    return Today(found.plan, found.evaluation, found.doubt, model.accounts(data, found.plan))


def baselines(model: SitingModel, data: SitingData) -> dict[str, SitePlan]:
    """Today's network under its name, where the workbook has one."""
    today = today_of(model, data)
    return {NAME: today.plan} if today else {}


def own_plan(model: SitingModel, data: SitingData) -> SitePlan | None:
    """The plan on the workbook's plan sheets. Open sites with no flows get their best."""
    if data.current is None or not data.current.needs_flows:
        return data.current
    return _with_best_flows(model, data, data.current.open & data.candidates.are).plan


def best_flows(
    model: SitingModel, data: SitingData, opened: np.ndarray, effort: SolveLimits
) -> SolveResult:
    """The best service, and then the least cost, with just the `opened` sites.

    They may break any rule on sites. Where they cannot keep those on service, those give way.
    """
    given = _with_sites(model, data, opened, np.zeros_like(opened))
    found = model.best_flows(given, opened, effort)
    if found.status is SolveStatus.INFEASIBLE:
        found = model.best_flows(model.with_any_service(given), opened, effort)
    return found


def _with_sites(
    model: SitingModel, data: SitingData, opened: np.ndarray, undecided: np.ndarray
) -> SitingData:
    """The data in which the `opened` sites are open, and only the `undecided` ones may be too."""
    shut = data.candidates.are & ~opened & ~undecided
    forced = replace(data.candidates, forced_open=opened, forced_closed=shut)
    given = replace(data, candidates=forced, locks=None, locked_rows=None)
    for kind in model.chosen_kinds:
        if not (undecided & data.sites.are(kind)).any():
            given = model.with_any_number(given, kind)
    return given


def idle_plan(data: SitingData, opened: np.ndarray) -> SitePlan:
    """The plan with the `opened` sites in which nothing is made or moved."""
    made, flows = (np.zeros(each.unit_cost.shape) for each in (data.production, data.transport))
    return data.plan(opened, made, flows)


def _with_best_flows(model: SitingModel, data: SitingData, marked: np.ndarray) -> Baseline:
    """The `marked` sites with their best flows, which are sought only once for the same data."""
    with _solving:
        known, key = _solved.setdefault(data, {}), marked.tobytes()
        if key not in known:
            known[key] = _solve(model, data, marked)
        return known[key]


def _solve(model: SitingModel, data: SitingData, marked: np.ndarray) -> Baseline:
    """Find the best flows. A kind with no `marked` site is chosen as in any plan, if needed."""
    sites, candidates = data.sites, data.candidates
    unmarked = [kind for kind in model.chosen_kinds if not (marked & sites.are(kind)).any()]
    opened = marked | (candidates.forced_open & sites.are(*unmarked))
    chosen = [
        kind
        for kind in unmarked
        if model.needs_one(data, kind) and (candidates.free & sites.are(kind)).any()
    ]
    if chosen:
        undecided = candidates.free & sites.are(*chosen)
        # Single sourcing would take far longer, and seldom bears on the sites further up.
        split = replace(_with_sites(model, data, opened, undecided), single_sourcing=False)
        choice = model.cheapest_network(split, EFFORT).decisions
        opened = opened | (undecided if choice is None else choice.open)
    found = best_flows(model, data, opened, EFFORT)
    if found.decisions is None and found.status is not SolveStatus.INFEASIBLE:
        found = best_flows(model, data, opened, replace(EFFORT, seconds=LONGER))
    plan, doubts = found.decisions, []
    if chosen:
        doubts.append(
            f"No {join_words(chosen, 'or')} is marked as open today, so the search chose those for "
            "today's network."
        )
    if plan is None:
        plan = idle_plan(data, opened)
        why = (
            "can keep the rules" if found.status is SolveStatus.INFEASIBLE else "were found in time"
        )
        doubts.append(f"No flows for today's sites {why}, so its cost is only that of the sites.")
    elif (gap := relative_gap(found.objective, found.bound)) is None:
        doubts.append("Today's flows are not proven to be the best, so a saving may be too high.")
    elif gap > TOLD_GAP:
        doubts.append(f"Better flows may make today's network up to {gap:.2%} cheaper.")
    return Baseline(plan, model.evaluate(data, plan), " ".join(doubts))
