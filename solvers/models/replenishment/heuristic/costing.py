"""The simulator's compiled twin for one material. Tests hold the two to the same costs."""

from __future__ import annotations

import math

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.expected_costs import add_expected_costs
from solvers.models.replenishment.heuristic.headroom import find_headroom, headroom_on
from solvers.models.replenishment.heuristic.solution import goods_value
from solvers.models.replenishment.heuristic.supply import project_supply
from solvers.models.replenishment.problem.plant import MAIN


@inner
def simulate_material(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int, just_routed: bool
) -> None:
    """Carry out a material's orders and transfers day by day, and fill its account and its space.

    On the way, its transfers are trimmed to what is there and rounded to whole drums. If they were
    `just_routed`, what would not fit in the main warehouse waits for a later truck.
    """
    lots = project_supply(plant, solution, work, material, False)
    cost_orders(plant, solution, work, material)
    item, account, left = plant.materials[material], solution.accounts[material], work.left
    warehouses, days = work.released.shape
    undated, owed = lots, lots + 1
    rounds_down = just_routed and item.multiple > 0 and work.move[0].rounds_down > 0
    may_stray = just_routed and warehouses > 1 and (lots > 0 or item.multiple > 0)
    is_limited, held_back = may_stray and find_headroom(plant, work, material), False
    for warehouse in range(warehouses):
        for column in range(lots + 2):
            left[warehouse, column] = 0.0

    shortage = buffer = nights = 0.0
    horizon, account.short_days = work.ledger.horizon, 0
    for day in range(days):
        room = headroom_on(work, day, _balance(left, MAIN, lots)) if is_limited else math.inf
        for index in range(lots):
            lot = work.lots[index]
            if lot.release == day:
                left[lot.home, index] += lot.quantity
        # A backlog takes the oldest lot too, which may be on one of the day's trucks.
        backlog = max(-left[MAIN, undated], 0.0) if lots else 0.0
        left[MAIN, undated] += backlog
        drawn = backlog + plant.need[material, day]
        for warehouse in range(warehouses):
            if lots and left[warehouse, undated] < 0:
                ahead = -left[warehouse, undated]
                left[warehouse, undated] = -_draw_lots(left, warehouse, lots, ahead, False)
            left[warehouse, undated] += work.released[warehouse, day]

        missing = 0.0
        if may_stray and (lots or held_back):
            # Trucks take the oldest lot first, which can differ from what the flow foresaw.
            missing = drawn + min(work.nodes[day, MAIN].stock, 0.0)
            missing -= _balance(left, MAIN, lots)
            for warehouse in range(MAIN + 1, warehouses):
                planned = solution.shipped[material, warehouse, day]
                if planned:
                    planned = max(planned + left[warehouse, owed], 0.0)
                    missing -= min(planned, _balance(left, warehouse, lots))
        for warehouse in range(MAIN + 1, warehouses):
            planned = solution.shipped[material, warehouse, day]
            can_truck = plant.warehouse_days[warehouse, day].can_truck
            extra, runs = 0.0, planned != 0
            if missing > item.noise and can_truck:
                due = max(planned + left[warehouse, owed], 0.0)
                spare = _balance(left, warehouse, lots) - due
                if due and not runs:
                    missing, runs = max(missing - due - min(spare, 0.0), 0.0), True
                extra = min(missing, max(spare, 0.0))
                planned, missing = planned + extra, missing - extra
            if not (runs or extra):
                continue
            there = _balance(left, warehouse, lots)
            fixed = plant.fixed_shipped[material, warehouse, day]
            shipped, is_cut = fixed, False
            if can_truck:
                wanted = planned + left[warehouse, owed]
                if item.multiple:
                    wanted = max(wanted, fixed)
                    wanted = np.ceil((wanted - item.noise) / item.multiple) * item.multiple
                    if rounds_down and np.random.random() < 0.5:
                        wanted -= item.multiple
                if not plant.ship_ahead or planned + left[warehouse, owed] <= there:
                    wanted = min(wanted, there)
                is_cut = wanted - fixed > max(room, 0.0) + item.noise
                if is_cut:
                    wanted, held_back = fixed + room, True
                    if item.multiple:
                        wanted = np.floor((wanted + item.noise) / item.multiple) * item.multiple
                shipped = wanted if wanted > fixed + item.noise else fixed
                room -= shipped - fixed
            behind = left[warehouse, owed] + planned - shipped
            left[warehouse, owed] = behind - extra if is_cut else behind
            if not (rounds_down or is_cut):
                left[warehouse, owed] = min(behind, 0.0)
            solution.shipped[material, warehouse, day] = shipped
            if item.multiple and abs(shipped - there) > item.noise:
                drums = shipped / item.multiple
                account.violation += abs(drums - np.rint(drums)) * item.multiple > item.noise
            others = _draw_lots(left, warehouse, lots, shipped, True)
            left[warehouse, undated] -= others
            left[MAIN, undated] += others
        left[MAIN, undated] -= _draw_lots(left, MAIN, lots, drawn, False)

        risk = work.risk_days[day]
        risk.expired = risk.level = risk.backlog = 0.0
        for index in range(lots):
            lot = work.lots[index]
            if lot.expiry == day:
                risk.expired += left[MAIN, index] + left[lot.home, index] * (lot.home != MAIN)
                left[lot.home, index] = left[MAIN, index] = 0.0
        on_hand = 0.0
        for warehouse in range(warehouses):
            stock = _balance(left, warehouse, lots)
            stock = 0.0 if abs(stock) <= 4 * item.noise else stock
            on_hand, risk.level = on_hand + max(stock, 0.0), risk.level + stock
            taken = max(stock, 0.0) * item.space + work.waiting[warehouse, day]
            solution.space[material, warehouse, day] = taken
            if stock < 0 and warehouse == MAIN:
                shortage, risk.backlog = shortage - stock, -stock
                account.short_days += day >= item.first_reach
            elif stock < 0 and plant.ship_ahead:
                buffer -= stock * plant.ship_ahead_factor[warehouse]
            elif stock < 0:
                account.violation += params.LEAST_VIOLATION - stock / (item.usual_need - stock)
        buffer += plant.safety_factor * max(plant.safety[material, day] - on_hand, 0.0)
        in_stock, most = on_hand + work.unusable[day], plant.most_stock[material, day]
        nights += in_stock
        if in_stock > most + 4 * item.noise:
            account.violation += params.LEAST_VIOLATION + (in_stock - most) / (in_stock + most)
        risk.level += risk.expired
        if day == horizon - 1:
            account.holding, account.stock_value = (
                nights * item.holding,
                nights * item.unit_cost / horizon,
            )
            account.shortage, account.buffer = shortage * item.penalty, buffer * item.penalty
    if plant.is_rolling:
        account.avoidable += nights * item.holding + (shortage + buffer) * item.penalty
        add_expected_costs(plant, solution, work, material)


@inner
def _balance(left: np.ndarray, warehouse: int, lots: int) -> float:
    """A warehouse's usable stock: its dated lots and the rest, which may be a backlog."""
    total = left[warehouse, lots]
    for index in range(lots):
        total += left[warehouse, index]
    return total


@inner
def _draw_lots(left: np.ndarray, warehouse: int, lots: int, wanted: float, trucked: bool) -> float:
    """Take from the lots, earliest expiry first, and return what they could not give."""
    for index in range(lots):
        taken = min(left[warehouse, index], wanted)
        left[warehouse, index] -= taken
        wanted -= taken
        if trucked:
            left[MAIN, index] += taken
    return wanted


@inner
def cost_orders(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int
) -> None:
    """Start the material's account from its orders: their cost, breaches and nervousness."""
    account = solution.accounts[material]
    account.order_cost = account.avoidable = account.violation = account.nervousness = 0.0
    for position in range(account.orders):
        order = solution.orders[material, position]
        work.tally[order.offer, order.day] += order.batches
    for position in range(account.orders):
        order = solution.orders[material, position]
        line = work.tally[order.offer, order.day]
        order.value = goods_value(plant, order.offer, order.day, line) * (order.batches / line)
        account.order_cost += order.value * (order.day < work.ledger.horizon)
        account.avoidable += order.value
        account.nervousness += plant.change_weight[material, order.day]
    for position in range(account.orders):
        order = solution.orders[material, position]
        offer, batches = plant.offers[order.offer], work.tally[order.offer, order.day]
        if batches:
            work.tally[order.offer, order.day] = 0
            fixed = plant.fixed_batches[order.offer, order.day]
            fee = 0.0 if fixed else offer.fee
            account.order_cost += fee * (order.day < work.ledger.horizon)
            account.avoidable += fee
            account.violation += (
                fixed < 0 or not offer.min_batches <= batches + fixed <= offer.max_batches
            )

    for index in range(plant.current.shape[1]):
        before = plant.current[material, index]
        if not before.batches:
            break
        weight = plant.change_weight[material, before.day]
        account.nervousness += weight
        for position in range(account.orders):
            order = solution.orders[material, position]
            same_line = order.offer == before.offer and order.day == before.day
            if same_line and order.warehouse == before.warehouse:
                account.nervousness -= 2 * weight if order.batches == before.batches else weight
