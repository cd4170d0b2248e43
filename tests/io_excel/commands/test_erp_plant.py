"""A plant that is planned straight from its exports, checked against the files themselves."""

import math

import pandas as pd
import pytest

from tests.shared import shared_file

TRUCK_COST = 140


def sheets(path):
    codes = dict.fromkeys(("Material", "Vendor", "Supplier"), str)
    return pd.read_excel(path, None, dtype=codes, engine="calamine")


def test_every_purchase_order_keeps_its_terms_and_its_price(stockfront):
    book = shared_file("cases/erp-exports/plant.xlsx")
    result = stockfront("solve", str(book), "--steps", "1", "--brief", "--json")
    (pick,) = (plan for plan in result.json["plans"] if "tables" in plan)
    lines = pd.DataFrame(pick["tables"]["Orders"])
    lines["Quantity"] = lines["Batches"] * lines["Batch size"]
    goods_and_fees, shipping = costs_within_terms(lines, book.parent)
    assert pick["objectives"]["order_cost"] == pytest.approx(goods_and_fees, abs=0.01)
    trucks = (pick["objectives"]["transport_cost"] - shipping) / TRUCK_COST
    assert trucks == pytest.approx(abs(round(trucks)), abs=1e-4)


def costs_within_terms(lines, folder):
    """The goods with their fees, and the shipping, in home money. Asserts each supplier's terms."""
    (offers,) = sheets(folder / "info_records.xlsx").values()
    (items,) = sheets(folder / "item_master.xlsx").values()
    plant = sheets(folder / "plant.xlsx")
    terms = plant["Supplier terms"].set_index("Supplier")
    rates = {"EUR": 1, **dict(plant["Exchange rates"].to_numpy())}
    per_pallet = dict(zip(items["Material"], items["Qty per pallet"], strict=True))
    breaks = {}
    for offer in offers.sort_values("Scale Quantity").to_dict("records"):
        breaks.setdefault((offer["Material"], offer["Vendor"]), []).append(offer)
    cost = shipping = 0
    for (date, supplier), order in lines.groupby(["Order date", "Supplier"]):
        own, goods, space = terms.loc[supplier].dropna(), 0, 0
        for material, quantity in order.groupby("Material")["Quantity"].sum().items():
            offer = [b for b in breaks[material, supplier] if b["Scale Quantity"] <= quantity][-1]
            price = offer["Net Price"] / offer["Price Unit"]
            assert own["Currency"] == offer["Currency"]
            assert quantity >= offer["Minimum Order Qty"] and not quantity % offer["Rounding value"]
            goods, space = goods + quantity * price, space + quantity / per_pallet[material]
        assert goods >= own.get("Minimum order value", 0) - 1e-6
        assert f"{pd.Timestamp(date):%a}" in own.get("Order days", "Mon Tue Wed Thu Fri")
        freight = own.get("Freight", 0) * (goods < own.get("Free freight from", math.inf) - 1e-6)
        containers = math.ceil(space / own.get("Container size", math.inf) - 1e-9)
        cost += (goods + own["Order cost"]) * rates[own["Currency"]]
        shipping += (freight + containers * own.get("Container cost", 0)) * rates[own["Currency"]]
    return cost, shipping
