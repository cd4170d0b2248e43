"""What a plan changes in the orders of the planner's current one."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from solvers.core.plan import round_significant
from solvers.core.report import ReportTable
from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.plan import EditedSchedule, Orders
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.selection import NEAR_DAYS
from solvers.models.replenishment.problem.sheets import closed_lines_of

BY_HAND, FOLLOWS = "You changed it.", "It follows your change to this material."
FARTHEST_MOVE = 28
"""An order of the same size that is more days away is another order."""


class OrderRow(NamedTuple):
    day: int
    warehouse: int
    quantity: float
    offer: int


NO_ROW = OrderRow(NEVER, -1, np.nan, -1)


class OrderChange(NamedTuple):
    kind: str
    before: OrderRow
    now: OrderRow


def changes_table(plan: SimulatedPlan, current: Orders) -> ReportTable:
    """The table Changes: how the plan's orders differ from the `current` ones."""
    plant = plan.plant
    before, now = _merged_rows(current), _merged_rows(plan.orders)
    by_seller: dict[tuple[int, str], tuple[list[OrderRow], list[OrderRow]]] = defaultdict(
        lambda: ([], [])
    )
    for side, (own, other) in enumerate(((before, now), (now, before))):
        for line in sorted(_order_rows(plant, own[own != other.reindex(own.index)])):
            seller = plant.offers.material[line.offer], plant.offers.supplier[line.offer]
            by_seller[seller][side].append(line)
    changes = [change for pair in by_seller.values() for change in _paired(*pair)]
    changes.sort(key=lambda change: min(change.before.day, change.now.day))

    old = np.array([change.before for change in changes]).reshape(-1, len(NO_ROW)).T
    new = np.array([change.now for change in changes]).reshape(-1, len(NO_ROW)).T
    offer = np.maximum(old[3], new[3]).astype(np.int64)
    material, names = plant.offers.material[offer], np.append(plant.warehouses.name, [None])
    values = _values(plan, changes)
    frame = pd.DataFrame(
        {
            "Change": np.array([change.kind for change in changes], object),
            **plan.material_columns(material),
            **plan.supplier_columns(plant.offers.supplier[offer]),
            "Date before": plan.dates(old[0]),
            "Date now": plan.dates(new[0]),
            "Quantity before": old[2],
            "Quantity now": new[2],
            **plan.unit_column(material),
            "Warehouse before": names[old[1].astype(np.int64)],
            "Warehouse now": names[new[1].astype(np.int64)],
            "Value": values,
            "Reason": np.array(_reasons(plan, changes, offer, values), object),
        }
    )
    frame.loc[
        np.isin(material, plant.material_of(closed_lines_of(plant, plan.given))), "Reason"
    ] = FOLLOWS
    if isinstance(plan.given, EditedSchedule):
        touched = [{(row.offer, row.day) for row in change[1:]} for change in changes]
        frame.loc[[bool(each & plan.given.edited_lines) for each in touched], "Reason"] = BY_HAND
    ranked = np.lexsort([-frame["Value"], ~in_next_week(plant, frame)])
    return ReportTable(
        "Changes",
        "The orders that are new, moved, resized or dropped against the last plan, and why. Value "
        "is that of the goods that are added, moved or taken away. The next week's come first, "
        "with the largest at the top.",
        frame.iloc[ranked].reset_index(drop=True),
        {"Value": Kind.MONEY},
        when_empty="The orders are those of the last plan.",
        key_columns=2,
        stands_for=RowMatch("Orders", {"Order date": "Date now", "Warehouse": "Warehouse now"}),
    )


def in_next_week(plant: Plant, changes: pd.DataFrame) -> np.ndarray:
    """Marks the rows of Changes whose order was, or now is, to be placed within a week."""
    dates = changes[["Date before", "Date now"]].to_numpy()
    return np.asarray((dates < plant.start + NEAR_DAYS).any(axis=1))


def _values(plan: SimulatedPlan, changes: list[OrderChange]) -> np.ndarray:
    """[change]: the value of the goods that it concerns, at today's prices."""
    offers = plan.plant.offers

    def value(row: OrderRow) -> float:
        batches = round(row.quantity / offers.batch_size[row.offer]) if row.offer >= 0 else 0
        return float(batches and batches * offers.batch_price(row.offer, batches))

    return np.round(
        [abs(value(now) - value(before) * (kind != "Moved")) for kind, before, now in changes], 2
    )


def _reasons(
    plan: SimulatedPlan, changes: list[OrderChange], offer: np.ndarray, values: np.ndarray
) -> list[str]:
    """For each change: its material's news, or that of another change on its purchase order."""
    plant, news = plan.plant, plan.whole.plant.news
    if news is None:
        return ["It pays with today's data."] * len(changes)
    material = plant.offers.material[offer].tolist()
    orders = [
        [(plant.offers.seller[row.offer], row.day) for row in change[1:] if row.offer >= 0]
        for change in changes
    ]
    cause = {  # of several, the largest is entered last
        order: material[index]
        for index in np.argsort(values, kind="stable").tolist()
        for order in orders[index]
        if news.firmness[material[index]] == 1 and news.reasons[material[index]]
    }
    reasons = []
    for each, own, change in zip(material, orders, changes, strict=True):
        other = next((cause[order] for order in own if order in cause), None)
        day = min(change.before.day, change.now.day)
        has_moved = news.reasons[each] and day >= news.reasons_from[each]
        if has_moved and (news.firmness[each] == 1 or other is None):
            text = news.reasons[each]
        elif other is not None:
            code = plant.materials.code[other]
            text = f"it shares a purchase order with {code}, for which {news.reasons[other]}"
        elif day >= news.new_days_from[each]:
            text = "no news, but the plan now reaches further ahead"
        else:
            text = "no news, but it suits this plan better"
        reasons.append(f"{text[0].upper()}{text[1:]}.")
    return reasons


def _merged_rows(orders: Orders) -> pd.Series:
    """The orders' batches, added up by offer, day and warehouse."""
    return pd.Series(orders.batches).groupby([orders.offer, orders.day, orders.warehouse]).sum()


def _order_rows(plant: Plant, batches: pd.Series) -> Iterator[OrderRow]:
    sizes = plant.offers.batch_size.tolist()
    for (offer, day, warehouse), count in zip(batches.index, batches.tolist(), strict=True):
        yield OrderRow(day, warehouse, round_significant(count * sizes[offer]), offer)


def _paired(gone: list[OrderRow], added: list[OrderRow]) -> Iterator[OrderChange]:
    """The changes of one material and supplier: each order gone is paired with the nearest added
    one that fits, and the rest are dropped or new."""
    for kind, fits in (
        ("Resized", lambda old, new: (old.day, old.warehouse) == (new.day, new.warehouse)),
        (
            "Moved",
            lambda old, new: (
                old.quantity == new.quantity and abs(old.day - new.day) <= FARTHEST_MOVE
            ),
        ),
        ("Resized", lambda old, new: old.day == new.day),
    ):
        pairs = [(abs(a.day - b.day), a, b) for a in gone for b in added if fits(a, b)]
        for _, old, new in sorted(pairs):
            if old in gone and new in added:
                gone.remove(old)
                added.remove(new)
                yield OrderChange(kind, old, new)
    yield from (OrderChange("Dropped", old, NO_ROW) for old in gone)
    yield from (OrderChange("New", NO_ROW, new) for new in added)
