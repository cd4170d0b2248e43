"""The objectives of a set of stock targets, and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

from solvers.core.front import Status
from solvers.core.objective import Objective
from solvers.core.plan import BrokenRule, Evaluation, round_significant
from solvers.core.run import Run
from solvers.core.schema import Kind
from solvers.core.wording import amount
from solvers.models.common.locks import locks_message
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import TOLERANCE, StorageSite

ENERGY, HOLDING, FIRST_RISK = range(3)
COSTS, RISKS = slice(None, FIRST_RISK), slice(FIRST_RISK, None)


_COSTS = (
    Objective("energy", "Energy", "What all locations use a day.", kind=Kind.NUMBER),
    Objective("holding_cost", "Holding cost", "Each location's Holding cost × its fill."),
)
_RISK = Objective(
    "shortage_risk", "Shortage risk", "The weighted late, tight and cover scores.", kind=Kind.NUMBER
)
_in_days = partial(Objective, kind=Kind.NUMBER, unit="days")
SPLIT_RISKS = (
    _in_days("late_risk", "Late risk", "By how long stock runs out inside lead times."),
    _in_days("tight_risk", "Tight risk", "The same inside their deviations."),
    _in_days("cover_risk", "Cover risk", "For stock that runs out later in the horizon."),
)


def declared_objectives(split_risk: bool) -> tuple[Objective, ...]:
    """Energy, holding cost, and the shortage risk as one objective or as three."""
    return (*_COSTS, *SPLIT_RISKS) if split_risk else (*_COSTS, _RISK)


def evaluate(site: StorageSite, targets: np.ndarray) -> Evaluation:
    """Score `targets` [material], and list the capacities and bounds that they break."""
    stock = site.stock(targets)
    scores = risk.scores(site, risk.days_of_cover(site, targets)).sum(axis=1, keepdims=True)
    values = (
        site.locations.energy(stock).sum(),
        site.locations.holding_cost(stock).sum(),
        *risk.as_objectives(site, scores)[0],
    )
    broken = _broken_rules(site, targets, stock)
    return Evaluation(tuple(map(round_significant, values)), tuple(broken))


def overfull_locations(site: StorageSite, stock: np.ndarray) -> np.ndarray:
    """The indices of the locations whose `stock` [location] exceeds their capacity."""
    return np.flatnonzero(stock > site.locations.capacity * (1 + TOLERANCE))


def minimums_that_do_not_fit(site: StorageSite) -> dict[int, str]:
    """A sentence for each location, by index, whose materials' minimums exceed its capacity."""
    least, capacity = site.stock(site.materials.minimum), site.locations.capacity
    return {
        at: f"the minimums{' and locked targets' * _has_locks(site, at)} of the materials in "
        f"{site.locations.name[at]} add up to "
        f"{amount(least[at])}, which is {amount(least[at] - capacity[at])} more than its "
        f"capacity of {amount(capacity[at])}"
        for at in overfull_locations(site, least).tolist()
    }


def _has_locks(site: StorageSite, at: int) -> bool:
    """Whether any material of the location `at` has a locked target."""
    return site.locked is not None and bool(site.locked[site.materials.location == at].any())


def _broken_rules(
    site: StorageSite, targets: np.ndarray, stock: np.ndarray
) -> Iterator[BrokenRule]:
    """Each overfull location, and each target outside its material's minimum and maximum."""
    materials, capacity = site.materials, site.locations.capacity
    for at in overfull_locations(site, stock).tolist():
        message = (
            f"{site.locations.name[at]} holds {amount(stock[at])}, which is "
            f"{amount(stock[at] - capacity[at])} more than its capacity of {amount(capacity[at])}."
        )
        yield BrokenRule("Over capacity", message, "Locations", at)
    for rule, bound, broken in (
        ("Below the minimum", materials.minimum, targets < materials.minimum * (1 - TOLERANCE)),
        ("Above the maximum", materials.maximum, targets > materials.maximum * (1 + TOLERANCE)),
    ):
        for index in np.flatnonzero(broken).tolist():
            message = (
                f"{materials.code[index]} is at {amount(targets[index])}, and its "
                f"{rule.split()[-1]} is {amount(bound[index])}."
            )
            rows = site.own_rows if targets is site.own_targets else None
            if _is_fixed(site, index):
                locked = f"is at {amount(targets[index])}, but is locked at {amount(bound[index])}"
                yield BrokenRule("Locked", f"{materials.code[index]} {locked}.")
            elif rows is not None and rows[index] >= 0:
                yield BrokenRule(rule, message, "Stock targets", int(rows[index]))
            else:
                yield BrokenRule(rule, message, "Materials", index)


def _is_fixed(site: StorageSite, material: int) -> bool:
    """Whether a lock has made the material's own target both of its bounds."""
    if site.locked is None or site.own_targets is None or not site.locked[material]:
        return False
    ends = site.materials.minimum[material], site.materials.maximum[material]
    return bool(ends[0] == site.own_targets[material] == ends[1])


def explain_infeasibility(site: StorageSite) -> str:
    """The message on locks past their bounds, or minimums that do not fit. May be ""."""
    if site.locked is not None and site.own_targets is not None:
        materials, targets = site.materials, site.own_targets
        nearest = targets.clip(materials.minimum, materials.maximum)
        if outside := [
            f"{materials.code[at]} is locked at {amount(targets[at])}, but its "
            f"{'Minimum' if targets[at] < nearest[at] else 'Maximum'} is {amount(nearest[at])}."
            for at in np.flatnonzero(site.locked & (nearest != targets)).tolist()
        ]:
            return locks_message(outside)
    causes = "; ".join(minimums_that_do_not_fit(site).values())
    return causes and f"No plan exists: {causes}. Lower them, or raise Capacity."


def end_if_infeasible(run: Run) -> bool:
    """End the run with the cause if no plan can exist, and return whether it was ended."""
    if reason := explain_infeasibility(run.data):
        run.end(Status.INFEASIBLE, reason)
    return bool(reason)
