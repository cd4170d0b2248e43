"""The few plans that are put before the planner: the shortlist, the nearest, and the pinned."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from gui import formats, wording
from gui.state.choice import ChoiceState
from solvers.core.objective import Limit, Sense, summary_axes
from solvers.core.plan import Plan
from solvers.core.schema import Kind
from solvers.decision.shortlist import Candidate, shortlist

RECOMMENDED = "Recommended"
MAX_FIGURES = 4


@dataclass(frozen=True)
class SuggestedPlan:
    plan: Plan
    headline: str
    detail: str
    relaxed_limits: tuple[Limit, ...] = ()
    """The relaxed limits that would let the plan in."""


def shortlisted_plans(choice: ChoiceState) -> list[SuggestedPlan]:
    """Suggest the recommended plan, and the trades inside the limits that are worth making."""
    best, plans, objectives = choice.recommended, choice.plans_inside(), choice.traded_objectives
    if best is None or best not in plans:
        return []
    lead, *others = shortlist(objectives, choice.values[choice.inside], plans.index(best))
    values = choice.objective_values(best)
    figures = [f"{each.name} {formats.objective_text(each, value)}" for each, value in values]
    detail = "\n".join(figures[: min(len(summary_axes(objectives)), MAX_FIGURES)])
    detail += "\nBy your priorities and targets" if choice.priorities else ""
    found = [SuggestedPlan(plans[lead.row], RECOMMENDED, detail)]
    for each in others:
        suggestion = _suggest_alternative(choice, plans[each.row], best, each)
        if suggestion.headline == found[-1].headline:
            headline = f"Even {wording.uncapitalise(suggestion.headline)}"
            suggestion = replace(suggestion, headline=headline)
        found.append(suggestion)
    return found


def nearest_plans(choice: ChoiceState) -> list[SuggestedPlan]:
    """Suggest the plans that miss the limits by least. Empty unless the limits leave no plan."""
    return [
        SuggestedPlan(
            choice.plans[miss.row],
            f"Misses {formats.counted(len(miss.relaxations), 'limit')}",
            " ".join(
                wording.describe_relaxation(choice.objectives, each) for each in miss.relaxations
            ),
            tuple(each.limit for each in miss.relaxations),
        )
        for miss in choice.near_misses
    ]


def pinned_plans(choice: ChoiceState) -> list[SuggestedPlan]:
    """List the pinned plans, each with its note or else its trade-off with the recommended one."""
    pins, describe = choice.pins.values(), partial(_compare_with_recommended, choice)
    return [SuggestedPlan(pin.plan, pin.label, pin.note or describe(pin.plan)) for pin in pins]


def describe_trade(choice: ChoiceState, plan: Plan, other: Plan, counts: Sequence[str] = ()) -> str:
    """Say what `plan` gains on `other` and what it pays, on the main axes."""
    values, others = choice.values_of(plan), choice.values_of(other)
    return wording.describe_trade_off(choice.traded_objectives, values, others, counts)


def _compare_with_recommended(choice: ChoiceState, plan: Plan) -> str:
    """Say what the plan gains and pays against the recommended one, or that it is that one."""
    if (best := choice.recommended) is None:
        return ""
    is_best = best.title == plan.title
    return "The recommended plan." if is_best else describe_trade(choice, plan, best)


def _suggest_alternative(
    choice: ChoiceState, plan: Plan, best: Plan, candidate: Candidate
) -> SuggestedPlan:
    """Headline a shortlisted plan by the objective in which it beats the recommended one."""
    assert candidate.strong_axis is not None
    objective = choice.objectives[candidate.strong_axis]
    word = "High" if objective.sense is Sense.MAX else "Low"
    name = wording.uncapitalise(objective.name)
    values, others = choice.values_of(plan), choice.values_of(best)
    if objective.kind is not Kind.SHARE and word == "Low" and not values[candidate.strong_axis]:
        headline = f"No {name}"
    elif objective.kind is Kind.WHOLE and word == "Low" and wording.is_plural(name):
        headline = f"Few{'est' if candidate.is_best else 'er'} {name}"
    else:
        headline = f"{word}{'est' if candidate.is_best else 'er'} {name}"
    detail = wording.describe_gain(choice.traded_objectives, values, others, candidate.strong_axis)
    return SuggestedPlan(plan, headline, detail)
