"""Stock as an ERP system lists it: below 0, and in units under many names."""

import pytest

from solvers.models.replenishment.analysis.advance import advance
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.reference.mrp import plain_mrp
from tests.solvers.replenishment.plants import (
    MODEL,
    book_of,
    day,
    flour,
    need,
    plant_of,
    prepared,
    problems_of,
    stock,
    with_barn,
)


@pytest.mark.parametrize(
    ("rows", "lots", "backlog"),
    [
        ([stock(-5), stock(20)], [0, 15], 0),
        ([stock(3), stock(-5), stock(-1)], [0, 0, 0], 3),
        ([stock(0.1), stock(0.2), stock(-0.3)], [0, 0, 0], 0),
        ([stock(9, Lot="a"), stock(4, Lot="b"), stock(-5, Lot="b")], [8, 0, 0], 0),
        ([stock(9, Lot="a"), stock(9, Expiry_date=day(3)), stock(-5)], [9, 4, 0], 0),
        ([stock(9, Status="blocked"), stock(9, Expiry_date=day(-1)), stock(-5)], [9, 9, 0], 5),
        ([stock(9), stock(-5, Status="blocked")], [9, 0], 0),
        ([stock(9), stock(-5, "Barn")], [9, 0], 5),
        ([stock(2), stock(-500, Unit="g")], [1.5, 0], 0),
    ],
)
def test_negative_stock_comes_off_what_could_be_used(rows, lots, backlog):
    tables = {"Stock": rows, "Warehouses": with_barn(), "Materials": [flour(Unit="kg")]}
    plant = plant_of(**tables)
    assert (plant.lots.quantity.tolist(), plant.requirement[0, 0]) == (lots, backlog)
    told = [each.place.row for each in problems_of(**tables) if each.group == "Negative stock"]
    assert told == [at for at, row in enumerate(rows) if row["Quantity"] < 0]


@pytest.mark.parametrize("planning", ["fixed", "rolling"])
def test_a_backlog_is_bought_reported_and_carried_forward(planning):
    book = book_of({"Planning": planning}, Stock=[stock(-35)])
    plant = prepared(book)
    decisions = plain_mrp(plant)
    assert plant.quantity(decisions.orders).sum() == 80
    assert MODEL.report(plant, decisions).tables
    later = prepared(advance(book, plant, Schedule.empty(), {"To": day(1)}))
    assert (later.requirement[0, 0], later.requirement.sum()) == (35, 80)


def test_a_backlog_consumes_no_forecast():
    plant = plant_of(Stock=[stock(-5)], Forecast=[need(0, 70, Period="week")], Requirements=[])
    assert plant.requirement.sum() == pytest.approx(75)


@pytest.mark.parametrize(
    ("own", "units", "factor"),
    [
        ("EA", ["PC", "pcs.", "ST", "Stück", "Stk.", "Units", "Unit(s)", "Nos", "pieces"], 1),
        ("kg.", ["KG", "KGM", "Kilogramm", "kgs."], 1),
        ("KG", ["G", "g.", "gr", "GRM", "Gramm", "grams"], 0.001),
        ("Kilogramm", ["TO", "Tonnen"], 1000),
        (None, ["ST", "ea"], 1),
    ],
)
def test_units_under_other_names(own, units, factor):
    plant = plant_of(Materials=[flour(Unit=own)], Stock=[stock(1, Unit=unit) for unit in units])
    assert plant.lots.quantity.tolist() == [factor] * len(units)


def test_pieces_are_no_mass_and_the_sheet_units_overrules_a_name():
    assert problems_of(Materials=[flour(Unit="kg")], Stock=[stock(1, Unit="ST")]).has_errors
    sets = [{"Unit": "ST", "Quantity": 6}]
    plant = plant_of(Materials=[flour(Unit="EA")], Stock=[stock(1, Unit="ST")], Units=sets)
    assert plant.lots.quantity.tolist() == [6]
