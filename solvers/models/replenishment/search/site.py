"""A Plant in the form that the kernels take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.models.replenishment.data import MAIN, Plant
from solvers.models.replenishment.evaluate import order_costs
from solvers.models.replenishment.schedule import Orders, Schedule, spread
from solvers.models.replenishment.search.courses import course
from solvers.models.replenishment.search.kernels import arrays
from solvers.models.replenishment.search.kernels.arrays import Site
from solvers.models.replenishment.steadiness import change_weights


@dataclass(frozen=True, eq=False)
class Layout:
    site: Site
    given: Schedule
    """The rows that every plan holds."""
    offer_rows: np.ndarray
    """For each of the site's offers, the plant's."""
    offer_places: np.ndarray
    """For each of the plant's offers, the site's."""


def lay_out(plant: Plant) -> Layout:
    shape, offers = plant.shape, plant.offers
    given = _with_minimums_met(plant)
    rows = np.argsort(offers.material, kind="stable")
    places = np.argsort(rows)

    orders = given.orders
    material, quantity = offers.material[orders.offer], plant.quantity(orders)
    released = spread(shape, material, orders.warehouse, plant.release(orders), quantity)
    arrived = spread(shape, material, orders.warehouse, plant.arrival(orders), quantity)
    fixed_batches = np.zeros(plant.can_order.shape, np.int64)
    np.add.at(fixed_batches, (orders.offer, orders.day), orders.batches)
    fixed_batches[~plant.can_order] = -1

    lots = plant.lots
    dated = lots.usable & (lots.expiry < plant.days)
    undated = lots.quantity * (lots.usable & ~dated)
    supply = released + spread(shape, lots.material, lots.warehouse, lots.release, undated)
    expiring = np.flatnonzero(dated)
    expiring = expiring[np.lexsort([lots.expiry[expiring], lots.material[expiring]])]
    lot_records = _records(
        arrays.LOT,
        quantity=lots.quantity[expiring],
        home=lots.warehouse[expiring],
        release=lots.release[expiring],
        expiry=lots.expiry[expiring],
    )
    materials = _materials(plant, offers.material[rows], lots.material[expiring])
    slots = _slots(plant)
    warehouses = plant.warehouses
    site = Site(
        truck_capacity=plant.truck_capacity,
        safety_factor=plant.safety_factor,
        ship_ahead=plant.ship_ahead,
        fixed_order_cost=float(order_costs(plant, orders).sum()),
        materials=materials,
        warehouses=_records(
            arrays.WAREHOUSE,
            capacity=warehouses.capacity,
            holding=warehouses.holding_cost,
            overflow=warehouses.overflow_cost,
            truck_cost=warehouses.truck_cost,
            most_trucks=warehouses.most_trucks,
            shortage_factor=warehouses.shortage_factor,
        ),
        offers=_records(
            arrays.OFFER,
            size=offers.batch_size[rows],
            price=offers.batch_price[rows],
            least=offers.minimum_batches[rows],
            most=offers.maximum_batches[rows],
            order_cost=offers.order_cost[rows],
            lead_time=offers.lead_time[rows],
        ),
        lots=lot_records,
        slots=slots,
        courses=_courses(plant, materials, lot_records, supply, slots["reach"]),
        next_open=np.ascontiguousarray(plant.calendar.next_open),
        may_store=np.ascontiguousarray(plant.materials.may_store),
        fixed_batches=fixed_batches[rows],
        need=np.ascontiguousarray(plant.requirement),
        safety=np.ascontiguousarray(plant.safety_stock),
        supply=supply,
        held=plant.lots_held + np.maximum(np.cumsum(arrived - released, axis=2), 0),
        fixed_shipped=given.transfers.as_array(shape),
        current=order_records(plant, places, _free_orders(plant, plant.current))[0],
        change_weight=change_weights(plant.days) * (plant.current is not None),
    )
    return Layout(site, given, rows, places)


def order_records(
    plant: Plant, offer_places: np.ndarray, orders: Orders, room: int = 0
) -> tuple[np.ndarray, np.ndarray]:
    """ORDER records [material, position], at least `room` wide, and each material's count."""
    material = plant.offers.material[orders.offer]
    orders, material = orders[np.argsort(material, kind="stable")], np.sort(material)
    counts = np.bincount(material, minlength=plant.shape[0])
    records = np.zeros((plant.shape[0], max(room, counts.max(), 1)), arrays.ORDER)
    position = np.arange(len(orders)) - np.searchsorted(material, material)
    records[material, position] = _records(
        arrays.ORDER,
        offer=offer_places[orders.offer],
        day=orders.day,
        warehouse=orders.warehouse,
        batches=orders.batches,
    )
    return records, counts


def _free_orders(plant: Plant, schedule: Schedule | None) -> Orders:
    if schedule is None:
        return Orders.of()
    return orders_beyond(plant, schedule.orders, plant.fixed.orders)


def orders_beyond(plant: Plant, orders: Orders, given: Orders) -> Orders:
    """What `orders` adds to `given`, one row for each offer, day and warehouse that is allowed."""
    both, sizes = orders + given, (len(plant.offers.material), plant.days, plant.shape[1])
    if not len(both):
        return both
    slots, which = np.unique(
        np.ravel_multi_index((both.offer, both.day, both.warehouse), sizes), return_inverse=True
    )
    batches = np.bincount(which, np.concatenate([orders.batches, -given.batches]))
    offer, day, warehouse = np.unravel_index(slots, sizes)
    allowed = plant.can_order[offer, day]
    allowed &= plant.materials.may_store[plant.offers.material[offer], warehouse]
    return Orders.of(offer, day, warehouse, batches)[allowed & (batches > 0)]


def _with_minimums_met(plant: Plant) -> Schedule:
    """A locked order below its minimum can stand only with a second row beside it."""
    orders = plant.fixed.orders
    occasion = orders.offer.astype(np.int64) * plant.days + orders.day
    _, first, which = np.unique(occasion, return_index=True, return_inverse=True)
    rows = orders[first]
    lacking = plant.offers.minimum_batches[rows.offer] - np.bincount(which, orders.batches)
    more = Orders.of(rows.offer, rows.day, rows.warehouse, np.maximum(lacking, 0))
    more = more[(lacking > 0) & plant.can_order[rows.offer, rows.day]]
    return Schedule(orders + more, plant.fixed.transfers)


def _materials(plant: Plant, offered: np.ndarray, dated: np.ndarray) -> np.ndarray:
    """`offered` and `dated` are the sorted materials of the offers and of the expiring lots."""
    materials, offers, each = plant.materials, plant.offers, np.arange(plant.shape[0])
    unit_price = np.full(len(each), np.inf)
    can_buy = plant.can_order.any(axis=1)
    prices = offers.batch_price / offers.batch_size
    np.minimum.at(unit_price, offers.material[can_buy], prices[can_buy])
    need_days = np.maximum((plant.requirement > 0).sum(axis=1), 1)
    usual_need = plant.requirement.sum(axis=1) / need_days
    unneeded = np.maximum(plant.lots_released.sum(axis=(1, 2)), 1e6 * plant.tolerance)
    has_lots = np.isin(each, dated)
    return _records(
        arrays.MATERIAL,
        penalty=materials.shortage_penalty,
        space=materials.space,
        multiple=materials.transfer_multiple,
        noise=plant.tolerance / 50,
        usual_need=np.where(usual_need > 0, usual_need, unneeded),
        unit_price=np.where(np.isfinite(unit_price), unit_price, 0.0),
        release_days=materials.release_days,
        first_offer=np.searchsorted(offered, each),
        end_offer=np.searchsorted(offered, each, "right"),
        first_lot=np.searchsorted(dated, each),
        end_lot=np.searchsorted(dated, each, "right"),
        first_course=np.where(has_lots, 2 * (np.cumsum(has_lots) - 1), -1),
    )


def _slots(plant: Plant) -> np.ndarray:
    day = np.arange(plant.days)
    can_truck = plant.can_truck.copy()
    if not np.isfinite(plant.truck_capacity) or plant.materials.space.all():
        can_truck &= plant.warehouses.most_trucks[:, None] > 0
    reach = np.minimum.accumulate(np.where(can_truck, day, plant.days)[:, ::-1], axis=1)[:, ::-1]
    reach[MAIN] = day
    return _records(arrays.SLOT, limit=plant.space_limit, can_truck=can_truck, reach=reach)


def _courses(
    plant: Plant, materials: np.ndarray, lots: np.ndarray, supply: np.ndarray, reach: np.ndarray
) -> np.ndarray:
    stranded = np.full_like(reach, plant.days)
    stranded[MAIN] = reach[MAIN]
    courses = [
        course(lots[item["first_lot"] : item["end_lot"]], supply[index], need, each_reach)
        for index, (item, need) in enumerate(zip(materials, plant.requirement, strict=True))
        if item["first_course"] >= 0
        for each_reach in (reach, stranded)
    ]
    return np.array(courses, arrays.COURSE).reshape(-1, *reach.shape)


def _records(kind: np.dtype, **fields: np.ndarray) -> np.ndarray:
    records = np.zeros(np.shape(next(iter(fields.values()))), kind)
    for name, values in fields.items():
        records[name] = values
    return records
