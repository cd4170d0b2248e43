"""The supply that one material's stock and orders give, day by day."""

from __future__ import annotations

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic.arrays import PlantArrays, WorkingSolution, Workspace
from solvers.models.replenishment.heuristic.solution import order_timing
from solvers.models.replenishment.problem.plant import MAIN


@inner
def projection_of(plant: PlantArrays, solution: WorkingSolution, material: int) -> int:
    """The expiry projection that the material follows, or -1 if it has none."""
    first = plant.materials[material].first_projection
    return first + solution.accounts[material].projection if first >= 0 else -1


@inner
def project_supply(
    plant: PlantArrays, solution: WorkingSolution, work: Workspace, material: int, with_lots: bool
) -> int:
    """Fill `work.released`, `waiting`, `unusable` and `net` from the material's orders and stock.

    Lots that expire count as far as they look like being used. Without `with_lots` they are left
    out and listed in `work.lots` instead, and their count is returned.
    """
    item, (warehouses, days) = plant.materials[material], work.released.shape
    projection = projection_of(plant, solution, material) if with_lots else -1
    for day in range(days):
        work.unusable[day] = 0.0
    for warehouse in range(warehouses):
        for day in range(days):
            released = plant.supply[material, warehouse, day]
            held = plant.held[material, warehouse, day]
            if projection >= 0:
                released = plant.projections[projection, warehouse, day].inflow
                held += plant.projections[projection, warehouse, day].idle
            work.released[warehouse, day] = released
            work.waiting[warehouse, day] = held * item.space
            work.unusable[day] += held

    for position in range(solution.accounts[material].orders):
        order = solution.orders[material, position]
        quantity, warehouse = order.batches * plant.offers[order.offer].batch_size, order.warehouse
        arrival, release = order_timing(plant, order.offer, order.day, warehouse)
        if projection >= 0 and release < days:
            release = plant.projections[projection, warehouse, release].ready
        for day in range(arrival, min(release, days)):
            work.waiting[warehouse, day] += quantity * item.space
            work.unusable[day] += quantity
        if arrival + item.shelf_life < days:
            work.perishing[warehouse, arrival] += quantity
        elif release < days:
            work.released[warehouse, release] += quantity

    lots = _list_lots(plant, work, material) if item.shelf_life < days or not with_lots else 0
    if with_lots and lots:
        _release_usable_parts(plant, work, material, lots)
    net = 0.0
    for day in range(days):
        net -= plant.need[material, day]
        for warehouse in range(warehouses):
            net += work.released[warehouse, day]
        work.net[day] = net
    return lots


@inner
def _list_lots(plant: PlantArrays, work: Workspace, material: int) -> int:
    """Merge the material's dated lots with the purchases in `work.perishing`, into `work.lots` by
    expiry. Returns their count."""
    item, (warehouses, days) = plant.materials[material], work.released.shape
    count, given = 0, item.first_lot
    for arrival in range(days - item.shelf_life):
        expiry = arrival + item.shelf_life
        while given < item.end_lot and plant.lots[given].expiry <= expiry:
            work.lots[count] = plant.lots[given]
            count, given = count + 1, given + 1
        for warehouse in range(warehouses):
            if work.perishing[warehouse, arrival] > 0:
                lot = work.lots[count]
                lot.quantity, lot.home = work.perishing[warehouse, arrival], warehouse
                lot.release, lot.expiry = arrival + item.release_days, expiry
                work.perishing[warehouse, arrival], count = 0.0, count + 1
    for index in range(given, item.end_lot):
        work.lots[count] = plant.lots[index]
        count += 1
    return count


@inner
def _release_usable_parts(plant: PlantArrays, work: Workspace, material: int, lots: int) -> None:
    """Add to the supply what production would use of each listed lot if the warehouses were one.
    The rest only takes space until it expires."""
    left, undated, oldest = work.left[MAIN], 0.0, 0
    for index in range(lots):
        left[index] = work.lots[index].quantity
    for day in range(work.net.size):
        wanted, undated = plant.need[material, day] + max(-undated, 0.0), max(undated, 0.0)
        while oldest < lots and (work.lots[oldest].expiry < day or left[oldest] <= 0):
            oldest += 1
        for index in range(oldest, lots if wanted > 0 else 0):
            if work.lots[index].release <= day <= work.lots[index].expiry:
                taken = min(left[index], wanted)
                left[index], wanted = left[index] - taken, wanted - taken
        undated -= wanted
        for warehouse in range(work.ledger.warehouses):
            undated += work.released[warehouse, day]
    for index in range(lots):
        lot = work.lots[index]
        work.released[lot.home, lot.release] += lot.quantity - left[index]
        for day in range(lot.release, lot.expiry if left[index] > 0 else 0):
            work.waiting[lot.home, day] += left[index] * plant.materials[material].space
            work.unusable[day] += left[index]
