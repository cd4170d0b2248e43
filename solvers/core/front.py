"""The plans found so far: one immutable type, while a search runs and when it is done."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from solvers.core.objective import Limit, Objective, Sense, gap_axes, inside, position, signs
from solvers.core.options import RunOptions
from solvers.core.plan import Plan
from solvers.core.schema import Kind
from solvers.core.wording import amount

BOUND_TOLERANCE = 1e-6
"""The share by which a solver's rounding may leave a true bound past a real plan."""
NO_FEASIBLE_PLAN = "No plan can keep all the rules of this workbook."
CUT_SHORT = (
    "The search was cut short before it had finished its first plans. Those that it has keep every "
    "rule, but much better ones may exist. Allow the search longer."
)


class Status(StrEnum):
    """Whether a search is running, or else why it ended."""

    RUNNING = "running"
    PROVEN = "proven"  # the whole front is known
    SETTLED = "settled"  # the search had long stopped finding anything new
    TIME_LIMIT = "time limit"
    STEP_LIMIT = "step limit"
    STOPPED = "stopped"
    INFEASIBLE = "infeasible"


@dataclass(frozen=True)
class Bound:
    """A proof: no plan that keeps the limits in `condition` is better than `value` on `key`."""

    key: str
    value: float
    condition: tuple[Limit, ...] = ()

    def is_refuted(self, objectives: Sequence[Objective], values: np.ndarray) -> bool:
        """Whether a plan among `values` [plan, axis] meets the condition and beats the bound."""
        axis = position(objectives, self.key)
        eligible = values[inside(objectives, values, self.condition), axis]
        lead = signs(objectives)[axis] * (self.value - eligible)
        return bool((lead > BOUND_TOLERANCE * abs(self.value) + 1e-9).any())

    def snapped_to(self, best: float) -> Bound:
        """The bound moved to the `best` plan's value, if only a solver's rounding parts them."""
        close = math.isclose(self.value, best, rel_tol=BOUND_TOLERANCE, abs_tol=1e-9)
        return replace(self, value=best) if close else self

    def scope(self, objectives: Sequence[Objective]) -> str:
        """The condition in words to follow "no plan": " with shortage cost at most 5", or none."""
        ends = [
            f"{axis.name.lower()} {words} "
            + (f"{end * 100:.6g}%" if axis.kind is Kind.SHARE else amount(end))
            for limit in self.condition
            for axis in [objectives[position(objectives, limit.key)]]
            for words, end in (("at least", limit.low), ("at most", limit.high))
            if math.isfinite(end)
        ]
        return f" with {' and '.join(ends)}" if ends else ""


@dataclass(frozen=True)
class Milestone:
    """One snapshot's row in the history of a run."""

    seconds: float
    plans: int
    best: Mapping[str, float]
    bounds: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class Front:
    """A snapshot of a run: its non-dominated plans, its bounds and its status."""

    objectives: tuple[Objective, ...]
    plans: tuple[Plan, ...] = ()
    """In the order of their numbers."""
    status: Status = Status.RUNNING
    options: RunOptions = field(default_factory=RunOptions)
    seconds: float = 0.0
    progress: float = 0.0
    """The share of the run's budget that is used, from 0 to 1."""
    proofs: tuple[Bound, ...] = ()
    """Every bound that is known, also those whose condition these plans do not meet."""
    history: tuple[Milestone, ...] = ()
    message: str = ""
    """Why there is no plan, where there is none."""
    last_number: int = 0
    cut_short: bool = False
    """So far, its plans only stand in for a first one of the search's own."""

    @property
    def warning(self) -> str:
        """What to tell whoever takes a plan from a search that has ended, or nothing."""
        has_ended = self.status is not Status.RUNNING
        return CUT_SHORT if self.cut_short and self.plans and has_ended else ""

    @cached_property
    def values(self) -> np.ndarray:
        """The plans' objective values [plan, axis], read-only."""
        values = np.array([plan.values for plan in self.plans], dtype=float)
        values = values.reshape(len(self.plans), len(self.objectives))
        values.flags.writeable = False
        return values

    @property
    def bounds(self) -> dict[str, float]:
        """By key, the tightest bound that holds for all of these plans."""
        keys = dict.fromkeys(proof.key for proof in self.proofs)
        return {key: bound.value for key in keys if (bound := self.bound(key))}

    def best(self, key: str) -> float:
        """The best value that any plan has on one axis."""
        axis = position(self.objectives, key)
        column = self.values[:, axis]
        return float(column.min() if self.objectives[axis].sense is Sense.MIN else column.max())

    def snapped(self, proof: Bound) -> Bound:
        """The bound moved to the best plan that meets its condition, if rounding parts them."""
        axis = position(self.objectives, proof.key)
        values = self.values[inside(self.objectives, self.values, proof.condition), axis]
        sign = signs(self.objectives)[axis]
        return proof.snapped_to(float(sign * (sign * values).min())) if len(values) else proof

    def bound(self, key: str, plan: Plan | None = None) -> Bound | None:
        """The tightest bound whose condition `plan` meets, or else all of the front's plans."""
        values = self.values if plan is None else np.array([plan.values])
        sign = signs(self.objectives)[position(self.objectives, key)]
        for proof in sorted(self.proofs, key=lambda each: -sign * each.value):
            met = len(values) and inside(self.objectives, values, proof.condition).all()
            if proof.key == key and (met or not proof.condition):
                return proof
        return None

    def bound_of_its_kind(self, key: str, plan: Plan) -> Bound | None:
        """A tighter bound than the front's, if `plan` is the best that meets its condition."""
        bound, axis = self.bound(key, plan), position(self.objectives, key)
        if bound is None or bound == self.bound(key):
            return None
        rivals = self.values[inside(self.objectives, self.values, bound.condition), axis]
        lag = signs(self.objectives)[axis] * (plan.values[axis] - rivals)
        return None if (lag > BOUND_TOLERANCE * np.abs(rivals)).any() else bound

    def stated_gap(self, plan: Plan | None = None) -> tuple[Objective, float] | None:
        """The one gap to tell of `plan`, or else of the best plan, with the objective it is on."""
        for objective in (self.objectives[axis] for axis in gap_axes(self.objectives)):
            gap = self.gap(objective.key, plan)
            # On any axis but the headline, a plan may give way by choice.
            leads = plan is not None and self.bound_of_its_kind(objective.key, plan) is not None
            if gap is not None and (objective.headline or leads or gap == self.gap(objective.key)):
                return objective, gap
        return None

    def gap(self, key: str, plan: Plan | None = None) -> float | None:
        """The relative optimality gap on `key` of `plan`, or else of the best plan.

        None where nothing is proven, as for a plan that beats the bound by breaking a rule.
        """
        axis, bound = position(self.objectives, key), self.bound(key, plan)
        if bound is None or (plan is None and not self.plans):
            return None
        value = self.best(key) if plan is None else plan.values[axis]
        gain = float(signs(self.objectives)[axis]) * (value - bound.value)
        if gain < 0:
            return None
        return gain / max(abs(value), abs(bound.value)) if gain else 0.0
