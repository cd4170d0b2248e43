"""A Plant in the form that the kernels take."""

from __future__ import annotations

import numpy as np

from solvers.engines.kernels.compiling import records
from solvers.models.replenishment.heuristic import arrays
from solvers.models.replenishment.heuristic.expiry_projection import project_expiry
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders, Schedule, spread
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.resources import SharedResource, UsedBy
from solvers.models.replenishment.problem.selection import change_weights
from solvers.models.replenishment.terms.purchase import row_costs


class PackedPlant:
    def __init__(self, plant: Plant) -> None:
        self._plant, tables = plant, plant.tables
        self.given = _with_minimums_met(plant)
        """The rows that every plan holds."""
        self.offer_rows = np.argsort(plant.offers.material, kind="stable")
        """For each of the kernels' offers, the plant's."""
        by_orders = [each for each in tables.resources.values() if each.used_by is UsedBy.ORDERS]
        resources = [tables.space, tables.trucks, *by_orders]
        if len(resources) < len(tables.resources):
            raise NotImplementedError("Stock uses only space, and transfers use only trucks.")
        self.resource_rows = np.concatenate([_resource_rows(each) for each in resources])
        self.resource_days = np.concatenate([self._resource_days(each) for each in resources])
        """The ledger with only the given orders in it."""
        self.arrays = self._arrays(_offer_uses(plant, by_orders)[self.offer_rows])

    def order_records(self, orders: Orders) -> tuple[np.ndarray, np.ndarray]:
        """The orders as ORDER records [material, position], and how many each material has."""
        material = self._plant.material_of(orders)
        orders, material = orders[np.argsort(material, kind="stable")], np.sort(material)
        counts = np.bincount(material, minlength=self._plant.shape[0])
        packed = np.zeros((len(counts), max(counts.max(), 1)), arrays.ORDER)
        packed[material, np.arange(len(orders)) - np.searchsorted(material, material)] = records(
            arrays.ORDER,
            offer=np.argsort(self.offer_rows)[orders.offer],
            day=orders.day,
            warehouse=orders.warehouse,
            batches=orders.batches,
        )
        return packed, counts

    def _resource_days(self, resource: SharedResource) -> np.ndarray:
        """RESOURCE_DAY records [row, day], with what the given orders use."""
        cells = records(arrays.RESOURCE_DAY, limit=resource.limit)
        if resource.used_by is UsedBy.ORDERS:
            cells["use"], cells["users"] = resource.ordered(self.given.orders)
        return cells

    def _arrays(self, offer_uses: np.ndarray) -> arrays.PlantArrays:
        """The plant's data and the terms' tables as contiguous arrays and records."""
        plant, given, rows = self._plant, self.given.orders, self.offer_rows
        shape, offers, lots, tables = plant.shape, plant.offers, plant.lots, plant.tables
        bought = Deliveries.of(plant, given)[len(lots.material) :]
        released = bought.by_day(shape, bought.release)
        fixed_batches = spread(tables.can_order.shape, (given.offer, given.day), given.batches)
        dated = lots.usable & (lots.expiry < plant.days)
        supply = released + plant.lots_by_day(lots.release, lots.usable & ~dated)
        expiring = np.flatnonzero(dated)
        expiring = expiring[np.lexsort([lots.expiry[expiring], lots.material[expiring]])]
        lot_records = records(
            arrays.LOT,
            quantity=lots.quantity[expiring],
            home=lots.warehouse[expiring],
            release=lots.release[expiring],
            expiry=lots.expiry[expiring],
        )
        materials = _materials(plant, offers.material[rows], lots.material[expiring])
        warehouse_days, (typical, profile) = _warehouse_days(plant), timing.timing_profiles(plant)
        arrival = timing.arrival_table(plant, typical)
        release = timing.release_day(plant, typical[:, None, None], arrival)
        current = (plant.current or plant.fixed).orders
        return arrays.PlantArrays(
            safety_factor=tables.safety_factor,
            ship_ahead=tables.ship_ahead,
            fixed_order_cost=float(row_costs(plant, given).sum()),
            ship_ahead_factor=tables.ship_ahead_factor,
            materials=materials,
            offers=records(
                arrays.OFFER,
                batch_size=offers.batch_size,
                price=offers.break_price[:, 0],
                min_batches=tables.min_batches,
                max_batches=tables.max_batches,
                fee=tables.line_fee,
                lead_time=offers.lead_time,
                profile=profile,
            )[rows],
            offer_uses=offer_uses,
            lots=lot_records,
            warehouse_days=warehouse_days,
            projections=_projections(
                plant, materials, lot_records, supply, warehouse_days["reach"]
            ),
            timing=records(arrays.TIMING, arrival=arrival, release=release),
            may_store=np.ascontiguousarray(tables.may_store),
            fixed_batches=np.where(tables.can_order, fixed_batches, -1).astype(np.int64)[rows],
            need=np.ascontiguousarray(plant.requirement),
            safety=np.ascontiguousarray(tables.safety_stock),
            supply=supply,
            held=plant.lots_held + bought.awaiting_release(plant),
            fixed_shipped=self.given.transfers.as_array(shape),
            current=self.order_records(orders_beyond(plant, current, plant.fixed.orders))[0],
            change_weight=change_weights(plant.days) * (plant.current is not None),
        )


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
    allowed = plant.tables.can_order[offer, day]
    allowed &= plant.tables.may_store[plant.offers.material[offer], warehouse]
    return Orders.of(offer, day, warehouse, batches)[allowed & (batches > 0)]


def _with_minimums_met(plant: Plant) -> Schedule:
    """The fixed rows, with a second row beside each order that is below its minimum."""
    if not len(orders := plant.fixed.orders):
        return plant.fixed
    first, _, batches = orders.lines()
    rows = orders[first]
    lacking = plant.tables.min_batches[rows.offer] - batches
    more = Orders.of(rows.offer, rows.day, rows.warehouse, np.maximum(lacking, 0))
    more = more[(lacking > 0) & plant.tables.can_order[rows.offer, rows.day]]
    return Schedule(orders + more, plant.fixed.transfers)


def _resource_rows(resource: SharedResource) -> np.ndarray:
    """One RESOURCE record for each row, with its prices and sizes."""
    return records(
        arrays.RESOURCE,
        use_axis=resource.use_price.axis,
        use_rate=resource.use_price.rate,
        excess_axis=resource.excess_price.axis,
        excess_rate=resource.excess_price.rate,
        block_axis=resource.block_price.axis,
        block_rate=resource.block_price.rate,
        capacity=resource.capacity[:, 0],
        block_size=resource.block_size[:, 0],
        max_blocks=resource.max_blocks[:, 0],
    )


def _offer_uses(plant: Plant, resources: list[SharedResource]) -> np.ndarray:
    """OFFER_USE records [offer, resource], whose rows follow those of space and trucks."""
    uses = np.zeros((len(plant.offers.material), len(resources)), arrays.OFFER_USE)
    first_row = 2 * plant.shape[1]
    for column, resource in enumerate(resources):
        row = np.where(resource.offer_row >= 0, first_row + resource.offer_row, -1)
        uses[:, column] = records(arrays.OFFER_USE, use=resource.batch_use, row=row)
        first_row += resource.shape[0]
    return uses


def _materials(plant: Plant, offered: np.ndarray, dated: np.ndarray) -> np.ndarray:
    """MATERIAL records. `offered` and `dated` are the sorted materials of offers and dated lots."""
    tables, each = plant.tables, np.arange(plant.shape[0])
    unit_price = plant.least_by_material(plant.offers.unit_price, tables.can_order.sum(axis=1) > 0)
    need_days = np.maximum((plant.requirement > 0).sum(axis=1), 1)
    usual_need = plant.requirement.sum(axis=1) / need_days
    unneeded = np.maximum(plant.lots_released.sum(axis=(1, 2)), 1e6 * plant.tolerance)
    has_lots = np.bincount(dated, minlength=len(each)) > 0
    return records(
        arrays.MATERIAL,
        penalty=tables.shortage_penalty,
        space=plant.materials.space,
        multiple=tables.transfer_multiple,
        noise=plant.tolerance / 50,  # so that what the kernels overlook cannot add up to a breach
        usual_need=np.where(usual_need > 0, usual_need, unneeded),
        unit_price=np.where(np.isfinite(unit_price), unit_price, 0.0),
        release_days=plant.materials.release_days,
        first_offer=np.searchsorted(offered, each),
        end_offer=np.searchsorted(offered, each, "right"),
        first_lot=np.searchsorted(dated, each),
        end_lot=np.searchsorted(dated, each, "right"),
        first_projection=np.where(has_lots, 2 * (np.cumsum(has_lots) - 1), -1),
    )


def _warehouse_days(plant: Plant) -> np.ndarray:
    """WAREHOUSE_DAY records. What takes no space can leave even a warehouse that has no trucks."""
    some_need_none = np.isfinite(plant.tables.truck_capacity) and not plant.materials.space.all()
    runs = plant.tables.can_truck if some_need_none else timing.truck_days(plant)
    reach = np.minimum(timing.next_truck(runs)[:, :-1], plant.days)
    return records(arrays.WAREHOUSE_DAY, can_truck=runs, reach=reach)


def _projections(
    plant: Plant, materials: np.ndarray, lots: np.ndarray, supply: np.ndarray, reach: np.ndarray
) -> np.ndarray:
    """Two expiry projections for each material with dated lots: with trucks, and without."""
    stranded = np.full_like(reach, plant.days)
    stranded[MAIN] = reach[MAIN]
    projections = [
        project_expiry(lots[item.first_lot : item.end_lot], supply[index], need, each_reach)
        for index, (item, need) in enumerate(zip(materials, plant.requirement, strict=True))
        if item.first_projection >= 0
        for each_reach in (reach, stranded)
    ]
    return np.array(projections, arrays.EXPIRY_PROJECTION).reshape(-1, *reach.shape)
