"""The plan in pictures: stock, warehouse fill, trucks, spend and the next orders."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import Chart, ChartKind
from solvers.models.replenishment.data import MAIN
from solvers.models.replenishment.report.outcome import Outcome

MOST_SUPPLIERS, MOST_ORDERS = 15, 20


def charts(outcome: Outcome) -> tuple[Chart, ...]:
    drawn = [_stock(outcome), _fill(outcome)]
    if (limited := _with_capacity(outcome)).any():
        drawn.append(_capacity_used(outcome, limited))
    if len(outcome.transfers):
        drawn.append(_trucks(outcome))
    if len(outcome.orders):
        drawn += [_spend(outcome), _next_orders(outcome)]
    return tuple(drawn)


def _over_time(
    outcome: Outcome, selector: str, names: np.ndarray, lines: dict[str, np.ndarray]
) -> pd.DataFrame:
    """From arrays [name, day]."""
    plant = outcome.plant
    return pd.DataFrame(
        {
            selector: pd.Series(np.repeat(names, plant.days), dtype=object),
            "Date": np.tile(plant.dates(np.arange(plant.days)), len(names)),
            **{label: values.ravel() for label, values in lines.items()},
        }
    )


def _stock(outcome: Outcome) -> Chart:
    """The materials that are short come first, then those on which most is spent."""
    plant, materials = outcome.plant, outcome.plant.materials
    bought = plant.offers.material[outcome.orders.offer]
    spend = np.bincount(bought, outcome.order_costs, plant.shape[0])
    order = np.lexsort([-spend, -materials.shortage_penalty * outcome.backlog.sum(axis=1)])
    names = [
        " ".join(filter(None, (code, description, unit and f"({unit})")))
        for code, description, unit in zip(
            materials.code, materials.description, materials.unit, strict=True
        )
    ]
    lines = {"Usable stock": outcome.balance[order]}
    if plant.shape[1] > 1:
        lines["In the main warehouse"] = outcome.stock.usable[order, MAIN]
    guides = {"Safety stock": plant.safety_stock[order]} if plant.safety_stock.any() else {}
    frame = _over_time(outcome, "Material", np.array(names, object)[order], lines | guides)
    return Chart(
        "Stock", ChartKind.STEP, frame, "Date", (*lines,), "Quantity", (*guides,), "Material"
    )


def _fill(outcome: Outcome) -> Chart:
    plant, space = outcome.plant, outcome.stock.space
    limits = {"Capacity": np.broadcast_to(plant.warehouses.capacity[:, None], space.shape)}
    if plant.overflow_allowance:
        limits["Limit with overflow"] = plant.space_limit
    guides = {
        label: np.where(np.isfinite(limit), limit, np.nan)
        for label, limit in limits.items()
        if np.isfinite(limit).any()
    }
    frame = _over_time(outcome, "Warehouse", plant.warehouses.name, {"In use": space} | guides)
    title = "Warehouse fill"
    return Chart(
        title, ChartKind.STEP, frame, "Date", ("In use",), "Space", (*guides,), "Warehouse"
    )


def _with_capacity(outcome: Outcome) -> np.ndarray:
    capacity = outcome.plant.warehouses.capacity
    return np.asarray(np.isfinite(capacity) & (capacity > 0))


def _capacity_used(outcome: Outcome, limited: np.ndarray) -> Chart:
    plant = outcome.plant
    days = (plant.start + np.arange(plant.days)).astype("datetime64[D]").tolist()
    shares = outcome.stock.space[limited] / plant.warehouses.capacity[limited, None]
    frame = pd.DataFrame(shares, columns=days)
    frame.insert(0, "Warehouse", plant.warehouses.name[limited])
    label = "The share of each warehouse's capacity that is in use"
    return Chart("How full", ChartKind.HEAT, frame, "Warehouse", (*days,), label)


def _next_orders(outcome: Outcome) -> Chart:
    plant = outcome.plant
    orders = outcome.orders[np.argsort(outcome.orders.day, kind="stable")[:MOST_ORDERS]]
    codes = plant.materials.code[plant.offers.material[orders.offer]]
    suppliers = plant.offers.supplier[orders.offer]
    names = [f"{code} from {supplier}" for code, supplier in zip(codes, suppliers, strict=True)]
    dates = {"Placed": plant.dates(orders.day), "Arrives": plant.dates(plant.arrival(orders))}
    frame = pd.DataFrame({"What": pd.Series(names, dtype=object), **dates})
    label = f"The first orders, {MOST_ORDERS} at most, from being placed until they arrive"
    return Chart("On the way", ChartKind.TIMELINE, frame, "What", (*dates,), label)


def _trucks(outcome: Outcome) -> Chart:
    plant, trucks = outcome.plant, outcome.stock.trucks
    bars = {f"From {plant.warehouses.name[k]}": trucks[k] for k in range(MAIN + 1, len(trucks))}
    frame = pd.DataFrame({"Date": plant.dates(np.arange(plant.days)), **bars})
    return Chart("Trucks by day", ChartKind.BARS, frame, "Date", (*bars,), "Trucks")


def _spend(outcome: Outcome) -> Chart:
    plant = outcome.plant
    spend = pd.Series(outcome.order_costs).groupby(plant.offers.supplier[outcome.orders.offer])
    largest = spend.sum().sort_values(ascending=False, kind="stable")
    if len(largest) > MOST_SUPPLIERS:
        rest = largest.iloc[MOST_SUPPLIERS - 1 :]
        others = pd.Series({f"{len(rest)} others": rest.sum()})
        largest = pd.concat([largest.iloc[: MOST_SUPPLIERS - 1], others])
    frame = pd.DataFrame({"Supplier": largest.index, "Spend": largest.to_numpy()})
    label = plant.currency or "Order cost"
    return Chart("Spend by supplier", ChartKind.BARS, frame, "Supplier", ("Spend",), label)
