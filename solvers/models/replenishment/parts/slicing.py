"""One part of a large plant as a plant of its own, by slicing the arrays."""

from __future__ import annotations

from copy import copy
from dataclasses import fields, replace
from typing import Any

import numpy as np

from solvers.models.replenishment.parts.partition import Part
from solvers.models.replenishment.problem.offers import Offers
from solvers.models.replenishment.problem.plan import Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant, Rolling, TermTables, Use
from solvers.models.replenishment.problem.quantiles import Quantiles
from solvers.models.replenishment.problem.resources import Price, SharedResource, UsedBy

TABLES_BY = {
    "materials": (
        *("may_store", "unit_cost", "holding_rate", "most_stock", "transfer_multiple"),
        *("shortage_penalty", "safety_stock"),
    ),
    "offers": ("can_order", "line_fee", "min_batches", "max_batches"),
    "suppliers": ("order_weekdays",),
}
"""The `TermTables` that a part slices, by what their first axis counts."""


def plant_of(plant: Plant, part: Part) -> Plant:
    """The part's own plant. Its shared resources keep their whole size, and its plans can be
    costed and searched but not reported."""
    own, calendar = part.materials, plant.calendar

    def renumbered(rows: Any, chosen: np.ndarray, *but: str) -> Any:
        material = np.searchsorted(own, rows.material[chosen])
        return replace(_sliced(rows, chosen, *but), material=material)

    def local(schedule: Schedule) -> Schedule:
        return part.to_local(part.select(schedule))

    offers = renumbered(plant.offers, part.offers, "sheet_offer")
    return replace(
        plant,
        materials=_sliced(plant.materials, own),
        suppliers=_sliced(plant.suppliers, part.suppliers),
        offers=offers,
        calendar=replace(
            calendar,
            takes_orders=calendar.takes_orders[part.offers],
            of_offer=calendar.of_offer[part.offers],
        ),
        lots=renumbered(plant.lots, part.lots),
        needs=renumbered(plant.needs, part.needs, "products", "batches"),
        requirement=plant.requirement[own],
        lateness=Quantiles(plant.lateness.table[part.offers]),
        tables=_tables(plant.tables, part, offers),
        record=None,
        current=plant.current and local(plant.current),
        closed_lines=local(Schedule(plant.closed_lines, Transfers.of())).orders,
        rolling=plant.rolling and _rolling(plant, plant.rolling, part),
        news=plant.news and _sliced(plant.news, own, "steady_days"),
    )


def _sliced(rows: Any, chosen: np.ndarray, *but: str) -> Any:
    """The `chosen` rows of a dataclass whose fields are columns, `but` for those named."""
    names = [each.name for each in fields(rows) if each.name not in but]
    return replace(rows, **{name: getattr(rows, name)[chosen] for name in names})


def _tables(whole: TermTables, part: Part, offers: Offers) -> TermTables:
    tables = copy(whole)
    for axis, names in TABLES_BY.items():
        for name in names:
            setattr(tables, name, getattr(whole, name)[getattr(part, axis)])
    tables.resources = {
        name: _resource(each, part, offers) if each.used_by is UsedBy.ORDERS else each
        for name, each in whole.resources.items()
        if len(part.rows_of(each))
    }
    return tables


def _resource(whole: SharedResource, part: Part, offers: Offers) -> SharedResource:
    """The rows that the part's offers use, of a resource that orders use."""
    rows, resource = part.rows_of(whole), copy(whole)
    resource.shape = len(rows), whole.shape[1]
    for name in ("limit", "capacity", "block_size", "max_blocks", "minimum", "waived_from"):
        setattr(resource, name, getattr(whole, name)[rows])
    for name in ("use_price", "excess_price", "block_price"):
        axis, rate = getattr(whole, name)
        setattr(resource, name, Price(axis, rate[rows]))
    row, resource.batch_use = whole.offer_row[part.offers], whole.batch_use[part.offers]
    resource.offer_row = np.where(row >= 0, np.searchsorted(rows, row), -1)
    resource.goods_value = whole.goods_value and offers.goods_value
    resource.source = np.broadcast_to("", resource.shape)
    return resource


def _rolling(plant: Plant, whole: Rolling, part: Part) -> Rolling:
    own, is_open, lot_offer = part.materials, plant.lots.is_open_order, whole.lot_offer[part.lots]
    open_orders = (np.cumsum(is_open) - 1)[part.lots[is_open[part.lots]]]
    others = "listed", "review_days", "use", "first_lead", "still_to_come", "lot_offer"
    return replace(
        _sliced(whole, own, *others, "lots_to_come"),
        listed=plant_of(replace(whole.listed, current=None), part),
        use=Use(Quantiles(whole.use.factor.table[own]), *(each[own] for each in whole.use[1:])),
        first_lead=whole.first_lead[part.offers],
        still_to_come=whole.still_to_come[part.offers],
        lot_offer=np.where(lot_offer >= 0, np.searchsorted(part.offers, lot_offer), -1),
        lots_to_come=whole.lots_to_come[open_orders],
    )
