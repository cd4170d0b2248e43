"""The truth about a plan: its four objectives, and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.core.plan import BrokenRule, Evaluation, round_significant
from solvers.models.common.siting.breaches import Judge
from solvers.models.common.siting.plan import Layout
from solvers.models.scenario_network.course import Course
from solvers.models.scenario_network.data import Outlook


def evaluate(outlook: Outlook, layout: Layout) -> Evaluation:
    course, tree, candidates = Course(outlook, layout), outlook.tree, outlook.candidates
    judge = Judge(outlook.sites, outlook.products, tree.titles, outlook.tolerance)
    broken = (
        *judge.statuses(layout, candidates),
        *judge.stray_rows(layout, outlook.production.routes, outlook.transport.routes, candidates),
        *_rates(course, judge),
        *_stock(course, replace(judge, tolerance=outlook.tolerance * max(tree.total_weeks, 1.0))),
        *_service(course, judge),
    )
    return Evaluation(tuple(map(round_significant, course.objectives(tree.weight))), broken)


def _rates(course: Course, judge: Judge) -> Iterator[BrokenRule]:
    outlook, name = course.outlook, judge.sites.name
    for terms, rates, does in (
        (outlook.production, course.made, "{0} makes {found} of {2} a week in {step}"),
        (outlook.transport, course.flows, "{0} ships {found} of {2} a week to {1} in {step}"),
    ):
        routes = terms.routes
        who = name[routes.origin], name[routes.destination], judge.items.name[routes.item]
        working = course.working[routes.origin] & course.working[routes.destination]
        for rule, limit, is_floor in (
            ("Minimum rate", terms.minimum_rate * working[:, None], True),
            ("Maximum rate", terms.maximum_rate, False),
        ):
            sentence = f"{does}, but the {rule} is {{limit}}."
            yield from judge.past(rule, sentence, rates, limit, *who, is_floor=is_floor)


def _stock(course: Course, judge: Judge) -> Iterator[BrokenRule]:
    name, closing = judge.sites.name, course.closing
    # A stock that stays below zero is told once, in the node in which it falls.
    floor, where = np.minimum(course.opening, 0.0), (name[:, None], judge.items.name)
    sentence = "{0} ships more {1} than it has in {step}: its stock falls to {found}."
    yield from judge.past("Negative stock", sentence, closing, floor, *where, is_floor=True)
    sentence = "{0} ends {step} with {found} in stock, but its Capacity is {limit}."
    room = course.outlook.capacity[:, None]
    yield from judge.past("Capacity", sentence, closing.sum(axis=1), room, name)


def _service(course: Course, judge: Judge) -> Iterator[BrokenRule]:
    demand, who = course.outlook.demand, (judge.sites.name[:, None], judge.items.name)
    for rule, asked, limit, is_floor in (
        ("More than is wanted", "wants only", demand, False),
        ("Minimum coverage", "must get", course.outlook.coverage * demand, True),
    ):
        sentence = f"{{0}} gets {{found}} of {{1}} a week in {{step}}, but {asked} {{limit}}."
        yield from judge.past(rule, sentence, course.delivered, limit, *who, is_floor=is_floor)
