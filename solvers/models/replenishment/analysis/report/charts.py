"""The plan in pictures: stock, warehouse fill, trucks, spend and the next orders."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind
from solvers.models.replenishment.analysis.report.purchase_orders import has_carriage
from solvers.models.replenishment.analysis.report.service import Service
from solvers.models.replenishment.analysis.report.view import SimulatedPlan, supplier_label
from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.plant import MAIN

MOST_SUPPLIERS, MOST_ORDERS = 15, 20


def charts(plan: SimulatedPlan, service: Service | None) -> tuple[Chart, ...]:
    """All the charts of a plan that have something to show."""
    drawn = [_stock_chart(plan), _warehouse_fill_chart(plan)]
    if service and service.chance.any():
        drawn.append(_risk_chart(plan, service))
    if (limited := _has_capacity(plan)).any():
        drawn.append(_capacity_heat_map(plan, limited))
    if len(plan.transfers):
        drawn.append(_trucks_chart(plan))
    if len(plan.orders):
        drawn += [_spend_by_supplier_chart(plan), _next_orders_timeline(plan)]
    return tuple(drawn)


def _over_time(
    plan: SimulatedPlan, selector: str, names: np.ndarray, lines: dict[str, np.ndarray]
) -> pd.DataFrame:
    """A long table with a row for each name and day, from `lines` of arrays [name, day]."""
    plant = plan.plant
    return pd.DataFrame(
        {
            selector: pd.Series(np.repeat(names, plant.days), dtype=object),
            "Date": np.tile(plant.dates(np.arange(plant.days)), len(names)),
            **{label: values.ravel() for label, values in lines.items()},
        }
    )


def _stock_chart(plan: SimulatedPlan) -> Chart:
    """Each material's stock over time: first those that are short, then by spend."""
    plant, materials = plan.plant, plan.plant.materials
    bought = plant.offers.material[plan.orders.offer]
    spend = np.bincount(bought, plan.order_costs, plant.shape[0])
    order = np.lexsort([-spend, -plant.tables.shortage_penalty * plan.backlog.sum(axis=1)])
    names = [
        " ".join(filter(None, (code, description, unit and f"({unit})")))
        for code, description, unit in zip(
            materials.code, materials.description, materials.unit, strict=True
        )
    ]
    lines = {"Usable stock": plan.balance[order]}
    if plant.shape[1] > 1:
        lines["In the main warehouse"] = plan.stock.usable[order, MAIN]
    guides = (
        {"Safety stock": plant.tables.safety_stock[order]}
        if plant.tables.safety_stock.any()
        else {}
    )
    frame = _over_time(plan, "Material", np.array(names, object)[order], lines | guides)
    return Chart(
        "Stock", ChartKind.STEP, frame, "Date", (*lines,), "Quantity", (*guides,), "Material"
    )


def _risk_chart(plan: SimulatedPlan, service: Service) -> Chart:
    """The expected number of needed materials that are short on each day."""
    plant, known = plan.plant, plan.backlog > 0
    chance = service.chance[:, : plant.days]
    bars = {"Short as planned": chance * known, "From deviations": chance * ~known}
    frame = pd.DataFrame({name: each.sum(axis=0) for name, each in bars.items()})
    frame.insert(0, "Date", plant.dates(np.arange(plant.days)))
    return Chart("Expected shortages", ChartKind.BARS, frame, "Date", (*bars,), "Materials")


def _warehouse_fill_chart(plan: SimulatedPlan) -> Chart:
    """Each warehouse's space in use over time, beside its capacity and its limit."""
    plant, space = plan.plant, plan.stock.space
    limits = {"Capacity": np.broadcast_to(plant.tables.space.capacity, space.shape)}
    if (plant.tables.space.limit > plant.tables.space.capacity).any():
        limits["Limit with overflow"] = plant.tables.space.limit
    guides = {
        label: np.where(np.isfinite(limit), limit, np.nan)
        for label, limit in limits.items()
        if np.isfinite(limit).any()
    }
    frame = _over_time(plan, "Warehouse", plant.warehouses.name, {"In use": space} | guides)
    title = "Warehouse fill"
    return Chart(
        title, ChartKind.STEP, frame, "Date", ("In use",), "Space", (*guides,), "Warehouse"
    )


def _has_capacity(plan: SimulatedPlan) -> np.ndarray:
    """Marks the warehouses whose capacity is finite and above zero."""
    capacity = plan.plant.tables.space.capacity[:, 0]
    return np.asarray(np.isfinite(capacity) & (capacity > 0))


def _capacity_heat_map(plan: SimulatedPlan, limited: np.ndarray) -> Chart:
    """The share of capacity in use by warehouse and day, for the `limited` ones."""
    plant = plan.plant
    days = (plant.start + np.arange(plant.days)).astype("datetime64[D]").tolist()
    shares = plan.stock.space[limited] / plant.tables.space.capacity[limited]
    frame = pd.DataFrame(shares, columns=days)
    frame.insert(0, "Warehouse", plant.warehouses.name[limited])
    label = "The share of each warehouse's capacity that is in use"
    return Chart("How full", ChartKind.HEAT, frame, "Warehouse", (*days,), label)


def _next_orders_timeline(plan: SimulatedPlan) -> Chart:
    """The first orders, as bars from their order date to their arrival."""
    plant = plan.plant
    orders = plan.orders[np.argsort(plan.orders.day, kind="stable")[:MOST_ORDERS]]
    codes = plant.materials.code[plant.material_of(orders)]
    suppliers = [supplier_label(plant, offer) for offer in orders.offer]
    names = [f"{code} from {supplier}" for code, supplier in zip(codes, suppliers, strict=True)]
    dates = {
        "Placed": plant.dates(orders.day),
        "Arrives": plant.dates(timing.arrivals(plant, orders)),
    }
    frame = pd.DataFrame({"What": pd.Series(names, dtype=object), **dates})
    label = f"The first orders, {MOST_ORDERS} at most, from being placed until they arrive"
    return Chart("On the way", ChartKind.TIMELINE, frame, "What", (*dates,), label)


def _trucks_chart(plan: SimulatedPlan) -> Chart:
    """The trucks of each day, by the warehouse that they leave."""
    plant, trucks = plan.plant, plan.stock.trucks
    bars = {f"From {plant.warehouses.name[k]}": trucks[k] for k in range(MAIN + 1, len(trucks))}
    frame = pd.DataFrame({"Date": plant.dates(np.arange(plant.days)), **bars})
    return Chart("Trucks by day", ChartKind.BARS, frame, "Date", (*bars,), "Trucks")


def _spend_by_supplier_chart(plan: SimulatedPlan) -> Chart:
    """The Cost of the orders by supplier, and any freight, with the smallest in one bar."""
    plant, placed = plan.plant, plan.purchase_orders
    bars = {"Spend": placed.goods_value + placed.line_fees}
    if has_carriage(plant):
        bars["Freight and containers"] = placed.carriage
    offers = np.empty(len(placed), np.int64)
    offers[placed.of_row] = plan.orders.offer
    names = np.array([supplier_label(plant, offer) for offer in offers.tolist()], dtype="O")
    spend = pd.DataFrame(bars).groupby(names).sum()
    largest = spend.iloc[np.argsort(-spend.sum(axis=1).to_numpy(), kind="stable")]
    if len(largest) > MOST_SUPPLIERS:
        rest = largest.iloc[MOST_SUPPLIERS - 1 :]
        others = rest.sum().to_frame(f"{len(rest)} others").T
        largest = pd.concat([largest.iloc[: MOST_SUPPLIERS - 1], others])
    frame = largest.rename_axis("Supplier").reset_index()
    label = plant.currency or "Cost"
    return Chart("Spend by supplier", ChartKind.BARS, frame, "Supplier", (*bars,), label)
