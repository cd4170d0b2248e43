"""The truth about a plan: its three objectives, and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.core.plan import BrokenRule, Evaluation, round_significant
from solvers.core.wording import counted
from solvers.models.common.siting.breaches import Judge
from solvers.models.common.siting.plan import Layout
from solvers.models.network_design.course import Course
from solvers.models.network_design.data import Network


def evaluate(network: Network, layout: Layout) -> Evaluation:
    course = Course(network, layout)
    periods = [f"period {period + 1}" for period in range(network.periods)]
    judge = Judge(network.sites, network.items, periods, network.tolerance)
    broken = (
        *judge.statuses(layout, network.candidates),
        *_site_counts(network, layout),
        *judge.stray_rows(
            layout, network.production.routes, network.transport.routes, network.candidates
        ),
        *(breach for rules in (_lots, _room, _service) for breach in rules(course, judge)),
    )
    return Evaluation(objective_values(course), broken)


def objective_values(course: Course) -> tuple[float, ...]:
    cost = course.fixed_cost + sum(part.sum() for part in course.running_costs().values())
    return tuple(map(round_significant, (cost, course.transfer_time, course.unmet.sum())))


def _site_counts(network: Network, layout: Layout) -> Iterator[BrokenRule]:
    for kind, most in network.most_open.items():
        count = int((layout.open & network.sites.are(kind)).sum())
        if not 1 <= count <= most:
            rule = f"Most {kind}s is {most}" if count else "at least one must be open"
            yield BrokenRule(
                "Number of sites", f"The plan opens {counted(count, kind)}, but {rule}."
            )


def _lots(course: Course, judge: Judge) -> Iterator[BrokenRule]:
    production, lots = course.network.production, course.lots
    who = judge.sites.name[production.routes.origin], judge.items.name[production.routes.item]
    least = production.minimum_lot * (lots > judge.tolerance)
    made = "{0} makes {found} of {1} in {step}"
    yield from judge.past(
        "Minimum lot", made + ", but its Minimum lot is {limit}.", lots, least, *who, is_floor=True
    )
    most = production.maximum_lot
    yield from judge.past(
        "Maximum lot", made + ", but its Maximum lot is {limit}.", lots, most, *who
    )


def _room(course: Course, judge: Judge) -> Iterator[BrokenRule]:
    network, name = course.network, judge.sites.name
    where, lanes = (name[:, None], judge.items.name), network.transport.lanes
    # A stock that stays below zero is told once, in the period in which it falls.
    floor = np.minimum(course.opening, 0.0)
    sentence = "{0} sends or uses more {1} than it has in {step}: its stock falls to {found}."
    yield from judge.past("Negative stock", sentence, course.closing, floor, *where, is_floor=True)
    sentence = "{0} holds {found} of {1} in {step}, but has room for {limit}."
    yield from judge.past("Storage capacity", sentence, course.fullest, network.capacity, *where)
    sentence = "{0} ships {found} to {1} in {step}, but the lane takes {limit}."
    ends = name[lanes.origin], name[lanes.destination]
    yield from judge.past(
        "Lane capacity", sentence, course.loads, network.transport.capacity, *ends
    )


def _service(course: Course, judge: Judge) -> Iterator[BrokenRule]:
    network, who = course.network, (judge.sites.name[:, None], judge.items.name)
    gets = "{0} gets {found} of {1} in {step}"
    sentence = gets + ", but only {limit} is due."
    yield from judge.past("More than is due", sentence, course.delivered, course.due, *who)
    sentence, least = gets + ", but Minimum coverage asks for {limit}.", network.coverage
    yield from judge.past(
        "Minimum coverage", sentence, course.delivered, least * network.demand, *who, is_floor=True
    )
    if network.clear_backorders:
        left = course.backorder * (np.arange(network.periods) == network.periods - 1)
        sentence = "{0} still waits for {found} of {1} after {step}, the last."
        yield from judge.past("Clear backorders", sentence, left, 0.0, *who)
