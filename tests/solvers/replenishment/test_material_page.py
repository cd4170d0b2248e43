import numpy as np
import pandas as pd
import pytest

from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.analysis.stress.scenarios import ScenarioSampler
from solvers.models.replenishment.problem.plant import MAIN
from solvers.models.replenishment.problem.simulate import simulate
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    day,
    flour,
    need,
    offer,
    open_order,
    order,
    prepared,
    stock,
    transfer,
    with_barn,
)
from tests.solvers.replenishment.random_plants import random_book


def page_of(book, code="Flour"):
    plant = prepared(book)
    return MODEL.item_page(book, plant, plant.current, code)


def test_every_kind_of_row_is_dated_and_counted():
    page = page_of(
        book_of(
            Warehouses=with_barn(),
            Stock=[
                stock(30, Lot="A", Expiry_date=day(2)),
                stock(8, Status="quarantine", Available_from=day(3)),
                stock(5, Status="blocked"),
                stock(10, "Barn"),
            ],
            Open_orders=[open_order(-3, 7, Reference="4711", Supplier="Mill")],
            Requirements=[need(1, 12), need(4, 45), need(6, 10), need(20, 99)],
            Orders=[order(4, 2)],
            Transfers=[transfer(4, 10)],
        )
    )
    table = page.tables[0]
    rows = table.frame.assign(Date=(table.frame["Date"] - pd.Timestamp(day(0))).dt.days)
    assert rows.iloc[:, :5].replace(np.nan, None).to_numpy().tolist() == [
        [0, "Stock", 30, 30, 30],
        [0, "Stock not usable", None, 30, 30],
        [0, "Stock", 10, 40, 30],
        [0, "Overdue order", 7, 47, 37],
        [1, "Requirement", -12, 35, 25],
        [2, "Expires unused", -18, 17, 7],
        [3, "Stock in quarantine", 8, 25, 15],
        [4, "Truck", None, 25, 25],
        [4, "Requirement", -45, -20, -20],
        [5, "Planned order", 40, 20, 20],
        [6, "Requirement", -10, 10, 10],
        [20, "Later needs", -99, None, None],
    ]
    assert rows["Note"][1] == "5 is blocked." and rows["Detail"][5] == "A"
    assert rows["Note"][3] == "Due on 4 June 2027, 3 days ago."
    assert table.marked == {"What": [3, 5], "In Bakery": [8]}
    assert [each.value for each in page.figures] == [40, 13, 7, 7, 40, 67, 1]
    assert page.chart.band is None


def test_a_material_with_nothing_has_a_page():
    book = book_of(Materials=[flour(), flour(Material="Salt")])
    assert [len(table.frame) for table in page_of(book, "Salt").tables] == [0, 0]


@pytest.mark.parametrize("seed", range(1, 24, 2))
def test_the_balance_is_the_plans_own_stock(seed):
    book = random_book(seed).changed({"Planning": "rolling" if seed % 3 else "fixed"})
    plant = prepared(book)
    schedule = next(iter(MODEL.baselines(plant).values()))
    plan = SimulatedPlan(plant, schedule)
    dates = plant.dates(np.arange(plant.horizon))
    for material, code in enumerate(plant.materials.code):
        page = MODEL.item_page(book, plant, schedule, code)
        closing = page.tables[0].frame.groupby("Date").last().reindex(dates).ffill()
        in_main = closing.get(f"In {plant.warehouses.name[MAIN]}", closing["Balance"])
        assert closing["Balance"].fillna(0).tolist() == pytest.approx(plan.balance[material])
        assert in_main.fillna(0).tolist() == pytest.approx(plan.stock.usable[material, MAIN])
        assert page.chart.frame["Balance"].tolist() == pytest.approx(plan.balance[material])


@pytest.mark.parametrize("planning", ["fixed", "rolling"])
def test_the_band_is_that_of_the_stress_tests_deliveries(planning):
    book = book_of(
        {"Planning": planning, "Demand deviation": 0},
        Materials=[flour(Material="Salt"), flour()],
        Offers=[offer(Material="Salt", Lead_time_deviation=3), offer(Lead_time_deviation=1)],
        Open_orders=[open_order(1, 500, Material="Salt"), open_order(2, 7, Supplier="Mill")],
        Orders=[order(2, 3)],
    )
    plant = prepared(book)
    sampler, plan = ScenarioSampler(book, plant, 500, 0), plant.current
    came = sampler.deliveries(plan.orders, sampler.arrivals(plan.orders), slice(None))
    runs = simulate(sampler.plant, plan, deliveries=came).usable[:, 1, MAIN]
    chart = page_of(book).chart
    low, high = (chart.frame[end].to_numpy() for end in chart.band[1:])
    assert np.allclose([low, high], np.quantile(runs, [0.1, 0.9], axis=0))
    assert high[3] - low[3] >= 60


def test_uncertain_use_widens_the_band():
    chart = page_of(book_of({"Demand deviation": 0.2}, Stock=[stock(100)])).chart
    ends = chart.frame[list(chart.band[1:])].to_numpy()
    assert ends[3].tolist() == [100, 100]
    assert ends[4] == pytest.approx([55 - 1.28 * 9, 55 + 1.28 * 9], abs=2)


def test_offers_are_in_the_materials_unit_with_each_break():
    offers = [
        offer(),
        offer(From_quantity=100, Batch_price=50),
        offer(Supplier="Farm", Approved=False),
    ]
    frame = page_of(book_of(Offers=offers)).tables[1].frame
    assert frame[["Supplier", "Unit price", "From"]].to_numpy().tolist() == [
        ["Mill", 3, 20],
        ["Mill", 2.5, 100],
        ["Farm", 3, 20],
    ]
    assert frame["Note"][2] == "Not approved."


def test_a_change_stands_for_the_order_as_it_is_now():
    plant = prepared(book_of(Orders=[order(0, 1), order(1, 2), order(2, 4)]))
    moved = prepared(book_of(Orders=[order(0, 1), order(3, 2)])).current
    changes = MODEL.report(plant, moved).table("Changes")
    lines = changes.stands_for.find(
        dict(changes.frame.items()), MODEL.plan_tables(plant, moved)["Orders"]
    )
    assert dict(zip(changes.frame["Change"], lines, strict=True)) == {"Moved": [1], "Dropped": []}
