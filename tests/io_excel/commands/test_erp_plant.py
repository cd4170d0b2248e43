"""A plant that is planned straight from its exports, checked against the files themselves."""

import math

import pandas as pd
import pytest


def assert_terms_are_kept(lines, folder):
    """Returns what the orders cost in home money, worked out from the plant's files alone."""
    offers = pd.read_excel(folder / "info_records.xlsx", dtype={"Material": str, "Vendor": str})
    items = pd.read_excel(folder / "item_master.xlsx", dtype={"Material": str}, index_col=None)
    plant = pd.read_excel(folder / "plant.xlsx", None, dtype={"Supplier": str})
    terms = plant["Supplier terms"].set_index("Supplier")
    rates = {"EUR": 1, **dict(plant["Exchange rates"].to_numpy())}
    per_pallet = dict(zip(items["Material"], items["Qty per pallet"], strict=True))
    breaks = {}
    for offer in offers.sort_values("Scale Quantity").to_dict("records"):
        breaks.setdefault((offer["Material"], offer["Vendor"]), []).append(offer)
    cost = 0
    for (date, supplier), order in lines.groupby(["Order date", "Supplier"]):
        own, goods, space = terms.loc[supplier].dropna(), 0, 0
        for material, parts in order.groupby("Material"):
            quantity = parts["Quantity"].sum()
            offer = [b for b in breaks[material, supplier] if b["Scale Quantity"] <= quantity][-1]
            price = offer["Net Price"] / offer["Price Unit"]
            assert parts["Unit price"].tolist() == pytest.approx([price] * len(parts))
            assert {*parts["Currency"], own["Currency"]} == {offer["Currency"]}
            assert quantity >= offer["Minimum Order Qty"] and not quantity % offer["Rounding value"]
            goods, space = goods + quantity * price, space + quantity / per_pallet[material]
        assert goods >= own.get("Minimum order value", 0) - 1e-6
        assert f"{pd.Timestamp(date):%a}" in own.get("Order days", "Mon Tue Wed Thu Fri")
        freight = own.get("Freight", 0) * (goods < own.get("Free freight from", math.inf) - 1e-6)
        containers = math.ceil(space / own.get("Container size", math.inf) - 1e-9)
        fees = own["Order cost"] + freight + containers * own.get("Container cost", 0)
        cost += (goods + fees) * rates[own["Currency"]]
    return cost
