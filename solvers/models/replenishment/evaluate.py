"""The truth about a plan: its six costs, and the rules that it breaks."""

from __future__ import annotations

import numpy as np

from solvers.core.plan import Evaluation, round_significant
from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.rules.catalogue import RULES
from solvers.models.replenishment.schedule import Orders, Schedule
from solvers.models.replenishment.steadiness import upset
from solvers.models.replenishment.stock import Stock, carry_out


def evaluate(plant: Plant, schedule: Schedule) -> Evaluation:
    stock = carry_out(plant, schedule)
    costs = daily_costs(plant, schedule, stock).sum(axis=1)
    broken = tuple(breach for rule in RULES for breach in rule.broken(plant, schedule, stock))
    values = tuple(round_significant(cost) for cost in (*costs, costs.sum()))
    return Evaluation(values, broken, upset(plant, schedule.orders))


def daily_costs(plant: Plant, schedule: Schedule, stock: Stock) -> np.ndarray:
    """[cost, day], in the order of the objectives. An order counts on the day it is placed."""
    warehouses, penalty = plant.warehouses, plant.materials.shortage_penalty
    missing = np.einsum("m,mkt->kt", penalty, np.maximum(-stock.usable, 0))
    on_hand = np.maximum(stock.usable, 0).sum(axis=1)
    below_safety = np.maximum(plant.safety_stock - on_hand, 0)
    below_safety[below_safety <= plant.tolerance[:, None]] = 0.0
    shipped_ahead = warehouses.shortage_factor[MAIN + 1 :] @ missing[MAIN + 1 :]
    return np.array(
        [
            np.bincount(schedule.orders.day, order_costs(plant, schedule.orders), plant.days),
            warehouses.holding_cost @ stock.space,
            warehouses.truck_cost @ stock.trucks,
            missing[MAIN],
            warehouses.overflow_cost @ overflow(plant, stock),
            shipped_ahead + plant.safety_factor * (penalty @ below_safety),
        ]
    )


def order_costs(plant: Plant, orders: Orders) -> np.ndarray:
    """For each row. The Order cost of an offer and date falls on the first of its rows."""
    costs = orders.batches * plant.offers.batch_price[orders.offer]
    placed = np.flatnonzero(orders.batches > 0)
    occasions = orders.offer[placed].astype(np.int64) * plant.days + orders.day[placed]
    first = placed[np.unique(occasions, return_index=True)[1]]
    costs[first] += plant.offers.order_cost[orders.offer[first]]
    return costs


def overflow(plant: Plant, stock: Stock) -> np.ndarray:
    """[warehouse, day]: the space past capacity."""
    excess = stock.space - plant.warehouses.capacity[:, None]
    return np.where(excess > 1e-11 * stock.space, excess, 0.0)
