"""The prices, terms and settings that differ from those of the last plan, in words."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

import numpy as np

from solvers.core.wording import amount, day_name
from solvers.models.replenishment.problem.basis import KEYS, Terms
from solvers.models.replenishment.problem.plant import Plant

SAME = 0.005
"""A number that moves by less than this share, as exchange rates do daily, has not changed."""
Row = dict[str, Any]


def changed_terms(plant: Plant, before: Terms, now: Terms) -> dict[int, str]:
    """For each material that they concern, a clause on the change that is closest to it."""
    offers, found = plant.offers, dict[int, str]()
    position = {code: index for index, code in enumerate(plant.materials.code)}
    for table in (*KEYS, "Settings"):
        for key, clause in _changes(plant, table, before.get(table, {}), now[table]):
            concerned: Any = range(plant.shape[0])
            if table in ("Materials", "Offers"):
                concerned = [position[key[0]]] if key[0] in position else []
            elif table == "Supplier terms":
                concerned = offers.material[offers.supplier == key[0]].tolist()
            elif table == "Exchange rates":
                concerned = offers.material[offers.currency == key[0]].tolist()
            for material in concerned:
                found.setdefault(material, clause)
    return found


def _changes(
    plant: Plant, table: str, before: Mapping[str, list[Any]], now: Mapping[str, list[Any]]
) -> Iterator[tuple[tuple[Any, ...], str]]:
    """Each key whose rows differ, with a clause on the first difference."""
    if before == now:
        return
    old, new = _rows_by_key(table, before), _rows_by_key(table, now)
    for key in old | new:
        is_dated = table in ("Closed days", "Budget")
        if old[key] == new[key] or (is_dated and np.datetime64(key[-1]) < plant.start):
            continue
        if not old[key] or not new[key]:
            yield key, f"{_subject(table, key)} is {'new' if new[key] else 'gone'}"
            continue
        for column, was, value in _differences(old[key], new[key]):
            # A budget falls by what was ordered, and one that is too low forces its changes.
            if table != "Budget" or (value or 0) > (was or 0):
                name = " in ".join(filter(None, [column, _subject(table, key)]))
                yield key, f"{name} went from {_shown(was)} to {_shown(value)}"
                break


def _rows_by_key(table: str, columns: Mapping[str, list[Any]]) -> dict[tuple[Any, ...], list[Row]]:
    """A table's rows under their keys. The order in which an export lists them is no news."""
    rows = defaultdict(list)
    for cells in zip(*columns.values(), strict=True):
        row = dict(zip(columns, cells, strict=True))
        rows[tuple(row.get(name) for name in KEYS.get(table, ()))].append(row)
    for alike in rows.values():
        alike.sort(key=_price_scale_order)
    return rows


def _price_scale_order(row: Row) -> tuple[str, float, float]:
    dates = f"{row.get('Valid from')} {row.get('Valid until')} {row.get('Site')}"
    return dates, row.get("Batch size") or 0, row.get("From quantity") or 0


def _differences(old: list[Row], new: list[Row]) -> Iterator[tuple[str, Any, Any]]:
    """The cells that differ, row by row: the column, the old value and the new one."""
    for was, now in zip_longest(old, new, fillvalue=dict[str, Any]()):
        for column in sorted(was | now, key=lambda name: "price" not in name):
            one, other = was.get(column), now.get(column)
            is_number = isinstance(one, int | float) and isinstance(other, int | float)
            if column in ("Service level", "Lead time") or not is_number:
                if one != other:
                    yield column, one, other
            elif not math.isclose(one or 0, other or 0, rel_tol=SAME):
                yield column, one, other


def _subject(table: str, key: tuple[Any, ...]) -> str:
    """The row with this key, as a sentence names it."""
    if table in ("Closed days", "Budget"):
        return f"the row of {table} for {day_name(key[0])}"
    return {
        "Materials": "its row of Materials",
        "Offers": "the offer of {}",
        "Supplier terms": "the row of Supplier terms for {}",
        "Exchange rates": "the exchange rate of {}",
        "Warehouses": "the warehouse {}",
        "Settings": "Settings",
    }[table].format(*key[-1:])


def _shown(value: Any) -> str:
    """A cell in a sentence."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return amount(float(f"{value:.6g}"))
    return "blank" if value is None else str(value)
