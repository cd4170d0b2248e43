"""The axes of rolling planning in the linear model, with everything on time."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.models.replenishment.milp.linear_plan import LinearPlan
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.axes import (
    AVOIDABLE,
    PURCHASE_ORDERS,
    SERVICE,
    STOCK_VALUE,
)
from solvers.models.replenishment.problem.expectation import need_days
from solvers.models.replenishment.problem.lateness import doubtful
from solvers.models.replenishment.problem.leftover import kept_anyway, on_its_way, worth_keeping
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders
from solvers.models.replenishment.problem.plant import MAIN, NEVER, Plant


def is_certain(plant: Plant) -> bool:
    """Whether every plan's expected values are those on time, which a linear model can know."""
    if plant.rolling is None:
        return True
    return not (
        plant.rolling.use_variance.any()
        or plant.offers.lead_time_deviation[plant.offers.approved].any()
        or len(doubtful(plant, Orders.of())[1].day)
    )


def rolling_axes(plan: LinearPlan) -> dict[int, Expression]:
    """Each of the four by its position, once the terms have charged their costs."""
    plant, rolling = plan.plant, plan.plant.rolling
    assert rolling is not None
    needed, in_horizon = need_days(plant), np.arange(plant.days) < plant.horizon
    rush = rolling.rush_cost[:, None] * rolling.in_reach
    is_short = _is_short(plan, needed | (rush > 0))
    refund = (_useful_purchases(plan) * plant.lowest_price).sum()
    stock_value = plan.stored * (plant.tables.unit_cost[:, None, None] * in_horizon)
    return {
        AVOIDABLE: plan.cost_of_all_days + (is_short * rush).sum() - refund,
        SERVICE: 1 - (is_short * needed).sum() / max(needed.sum(), 1),
        STOCK_VALUE: stock_value.sum() / plant.horizon,
        PURCHASE_ORDERS: _purchase_orders(plan, in_horizon).sum(),
    }


def _is_short(plan: LinearPlan, counted: np.ndarray) -> Expression:
    """Binaries [material, day] in the `counted` cells, with backlog ≤ its most × the binary."""
    backlog = plan.short[:, MAIN]
    most = plan.model.upper_bound(backlog)
    is_short = plan.model.binaries(counted & (most > 0))
    plan.model.require("Backlog", backlog <= is_short * most, counted & (most > 0))
    return is_short


def _useful_purchases(plan: LinearPlan) -> Expression:
    """[material]: at most the leftover and what is worth keeping, less what is kept anyway."""
    plant, offers, release = plan.plant, plan.plant.offers, timing.release_table(plan.plant)
    comes_later = (plant.days <= release) & (release < NEVER)
    ordered = (plan.batches * comes_later).sum(axis=(1, 2)) * offers.batch_size
    leftover = (
        (plan.on_hand - plan.short)[:, :, -1].sum(axis=1)
        + ordered.spread(plant.shape[:1], offers.material)
        + on_its_way(plant, Deliveries.of(plant, Orders.of()))
    )
    most = worth_keeping(plant)
    least = np.minimum(plan.model.range(leftover)[0], most)
    kept = plan.model.variables(len(most), least, most, unit=plan.unit[:, 0, 0])
    plan.model.require("Leftover", kept <= leftover, least < most)
    return kept - kept_anyway(plant)


def _purchase_orders(plan: LinearPlan, in_horizon: np.ndarray) -> Expression:
    """Binaries [supplier, day], with each offer's batches ≤ their most × the binary."""
    seller, most = plan.plant.offers.seller, plan.model.upper_bound(plan.batches) * in_horizon
    possible = np.zeros((len(plan.plant.suppliers.code), len(in_horizon)), bool)
    np.logical_or.at(possible, seller, most.any(axis=1))
    placed = plan.model.binaries(possible)
    plan.model.require("Purchase order", plan.batches <= placed[seller][:, None] * most, most > 0)
    return placed
