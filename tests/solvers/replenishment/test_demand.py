"""Intermediates, dated recipes and the forecast, on one morning and advanced to a later one."""

from dataclasses import replace
from functools import cache

import pytest

from solvers.core.problems import Problems
from solvers.models.replenishment.analysis.explain.reason import served_by
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.prepare import demand
from solvers.models.replenishment.problem.plan import Schedule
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
    with_barn,
)
from tests.solvers.replenishment.test_advance import advanced, assert_same_remainder, rows

WEEKDAYS = {"Working days": "Mon-Fri"}
DOUGH = {"Material": "Dough"}


def line(product, material, quantity, since=None, until=None):
    dates = {"Valid from": since and day(since), "Valid until": until and day(until)}
    return {"Product": product, "Material": material, "Quantity": quantity, **dates}


def bake(on, batches, product="Bread"):
    return {"Date": day(on), "Product": product, "Batches": batches}


def bakery(settings=None, **tables):
    """A Bread takes 2 Dough, and a Dough 3 Flour. 20 Dough are needed on days 1, 3 and 5."""
    given = {
        "Materials": [flour(), flour(**DOUGH)],
        "Recipes": [line("Bread", "Dough", 2), line("Dough", "Flour", 3)],
        "Production": [bake(1, 10), bake(3, 10), bake(5, 10)],
        "Requirements": [],
    }
    return book_of(settings, **given | tables)


@cache
def checked(book):
    problems = Problems()
    return MODEL.prepare(book, problems), problems


def needed(book, material=0):
    """The days with a need, and its size."""
    sizes = checked(book)[0].requirement[material]
    return {on: round(size, 9) for on, size in enumerate(sizes.tolist()) if size}


def told(book):
    return [(each.group, each.place.table, each.place.row) for each in checked(book)[1]]


@pytest.mark.parametrize(
    ("tables", "from_lots"),
    [
        ({}, {}),
        ({"Stock": [stock(25, **DOUGH)]}, {1: 20, 3: 5}),
        ({"Stock": [stock(25, Status="blocked", **DOUGH)]}, {}),
        ({"Stock": [stock(25, Available_from=day(2), **DOUGH)]}, {3: 20, 5: 5}),
        ({"Stock": [stock(50, Expiry_date=day(3), **DOUGH)]}, {1: 20, 3: 20}),
        ({"Open_orders": [open_order(4, 50, **DOUGH)]}, {5: 20}),
        (
            {"Stock": [stock(30, **DOUGH), stock(30, Expiry_date=day(2), **DOUGH)]},
            {1: 20, 3: 20, 5: 10},
        ),
    ],
)
def test_only_what_an_intermediates_lots_do_not_cover_is_made(tables, from_lots):
    book = bakery(**tables)
    made = {on: 3 * (20 - from_lots.get(on, 0)) for on in (1, 3, 5) if from_lots.get(on) != 20}
    assert (needed(book, 1), needed(book), told(book)) == (from_lots, made, [])
    assert not simulate(checked(book)[0], Schedule.empty()).short[1].any()


def test_an_item_is_netted_after_all_the_levels_above_it():
    book = bakery(
        Materials=[flour(), flour(Material="Starter"), flour(**DOUGH)],
        Recipes=[
            *(line("Starter", "Flour", 5), line("Bread", "Starter", 1)),
            *(line("Bread", "Dough", 2), line("Dough", "Starter", 0.5)),
        ],
        Stock=[stock(24, **DOUGH), stock(15, Material="Starter")],
    )
    # Starter is needed for 10, 10 + 8 and 10 + 10.
    assert needed(book) == {3: 5 * 13, 5: 5 * 20}
    needs = checked(book)[0].needs
    assert needs.production_row[needs.material == 0].tolist() == [1, 2]


def test_an_item_with_a_recipe_and_an_offer_is_bought():
    book = bakery(Offers=[offer(), offer(**DOUGH)])
    assert (needed(book), needed(book, 1)) == ({}, {1: 20, 3: 20, 5: 20})


def test_an_intermediate_in_a_support_warehouse_counts_once_a_truck_can_run():
    book = bakery(
        Materials=[flour(), DOUGH],
        Warehouses=with_barn(),
        Stock=[stock(25, "Barn", **DOUGH)],
        Closed_days=[{"Date": day(on), "Site": "Barn"} for on in (0, 1)],
    )
    assert needed(book, 1) == {3: 20, 5: 5}
    assert told(book) == [("Intermediate with no shortage penalty", "Materials", 1)]


def test_production_of_an_intermediate_is_a_supply_only_as_an_open_order():
    production = [bake(0, 20, "Dough"), bake(1, 10)]
    assert told(bakery(Production=production)) == [
        ("Intermediate may be made twice", "Production", 0)
    ]
    book = bakery(Production=production, Open_orders=[open_order(1, 20, **DOUGH)])
    assert (needed(book), told(book)) == ({0: 60}, [])


def test_a_circle_through_a_material_is_cut_there():
    recipes = [line("Bread", "Dough", 2), line("Dough", "Flour", 3), line("Dough", "Dough", 0.1)]
    book = bakery(Recipes=recipes, Stock=[stock(60, **DOUGH)])
    assert (needed(book), told(book)) == ({}, [("Circle of recipes", "Recipes", 2)])


def test_the_production_date_chooses_the_recipe_lines_at_every_level():
    recipes = [line("Bread", "Dough", 2, until=3), line("Bread", "Dough", 1, since=4)]
    recipes += [line("Dough", "Flour", 3, until=2), line("Dough", "Flour", 4, since=3)]
    assert needed(bakery(Materials=[flour()], Recipes=recipes)) == {1: 60, 3: 80, 5: 40}
    assert told(bakery(Recipes=recipes[:3])) == [("No valid recipe", "Production", 1)]
    wrong = told(bakery(Recipes=[*recipes, line("Dough", "Flour", 1, 3, 2)]))
    assert wrong == [("Validity ends before it begins", "Recipes", 4)]


def week(on, quantity, **more):
    return need(on, quantity, Period="week", **more)


@pytest.mark.parametrize(
    ("settings", "forecast", "firm", "expected"),
    [
        ({}, [week(0, 50)], [need(1, 30)], {0: 4, 1: 34, 2: 4, 3: 4, 4: 4}),
        ({}, [week(0, 20), week(0, 30)], [need(1, 70)], {1: 70}),
        ({}, [week(0, 10)], [need(1, 70, Done=True)], dict.fromkeys(range(5), 2)),
        ({"Start date": day(3)}, [week(0, 50)], [need(5, 8)], {0: 6, 1: 6, 2: 8}),
        ({"Firm days": 3}, [week(0, 50)], [need(1, 30)], {1: 30, 3: 4, 4: 4}),
        # June has 22 working days, of which 18 are left.
        ({"Days": 2}, [need(9, 220, Period="month")], [need(20, 90)], {0: 5, 1: 5}),
        ({}, [need(5, 9), need(-1, 9)], [], {5: 9}),
        ({}, [need(1, 10), week(0, 50)], [need(1, 30)], {0: 6, 1: 36, 2: 6, 3: 6, 4: 6}),
    ],
)
def test_firm_needs_consume_the_forecast(settings, forecast, firm, expected):
    assert needed(book_of(WEEKDAYS | settings, Forecast=forecast, Requirements=firm)) == expected


def test_a_holiday_takes_no_share_and_the_forecast_sets_the_horizon():
    book = book_of(
        WEEKDAYS | {"Days": None}, Forecast=[week(7, 40)], Closed_days=[{"Date": day(8)}]
    )
    assert needed(book) == {4: 45, 7: 10, 9: 10, 10: 10, 11: 10}


@pytest.mark.parametrize("most_traced", [0, 1000])
def test_a_products_forecast_is_consumed_by_its_production_and_exploded(monkeypatch, most_traced):
    monkeypatch.setattr(demand, "MOST_TRACED", most_traced)
    forecast = [week(0, 5, Material="Bread"), week(0, 30, Material="Bread")]
    book = bakery(WEEKDAYS, Forecast=forecast, Stock=[stock(23, **DOUGH)])
    assert needed(book) == {1: 3, 2: 6, 3: 66, 4: 6, 5: 60}
    needs = checked(book)[0].needs
    assert set(needs.forecast_row.tolist()) == ({-1, 0, 1} if most_traced else {-1, 1})


def without_requirements(book):
    return replace(book, frames={n: f for n, f in book.frames.items() if n != "Requirements"})


def test_single_days_with_no_sheet_requirements_add_to_production():
    book = bakery(Forecast=[need(1, 70), need(-1, 2, Done=False)])
    assert needed(book) == {1: 70, 3: 60, 5: 60}
    assert needed(without_requirements(book)) == {0: 2, 1: 130, 3: 60, 5: 60}


def test_warnings_name_the_row_of_the_forecast():
    forecast = [week(7 * number, 50_000 if number == 3 else 5) for number in range(12)]
    assert told(book_of(Forecast=forecast)) == [
        ("Left out", "Forecast", 2),
        ("Odd requirement", "Forecast", 3),
        (None, "Settings", None),  # The note that suggests rolling.
    ]
    assert told(book_of(Forecast=[week(2, 5)])) == [(None, "Forecast", 0)]
    months = [need(24, 5), need(55, 5)]
    assert told(book_of({"Days": None}, Forecast=months)) == [(None, "Forecast", 0)]


def test_an_order_is_traced_to_the_forecast():
    plant = prepared(book_of(WEEKDAYS, Forecast=[week(0, 50)], Orders=[order(0, 3)]))
    entries, taken = served_by(SimulatedPlan(plant, plant.current), 0)
    assert [plant.needs.origin(entry)[0] for entry in entries].count("Forecast") == 5
    assert taken.sum() == pytest.approx(50)


def test_advancing_rewrites_only_the_period_that_has_begun():
    forecast = [week(-7, 9), week(0, 50), week(7, 50)]
    book = book_of(WEEKDAYS, Forecast=forecast, Requirements=[need(1, 30)], Stock=[stock(99)])
    later = advanced(book, 2, Schedule.empty())
    assert rows(later, "Forecast", "Date", "Quantity") == [(day(0), 20), (day(7), 50)]


def test_advancing_keeps_a_forecast_that_stands_for_requirements():
    book = without_requirements(bakery(Forecast=[need(0, 5), need(3, 70)]))
    later = advanced(book, 1, Schedule.empty())
    assert needed(later) == {0: 65, 2: 130, 4: 60}


@pytest.mark.parametrize(("days", "firm_days"), [(1, 3), (4, 3), (5, 0), (8, 0)])
def test_the_rest_of_a_plan_costs_the_same_after_advancing(days, firm_days):
    prices = [offer(), offer(From_quantity=100, Batch_price=50)]
    book = bakery(
        WEEKDAYS | {"Days": 14, "Firm days": firm_days, "Carrying rate": 0.2},
        Materials=[flour(Shelf_life=3), flour(Shelf_life=2, **DOUGH)],
        Offers=prices,
        Stock=[stock(25, **DOUGH)],
        Open_orders=[open_order(4, 90, **DOUGH)],
        Requirements=[need(2, 7), need(6, 13), need(9, 11)],
        Forecast=[
            *(week(0, 45, Material="Bread"), week(7, 25, Material="Bread"), week(0, 80, **DOUGH)),
            *(week(0, 900), need(2, 3), need(0, 2200, Period="month")),
        ],
        Orders=[order(0, 5), order(3, 70), order(7, 4), order(8, 9)],
    )
    assert_same_remainder(book, prepared(book).current, days)


def test_advancing_dates_purchases_and_takes_them_off_the_budget():
    spans = [(-9, 1, 400), (1, 9, 500), (-3, 4, 300), (5, 9, 70)]
    book = book_of(
        Materials=[flour(Shelf_life=4)],
        Offers=[offer(), offer(From_quantity=100, Batch_price=50)],
        Budget=[{"From": day(a), "To": day(b), "Amount": amount} for a, b, amount in spans],
        Orders=[order(0, 2), order(1, 5), order(2, 1)],
    )
    later = advanced(book, 2)
    assert rows(later, "Budget", "To", "Amount") == [(day(9), 250), (day(4), 0), (day(9), 70)]
    assert rows(later, "Stock", "Quantity", "Expiry date") == [(40, day(5))]
    assert prepared(later).lots.expiry.tolist() == [3, 4]
