"""One material's part of the axes of rolling planning. Tests hold it to the evaluator's."""

from __future__ import annotations

import math

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.outcomes import list_outcomes, shortfall
from solvers.models.replenishment.heuristic.solution import order_timing
from solvers.models.replenishment.problem.expectation import ABSORBED_DEVIATIONS


@inner
def add_expected_costs(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int
) -> None:
    """Add to the material's avoidable cost what may go wrong, less the goods that get used, and
    count its missed days. Costing has put each day on time into `work.risk_days`."""
    item, account, days = plant.materials[material], solution.accounts[material], work.net.size
    if item.is_uncertain:
        list_outcomes(plant, solution, work, material, True)
    cost = missed = at_fault = variance = 0.0
    for day in range(days):
        risk, need = work.risk_days[day], plant.need[material, day]
        chance = 1.0 if risk.backlog > 0 else 0.0
        cost += item.rush_cost * chance * (day >= item.first_reach)
        if item.is_uncertain:
            variance = min(
                plant.risks.use_variance[material, day], variance + item.use_spread * need**2
            )
            risk.deviation = math.sqrt(variance + risk.variance)
            if risk.expired:
                variance = max(math.sqrt(variance) - risk.expired / ABSORBED_DEVIATIONS, 0.0) ** 2
            extra, likelihood = shortfall(plant, work, item, day, risk.level)
            if risk.level < -4 * item.noise:
                extra, likelihood = extra + risk.level, likelihood - 1
            chance = min(max(chance + likelihood, 0.0), 1.0)
            cost += item.least_holding * (risk.mean_shift + extra)
            cost += item.risk_penalty * max(extra, -risk.backlog)
            if plant.safety[material, day]:
                spare = risk.level - plant.safety[material, day]
                below = shortfall(plant, work, item, day, spare)[0] + min(spare, 0.0) - extra
                cost += plant.safety_factor * item.risk_penalty * below
        if day < work.ledger.horizon and need > item.tolerance:
            missed += chance
            at_fault += chance * (day >= item.first_reach and not risk.backlog)
    left = work.risk_days[days - 1].level - work.risk_days[days - 1].expired + item.on_its_way
    for order in solution.orders[material, : account.orders]:
        if order_timing(plant, order.offer, order.day, order.warehouse)[1] >= days:
            left += order.batches * plant.offers[order.offer].batch_size
    account.avoidable += cost - item.lowest_price * (
        min(left, item.worth_keeping) - item.kept_anyway
    )
    account.missed = missed
    account.floor_cost = item.miss_cost * max(at_fault - item.allowed_misses, 0.0)
