"""A plan's objectives, each an expectation over the scenarios, and the rules it breaks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.core.objective import Objective, Sense
from solvers.core.plan import BrokenRule, Evaluation, Plan, round_significant
from solvers.core.schema import Kind
from solvers.models.common.siting.axes import OPEN_SITES_AXIS
from solvers.models.common.siting.data import SitePlan, cheapest_of_best_served
from solvers.models.common.siting.violations import RuleChecker
from solvers.models.scenario_network.data import ScenarioData
from solvers.models.scenario_network.simulation import Simulation

COST, TIME, SATISFACTION, FLEXIBILITY, OPEN_SITES = range(5)
OBJECTIVES = (
    Objective("total_cost", "Total cost", "Warehouses, and the expected cost of running."),
    Objective("flow_time", "Flow time", "The expected time × quantity moved.", kind=Kind.NUMBER),
    Objective(
        "demand_satisfaction",
        "Demand satisfaction",
        "The share of demand that is delivered, in the average week.",
        Sense.MAX,
        Kind.SHARE,
    ),
    Objective(
        "volume_flexibility",
        "Volume flexibility",
        "Spare capacity at plants, open warehouses and depots, weighted, over all weeks.",
        Sense.MAX,
        Kind.NUMBER,
    ),
    OPEN_SITES_AXIS,
)
KEYS = tuple(objective.key for objective in OBJECTIVES)


def default_pick(data: ScenarioData, plans: Sequence[Plan]) -> int:
    """The index of the plan to recommend: the cheapest of those with the most demand met."""
    return cheapest_of_best_served([(p.values[COST], -p.values[SATISFACTION]) for p in plans])


def evaluate(data: ScenarioData, plan: SitePlan) -> Evaluation:
    """Simulate a plan, and return its objectives with every rule that it breaks."""
    sim, tree, checker = Simulation(data, plan), data.tree, RuleChecker(data, data.tolerance)
    broken = (
        *checker.status_violations(plan),
        *checker.disallowed_rows(plan),
        *_check_rates(sim, checker),
        *_check_stock(sim, RuleChecker(data, data.tolerance * max(tree.total_weeks, 1.0))),
        *checker.above_throughput(sim.handled, " a week"),
        *_check_service(sim, checker),
        *checker.split_deliveries(plan),
        *checker.changed_locks(sim.made, sim.flows),
    )
    return Evaluation(tuple(map(round_significant, sim.objectives(tree.weight))), broken)


def _check_rates(sim: Simulation, checker: RuleChecker) -> Iterator[BrokenRule]:
    """A broken rule for each rate of making or shipping outside its minimum and maximum."""
    data, name = sim.data, sim.data.sites.name
    for terms, rates, does in (
        (data.production, sim.made, "{0} makes {found} of {2} a week in {step}"),
        (data.transport, sim.flows, "{0} ships {found} of {2} a week to {1} in {step}"),
    ):
        routes = terms.routes
        who = name[routes.origin], name[routes.destination], sim.data.items.name[routes.item]
        for rule, limit, is_floor in (
            ("Minimum rate", terms.minimum_rate * routes.within(sim.working), True),
            ("Maximum rate", terms.maximum_rate, False),
        ):
            sentence = f"{does}, but the {rule} is {{limit}}."
            yield from checker.beyond(rule, sentence, rates, limit, *who, is_floor=is_floor)


def _check_stock(sim: Simulation, checker: RuleChecker) -> Iterator[BrokenRule]:
    """A broken rule for each negative stock, and each closing stock above its site's Capacity."""
    name, closing = sim.data.sites.name, sim.closing
    # A stock that stays below zero is told once, in the node in which it falls.
    floor, where = np.minimum(sim.opening, 0.0), (name[:, None], sim.data.items.name)
    sentence = "{0} ships more {1} than it has in {step}: its stock falls to {found}."
    yield from checker.beyond("Negative stock", sentence, closing, floor, *where, is_floor=True)
    sentence = "{0} ends {step} with {found} in stock, but its Capacity is {limit}."
    room = sim.data.capacity[:, None]
    yield from checker.beyond("Capacity", sentence, closing.sum(axis=1), room, name)


def _check_service(sim: Simulation, checker: RuleChecker) -> Iterator[BrokenRule]:
    """A broken rule for each delivery above demand, or below Minimum coverage."""
    demand, who = sim.data.demand, (sim.data.sites.name[:, None], sim.data.items.name)
    for rule, asked, limit, is_floor in (
        ("More than is wanted", "wants only", demand, False),
        ("Minimum coverage", "must get", sim.data.coverage * demand, True),
    ):
        sentence = f"{{0}} gets {{found}} of {{1}} a week in {{step}}, but {asked} {{limit}}."
        yield from checker.beyond(rule, sentence, sim.delivered, limit, *who, is_floor=is_floor)
