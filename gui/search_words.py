"""How a search stands, in the planner's words."""

from __future__ import annotations

from collections.abc import Sequence

from gui import formats
from solvers.core.front import Front, Status
from solvers.core.objective import Objective
from solvers.core.plan import Plan

_ENDINGS = {
    Status.PROVEN: "Complete after",
    Status.SETTLED: "Settled after",
    Status.STOPPED: "Stopped after",
}


def duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    if not minutes:
        return f"{formats.number(round(seconds, 1)) if seconds < 1 else rest} s"
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"


def progress(front: Front | None) -> float:
    return front.progress if front is not None and front.status is Status.RUNNING else 0.0


def leading(objectives: Sequence[Objective]) -> list[int]:
    """The axes in the order to read them. Totals come first: they are what a planner looks for."""
    return sorted(range(len(objectives)), key=lambda axis: not objectives[axis].derived)


def proof(front: Front | None, plan: Plan | None = None, brief: bool = False) -> str:
    """What is proven about that plan, or else about the best one."""
    if front is not None and not (plan and plan.evaluation.broken_rules):
        for axis in leading(front.objectives):
            objective = front.objectives[axis]
            if (gap := front.gap(objective.key, plan)) is not None:
                if plan and not objective.derived and gap != front.gap(objective.key):
                    continue  # It gives way on this objective by choice.
                share = formats.percent(formats.rounded_up(gap))
                if brief:
                    return f"Proven gap {share}"
                distance = f"within {share} of the best" if gap else "the best"
                bound = front.bound(objective.key, plan)
                scope = bound.scope(front.objectives) if bound else ""
                return f"{objective.name} proven {distance} possible{scope}"
    return ""


def summary(front: Front | None, is_running: bool, brief: bool = False) -> str:
    if front is None:
        return "Starting the search…" if is_running else ""
    if not is_running:
        time = f"{_ENDINGS.get(front.status, 'Finished after')} {duration(front.seconds)}"
    elif front.status is Status.RUNNING and front.options.time_limit is not None:
        where = " inside the limits" if front.options.limits else ""
        time = (
            f"Searching{where}, {duration(max(1, front.options.time_limit - front.seconds))} left"
        )
    else:
        time = "Searching"
    plans = formats.counted(len(front.plans), "plan") if front.plans else "No plan"
    return "  ·  ".join(filter(None, (plans, proof(front, brief=brief), time)))
