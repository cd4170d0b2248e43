"""The tables Orders and Purchase orders to place, joined into orders that can be sent."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.purchase_orders import OrderLine, PurchaseOrder, Purchasing
from solvers.core.report import ReportTable
from solvers.models.replenishment.analysis.report.buying_tables import purchase_orders_table
from solvers.models.replenishment.analysis.report.plan_sheets import orders_table
from solvers.models.replenishment.analysis.report.purchase_orders import FREIGHT, MINIMUM
from solvers.models.replenishment.analysis.report.today import first_working_day, last_day_to_act
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, without_noise
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import Plant

Row = Mapping[Any, Any]


def purchasing(plant: Plant, schedule: Schedule) -> Purchasing:
    """Every purchase order inside the horizon, with the figures that the report gives it."""
    plan = SimulatedPlan(plant, schedule)
    placed, offers = plan.purchase_orders, plan.plant.offers
    home = offers.goods_value(plan.orders)
    table = orders_table(plan)
    money = {
        "Currency": offers.currency[plan.orders.offer],
        "value": without_noise(home / offers.rate[plan.orders.offer]),
        "home_value": without_noise(home),
    }
    ranked = np.argsort(placed.of_row, kind="stable")
    starts = np.searchsorted(placed.of_row[ranked], np.arange(1, len(placed)))
    lines = (_Lines(table, money, positions) for positions in np.split(ranked, starts))
    heads = purchase_orders_table(plan).frame.assign(
        Currency=placed.currency,
        home_value=without_noise(placed.goods_value),
        minimum=without_noise(placed.standing(MINIMUM).minimum / placed.rate),
        free_from=without_noise(placed.standing(FREIGHT).waived_from / placed.rate),
    )
    return Purchasing(
        tuple(map(_order, _filled_cells(heads), lines)),
        today=plant.date(first_working_day(plan.plant)),
        act_through=plant.date(last_day_to_act(plant)),
        last_day=plant.date(plant.horizon - 1),
        home_currency=plant.currency,
    )


class _Lines(Sequence[OrderLine]):
    """An order's lines, made when first read: of a large plan's orders only a few are ever read."""

    def __init__(
        self, orders: ReportTable, more: Mapping[str, np.ndarray], positions: np.ndarray
    ) -> None:
        self._orders, self._more, self._positions = orders, more, positions

    @cached_property
    def _lines(self) -> tuple[OrderLine, ...]:
        more = {name: cells[self._positions] for name, cells in self._more.items()}
        rows = _filled_cells(self._orders.frame.iloc[self._positions].assign(**more))
        return tuple(map(_line, self._positions.tolist(), rows))

    def __len__(self) -> int:
        return len(self._positions)

    def __getitem__(self, index: Any) -> Any:
        return self._lines[index]

    def __iter__(self) -> Iterator[OrderLine]:
        return iter(self._lines)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._lines == tuple(other)

    def __hash__(self) -> int:
        return hash(self._lines)


def _filled_cells(frame: pd.DataFrame) -> list[Row]:
    """Each row without its blanks, so that a blank and a missing column are the same thing."""
    return [
        {name: cell for name, cell in row.items() if pd.notna(cell)}
        for row in frame.to_dict("records")
    ]


def _line(position: int, row: Row) -> OrderLine:
    return OrderLine(
        row=position,
        material=row["Material"],
        description=row.get("Description", ""),
        quantity=round_significant(row["Quantity"]),
        unit=row.get("Unit", ""),
        batch_size=row["Batch size"],
        unit_price=row["Unit price"],
        currency=row["Currency"],
        value=row["value"],
        home_value=row["home_value"],
        delivery_date=row["Arrival date"].date(),
        warehouse=row["Warehouse"],
        reason=row["Reason"],
        locked=row["Locked"],
        reference=row.get("Reference", ""),
    )


def _order(row: Row, lines: Sequence[OrderLine]) -> PurchaseOrder:
    can_be_free = "Short of free freight" in row
    return PurchaseOrder(
        supplier=row["Supplier"],
        name=row.get("Name", ""),
        order_date=row["Order date"].date(),
        currency=row["Currency"],
        lines=lines,
        goods_value=row["Goods value"],
        home_value=row["home_value"],
        freight=row.get("Freight", 0.0),
        container_cost=row.get("Container cost", 0.0),
        minimum=row.get("minimum"),
        above_minimum=row.get("Above minimum"),
        free_freight_from=row["free_from"] if can_be_free else None,
        short_of_free_freight=row.get("Short of free freight"),
        containers=int(row["Containers"]) if "Containers" in row else None,
        container_fill=row.get("Container fill"),
    )
