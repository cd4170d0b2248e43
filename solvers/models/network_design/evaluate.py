"""A plan's objectives, and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.core.objective import Objective
from solvers.core.plan import BrokenRule, Evaluation, Plan, round_significant
from solvers.core.schema import Kind
from solvers.core.wording import counted
from solvers.models.common.siting.axes import OPEN_SITES_AXIS
from solvers.models.common.siting.data import SitePlan, cheapest_of_best_served
from solvers.models.common.siting.violations import RuleChecker
from solvers.models.network_design.data import Network
from solvers.models.network_design.simulation import Simulation

COST, TIME, SHORTAGE, OPEN_SITES = range(4)
OBJECTIVES = (
    Objective("total_cost", "Total cost", "Sites, setups, materials, making, moving and holding."),
    Objective(
        "transfer_time",
        "Transfer time",
        "Time × quantity, over all that is made or moved.",
        kind=Kind.NUMBER,
    ),
    Objective(
        "shortage",
        "Shortage",
        "Backorders and lost demand, added up over the periods.",
        kind=Kind.NUMBER,
        unit="units",
    ),
    OPEN_SITES_AXIS,
)
KEYS = tuple(objective.key for objective in OBJECTIVES)


def default_pick(network: Network, plans: Sequence[Plan]) -> int:
    """The index of the plan to recommend: the cheapest of those with the least shortage."""
    return cheapest_of_best_served([(plan.values[COST], plan.values[SHORTAGE]) for plan in plans])


def evaluate(network: Network, plan: SitePlan) -> Evaluation:
    """Simulate a plan, and return its objectives with every rule that it breaks."""
    sim, checker = Simulation(network, plan), RuleChecker(network, network.tolerance)
    broken = (
        *checker.status_violations(plan),
        *_check_site_counts(network, plan),
        *checker.disallowed_rows(plan),
        *_check_lots(sim, checker),
        *_check_capacities(sim, checker),
        *checker.above_throughput(sim.handled),
        *_check_service(sim, checker),
        *checker.split_deliveries(plan),
        *checker.changed_locks(sim.lots, sim.flows),
    )
    return Evaluation(objective_values(sim), broken)


def objective_values(sim: Simulation) -> tuple[float, ...]:
    """The value on each axis, without checking any rule."""
    cost = (
        sim.fixed_cost + sim.closing_cost + sum(part.sum() for part in sim.running_costs().values())
    )
    values = cost, sim.transfer_time, sim.unmet.sum(), sim.plan.open.sum()
    return tuple(map(round_significant, values))


def _check_site_counts(network: Network, plan: SitePlan) -> Iterator[BrokenRule]:
    """A broken rule for each kind of site of which none, or too many, are open."""
    for kind, most in network.most_open.items():
        count = int((plan.open & network.sites.are(kind)).sum())
        if not network.least_open(kind) <= count <= most:
            rule = f"Most {kind}s is {most}" if count else "at least one must be open"
            yield BrokenRule(
                "Number of sites", f"The plan opens {counted(count, kind)}, but {rule}."
            )


def _check_lots(sim: Simulation, checker: RuleChecker) -> Iterator[BrokenRule]:
    """A broken rule for each lot below its minimum or above its maximum."""
    network, production, lots = sim.network, sim.network.production, sim.lots
    who = network.sites.name[production.routes.origin], network.items.name[production.routes.item]
    least = production.minimum_lot * (lots > checker.tolerance)
    made = "{0} makes {found} of {1} in {step}"
    yield from checker.beyond(
        "Minimum lot", made + ", but its Minimum lot is {limit}.", lots, least, *who, is_floor=True
    )
    most = production.maximum_lot
    yield from checker.beyond(
        "Maximum lot", made + ", but its Maximum lot is {limit}.", lots, most, *who
    )


def _check_capacities(sim: Simulation, checker: RuleChecker) -> Iterator[BrokenRule]:
    """A broken rule for each negative stock, overfull store and overloaded lane."""
    network, name = sim.network, sim.network.sites.name
    where, lanes = (name[:, None], network.items.name), network.transport.lanes
    # A stock that stays below zero is told once, in the period in which it falls.
    floor = np.minimum(sim.opening, 0.0)
    sentence = "{0} sends or uses more {1} than it has in {step}: its stock falls to {found}."
    yield from checker.beyond("Negative stock", sentence, sim.closing, floor, *where, is_floor=True)
    sentence = "{0} holds {found} of {1} in {step}, but has room for {limit}."
    yield from checker.beyond("Storage capacity", sentence, sim.fullest, network.capacity, *where)
    sentence = "{0} ships {found} to {1} in {step}, but the lane takes {limit}."
    ends = name[lanes.origin], name[lanes.destination]
    yield from checker.beyond(
        "Lane capacity", sentence, sim.loads, network.transport.capacity, *ends
    )


def _check_service(sim: Simulation, checker: RuleChecker) -> Iterator[BrokenRule]:
    """A broken rule for each excess delivery, missed coverage and uncleared backorder."""
    network = sim.network
    who = network.sites.name[:, None], network.items.name
    gets = "{0} gets {found} of {1} in {step}"
    sentence = gets + ", but only {limit} is due."
    yield from checker.beyond("More than is due", sentence, sim.delivered, sim.due, *who)
    sentence, least = gets + ", but Minimum coverage asks for {limit}.", network.coverage
    yield from checker.beyond(
        "Minimum coverage", sentence, sim.delivered, least * network.demand, *who, is_floor=True
    )
    if network.clear_backorders:
        left = sim.backorder * (np.arange(network.periods) == network.periods - 1)
        sentence = "{0} still waits for {found} of {1} after {step}, the last."
        yield from checker.beyond("Clear backorders", sentence, left, 0.0, *who)
