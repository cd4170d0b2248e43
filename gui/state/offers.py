"""The few plans that are put before the planner: the shortlist, the nearest, and the pinned."""

from __future__ import annotations

from dataclasses import dataclass, replace

from gui import formats, search_words, trade_words
from gui.state.choice import Choice
from solvers.core.objective import Limit, Sense
from solvers.core.plan import Plan
from solvers.core.schema import Kind
from solvers.decision.shortlist import Candidate, shortlist

RECOMMENDED = "Recommended"


@dataclass(frozen=True)
class Offer:
    plan: Plan
    headline: str
    detail: str
    eased: tuple[Limit, ...] = ()
    """The limits that would let it in."""


def shortlisted(choice: Choice) -> list[Offer]:
    """The recommended plan, and those inside the limits that differ most from it."""
    best, plans, objectives = choice.recommended, choice.plans_inside(), choice.objectives
    if best is None or best not in plans:
        return []
    lead, *others = shortlist(objectives, choice.values[choice.inside], plans.index(best))
    figures = [
        f"{each.name} {formats.amount(value, each.kind, each.unit)}"
        for axis in search_words.leading(objectives)
        for each, value in [(objectives[axis], choice.values_of(best)[axis])]
    ]
    has_total = any(each.derived for each in objectives)
    detail = figures[0] if has_total else "\n".join(figures[:3])
    detail += "\nBy your priorities and targets" if choice.priorities else ""
    listed = [Offer(plans[lead.row], RECOMMENDED, detail)]
    for each in others:
        offer = _alternative(choice, plans[each.row], best, each)
        if offer.headline == listed[-1].headline:
            offer = replace(offer, headline=f"Even {trade_words.in_a_sentence(offer.headline)}")
        listed.append(offer)
    return listed


def nearest(choice: Choice) -> list[Offer]:
    """Empty unless the limits leave no plan."""
    return [
        Offer(
            choice.plans[miss.row],
            f"Misses {formats.counted(len(miss.relaxations), 'limit')}",
            " ".join(
                trade_words.easing_words(choice.objectives[e.axis], e) for e in miss.relaxations
            ),
            tuple(easing.limit for easing in miss.relaxations),
        )
        for miss in choice.near_misses
    ]


def pinned(choice: Choice) -> list[Offer]:
    return [
        Offer(pin.plan, pin.label, pin.note or against_recommended(choice, pin.plan))
        for pin in choice.pins.values()
    ]


def against_recommended(choice: Choice, plan: Plan) -> str:
    if (best := choice.recommended) is None:
        return ""
    if best.title == plan.title:
        return "The recommended plan."
    return trade_words.sentence(choice.objectives, choice.values_of(plan), choice.values_of(best))


def _alternative(choice: Choice, plan: Plan, best: Plan, candidate: Candidate) -> Offer:
    assert candidate.strong_axis is not None
    objective = choice.objectives[candidate.strong_axis]
    word = "High" if objective.sense is Sense.MAX else "Low"
    name = trade_words.in_a_sentence(objective.name)
    values, others = choice.values_of(plan), choice.values_of(best)
    if objective.kind is not Kind.SHARE and word == "Low" and not values[candidate.strong_axis]:
        headline = f"No {name}"
    else:
        headline = f"{word}{'est' if candidate.is_best else 'er'} {name}"
    detail = trade_words.good_at(choice.objectives, values, others, candidate.strong_axis)
    return Offer(plan, headline, detail)
