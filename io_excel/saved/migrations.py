"""Bring the documents of an older saved run up to the current format, one format at a time.

A step describes files that exist, so it uses nothing of the models or of `encoding`, which move on.
"""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

Document = dict[str, Any]
Tables = Mapping[str, pd.DataFrame]

_AXES_IN_1 = {
    "Replenishment": "order_cost holding_cost transport_cost shortage_cost overflow_cost "
    "buffer_shortage_cost total_cost",
    "Ideal stock": "energy holding_cost shortage_risk",
    "Network design": "total_cost transfer_time shortage",
    "Scenario network": "total_cost flow_time demand_satisfaction volume_flexibility",
    "Supply plan": "total_cost environmental_impact minimum_fill_rate",
}
_SPLIT_RISK_AXES_IN_1 = "energy holding_cost late_risk tight_risk cover_risk"
_RENAMED_IN_2 = {
    "day": "date",
    "step": "when",
    "origin": "from",
    "destination": "to",
    "plant": "site",
    "product": "item",
    "count": "batches",
    "levels": "expansions",
}
"""The fields of format 1's records whose tag in format 2 is another word."""


def _migrate_1_to_2(documents: Document) -> None:
    """Replace the positions of axes, offers, sites and so on by keys. Give bounds conditions."""
    for side in ("", "behind/") if "behind/data" in documents else ("",):
        data, plans = documents[f"{side}data"], documents[f"{side}plans"]
        if data["model"] not in _AXES_IN_1:
            continue
        is_split = data["settings"].get("Split risk")
        axes = (_SPLIT_RISK_AXES_IN_1 if is_split else _AXES_IN_1[data["model"]]).split()
        every_plan = [*plans["front"], *plans["others"]]
        for plan in every_plan:
            plan["values"] = dict(zip(axes, plan["values"], strict=True))
        decisions = [plan.pop("decisions") for plan in every_plan]
        plans["decisions"] = _keyed_decisions(data, decisions) if decisions else None
        if plans["search"]:
            _add_conditions(plans["search"], plans["front"], data["settings"])
        if not side and (edited := documents["edits"]["plan"]):
            edited["before"] = dict(zip(axes, edited["before"], strict=True))


def _add_conditions(search: Document, front: Sequence[Document], settings: Document) -> None:
    """List format 1's bounds, each with the condition under which it was proven.

    With Avoidable shortage = no, the bound held only for plans with the least shortage found. A
    search inside limits may have inherited it from one that found less, so there it is dropped.
    """
    bounds, condition = search["bounds"], {}
    if settings.get("Avoidable shortage") is False:
        if search["limits"] or not front:
            for each in (bounds, *(row[3] for row in search["history"])):
                each.pop("total_cost", None)
        else:
            least = min(plan["values"]["shortage_cost"] for plan in front)
            condition["total_cost"] = {"shortage_cost": [-math.inf, least]}
    search["bounds"] = [
        {"key": key, "value": value, "condition": condition.get(key, {})}
        for key, value in bounds.items()
    ]


def _keyed_decisions(data: Document, records: Sequence[Any]) -> Document:
    """Join format 1's records, one for each plan, into format 2's tables and key lists."""
    plans = [_record_tables(record) for record in records]
    tables, lengths = {}, {}
    for name, fields in plans[0].items():
        table = _RENAMED_IN_2.get(name, name)
        lengths[table] = np.array([len(next(iter(plan[name].values()))) for plan in plans])
        tables[table] = {
            _RENAMED_IN_2.get(field, field): np.concatenate([plan[name][field] for plan in plans])
            for field in fields
        }
    return {"keys": _keys_in_1(data, tables), "tables": tables, "lengths": lengths}


def _record_tables(record: Any) -> Document:
    """One plan of format 1 as columns of equal length, by table and field."""
    if isinstance(record, np.ndarray):
        return {"targets": {"material": np.arange(len(record)), "quantity": record}}
    # The workbook's own Replenishment plan also had references, which its rows give again.
    tables = {name: fields for name, fields in record.items() if name != "references"}
    if "open" in tables:
        tables["open"] = {"site": np.flatnonzero(tables["open"])}
        for moves in (tables["output"], tables["shipments"]):
            if moves["row"] is None:
                moves["row"] = np.full(len(moves["step"]), -1)
    if "levels" in tables:
        tables["levels"]["level"] += 1
    return tables


def _keys_in_1(data: Document, decisions: Document) -> dict[str, list[Any]]:
    """By a column's tag, what each of its positions meant in format 1."""
    model, settings, tables = data["model"], data["settings"], data["tables"]
    if model == "Ideal stock":
        return {"material": _cells(tables, "Materials", "Material")}
    if model == "Replenishment":
        days = 1 + max(int(columns["date"].max(initial=0)) for columns in decisions.values())
        main_first = tables["Warehouses"].sort_values("Role", key=_is_support, kind="stable")
        return {
            "material": _cells(tables, "Materials", "Material"),
            "warehouse": main_first["Warehouse"].tolist(),
            "date": [settings["Start date"] + datetime.timedelta(day) for day in range(days)],
            "offer": _offer_keys_in_1(tables),
        }
    keys = dict.fromkeys(("site", "from", "to"), _cells(tables, "Sites", "Site"))
    if model == "Scenario network":
        nodes = tables["Scenarios"].sort_values("Period", kind="stable")
        when = list(zip(map(int, nodes["Period"]), nodes["Scenario"], strict=True))
        products = list(dict.fromkeys(_cells(tables, "Production", "Product")))
        return keys | {"when": when, "item": products}
    keys["item"] = _cells(tables, "Items", "Item")
    periods = list(range(1, settings["Periods"] + 1))
    if model == "Network design":
        return keys | {"when": periods}
    return keys | {"period": periods, "mode": _cells(tables, "Modes", "Mode")}


def _offer_keys_in_1(tables: Tables) -> list[tuple[Any, ...]]:
    """For each row of Offers: material, supplier, batch size, its unit, and the validity dates."""
    names = ("Material", "Supplier", "Batch size", "Rounding", "Unit", "Valid from", "Valid until")
    rows = zip(*(_cells(tables, "Offers", name) for name in names), strict=True)
    return [
        (material, supplier, size or rounding or 1.0, unit, *(day and day.date() for day in ends))
        for material, supplier, size, rounding, unit, *ends in rows
    ]


def _is_support(roles: pd.Series) -> pd.Series:
    """Marks the warehouses whose role is anything but "main"."""
    return roles != "main"


def _cells(tables: Tables, table: str, column: str) -> list[Any]:
    """A column's values, with None for a blank, also where the sheet lacked the column."""
    cells = tables.get(table, pd.DataFrame()).reindex(columns=[column])[column]
    return [None if pd.isna(cell) else cell for cell in cells]


_STEPS = {1: _migrate_1_to_2}
"""By format, what changes its documents in place into those of the next."""
FORMAT = 1 + max(_STEPS)


def migrate(documents: Document, written_in: int) -> None:
    """Change the unpacked documents of format `written_in`, in place, into those of `FORMAT`."""
    for version in range(written_in, FORMAT):
        _STEPS[version](documents)
