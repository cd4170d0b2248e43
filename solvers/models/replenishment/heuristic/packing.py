"""A Plant in the form that the kernels take."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solvers.engines.kernels.compiling import records
from solvers.models.replenishment.heuristic import arrays, params
from solvers.models.replenishment.heuristic.expiry_projection import PROJECTIONS, project_expiry
from solvers.models.replenishment.heuristic.risk_packing import pack_risks
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Deliveries
from solvers.models.replenishment.problem.plan import Orders, Schedule, spread
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.resources import SHORTFALL_IGNORED, SharedResource, UsedBy
from solvers.models.replenishment.problem.selection import change_weights, needless_weights
from solvers.models.replenishment.terms.purchase import row_costs


class Others(NamedTuple):
    """Where the plant is one part of a larger one: what the other parts use."""

    cells: Mapping[str, tuple[np.ndarray, np.ndarray, np.ndarray]]
    """By resource: their use, their users, and the limit that holds with those. Each [row, day]."""
    lines: np.ndarray
    """As `Ledger.lines`."""


class PackedPlant:
    def __init__(self, plant: Plant, others: Others | None = None) -> None:
        self._plant, self.others, tables = plant, others, plant.tables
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
        self.arrays = self._arrays(by_orders)
        self.shared_limit_worth = self._shared_limit_worth()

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

    def could_be_later(self, material: np.ndarray, rows: np.ndarray) -> bool:
        """Whether any of these ORDER records is free to hold, or could arrive as soon if it were
        placed on its offer's next order day."""
        packed, warehouse = self.arrays, rows["warehouse"]
        items, rate = packed.materials[material], self._plant.tables.space.use_price.rate
        if (items["holding"] + items["space"] * rate[warehouse] == 0).any():
            return True
        day, arrival = rows["day"], packed.timing["arrival"]
        profile, later = packed.offers["profile"][rows["offer"]], self._next_day[rows["offer"], day]
        same = arrival[profile, warehouse, later] == arrival[profile, warehouse, day]
        return bool((same & (later > day)).any())

    @cached_property
    def _next_day(self) -> np.ndarray:
        """[offer, day]: the next day on which it may be ordered, or 0 if there is none."""
        days = self._plant.days
        allowed = np.where(self.arrays.fixed_batches >= 0, np.arange(days), days)
        allowed = np.c_[allowed[:, 1:], np.full(len(allowed), days)]
        return np.asarray(np.minimum.accumulate(allowed[:, ::-1], axis=1)[:, ::-1] % days)

    def _shared_limit_worth(self) -> np.ndarray:
        """[row]: the goods value in one unit of a limit that many share, and otherwise 0."""
        packed, rows = self.arrays, len(self.resource_rows)
        links, offers = packed.links, packed.offers
        offer = np.repeat(np.arange(len(offers)), offers["end_link"] - offers["first_link"])
        price, material = (
            offers["price"][offer],
            self._plant.offers.material[self.offer_rows[offer]],
        )
        sharers = np.bincount(np.unique([links["row"], material], axis=1)[0], minlength=rows)
        use = np.bincount(links["row"], links["per_batch"] + links["per_value"] * price, rows)
        is_limit = np.isfinite(self.resource_days["limit"]).any(axis=1)
        is_shared = is_limit & (sharers >= params.FEWEST_SHARERS) & (use > 0)
        return np.asarray(np.bincount(links["row"], price, rows) / np.where(is_shared, use, np.inf))

    def _resource_days(self, resource: SharedResource) -> np.ndarray:
        """RESOURCE_DAY records [row, day], with what the given orders and any other parts use."""
        cells = records(arrays.RESOURCE_DAY, limit=resource.limit, period=resource.period)
        if resource.used_by is UsedBy.ORDERS:
            cells["use"], cells["users"] = resource.ordered(self.given.orders)
        if self.others:
            name = next(k for k, each in self._plant.tables.resources.items() if each is resource)
            use, users, cells["limit"] = self.others.cells[name]
            cells["use"], cells["users"] = cells["use"] + use, cells["users"] + users
        return cells

    def _arrays(self, by_orders: list[SharedResource]) -> arrays.PlantArrays:
        """The plant's data and the terms' tables as contiguous arrays and records."""
        plant, given, rows = self._plant, self.given.orders, self.offer_rows
        shape, offers, lots, tables = plant.shape, plant.offers, plant.lots, plant.tables
        sure = Deliveries.of(plant, given)
        fixed_batches = spread(tables.can_order.shape, (given.offer, given.day), given.batches)
        is_dated = (sure.release < NEVER) & (sure.expiry < plant.days)
        supply = sure[~is_dated].by_day(shape, sure.release[~is_dated])
        dated = sure[is_dated]
        dated = dated[np.lexsort([dated.expiry, dated.material])]
        lot_records = records(
            arrays.LOT,
            quantity=dated.quantity,
            home=dated.warehouse,
            release=dated.release,
            expiry=dated.expiry,
        )
        linked, links = _links(plant, by_orders, rows)
        is_limit = np.isfinite(self.resource_days["limit"]).any(axis=1)[links["row"]]
        materials = _materials(plant, offers.material[rows], dated.material)
        materials["first_reach"] = timing.first_reach(plant)
        materials["is_limited"][offers.material[rows[linked[is_limit]]]] = True
        materials["by_line"][offers.material[rows[linked]]] = True
        place = np.argsort(rows)
        warehouse_days, (typical, profile) = _warehouse_days(plant), timing.timing_profiles(plant)
        arrival = timing.arrival_table(plant, typical)
        release = timing.release_day(plant, typical[:, None, None], arrival)
        placed, in_time = timing.lead_time_clocks(plant, typical)
        risks = pack_risks(plant, given, materials, rows)
        rolling, drawn_over = (
            plant.rolling,
            min(plant.days, params.NEW_DAYS_SPAN if plant.rolling else NEVER),
        )
        current = (plant.current or plant.fixed).orders
        return arrays.PlantArrays(
            safety_factor=tables.safety_factor,
            ship_ahead=tables.ship_ahead,
            fixed_order_cost=float(row_costs(plant, given).sum()),
            is_rolling=rolling is not None,
            new_day_chance=params.NEW_DAYS / drawn_over,
            risks=risks,
            ship_ahead_factor=tables.ship_ahead_factor,
            materials=materials,
            offers=records(
                arrays.OFFER,
                batch_size=offers.batch_size,
                price=offers.break_price[:, 0],
                min_batches=tables.min_batches,
                max_batches=tables.max_batches,
                fee=tables.line_fee,
                lead_time=timing.due_day(plant, np.arange(len(rows)), 0),
                profile=profile,
                deviation=offers.lead_time_deviation if rolling else 0.0,
                first_lead=rolling.first_lead if rolling else 0,
                supplier=offers.seller,
                breaks=np.isfinite(offers.break_batches).sum(axis=1),
                first_link=np.searchsorted(linked, place),
                end_link=np.searchsorted(linked, place, "right"),
            )[rows],
            breaks=records(arrays.BREAK, batches=offers.break_batches, price=offers.break_price)[
                rows
            ],
            links=links,
            lots=lot_records,
            warehouse_days=warehouse_days,
            projections=_projections(
                plant, materials, lot_records, supply, warehouse_days["reach"]
            ),
            timing=records(
                arrays.TIMING,
                arrival=arrival,
                release=release,
                placed=placed[:, None],
                in_time=in_time,
            ),
            may_store=np.ascontiguousarray(tables.may_store),
            fixed_batches=np.where(tables.can_order, fixed_batches, -1).astype(np.int64)[rows],
            need=np.ascontiguousarray(plant.requirement),
            safety=np.ascontiguousarray(tables.safety_stock),
            most_stock=np.ascontiguousarray(tables.most_stock),
            supply=supply,
            held=plant.lots_held + sure[len(lots.material) :].awaiting_release(plant),
            fixed_shipped=self.given.transfers.as_array(shape),
            current=self.order_records(orders_beyond(plant, current, plant.fixed.orders))[0],
            change_weight=(change_weights(plant) + needless_weights(plant))
            * (plant.current is not None),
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
        # A tenth of the evaluator's allowance, so that the two can never round differently.
        minimum=resource.minimum[:, 0] * (1 - SHORTFALL_IGNORED / 10),
        waived_from=resource.waived_from[:, 0] * (1 - SHORTFALL_IGNORED / 10),
    )


def _links(
    plant: Plant, resources: list[SharedResource], offers: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each link's position among `offers`, rising, and the LINK records. The ledger's rows for
    these resources follow those of space and trucks."""
    links, first_row = np.zeros((len(offers), len(resources)), arrays.LINK), 2 * plant.shape[1]
    for column, each in enumerate(resources):
        row = np.where(each.offer_row >= 0, first_row + each.offer_row, -1)
        by_value = each.goods_value is not None
        own = records(arrays.LINK, per_batch=each.batch_use, per_value=by_value, row=row)
        links[:, column], first_row = own[offers], first_row + each.shape[0]
    return np.nonzero(links["row"] >= 0)[0], links[links["row"] >= 0]


def _materials(plant: Plant, offered: np.ndarray, dated: np.ndarray) -> np.ndarray:
    """MATERIAL records. `offered` and `dated` are the sorted materials of offers and dated lots."""
    tables, each = plant.tables, np.arange(plant.shape[0])
    unit_price = plant.least_by_material(plant.offers.unit_price, tables.can_order.sum(axis=1) > 0)
    need_days = np.maximum((plant.requirement > 0).sum(axis=1), 1)
    usual_need = plant.requirement.sum(axis=1) / need_days
    unneeded = np.maximum(plant.lots_released.sum(axis=(1, 2)), 1e6 * plant.tolerance)
    perishes = plant.materials.shelf_life < plant.days
    has_lots = (np.bincount(dated, minlength=len(each)) > 0) & ~perishes
    return records(
        arrays.MATERIAL,
        penalty=tables.shortage_penalty,
        space=plant.materials.space,
        multiple=tables.transfer_multiple,
        noise=plant.tolerance / 50,  # so that what the kernels overlook cannot add up to a breach
        tolerance=plant.tolerance,
        unit_cost=tables.unit_cost,
        usual_need=np.where(usual_need > 0, usual_need, unneeded),
        unit_price=np.where(np.isfinite(unit_price), unit_price, 0.0),
        holding=tables.holding_rate,
        shelf_life=plant.materials.shelf_life,
        by_line=perishes | np.isin(each, plant.offers.material[plant.offers.has_breaks]),
        release_days=plant.materials.release_days,
        first_offer=np.searchsorted(offered, each),
        end_offer=np.searchsorted(offered, each, "right"),
        first_lot=np.searchsorted(dated, each),
        end_lot=np.searchsorted(dated, each, "right"),
        first_projection=np.where(has_lots, len(PROJECTIONS) * (np.cumsum(has_lots) - 1), -1),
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
    """All the expiry projections of each material that has any."""
    projections = [
        project_expiry(lots[item.first_lot : item.end_lot], supply[index], need, reach, kind)
        for index, (item, need) in enumerate(zip(materials, plant.requirement, strict=True))
        if item.first_projection >= 0
        for kind in PROJECTIONS
    ]
    return np.array(projections, arrays.EXPIRY_PROJECTION).reshape(-1, *reach.shape)
