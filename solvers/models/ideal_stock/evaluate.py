"""The truth about a set of stock targets."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solvers.core.plan import BrokenRule, Evaluation, round_significant
from solvers.core.wording import amount
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import NOISE, Site
from solvers.models.ideal_stock.energy import energy, holding_cost


def evaluate(site: Site, targets: np.ndarray) -> Evaluation:
    stock = site.stock(targets)
    three = risk.scores(site, risk.days_of_cover(site, targets)).sum(axis=1, keepdims=True)
    values = (
        energy(site.locations, stock).sum(),
        holding_cost(site.locations, stock).sum(),
        *risk.as_objectives(site, three)[0],
    )
    return Evaluation(
        tuple(map(round_significant, values)), tuple(_broken_rules(site, targets, stock))
    )


def overfull(site: Site, stock: np.ndarray) -> np.ndarray:
    """The locations that cannot take their `stock`."""
    return np.flatnonzero(stock > site.locations.capacity * (1 + NOISE))


def minimums_that_do_not_fit(site: Site) -> dict[int, str]:
    """By location. With any of these, no plan exists."""
    least, capacity = site.stock(site.materials.minimum), site.locations.capacity
    return {
        at: f"the minimums of the materials in {site.locations.name[at]} add up to "
        f"{amount(least[at])}, which is {amount(least[at] - capacity[at])} more than its "
        f"capacity of {amount(capacity[at])}"
        for at in overfull(site, least).tolist()
    }


def _broken_rules(site: Site, targets: np.ndarray, stock: np.ndarray) -> Iterator[BrokenRule]:
    materials, capacity = site.materials, site.locations.capacity
    for at in overfull(site, stock).tolist():
        message = (
            f"{site.locations.name[at]} holds {amount(stock[at])}, which is "
            f"{amount(stock[at] - capacity[at])} more than its capacity of {amount(capacity[at])}."
        )
        yield BrokenRule("Over capacity", message, "Locations", at)
    for rule, bound, broken in (
        ("Below the minimum", materials.minimum, targets < materials.minimum * (1 - NOISE)),
        ("Above the maximum", materials.maximum, targets > materials.maximum * (1 + NOISE)),
    ):
        for index in np.flatnonzero(broken).tolist():
            message = (
                f"{materials.code[index]} is at {amount(targets[index])}, and its "
                f"{rule.split()[-1]} is {amount(bound[index])}."
            )
            rows = site.own_rows if targets is site.own_targets else None
            if rows is not None and rows[index] >= 0:
                yield BrokenRule(rule, message, "Stock targets", int(rows[index]))
            else:
                yield BrokenRule(rule, message, "Materials", index)
