"""A trade between two plans, and a limit that must give way, in the planner's words."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gui import formats
from solvers.core.objective import Objective
from solvers.core.report import Figure
from solvers.core.schema import Kind
from solvers.decision.limits import LimitRelaxation
from solvers.decision.trade_off import ObjectiveChange, trade_off

MOST_NAMED = 2
Values = Sequence[float]
"""A plan's, by axis."""


def in_a_sentence(name: str) -> str:
    """Without its capital, unless it starts with an abbreviation such as CO2."""
    return name[0].lower() + name[1:] if name[1:2].islower() else name


def listed(phrases: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def change_words(change: ObjectiveChange) -> str:
    """Such as "8% less holding cost". A share of next to nothing would say nothing."""
    objective, size, is_up = change.objective, abs(change.by), change.by > 0
    name = in_a_sentence(objective.name)
    if objective.kind is Kind.SHARE:
        return f"{formats.number(size * 100, 2)} points {'higher' if is_up else 'lower'} {name}"
    if objective.kind is Kind.WHOLE and _is_plural(name):
        return _count_words(name, change.by)
    if size <= change.before * (1 if objective.unit else 10):
        share = size / change.before
        # Two digits are enough, unless they would round a rest away: 99.8% less is not all of it.
        how_much = formats.percent(share, 4 if 0.99 < share < 1 else 2)
    else:
        how_much = formats.amount(size, objective.kind, objective.unit)
    return f"{how_much} {'more' if is_up else 'less'} {name}"


def sentence(
    objectives: Sequence[Objective], plan: Values, other: Values, counts: Sequence[str] = ()
) -> str:
    """What `plan` gains on `other`, and what it pays. `counts` come from `count_words`."""
    deal = trade_off(objectives, other, plan)
    gains, losses = (_some(changes, MOST_NAMED) for changes in (deal.gains, deal.losses))
    if gains and losses:
        words = f"{gains} for {losses}"
    elif gains or losses:
        words = f"{gains}, and nothing is worse" if gains else f"{losses}, and nothing is better"
    else:
        words = "The same on every objective"
    words += f", with {counts[0]}" if counts else ""
    return words + (f"; in all, {_some(deal.totals, MOST_NAMED)}." if deal.totals else ".")


def good_at(objectives: Sequence[Objective], plan: Values, other: Values, axis: int) -> str:
    """The gain on that one axis, and the most that it costs."""
    deal = trade_off(objectives, other, plan)
    gain = change_words(ObjectiveChange(objectives[axis], other[axis], plan[axis]))
    totals = [each for each in deal.totals if not each.is_gain]
    price = listed([change_words(each) for each in (*deal.losses[:1], *totals[:1])])
    return f"{gain} for {price}" if price else gain


def count_words(figures: Sequence[Figure], others: Sequence[Figure]) -> list[str]:
    """Such as "3 more trucks", for the headline figures that count things. The most comes first."""
    before = {figure.label: figure.value for figure in others}
    changes = [
        (in_a_sentence(figure.label), by)
        for figure in figures
        if figure.headline and figure.kind is Kind.WHOLE and _is_plural(figure.label)
        if abs(by := figure.value - before.get(figure.label, figure.value)) >= 1
    ]
    return [_count_words(*each) for each in sorted(changes, key=lambda each: -abs(each[1]))]


def easing_words(objective: Objective, easing: LimitRelaxation) -> str:
    limit, is_up = easing.limit, easing.by > 0
    by, to = (
        formats.amount(value, objective.kind, objective.unit)
        for value in (abs(easing.by), limit.high if is_up else limit.low)
    )
    name = in_a_sentence(objective.name)
    return f"{'Raise' if is_up else 'Lower'} the limit on {name} by {by}, to {to}."


def _some(changes: Sequence[ObjectiveChange], most: int) -> str:
    return listed([change_words(change) for change in changes[:most]])


def _is_plural(name: str) -> bool:
    return name.split()[0].endswith("s")


def _count_words(things: str, by: float) -> str:
    if abs(by) == 1:
        first, space, rest = things.partition(" ")
        things = re.sub(r"(?<=ch|sh|ss)es$|s$", "", re.sub("ies$", "y", first)) + space + rest
    return f"{formats.number(abs(by))} {'more' if by > 0 else 'fewer'} {things}"
