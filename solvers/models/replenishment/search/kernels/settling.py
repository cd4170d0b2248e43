"""Carries out one material's orders and transfers, as the evaluator would, and costs them."""

from __future__ import annotations

import numpy as np

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.search.kernels.arrays import Desk, Draft, Site
from solvers.models.replenishment.search.kernels.supplies import list_supplies


@inner
def settle(site: Site, draft: Draft, desk: Desk, material: int, just_routed: bool) -> None:
    """Fill the material's account and space. Transfers become whole drums of what is there."""
    list_supplies(site, draft, desk, material, False)
    _cost_orders(site, draft, desk, material)
    item, account, left = site.materials[material], draft.accounts[material], desk.left
    warehouses, days = desk.released.shape
    lots = item.end_lot - item.first_lot
    undated, owed = lots, lots + 1
    for warehouse in range(warehouses):
        for column in range(lots + 2):
            left[warehouse, column] = 0.0

    shortage = buffer = 0.0
    for day in range(days):
        for index in range(lots):
            lot = site.lots[item.first_lot + index]
            if lot.release == day:
                left[lot.home, index] += lot.quantity
        for warehouse in range(warehouses):
            if lots and left[warehouse, undated] < 0:
                left[warehouse, undated] = -_draw(
                    left, warehouse, lots, -left[warehouse, undated], False
                )
            left[warehouse, undated] += desk.released[warehouse, day]

        missing = 0.0
        if lots and just_routed and warehouses > 1:
            # Trucks take the oldest lot first, which can differ from what the flow foresaw.
            missing = site.need[material, day] + min(desk.nodes[day, MAIN].stock, 0.0)
            missing -= _all_of(left, MAIN, lots)
            for warehouse in range(MAIN + 1, warehouses):
                planned = draft.shipped[material, warehouse, day] + left[warehouse, owed]
                missing -= min(max(planned, 0.0), _all_of(left, warehouse, lots))
        for warehouse in range(MAIN + 1, warehouses):
            planned = draft.shipped[material, warehouse, day]
            can_truck = site.slots[warehouse, day].can_truck
            if missing > item.noise and can_truck:
                spare = _all_of(left, warehouse, lots) - max(planned + left[warehouse, owed], 0.0)
                planned += min(missing, max(spare, 0.0))
                missing -= max(spare, 0.0)
            if planned == 0:
                continue
            there, fixed = (
                _all_of(left, warehouse, lots),
                site.fixed_shipped[material, warehouse, day],
            )
            shipped = fixed
            if can_truck:
                wanted = planned + left[warehouse, owed]
                if item.multiple:
                    wanted = max(wanted, fixed)
                    wanted = np.ceil((wanted - item.noise) / item.multiple) * item.multiple
                if not site.ship_ahead or planned + left[warehouse, owed] <= there:
                    wanted = min(wanted, there)
                shipped = wanted if wanted > fixed + item.noise else fixed
            left[warehouse, owed] = min(left[warehouse, owed] + planned - shipped, 0.0)
            draft.shipped[material, warehouse, day] = shipped
            if item.multiple and abs(shipped - there) > item.noise:
                drums = shipped / item.multiple
                account.violation += abs(drums - np.rint(drums)) * item.multiple > item.noise
            others = _draw(left, warehouse, lots, shipped, True)
            left[warehouse, undated] -= others
            left[MAIN, undated] += others
        left[MAIN, undated] -= _draw(left, MAIN, lots, site.need[material, day], False)

        for index in range(lots):
            lot = site.lots[item.first_lot + index]
            if lot.expiry == day:
                left[lot.home, index] = left[MAIN, index] = 0.0
        on_hand = 0.0
        for warehouse in range(warehouses):
            stock = _all_of(left, warehouse, lots)
            stock = 0.0 if abs(stock) <= 4 * item.noise else stock
            on_hand += max(stock, 0.0)
            taken = max(stock, 0.0) * item.space + desk.waiting[warehouse, day]
            draft.taken[material, warehouse, day] = taken
            if stock < 0 and warehouse == MAIN:
                shortage -= stock
            elif stock < 0 and site.ship_ahead:
                buffer -= stock * site.warehouses[warehouse].shortage_factor
            elif stock < 0:
                account.violation += 0.01 - stock / (item.usual_need - stock)
        buffer += site.safety_factor * max(site.safety[material, day] - on_hand, 0.0)
    account.shortage, account.buffer = shortage * item.penalty, buffer * item.penalty


@inner
def _all_of(left: np.ndarray, warehouse: int, lots: int) -> float:
    total = left[warehouse, lots]
    for index in range(lots):
        total += left[warehouse, index]
    return total


@inner
def _draw(left: np.ndarray, warehouse: int, lots: int, wanted: float, trucked: bool) -> float:
    """Take from the lots, earliest expiry first, and return what they could not give."""
    for index in range(lots):
        taken = min(left[warehouse, index], wanted)
        left[warehouse, index] -= taken
        wanted -= taken
        if trucked:
            left[MAIN, index] += taken
    return wanted


@inner
def _cost_orders(site: Site, draft: Draft, desk: Desk, material: int) -> None:
    account = draft.accounts[material]
    account.order_cost = account.violation = account.changes = 0.0
    for position in range(account.orders):
        order = draft.orders[material, position]
        desk.tally[order.offer, order.day] += order.batches
        account.order_cost += order.batches * site.offers[order.offer].price
        account.changes += site.change_weight[order.day]
    for position in range(account.orders):
        order = draft.orders[material, position]
        offer, batches = site.offers[order.offer], desk.tally[order.offer, order.day]
        if batches:
            desk.tally[order.offer, order.day] = 0
            fixed = site.fixed_batches[order.offer, order.day]
            account.order_cost += 0.0 if fixed else offer.order_cost
            account.violation += fixed < 0 or not offer.least <= batches + fixed <= offer.most

    for index in range(site.current.shape[1]):
        before = site.current[material, index]
        if not before.batches:
            break
        weight = site.change_weight[before.day]
        account.changes += weight
        for position in range(account.orders):
            order = draft.orders[material, position]
            if (order.offer, order.day, order.warehouse) == (
                before.offer,
                before.day,
                before.warehouse,
            ):
                account.changes -= 2 * weight if order.batches == before.batches else weight
