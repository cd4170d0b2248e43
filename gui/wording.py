"""Searches and trade-offs between plans, in the planner's words."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from gui import formats
from solvers.core.front import Front, Status
from solvers.core.objective import Objective
from solvers.core.plan import Plan
from solvers.core.report import Figure
from solvers.core.schema import Kind
from solvers.decision.limits import LimitRelaxation
from solvers.decision.trade_off import ObjectiveChange, trade_off

_ENDINGS = {
    Status.PROVEN: "Complete after",
    Status.SETTLED: "Settled after",
    Status.STOPPED: "Stopped after",
}
_PLURAL_ENDING = re.compile(r"(ies|(?<=ch|sh|ss)es|(?<!s)s)\b")
MAX_CHANGES_NAMED = 2
"""The most gains, and the most losses, that one sentence names. More would not be read."""
Values = Sequence[float]
"""A plan's objective values, by axis."""


def duration(seconds: float) -> str:
    """Format a time as "45 s" or "2 min 5 s"."""
    minutes, rest = divmod(round(seconds), 60)
    if not minutes:
        return f"{formats.number(round(seconds, 1)) if seconds < 1 else rest} s"
    return f"{minutes} min {rest} s" if rest else f"{minutes} min"


def describe_gap(front: Front | None, plan: Plan | None = None, brief: bool = False) -> str:
    """State the optimality gap of that plan, or else of the best one. "" if none is proven."""
    if front is None or (plan and plan.evaluation.broken_rules):
        return ""
    if (stated := front.stated_gap(plan)) is None:
        return ""
    objective, gap = stated
    share = formats.percent(formats.round_gap_up(gap))
    if brief:
        return f"{objective.name} gap {share}"
    distance = f"within {share} of the best" if gap else "the best"
    bound = front.bound(objective.key, plan)
    scope = bound.scope(front.objectives) if bound else ""
    return f"{objective.name} proven {distance} possible{scope}"


def search_status(front: Front | None, is_running: bool, brief: bool = False) -> str:
    """Return a search's status line: the number of plans, the proven gap and the time."""
    if front is None:
        return "Starting the search…" if is_running else ""
    if not is_running:
        ending = (
            "Cut short after" if front.warning else _ENDINGS.get(front.status, "Finished after")
        )
        time = f"{ending} {duration(front.seconds)}"
    elif front.status is Status.RUNNING and front.options.time_limit is not None:
        where = " inside the limits" if front.options.limits else ""
        left = max(1, front.options.time_limit - front.seconds)
        time = f"Searching{where}, {duration(left)} left"
    else:
        time = "Searching"
    plans = formats.counted(len(front.plans), "plan") if front.plans else "No plan"
    return "  ·  ".join(filter(None, (plans, describe_gap(front, brief=brief), time)))


def describe_pricing(count: int) -> str:
    """Say how many changes are being priced. After an Undo, it is only the plan."""
    return f"Pricing {formats.counted(count, 'change') if count else 'the plan'}…"


def uncapitalise(name: str) -> str:
    """Lower a name's first letter, unless it starts with an abbreviation such as CO2."""
    return name[0].lower() + name[1:] if name[1:2].islower() else name


def _join_with_and(phrases: Sequence[str]) -> str:
    """Join as "a, b and c". No phrases give ""."""
    return " and ".join(filter(None, [", ".join(phrases[:-1]), *phrases[-1:]]))


def _describe_change(change: ObjectiveChange, in_money: bool = False) -> str:
    """Describe the change in one objective, as "8% less holding cost". `in_money` adds the sum."""
    objective, size, is_up = change.objective, abs(change.by), change.by > 0
    name = uncapitalise(objective.name)
    if objective.kind is Kind.SHARE:
        return f"{formats.points(size)} {'higher' if is_up else 'lower'} {name}"
    if objective.kind is Kind.WHOLE and is_plural(name):
        return _describe_count_change(name, change.by)
    # A percentage of next to nothing would say nothing, so a larger change is an amount.
    if size <= change.before * (1 if objective.unit else 10):
        share = size / change.before
        # Two digits are enough, unless they would round a rest away: 99.8% less is not all of it.
        how_much = formats.percent(share, 4 if 0.99 < share < 1 else 2)
        if in_money and objective.kind is Kind.MONEY:
            how_much = f"{formats.objective_text(objective, size)} ({how_much})"
    else:
        how_much = formats.objective_text(objective, size)
    return f"{how_much} {'more' if is_up else 'less'} {name}"


def describe_trade_off(
    objectives: Sequence[Objective], plan: Values, other: Values, counts: Sequence[str] = ()
) -> str:
    """Say what `plan` gains on `other`, and what it pays. `counts` come from `describe_counts`."""
    trade = trade_off(objectives, other, plan)
    gains, losses = _describe_largest_changes(trade.gains), _describe_largest_changes(trade.losses)
    words = " for ".join(filter(None, (gains, losses))) or "The same on every objective"
    if trade.is_one_sided and (gains or losses):
        words += ", and nothing is worse" if gains else ", and nothing is better"
    words += f", with {counts[0]}" if counts else ""
    totals = _describe_largest_changes(trade.totals)
    return f"{words}; in all, {totals}." if totals else f"{words}."


def describe_gain(objectives: Sequence[Objective], plan: Values, other: Values, axis: int) -> str:
    """Say what `plan` gains on `other` on one axis, for its largest loss and the headline's."""
    changes = list(map(ObjectiveChange, objectives, other, plan))
    losses = [e for e in trade_off(objectives, other, plan).losses if not e.objective.headline][:1]
    worse = (each for each in changes if 0 < abs(each.by) < math.inf and not each.is_gain)
    losses += [each for each in worse if each.objective.headline]
    gain = _describe_change(changes[axis], in_money=True)
    price = _join_with_and([_describe_change(each, each.objective.headline) for each in losses])
    return f"{gain} for {price}." if price else f"{gain}."


def describe_counts(
    figures: Sequence[Figure], others: Sequence[Figure], objectives: Sequence[Objective]
) -> list[str]:
    """Describe the changes in headline counts that are no objectives, the largest first."""
    names = {each.name for each in objectives}
    before = {figure.label: figure.value for figure in others if figure.label not in names}
    changes = [
        (uncapitalise(figure.label), by)
        for figure in figures
        if figure.headline and figure.kind is Kind.WHOLE and is_plural(figure.label)
        if abs(by := figure.value - before.get(figure.label, figure.value)) >= 1
    ]
    changes.sort(key=lambda each: -abs(each[1]))
    return [_describe_count_change(*each) for each in changes]


def describe_relaxation(objectives: Sequence[Objective], relaxation: LimitRelaxation) -> str:
    """Say how far a limit must be relaxed, as "Raise the limit on cost by 1 EUR, to 5 EUR"."""
    objective, limit, is_up = objectives[relaxation.axis], relaxation.limit, relaxation.by > 0
    by = formats.objective_text(objective, abs(relaxation.by))
    to = formats.objective_text(objective, limit.high if is_up else limit.low)
    name = uncapitalise(objective.name)
    return f"{'Raise' if is_up else 'Lower'} the limit on {name} by {by}, to {to}."


def _describe_largest_changes(changes: Sequence[ObjectiveChange]) -> str:
    """Describe the first `MAX_CHANGES_NAMED` changes in one phrase. Pass the largest first."""
    return _join_with_and([_describe_change(change) for change in changes[:MAX_CHANGES_NAMED]])


def is_plural(name: str) -> bool:
    """Guess whether a name is a plural, by whether it has a word such as "orders"."""
    return _PLURAL_ENDING.search(name) is not None


def _describe_count_change(things: str, by: float) -> str:
    """Return "3 more trucks" or "1 fewer truck", from a plural noun and a signed change."""
    if abs(by) == 1:
        things = _PLURAL_ENDING.sub(lambda ending: "y" * (ending[0] == "ies"), things, count=1)
    return f"{formats.number(abs(by))} {'more' if by > 0 else 'fewer'} {things}"
