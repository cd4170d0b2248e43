"""What rolling planning adds to a plant, in the form that the kernels take."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from solvers.engines.kernels.compiling import records
from solvers.models.replenishment.heuristic import arrays
from solvers.models.replenishment.problem import normal
from solvers.models.replenishment.problem.expectation import least_holding_rate
from solvers.models.replenishment.problem.lateness import RARE_LATE, doubtful, lives
from solvers.models.replenishment.problem.leftover import kept_anyway, on_its_way, worth_keeping
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.service_floor import allowed_misses, miss_costs


def pack_risks(
    plant: Plant, given: Orders, items: np.ndarray, offers: np.ndarray
) -> arrays.RiskArrays:
    """The arrays, for the kernels' order of `offers`. Also fills the MATERIAL records `items`."""
    if (rolling := plant.rolling) is None:
        empty = np.zeros((0, 0))
        return arrays.RiskArrays(empty, empty, empty, np.zeros(0, arrays.DOUBTFUL), empty, empty)
    deliveries, doubts = doubtful(plant, given)
    chances = (np.arange(plant.days) < deliveries.release[:, None]).astype(float)
    chances[doubts.delivery, doubts.day] = doubts.to_come
    in_doubt, each = np.unique(doubts.delivery), np.arange(plant.shape[0])
    by_material = in_doubt[np.argsort(deliveries.material[in_doubt], kind="stable")]
    deliveries, holding = deliveries[by_material], least_holding_rate(plant)
    may_be_late = [deliveries.material, plant.offers.material[plant.offers.lead_time_deviation > 0]]
    critical = holding / np.maximum(holding + rolling.risk_penalty, 1e-300)
    for name, values in {
        "lowest_price": plant.lowest_price,
        "worth_keeping": worth_keeping(plant),
        "kept_anyway": kept_anyway(plant),
        "on_its_way": on_its_way(plant, Deliveries.of(plant, given)),
        "least_holding": holding,
        "risk_penalty": rolling.risk_penalty,
        "rush_cost": rolling.rush_cost,
        "allowed_misses": allowed_misses(plant),
        "miss_cost": miss_costs(plant),
        "use_spread": rolling.use_spread,
        "safety_z": -ndtri(np.clip(critical, RARE_LATE, 0.3)),
        "is_uncertain": (rolling.demand_deviation > 0) | np.isin(each, np.concatenate(may_be_late)),
        "first_doubtful": np.searchsorted(deliveries.material, each),
        "end_doubtful": np.searchsorted(deliveries.material, each, "right"),
    }.items():
        items[name] = values
    return arrays.RiskArrays(
        np.ascontiguousarray(rolling.use_variance),
        np.ascontiguousarray(rolling.extra_use),
        rolling.still_to_come[offers],
        records(
            arrays.DOUBTFUL,
            quantity=deliveries.quantity,
            release=deliveries.release,
            life=lives(plant, deliveries),
        ),
        chances[by_material],
        normal.TABLE,
    )
